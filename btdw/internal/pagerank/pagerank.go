// Package pagerank follows a random surfer who is reluctant to turn back.
//
// A surfer who came from j to k goes on with probability d: to l in proportion to a_kl, times θ if l = j.
// With μ = 1 − θ and s_k the strength of k, those weights add up to T_jk = s_k − μa_kj.
// Otherwise, or if T_jk = 0, it jumps to a node drawn from the seed b. A jump starts a new trip, so the
// scores are in proportion to the visits of one trip. With y_jk the number of its steps from j to k,
//
//	visits_k = b_k + Σ_j y_jk,   y_kl = d·a_kl (p_k − μ y_lk/T_lk),   p_k = b_k/s_k + Σ_j y_jk/T_jk.
//
// Here p_k is the flow out of k for each unit of weight, before the reversals are taken away.
package pagerank

import (
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A surfer holds what both ways to count its visits need.
type surfer struct {
	r              *blocks.Run
	out, in        *network.Network // a row of in lists the arcs that arrive at a node
	theta, damping float64
	seed, strength []float64
}

// Scores returns the share of time that the surfer spends at each node, each to within a relative tol.
// The damping d lies in [0, 1). The seed is nil for ones, or else has a positive entry.
func Scores(r *blocks.Run, w *solve.Walks, damping float64, seed []float64, tol float64) (solve.Result, error) {
	in, err := w.Net.Reverse(r.Context())
	if err != nil {
		return solve.Result{}, err
	}
	n := w.Net.Size()
	s := surfer{r: r, out: w.Net, in: in, theta: w.Theta, damping: damping, seed: r.Filled(n, 1), strength: r.Vector(n)}
	if len(seed) > 0 {
		most := slices.Max(seed)
		for i, v := range seed {
			s.seed[i] = v / most
		}
	}
	r.Each(blocks.Even(n), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			s.strength[i] = w.Net.Strength(i)
		}
	})
	if !vec.Finite(r.Largest(s.strength)) {
		return solve.Result{}, solve.ErrOverflow
	}
	res, err := s.visitsOnNodes(tol)
	if err != nil && r.Err() == nil {
		res, err = s.visitsOnArcs(tol)
	}
	if err != nil {
		return res, err
	}
	res.Steps = r.Steps
	res.RelativeError = max(res.RelativeError, 5e-16/(1-damping))
	res.Underflowed = solve.DropSmallScores(r, in, damping, res.Values, s.seed, 1)
	res.Normalise(r)
	return res, nil
}

// visitsOnArcs never subtracts. In terms of u_jk = y_jk/T_jk, the equations are those of Katz on arcs,
// at α = 1, in the reversed network with the weights d·a_jk/T_jk.
func (s surfer) visitsOnArcs(tol float64) (solve.Result, error) {
	arrivals, onward := s.in.Matrix(), s.onwardWeights()
	steps := &csr.Matrix{Ptr: arrivals.Ptr, Col: arrivals.Col, Val: make([]float64, len(onward))}
	first := make([]float64, len(onward))
	for arc, j := range arrivals.Col {
		steps.Val[arc] = s.damping * arrivals.Value(arc) / onward[arc]
		first[arc] = steps.Val[arc] * s.seed[j] / s.strength[j]
	}
	if !vec.Finite(s.r.Largest(steps.Val) + s.r.Largest(first)) {
		return solve.Result{}, solve.ErrOverflow
	}
	reweighted, err := network.New(s.r.Context(), steps, false)
	if err != nil {
		return solve.Result{}, err
	}
	res, err := solve.OnArcs(s.r, &solve.Walks{Net: reweighted, Theta: s.theta}, 1, first, tol)
	if err != nil {
		return res, err
	}
	y, visits := res.Values, slices.Clone(s.seed)
	vec.Mul(y, y, onward)
	for k := range visits {
		visits[k] += vec.Sum(y[arrivals.Ptr[k]:arrivals.Ptr[k+1]])
	}
	res.Values = visits
	return res, nil
}

// onwardWeights returns T_jk for each arc, in the order of s.in. Where that is 0 the trip ends,
// whatever u_jk is, so 1 serves in its place.
func (s surfer) onwardWeights() []float64 {
	arrivals, exits := s.in.Matrix(), s.out.Matrix()
	onward := make([]float64, len(arrivals.Col))
	for k := range arrivals.N() {
		for arc := arrivals.Ptr[k]; arc < arrivals.Ptr[k+1]; arc++ {
			back := s.in.ReverseWeight(k, arc)
			others := s.strength[k] - back
			if back > s.strength[k]/2 { // true of one arc at most, for which the subtraction loses digits
				others = 0
				for exit := exits.Ptr[k]; exit < exits.Ptr[k+1]; exit++ {
					if exits.Col[exit] != arrivals.Col[arc] {
						others += exits.Value(exit)
					}
				}
			}
			onward[arc] = others + s.theta*back
			if onward[arc] == 0 {
				onward[arc] = 1
			}
		}
	}
	return onward
}
