package btdw

import (
	"context"
	"errors"

	"github.com/walkbook/walkbook/btdw/internal/series"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

const (
	// subgraphLimit is the most nodes that a strong component may have in Subgraph.
	subgraphLimit   = 10_000
	estimateMeasure = "subgraph estimate"
)

// Subgraph returns the diagonal of Σ αᵏ/k! q_k: the closed walks at each node.
//
// It sums one series for each node, so no strong component may have more than 10,000 nodes.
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
		return series.Diagonal(c.run, c.walks, alpha, c.tolerance, c.scale, subgraphLimit)
	})
	if e, ok := errors.AsType[*series.TooLargeError](err); ok {
		err = &SizeError{What: "the number of nodes in a strong component", Size: e.Nodes, Limit: subgraphLimit,
			Advice: "use SubgraphEstimate, which takes any size and gives error bars"}
	}
	return c.scores(res, err, alphaIs(alpha), "")
}

// SubgraphEstimate estimates [Walks.Subgraph] without bias, from a number of random probes that
// each cost about one call of Exp. The result's StdErr gives each score's standard error, which
// falls as 1/√probes. The probes are the same in every call. It takes [OfRadius] and [Tolerance].
func (w *Walks) SubgraphEstimate(ctx context.Context, alpha float64, probes int, opts ...WalkOption) (*Scores, error) {
	const fewest = 10
	c, err := w.begin(ctx, estimateMeasure, opts, ofRadiusOption|toleranceOption)
	if err != nil {
		return nil, err
	}
	if probes < fewest {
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
	return s, nil
}

// Communicability returns entry (from, to) of Σ αᵏ/k! q_k: the walks from one node to another.
// It takes [OfRadius], [Tolerance] and [LogScale].
func (w *Walks) Communicability(ctx context.Context, alpha float64, from, to string, opts ...WalkOption) (float64, error) {
	if _, err := w.begin(ctx, "communicability", opts, ofRadiusOption|toleranceOption|logOption); err != nil {
		return 0, err
	}
	start, err := w.g.find(ctx, from)
	if err != nil {
		return 0, err
	}
	column, err := w.Exp(ctx, alpha, append([]WalkOption{SeedNodes(to)}, opts...)...)
	if err != nil {
		return 0, err
	}
	return column.values[start[0]], nil
}
