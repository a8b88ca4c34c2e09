package btdw_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

func vectorOf(values ...float64) mat.Matrix { return mat.NewVecDense(len(values), values) }

func TestStarClosedForms(t *testing.T) {
	ctx := t.Context()
	for _, m := range []int{1, 2, 7} {
		for _, theta := range []float64{0.05, 0.5, 1} {
			g := sure(btdw.Star(m))
			w, a, eye := g.Walks(theta), g.Adjacency(), identity(m+1)
			mu, leaves := 1-theta, float64(m)
			eta := theta * (theta + leaves - 1)
			b := plus(scaled(mu, eye), -1, g.D())
			for k := 2; k <= 4; k++ {
				sameMatrix(t, "an odd count", sure(w.Counts(ctx, 2*k+1)), scaled(math.Pow(eta, float64(k)), a), 1e-13)

				// q_{2k} = ηᵏ⁻¹ A² (I − (μB/η)ᵏ) (I − μB/η)⁻¹ − μᵏ D Bᵏ⁻¹
				var power, lower, inverse mat.Dense
				power.Pow(b, k)
				lower.Pow(b, k-1)
				if err := inverse.Inverse(plus(eye, -mu/eta, b)); err != nil {
					t.Fatal(err)
				}
				even := product(a, a, plus(eye, -math.Pow(mu/eta, float64(k)), &power), &inverse)
				even.Scale(math.Pow(eta, float64(k-1)), even)
				sameMatrix(t, "an even count", sure(w.Counts(ctx, 2*k)), plus(even, -math.Pow(mu, float64(k)), product(g.D(), &lower)), 1e-6)
			}

			radius := 1 / math.Sqrt(eta)
			sameMatrix(t, "the radius", vectorOf(sure(w.Radius(ctx))), vectorOf(radius), 0)
			alpha := 0.9 * radius
			scale := alpha / (1 - alpha*alpha*eta)
			want := slices.Repeat([]float64{1 + scale*(1+alpha*(theta+leaves-1))}, m+1)
			want[0] = 1 + scale*leaves*(1+alpha*theta)
			sameMatrix(t, "Katz", columnOf(sure(w.Katz(ctx, alpha))), vectorOf(want...), 0)
		}
	}
}

// A walk on a d-regular graph has d first steps, and then goes on with weight d − 1 + θ.
func TestRegularClosedForms(t *testing.T) {
	ctx := t.Context()
	for d, g := range map[float64]*btdw.Graph{2: sure(btdw.Ring(9)), 3: sure(btdw.RandomRegular(40, 3, 1)), 5: sure(btdw.Complete(6))} {
		for _, theta := range []float64{0, 0.3, 1} {
			w, growth := g.Walks(theta), d-1+theta
			all := func(x float64) mat.Matrix { return vectorOf(slices.Repeat([]float64{x}, g.NumNodes())...) }
			alpha := 0.95 / growth
			sameMatrix(t, "the radius", vectorOf(sure(w.Radius(ctx))), vectorOf(1/growth), 0)
			sameMatrix(t, "q_6·1", columnOf(sure(w.Totals(ctx, 6))), all(d*math.Pow(growth, 5)), 0)
			sameMatrix(t, "exp", columnOf(sure(w.Exp(ctx, 2))), all(1+d*math.Expm1(2*growth)/growth), 0)
			katz := sure(w.Katz(ctx, alpha))
			sameMatrix(t, "Katz", columnOf(katz), all(1+alpha*d/(1-alpha*growth)), 0)
			sameMatrix(t, "the ranks", vectorOf(katz.Ranks()...), all(1), 0)
		}
	}
}

func TestSquidClosedForms(t *testing.T) {
	ctx, g := t.Context(), btdw.Squid()
	lambda := (1 + math.Sqrt(17)) / 2
	leaf, ring := (lambda-1)/4, (lambda-1)/2
	v := sure(sure(g.Walks(1).Eigenvector(ctx)).Normalize(btdw.ByMax))
	sameMatrix(t, "the eigenvector", columnOf(v), vectorOf(1, leaf, leaf, leaf, leaf, 1, ring, 1, ring, 1, ring), 0)
	if got := v.Ranks(); !slices.Equal(got, []float64{1, 8, 8, 8, 8, 1, 5, 1, 5, 1, 5}) {
		t.Errorf("the ranks are %v", got)
	}

	// These values are from dense solves in SciPy.
	alpha := 0.99 / lambda
	for theta, want := range map[float64][]float64{0: {0.10843, 0.10970, 0.11033}, 1: {0.12778, 0.12631, 0.12508}} {
		shares := sure(sure(g.Walks(theta).Katz(ctx, alpha)).Normalize(btdw.BySum)).Values()
		sameMatrix(t, "the shares", vectorOf(shares[0], shares[5], shares[7]), vectorOf(want...), 5e-5)
	}
	for _, pair := range [][2]string{{"1", "6"}, {"8", "1"}, {"6", "8"}} {
		if got := sure(g.Crossovers(ctx, alpha, pair[0], pair[1])); len(got) != 1 || math.Abs(got[0]-0.231496) > 5e-7 {
			t.Errorf("%v swap at %v, want 0.231496", pair, got)
		}
	}
}

// Nodes that mirror each other must tie, whatever the solver and its tolerance.
func TestSymmetricNodesTie(t *testing.T) {
	ctx := t.Context()
	for _, side := range []int{9, 170} {
		w := sure(btdw.Grid(side, side)).Walks(0.5)
		for _, s := range []*btdw.Scores{sure(w.Katz(ctx, 0.99, btdw.OfRadius())), sure(w.Exp(ctx, 3)), sure(w.Exp(ctx, 3, btdw.LogScale())), sure(w.Eigenvector(ctx))} {
			ranks := s.Ranks()
			for i, rank := range ranks {
				if turned := i%side*side + side - 1 - i/side; ranks[turned] != rank {
					t.Errorf("%+v: on a grid of side %d, nodes %d and %d score %v and %v", s.Info(), side, i, turned, s.Values()[i], s.Values()[turned])
					break
				}
			}
		}
	}
}
