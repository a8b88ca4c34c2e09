// Command measures times the usual measures beside the quicker of igraph and NetworKit, checks that the
// answers agree, and prints a Markdown table. Run it from the repository's root:
//
//	go run ./tools/bench/measures [-python PATH] [-graphs DIR] [-runs N] [-only NAME,...] [MEASURE...]
//
// The Python needs what tools/bench/peers/fast_peer.py lists. With -python "" only Walkbook is timed.
// It exits with status 1 if any answer differs from the peer's.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/walkbook/walkbook/btdw"
)

// A job is a measure, under the peer's name for it.
type job struct {
	name   string
	scale  float64                              // of the graphs, in millions of nodes
	run    func(g *btdw.Graph) (float64, error) // gives the value to check
	agrees func(ours, theirs float64) bool
}

var ctx = context.Background()

var jobs = []job{
	{"betweenness", 0.01, func(g *btdw.Graph) (float64, error) { return sum(g.Betweenness(ctx)) }, same},
	{"harmonic", 0.01, func(g *btdw.Graph) (float64, error) { return sum(g.Harmonic(ctx)) }, same},
	{"coreness", 0.2, func(g *btdw.Graph) (float64, error) { return sum(g.Coreness(ctx)) }, same},
	{"clustering", 0.2, func(g *btdw.Graph) (float64, error) { return sum(g.Clustering(ctx)) }, same},
	{"pagerank", 0.2, highestPageRank, func(ours, theirs float64) bool { return math.Abs(ours-theirs) <= 1e-6*theirs }},
	{"communities", 0.2, modularity, func(ours, theirs float64) bool { return ours >= theirs-0.01 }},
}

func sum(s *btdw.Scores, err error) (float64, error) {
	if err != nil {
		return 0, err
	}
	return floats.Sum(s.Values()), nil
}

func highestPageRank(g *btdw.Graph) (float64, error) {
	s, err := g.Walks(1).PageRank(ctx, 0.85)
	if err != nil {
		return 0, err
	}
	return floats.Max(s.Values()), nil
}

func modularity(g *btdw.Graph) (float64, error) {
	p, err := g.Communities(ctx, 1)
	if err != nil {
		return 0, err
	}
	return p.Modularity(), nil
}

func same(ours, theirs float64) bool { return math.Abs(ours-theirs) <= 1e-9*math.Abs(theirs) }

// A result is one run, in the form in which the peer prints it.
type result struct {
	Seconds, Check float64
	By             string
}

var (
	python = flag.String("python", "python3", "the Python `program` that runs the peer")
	folder = flag.String("graphs", filepath.Join(os.TempDir(), "walkbook-graphs"), "the `folder` that keeps the generated graphs")
	runs   = flag.Int("runs", 3, "how often to run each side; the median time counts")
	only   = flag.String("only", "social,road", "the `names` of the generated graphs to use")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := compareAll(flag.Args()); err != nil {
		log.Fatal("measures: ", err)
	}
}

func compareAll(names []string) error {
	for _, name := range names {
		if !slices.ContainsFunc(jobs, func(j job) bool { return j.name == name }) {
			return fmt.Errorf("no measure is called %q", name)
		}
	}
	if *runs < 1 {
		return fmt.Errorf("-runs is %d: want at least 1", *runs)
	}
	fmt.Println("| Measure | Graph | Walkbook | Quicker peer | Speed-up | Our check value | Theirs |\n|---|---|---|---|---|---|---|")
	var wrong []string
	for _, j := range jobs {
		if len(names) > 0 && !slices.Contains(names, j.name) {
			continue
		}
		var ratios []float64
		for _, graph := range strings.Split(*only, ",") {
			ours, theirs, err := compare(j, graph)
			if err != nil {
				return err
			}
			if *python == "" {
				fmt.Printf("| %s | %s | %.3g s | | | %.10g | |\n", j.name, graph, ours.Seconds, ours.Check)
				continue
			}
			ratios = append(ratios, theirs.Seconds/ours.Seconds)
			fmt.Printf("| %s | %s | %.3g s | %.3g s, %s | %.1f× | %.10g | %.10g |\n",
				j.name, graph, ours.Seconds, theirs.Seconds, theirs.By, theirs.Seconds/ours.Seconds, ours.Check, theirs.Check)
			if !j.agrees(ours.Check, theirs.Check) {
				wrong = append(wrong, j.name+" on "+graph)
			}
		}
		if len(ratios) > 1 {
			fmt.Printf("| %s | geometric mean | | | %.1f× | | |\n", j.name, stat.GeometricMean(ratios, nil))
		}
	}
	if len(wrong) > 0 {
		return fmt.Errorf("the answers differ for %s", strings.Join(wrong, ", "))
	}
	return nil
}

// compare times both sides on one graph. Neither's time includes the reading of the file.
func compare(j job, graph string) (ours, theirs result, err error) {
	path, err := generated(graph, j.scale)
	if err != nil {
		return ours, theirs, err
	}
	ours, err = median(func() (result, error) {
		g, err := btdw.Load(path) // anew, so that no run gains from what another left in the graph
		if err != nil {
			return result{}, err
		}
		runtime.GC()
		start := time.Now()
		check, err := j.run(g)
		return result{Seconds: time.Since(start).Seconds(), Check: check}, err
	})
	if err != nil || *python == "" {
		return ours, theirs, err
	}
	theirs, err = median(func() (result, error) {
		output, err := runScript("fast_peer.py", path, j.name)
		if err != nil {
			return result{}, err
		}
		var report map[string]result
		err = json.Unmarshal(output, &report)
		return report[j.name], err
	})
	return ours, theirs, err
}

func median(run func() (result, error)) (result, error) {
	results := make([]result, *runs)
	for i := range results {
		r, err := run()
		if err != nil {
			return r, err
		}
		results[i] = r
	}
	slices.SortFunc(results, func(a, b result) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return results[len(results)/2], nil
}

// generated returns the path of a graph, which it writes if need be. A mark tells a whole folder from an interrupted one.
func generated(graph string, scale float64) (string, error) {
	dir := filepath.Join(*folder, fmt.Sprint(scale))
	path, mark := filepath.Join(dir, graph+".txt"), filepath.Join(dir, "complete")
	if _, err := os.Stat(mark); err == nil {
		return path, nil
	}
	if _, err := runScript("make_graphs.py", dir, fmt.Sprint(scale)); err != nil {
		return "", err
	}
	return path, os.WriteFile(mark, nil, 0o644)
}

func runScript(name string, args ...string) ([]byte, error) {
	cmd := exec.Command(cmp.Or(*python, "python3"), append([]string{filepath.Join("tools", "bench", "peers", name)}, args...)...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return output, nil
}
