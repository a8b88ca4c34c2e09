package btdw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/series"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/internal/advice"
)

// Walks counts the walks of a graph, multiplying a walk's weight by θ for each backtrack.
// It remembers its radius once that is known, and is safe to share between goroutines.
//
// Entry (i, j) of the matrix q_k is the total weight of the walks of length k from i to j.
// A node's score counts the walks that leave it, unless [Arriving] is given.
type Walks struct {
	g       *Graph
	theta   float64
	leaving *solve.Walks
}

// Walks binds θ, from 0 (no backtracking) to 1 (ordinary walks).
// A θ outside [0, 1] is the error of each method of the result.
func (g *Graph) Walks(theta float64) *Walks {
	return &Walks{g: g, theta: theta, leaving: &solve.Walks{Net: g.net, Theta: theta}}
}

// Theta returns the weight of a backtrack.
func (w *Walks) Theta() float64 { return w.theta }

// Graph returns the graph that is walked.
func (w *Walks) Graph() *Graph { return w.g }

func (w *Walks) check() error { return checkTheta(w.theta) }

// A call is one use of a method of Walks, with its options checked.
type call struct {
	walkOptions
	allowed optionSet
	run     *blocks.Run
	w       *Walks
	walks   *solve.Walks // in the direction asked for
	measure string
	inUser  sync.Mutex // held while the solver is in a function of the user's
}

// begin checks θ and the options, of which the measure takes those in allowed.
func (w *Walks) begin(ctx context.Context, measure string, opts []WalkOption, allowed optionSet) (*call, error) {
	c, err := w.beginLeaving(ctx, measure, opts, allowed)
	if err == nil && c.given&arrivingOption != 0 {
		c.walks, err = await(ctx, c, func() (*solve.Walks, error) { return w.leaving.Reverse(ctx) })
	}
	return c, cmp.Or(err, ctx.Err())
}

// beginLeaving is begin for a measure that sees to Arriving itself.
func (w *Walks) beginLeaving(ctx context.Context, measure string, opts []WalkOption, allowed optionSet) (*call, error) {
	if err := w.check(); err != nil {
		return nil, err
	}
	o, err := w.g.walkOptions(ctx, measure, opts, allowed)
	if err != nil {
		return nil, err
	}
	c := &call{walkOptions: o, allowed: allowed, w: w, walks: w.leaving, measure: measure}
	c.run = blocks.NewRun(ctx, func(done, total int, residual float64) {
		c.callBack(func() { report(ctx, Progress{Task: measure, Done: done, Total: total, Residual: residual}) })
	})
	return c, ctx.Err()
}

// await waits for a solver, unless ctx is done first. Either way the solver calls back no more.
func await[T any](ctx context.Context, c *call, solver func() (T, error)) (T, error) {
	result, err := unlessDone(ctx, c.w.g.size(), solver)
	c.inUser.Lock()
	defer c.inUser.Unlock()
	return result, err
}

// callBack runs a function of the user's, unless the call has been cancelled.
func (c *call) callBack(f func()) {
	c.inUser.Lock()
	defer c.inUser.Unlock()
	if c.run.Err() == nil {
		f()
	}
}

// alpha checks α, and multiplies it by the radius if it is given as a fraction.
func (c *call) alpha(ctx context.Context, alpha float64) (float64, error) {
	if err := checkAlpha(alpha); err != nil || c.given&ofRadiusOption == 0 {
		return alpha, err
	}
	radius, err := c.w.Radius(ctx)
	if err != nil {
		return 0, err
	}
	return fractionOf(radius, alpha, "on this graph")
}

// fractionOf returns the plain α for a fraction of a radius. If that is infinite, the error says where walks die out.
func fractionOf(radius, fraction float64, where string) (float64, error) {
	if math.IsInf(radius, 1) {
		return 0, &ParameterError{"α", fmt.Sprintf("%v of the radius", fraction),
			"a plain α, without btdw.OfRadius(): walks die out " + where + ", so its radius is infinite and any α will do"}
	}
	return fraction * radius, checkAlpha(fraction * radius)
}

// notable is the relative error past which a result carries a note.
const notable = 1e-8

const vanishedNote = "some scores are under 1e-308, too small for a float64, so they may tie at 0"

