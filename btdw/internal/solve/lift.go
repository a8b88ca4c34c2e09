package solve

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/network"
)

// lifted holds the Katz equations on arcs as u = Tu + b, with T ≥ 0 and O(arcs) entries.
// At each node a binary tree of partial sums gives "all arcs but this one" with no subtraction.
//
// The unknowns are, in order: for each node, its seed plus its one-way walks; y for each
// mutual arc; x for each node; and the partial sums.
type lifted struct {
	t     *csr.Matrix
	steps int // the rows before this one take a step, so their entries are multiplied by α
}

type lifter struct {
	csr.Edges
	net     *network.Network
	arcs    *network.Arcs
	theta   float64
	unknown []int32 // of each mutual arc
}

func lift(r *blocks.Run, n *network.Network, theta float64) (*lifted, error) {
	if 2*n.Size()+8*n.Pairs >= math.MaxInt32 {
		return nil, r.Stall(elimination, math.Inf(1))
	}
	f, err := n.Arcs(r)
	if err != nil {
		return nil, err
	}
	l := &lifter{net: n, arcs: f, theta: theta, unknown: make([]int32, f.Count())}
	l.N = n.Size()
	for arc := range l.unknown {
		if n.IsMutual(arc) {
			l.unknown[arc] = int32(l.N)
			l.N++
		}
	}
	steps := l.N
	l.N += n.Size()
	var mutual []int
	for i := range n.Size() {
		if r.Err() != nil {
			return nil, r.Err()
		}
		mutual = mutual[:0]
		for arc := n.Matrix().Ptr[i]; arc < n.Matrix().Ptr[i+1]; arc++ {
			if n.IsMutual(arc) {
				mutual = append(mutual, arc)
			} else {
				l.add(int32(i), n.Matrix().Value(arc), int32(steps)+n.Matrix().Col[arc])
			}
		}
		l.add(int32(steps+i), 1, int32(i))
		if len(mutual) > 0 {
			l.add(int32(steps+i), 1, l.branch(mutual, int32(i))...)
		}
	}
	t, _, err := csr.Build(r.Context(), l.Edges)
	return &lifted{t, steps}, err
}

// add puts weight in the given columns of a row.
func (l *lifter) add(row int32, weight float64, cols ...int32) {
	for _, col := range cols {
		l.From, l.To, l.Weights = append(l.From, row), append(l.To, col), append(l.Weights, weight)
	}
}

// total returns an unknown that equals the sum of the given ones.
func (l *lifter) total(parts ...int32) int32 {
	if len(parts) == 1 {
		return parts[0]
	}
	l.N++
	l.add(int32(l.N-1), 1, parts...)
	return int32(l.N - 1)
}

// branch writes the equations of the arcs that reverse the given ones, which leave one node.
// The unknowns outside add up to the node's other walks. It returns unknowns that add up to the given arcs.
func (l *lifter) branch(arcs []int, outside ...int32) []int32 {
	if len(arcs) == 1 {
		own, reverse := l.unknown[arcs[0]], l.arcs.Leads[arcs[0]]
		weight := l.net.Matrix().Value(reverse)
		l.add(l.unknown[reverse], weight, outside...)
		l.add(l.unknown[reverse], l.theta*weight, own)
		return []int32{own}
	}
	rest := l.total(outside...)
	halves := [2][]int{arcs[:len(arcs)/2], arcs[len(arcs)/2:]}
	sums := make([]int32, 2)
	for h, half := range halves {
		if sums[h] = l.unknown[half[0]]; len(half) > 1 {
			sums[h] = l.total()
		}
	}
	for h, half := range halves {
		if parts := l.branch(half, rest, sums[1-h]); len(half) > 1 {
			l.add(sums[h], 1, parts...)
		}
	}
	return sums
}
