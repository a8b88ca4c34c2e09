// Package series sums power series in the backtrack-downweighted walk counts, term by term:
// their action on a vector, and the diagonal of the exponential.
package series

import (
	"errors"
	"fmt"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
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

// errRange reports a term that needs more range than a float64 has.
var errRange = errors.New("a term is out of range")

const (
	// Method is the Method of a StallError from a series.
	Method         = "the series"
	mostTerms      = 1_000_000 // of an exponential series
	mostOtherTerms = 100_000
	// window is the least number of coefficients ahead that must be negligible for a series to end.
	window = 256
)

// A summer holds the walks of the current length and the sum so far.
type summer interface {
	// add multiplies the walks by ratio as it moves on, and adds c times them to the sum.
	add(ratio, c float64) (term, error)
	// finish returns the sum, and the largest error that cancellation may have left in it.
	finish(solve.Scale) (values []float64, relativeError float64, err error)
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
	plain, method, err := newPlainSummer(r, w, s)
	if err != nil {
		return solve.Result{}, err
	}
	res, err := sumWith(r, plain, method, s)
	if err != errRange {
		return res, err
	}
	if s.Exponential && s.Scale == solve.Linear {
		return res, solve.ErrOverflow
	}
	wide, err := newWideSummer(r, w, s)
	if err != nil {
		return solve.Result{}, err
	}
	return sumWith(r, wide, "steps on arcs, with wide exponents", s)
}

func sumWith(r *blocks.Run, sum summer, method string, s Series) (solve.Result, error) {
	defer sum.close()
	res, end := solve.Result{Method: method}, ending{Series: s, sizes: []float64{0}}
	for k := 1; s.Last == Endless || k <= s.Last; k++ {
		ratio, c := 1.0, s.Coefficient(k)
		if s.Exponential {
			ratio = s.Alpha / float64(k)
		}
		if !vec.Finite(c) {
			return res, &CoefficientError{k, c}
		}
		t, err := sum.add(ratio, c)
		if r.Err() != nil {
			return res, r.Err()
		} else if err != nil {
			return res, err
		}
		r.Steps, res.Steps = r.Steps+1, k
		r.Report(k, max(s.Last, 0), t.share)
		if math.IsInf(t.size, -1) { // no walk is this long
			res.Residual = 0
			break
		}
		if s.Last == Endless {
			done, hopeless := end.after(k, c, t)
			res.Residual = end.share
			if hopeless {
				return res, &blocks.StallError{Method: Method, Steps: k, Residual: end.share}
			} else if done {
				break
			}
		}
	}
	var err error
	res.Values, res.RelativeError, err = sum.finish(s.Scale)
	return res, err
}

// An ending decides when to stop an endless series.
type ending struct {
	Series
	sizes []float64 // of each term's walks
	share float64   // of the latest term with a coefficient,
	k     int       // its index
	c     float64   // and the coefficient
}

func (e *ending) after(k int, c float64, t term) (done, hopeless bool) {
	e.sizes = append(e.sizes, t.size)
	if c != 0 {
		e.share, e.k, e.c = t.share, k, math.Abs(c)
	}
	growth := (t.size - e.sizes[k/2]) / float64(k-k/2)
	if e.Exponential {
		// As B ≥ 0, a term that is a share ε of every sum leaves a tail of at most (k+1)ε.
		peak := math.Exp(growth) * float64(k) * 0.7
		return c != 0 && t.share <= e.Tolerance/10, k >= mostTerms || k >= 1000 && peak > mostTerms
	}
	small := c != 0 && t.share <= e.Tolerance/10
	if !small && (c != 0 || k != e.k+1 && k%window != 0) {
		return false, k >= mostOtherTerms || c != 0 && e.c < 0x1p-1022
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

// cancellation returns the relative error that rounding may leave in a sum of positive and
// negative parts, where floor is a size below which sums do not matter.
func cancellation(positive, negative, floor float64) float64 {
	if positive == 0 || negative == 0 {
		return 0
	}
	return 1e-15 * min(positive, negative) / (math.Abs(positive-negative) + floor)
}
