// Command bench times btdw, called from a cell, beside its peers, checks that the answers agree,
// and prints Markdown tables. Run it from the repository's root:
//
//	go run ./tools/bench [FLAG...] [SECTION...]
//
// The sections are peer, weights, acyclic, roads, steps and london, which run by default, and real
// and large. It exits with status 1 if any answer differs from the peer's. docs/performance.md
// describes the graphs and the jobs.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A bench holds the settings, and what the sections share.
type bench struct {
	graphs, networks   string // folders
	binary, before     string // the walkbook to time, and an earlier one or ""
	python, peerScript string
	scale              float64
	runs               int
	synthetic          []string // the names of the generated graphs to use
	ours               map[source]report
	disagreed          bool
}

func main() {
	log.SetFlags(0)
	b := &bench{ours: map[source]report{}}
	flag.StringVar(&b.python, "python", "python3", "a `Python` with NumPy, SciPy, Numba and PyArrow")
	flag.StringVar(&b.peerScript, "peer", "fast_peer.py", "the peer's `script`, in tools/bench/peers")
	flag.StringVar(&b.before, "before", "", "an earlier walkbook `binary`, to time in the sections acyclic and roads too")
	flag.StringVar(&b.networks, "networks", "../shared/data/networks", "the `folder` of real networks, for the section real")
	flag.StringVar(&b.binary, "binary", "", "the walkbook `binary` to time, in place of a new build")
	flag.Float64Var(&b.scale, "scale", 1, "multiplies the sizes of the generated graphs")
	flag.StringVar(&b.graphs, "graphs", filepath.Join(os.TempDir(), "walkbook-graphs"), "the `folder` that keeps the generated graphs")
	flag.IntVar(&b.runs, "runs", 3, "how often to run each side; the median time counts")
	only := flag.String("only", "social,web,road", "the `names` of the generated graphs to use")
	flag.Parse()
	b.synthetic = strings.Split(*only, ",")
	if err := b.run(flag.Args()); err != nil {
		log.Fatal("bench: ", err)
	}
}

func (b *bench) run(names []string) error {
	sections := map[string]func() error{
		"peer": b.peer, "weights": b.weights, "acyclic": b.acyclic, "roads": b.roads,
		"steps": b.steps, "london": b.london, "real": b.real, "large": b.large,
	}
	if len(names) == 0 {
		names = []string{"peer", "weights", "acyclic", "roads", "steps", "london"}
	}
	for _, name := range names {
		if sections[name] == nil {
			return fmt.Errorf("no section is called %q: choose from %s", name, strings.Join(slices.Sorted(maps.Keys(sections)), ", "))
		}
	}
	if b.runs < 1 {
		return fmt.Errorf("-runs is %d: want at least 1", b.runs)
	}
	scratch, err := os.MkdirTemp("", "walkbook-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	if b.binary == "" {
		b.binary = filepath.Join(scratch, "walkbook.exe")
		if _, _, err := execute(exec.Command("go", "build", "-o", b.binary, "github.com/walkbook/walkbook")); err != nil {
			return err
		}
	}
	fmt.Printf("%s, %d cores, %s %s/%s; medians of %d runs\n", processor(), runtime.NumCPU(), runtime.Version(), runtime.GOOS, runtime.GOARCH, b.runs)
	for _, name := range names {
		if err := sections[name](); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if b.disagreed {
		return fmt.Errorf("some answers differ from the peer's by more than %g", agreement)
	}
	return nil
}

func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo") // absent but on Linux
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return "an unknown processor"
}

// script returns the command that runs one of the peers' scripts.
func (b *bench) script(name string, args ...string) *exec.Cmd {
	return exec.Command(b.python, append([]string{filepath.Join("tools", "bench", "peers", name)}, args...)...)
}

// heading starts a Markdown table whose first column is text.
func heading(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
