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
	// Underflowed says that some values were too small to resolve, and count no walks.
	Underflowed bool
}

var (
	// ErrOverflow reports values past the range of a float64.
	ErrOverflow = errors.New("overflow")
	// ErrNegative reports a negative sum where its logarithm is wanted.
	ErrNegative = errors.New("a sum is negative")
)

// A Scale says in what form a sum is wanted.
type Scale int

// The scales. All but Linear hold sums past the range of a float64.
const (
	Linear     Scale = iota
	Log              // natural logarithms
	Normalised       // divided by the total of the magnitudes
)

// Rescale converts values from the linear scale, in place.
func Rescale(r *blocks.Run, values []float64, scale Scale) error {
	g := blocks.Even(len(values))
	switch scale {
	case Log:
		negatives := r.Sum(g, func(b blocks.Block) (count float64) {
			for i := b.Lo; i < b.Hi; i++ {
				count += float64(vec.Bit(values[i] < 0))
				values[i] = math.Log(values[i])
			}
			return count
		})
		if negatives > 0 {
			return ErrNegative
		}
	case Normalised:
		most := r.Largest(values)
		if !(most > 0) {
			return nil
		}
		total := r.Sum(g, func(b blocks.Block) (total float64) {
			for i := b.Lo; i < b.Hi; i++ {
				values[i] /= most // so that the total cannot overflow
				total += math.Abs(values[i])
			}
			return total
		})
		r.Scale(values, 1/total)
	}
	return nil
}
