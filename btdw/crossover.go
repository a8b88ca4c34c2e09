package btdw

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/krylov"
)

// crossoverSteps is the number of equal steps in which Crossovers first scans θ.
const crossoverSteps = 64

// Crossovers returns each θ, ascending, at which nodes a and b swap places in the Katz ranking at α.
// The list is empty if one stays ahead, or if they always tie. Nodes that meet without passing do not swap.
//
// The radius falls as θ rises, so the search covers the θ from 0 up to where the series stops converging.
// If it diverges even at θ = 0, the error is a [*RadiusError]. The search scans 64 equal steps, and looks closer
// wherever the lead changes hands or is least; several swaps within one step can escape it.
//
// It takes [Seed], [SeedNodes], [Arriving] and [OfRadius], with which α is a fraction of each θ's own radius.
func (g *Graph) Crossovers(ctx context.Context, alpha float64, a, b string, opts ...WalkOption) ([]float64, error) {
	o, err := g.walkOptions(ctx, "a crossover", opts, seedOption|arrivingOption|ofRadiusOption)
	if err != nil {
		return nil, err
	}
	nodes, err := g.find(ctx, a, b)
	if err != nil {
		return nil, err
	}
	progress := Progress{Task: "crossovers", Total: crossoverSteps + 2} // the last step is the closer looks
	beat := func() { report(ctx, progress) }
	r := &race{ctx: withHeartbeat(ctx, beat), g: g, alpha: alpha, a: nodes[0], b: nodes[1], opts: append(slices.Clone(opts), Tolerance(1e-13))}
	thetas := Steps(0, 1, crossoverSteps+1)
	if r.ofRadius = o.given&ofRadiusOption != 0; !r.ofRadius {
		thetas = r.convergentSteps()
	}
	leads := make([]float64, len(thetas))
	for i, theta := range thetas {
		leads[i] = r.lead(theta)
		progress.Done++
		beat()
	}

	swaps := []float64{}
	last := -1 // the latest step without a tie
	for i, lead := range leads {
		if lead == 0 {
			continue
		}
		before, after := max(0, i-1), min(i+1, len(leads)-1)
		if last >= 0 && lead*leads[last] < 0 {
			swaps = append(swaps, r.bisect(thetas[last], thetas[i], leads[last]))
		} else if leads[before]/lead >= 1 && leads[after]/lead >= 1 && (before == i || leads[before] != lead) {
			if dip, ok := r.findDip(thetas[before], thetas[after], lead); ok {
				swaps = append(swaps, r.bisect(thetas[before], dip, lead), r.bisect(dip, thetas[after], -lead))
			}
		}
		last = i
	}
	if r.err != nil {
		return nil, r.err
	}
	return swaps, nil
}

// A race compares two nodes as θ changes. It keeps its first error, after which it does no more work.
type race struct {
	ctx      context.Context
	g        *Graph
	alpha    float64
	a, b     int32
	ofRadius bool
	opts     []WalkOption
	err      error
}

// lead returns (x_a − x_b) / max(x_a, x_b), which stays bounded up to the radius. It is 0 if rounding could decide its sign.
func (r *race) lead(theta float64) float64 {
	if r.err != nil {
		return 0
	}
	ctx, w := r.ctx, r.g.Walks(theta)
	var s *Scores
	if s, r.err = w.Katz(ctx, r.alpha, r.opts...); r.err != nil {
		return 0
	}
	fraction := r.alpha
	if !r.ofRadius {
		var radius float64
		if radius, r.err = w.Radius(ctx); r.err != nil {
			return 0
		}
		fraction /= radius
	}
	// Rounding grows as 1/(1 − α/radius).
	noise := tieRule{relative: max(tieTolerance, 10*s.info.Residual, 1e-14/(1-fraction), 2*s.relativeError)}
	a, b := s.values[r.a], s.values[r.b]
	if min(a, b) < krylov.Unresolved && len(s.info.Notes) > 0 { // underflow may have made them tie
		if a, b, r.err = r.shares(w); r.err != nil {
			return 0
		}
	}
	if noise.tied(a, b) {
		return 0
	}
	return (a - b) / max(a, b)
}

// shares returns the two scores over the larger of them, by way of their logarithms.
func (r *race) shares(w *Walks) (a, b float64, err error) {
	logs, err := w.Katz(r.ctx, r.alpha, append(slices.Clip(r.opts), LogScale())...)
	if err != nil {
		return 0, 0, err
	}
	a, b = logs.values[r.a], logs.values[r.b]
	if (tieRule{relative: 1e-15}).tied(a, b) { // to the logarithms' own rounding
		return 1, 1, nil
	}
	return math.Exp(a - max(a, b)), math.Exp(b - max(a, b)), nil
}

// convergentSteps returns the θ to scan. If the series diverges at θ = 1, they end a millionth short of where it starts to.
func (r *race) convergentSteps() []float64 {
	converges := func(theta float64) bool {
		r.lead(theta)
		if _, past := errors.AsType[*RadiusError](r.err); past {
			r.err = nil
			return false
		}
		return true
	}
	end := 1.0
	if !converges(end) {
		end = 0
		for step := 0.5; step > 1e-7; step /= 2 {
			if converges(end + step) {
				end += step
			}
		}
		end = max(0, end-1e-6)
	}
	return Steps(0, end, crossoverSteps+1)
}

// bisect finds where the lead, which has the given sign at lo and the other at hi, is zero.
func (r *race) bisect(lo, hi, sign float64) float64 {
	for hi-lo > 1e-11 && r.err == nil {
		if mid := (lo + hi) / 2; r.lead(mid)*sign > 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	return (lo + hi) / 2
}

// findDip looks, by golden-section search, for a θ between lo and hi at which the lead loses the given sign.
func (r *race) findDip(lo, hi, sign float64) (theta float64, ok bool) {
	margin := func(theta float64) float64 { return r.lead(theta) * math.Copysign(1, sign) }
	inner := lo + (hi-lo)/math.Phi
	least := margin(inner)
	// The ends swap as needed to keep inner nearer to hi.
	for math.Abs(hi-lo) > 1e-6 && least >= 0 && r.err == nil {
		probe := lo + (inner-lo)/math.Phi
		if m := margin(probe); m < least {
			hi, inner, least = inner, probe, m
		} else {
			lo, hi = hi, probe
		}
	}
	return inner, least < 0
}
