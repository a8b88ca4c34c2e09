// Package percolate measures what stays connected when nodes or edges fail:
// the largest component as nodes are removed, and the size of an epidemic's outbreaks.
package percolate

import (
	"context"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// pollEvery is the number of nodes between two looks at a context.
const pollEvery = 1 << 12

// A forest is a union-find structure. An entry is a node's parent, or at a root minus the size of its tree.
type forest []int32

// reset makes each node a tree.
func (f forest) reset() {
	for v := range f {
		f[v] = -1
	}
}

func (f forest) root(v int32) int32 {
	for f[v] >= 0 {
		parent := f[v]
		if f[parent] >= 0 {
			f[v] = f[parent]
		}
		v = parent
	}
	return v
}

// size returns the number of nodes in v's tree.
func (f forest) size(v int32) int { return int(-f[f.root(v)]) }

func (f forest) join(v, w int32) {
	large, small := f.root(v), f.root(w)
	if f[large] > f[small] {
		large, small = small, large
	}
	if large != small {
		f[large] += f[small]
		f[small] = large
	}
}

// Largest returns the size of the largest component after the first k nodes of order are removed, for k = 0…len(order).
// A node's edges are its rows in all the matrices: one for an undirected graph, and A and Aᵀ for a directed one.
//
// It starts from the end and puts the nodes back, after Newman and Ziff, so the whole curve takes one pass.
func Largest(ctx context.Context, order []int32, report tally.Report, matrices ...*csr.Matrix) ([]float64, error) {
	n := matrices[0].N()
	removed := make([]bool, n)
	for _, v := range order {
		removed[v] = true
	}
	all := append(make([]int32, 0, n), order...) // as if the others were removed last
	for v := range int32(n) {
		if !removed[v] {
			all = append(all, v)
		}
	}
	components, present := make(forest, n), make([]bool, n)
	components.reset()
	largest := make([]float64, n+1)
	for k := n - 1; k >= 0; k-- {
		v := all[k]
		present[v] = true
		for _, a := range matrices {
			for _, w := range a.Row(int(v)) {
				if present[w] {
					components.join(v, w)
				}
			}
		}
		largest[k] = max(largest[k+1], float64(components.size(v)))
		if k%pollEvery == 0 {
			report(n-k, n)
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	return largest[:len(order)+1], ctx.Err()
}
