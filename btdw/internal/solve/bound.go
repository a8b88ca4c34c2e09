package solve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// rowRounding is what rounding may hide of a row's relative residual.
const rowRounding = 4e-16

// anchoredSystem returns the system in all unknowns but the anchors.
func anchoredSystem(r *blocks.Run, sys *krylov.System, anchors ...int) *krylov.System {
	free := r.Filled(len(sys.Inverse), 1)
	for _, i := range anchors {
		free[i] = 0
	}
	rest := sys.Restrict(r, free)
	rest.Owned = append(rest.Owned, free)
	return rest
}

// vectorError bounds the relative error of each entry of a Perron vector u, in any normalisation,
// if α is right to a relative η. With N the anchored system, D its diagonal and r = Nu, it is
//
//	2·max_i (N⁻¹(|r| + ηDu))_i / u_i.
//
// An entry is a sum over the walks to an anchor, and that is the mean, over those walks, of the errors
// of their steps. Normalising can double it. It is huge or +Inf when some part of the network all
// but never meets an anchor.
func vectorError(r *blocks.Run, rest *krylov.System, u []float64, eta float64, patience int) float64 {
	const tol = 0.25
	rhs, unit := r.Space(len(u)), eta+rowRounding
	rest.Apply(rhs, u, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if rest.Inverse[i] > 0 {
				rhs[i] = math.Abs(rhs[i])/unit + math.Abs(u[i])/rest.Inverse[i]
			}
		}
	})
	z, _, err := krylov.Refine(r, rest, krylov.MethodFor(rest), nil, rhs, tol, 3*patience)
	defer r.Release(rhs, z)
	if err != nil {
		return math.Inf(1)
	}
	length := r.Max(rest.Grid, func(b blocks.Block) (most float64) {
		for i := b.Lo; i < b.Hi; i++ {
			if u[i] >= krylov.Unresolved {
				most = max(most, z[i]/u[i])
			}
		}
		return most
	})
	return 2 * unit * length / (1 - 1.5*tol) // the solve may fall short by tol, and by its rounding
}

// alphaError bounds the relative error of the α at which u satisfies Nu = 0, to a relative residual
// in each row. By Collatz and Wielandt it is that residual, times N's largest diagonal entry.
// If N is symmetric, the rows count in proportion to u², as walks visit them.
func alphaError(r *blocks.Run, sys *krylov.System, u []float64, residual float64) float64 {
	diagonal := 1 / slices.Min(sys.Inverse)
	if !sys.Symmetric {
		return (residual + rowRounding) * diagonal
	}
	res, total := r.Space(len(u)), sys.Grid.NewSum()
	defer r.Release(res)
	sys.Apply(res, u, func(b blocks.Block) { total.Set(b, vec.Dot(b.Of(res), b.Of(u))) })
	return math.Abs(total.Value())/r.Dot(u, u) + rowRounding*diagonal
}

// anchoredError bounds the error of a candidate's vector, with one unknown as the anchor.
func anchoredError(r *blocks.Run, c candidate, anchor, patience int) float64 {
	rest := anchoredSystem(r, c.sys, anchor)
	defer rest.Close(r)
	return vectorError(r, rest, c.u, alphaError(r, c.sys, c.u, c.residual), patience)
}

// mirroredVector returns the Perron vector of a symmetric network's arc system, anchored at an arc
// and its reverse, with a bound on its error. See [pencil.Pencil.Perron] for the formula. Walks round a
// heavy cycle may turn once in 10¹⁰⁰ laps, and an eigensolver cannot tell how the two directions mix.
func mirroredVector(r *blocks.Run, f *network.Arcs, sys *krylov.System, arc, patience int) (y []float64, residual, bound float64, err error) {
	pair := [2]int{arc, f.Leads[arc]}
	rest := anchoredSystem(r, sys, pair[0], pair[1])
	zeros, image := r.Vector(len(sys.Inverse)), r.Vector(len(sys.Inverse))
	defer rest.Close(r)
	defer r.Release(zeros, image)
	var columns [2][]float64
	var trips [2][2]float64 // the weight of the walks from one anchor that next meet another
	for to, anchor := range pair {
		u := r.Vector(len(zeros))
		u[anchor] = 1
		u, v, err := krylov.Refine(r, rest, krylov.MethodFor(rest), u, zeros, 0, 3*patience)
		if err != nil {
			return nil, 0, 0, err
		}
		sys.Apply(image, u, func(blocks.Block) {})
		for from, i := range pair {
			trips[from][to] = u[i] - image[i]
		}
		columns[to], residual = u, max(residual, v.Residual)
	}
	out, back := math.Sqrt(trips[0][1]), math.Sqrt(trips[1][0])
	if !(min(trips[0][1], trips[1][0]) > 1e15*krylov.Unresolved) {
		return nil, 0, 0, r.Stall(krylov.ArnoldiName, math.Inf(1))
	}
	y = r.Space(len(zeros))
	vec.Combine(y, 1, columns[0], back/out, columns[1])
	// A trip's weight is off by α's error times its mean length, which is 1 over the anchors' share of the visits.
	visits := func(arc int) float64 { return y[arc] * y[f.Leads[arc]] / f.Matrix().Value(arc) }
	allVisits := r.Sum(f.Own, func(b blocks.Block) (total float64) {
		for arc := b.Lo; arc < b.Hi; arc++ {
			total += visits(arc)
		}
		return total
	})
	eta := residual + rowRounding + math.Abs(trips[0][0]+out*back-1)*2*visits(arc)/allVisits
	for _, u := range columns { // each column's error counts again in the ratio of the two
		bound = max(bound, 2*vectorError(r, rest, u, eta, patience)+2*eta)
	}
	return y, residual, bound, nil
}

// dropUnresolved sets to 0 the entries that have no correct digits.
func dropUnresolved(r *blocks.Run, u []float64) {
	r.Each(blocks.Even(len(u)), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if u[i] < krylov.Unresolved {
				u[i] = 0
			}
		}
	})
}

// busiest follows one long walk at random, and returns the place that it visits most: a good anchor.
// Any anchor gives a true bound, but one that walks seldom reach gives a poor one. The walk leaves
// a node by each arc in proportion to its weight, and place gives an arc's place.
func busiest(n *network.Network, theta float64, start int, weight func(arc int) float64, place func(arc int) int) int {
	a, rng := n.Matrix(), rand.New(rand.NewPCG(1, 2))
	visits, best := map[int]int{}, place(a.Ptr[start])
	var cumulative []float64
	for work, previous, i := 0, -1, start; work < 20_000+len(a.Col)/4; work += 8 + len(cumulative) {
		cumulative = cumulative[:0]
		total := 0.0
		for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
			if int(a.Col[arc]) == previous {
				total += theta * weight(arc)
			} else {
				total += weight(arc)
			}
			cumulative = append(cumulative, total)
		}
		k, _ := slices.BinarySearch(cumulative, total*(1-rng.Float64()))
		arc := a.Ptr[i] + min(k, len(cumulative)-1)
		visits[place(arc)]++
		if visits[place(arc)] > visits[best] {
			best = place(arc)
		}
		previous, i = i, int(a.Col[arc])
	}
	return best
}
