// Package explain describes the walks behind Katz scores. Each description is a logarithmic
// derivative: a walk's weight is a product of factors, and v·∂/∂v counts how often v is among them.
//
// With μ = 1 − θ, the weight of the walks that begin with the arc i→j is y_ij = αa_ij (x_j − μ y_ji),
// where x is the scores. Where the node forms are safe, y is worked out from x as it is needed.
// Elsewhere it is solved for, arc by arc.
package explain

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A pair is an arc i→j and its reverse, by the weights of their steps: αa_ij and αa_ji, which is 0 if there is none.
type pair struct{ there, back, mu float64 }

func pairOf(w *solve.Walks, alpha float64, i, arc int) pair {
	return pair{alpha * w.Net.Matrix().Value(arc), alpha * w.Net.ReverseWeight(i, arc), 1 - w.Theta}
}

// uncouple solves z_ij = p − μαa_ij z_ji and z_ji = q − μαa_ji z_ij.
func (s pair) uncouple(p, q float64) (there, back float64) {
	scale := 1 / (1 - s.mu*s.there*s.mu*s.back)
	return (p - s.mu*s.there*q) * scale, (q - s.mu*s.back*p) * scale
}

// begun returns y_ij and y_ji, from the scores of i and j.
func (s pair) begun(xi, xj float64) (there, back float64) {
	there, back = s.uncouple(s.there*xj, s.back*xi)
	return max(there, 0), max(back, 0) // rounding can take a zero below zero
}

// A Count is something that a walk has a number of. Differentiating the equations of y gives
// y′ = source + αBy′, and a Count returns the source of i→j from αa_ij, y_ij and y_ji.
type Count func(step, there, back float64) float64

// Steps counts a walk's length: α·∂/∂α.
func Steps(_, there, _ float64) float64 { return there }

// Backtracks returns the count of a walk's reversals: θ·∂/∂θ.
func Backtracks(theta float64) Count {
	return func(step, _, back float64) float64 { return step * theta * back }
}

// Mean returns the mean count over each node's walks, weighted as its Katz score weighs them,
// and the number of nodes that have no walk, whose mean is given as 0.
func Mean(r *blocks.Run, w *solve.Walks, alpha float64, seed []float64, tol float64, count Count) (res solve.Result, walkless int, err error) {
	before := r.Steps
	katz, err := solve.Katz(r, w, alpha, seed, tol)
	if err != nil {
		return res, 0, err
	}
	if alpha <= w.Net.NodeFormLimit(w.Theta) {
		res, err = totalOnNodes(r, w, alpha, katz.Values, seed != nil, tol, count)
	} else {
		res, err = totalOnArcs(r, w, alpha, seed, tol, count)
	}
	if err != nil {
		return res, 0, err
	}
	for i, score := range katz.Values {
		if score > 0 {
			res.Values[i] = max(res.Values[i], 0) / score
		} else {
			res.Values[i] = 0
			walkless++
		}
	}
	res.Steps = r.Steps - before
	res.Include(katz)
	return res, walkless, nil
}

// totalOnNodes returns the count summed over each node's walks, by one more solve with the matrix of Katz.
func totalOnNodes(r *blocks.Run, w *solve.Walks, alpha float64, x []float64, seeded bool, tol float64, count Count) (solve.Result, error) {
	a, rhs := w.Net.Matrix(), r.Vector(len(x))
	r.Each(blocks.ByRows(len(x), w.Net.Degree), func(b blocks.Block) {
		var terms []float64
		for i := b.Lo; i < b.Hi; i++ {
			terms = terms[:0]
			for _, j := range a.Row(i) { // a loop of its own lets the cache misses overlap
				terms = append(terms, x[j])
			}
			for k, xj := range terms {
				s := pairOf(w, alpha, i, a.Ptr[i]+k)
				there, back := s.begun(x[i], xj)
				terms[k], _ = s.uncouple(count(s.there, there, back), count(s.back, back, there))
			}
			rhs[i] = vec.Sum(terms)
		}
	})
	if !vec.Finite(r.Largest(rhs)) {
		return solve.Result{}, solve.ErrOverflow
	}
	if seeded || tol < 1e-12 {
		return solve.OnNodes(r, w, alpha, rhs, tol)
	}
	// A row's residual is judged beside its right-hand side, so one that is 0 would be solved to the last digit,
	// at over twice the cost. Adding c to every row adds c·x to the solution, and an error of about tol·c to each mean.
	c := min(math.Abs(r.Total(rhs))/float64(len(rhs)), 1)
	for i := range rhs {
		rhs[i] += c
	}
	res, err := solve.OnNodes(r, w, alpha, rhs, tol)
	for i := range res.Values {
		res.Values[i] -= c * x[i]
		if res.Values[i] < 4*tol*c*x[i] {
			res.Values[i] = 0
		}
	}
	return res, err
}

// totalOnArcs is totalOnNodes with no subtraction.
func totalOnArcs(r *blocks.Run, w *solve.Walks, alpha float64, seed []float64, tol float64, count Count) (solve.Result, error) {
	f, y, err := begunOnArcs(r, w, alpha, seed, tol)
	if err != nil {
		return y, err
	}
	source := r.Vector(f.Count())
	for arc, there := range y.Values {
		back := 0.0
		if w.Net.IsMutual(arc) {
			back = y.Values[f.Leads[arc]]
		}
		source[arc] = count(alpha*f.Matrix().Value(arc), there, back)
	}
	res, err := solve.OnArcs(r, w, alpha, source, tol)
	if err != nil {
		return res, err
	}
	totals := r.Vector(w.Net.Size())
	f.AddTotals(r, totals, res.Values)
	res.Values = totals
	res.Include(y)
	return res, nil
}

// begunOnArcs solves for y.
func begunOnArcs(r *blocks.Run, w *solve.Walks, alpha float64, seed []float64, tol float64) (*network.Arcs, solve.Result, error) {
	f, err := w.Net.Arcs(r)
	if err != nil {
		return nil, solve.Result{}, err
	}
	if seed == nil {
		seed = r.Filled(w.Net.Size(), 1)
	}
	first := r.Vector(f.Count())
	r.Each(f.Own, func(b blocks.Block) { f.Begin(first, alpha, seed, b) })
	y, err := solve.OnArcs(r, w, alpha, first, tol)
	return f, y, err
}
