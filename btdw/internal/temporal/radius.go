package temporal

import (
	"fmt"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A SnapshotError is the failure of a solver on one snapshot.
type SnapshotError struct {
	Snapshot int
	Err      error
}

func (e *SnapshotError) Error() string { return fmt.Sprintf("snapshot %d: %v", e.Snapshot, e.Err) }
func (e *SnapshotError) Unwrap() error { return e.Err }

// Radius returns the least radius of any snapshot, and the first snapshot that has it.
// It looks only for one below the bound, and otherwise returns the bound and −1.
func Radius(r *blocks.Run, c *Contacts, theta, bound float64) (radius float64, snapshot int, err error) {
	report, restore := r.Silence()
	defer restore()
	s := newSnapshot(c, theta)
	var work []float64
	radius, snapshot = bound, -1
	for t := 0; t < c.Len() && r.Err() == nil; t++ {
		report(t, c.Len(), 0)
		s.load(c.Of(t))
		work = zeros(work, len(s.arcs))
		if s.radiusReaches(radius, work) {
			continue
		}
		w, err := s.walks(r)
		if err != nil {
			return 0, 0, err
		}
		own, err := solve.Radius(r, w)
		if err != nil {
			return 0, 0, &SnapshotError{t, err}
		}
		if own < radius {
			radius, snapshot = own, t
		}
	}
	return radius, snapshot, r.Err()
}

// radiusReaches reports whether a few steps show the radius to be at least α, to rounding.
// They do if (αB)ᵏ·1 ≤ 1 for some k, since B ≥ 0.
func (s *snapshot) radiusReaches(alpha float64, y []float64) bool {
	const mostSteps = 30
	for k := range y {
		y[k] = 1
	}
	for range mostSteps {
		if !math.IsInf(alpha, 1) {
			s.step(y, alpha)
		} else { // the walks must die out, so any that is left counts in full
			s.step(y, 1)
			for k, v := range y {
				y[k] = 2 * float64(vec.Bit(v > 0))
			}
		}
		if vec.Largest(y) <= 1+1e-14 {
			return true
		}
	}
	return false
}
