package series

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// nodesAreStable reports whether the node recurrence is as accurate as steps on arcs.
// It amplifies rounding like μᵏ, times the weights. That is harmless if all walks that can backtrack grow
// as fast, or if the weights αᵏ/k! damp it, no sum is small, and no hub takes away so many
// backtracks that what is left misses the tolerance.
func nodesAreStable(w *solve.Walks, s Series) bool {
	mu, step := 1-w.Theta, s.Alpha*w.Net.Heaviest
	lost := 1e-15 * min(mu*step*step*w.Net.MostReturns, 1/w.Theta)
	damped := s.Exponential && mu*step <= 2 && (s.Seed == nil || s.floor > 0) && lost <= s.Tolerance
	return w.Theta >= 0.5 || damped
}

// newWalker returns the quickest walker that is accurate for s, each node's position
// in its vectors if it reorders them, and the seed in that order.
func newWalker(r *blocks.Run, w *solve.Walks, s Series) (walker network.Walker, rank []int32, seed []float64, err error) {
	seed = s.Seed
	if nodesAreStable(w, s) {
		l, err := w.Net.Layout(r)
		if err != nil {
			return nil, nil, nil, err
		}
		if seed != nil {
			seed = r.Permute(seed, l.Order)
		}
		onNodes := network.NewNodeWalker(r, w.Net, l, w.Theta, seed, 2)
		return onNodes, l.Rank, onNodes.Term(0), nil
	}
	f, err := w.Net.Arcs(r)
	if err != nil {
		return nil, nil, nil, err
	}
	if seed == nil {
		seed = r.Filled(w.Net.Size(), 1)
	}
	return network.NewArcWalker(r, f, w.Theta, seed), nil, seed, nil
}

// Terms returns one node's entry of αᵏ q_k·seed, for k from 0 to last.
func Terms(r *blocks.Run, w *solve.Walks, alpha float64, seed []float64, node, last int) ([]float64, error) {
	walker, rank, seed, err := newWalker(r, w, Series{Seed: seed})
	if err != nil {
		return nil, err
	}
	defer walker.Close()
	if rank != nil {
		node = int(rank[node])
	}
	terms := make([]float64, last+1)
	terms[0] = seed[node]
	for k := 1; k <= last && r.Err() == nil; k++ {
		r.Report(k, last, 0)
		walker.Step(alpha, func(b blocks.Block, x []float64) {
			if b.Lo <= node && node < b.Hi {
				terms[k] = x[node-b.Lo]
			}
		})
	}
	return terms, r.Err()
}
