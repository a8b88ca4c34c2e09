package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
)

// A timing is one job's result, in the peer's format.
type timing struct {
	Seconds float64
	Check   float64 // the node count, the radius, or the sum of all scores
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

// A source is a graph file, and how to walk it.
type source struct {
	path     string
	weighted bool
	theta    string // "" for 0.5
}

// A job is the code of a cell. The timed expression may use the walks w, which know nothing yet, and their radius.
type job struct{ timed, check string }

const sumOfScores = "check, steps = floats.Sum(result.Values()), result.Info().Iterations"

var jobs = map[string]job{
	"load":        {"", "check = float64(result.NumNodes())"},
	"radius":      {"must(w.Radius(ctx))", "check = result"},
	"katz":        {"must(w.Katz(ctx, 0.9*radius))", sumOfScores},
	"close":       {"must(w.Katz(ctx, 0.99*radius))", sumOfScores},
	"near":        {"must(w.Katz(ctx, 0.999*radius))", sumOfScores},
	"refuse":      {"func() error { _, err := w.Katz(ctx, 1.1*radius); return err }()", "check = result.(*btdw.RadiusError).Radius"},
	"exp":         {"must(w.Exp(ctx, 5*radius))", sumOfScores},
	"eigenvector": {"must(w.Eigenvector(ctx))", sumOfScores},
	"sweep": {
		"must(w.KatzSweep(ctx, btdw.Steps(0.045*radius, 0.9*radius, 20)))",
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
func (b *bench) onGraph(runs int, graph source, name string, radius float64) (timing, error) {
	log.Printf("walkbook: %s on %s", name, graph.path)
	j, load := jobs[name], fmt.Sprintf("must(btdw.Load(%q, btdw.Weighted(%v)))", graph.path, graph.weighted)
	if name == "load" {
		return b.cell(runs, "", job{load, j.check})
	}
	return b.cell(runs, fmt.Sprintf("w := %s.Walks(%s)\nradius := float64(%.17g)", load, cmp.Or(graph.theta, "0.5"), radius), j)
}

// walkbook times the radius and the named jobs on a graph file, unless it has done so already.
func (b *bench) walkbook(runs int, graph source, names ...string) (report, error) {
	if b.ours[graph] == nil {
		b.ours[graph] = report{}
	}
	r := b.ours[graph]
	for _, name := range append([]string{"radius"}, names...) {
		if _, done := r[name]; !done {
			t, err := b.onGraph(runs, graph, name, r["radius"].Check)
			if err != nil {
				return nil, err
			}
			r[name] = t
		}
	}
	return r, nil
}

// theirs times the peer.
func (b *bench) theirs(runs int, path string, names ...string) (report, error) {
	log.Printf("peer: %s on %s", strings.Join(names, ", "), path)
	return measure(runs, func() *exec.Cmd {
		return b.script(b.peerScript, append([]string{path}, names...)...)
	})
}
