package pencil

import (
	"cmp"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// An Elimination is a [Solver] that factors I − T.
type Elimination struct {
	Pencil
	r       *blocks.Run
	factors *lu.Factors
}

// NewElimination returns [lu.ErrTooDense] if the factors would cost too much.
func NewElimination(r *blocks.Run, p Pencil) (*Elimination, error) {
	factors, err := lu.Analyse(r.Context(), p.T)
	return &Elimination{p, r, factors}, err
}

// Prepare implements [Solver].
func (e *Elimination) Prepare(alpha float64, anchors []int) (bool, error) {
	if err := e.r.Tick(0); err != nil {
		return false, err
	}
	scale := wide.Of(alpha)
	return e.factors.Factor(e.r.Context(), func(i int, put func(wide.Float)) float64 {
		factor := e.factor(i, scale)
		if slices.Contains(anchors, i) {
			factor = wide.Float{}
		}
		for _, weight := range e.T.Weights(i) {
			put(factor.Mul(wide.Of(weight)))
		}
		return 1
	})
}

// Solve implements [Solver].
func (e *Elimination) Solve(b []wide.Float) error { return e.factors.Solve(e.r.Context(), b) }

// Estimate implements [Solver], by inverse iteration from just below α.
func (e *Elimination) Estimate(alpha float64) (right, left []wide.Float, err error) {
	const mostRounds = 40
	for shift, converges := 1e-14, false; !converges; shift *= 4 {
		converges, err = e.Prepare(alpha*max(0, 1-shift), nil)
		if err != nil {
			return nil, nil, err
		}
	}
	right, left = wide.Ones(e.T.N()), wide.Ones(e.T.N())
	for range mostRounds {
		old := slices.Clone(right)
		if err := cmp.Or(e.Solve(right), e.factors.SolveTransposed(e.r.Context(), left)); err != nil {
			return nil, nil, err
		}
		// An entry that grows much faster than the mean belongs to a part that has yet to take over.
		var before, after, fastest wide.Float
		for i, weight := range left {
			before = before.Add(weight.Mul(old[i]))
			after = after.Add(weight.Mul(right[i]))
			fastest = fastest.Max(right[i].Div(old[i]))
		}
		if fastest.Mul(before).Over(after) < 2 {
			break
		}
	}
	return right, left, nil
}
