package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"github.com/walkbook/walkbook/btdw"
)

// steps measures the cost of an iteration against θ, and the product against the memory's speed.
func (b *bench) steps() error {
	var iteration, product [][]string
	limit := bandwidth()
	for _, name := range b.synthetic {
		path, err := b.graph(name, b.scale)
		if err != nil {
			return err
		}
		ours, err := b.walkbook(1, source{path: path, theta: "1"})
		if err != nil {
			return err
		}
		g, err := btdw.Load(path)
		if err != nil {
			return err
		}
		half, one, step, err := stepTimes(g, 0.9*ours["radius"].Check)
		if err != nil {
			return err
		}
		iteration = append(iteration, []string{name, fmt.Sprintf("%.2f", 1000*half), fmt.Sprintf("%.2f", 1000*one), fmt.Sprintf("%.2f", half/one)})
		streamed, gathered := traffic(g)
		product = append(product, []string{name, fmt.Sprintf("%.2f", 1000*step), fmt.Sprintf("%.1f", streamed/step/1e9),
			fmt.Sprintf("%.1f", (streamed+gathered)/step/1e9), fmt.Sprintf("%.1f", limit/1e9)})
	}
	table := func(rows [][]string, title string, columns ...string) {
		heading(title, columns...)
		for _, cells := range rows {
			row(cells...)
		}
	}
	table(iteration, "One Katz iteration: milliseconds", "Graph", "θ = 0.5", "θ = 1", "Ratio")
	table(product, "One step of the walk recurrence", "Graph", "Milliseconds", "GB/s streamed", "GB/s with gathers", "GB/s of memory")
	return nil
}

// stepTimes returns the mean seconds of a Katz iteration at θ = 0.5 and at θ = 1, and of a step
// of Totals. It alternates the three, and takes the medians of the rounds.
func stepTimes(g *btdw.Graph, alpha float64) (half, one, step float64, err error) {
	defer debug.FreeOSMemory()
	var rounds [3][]float64
	for range 9 {
		for k, work := range []func(context.Context) (*btdw.Scores, error){
			func(ctx context.Context) (*btdw.Scores, error) { return g.Walks(0.5).Katz(ctx, alpha) },
			func(ctx context.Context) (*btdw.Scores, error) { return g.Walks(1).Katz(ctx, alpha) },
			func(ctx context.Context) (*btdw.Scores, error) { return g.Walks(0.5).Totals(ctx, 20) },
		} {
			var times []time.Time
			if _, err := work(btdw.WithProgress(context.Background(), func(btdw.Progress) { times = append(times, time.Now()) })); err != nil {
				return 0, 0, 0, err
			}
			const first, count = 1, 12 // steps that every solve has, after the set-up
			rounds[k] = append(rounds[k], times[first+count].Sub(times[first]).Seconds()/count)
		}
	}
	middle := func(k int) float64 { return median(rounds[k], func(s float64) float64 { return s }) }
	return middle(0), middle(1), middle(2), nil
}

// traffic returns the bytes that a step must read or write in order, and those that it reads at random.
// In order come a column for each arc and, for each node, its row lengths and its state, read and written.
func traffic(g *btdw.Graph) (streamed, gathered float64) {
	arcs, perNode := 2*g.NumEdges(), 4+2*16
	if g.IsDirected() {
		arcs, perNode = g.NumEdges(), 8+3*16
	}
	return float64(4*arcs + perNode*g.NumNodes()), float64(8 * arcs)
}

// bandwidth returns the bytes a second that all cores together read from main memory.
func bandwidth() float64 {
	defer debug.FreeOSMemory()
	data, cores, best := bytes.Repeat([]byte{1}, 1<<31-1), runtime.NumCPU(), math.Inf(1)
	for range 5 {
		start := time.Now()
		var wg sync.WaitGroup
		for core := range cores {
			wg.Go(func() { runtime.KeepAlive(bytes.IndexByte(data[len(data)/cores*core:][:len(data)/cores], 0)) })
		}
		wg.Wait()
		best = min(best, time.Since(start).Seconds())
	}
	return float64(len(data)) / best
}
