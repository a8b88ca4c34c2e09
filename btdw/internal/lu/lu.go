// Package lu solves (Δ − T)x = b by sparse elimination, for a positive diagonal Δ, T ≥ 0 and b ≥ 0.
//
// The series Σ(Δ⁻¹T)ᵏ converges exactly when every pivot is positive. Only the pivots
// involve a subtraction, so each entry of x is accurate, however small it is.
package lu

import (
	"context"
	"errors"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// ErrTooDense reports a matrix whose factors would cost too much.
var ErrTooDense = errors.New("the factors fill in")

// Factors holds the pivot order for a pattern, and the factors of the latest matrix with it.
type Factors struct {
	pattern      *csr.Matrix
	order, rank  []int32
	lower, upper *csr.Matrix // patterns, in pivot order
	l, u         []wide.Float
	pivots       []wide.Float
	row          []wide.Float
}

// Analyse prepares to factor matrices T with the given pattern, which has no diagonal.
// It refuses one whose factors would take more than a few seconds each.
func Analyse(ctx context.Context, pattern *csr.Matrix) (*Factors, error) {
	budget := 1e9 + 50*len(pattern.Col) // in operations
	pattern = &csr.Matrix{Ptr: pattern.Ptr, Col: pattern.Col}
	transpose, err := pattern.TransposeContext(ctx)
	if err != nil {
		return nil, err
	}
	e := newEliminator(pattern, transpose)
	if err := e.run(ctx, budget); err != nil {
		return nil, err
	}
	f := &Factors{pattern: pattern, order: e.order, rank: e.rank, upper: e.cliques}
	for k, j := range f.upper.Col {
		f.upper.Col[k] = f.rank[j]
	}
	if f.lower, err = f.upper.TransposeContext(ctx); err != nil {
		return nil, err
	}
	n, fill := pattern.N(), len(f.upper.Col)
	f.l, f.u = make([]wide.Float, fill), make([]wide.Float, fill)
	f.pivots, f.row = make([]wide.Float, n), make([]wide.Float, n)
	return f, nil
}

// Factor factors Δ − T and reports whether all pivots are positive. The function row
// must pass each entry of T's row i to put, in the pattern's order, and return Δ_ii.
func (f *Factors) Factor(ctx context.Context, row func(i int, put func(wide.Float)) float64) (bool, error) {
	var cols []int32
	w, work := f.row, 0
	put := func(t wide.Float) { w[f.rank[cols[0]]], cols = t, cols[1:] }
	for i, node := range f.order {
		cols = f.pattern.Row(int(node))
		diagonal := row(int(node), put)
		var returning wide.Sum
		for at := f.lower.Ptr[i]; at < f.lower.Ptr[i+1]; at++ {
			k := f.lower.Col[at]
			l := w[k].Div(f.pivots[k])
			f.l[at], w[k] = l, wide.Float{}
			if l.IsZero() {
				continue
			}
			u := f.u[f.upper.Ptr[k]:]
			for p, j := range f.upper.Row(int(k)) {
				w[j] = w[j].Add(l.Mul(u[p]))
			}
			returning.Add(w[i])
			w[i] = wide.Float{}
			work += f.upper.Ptr[k+1] - f.upper.Ptr[k]
		}
		for at := f.upper.Ptr[i]; at < f.upper.Ptr[i+1]; at++ {
			j := f.upper.Col[at]
			f.u[at], w[j] = w[j], wide.Float{}
		}
		pivot := diagonal - returning.Total().Float64()
		if !(pivot > 0) {
			return false, nil
		}
		f.pivots[i] = wide.Of(pivot)
		work++
		if work > 1<<14 {
			work = 0
			if ctx.Err() != nil {
				return false, ctx.Err()
			}
		}
	}
	return true, nil
}

// Solve overwrites b with the solution for the latest matrix, whose pivots must be positive.
func (f *Factors) Solve(ctx context.Context, b []wide.Float) error {
	x := f.row
	defer clear(x)
	add := func(i int, start wide.Float, m *csr.Matrix, values []wide.Float) wide.Float {
		var sum wide.Sum
		for at := m.Ptr[i]; at < m.Ptr[i+1]; at++ {
			sum.Add(values[at].Mul(x[m.Col[at]]))
		}
		return sum.Total().Add(start)
	}
	for i, node := range f.order {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		x[i] = add(i, b[node], f.lower, f.l)
	}
	for i := len(x) - 1; i >= 0; i-- {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		x[i] = add(i, x[i], f.upper, f.u).Div(f.pivots[i])
		b[f.order[i]] = x[i]
	}
	return nil
}

// SolveTransposed is like Solve, for the transposed matrix.
func (f *Factors) SolveTransposed(ctx context.Context, b []wide.Float) error {
	x := f.row
	defer clear(x)
	handOn := func(i int, m *csr.Matrix, values []wide.Float) {
		for at := m.Ptr[i]; at < m.Ptr[i+1]; at++ {
			x[m.Col[at]] = x[m.Col[at]].Add(values[at].Mul(x[i]))
		}
	}
	for i, node := range f.order {
		x[i] = x[i].Add(b[node]).Div(f.pivots[i])
		handOn(i, f.upper, f.u)
	}
	for i := len(x) - 1; i >= 0; i-- {
		handOn(i, f.lower, f.l)
		b[f.order[i]] = x[i]
	}
	return ctx.Err()
}
