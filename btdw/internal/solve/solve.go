// Package solve computes what rests on the resolvent Σ αᵏ q_k of the backtrack-downweighted walk
// counts: Katz scores, their radius of convergence, and their limit there, the eigenvector.
//
// Each task has a form on nodes, which is fast but subtracts, and a form on arcs, which is
// always stable. Iterations are accepted by their residual, entry by entry; where they stall,
// sparse elimination takes over. docs/maths.md derives the forms and their conditions.
package solve

import (
	"errors"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A Result is a value for each node, and how it was found.
type Result struct {
	Values   []float64
	StdErr   []float64 // of an estimate
	Method   string
	Steps    int
	Residual float64
	// RelativeError bounds what rounding may have done to each value, or is 0 if that is next to nothing.
	RelativeError float64
	// Underflowed says that some walks were too light for the method to resolve, and were left out.
	Underflowed bool
	// Vanished says that some values were found, but are too small for a float64 on the scale asked for.
	Vanished bool
}

// Include makes a result answer for the errors of another that it rests on.
func (res *Result) Include(part Result) {
	res.Residual = max(res.Residual, part.Residual)
	res.RelativeError = max(res.RelativeError, part.RelativeError)
	res.Underflowed = res.Underflowed || part.Underflowed
	res.Vanished = res.Vanished || part.Vanished
}

var (
	// ErrOverflow reports values past the range of a float64.
	ErrOverflow = errors.New("overflow")
	// ErrNegative reports a negative sum where its logarithm is wanted.
	ErrNegative = errors.New("a sum is negative")
)

// LeastNormal is the least float64 that has all its digits.
const LeastNormal = 0x1p-1022

// A Scale says in what form a sum is wanted.
type Scale int

// The scales. All but Linear hold sums past the range of a float64.
const (
	Linear     Scale = iota
	Log              // natural logarithms
	Normalised       // divided by the total of the magnitudes
)

// Rescale converts the values from the linear scale, in place.
func (res *Result) Rescale(r *blocks.Run, scale Scale) error {
	if scale == Normalised {
		res.Normalise(r)
	}
	if scale != Log {
		return nil
	}
	negatives := r.Sum(blocks.Even(len(res.Values)), func(b blocks.Block) (count float64) {
		for i := b.Lo; i < b.Hi; i++ {
			count += float64(vec.Bit(res.Values[i] < 0))
			res.Values[i] = math.Log(res.Values[i])
		}
		return count
	})
	if negatives > 0 {
		return ErrNegative
	}
	return nil
}

// Normalise divides the values by the total of their magnitudes, unless all are 0.
func (res *Result) Normalise(r *blocks.Run) {
	values, g, most := res.Values, blocks.Even(len(res.Values)), r.Largest(res.Values)
	if !(most > 0) {
		return
	}
	vanished := g.NewMax()
	total := r.Sum(g, func(b blocks.Block) (total float64) {
		for i := b.Lo; i < b.Hi; i++ {
			share := values[i] / most // so that the total cannot overflow
			if math.Abs(share) < LeastNormal && values[i] != 0 {
				vanished.Set(b, 1)
			}
			values[i] = share
			total += math.Abs(share)
		}
		return total
	})
	r.Scale(values, 1/total)
	res.Vanished = res.Vanished || vanished.Value() > 0
}

// NormaliseLogs overwrites logarithms with their shares of the total, unless all stand for zero.
func (res *Result) NormaliseLogs(r *blocks.Run) {
	most := -math.MaxFloat64
	for _, v := range res.Values {
		most = max(most, v)
	}
	for i, v := range res.Values {
		res.Values[i] = math.Exp(v - most)
		res.Vanished = res.Vanished || res.Values[i] < LeastNormal && !math.IsInf(v, -1)
	}
	res.Normalise(r)
}

// SetWide makes the values those of x, on a scale.
func (res *Result) SetWide(r *blocks.Run, x []wide.Float, scale Scale) error {
	if scale == Log {
		res.Values = make([]float64, len(x))
		for i, v := range x {
			res.Values[i] = v.Log()
		}
		return nil
	}
	unit := wide.Of(1)
	if scale == Normalised {
		unit = wide.Largest(x)
	}
	res.Values = wide.InUnits(x, unit)
	if !vec.Finite(r.Largest(res.Values)) {
		return ErrOverflow
	}
	for i, v := range res.Values {
		res.Vanished = res.Vanished || v < LeastNormal && !x[i].IsZero()
	}
	return res.Rescale(r, scale)
}
