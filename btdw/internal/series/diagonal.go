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

// Exponential returns the series Σ αᵏ/k! q_k·seed.
func Exponential(alpha float64, seed []float64, tol float64, scale solve.Scale) Series {
	return Series{
		Coefficient: func(int) float64 { return 1 }, Exponential: true, Alpha: alpha,
		Last: Endless, Seed: seed, Tolerance: tol, Scale: scale,
	}
}

// A TooLargeError reports a strong component with too many nodes for an exact diagonal.
type TooLargeError struct{ Nodes int }

func (e *TooLargeError) Error() string { return fmt.Sprintf("a component has %d nodes", e.Nodes) }

// Diagonal returns the diagonal of Σ αᵏ/k! q_k, by one series for each node. A closed walk
// stays in its strong component, and none of those may have more than limit nodes.
func Diagonal(r *blocks.Run, w *solve.Walks, alpha, tol float64, scale solve.Scale, limit int) (solve.Result, error) {
	c, err := w.Net.Components(r)
	if err != nil {
		return solve.Result{}, err
	}
	for k := range c.Count() {
		if size := len(c.Members(k)); size > limit {
			return solve.Result{}, &TooLargeError{size}
		}
	}
	report, restore := r.Silence()
	defer restore()
	n, inner := w.Net.Size(), min(scale, solve.Log)
	res := solve.Result{Values: r.Filled(n, float64(vec.Bit(inner == solve.Linear))), Method: "a series for each node"}
	var mu sync.Mutex
	done := 0
	for k := range c.Count() {
		nodes := c.Members(k)
		if len(nodes) == 1 {
			done++
			continue
		}
		sub, err := c.Extract(r, k)
		if err != nil {
			return res, err
		}
		err = eachColumn(r, &solve.Walks{Net: sub, Theta: w.Theta}, Exponential(alpha, nil, tol, inner), func(i int, column solve.Result) {
			mu.Lock()
			defer mu.Unlock()
			res.Values[nodes[i]] = column.Values[i]
			res.Steps, res.Residual = max(res.Steps, column.Steps), max(res.Residual, column.Residual)
			done++
			report(done, n, 0)
		})
		if err != nil {
			return res, err
		}
	}
	if scale == solve.Normalised {
		most := r.Largest(res.Values)
		for i, v := range res.Values {
			res.Values[i] = math.Exp(v - most)
		}
		return res, solve.Rescale(r, res.Values, scale)
	}
	return res, nil
}

// eachColumn sums s with each unit vector as its seed, in parallel. Only the entry on the
// diagonal is accurate: it is at least 1, and an error ε in any entry adds at most ε times
// the largest row sum to it.
func eachColumn(r *blocks.Run, w *solve.Walks, s Series, use func(i int, column solve.Result)) error {
	scale := s.Scale
	s.Scale = solve.Linear
	rows, err := Sum(r, w, s)
	if err == nil {
		s.floor = 1 / vec.Largest(rows.Values)
	} else if s.Scale = scale; err != solve.ErrOverflow {
		return err
	}
	n := w.Net.Size()
	errs := make([]error, n)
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
			if s.Seed[i], errs[i], failed = 0, err, err; err != nil {
				return
			}
			if s.Scale != scale {
				column.Values[i] = math.Log(column.Values[i])
			}
			use(i, column)
			own.Release(column.Values)
		}
	})
	return cmp.Or(errs...)
}

// EstimateDiagonal estimates the diagonal of Σ αᵏ/k! q_k from random ±1 probes z, and returns
// each entry's standard error too. The terms up to k = 2 are exact. Of the rest, F, the rank-one
// part R = (F1)(1ᵀF)/(1ᵀF1) is exact as well, and z∘(F − R)z is an unbiased sample of what remains.
func EstimateDiagonal(r *blocks.Run, w *solve.Walks, alpha, tol float64, probes int) (res solve.Result, err error) {
	reverse, err := w.Net.Reverse(r.Context())
	if err != nil {
		return res, err
	}
	report, restore := r.Silence()
	defer restore()
	s := Exponential(alpha, nil, tol, solve.Linear)
	whole, err := Sum(r, w, s)
	if err != nil {
		return res, err
	}
	// No probe's terms exceed those of the seed of ones, so as many terms serve them all.
	s.Last, s.floor, s.Coefficient = whole.Steps, 1, func(k int) float64 { return float64(vec.Bit(k > 2)) }
	right, err := Sum(r, w, s)
	if err != nil {
		return res, err
	}
	left, err := Sum(r, &solve.Walks{Net: reverse, Theta: w.Theta}, s)
	if err != nil {
		return res, err
	}
	_ = solve.Rescale(r, left.Values, solve.Normalised) // only logarithms can fail
	n, u, v := w.Net.Size(), right.Values, left.Values
	g, mean, spread := blocks.Even(n), r.Vector(n), r.Vector(n)
	s.Seed = r.Vector(n)
	for probe := range probes {
		along := r.Sum(g, func(b blocks.Block) float64 {
			for i := b.Lo; i < b.Hi; i++ {
				s.Seed[i] = float64(blocks.Scramble(uint64(probe)<<32|uint64(i))>>63)*2 - 1
			}
			return vec.Dot(b.Of(v), b.Of(s.Seed))
		})
		image, err := Sum(r, w, s)
		if err != nil {
			return res, err
		}
		r.Each(g, func(b blocks.Block) {
			for i := b.Lo; i < b.Hi; i++ { // Welford's update, in units of the row sum
				d := s.Seed[i]*(image.Values[i]-u[i]*along)/whole.Values[i] - mean[i]
				mean[i] += d / float64(probe+1)
				spread[i] += d * d * float64(probe) / float64(probe+1)
			}
		})
		r.Release(image.Values)
		report(probe+1, probes, 0)
	}
	r.Each(g, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			exact := 1.0
			for arc := w.Net.Matrix().Ptr[i]; arc < w.Net.Matrix().Ptr[i+1]; arc++ {
				exact += w.Theta / 2 * (alpha * w.Net.Matrix().Value(arc)) * (alpha * w.Net.ReverseWeight(i, arc))
			}
			mean[i] = exact + u[i]*v[i] + mean[i]*whole.Values[i]
			spread[i] = whole.Values[i] * math.Sqrt(spread[i]/float64(probes-1)/float64(probes))
		}
	})
	return solve.Result{Values: mean, Method: "random probes", Steps: probes, StdErr: spread}, nil
}
