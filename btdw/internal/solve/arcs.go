package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// arcs applies B to vectors with an entry for each arc, in two passes. The first finds the
// ways onward from each node; the second gives each arc the one that it leads to.
//
// The onward vector holds x_j − μy_ji for each arc j→i, and after those x_j for each node.
type arcs struct {
	a          *csr.Matrix
	nodes, own grid  // the same blocks, as ranges of nodes and of arcs
	leads      []int // each arc's index in the onward vector: its reverse, or its head
}

func (r *Run) arcs(n *Network) (*arcs, error) {
	return cached(&n.arcs, func() (*arcs, error) {
		a := n.a
		f := &arcs{a: a, nodes: rowGrid(n.size(), n.degree), leads: mem.Make[int](len(a.Col))}
		for _, i := range f.nodes {
			f.own = append(f.own, a.Ptr[i])
		}
		r.each(f.nodes, func(b block) {
			for i := b.lo; i < b.hi; i++ {
				for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
					j := int(a.Col[arc])
					if f.leads[arc] = len(a.Col) + j; n.isMutual(arc) {
						k, _ := slices.BinarySearch(a.Row(j), int32(i))
						f.leads[arc] = a.Ptr[j] + k
					}
				}
			}
		})
		return f, r.Err()
	})
}

func (f *arcs) count() int { return len(f.leads) }

// onward returns a vector of zeros for spread to fill.
func (f *arcs) onward(r *Run) []float64 { return r.vector(f.count() + f.a.N()) }

// arcsOf returns the arcs that leave a block of nodes.
func (f *arcs) arcsOf(b block) block { return block{b.id, f.own[b.id], f.own[b.id+1]} }

// spread fills the part of onward that belongs to a block of nodes, from y, which may be onward itself.
// For a node's largest arc it adds up the others; for the rest, subtraction loses at most a bit.
func (f *arcs) spread(onward, y []float64, theta float64, b block) {
	x, mu := onward[f.count():], 1-theta
	for j := b.lo; j < b.hi; j++ {
		lo, hi := f.a.Ptr[j], f.a.Ptr[j+1]
		if lo == hi {
			x[j] = 0
			continue
		}
		row, top, most := onward[lo:hi], 0, 0.0
		for k, v := range y[lo:hi] {
			if row[k] = v; math.Abs(v) > most {
				top, most = k, math.Abs(v)
			}
		}
		first := row[top]
		row[top] = 0
		others := vec.Sum(row)
		x[j] = others + first
		for k, v := range row {
			row[k] = x[j] - mu*v
		}
		row[top] = others + theta*first
	}
}

// advance sets a block of arcs of y to scale·By, from the onward vector.
func (f *arcs) advance(y []float64, scale float64, onward []float64, b block) {
	y = b.of(y)
	for k, to := range f.leads[b.lo:b.hi] {
		y[k] = scale * onward[to]
	}
	f.weigh(y, b)
}

// begin sets a block of arcs of y to scale·a_ij·seed_j: the walks of one step.
func (f *arcs) begin(y []float64, scale float64, seed []float64, b block) {
	y = b.of(y)
	for k, j := range f.a.Col[b.lo:b.hi] {
		y[k] = scale * seed[j]
	}
	f.weigh(y, b)
}

func (f *arcs) weigh(y []float64, b block) {
	if f.a.Val != nil {
		for k, w := range b.of(f.a.Val) {
			y[k] *= w
		}
	}
}

// addTotals adds Σ_j y_ij to each x_i.
func (f *arcs) addTotals(r *Run, x, y []float64) {
	r.each(f.nodes, func(b block) {
		for i := b.lo; i < b.hi; i++ {
			x[i] += vec.Sum(y[f.a.Ptr[i]:f.a.Ptr[i+1]])
		}
	})
}

// multiply sets dst to scale·B·src, and calls then on each block of arcs as it is done.
func (f *arcs) multiply(r *Run, dst []float64, scale float64, src, onward []float64, theta float64, then func(block, *sums)) sums {
	r.each(f.nodes, func(b block) { f.spread(onward, src, theta, b) })
	return r.pass(f.own, func(b block, s *sums) {
		f.advance(dst, scale, onward, b)
		then(b, s)
	})
}
