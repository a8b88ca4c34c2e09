package btdw

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/series"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

const (
	seriesMeasure = "series"
	// longSeriesCause explains the error of an exponential: a rounding of ρ changes e^(αρ) by αρ times as much.
	longSeriesCause = "α is very large for this graph"
)

// Totals returns q_k·1: the total weight of the walks of length k from each node.
// It takes [Seed], [SeedNodes], [Arriving], [LogScale] and [Normalized].
func (w *Walks) Totals(ctx context.Context, k int, opts ...WalkOption) (*Scores, error) {
	c, err := w.begin(ctx, "walks", opts, allOptions&^(ofRadiusOption|toleranceOption))
	if err != nil {
		return nil, err
	}
	if k < 0 {
		return nil, &ParameterError{"k", k, "a length, 0 or more"}
	}
	return c.sum(ctx, series.Series{Last: k, Coefficient: func(j int) float64 { return indicator(j == k) }}, fmt.Sprintf("k = %d, ", k))
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Exp returns Σ αᵏ/k! q_k·1, which converges for every α. If the scores pass the range of a
// float64 the error is an [*OverflowError], unless [LogScale] or [Normalized] is given.
// It takes every [WalkOption].
func (w *Walks) Exp(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	return w.exponential(ctx, "exponential", alpha, opts, func(int) bool { return true })
}

// Cosh returns the terms of [Walks.Exp] for even k: the walks of even length.
func (w *Walks) Cosh(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	return w.exponential(ctx, "cosh", alpha, opts, func(k int) bool { return k%2 == 0 })
}

// Sinh returns the terms of [Walks.Exp] for odd k: the walks of odd length.
func (w *Walks) Sinh(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	return w.exponential(ctx, "sinh", alpha, opts, func(k int) bool { return k%2 == 1 })
}

func (w *Walks) exponential(ctx context.Context, measure string, alpha float64, opts []WalkOption, keep func(int) bool) (*Scores, error) {
	c, err := w.begin(ctx, measure, opts, allOptions)
	if err != nil {
		return nil, err
	}
	if alpha, err = c.alpha(ctx, alpha); err != nil {
		return nil, err
	}
	return c.sum(ctx, series.Series{
		Exponential: true, Alpha: alpha, Last: series.Endless,
		Coefficient: func(k int) float64 { return indicator(keep(k)) },
	}, alphaIs(alpha))
}

// Series returns Σ c_k q_k·1 for the given c_0, c_1, …. They may be negative; the result then
// has a note if cancellation costs accuracy. It takes the options of [Walks.Totals].
func (w *Walks) Series(ctx context.Context, coefficients []float64, opts ...WalkOption) (*Scores, error) {
	c, err := w.begin(ctx, seriesMeasure, opts, allOptions&^(ofRadiusOption|toleranceOption))
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(coefficients, func(c float64) bool { return math.IsNaN(c) || math.IsInf(c, 0) }); k >= 0 {
		return nil, c.explain(&series.CoefficientError{K: k, Value: coefficients[k]})
	}
	terms := counted(len(coefficients), "term") + ", "
	if coefficients = slices.Clone(coefficients); len(coefficients) == 0 { // they may outlive a cancelled call
		coefficients = []float64{0}
	}
	return c.sum(ctx, series.Series{Last: len(coefficients) - 1, Coefficient: func(k int) float64 { return coefficients[k] }}, terms)
}

// SeriesFunc returns Σ c(k) q_k·1 over all k ≥ 0. It stops once the latest term is negligible at
// every node and the next max(k, 256) coefficients would add nothing.
//
// A series that diverges, or has not settled after 100,000 terms, is a [*ConvergenceError] or an
// [*OverflowError]. It takes every [WalkOption] but [OfRadius].
func (w *Walks) SeriesFunc(ctx context.Context, c func(k int) float64, opts ...WalkOption) (*Scores, error) {
	call, err := w.begin(ctx, seriesMeasure, opts, allOptions&^ofRadiusOption)
	if err != nil {
		return nil, err
	}
	if c == nil {
		return nil, &ParameterError{"the coefficient function", nil, "a function from k to c_k"}
	}
	var known []float64
	return call.sum(ctx, series.Series{Last: series.Endless, Coefficient: func(k int) float64 {
		for len(known) <= k && ctx.Err() == nil {
			call.callBack(func() { known = append(known, c(len(known))) })
		}
		if k >= len(known) {
			return 0
		}
		return known[k]
	}}, "")
}

func (c *call) sum(ctx context.Context, s series.Series, parameters string) (*Scores, error) {
	s.Seed, s.Tolerance, s.Scale = c.seed, c.tolerance, c.scale
	res, err := await(ctx, c, func() (solve.Result, error) { return series.Sum(c.run, c.walks, s) })
	if s.Exponential {
		return c.scores(res, err, parameters, longSeriesCause)
	}
	return c.scores(res, err, parameters, "positive and negative terms nearly cancel")
}
