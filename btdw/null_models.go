package btdw

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/rewire"
)

// Rewired returns a random graph in which every node has its degree in g, in and out, and keeps its label and attributes.
// It tries ten swaps of two edges' ends for each edge. The same seed gives the same graph.
//
// Weights go with their edges, so they keep their distribution, and on a directed graph each node keeps its out-strength.
// The edges' other columns are dropped. The graph may fall into more components.
func (g *Graph) Rewired(ctx context.Context, seed int64) (*Graph, error) {
	list := newEdgeList(g.names, g.IsDirected(), g.IsWeighted())
	g.visitEdges(list.add)
	edges := rewire.Edges{From: list.from, To: list.to, Directed: list.directed}
	if err := edges.Shuffle(ctx, newRandom(seed), reporter(ctx, "rewiring")); err != nil {
		return nil, err
	}
	rewired, err := g.withEdges(ctx, list)
	if err != nil {
		return nil, err
	}
	kept := 0
	rewired.visitEdges(func(i, j int, _ float64) {
		if g.weight(i, j) != 0 {
			kept++
		}
	})
	note := fmt.Sprintf("rewired with seed %d: it shares %s with the original", seed, counted(kept, "edge"))
	rewired.summary.Notes = append(rewired.summary.Notes, note)
	return rewired, nil
}

// ConfigurationModel gives node i degrees[i] stubs, whose total must be even, and joins them in random pairs.
// Loops are dropped and repeats merged, so a hub may fall short of its degree: the summary counts both.
// [Graph.Rewired] keeps a graph's degrees exactly. The same seed gives the same graph.
func ConfigurationModel(degrees []int, seed int64, opts ...Option) (*Graph, error) {
	total := 0.0
	for i, d := range degrees {
		if d < 0 {
			return nil, atLeast(fmt.Sprintf("degrees[%d]", i), d, 0)
		}
		total += float64(d)
	}
	if math.Mod(total, 2) == 1 {
		return nil, &ParameterError{Name: "the sum of the degrees", Value: int(total), Want: "an even number, as each edge has two ends"}
	}
	g, err := generate(shape{nodes: float64(len(degrees)), edges: total / 2, each: func(_ context.Context, _ bool, add func(i, j int) bool) {
		stubs := make([]int32, 0, int(total))
		for i, d := range degrees {
			for range d {
				stubs = append(stubs, int32(i))
			}
		}
		random := newRandom(seed)
		take := func() int {
			k, last := random.IntN(len(stubs)), len(stubs)-1
			node := stubs[k]
			stubs[k], stubs = stubs[last], stubs[:last]
			return int(node)
		}
		for len(stubs) > 0 {
			if !add(take(), take()) {
				return
			}
		}
	}}, opts)
	if err == nil && g.NumEdges() < int(total/2) {
		g.summary.Notes = append(g.summary.Notes, "some nodes fall short of their degrees, as a graph has no loops or repeated edges")
	}
	return g, err
}

// BlockModel returns a stochastic block model. Block r has sizes[r] nodes, and a node of block r has an edge to
// one of block s with probability p[r][s]. The matrix must be symmetric, unless Directed(true) is given.
// The attribute "block" numbers each node's block from 1. The same seed gives the same graph.
func BlockModel(sizes []int, p [][]float64, seed int64, opts ...Option) (*Graph, error) {
	directed := isTrue(gather(opts).directed)
	if err := checkBlocks(sizes, p, directed); err != nil {
		return nil, err
	}
	model := shape{mayDirect: true}
	first := make([]int, len(sizes)) // node of each block
	for r, size := range sizes {
		first[r] = int(model.nodes)
		model.nodes += float64(size)
		for s := range sizes {
			model.edges += p[r][s] * float64(size) * float64(sizes[s])
		}
	}
	if !directed {
		model.edges /= 2
	}
	model.each = func(_ context.Context, _ bool, add func(i, j int) bool) {
		random := newRandom(seed)
		for r := range sizes {
			for s := range sizes {
				if !directed && s < r {
					continue
				}
				for cell := range successes(random, sizes[r]*sizes[s], p[r][s]) {
					i, j := first[r]+cell/sizes[s], first[s]+cell%sizes[s]
					if (i < j || directed && i != j) && !add(i, j) {
						return
					}
				}
			}
		}
	}
	g, err := generate(model, opts)
	if err != nil {
		return nil, err
	}
	blocks := make([]string, 0, g.NumNodes())
	for r, size := range sizes {
		blocks = append(blocks, slices.Repeat([]string{strconv.Itoa(r + 1)}, size)...)
	}
	return g.WithAttributes(Column{name: "block", text: blocks})
}

func checkBlocks(sizes []int, p [][]float64, directed bool) error {
	if len(p) != len(sizes) || slices.ContainsFunc(p, func(row []float64) bool { return len(row) != len(sizes) }) {
		return &ParameterError{Name: "the shape of p", Value: "another", Want: fmt.Sprintf("%d rows of %[1]d probabilities, one for each block", len(sizes))}
	}
	for r, size := range sizes {
		if err := atLeast(fmt.Sprintf("sizes[%d]", r), size, 0); err != nil {
			return err
		}
		for s, chance := range p[r] {
			if !(chance >= 0 && chance <= 1) {
				return &ParameterError{Name: fmt.Sprintf("p[%d][%d]", r, s), Value: chance, Want: "a probability in [0, 1]"}
			}
			if !directed && s < r && chance != p[s][r] {
				return &ParameterError{Name: fmt.Sprintf("p[%d][%d]", r, s), Value: chance, Want: fmt.Sprintf("%v, as p[%d][%d] is, or btdw.Directed(true)", p[s][r], s, r)}
			}
		}
	}
	return nil
}

// successes yields those of the trials 0…trials−1 that succeed, each with probability p.
// It takes time only for those, as the number of failures before each is geometric.
func successes(random *rand.Rand, trials int, p float64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for trial := -1; p > 0; {
			trial += 1 + int(min(random.ExpFloat64()/-math.Log1p(-p), float64(trials)))
			if trial >= trials || !yield(trial) {
				return
			}
		}
	}
}
