package btdw_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw"
)

// On a d-regular graph q_k·1 = d(d − μ)ᵏ⁻¹, so a series f gives f(0) + d(f(αλ) − f(0))/λ with λ = d − μ.
func TestSeriesOnRegularGraphs(t *testing.T) {
	ctx, g := t.Context(), sure(btdw.RandomRegular(50, 4, 1))
	for _, theta := range []float64{0, 0.3, 1} {
		w, lambda := g.Walks(theta), 3+theta
		want := func(f func(float64) float64, alpha float64) []float64 {
			return constantVector(50, f(0)+4*(f(alpha*lambda)-f(0))/lambda)
		}
		for _, alpha := range []float64{0, 0.1, 1, 20, 150} {
			checker(t, "exp", want(math.Exp, alpha), 1e-12, 0)(w.Exp(ctx, alpha))
			checker(t, "cosh", want(math.Cosh, alpha), 1e-12, 0)(w.Cosh(ctx, alpha))
			checker(t, "sinh", want(math.Sinh, alpha), 1e-12, 0)(w.Sinh(ctx, alpha))
		}
		const alpha = 0.2
		for name, series := range map[string]struct {
			f func(x float64) float64
			c func(k float64) float64
		}{
			"geometric":   {func(x float64) float64 { return 1 / (1 - x) }, func(float64) float64 { return 1 }},
			"alternating": {func(x float64) float64 { return 1 / (1 + x) }, func(k float64) float64 { return math.Pow(-1, k) }},
			"logarithm":   {func(x float64) float64 { return -math.Log1p(-x) }, func(k float64) float64 { return min(k, 1/k) }},
			"exp":         {math.Exp, func(k float64) float64 { return 1 / math.Gamma(k+1) }},
			"cubic":       {func(x float64) float64 { return x * x * x }, func(k float64) float64 { return indicatorOf(k == 3) }},
			"zero":        {func(float64) float64 { return 0 }, func(float64) float64 { return 0 }},
			"with gaps":   {func(x float64) float64 { return 1 / (1 - math.Pow(x, 20)) }, func(k float64) float64 { return indicatorOf(int(k)%20 == 0) }},
			"with a dip": {
				func(x float64) float64 { return 1 + x + 1e5*math.Pow(x, 60) },
				func(k float64) float64 {
					return indicatorOf(k < 2) + 1e-30*indicatorOf(k < 60) + 1e5*indicatorOf(k == 60)
				},
			},
		} {
			checker(t, fmt.Sprint(name, theta), want(series.f, alpha), 1e-12, 0)(w.SeriesFunc(ctx, func(k int) float64 {
				return series.c(float64(k)) * math.Pow(alpha, float64(k))
			}))
		}
	}
}

func TestSeriesThatCannotBeSummed(t *testing.T) {
	ctx, w := t.Context(), sure(btdw.Complete(5)).Walks(1)
	for name, c := range map[string]func(k float64) float64{
		"growing":             func(float64) float64 { return 1 },
		"at the radius":       func(k float64) float64 { return math.Pow(0.25, k) },
		"harmonic":            func(k float64) float64 { return math.Pow(0.25, k) / (k + 1) },
		"oscillating":         func(k float64) float64 { return math.Pow(-0.25, k) },
		"falling, then not":   func(k float64) float64 { lg, _ := math.Lgamma(k + 1); return math.Exp(lg + k*math.Log(0.003)) },
		"cut off by overflow": func(k float64) float64 { return math.Pow(40, min(k, 171)) / math.Gamma(k+1) },
	} {
		s, err := w.SeriesFunc(ctx, func(k int) float64 { return c(float64(k)) })
		switch err.(type) {
		case *btdw.OverflowError, *btdw.ConvergenceError:
		default:
			t.Errorf("%s: got %v and the error %v", name, s, err)
		}
	}
	wantError[*btdw.OverflowError](t, errorOf(w.Exp(ctx, 178)), "LogScale")
	wantError[*btdw.OverflowError](t, errorOf(w.Subgraph(ctx, 179)), "LogScale")
	wantError[*btdw.OverflowError](t, errorOf(w.Totals(ctx, 600)), "LogScale")
	wantError[*btdw.ConvergenceError](t, errorOf(w.Exp(ctx, 1e12, btdw.LogScale())), "Eigenvector")

	cancelling := sure(w.SeriesFunc(ctx, func(k int) float64 { return math.Pow(-5, float64(k)) / math.Gamma(float64(k+1)) }))
	if len(cancelling.Info().Notes) != 1 {
		t.Errorf("exp(−20) by its series has the notes %q, want a warning", cancelling.Info().Notes)
	}
}

