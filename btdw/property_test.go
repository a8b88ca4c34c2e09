package btdw_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

var effort = flag.Int("effort", 1, "multiplies the number of random graphs in the solvers' property tests")

func anyGraphOf(a *mat.Dense) *btdw.Graph {
	weighted := slices.ContainsFunc(a.RawMatrix().Data, func(w float64) bool { return w != 0 && w != 1 })
	return sure(btdw.FromMatrix(a, btdw.Weighted(weighted)))
}

func someTheta(r *rand.Rand) float64 {
	return []float64{0, 0, 1e-6, 0.01, 0.5, 1, r.Float64()}[r.IntN(7)]
}

func someSeed(r *rand.Rand, n int) []float64 {
	seed := make([]float64, n)
	for range 1 + r.IntN(3) {
		seed[r.IntN(n)] = math.Exp(10 * r.NormFloat64())
	}
	return seed
}

func TestSeriesAgreeWithEnumeratedWalks(t *testing.T) {
	for trial := range 60 * *effort {
		r := rand.New(rand.NewPCG(uint64(trial), 1))
		a, theta := awkwardGraph(r, 2+r.IntN(5)), someTheta(r)
		n, _ := a.Dims()
		if n > 7 {
			continue
		}
		w, seed := anyGraphOf(a).Walks(theta), someSeed(r, n)
		coefficients, total := []float64{0.5, 0, 2, 1e-3, 7, 1}, make([]float64, n)
		for k, c := range coefficients {
			q, what := enumeratedCounts(a, k, theta), fmt.Sprintf("trial %d, k = %d", trial, k)
			checker(t, what, timesVector(q, constantVector(n, 1)), 1e-13, 0)(w.Totals(t.Context(), k))
			checker(t, what+", arriving", timesVector(q.T(), seed), 1e-13, 0)(w.Totals(t.Context(), k, btdw.Seed(seed), btdw.Arriving()))
			floats.AddScaled(total, c, timesVector(q, seed))
		}
		checker(t, fmt.Sprint("series ", trial), total, 1e-13, 0)(w.Series(t.Context(), coefficients, btdw.Seed(seed)))
	}
}

func TestSolversAgreeWithTheDefinition(t *testing.T) {
	for trial := range 100 * *effort {
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			r := rand.New(rand.NewPCG(uint64(trial), 2))
			arcs := 4 + r.IntN(60)
			if trial%10 == 0 {
				arcs = 260
			}
			checkAgainstOracle(t, r, awkwardGraph(r, arcs), someTheta(r))
		})
	}
}

func checkAgainstOracle(t *testing.T, r *rand.Rand, a *mat.Dense, theta float64) {
	ctx, g, o := t.Context(), anyGraphOf(a), newOracle(a, theta)
	t.Log(g, "θ =", theta)
	w, ones, seed := g.Walks(theta), constantVector(o.n, 1), someSeed(r, o.n)
	radius, vector := o.perron()
	got, err := g.Walks(theta).Radius(ctx)
	s, vectorErr := w.Eigenvector(ctx)
	if _, refused := errors.AsType[*btdw.EigenvectorError](vectorErr); refused {
		checkRadius(t, got, err, radius, 1e-7) // a repeated eigenvalue costs the oracle its accuracy
		if vector != nil && leadingGap(o.b) > 1e-3 {
			t.Errorf("the largest eigenvalue is simple, but: %v", vectorErr)
		}
	} else {
		checkRadius(t, got, err, radius, 1e-11)
		if vectorErr != nil || len(s.Info().Notes) == 0 || s.Info().Notes[0][:12] == "the score is" {
			checker(t, "eigenvector", vector, 1e-8, 1e-200)(s, vectorErr)
		}
	}
	unit := min(radius, 30)
	if !math.IsInf(radius, 1) {
		for _, past := range []float64{1.00001, 1 + r.Float64(), 50} {
			wantError[*btdw.RadiusError](t, errorOf(g.Walks(theta).Katz(ctx, past*radius)))
			wantError[*btdw.RadiusError](t, errorOf(g.Walks(theta).Katz(ctx, past*radius, btdw.Seed(seed))))
		}
	}
	alphas := []float64{0.999 * unit, 0, 0.01 * unit, 0.9 * unit, r.Float64() * 0.99 * unit}
	sweep, err := g.Walks(theta).KatzSweep(ctx, alphas)
	if err != nil {
		t.Fatal(err)
	}
	for i, alpha := range alphas {
		want := o.katz(alpha, ones)
		checker(t, fmt.Sprint("Katz ", alpha), want, 1e-9, 0)(w.Katz(ctx, alpha))
		checker(t, fmt.Sprint("sweep ", alpha), want, 1e-9, 0)(sweep[i], nil)
		checker(t, fmt.Sprint("seeded Katz ", alpha), o.katz(alpha, seed), 1e-9, 1e-140)(w.Katz(ctx, alpha, btdw.Seed(seed)))
	}
	for _, alpha := range []float64{0.1 * unit, 2 * unit, 30 * r.Float64() * min(unit, 3)} {
		checker(t, fmt.Sprint("exp ", alpha), o.exp(alpha, ones), 1e-11, 0)(w.Exp(ctx, alpha))
		checker(t, fmt.Sprint("seeded exp ", alpha), o.exp(alpha, seed), 1e-11, 1e-250)(w.Exp(ctx, alpha, btdw.Seed(seed)))
	}
}

// leadingGap returns the relative distance from the rightmost eigenvalue of b to the nearest other.
func leadingGap(b *mat.Dense) float64 {
	var eigen mat.Eigen
	eigen.Factorize(b, mat.EigenNone)
	values := eigen.Values(nil)
	slices.SortFunc(values, func(x, y complex128) int { return int(math.Copysign(1, real(y)-real(x))) })
	gap := math.Inf(1)
	for _, v := range values[1:] {
		gap = min(gap, math.Hypot(real(v-values[0]), imag(v))/real(values[0]))
	}
	return gap
}
