package btdw_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/walkbook/walkbook/btdw"
)

// A non-negative v with M(α)v = 0 shows that the series diverges at α, and a positive x with
// M(α)x = (1 − μ²α²)·1 that it converges. So the two together pin the radius.
func TestRealNetworks(t *testing.T) {
	for _, f := range published(t) {
		if filepath.Base(filepath.Dir(f["path"])) != "networks" {
			continue
		}
		t.Run(f["file"], func(t *testing.T) {
			t.Parallel()
			ctx, g := t.Context(), sure(btdw.Load(f["path"], btdw.Directed(f["directed"] == "yes")))
			arcs := linkedArcs(g)
			for _, theta := range []float64{0, 0.5, 1} {
				w := g.Walks(theta)
				radius, err := w.Radius(ctx)
				if theta == 1 || err != nil {
					checkRadius(t, radius, err, 1/sure(strconv.ParseFloat(f["rho_A_binary_noloops"], 64)), 3e-7)
				}
				checkEquation(t, arcs, theta, radius, 0, sure(w.Eigenvector(ctx)))
				checkEquation(t, arcs, theta, 0.999*radius, 1, sure(g.Walks(theta).Katz(ctx, 0.999*radius)))
				want := sumByStepping(arcs, g.NumNodes(), theta, func(k int) float64 { return 5 * radius / float64(k) })
				checker(t, fmt.Sprint("exp at θ = ", theta), want, 1e-9, 0)(w.Exp(ctx, 5, btdw.OfRadius()))
			}
		})
	}
}

// checkEquation checks each row of M(α)x = (1 − μ²α²)·seed, for an unweighted graph.
func checkEquation(t *testing.T, arcs []testArc, theta, alpha, seed float64, s *btdw.Scores) {
	t.Helper()
	x, damping := s.Values(), 1-(1-theta)*(1-theta)*alpha*alpha
	miss := tabulate(len(x), func(i int) float64 { return damping * (x[i] - seed) })
	for _, a := range arcs {
		if a.reverse > 0 {
			miss[a.from] += alpha * ((1-theta)*alpha*x[a.from] - x[a.to])
		} else {
			miss[a.from] -= alpha * damping * x[a.to]
		}
	}
	for i, m := range miss {
		if !(math.Abs(m) <= 1e-9*seed+1e-11*x[i]+1e-270) {
			t.Fatalf("%+v: row %d is off by %g, where the score is %g", s.Info(), i, m, x[i])
		}
	}
	if slices.Min(x) < seed*(1-1e-9) || slices.Max(x) == 0 {
		t.Errorf("%+v: the scores run from %g to %g", s.Info(), slices.Min(x), slices.Max(x))
	}
}
