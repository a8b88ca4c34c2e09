package solve

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Exponential returns the series Σ αᵏ/k! q_k·seed.
func Exponential(alpha float64, seed []float64, tol float64, scale Scale) Series {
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
func (r *Run) Diagonal(w *Walks, alpha, tol float64, scale Scale, limit int) (Result, error) {
	c, err := r.components(w.Net)
	if err != nil {
		return Result{}, err
	}
	for k := range c.count() {
		if size := len(c.members(k)); size > limit {
			return Result{}, &TooLargeError{size}
		}
	}
	report, restore := r.silence()
	defer restore()
	n, inner := w.Net.size(), min(scale, Log)
	res := Result{Values: r.filled(n, float64(btoi(inner == Linear))), Method: "a series for each node"}
	var mu sync.Mutex
	done := 0
	for k := range c.count() {
		nodes := c.members(k)
		if len(nodes) == 1 {
			done++
			continue
		}
		sub, err := r.extract(c, k)
		if err != nil {
			return res, err
		}
		err = r.eachColumn(&Walks{Net: sub, Theta: w.Theta}, Exponential(alpha, nil, tol, inner), func(i int, column Result) {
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
	if scale == Normalised {
		most := r.largest(res.Values)
		for i, v := range res.Values {
			res.Values[i] = math.Exp(v - most)
		}
		return res, r.Rescale(res.Values, scale)
	}
	return res, nil
}

// eachColumn sums s with each unit vector as its seed, in parallel. Only the entry on the
// diagonal is accurate: it is at least 1, and an error ε in any entry adds at most ε times
// the largest row sum to it.
func (r *Run) eachColumn(w *Walks, s Series, use func(i int, column Result)) error {
	scale := s.Scale
	s.Scale = Linear
	rows, err := r.Sum(w, s)
	if err == nil {
		s.floor = 1 / vec.Largest(rows.Values)
	} else if s.Scale = scale; err != ErrOverflow {
		return err
	}
	n := w.Net.size()
	errs := make([]error, n)
	par.Workers(n, func() func(int) {
		own, s := &Run{ctx: r.ctx, report: r.report, serial: true}, s
		s.Seed = make([]float64, n)
		var failed error
		return func(i int) {
			if failed != nil {
				return
			}
			s.Seed[i] = 1
			column, err := own.Sum(w, s)
			if s.Seed[i], errs[i], failed = 0, err, err; err != nil {
				return
			}
			if s.Scale != scale {
				column.Values[i] = math.Log(column.Values[i])
			}
			use(i, column)
			own.release(column.Values)
		}
	})
	return cmp.Or(errs...)
}

// EstimateDiagonal estimates the diagonal of Σ αᵏ/k! q_k from random ±1 probes z, and returns
// each entry's standard error too. The terms up to k = 2 are exact. Of the rest, F, the rank-one
// part R = (F1)(1ᵀF)/(1ᵀF1) is exact as well, and z∘(F − R)z is an unbiased sample of what remains.
func (r *Run) EstimateDiagonal(w *Walks, alpha, tol float64, probes int) (res Result, err error) {
	reverse, err := w.Net.Reverse(r.ctx)
	if err != nil {
		return res, err
	}
	report, restore := r.silence()
	defer restore()
	s := Exponential(alpha, nil, tol, Linear)
	whole, err := r.Sum(w, s)
	if err != nil {
		return res, err
	}
	// No probe's terms exceed those of the seed of ones, so as many terms serve them all.
	s.Last, s.floor, s.Coefficient = whole.Steps, 1, func(k int) float64 { return float64(btoi(k > 2)) }
	right, err := r.Sum(w, s)
	if err != nil {
		return res, err
	}
	left, err := r.Sum(&Walks{Net: reverse, Theta: w.Theta}, s)
	if err != nil {
		return res, err
	}
	_ = r.Rescale(left.Values, Normalised) // only logarithms can fail
	n, u, v := w.Net.size(), right.Values, left.Values
	g, mean, spread := evenGrid(n), r.vector(n), r.vector(n)
	s.Seed = r.vector(n)
	for probe := range probes {
		along := r.pass(g, func(b block, t *sums) {
			for i := b.lo; i < b.hi; i++ {
				s.Seed[i] = float64(scramble(uint64(probe)<<32|uint64(i))>>63)*2 - 1
			}
			t.add[0] = vec.Dot(b.of(v), b.of(s.Seed))
		}).add[0]
		image, err := r.Sum(w, s)
		if err != nil {
			return res, err
		}
		r.each(g, func(b block) {
			for i := b.lo; i < b.hi; i++ { // Welford's update, in units of the row sum
				d := s.Seed[i]*(image.Values[i]-u[i]*along)/whole.Values[i] - mean[i]
				mean[i] += d / float64(probe+1)
				spread[i] += d * d * float64(probe) / float64(probe+1)
			}
		})
		r.release(image.Values)
		report(probe+1, probes, 0)
	}
	r.each(g, func(b block) {
		for i := b.lo; i < b.hi; i++ {
			exact := 1.0
			for arc := w.Net.a.Ptr[i]; arc < w.Net.a.Ptr[i+1]; arc++ {
				exact += w.Theta / 2 * (alpha * w.Net.a.Value(arc)) * (alpha * w.Net.back(i, arc))
			}
			mean[i] = exact + u[i]*v[i] + mean[i]*whole.Values[i]
			spread[i] = whole.Values[i] * math.Sqrt(spread[i]/float64(probes-1)/float64(probes))
		}
	})
	return Result{Values: mean, Method: "random probes", Steps: probes, StdErr: spread}, nil
}
