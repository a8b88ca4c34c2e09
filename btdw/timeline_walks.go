package btdw

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/temporal"
)

// TimelineWalks counts the walks that respect the order of time. Such a walk takes any number of steps
// in each snapshot, in order, and each backtrack costs θ, within a snapshot or across them.
// It remembers its radius once that is known, and is safe to share between goroutines.
type TimelineWalks struct {
	t     *Timeline
	union *Walks // checks the options, and labels the results
	least atomic.Pointer[leastRadius]
}

// leastRadius is the radius of a timeline, and a snapshot that has it.
type leastRadius struct {
	radius   float64
	snapshot int
}

// Walks binds θ, from 0 (no backtracking) to 1 (ordinary walks).
// A θ outside [0, 1] is the error of each method of the result.
func (t *Timeline) Walks(theta float64) *TimelineWalks {
	return &TimelineWalks{t: t, union: t.union.Walks(theta)}
}

// Radius returns the least of the snapshots' radii of convergence: Katz takes any α below it.
func (w *TimelineWalks) Radius(ctx context.Context) (float64, error) {
	least, err := w.radiusBelow(ctx, math.Inf(1))
	return least.radius, err
}

// radiusBelow finds the radius if it is below the bound, which for a low bound is quick. Otherwise it returns the bound.
func (w *TimelineWalks) radiusBelow(ctx context.Context, bound float64) (leastRadius, error) {
	c, err := w.union.beginLeaving(ctx, radiusMeasure, nil, 0)
	if err != nil {
		return leastRadius{}, err
	}
	if known := w.least.Load(); known != nil {
		return *known, nil
	}
	least, err := await(ctx, c, func() (least leastRadius, err error) {
		least.radius, least.snapshot, err = temporal.Radius(c.run, w.t.contacts, w.union.theta, bound)
		return least, err
	})
	if err := w.explain(c, err); err != nil {
		return leastRadius{}, err
	}
	if least.radius < bound || math.IsInf(bound, 1) {
		w.least.Store(&least)
	}
	return least, nil
}

// Katz returns the total weight of the walks that leave each node and respect the order of time, where
// each step costs α. With [Arriving] it counts those that end there. At θ = 1 these are the row and column
// sums of Π (I − αA_t)⁻¹, Grindrod and Higham's dynamic communicability.
//
// An α at or past the radius is a [*SnapshotError] that holds a [*RadiusError]. The scores of a long
// timeline can pass the range of a float64, and then need [LogScale] or [Normalized]. It takes every [WalkOption].
func (w *TimelineWalks) Katz(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	c, err := w.union.beginLeaving(ctx, "Katz through time", opts, allOptions)
	if err != nil {
		return nil, err
	}
	alpha, relativeError, err := w.alpha(ctx, c, alpha)
	if err != nil {
		return nil, err
	}
	res, err := await(ctx, c, func() (solve.Result, error) {
		contacts := w.t.contacts
		if c.given&arrivingOption != 0 {
			contacts = contacts.Reverse()
		}
		res, err := temporal.Katz(c.run, contacts, w.union.theta, alpha, c.seed, c.tolerance, c.scale)
		if e, ok := errors.AsType[*temporal.SnapshotError](err); ok && c.given&arrivingOption != 0 {
			e.Snapshot = contacts.Len() - 1 - e.Snapshot
		}
		return res, err
	})
	if err := w.explain(c, err); err != nil {
		return nil, err
	}
	// A walk may pass through every snapshot, and their errors add up.
	const leastError = 1e-15
	res.RelativeError = float64(w.t.Len()) * max(relativeError, leastError)
	return c.katzScores(res, nil, alpha)
}

// alpha returns the plain α if that is within the radius, and the relative error that rounding leaves in a snapshot near it.
func (w *TimelineWalks) alpha(ctx context.Context, c *call, alpha float64) (plain, relativeError float64, err error) {
	const near = 1e-3 // further from the radius than this, rounding is not notable
	if err := checkAlpha(alpha); err != nil {
		return 0, 0, err
	}
	bound, ofRadius := alpha*(1+near), c.given&ofRadiusOption != 0
	if ofRadius {
		bound = math.Inf(1)
	}
	least, err := w.radiusBelow(ctx, bound)
	if err == nil && ofRadius {
		alpha, err = fractionOf(least.radius, alpha, "within every snapshot of this timeline")
	}
	if err != nil || least.snapshot < 0 || alpha*(1+near) <= least.radius {
		return alpha, 0, err
	}
	relativeError, err = solve.NearRadius(alpha, least.radius)
	if err != nil {
		return 0, 0, w.t.failedAt(least.snapshot, c.explain(err))
	}
	return alpha, relativeError, nil
}

// explain is call.explain, with the snapshot named.
func (w *TimelineWalks) explain(c *call, err error) error {
	e, inSnapshot := errors.AsType[*temporal.SnapshotError](err)
	switch {
	case c.run.Err() != nil:
		return c.run.Err()
	case errors.Is(err, temporal.ErrPastRange):
		return &OverflowError{What: "Katz through time", Advice: "use btdw.LogScale() or btdw.Normalized()"}
	case inSnapshot && errors.Is(err, solve.ErrOverflow):
		return w.t.failedAt(e.Snapshot, &OverflowError{What: "the weight of the walks within it", Advice: "choose a smaller α, or cut more finely"})
	case inSnapshot:
		return w.t.failedAt(e.Snapshot, c.explain(e.Err))
	}
	return c.explain(err)
}
