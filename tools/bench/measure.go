package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
)

// A timing is one job's result, in the peer's format.
type timing struct {
	Seconds float64
	Check   float64 // the node count, the radius, or the sum of all scores
	Alpha   float64
	Steps   int
	peak    float64 // the process's resident bytes
}

// A report holds a timing for each job.
type report map[string]timing

func (r report) peak() (most float64) {
	for _, t := range r {
		most = max(most, t.peak)
	}
	return most
}

// execute runs a command, and returns its output and its peak memory.
func execute(cmd *exec.Cmd) (output []byte, peak float64, err error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	forgetPeak()
	if output, err = cmd.Output(); err != nil {
		return nil, 0, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return output, peakMemory(cmd.ProcessState), nil
}

// forgetPeak resets this process's own peak, which Linux would count as that of its next child too.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // absent but on Linux
}

// measure runs a command that prints a report, several times, and keeps each job's median time.
func measure(runs int, command func() *exec.Cmd) (report, error) {
	all := map[string][]timing{}
	for range runs {
		output, peak, err := execute(command())
		if err != nil {
			return nil, err
		}
		var r report
		if err := json.Unmarshal(output, &r); err != nil {
			return nil, fmt.Errorf("reading %q: %w", output, err)
		}
		for job, t := range r {
			t.peak = peak
			all[job] = append(all[job], t)
		}
	}
	medians := report{}
	for job, ts := range all {
		t := ts[0]
		t.Seconds = median(ts, func(t timing) float64 { return t.Seconds })
		t.peak = median(ts, func(t timing) float64 { return t.peak })
		medians[job] = t
	}
	return medians, nil
}

func median[T any](items []T, of func(T) float64) float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = of(item)
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

// cellText times an expression in a cell, after some preparation, and prints a report of one job.
const cellText = `%s
start := time.Now()
result := %s
seconds := time.Since(start).Seconds()
check, steps := 0.0, 0
%s
fmt.Printf("{\"job\": {\"seconds\": %%g, \"check\": %%.17g, \"steps\": %%d}}\n", seconds, check, steps)
`

// A job is the code of a cell. The timed expression may use the graph g and its radius.
type job struct{ timed, check string }

const sumOfScores = "check, steps = floats.Sum(result.Values()), result.Info().Iterations"

var jobs = map[string]job{
	"load":    {"", "check = float64(result.NumNodes())"},
	"radius":  {"must(g.Walks(0.5).Radius(ctx))", "check = result"},
	"katz":    {"must(g.Walks(0.5).Katz(ctx, 0.9*radius))", sumOfScores},
	"near":    {"must(g.Walks(0.5).Katz(ctx, 0.999*radius))", sumOfScores},
	"classic": {"must(g.Walks(1).Katz(ctx, 0.9*radius))", sumOfScores},
	"exp":     {"must(g.Walks(0.5).Exp(ctx, 5*radius))", sumOfScores},
	"sweep": {
		"must(g.Walks(0.5).KatzSweep(ctx, btdw.Steps(0.045*radius, 0.9*radius, 20)))",
		"for _, s := range result {\n\tcheck += floats.Sum(s.Values())\n}",
	},
}

// cell times a job in a new process each time, so that nothing is left from an earlier one.
func (b *bench) cell(runs int, before string, j job) (timing, error) {
	r, err := measure(runs, func() *exec.Cmd {
		cmd := exec.Command(b.binary, "run", "-")
		cmd.Stdin = strings.NewReader(fmt.Sprintf(cellText, before, j.timed, j.check))
		return cmd
	})
	return r["job"], err
}

// onGraph times the named job on a graph file.
func (b *bench) onGraph(runs int, path, name string, radius float64) (timing, error) {
	log.Printf("walkbook: %s on %s", name, path)
	j, load := jobs[name], fmt.Sprintf("must(btdw.Load(%q))", path)
	if name == "load" {
		return b.cell(runs, "", job{load, j.check})
	}
	return b.cell(runs, fmt.Sprintf("g := %s\nradius := float64(%.17g)", load, radius), j)
}

// walkbook times the radius and the named jobs on a graph file, unless it has done so already.
func (b *bench) walkbook(runs int, path string, names ...string) (report, error) {
	if b.ours[path] == nil {
		b.ours[path] = report{}
	}
	r := b.ours[path]
	for _, name := range append([]string{"radius"}, names...) {
		if _, done := r[name]; !done {
			t, err := b.onGraph(runs, path, name, r["radius"].Check)
			if err != nil {
				return nil, err
			}
			r[name] = t
		}
	}
	return r, nil
}

func (b *bench) scipy(runs int, path string, names ...string) (report, error) {
	log.Printf("peer: %s on %s", strings.Join(names, ", "), path)
	return measure(runs, func() *exec.Cmd {
		return exec.Command(filepath.Join(b.shared, "peers", "scipy_peer.py"), append([]string{path}, names...)...)
	})
}
