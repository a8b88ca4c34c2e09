package btdw

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/pagerank"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// PageRank returns the share of time that a random surfer spends at each node. At each step it
// follows an edge with probability damping, usually 0.85: in proportion to the edge's weight, times θ
// if that leads straight back. Otherwise, or where no edge has any weight, it jumps to a random node.
// At θ = 1 this is ordinary PageRank; at θ = 0 a leaf is a dead end.
//
// With [Seed] or [SeedNodes] the jumps land in proportion to the seed, as in personalised PageRank.
// It also takes [Tolerance] and [LogScale]. The scores always count arrivals and sum to 1,
// so [Arriving] and [Normalized] change nothing.
func (w *Walks) PageRank(ctx context.Context, damping float64, opts ...WalkOption) (*Scores, error) {
	c, err := w.beginLeaving(ctx, "PageRank", opts, allOptions&^ofRadiusOption)
	if err != nil {
		return nil, err
	}
	if !(damping >= 0 && damping < 1) {
		return nil, &ParameterError{"the damping", damping, "a number from 0 up to but not including 1; 0.85 is usual"}
	}
	if len(c.seed) > 0 && slices.Max(c.seed) == 0 {
		return nil, &ParameterError{"the seed", "0 at every node", "a node with a positive seed, for the surfer to jump to"}
	}
	c.given &^= arrivingOption | normalizedOption
	res, err := await(ctx, c, func() (solve.Result, error) { return pagerank.Scores(c.run, w.leaving, damping, c.seed, c.tolerance) })
	if errors.Is(err, solve.ErrOverflow) {
		err = &OverflowError{What: "the flow along an edge", Advice: "bring the weights closer to 1, or round a θ under 1e-100 to 0"}
	}
	if err == nil && c.scale == solve.Log {
		err = res.Rescale(c.run, solve.Log)
	}
	return c.scores(res, err, fmt.Sprintf("damping = %v, ", damping), "the damping is very near 1")
}
