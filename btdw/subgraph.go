package btdw

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/series"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

const estimateMeasure = "subgraph estimate"

// Subgraph returns the diagonal of Σ αᵏ/k! q_k: the closed walks at each node.
//
// It sums one series for each node, so no strong component may have more than 50,000 nodes, or 10,000
// where that takes steps on arcs: with weights and θ < 1, or on a tree with θ < ½.
// Past that the error is a [*SizeError]: use [Walks.SubgraphEstimate].
// It takes every [WalkOption] but a seed.
func (w *Walks) Subgraph(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	c, err := w.begin(ctx, "subgraph", opts, allOptions&^seedOption)
	if err != nil {
		return nil, err
	}
	if alpha, err = c.alpha(ctx, alpha); err != nil {
		return nil, err
	}
	res, err := await(ctx, c, func() (solve.Result, error) {
		return series.Diagonal(c.run, c.walks, alpha, c.tolerance, c.scale)
	})
	if e, ok := errors.AsType[*series.TooLargeError](err); ok {
		err = &SizeError{What: "the number of nodes in a strong component", Size: e.Nodes, Limit: e.Limit,
			Advice: "use SubgraphEstimate, which takes any size and gives error bars"}
	}
	return c.scores(res, err, alphaIs(alpha), longSeriesCause)
}

// SubgraphEstimate estimates [Walks.Subgraph] from a number of random probes that each cost about
// one call of Exp. The result's StdErr gives each score's standard error, which falls as 1/√probes.
// An estimate is unbiased, but for being kept within bounds that hold for the true score, so none is below 1.
// The probes are the same in every call. It takes [OfRadius] and [Tolerance].
func (w *Walks) SubgraphEstimate(ctx context.Context, alpha float64, probes int, opts ...WalkOption) (*Scores, error) {
	c, err := w.begin(ctx, estimateMeasure, opts, ofRadiusOption|toleranceOption)
	if err != nil {
		return nil, err
	}
	if probes < series.FewestProbes {
		return nil, &ParameterError{"probes", probes, "at least 10, so that the error bars mean something; 100 is a fair start"}
	}
	if alpha, err = c.alpha(ctx, alpha); err != nil {
		return nil, err
	}
	res, err := await(ctx, c, func() (solve.Result, error) {
		return series.EstimateDiagonal(c.run, c.walks, alpha, c.tolerance, probes)
	})
	s, err := c.scores(res, err, alphaIs(alpha), "")
	if err != nil {
		return nil, err
	}
	s.stdErr = res.StdErr
	s.info.Notes = append(s.info.Notes, "these are estimates: scores within two standard errors of each other may be in either order")
	unknown := 0
	for i, score := range s.values {
		if s.stdErr[i] > score {
			unknown++
		}
	}
	if unknown > 0 {
		s.info.Notes = append(s.info.Notes, fmt.Sprintf("at %s the standard error exceeds the estimate: use more probes, a smaller α, or Subgraph", counted(unknown, "node")))
	}
	return s, nil
}

// Communicability returns entry (from, to) of Σ αᵏ/k! q_k: the walks from one node to another.
// It takes [OfRadius], [Tolerance] and [LogScale].
func (w *Walks) Communicability(ctx context.Context, alpha float64, from, to string, opts ...WalkOption) (float64, error) {
	c, err := w.begin(ctx, "communicability", opts, ofRadiusOption|toleranceOption|logOption)
	if err != nil {
		return 0, err
	}
	start, err := w.g.find(ctx, from)
	if err != nil {
		return 0, err
	}
	opts = append([]WalkOption{SeedNodes(to)}, opts...)
	column, err := w.Exp(ctx, alpha, opts...)
	_, overflows := errors.AsType[*OverflowError](err)
	if err != nil && (!overflows || c.scale == solve.Log) {
		return 0, err
	}
	if c.scale == solve.Log || !overflows && (len(column.info.Notes) == 0 || column.values[start[0]] >= krylov.Unresolved) {
		return column.values[start[0]], nil
	}
	// Some entry of the column is out of range, and this one may not be.
	if column, err = w.Exp(ctx, alpha, append(opts, LogScale())...); err != nil {
		return 0, err
	}
	entry := math.Exp(column.values[start[0]])
	if math.IsInf(entry, 1) {
		return 0, &OverflowError{What: "the communicability", Advice: "use btdw.LogScale()"}
	}
	return entry, nil
}
