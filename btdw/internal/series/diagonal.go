package series

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// The most nodes that a strong component may have, for each way to find its diagonal.
const (
	mostQuickNodes = 50_000
	mostSlowNodes  = 10_000
)

// A TooLargeError reports a strong component with too many nodes for an exact diagonal.
type TooLargeError struct{ Nodes, Limit int }

func (e *TooLargeError) Error() string { return fmt.Sprintf("a component has %d nodes", e.Nodes) }

// Diagonal returns the diagonal of Σ αᵏ/k! q_k, by one series for each node.
func Diagonal(r *blocks.Run, w *solve.Walks, alpha, tol float64, scale solve.Scale) (solve.Result, error) {
	limit := mostSlowNodes
	if w.Net.RecurrenceHolds(w.Theta) {
		limit = mostQuickNodes
	}
	s := Exponential(alpha, nil, tol, min(scale, solve.Log))
	res, err := byComponents(r, w, limit, s.Scale, func(part *solve.Walks, done func(float64)) (solve.Result, error) {
		return exactDiagonal(r, part, s, done)
	})
	res.Method = "a series for each node"
	if err == nil && scale == solve.Normalised {
		res.NormaliseLogs(r)
	}
	return res, err
}

// byComponents finds a diagonal on each strong component in turn, since a closed walk stays in one.
// The function diagonal reports its progress in nodes' worth of work, from any goroutine.
func byComponents(r *blocks.Run, w *solve.Walks, limit int, scale solve.Scale,
	diagonal func(part *solve.Walks, done func(nodes float64)) (solve.Result, error),
) (solve.Result, error) {
	c, err := w.Net.Components(r)
	if err != nil {
		return solve.Result{}, err
	}
	for k := range c.Count() {
		if size := len(c.Members(k)); size > limit {
			return solve.Result{}, &TooLargeError{size, limit}
		}
	}
	report, restore := r.Silence()
	defer restore()
	n := w.Net.Size()
	var mu sync.Mutex
	finished := 0.0
	done := func(nodes float64) {
		mu.Lock()
		defer mu.Unlock()
		finished += nodes
		report(min(int(finished+0.5), n), n, 0)
	}
	res := solve.Result{Values: r.Filled(n, float64(vec.Bit(scale == solve.Linear)))}
	for k := range c.Count() {
		nodes := c.Members(k)
		if len(nodes) == 1 {
			finished++
			continue
		}
		sub, err := c.Extract(r, k)
		if err != nil {
			return res, err
		}
		part, err := diagonal(&solve.Walks{Net: sub, Theta: w.Theta}, done)
		if err != nil {
			return res, err
		}
		if part.StdErr != nil && res.StdErr == nil {
			res.StdErr = make([]float64, n)
		}
		place(&res, part, nodes)
	}
	return res, nil
}

// place copies into res the result for some of its nodes.
func place(res *solve.Result, part solve.Result, nodes []int32) {
	for i, node := range nodes {
		res.Values[node] = part.Values[i]
		if part.StdErr != nil {
			res.StdErr[node] = part.StdErr[i]
		}
	}
	res.Steps = max(res.Steps, part.Steps)
	res.Residual = max(res.Residual, part.Residual)
	res.RelativeError = max(res.RelativeError, part.RelativeError)
}

// exactDiagonal returns the diagonal of s on a strong component, on the linear or the log scale.
func exactDiagonal(r *blocks.Run, w *solve.Walks, s Series, done func(nodes float64)) (solve.Result, error) {
	diagonal, steps := quickDiagonal(r, w, s, func(entries int) { done(float64(entries)) })
	if r.Err() != nil {
		return solve.Result{}, r.Err()
	}
	if diagonal == nil {
		return columnByColumn(r, w, s, done)
	}
	res := solve.Result{Values: make([]float64, len(diagonal)), Steps: steps, Residual: s.Tolerance / 4}
	for i, v := range diagonal {
		res.Values[i] = v.Float64()
		if s.Scale == solve.Log {
			res.Values[i] = v.Log()
		}
	}
	if !vec.Finite(vec.Largest(res.Values)) {
		return res, solve.ErrOverflow
	}
	return res, nil
}

// columnByColumn sums s with each unit vector as its seed, in parallel. Only the entry on the
// diagonal is accurate: it is at least 1, and an error ε in any entry adds at most ε times
// the largest row sum to it.
func columnByColumn(r *blocks.Run, w *solve.Walks, s Series, done func(nodes float64)) (solve.Result, error) {
	n, scale := w.Net.Size(), s.Scale
	if n > mostSlowNodes {
		return solve.Result{}, &TooLargeError{n, mostSlowNodes}
	}
	s.Scale = solve.Linear
	switch rows, err := Sum(r, w, s); err {
	case nil:
		s.floor = 1 / vec.Largest(rows.Values)
	case solve.ErrOverflow:
		s.Scale = scale
	default:
		return rows, err
	}
	res, errs := solve.Result{Values: make([]float64, n)}, make([]error, n)
	var mu sync.Mutex
	par.Workers(n, func() func(int) {
		own, s := r.Worker(), s
		s.Seed = make([]float64, n)
		var failed error
		return func(i int) {
			if failed != nil {
				return
			}
			s.Seed[i] = 1
			column, err := Sum(own, w, s)
			s.Seed[i], errs[i], failed = 0, err, err
			if err != nil {
				return
			}
			entry := column
			entry.Values = []float64{column.Values[i]}
			if s.Scale != scale {
				entry.Values[0] = math.Log(entry.Values[0])
			}
			own.Release(column.Values)
			mu.Lock()
			place(&res, entry, []int32{int32(i)})
			mu.Unlock()
			done(1)
		}
	})
	return res, cmp.Or(errs...)
}
