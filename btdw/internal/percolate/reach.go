package percolate

import (
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
)

// A condensation has a node for each strong component of a graph. Its arcs lead only to lower numbers.
type condensation struct {
	sizes []int
	next  [][]int32 // with no repeats
	stamp []int32   // the last search to visit each
	stack []int32
}

// countReached sets reached[v] to the number of nodes that v has a path to, itself included, unless ctx is done.
//
// Nodes of one strong component reach the same nodes, so it searches once from each component. Those that reach
// the largest would all go on to cover the same ground beyond it, which is therefore counted once and then skipped.
func countReached(ctx context.Context, a *csr.Matrix, reached []int) {
	component, count, err := a.StrongComponentsContext(ctx)
	if err != nil || count == 0 {
		return
	}
	c := condense(a, component, count)
	giant := int32(slices.Index(c.sizes, slices.Max(c.sizes)))
	beyond := make([]bool, count) // the giant, and all that it reaches
	beyondSize := c.search(giant, nil)
	for i, stamp := range c.stamp {
		beyond[i] = stamp == giant
	}
	totals, reachesGiant := make([]int, count), make([]bool, count)
	for i := range int32(count) {
		reachesGiant[i] = i == giant || slices.ContainsFunc(c.next[i], func(j int32) bool { return reachesGiant[j] })
		switch {
		case i == giant:
			totals[i] = beyondSize
		case len(c.next[i]) == 0:
			totals[i] = c.sizes[i]
		case len(c.next[i]) == 1:
			totals[i] = c.sizes[i] + totals[c.next[i][0]]
		case ctx.Err() != nil:
			return
		case reachesGiant[i]:
			totals[i] = beyondSize + c.search(i, beyond)
		default:
			totals[i] = c.search(i, nil)
		}
	}
	for v, i := range component {
		reached[v] = totals[i]
	}
}

func condense(a *csr.Matrix, component []int32, count int) *condensation {
	c := &condensation{sizes: make([]int, count), next: make([][]int32, count), stamp: slices.Repeat([]int32{-1}, count)}
	room := make([]int, count)
	for v, i := range component {
		c.sizes[i]++
		room[i] += len(a.Row(v))
	}
	free := make([]int32, len(a.Col))
	for i := range c.next {
		c.next[i], free = free[:0], free[room[i]:]
	}
	for v, i := range component {
		for _, w := range a.Row(v) {
			if component[w] != i {
				c.next[i] = append(c.next[i], component[w])
			}
		}
	}
	for i, next := range c.next {
		slices.Sort(next)
		c.next[i] = slices.Compact(next)
	}
	return c
}

// search returns the total size of the components that start reaches without entering one to skip, which may be nil.
func (c *condensation) search(start int32, skip []bool) int {
	total := 0
	c.stamp[start], c.stack = start, append(c.stack, start)
	for len(c.stack) > 0 {
		i := c.stack[len(c.stack)-1]
		c.stack = c.stack[:len(c.stack)-1]
		total += c.sizes[i]
		for _, j := range c.next[i] {
			if c.stamp[j] != start && (skip == nil || !skip[j]) {
				c.stamp[j], c.stack = start, append(c.stack, j)
			}
		}
	}
	return total
}
