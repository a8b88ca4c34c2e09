package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// This file solves the Katz equations for right-hand sides that no seed gives.
// The callers have made sure that α is within the radius.

// OnNodes solves Nx = rhs, where rhs has any signs. α must be within the limit of the node forms.
func OnNodes(r *blocks.Run, w *Walks, alpha float64, rhs []float64, tol float64) (Result, error) {
	const patience = 300
	if !slices.ContainsFunc(rhs, func(v float64) bool { return v < 0 }) {
		return Katz(r, w, alpha, rhs, tol)
	}
	l, err := w.Net.Layout(r)
	if err != nil {
		return Result{}, err
	}
	sys := nodeSystem(r, w.Net, l, w.Theta, alpha)
	method := krylov.MethodFor(sys)
	x, verdict, err := krylov.Refine(r, sys, method, nil, r.Permute(rhs, l.Order), tol, patience)
	sys.Close(r)
	if err != nil { // two solves, but with every fallback
		return katzSigned(r, w, alpha, rhs, tol)
	}
	return Result{Values: r.Permute(x, l.Rank), Method: method.Name, Residual: verdict.Residual}, nil
}

// OnArcs solves y = first + αBy, for first ≥ 0. Both have an entry for each arc, in the order of the
// matrix. So y_ij is the weight of the walks that begin with i→j, if one that ends with k→l weighs first_kl there.
func OnArcs(r *blocks.Run, w *Walks, alpha float64, first []float64, tol float64) (Result, error) {
	f, err := w.Net.Arcs(r)
	if err != nil {
		return Result{}, err
	}
	_, exponent := math.Frexp(r.Largest(first))
	unit := math.Ldexp(1, max(exponent-1, -1000))
	first = slices.Clone(first)
	r.Scale(first, 1/unit)

	sys := arcSystem(r, f, w.Theta, alpha)
	method := krylov.MethodFor(sys)
	y, verdict, err := krylov.Refine(r, sys, method, nil, first, tol, patienceFor(w.Net))
	sys.Close(r)
	res := Result{Values: y, Method: method.Name + " on arcs", Residual: verdict.Residual}
	if err != nil {
		res, err = onLiftedArcs(r, w, alpha, first, tol)
		if err != nil {
			return res, err
		}
	}
	for arc, v := range res.Values {
		if v < krylov.Unresolved && v != first[arc] {
			v, res.Underflowed = first[arc], true
		}
		res.Values[arc] = v * unit
	}
	if !vec.Finite(r.Largest(res.Values)) {
		return res, ErrOverflow
	}
	return res, r.Err()
}

// onLiftedArcs is OnArcs where iteration stalls. The lifted equations are those of ordinary Katz
// on a larger graph, at α = 1, and so have all its fallbacks.
func onLiftedArcs(r *blocks.Run, w *Walks, alpha float64, first []float64, tol float64) (Result, error) {
	n, a := w.Net, w.Net.Matrix()
	lifted, err := lift(r, n, w.Theta)
	if err != nil {
		return Result{}, err
	}
	r.Scale(lifted.T.Val[:lifted.T.Ptr[lifted.Steps]], alpha)
	larger, err := network.New(r.Context(), lifted.T, false)
	if err != nil {
		return Result{}, err
	}
	// A mutual arc has an unknown of its own. A one-way arc is part of its tail's.
	eachArc := func(visit func(arc, unknown int)) {
		next := n.Size()
		for i := range n.Size() {
			for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
				if hasUnknown(n, w.Theta, arc) {
					visit(arc, next)
					next++
				} else {
					visit(arc, i)
				}
			}
		}
	}
	seed := make([]float64, larger.Size())
	eachArc(func(arc, unknown int) { seed[unknown] += first[arc] })
	res, err := Katz(r, &Walks{Net: larger, Theta: 1, safe: safeAlpha{alpha: 1}}, 1, seed, tol)
	if err != nil {
		return res, err
	}
	u, y := res.Values, make([]float64, len(first))
	eachArc(func(arc, unknown int) {
		y[arc] = u[unknown]
		if !hasUnknown(n, w.Theta, arc) {
			y[arc] = first[arc] + alpha*a.Value(arc)*u[lifted.Steps+int(a.Col[arc])]
		}
	})
	res.Values, res.Method = y, res.Method+" on arcs"
	return res, nil
}

// katzSigned is like [Katz] for a seed of any signs: it solves Nx = seed, as the difference of the
// solutions for the positive and the negative entries. Each of the two is within a relative tol.
func katzSigned(r *blocks.Run, w *Walks, alpha float64, seed []float64, tol float64) (Result, error) {
	positive, negative := r.Vector(len(seed)), r.Vector(len(seed))
	defer r.Release(positive, negative)
	for i, v := range seed {
		positive[i], negative[i] = max(v, 0), max(-v, 0)
	}
	res, err := Katz(r, w, alpha, positive, tol)
	if err != nil || r.Largest(negative) == 0 {
		return res, err
	}
	less, err := Katz(r, w, alpha, negative, tol)
	if err != nil {
		return Result{}, err
	}
	vec.AddScaled(res.Values, -1, less.Values)
	res.Steps += less.Steps
	res.Include(less)
	return res, nil
}
