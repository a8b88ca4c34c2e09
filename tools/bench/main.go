// Command bench times btdw, called from a cell, beside SciPy and graph-tool, checks that the
// answers agree, and prints Markdown tables. Run it from the repository's root:
//
//	go run ./tools/bench [-runs N] [-graphs DIR] [-only NAME,...] [SECTION...]
//
// The sections are peer, steps, real and london, which run by default, and large.
// It exits with status 1 if any answer differs from the peer's.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// A bench holds the settings, and what the sections share.
type bench struct {
	shared, graphs, binary string
	runs                   int
	synthetic              []string          // the names of the generated graphs to use
	ours                   map[string]report // by graph file
	disagreed              bool
}

func main() {
	log.SetFlags(0)
	b := &bench{ours: map[string]report{}}
	flag.StringVar(&b.shared, "shared", "../shared", "the `folder` that holds peers/ and data/")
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
	sections := map[string]func() error{"peer": b.peer, "steps": b.steps, "real": b.real, "london": b.london, "large": b.large}
	if len(names) == 0 {
		names = []string{"peer", "steps", "real", "london"}
	}
	for _, name := range names {
		if sections[name] == nil {
			return fmt.Errorf("no section is called %q: choose from peer, steps, real, london and large", name)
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
	b.binary = filepath.Join(scratch, "walkbook.exe")
	if _, _, err := execute(exec.Command("go", "build", "-o", b.binary, "github.com/walkbook/walkbook")); err != nil {
		return err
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

// graph returns the path of a synthetic graph of scale million nodes, generating it if need be.
func (b *bench) graph(name string, scale int) (string, error) {
	folder := b.graphs
	if scale != 1 {
		folder = filepath.Join(folder, fmt.Sprint("x", scale))
	}
	complete := filepath.Join(folder, "complete")
	if _, err := os.Stat(complete); err != nil {
		log.Printf("generating graphs in %s", folder)
		if _, _, err := execute(exec.Command(filepath.Join(b.shared, "peers", "make_graphs.py"), folder, fmt.Sprint(scale))); err != nil {
			return "", err
		}
		if err := os.WriteFile(complete, nil, 0o644); err != nil {
			return "", err
		}
	}
	return filepath.Join(folder, name+".txt"), nil
}

// heading starts a Markdown table whose first column is text.
func heading(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