func TestScoresPastTheRangeOfAFloat(t *testing.T) {
	ctx := t.Context()
	s := new(sketch).clique(0, 6).clique(6, 3)
	s.n++ // a lone node
	for _, theta := range []float64{0, 0.5, 1} {
		const alpha, k = 1000, 2000
		w := s.graph().Walks(theta)
		byDegree := func(f func(d, lambda float64) float64, lone float64) []float64 {
			return append(append(constantVector(6, f(5, 4+theta)), constantVector(3, f(2, 1+theta))...), lone)
		}
		checker(t, "log exp", byDegree(func(d, l float64) float64 { return alpha*l + math.Log(d/l) }, 0), 1e-14, 0)(w.Exp(ctx, alpha, btdw.LogScale()))
		checker(t, "normalised", byDegree(func(d, _ float64) float64 { return indicatorOf(d == 5) / 6 }, 0), 1e-13, 0)(w.Exp(ctx, alpha, btdw.Normalized()))
		totals := byDegree(func(d, l float64) float64 { return (k-1)*math.Log(l) + math.Log(d) }, math.Inf(-1))
		checker(t, "log totals", totals, 1e-13, 0)(w.Totals(ctx, k, btdw.LogScale()))
		if theta == 1 {
			checker(t, "log subgraph", byDegree(func(d, _ float64) float64 { return alpha*d - math.Log(d+1) }, 0), 1e-13, 0)(w.Subgraph(ctx, alpha, btdw.LogScale()))
		}
	}

	// One walk of 399 steps, and huge counts times tiny coefficients.
	got, err := new(sketch).path(0, 399).graph().Walks(0).Communicability(ctx, 1, "0", "399", btdw.LogScale())
	if want, _ := math.Lgamma(400); err != nil || math.Abs(got+want) > 1e-10 {
		t.Errorf("got %v and the error %v, want %v", got, err, -want)
	}
	checker(t, "4⁶⁰⁰·2⁻¹⁰⁰⁰", constantVector(5, 0x1p200), 1e-13, 0)(sure(btdw.Complete(5)).Walks(1).Series(ctx, append(make([]float64, 600), 0x1p-1000)))
}

func TestCommunicabilityAgreesWithTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for range 30 {
		a, theta := awkwardGraph(r, 40), someTheta(r)
		o, w := newOracle(a, theta), anyGraphOf(a).Walks(theta)
		diagonal := sure(w.Subgraph(t.Context(), 0.7)).Values()
		for j := range o.n {
			column, i := o.exp(0.7, tabulate(o.n, func(k int) float64 { return indicatorOf(k == j) })), r.IntN(o.n)
			got := sure(w.Communicability(t.Context(), 0.7, labelOf(i), labelOf(j)))
			if math.Abs(got-column[i]) > 1e-12*column[i] || math.Abs(diagonal[j]/column[j]-1) > 1e-11 {
				t.Fatalf("got %v and %v, want %v and %v", got, diagonal[j], column[i], column[j])
			}
		}
	}
}

func TestSubgraphEstimateHasHonestErrorBars(t *testing.T) {
	ctx := t.Context()
	for kind, g := range mixedGraphs(400) {
		for _, fraction := range []float64{1, 8} {
			w := g.Walks(0.2)
			exact := sure(w.Subgraph(ctx, fraction, btdw.OfRadius())).Values()
			s := sure(w.SubgraphEstimate(ctx, fraction, 100, btdw.OfRadius()))
			var scores []float64
			for i, stdErr := range s.StdErr() {
				if miss := s.Values()[i] - exact[i]; stdErr > 0 {
					scores = append(scores, miss/stdErr)
				} else if math.Abs(miss) > 1e-12*exact[i] {
					t.Errorf("%s: node %d has no error bar, but is off by %v", kind, i, miss)
				}
			}
			if rms := floats.Norm(scores, 2) / math.Sqrt(float64(len(scores))); !(rms > 0.75 && rms < 1.3) {
				t.Errorf("%s, α = %v of the radius: the errors are %.2f standard errors on average, want 1", kind, fraction, rms)
			}
		}
	}
	wantError[*btdw.SizeError](t, errorOf(sure(btdw.Ring(50_001)).Walks(1).Subgraph(ctx, 1)), "50001", "SubgraphEstimate")
	checker(t, "acyclic", constantVector(20_001, 1), 0, 0)(new(sketch).path(0, 20_000).graph(btdw.Directed(true)).Walks(1).Subgraph(ctx, 1))
}

// The exponential series ends early on these graphs, and each score must still keep the tolerance.
func TestToleranceHoldsForEveryScore(t *testing.T) {
	ctx := t.Context()
	for kind, g := range mixedGraphs(2000) {
		w, arcs := g.Walks(0.6), linkedArcs(g)
		radius := sure(w.Radius(ctx))
		katz := sumByStepping(arcs, 2000, 0.6, func(int) float64 { return 0.95 * radius })
		exp := sumByStepping(arcs, 2000, 0.6, func(k int) float64 { return 6 * radius / float64(k) })
		for _, tolerance := range []float64{1e-2, 1e-5, 1e-9} {
			what, options := fmt.Sprint(kind, tolerance), []btdw.WalkOption{btdw.OfRadius(), btdw.Tolerance(tolerance)}
			checker(t, what+" Katz", katz, tolerance, 0)(w.Katz(ctx, 0.95, options...))
			checker(t, what+" sweep", katz, tolerance, 0)(sure(w.KatzSweep(ctx, btdw.Steps(0.95, 0.1, 6), options...))[0], nil)
			checker(t, what+" exp", exp, tolerance, 0)(w.Exp(ctx, 6, options...))
		}
	}
}

// On a path of three edges with heavy ends and a light middle, the walks of length 2 add next to nothing
// at any node, and yet the one of length 3 outweighs all the others.
func TestSeriesGoesOnWhileAnyWayOnwardGrows(t *testing.T) {
	const light = 1e-15
	for _, heavy := range []float64{1e20, 1e300} { // the second needs wide exponents
		s := new(sketch)
		s.add(0, 1, heavy)
		s.add(1, 2, light)
		s.add(2, 3, heavy)
		if heavy > 1e200 { // a second part that overflows at once
			s.add(4, 5, math.MaxFloat64)
		}
		got := sure(s.graph(btdw.Weighted(true)).Walks(0).Exp(t.Context(), 2, btdw.LogScale())).Values()[0]
		want := math.Log(2*heavy) + math.Log(1+light+4*light*heavy/6)
		if math.Abs(got-want) > 1e-12 {
			t.Errorf("with ends of weight %g, the logarithm of the score is %v, want %v", heavy, got, want)
		}
	}
}