// scores labels a result. The parameters are those besides θ, and why explains a notable error in it.
func (c *call) scores(res solve.Result, err error, parameters, why string) (*Scores, error) {
	if err := c.explain(err); err != nil {
		return nil, err
	}
	info := Info{
		Measure: c.measure, Parameters: fmt.Sprintf("%sθ = %v", parameters, c.w.theta),
		Method: res.Method, Iterations: res.Steps, Residual: res.Residual, Log: c.scale == solve.Log,
	}
	for _, o := range []struct {
		option optionSet
		text   string
	}{{arrivingOption, "arriving"}, {seedOption, "seeded"}, {normalizedOption, "normalised to sum 1"}} {
		if c.given&o.option != 0 {
			info.Parameters += ", " + o.text
		}
	}
	if res.RelativeError > notable {
		info.Notes = []string{fmt.Sprintf("%s, so the scores may have relative errors of about %.0e", why, roundUp(res.RelativeError))}
	}
	if c.given&seedOption != 0 && !slices.ContainsFunc(c.seed, func(v float64) bool { return v > 0 }) {
		info.Notes = append(info.Notes, "the seed is 0 at every node, so no walk counts and the ranks mean nothing; name at least one node")
	}
	if res.Underflowed {
		info.Notes = append(info.Notes, "walks that weigh less than 1e-275 of the largest seed may be left out, so far nodes score 0")
	}
	if res.Vanished {
		note := vanishedNote
		if c.allowed&logOption != 0 {
			note += advice.SpellingOf(c.run.Context()).Sprintf(": %v keeps them apart", advice.Call("LogScale"))
		}
		info.Notes = append(info.Notes, note)
	}
	s := newScores(c.w.g.names, res.Values, info)
	s.relativeError = res.RelativeError
	return s, nil
}

// roundUp rounds a bound up to one figure, so that it still holds as printed.
func roundUp(bound float64) float64 {
	if math.IsInf(bound, 1) {
		return bound
	}
	unit := math.Pow(10, math.Floor(math.Log10(bound)))
	return math.Ceil(bound/unit) * unit
}

func alphaIs(alpha float64) string { return fmt.Sprintf("α = %.10g, ", alpha) }

// explain turns a solver's error into one of this package's. Cancellation comes first.
func (c *call) explain(err error) error {
	if c.run.Err() != nil {
		return c.run.Err()
	}
	if e, ok := errors.AsType[*solve.RadiusError](err); ok {
		return &RadiusError{Alpha: e.Alpha, Radius: e.Radius, Theta: c.w.theta}
	}
	if e, ok := errors.AsType[*series.CoefficientError](err); ok {
		return &ParameterError{fmt.Sprintf("coefficient %d", e.K), e.Value, "a finite number"}
	}
	if e, ok := errors.AsType[*solve.NoEigenvector](err); ok {
		return c.w.noEigenvector(e)
	}
	if e, ok := errors.AsType[*blocks.StallError](err); ok {
		return &ConvergenceError{Method: e.Method, Iterations: e.Steps, Residual: e.Residual, Advice: c.stallAdvice(e)}
	}
	switch {
	case errors.Is(err, solve.ErrNegative):
		return &ParameterError{"the scale", "logarithmic", "the plain scale, as some sums are negative"}
	case errors.Is(err, solve.ErrOverflow):
		return &OverflowError{What: "the " + c.measure + " result", Advice: c.overflowAdvice()}
	}
	return err
}

func (c *call) stallAdvice(e *blocks.StallError) string {
	switch {
	case c.measure == seriesMeasure:
		return "the series diverges, or its coefficients reach 0 by underflow before it settles; " +
			"use faster-falling coefficients, Katz or Exp for those series, or Series for a polynomial"
	case e.Method == series.Method:
		return "choose a smaller α, or use Eigenvector, which is the limit for large α"
	}
	return "the leading eigenvalues of this graph lie very close together; try Katz at a smaller α, or Exp"
}

func (c *call) overflowAdvice() string {
	switch c.measure {
	case seriesMeasure:
		return "the series may diverge; if not, use btdw.LogScale() or btdw.Normalized()"
	case katzMeasure:
		return "choose a smaller α, or use btdw.LogScale() or btdw.Normalized()"
	case estimateMeasure:
		return "choose a smaller α"
	case radiusMeasure, eigenvectorMeasure:
		return "bring the weights closer to 1"
	}
	return "use btdw.LogScale() or btdw.Normalized()"
}
