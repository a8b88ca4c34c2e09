// Package series sums power series in the backtrack-downweighted walk counts, term by term:
// their action on a vector, and the diagonal of the exponential.
package series

import (
	"cmp"
	"fmt"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A Series is Σ c_k q_k·seed.
type Series struct {
	// Coefficient returns c_k or, if Exponential, the factor 0 or 1 on αᵏ/k!.
	Coefficient func(k int) float64
	Exponential bool
	Alpha       float64
	// Last is the index of the last term, or Endless.
	Last int
	// Seed is nil for ones. It has no negative entry.
	Seed      []float64
	Tolerance float64
	Scale     solve.Scale

	floor float64 // totals below this need only an absolute accuracy
}

// Exponential returns the series Σ αᵏ/k! q_k·seed.
func Exponential(alpha float64, seed []float64, tol float64, scale solve.Scale) Series {
	return Series{
		Coefficient: func(int) float64 { return 1 }, Exponential: true, Alpha: alpha,
		Last: Endless, Seed: seed, Tolerance: tol, Scale: scale,
	}
}

// isExp reports whether s has every term of the exponential.
func (s Series) isExp() bool {
	return s.Exponential && s.Last == Endless && s.Coefficient(0) != 0 && s.Coefficient(1) != 0
}

// ratio returns the factor that step k takes besides the network's own.
func (s Series) ratio(k int) float64 {
	if s.Exponential {
		return s.Alpha / float64(k)
	}
	return 1
}

// Endless marks a series that is summed until its terms are negligible.
const Endless = -1

// watchesWays reports whether a sum on arcs must see each way onward settle, x_j − μy_ji, as well as
// each total x_j. The walks that start j→i can hide the growth of all j's others, which are the
// ones that a walk from i goes on with. A way onward is at least θx_j, so that needs a small θ.
func (s Series) watchesWays(theta float64) bool { return s.Last == Endless && theta < 0.5 }

// A CoefficientError reports a coefficient that is not a finite number.
type CoefficientError struct {
	K     int
	Value float64
}

func (e *CoefficientError) Error() string { return fmt.Sprintf("c_%d = %v", e.K, e.Value) }

const (
	// Method is the Method of a StallError from a series.
	Method         = "the series"
	mostOtherTerms = 100_000 // of a series that is not exponential
	// window is the least number of coefficients ahead that must be negligible for a series to end.
	window = 256
)

// mostTerms returns the length at which an exponential series is given up: a million, or on a small network about a minute's work.
func mostTerms(n *network.Network) int { return max(1e6, 2e9/(n.Size()+len(n.Matrix().Col)+30)) }

// A summer holds the walks of the current length and the sum so far.
type summer interface {
	// add moves on to the walks of length k, and adds c times them to the sum.
	add(k int, c float64) (term, error)
	// finish returns the sum, with the error that cancellation or underflow may have left in it.
	finish() (solve.Result, error)
	close()
}

// A term describes the latest addition to a sum.
type term struct {
	share float64 // the largest part that it makes up of any sum of magnitudes
	size  float64 // the logarithm of the largest entry of the walks
}

// Sum returns the sum of a series. It works in float64 while it can, and starts again with
// unlimited exponents if a term leaves that range.
func Sum(r *blocks.Run, w *solve.Walks, s Series) (solve.Result, error) {
	res, err := sumWith(r, w, s, newPlainSummer)
	overflows := err == solve.ErrOverflow
	if !overflows && err != errUnderflow || overflows && s.Exponential && s.Scale == solve.Linear {
		return res, err
	}
	if s.Exponential && s.Scale != solve.Linear && s.Alpha*strongest(w.Net) >= longSeries {
		res, err := byLeadingGrowth(r, w, s)
		if err == nil && res.Values != nil && s.Scale == solve.Normalised {
			res.NormaliseLogs(r)
		}
		if err != nil || res.Values != nil {
			return res, err
		}
	}
	return sumWith(r, w, s, newWideSummer)
}

func sumWith(r *blocks.Run, w *solve.Walks, s Series, newSummer func(*blocks.Run, *solve.Walks, Series) (summer, error)) (solve.Result, error) {
	if c := s.Coefficient(0); !vec.Finite(c) {
		return solve.Result{}, &CoefficientError{0, c}
	}
	sum, err := newSummer(r, w, s)
	if err != nil {
		return solve.Result{}, err
	}
	defer sum.close()
	end, steps := ending{Series: s, sizes: []float64{0}, most: mostTerms(w.Net)}, 0
	for k := 1; s.Last == Endless || k <= s.Last; k++ {
		c := s.Coefficient(k)
		if !vec.Finite(c) {
			return solve.Result{}, &CoefficientError{k, c}
		}
		t, err := sum.add(k, c)
		if err := cmp.Or(r.Err(), err); err != nil {
			return solve.Result{}, err
		}
		r.Steps++
		steps = k
		r.Report(k, max(s.Last, 0), t.share)
		if math.IsInf(t.size, -1) { // no walk is this long
			end.share = 0
			break
		}
		if s.Last == Endless {
			done, hopeless := end.after(k, c, t)
			if hopeless {
				return solve.Result{}, &blocks.StallError{Method: Method, Steps: k, Residual: end.share}
			} else if done {
				break
			}
		}
	}
	res, err := sum.finish()
	res.Steps, res.Residual = steps, end.share
	if steps > longSeries { // every step rounds, and the same way when the walks have settled
		res.RelativeError = max(res.RelativeError, 2e-16*float64(steps))
	}
	return res, err
}

// An ending decides when to stop an endless series.
type ending struct {
	Series
	most  int       // terms of an exponential series
	sizes []float64 // of each term's walks
	share float64   // of the latest term with a coefficient,
	k     int       // its index
	c     float64   // and the coefficient
}

func (e *ending) after(k int, c float64, t term) (done, hopeless bool) {
	if c != 0 {
		e.share, e.k, e.c = t.share, k, math.Abs(c)
	}
	growth := math.Inf(-1)
	if k <= mostOtherTerms { // a longer series has shown its growth by now
		e.sizes = append(e.sizes, t.size)
		growth = (t.size - e.sizes[k/2]) / float64(k-k/2)
	}
	if e.Exponential {
		// As B ≥ 0, a term that is a share ε of every sum leaves a tail of at most (k+1)ε.
		peak := math.Exp(growth) * float64(k) * 0.7
		return c != 0 && t.share <= e.Tolerance/10, k >= e.most || k >= 1000 && peak > float64(e.most)
	}
	small := c != 0 && t.share <= e.Tolerance/10
	if !small && (c != 0 || k != e.k+1 && k%window != 0) {
		return false, k >= mostOtherTerms || c != 0 && e.c < solve.LeastNormal
	}
	// Estimate the tail from the coefficients ahead, with the walks growing as they have been.
	tail, more := 0.0, false
	for j := k + 1; j <= k+max(k, window) && (small || !more); j++ {
		if next := math.Abs(e.Coefficient(j)); next > 0 && vec.Finite(next) {
			tail, more = tail+math.Exp(math.Log(next)-math.Log(e.c)+float64(j-e.k)*growth), true
		} else if next != 0 {
			more = more || !small
			break
		}
	}
	if !more && e.share > e.Tolerance {
		// A short polynomial has ended. A long series has lost its coefficients to underflow.
		cut := e.k >= 100 || e.k > 0 && e.c < krylov.Negligible
		if !cut {
			e.share = 0
		}
		return !cut, cut
	}
	return !more || small && k >= 8 && t.share*tail <= e.Tolerance/10, k >= mostOtherTerms
}

// leastShare is the share of the largest sum below which cancellation is judged beside that, unless logarithms are wanted.
const leastShare = 1e-5

// cancellation returns the relative error that rounding may leave in a sum of positive and
// negative parts, where floor is a size below which sums do not matter.
func cancellation(positive, negative, floor float64) float64 {
	if positive == 0 || negative == 0 {
		return 0
	}
	return 1e-15 * min(positive, negative) / (math.Abs(positive-negative) + floor)
}
