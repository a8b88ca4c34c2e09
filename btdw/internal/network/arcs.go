package network

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Arcs applies B to vectors with an entry for each arc, in two passes. The first finds the
// ways onward from each node; the second gives each arc the one that it leads to.
//
// The onward vector holds x_j − μy_ji for each arc j→i, and after those x_j for each node.
type Arcs struct {
	a          *csr.Matrix
	Nodes, Own blocks.Grid // the same blocks, as ranges of nodes and of arcs
	Leads      []int       // each arc's index in the onward vector: its reverse, or its head
}

// Arcs returns the form of the network on arcs, which is built once.
func (n *Network) Arcs(r *blocks.Run) (*Arcs, error) {
	return cached(&n.arcs, func() (*Arcs, error) {
		a := n.a
		f := &Arcs{a: a, Nodes: blocks.ByRows(n.Size(), n.Degree), Leads: mem.Make[int](len(a.Col))}
		for _, i := range f.Nodes {
			f.Own = append(f.Own, a.Ptr[i])
		}
		r.Each(f.Nodes, func(b blocks.Block) {
			for i := b.Lo; i < b.Hi; i++ {
				for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
					j := int(a.Col[arc])
					f.Leads[arc] = len(a.Col) + j
					if n.IsMutual(arc) {
						k, _ := slices.BinarySearch(a.Row(j), int32(i))
						f.Leads[arc] = a.Ptr[j] + k
					}
				}
			}
		})
		return f, r.Err()
	})
}

// Matrix returns the adjacency matrix, whose entries number the arcs.
func (f *Arcs) Matrix() *csr.Matrix { return f.a }

// Count returns the number of arcs.
func (f *Arcs) Count() int { return len(f.Leads) }

// Onward returns a vector of zeros for spread to fill.
func (f *Arcs) Onward(r *blocks.Run) []float64 { return r.Vector(f.Count() + f.a.N()) }

// arcsOf returns the arcs that leave a block of nodes.
func (f *Arcs) arcsOf(b blocks.Block) blocks.Block { return f.Own.Block(b.ID) }

// spread fills the part of onward that belongs to a block of nodes, from y, which may be onward itself.
// For a node's largest arc it adds up the others; for the rest, subtraction loses at most a bit.
func (f *Arcs) spread(onward, y []float64, theta float64, b blocks.Block) {
	x, mu := onward[f.Count():], 1-theta
	for j := b.Lo; j < b.Hi; j++ {
		lo, hi := f.a.Ptr[j], f.a.Ptr[j+1]
		if lo == hi {
			x[j] = 0
			continue
		}
		row, top, most := onward[lo:hi], 0, 0.0
		for k, v := range y[lo:hi] {
			row[k] = v
			if math.Abs(v) > most {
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
func (f *Arcs) advance(y []float64, scale float64, onward []float64, b blocks.Block) {
	y = b.Of(y)
	for k, to := range f.Leads[b.Lo:b.Hi] {
		y[k] = scale * onward[to]
	}
	f.weigh(y, b)
}

// Begin sets a block of arcs of y to scale·a_ij·seed_j: the walks of one step.
func (f *Arcs) Begin(y []float64, scale float64, seed []float64, b blocks.Block) {
	y = b.Of(y)
	for k, j := range f.a.Col[b.Lo:b.Hi] {
		y[k] = scale * seed[j]
	}
	f.weigh(y, b)
}

func (f *Arcs) weigh(y []float64, b blocks.Block) {
	if f.a.Val != nil {
		for k, w := range b.Of(f.a.Val) {
			y[k] *= w
		}
	}
}

// AddTotals adds Σ_j y_ij to each x_i.
func (f *Arcs) AddTotals(r *blocks.Run, x, y []float64) {
	r.Each(f.Nodes, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			x[i] += vec.Sum(y[f.a.Ptr[i]:f.a.Ptr[i+1]])
		}
	})
}

// Multiply sets dst to scale·B·src, and calls then on each block of arcs as it is done.
func (f *Arcs) Multiply(r *blocks.Run, dst []float64, scale float64, src, onward []float64, theta float64, then func(blocks.Block)) {
	r.Each(f.Nodes, func(b blocks.Block) { f.spread(onward, src, theta, b) })
	r.Each(f.Own, func(b blocks.Block) {
		f.advance(dst, scale, onward, b)
		then(b)
	})
}
