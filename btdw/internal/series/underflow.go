package series

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// errUnderflow reports walks that are too light for a float64, and may matter.
var errUnderflow = errors.New("a term may underflow")

// An underflowWatch looks for walks that the next step could round to zero. They can matter even
// on the linear scale: far from the seed, a heavy edge can make them grow back.
type underflowWatch struct {
	Series
	leastFactor float64 // by which a step, before its ratio, multiplies any walk that goes on
	mostFactor  func() float64
	seen        bool
}

// newUnderflowWatch returns nil if no underflow can matter to s.
func newUnderflowWatch(w *solve.Walks, s Series) *underflowWatch {
	// With a seed of ones, whatever is lost at a node grows no faster than the sum of that node's seed does.
	sumsOutgrowLosses := s.Exponential && s.Seed == nil && (s.Coefficient(0) != 0 || s.Scale == solve.Linear)
	if sumsOutgrowLosses || s.floor > 0 || s.Exponential && s.Alpha == 0 {
		return nil
	}
	u := &underflowWatch{Series: s, leastFactor: 1, mostFactor: sync.OnceValue(func() float64 { return strongest(w.Net) })}
	if weights := w.Net.Matrix().Val; len(weights) > 0 {
		u.leastFactor = slices.Min(weights)
	}
	if w.Theta > 0 {
		u.leastFactor *= w.Theta
	}
	return u
}

// atRisk reports whether step k+1 could lose any of the walks in x.
func (u *underflowWatch) atRisk(k int, x []float64) bool {
	tiny := max(1e-290, 1e-300/(u.leastFactor*u.ratio(k+1)))
	return slices.ContainsFunc(x, func(v float64) bool { return v > 0 && v < tiny })
}

// waysAtRisk is atRisk for the ways onward, which at a small θ can be far lighter than their node's total.
func (u *underflowWatch) waysAtRisk(k int, walker network.Walker, nodes blocks.Block) bool {
	onArcs, ok := walker.(*network.ArcWalker)
	if !ok {
		return false
	}
	_, ways := onArcs.Ways(nodes)
	return u.atRisk(k, ways)
}

// allow is told that walks of length k are at risk. It returns errUnderflow unless they stay under 1e-275 of the largest seed.
func (u *underflowWatch) allow(k int) error {
	if u.seen { // later losses have less room to grow
		return nil
	}
	if !u.Exponential || u.Scale != solve.Linear {
		return errUnderflow
	}
	// A term of the exponential grows while k is below α times the factor of a step.
	peak, length := u.Alpha*u.mostFactor(), float64(k+1)
	regrowth := 0.0
	if peak > length {
		regrowth = peak - length - length*math.Log(peak/length)
	}
	const room = 40 // a logarithm: from the least float64 up to what is negligible, less a margin for many losses
	if !(regrowth <= room+math.Log(slices.Max(u.Seed))) {
		return errUnderflow
	}
	u.seen = true
	return nil
}
