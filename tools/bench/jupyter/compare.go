package main

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/internal/jupyterclient"
)

const (
	trips = 50 // cells in each kernel
	lines = 100_000
)

// A contender is a server, the cells that it is measured with, and its samples.
type contender struct {
	jupyterclient.Server
	pid, printLoop string

	first, trip, memory, printing []float64
}

// compare takes turns between the servers, so that a change in the machine's load falls on both.
// Each starts a kernel for each round, after one that warms the file cache.
func compare(server jupyterclient.Server, python, dir string, rounds int) error {
	peer, cmd, err := launchJupyter(python, dir)
	if err != nil {
		return err
	}
	defer stop(cmd)
	ours := &contender{Server: server, pid: "os.Getpid()", printLoop: fmt.Sprintf("for i := range %d { fmt.Println(i) }", lines)}
	theirs := &contender{Server: peer, pid: "import os; os.getpid()", printLoop: fmt.Sprintf("for i in range(%d): print(i)", lines)}
	for round := range 1 + rounds {
		for _, c := range []*contender{ours, theirs} {
			if err := c.round(); err != nil {
				return err
			}
			if round == 0 {
				c.first, c.trip, c.memory, c.printing = nil, nil, nil, nil
			}
		}
	}
	fmt.Println("| Median | Walkbook | Jupyter Server with ipykernel | Ratio |\n|---|---|---|---|")
	row := func(name, unit string, a, b []float64) {
		fmt.Printf("| %s | %.1f %s | %.1f %s | %.3f |\n", name, median(a), unit, median(b), unit, median(a)/median(b))
	}
	row("New kernel to its first result", "ms", ours.first, theirs.first)
	row("A cell's round trip", "ms", ours.trip, theirs.trip)
	row("An idle kernel's resident memory", "MB", ours.memory, theirs.memory)
	row(fmt.Sprint("Printing ", lines, " lines"), "ms", ours.printing, theirs.printing)
	return nil
}

func median(samples []float64) float64 {
	sorted := slices.Sorted(slices.Values(samples))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func since(start time.Time) float64 { return time.Since(start).Seconds() * 1000 }

// round takes one kernel through every measurement.
func (c *contender) round() error {
	time.Sleep(500 * time.Millisecond) // the last kernel's exit is not part of this one's start
	start := time.Now()
	id, err := c.StartKernel()
	if err != nil {
		return err
	}
	defer func() { _, _ = c.Do(http.MethodDelete, "api/kernels/"+id, nil) }()
	conn, err := c.Connect(id, uuid.NewString(), "")
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	for i := range 1 + trips {
		answer, err := conn.Run(fmt.Sprint(i, " + 1"))
		if err != nil || !slices.Equal(answer.Shown("text/plain"), []string{fmt.Sprint(i + 1)}) {
			return fmt.Errorf("%d + 1 gave %v, %v", i, answer, err)
		}
		if i == 0 {
			c.first = append(c.first, since(start))
		} else {
			c.trip = append(c.trip, since(start))
		}
		start = time.Now()
	}
	pid, err := kernelPID(conn, c.pid)
	if err != nil {
		return err
	}
	megabytes, err := residentMB(pid)
	if err != nil {
		return err
	}
	c.memory, start = append(c.memory, megabytes), time.Now()
	answer, err := conn.Run(c.printLoop)
	c.printing = append(c.printing, since(start))
	if got := strings.Count(answer.Printed("stdout"), "\n"); err == nil && got != lines {
		err = fmt.Errorf("%d of %d lines arrived", got, lines)
	}
	return err
}

func kernelPID(conn *jupyterclient.Conn, code string) (int, error) {
	answer, err := conn.Run(code)
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(strings.Join(answer.Shown("text/plain"), ""))
}

func residentMB(pid int) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	match := regexp.MustCompile(`VmRSS:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return 0, fmt.Errorf("measuring memory needs Linux's /proc: %w", err)
	}
	kibibytes, err := strconv.ParseFloat(string(match[1]), 64)
	return kibibytes * 1024 / 1e6, err
}

func launchJupyter(python, dir string) (jupyterclient.Server, *exec.Cmd, error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return jupyterclient.Server{}, nil, err
	}
	s := jupyterclient.Server{URL: "http://" + free.Addr().String() + "/", Token: uuid.NewString()}
	_ = free.Close()
	cmd := exec.Command(python, "-m", "jupyter_server", "--allow-root", "--no-browser", "--ip=127.0.0.1", "--ServerApp.port_retries=0",
		fmt.Sprint("--port=", free.Addr().(*net.TCPAddr).Port), "--ServerApp.token="+s.Token, "--ServerApp.root_dir="+dir,
		"--ServerApp.iopub_data_rate_limit=0") // at its default, it would drop the printed lines
	cmd.Env = append(os.Environ(), "JUPYTER_CONFIG_DIR="+dir, "JUPYTER_RUNTIME_DIR="+dir, "IPYTHONDIR="+dir)
	if err := cmd.Start(); err != nil {
		return s, nil, err
	}
	for range 600 {
		if _, err = s.Do(http.MethodGet, "api", nil); err == nil {
			return s, cmd, nil
		}
		time.Sleep(100 * time.Millisecond)
	}
	stop(cmd)
	return s, nil, fmt.Errorf("%s -m jupyter_server did not start: %w", python, err)
}
