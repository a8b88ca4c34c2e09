package btdw

import (
	"context"

	"github.com/walkbook/walkbook/btdw/internal/solve"
)

const katzMeasure = "Katz"

// Katz returns Σ αᵏ q_k·1, not normalised. Without weights that is the solution of
//
//	[I − αA − μα²(μI − D) + μ²α³(A − S)] x = (1 − μ²α²)·1,  μ = 1 − θ.
//
// An α at or past the radius is a [*RadiusError]. It takes every [WalkOption].
func (w *Walks) Katz(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	c, err := w.begin(ctx, katzMeasure, opts, allOptions)
	if err != nil {
		return nil, err
	}
	if alpha, err = c.alpha(ctx, alpha); err != nil {
		return nil, err
	}
	res, err := await(ctx, c, func() (solve.Result, error) { return solve.KatzScaled(c.run, c.walks, c.problem(alpha)) })
	return c.katzScores(res, err, alpha)
}

// KatzSweep returns [Walks.Katz] at each α, in the order given, sharing work between them.
// If any α is at or past the radius, the error is a [*RadiusError].
func (w *Walks) KatzSweep(ctx context.Context, alphas []float64, opts ...WalkOption) ([]*Scores, error) {
	c, err := w.begin(ctx, katzMeasure, opts, allOptions)
	if err != nil {
		return nil, err
	}
	plain := make([]float64, len(alphas))
	for i, alpha := range alphas {
		if plain[i], err = c.alpha(ctx, alpha); err != nil {
			return nil, err
		}
	}
	results, err := await(ctx, c, func() ([]solve.Result, error) { return solve.KatzSweep(c.run, c.walks, plain, c.problem(0)) })
	if err := c.explain(err); err != nil {
		return nil, err
	}
	all := make([]*Scores, len(results))
	for i, res := range results {
		if all[i], err = c.katzScores(res, nil, plain[i]); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (c *call) problem(alpha float64) solve.Problem {
	return solve.Problem{Alpha: alpha, Seed: c.seed, Tolerance: c.tolerance, Scale: c.scale}
}

func (c *call) katzScores(res solve.Result, err error, alpha float64) (*Scores, error) {
	return c.scores(res, err, alphaIs(alpha), "α is very near the radius")
}
