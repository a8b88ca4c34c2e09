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
	// byDegree lists the nodes of each block, counting from its first, so that row lengths are predictable.
	byDegree []uint16
}

// Arcs returns the form of the network on arcs, which is built once.
func (n *Network) Arcs(r *blocks.Run) (*Arcs, error) {
	return cached(&n.arcs, func() (*Arcs, error) {
		a := n.a
		f := &Arcs{a: a, Nodes: blocks.ByRows(n.Size(), n.Degree), Leads: mem.Make[int](len(a.Col)), byDegree: make([]uint16, n.Size())}
		for _, i := range f.Nodes {
			f.Own = append(f.Own, a.Ptr[i])
		}
		r.Each(f.Nodes, func(b blocks.Block) {
			f.sortBlock(n, b)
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

// sortBlock fills a block of byDegree, by counting.
func (f *Arcs) sortBlock(n *Network, b blocks.Block) {
	const most = 32
	var next [most + 2]int
	for i := b.Lo; i < b.Hi; i++ {
		next[min(n.Degree(i), most)+1]++
	}
	for degree := range most {
		next[degree+1] += next[degree]
	}
	for i := b.Lo; i < b.Hi; i++ {
		at := &next[min(n.Degree(i), most)]
		f.byDegree[b.Lo+*at] = uint16(i - b.Lo)
		*at++
	}
}

// Matrix returns the adjacency matrix, whose entries number the arcs.
func (f *Arcs) Matrix() *csr.Matrix { return f.a }

// Count returns the number of arcs.
func (f *Arcs) Count() int { return len(f.Leads) }

// Onward returns a vector of zeros for spread to fill.
func (f *Arcs) Onward(r *blocks.Run) []float64 { return r.Vector(f.Count() + f.a.N()) }

// arcsOf returns the arcs that leave a block of nodes.
func (f *Arcs) arcsOf(b blocks.Block) blocks.Block { return f.Own.Block(b.ID) }

// spread fills the part of onward that belongs to a block of nodes, where it finds their arcs' y.
// The way onward from an arc is θ times its own walks, plus those of the arcs before and after it.
func (f *Arcs) spread(onward []float64, theta float64, b blocks.Block) {
	var before [32]float64
	x, ptr := b.Of(onward[f.Count():]), f.a.Ptr[b.Lo:b.Hi+1]
	for _, j := range f.byDegree[b.Lo:b.Hi] {
		row := onward[ptr[j]:ptr[j+1]]
		if len(row) > len(before) {
			x[j] = spreadLong(row, theta)
			continue
		}
		total, after := 0.0, 0.0
		for k, v := range row {
			before[k] = total
			total += v
		}
		for k := len(row) - 1; k >= 0; k-- {
			v := row[k]
			row[k] = before[k] + theta*v + after
			after += v
		}
		x[j] = total
	}
}

// spreadLong is spread for a hub, whose sum must be pairwise, and returns that sum.
// For the largest arc it adds up the others; for the rest, subtraction loses at most a bit.
func spreadLong(row []float64, theta float64) float64 {
	most := vec.Largest(row)
	top := max(0, slices.IndexFunc(row, func(v float64) bool { return math.Abs(v) == most }))
	first := row[top]
	others := vec.Sum(row[:top]) + vec.Sum(row[top+1:])
	for k, v := range row {
		row[k] = (others + first) - (1-theta)*v
	}
	row[top] = others + theta*first
	return others + first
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
		vec.Mul(y, y, b.Of(f.a.Val))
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
	r.Each(f.Nodes, func(b blocks.Block) {
		copy(f.arcsOf(b).Of(onward), f.arcsOf(b).Of(src))
		f.spread(onward, theta, b)
	})
	r.Each(f.Own, func(b blocks.Block) {
		f.advance(dst, scale, onward, b)
		then(b)
	})
}
