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

// meanLength bounds the mean length of the walks that make up an entry of u, up to their first
// anchor. With N the anchored system and D its diagonal, that is
//
//	max_i (N⁻¹Du)_i / u_i.
//
// It is +Inf if the solve fails, as it does when some part of the network all but never meets an anchor.
func meanLength(r *blocks.Run, rest *krylov.System, u []float64, patience int) float64 {
	const tol, longest = 0.25, 1e12
	rhs := r.Vector(len(u))
	r.Each(rest.Grid, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if rest.Inverse[i] > 0 {
				rhs[i] = u[i] / rest.Inverse[i]
			}
		}
	})
	z, _, err := krylov.Refine(r, rest, krylov.MethodFor(rest), nil, rhs, tol, 3*patience)
	defer r.Release(rhs, z)
	length := r.Max(rest.Grid, func(b blocks.Block) (most float64) {
		for i := b.Lo; i < b.Hi; i++ {
			if u[i] > krylov.Unresolved {
				most = max(most, z[i]/u[i])
			}
		}
		return most
	})
	if err != nil || !(length <= longest) {
		return math.Inf(1)
	}
	return length / (1 - 1.5*tol) // the solve may fall short by tol, and by its rounding
}

// vectorError bounds the relative error of each entry of a Perron vector, if its rows hold to a
// relative δ and α is right to η. A walk of k steps then has its weight right to k(δ + η), and
// normalising can double that.
func vectorError(length, delta, eta float64) float64 { return 2 * length * (delta + eta) }

// anchoredError bounds the error of u, which satisfies Nu = 0 to a relative residual in each row.
// By Collatz and Wielandt that bounds α's error too, once it is multiplied by N's largest diagonal entry.
func anchoredError(r *blocks.Run, sys *krylov.System, u []float64, residual float64, anchor, patience int) float64 {
	rest := anchoredSystem(r, sys, anchor)
	defer rest.Close(r)
	delta := residual + rowRounding
	return vectorError(meanLength(r, rest, u, patience), delta, delta/slices.Min(sys.Inverse))
}

// mirroredVector returns the Perron vector of a symmetric network's arc system, anchored at an arc
// and its reverse, with a bound on its error. See [pencil.Pencil.Perron] for the formula. Walks round a
// heavy cycle may turn once in 10¹⁰⁰ laps, and an eigensolver cannot tell how the two directions mix.
func mirroredVector(r *blocks.Run, sys *krylov.System, pair [2]int, patience int) (y []float64, residual, bound float64, err error) {
	rest := anchoredSystem(r, sys, pair[0], pair[1])
	zeros, image := r.Vector(len(sys.Inverse)), r.Vector(len(sys.Inverse))
	defer rest.Close(r)
	defer r.Release(zeros, image)
	var columns [2][]float64
	var trips [2][2]float64 // the weight of the walks from one anchor that next meet another
	length := 0.0
	for to, anchor := range pair {
		u := r.Vector(len(zeros))
		u[anchor] = 1
		u, v, err := krylov.Refine(r, rest, krylov.MethodFor(rest), u, zeros, 0, 3*patience)
		if err != nil {
			return nil, 0, 0, err
		}
		dropUnresolved(r, u)
		sys.Apply(image, u, func(blocks.Block) {})
		for from, i := range pair {
			trips[from][to] = u[i] - image[i]
		}
		columns[to], residual = u, max(residual, v.Residual)
		length = max(length, 1+meanLength(r, rest, u, patience))
	}
	out, back := math.Sqrt(trips[0][1]), math.Sqrt(trips[1][0])
	if !(min(trips[0][1], trips[1][0]) > 1e15*krylov.Unresolved) {
		return nil, 0, 0, r.Stall(krylov.ArnoldiName, math.Inf(1))
	}
	y = columns[0]
	vec.AddScaled(y, back/out, columns[1])
	delta, excess := residual+rowRounding, trips[0][0]+out*back-1
	return y, residual, 2 * vectorError(length, delta, delta+math.Abs(excess)), nil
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
