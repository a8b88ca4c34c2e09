package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/pencil"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// lifted holds the Katz equations on arcs as a pencil u = T(α)u + b, with T ≥ 0 and O(arcs) entries.
// At each node a binary tree of partial sums gives "all arcs but this one" with no subtraction.
// Every entry of T is a weight, θ or 1, so the pencil has no rounding error of its own.
//
// The unknowns are, in order: for each node, its seed plus its one-way walks; y for each
// mutual arc; x for each node; and the partial sums. At θ = 1 all arcs count as one-way.
type lifted struct {
	pencil.Pencil
	nodes int
	// mirror gives the reverse of each mutual arc's unknown, or −1. It is nil unless reversing
	// a walk keeps its weight.
	mirror []int32
}

// totals returns the part of u that holds x.
func (l *lifted) totals(u []wide.Float) []wide.Float { return u[l.Steps:][:l.nodes] }

// solve overwrites the seed x with the Katz scores, by a solver that has been prepared.
func (l *lifted) solve(solver pencil.Solver, x []wide.Float) error {
	u := make([]wide.Float, l.T.N())
	copy(u, x)
	if err := solver.Solve(u); err != nil {
		return err
	}
	copy(x, l.totals(u))
	return nil
}

// mode returns the mode with its vector, given the radius.
func (l *lifted) mode(solver pencil.Solver, radius float64, method string) (mode, error) {
	found, err := l.Perron(solver, radius, l.mirror)
	m := mode{radius: found.Alpha, method: method, residual: found.Residual, relativeError: found.Error}
	if found.Vector != nil {
		m.vector = l.totals(found.Vector)
	}
	return m, err
}

func liftForSweeps(r *blocks.Run, n *network.Network, theta float64) (*lifted, *pencil.Sweeps, error) {
	l, err := lift(r, n, theta)
	if err != nil {
		return nil, nil, err
	}
	sweeps, err := pencil.NewSweeps(r, l.Pencil)
	return l, sweeps, err
}

// hasUnknown reports whether the lifted equations treat an arc as mutual.
func hasUnknown(n *network.Network, theta float64, arc int) bool { return theta < 1 && n.IsMutual(arc) }

type lifter struct {
	csr.Edges
	net     *network.Network
	arcs    *network.Arcs
	theta   float64
	unknown []int32 // of each mutual arc, or 0
}

func lift(r *blocks.Run, n *network.Network, theta float64) (*lifted, error) {
	if 2*n.Size()+10*n.Pairs >= math.MaxInt32 {
		return nil, r.Stall(elimination, math.Inf(1))
	}
	f, err := n.Arcs(r)
	if err != nil {
		return nil, err
	}
	l, a := &lifter{net: n, arcs: f, theta: theta, unknown: make([]int32, f.Count())}, n.Matrix()
	l.N = n.Size()
	for arc := range l.unknown {
		if hasUnknown(n, theta, arc) {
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
		for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
			if l.unknown[arc] > 0 {
				mutual = append(mutual, arc)
			} else {
				l.add(int32(i), a.Value(arc), int32(steps)+a.Col[arc])
			}
		}
		l.add(int32(steps+i), 1, int32(i))
		if len(mutual) > 0 {
			l.add(int32(steps+i), 1, l.branch(mutual, int32(i))...)
		}
	}
	t, _, err := csr.Build(r.Context(), l.Edges)
	result := &lifted{Pencil: pencil.Pencil{T: t, Steps: steps}, nodes: n.Size()}
	if n.Symmetric && theta < 1 {
		result.mirror = slices.Repeat([]int32{-1}, steps)
		for arc, unknown := range l.unknown {
			result.mirror[unknown] = l.unknown[f.Leads[arc]]
		}
	}
	return result, err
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
		if l.theta > 0 {
			backtracks := l.total()
			l.add(backtracks, l.theta, own)
			l.add(l.unknown[reverse], weight, backtracks)
		}
		return []int32{own}
	}
	rest := l.total(outside...)
	halves := [2][]int{arcs[:len(arcs)/2], arcs[len(arcs)/2:]}
	sums := make([]int32, 2)
	for h, half := range halves {
		sums[h] = l.unknown[half[0]]
		if len(half) > 1 {
			sums[h] = l.total()
		}
	}
	for h, half := range halves {
		parts := l.branch(half, rest, sums[1-h])
		if len(half) > 1 {
			l.add(sums[h], 1, parts...)
		}
	}
	return sums
}
