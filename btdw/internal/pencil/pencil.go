// Package pencil solves u = T(α)u + b for a sparse T(α) ≥ 0 that is linear in α, and finds the α at
// which ρ(T) = 1 and the Perron vector there. It knows nothing of graphs.
//
// Its numbers have no limit on range, and nearly all of its work is to add and multiply positive
// ones. So every entry is accurate, however small, and however far T is from normal.
package pencil

import (
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A Pencil is T(α): the matrix T, with its first Steps rows multiplied by α.
//
// An entry of u is the total weight of the paths from its row to b. A path's steps are the rows
// with a factor α that it passes; the others only add.
type Pencil struct {
	T     *csr.Matrix
	Steps int
}

// A Solver solves the equations of a pencil.
type Solver interface {
	// Prepare sets α and the anchors: rows whose entries count as zero, so that u is b there.
	// It reports false if it finds that ρ(T) ≥ 1.
	Prepare(alpha float64, anchors []int) (converges bool, err error)
	// Solve overwrites b with u.
	Solve(b []wide.Float) error
	// Estimate returns rough right and left Perron vectors, for the α at which ρ(T) = 1.
	// In the steps' rows, their product is the share of the time that a long path spends there.
	Estimate(alpha float64) (right, left []wide.Float, err error)
}

// factor returns what row i is multiplied by.
func (p Pencil) factor(i int, alpha wide.Float) wide.Float {
	if i < p.Steps {
		return alpha
	}
	return wide.Of(1)
}
