// Package krylov holds iterative methods for large sparse problems: linear systems with an
// M-matrix, solved to a relative accuracy in every entry, and the Perron root of a non-negative
// operator. It knows nothing of graphs.
package krylov

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A System is the matrix N of the equations Nu = b. Its diagonal is positive, and no other entry
// is. So N⁻¹ ≥ 0 exactly when the series of Jacobi's iteration converges.
type System struct {
	Grid      blocks.Grid
	Symmetric bool
	// Apply sets dst to N·src, and calls then on each block while it is in the cache.
	Apply func(dst, src []float64, then func(blocks.Block))
	// Inverse is about 1/N_ii, as a preconditioner, or 0 for an unknown that is fixed.
	Inverse []float64
	// Owned lists the other vectors that Close releases.
	Owned [][]float64
}

// Restrict returns the system in the unknowns for which free is 1. Where it is 0 they stay fixed.
func (s *System) Restrict(r *blocks.Run, free []float64) *System {
	part := &System{Grid: s.Grid, Symmetric: s.Symmetric, Inverse: r.Vector(len(free))}
	r.Each(s.Grid, func(b blocks.Block) { vec.Mul(b.Of(part.Inverse), b.Of(s.Inverse), b.Of(free)) })
	part.Apply = func(dst, src []float64, then func(blocks.Block)) {
		s.Apply(dst, src, func(b blocks.Block) {
			vec.Mul(b.Of(dst), b.Of(dst), b.Of(free))
			then(b)
		})
	}
	return part
}

// Close releases the system's vectors.
func (s *System) Close(r *blocks.Run) { r.Release(append(s.Owned, s.Inverse)...) }
