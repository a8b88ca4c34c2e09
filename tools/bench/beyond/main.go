// Command beyond times the measures that have no peer at θ < 1, each beside its reference, and prints Markdown tables.
//
//	go run ./tools/bench/beyond [-runs N] explain FILE...      PageRank at other θ, and the explanations beside Katz
//	go run ./tools/bench/beyond [-runs N] time                 Katz through time, on generated contacts
//	go run ./tools/bench/beyond [-python PATH] subgraph FILE   Subgraph, undirected, beside NetworkX
//
// tools/bench/peers/make_graphs.py writes files for the first. The quickest run counts.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/walkbook/walkbook/btdw"
)

var (
	runs   = flag.Int("runs", 3, "how often to run each measure")
	python = flag.String("python", "python3", "the Python `program` that has NetworkX, or \"\" for none")
	ctx    = context.Background()
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	switch {
	case flag.Arg(0) == "explain" && flag.NArg() > 1:
		fmt.Println("| Graph | Measure | Time | Beside its reference |\n|---|---|---|---|")
		for _, path := range flag.Args()[1:] {
			explanations(path)
		}
	case flag.Arg(0) == "time":
		throughTime()
	case flag.Arg(0) == "subgraph" && flag.NArg() == 2:
		subgraph(flag.Arg(1))
	default:
		log.Fatal("beyond: give explain FILE..., time, or subgraph FILE")
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal("beyond: ", err)
	}
	return value
}

// quickest returns the least time of f, in seconds, and its result.
func quickest[T any](f func() (T, error)) (seconds float64, result T) {
	seconds = math.Inf(1)
	for range max(*runs, 1) {
		runtime.GC()
		start := time.Now()
		result = must(f())
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return seconds, result
}

func explanations(path string) {
	g := must(btdw.Load(path))
	row := func(measure string, seconds float64, beside string, args ...any) {
		fmt.Printf("| %s | %s | %.3g s | %s |\n", filepath.Base(path), measure, seconds, fmt.Sprintf(beside, args...))
	}
	var ordinaryStep float64
	for _, theta := range []float64{1, 0.5, 0.1, 0} {
		seconds, s := quickest(func() (*btdw.Scores, error) { return g.Walks(theta).PageRank(ctx, 0.85) })
		step := seconds / float64(s.Info().Iterations)
		if theta == 1 {
			ordinaryStep = step
		}
		row(fmt.Sprint("PageRank, θ = ", theta), seconds, "%d steps, each %.1f× one at θ = 1", s.Info().Iterations, step/ordinaryStep)
	}
	w := g.Walks(0.5)
	alpha := 0.9 * must(w.Radius(ctx))
	katz, _ := quickest(func() (any, error) { return w.Katz(ctx, alpha) })
	row("Katz", katz, "")
	for _, m := range []struct {
		name string
		run  func() (any, error)
	}{
		{"MeanLength", func() (any, error) { return w.MeanLength(ctx, alpha) }},
		{"MeanBacktracks", func() (any, error) { return w.MeanBacktracks(ctx, alpha) }},
		{"EdgeShares", func() (any, error) { return w.EdgeShares(ctx, alpha) }},
		{"KatzByLength, to 20", func() (any, error) { return w.KatzByLength(ctx, alpha, g.Label(0), 20) }},
	} {
		seconds, _ := quickest(m.run)
		row(m.name, seconds, "%.1f× Katz", seconds/katz)
	}
}

func throughTime() {
	const perSnapshot = 100
	fmt.Println("| Nodes | Snapshots | Contacts | NewTimeline | Radius | Katz, leaving | Arriving |\n|---|---|---|---|---|---|---|")
	for _, size := range []struct{ nodes, snapshots int }{{10_000, 1_000}, {100_000, 10_000}, {1_000, 10_000}} {
		random := rand.New(rand.NewPCG(1, 2))
		// The square favours low numbers, so that some nodes are hubs.
		someone := func() string { return strconv.Itoa(int(float64(size.nodes) * math.Pow(random.Float64(), 2))) }
		snapshots := make([]*btdw.Graph, size.snapshots)
		for k := range snapshots {
			edges := make([]btdw.Edge, perSnapshot)
			for e := range edges {
				edges[e] = btdw.Edge{From: someone(), To: someone()}
			}
			snapshots[k] = must(btdw.FromEdges(edges))
		}
		building, t := quickest(func() (*btdw.Timeline, error) { return btdw.NewTimeline(snapshots) })
		finding, radius := quickest(func() (float64, error) { return t.Walks(0.5).Radius(ctx) })
		leaving, _ := quickest(func() (any, error) { return t.Walks(0.5).Katz(ctx, 0.9*radius, btdw.LogScale()) })
		arriving, _ := quickest(func() (any, error) { return t.Walks(0.5).Katz(ctx, 0.9*radius, btdw.LogScale(), btdw.Arriving()) })
		fmt.Printf("| %d | %d | %d | %.2g s | %.2g s | %.2g s | %.2g s |\n",
			size.nodes, size.snapshots, size.snapshots*perSnapshot, building, finding, leaving, arriving)
	}
}

// networkxScript reads edges, one to a line, and prints the time of subgraph_centrality and its scores.
const networkxScript = `
import json, sys, time, networkx
graph = networkx.Graph(line.rstrip("\n").split("\t") for line in sys.stdin)
start = time.perf_counter()
scores = networkx.subgraph_centrality(graph)
print(json.dumps({"Seconds": time.perf_counter() - start, "Scores": scores}))
`

func subgraph(path string) {
	g := must(btdw.Load(path, btdw.Directed(false)))
	fmt.Println("| Subgraph at α = 1 | Time | Most terms |\n|---|---|---|")
	var seconds float64
	var ours *btdw.Scores
	for _, theta := range []float64{0, 0.5, 1} {
		seconds, ours = quickest(func() (*btdw.Scores, error) { return g.Walks(theta).Subgraph(ctx, 1) })
		fmt.Printf("| θ = %v | %.3g s | %d |\n", theta, seconds, ours.Info().Iterations)
	}
	if *python == "" {
		return
	}
	var edges strings.Builder
	for _, e := range g.Edges() {
		edges.WriteString(e.From + "\t" + e.To + "\n")
	}
	cmd := exec.Command(*python, "-c", networkxScript)
	cmd.Stdin, cmd.Stderr = strings.NewReader(edges.String()), os.Stderr
	var theirs struct {
		Seconds float64
		Scores  map[string]float64
	}
	must(0, json.Unmarshal(must(cmd.Output()), &theirs))
	differ := 0
	for label, score := range theirs.Scores {
		if math.Abs(score/must(ours.Of(label))-1) > 1e-6 {
			differ++
		}
	}
	fmt.Printf("| NetworkX, θ = 1 | %.3g s, or %.1f× ours | %d scores differ by over 1e-6 |\n", theirs.Seconds, theirs.Seconds/seconds, differ)
}
