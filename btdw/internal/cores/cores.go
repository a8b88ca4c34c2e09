// Package cores peels a graph into its k-cores.
package cores

import (
	"bytes"
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// batch is the number of nodes whose rows are fetched from memory together.
const batch = 256

// Numbers returns each node's core number: the largest k for which it lies in a subgraph whose degrees are all k or more.
// A node's edges are its rows in all the matrices: one for an undirected graph, and A and Aᵀ for a directed one.
//
// For k = 0, 1, … it removes the nodes of degree k, and then those that fall to k, until none is left.
// That is one pass over the edges, which threads would spend in contending for the degrees.
func Numbers(ctx context.Context, report tally.Report, matrices ...*csr.Matrix) ([]float64, error) {
	n := matrices[0].N()
	p := &peeling{low: make([]uint8, n), laps: make([]int32, n), removed: make([]int32, 0, n)}
	for v := range n {
		degree := 0
		for _, a := range matrices {
			degree += a.Ptr[v+1] - a.Ptr[v]
		}
		p.low[v], p.laps[v] = uint8(degree), int32(degree/256)
	}
	core := make([]float64, n)
	for k := 0; len(p.removed) < n && ctx.Err() == nil; k++ {
		first := len(p.removed)
		p.startLevel(uint8(k))
		// Once every node is removed, no degree matters any more.
		for next := first; next < len(p.removed) && len(p.removed) < n && ctx.Err() == nil; {
			nodes := p.removed[next:min(len(p.removed), next+batch)]
			next += len(nodes)
			for _, a := range matrices {
				p.lower(p.neighbors(a, nodes), uint8(k))
			}
		}
		for _, v := range p.removed[first:] {
			core[v] = float64(k)
		}
		report(len(p.removed), n)
	}
	return core, ctx.Err()
}

// A peeling keeps each degree's last byte apart, as those are read at random and so fit in the cache.
//
// The gap between a degree and k closes one step at a time, as either the degree falls or k rises.
// So their last bytes meet once in every 256 steps, and the degree is k when they have met often enough.
type peeling struct {
	low     []uint8
	laps    []int32 // the meetings to come before the true one; negative after it
	removed []int32 // in order; the neighbours of the last have yet to lose them
	heads   []int32
	warmth  int32 // of no use but to keep the compiler from dropping the reads that warm the cache
}

func (p *peeling) meet(v int32) {
	if p.laps[v] == 0 {
		p.removed = append(p.removed, v)
	}
	p.laps[v]--
}

// startLevel removes the nodes whose degree is k already.
func (p *peeling) startLevel(k uint8) {
	for v := 0; ; v++ {
		skipped := bytes.IndexByte(p.low[v:], k)
		if skipped < 0 {
			return
		}
		v += skipped
		p.meet(int32(v))
	}
}

// lower takes 1 from the degree of each head, and removes those that fall to k.
func (p *peeling) lower(heads []int32, k uint8) {
	low := p.low
	for _, w := range heads {
		low[w]--
		if low[w] == k {
			p.meet(w)
		}
	}
}

// neighbors returns the rows of the nodes in one list. It touches all before it copies any, so that the waits for memory overlap.
func (p *peeling) neighbors(a *csr.Matrix, nodes []int32) []int32 {
	var rows [batch][]int32
	total := 0
	for i, v := range nodes {
		rows[i] = a.Row(int(v))
		total += len(rows[i])
	}
	var warmth int32
	for _, row := range rows[:len(nodes)] {
		if len(row) > 0 {
			warmth += row[0] + row[len(row)-1]
		}
	}
	p.warmth = warmth
	heads := slices.Grow(p.heads[:0], total)
	for _, row := range rows[:len(nodes)] {
		heads = append(heads, row...)
	}
	p.heads = heads
	return heads
}
