package btdw_test

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

var seriesTrials = flag.Int("series-trials", 20, "the number of random hard graphs for the exponential")

type bigMatrix [][]*big.Float

func bigOf(x float64) *big.Float { return new(big.Float).SetPrec(128).SetFloat64(x) }

func (a bigMatrix) times(b bigMatrix) bigMatrix {
	term := bigOf(0)
	return tabulate(len(a), func(i int) []*big.Float {
		return tabulate(len(b[0]), func(j int) *big.Float {
			sum := bigOf(0)
			for k := range b {
				// Adding numbers of very different sizes would shift one by millions of bits.
				switch term.Mul(a[i][k], b[k][j]); {
				case term.Sign() == 0 || sum.Sign() > 0 && sum.MantExp(nil) > term.MantExp(nil)+200:
				case sum.Sign() == 0 || term.MantExp(nil) > sum.MantExp(nil)+200:
					sum.Set(term)
				default:
					sum.Add(sum, term)
				}
			}
			return sum
		})
	})
}

// logExponential returns the logarithms of Σ αᵏ/k! q_k, by scaling and squaring at 128 bits. Its matrix has
// a state for each arc, and then one for each node, which takes a walk's first step. No entry is negative.
func logExponential(a *mat.Dense, theta, alpha float64) [][]float64 {
	n, _ := a.Dims()
	arcs := contactsOf(a)
	size := len(arcs) + n
	squarings := max(0, int(math.Log2(alpha*mat.Sum(a)+1))+20)
	step := bigMatrix(tabulate(size, func(from int) []*big.Float {
		return tabulate(size, func(to int) *big.Float {
			if to >= len(arcs) {
				return bigOf(0)
			}
			factor := indicatorOf(from-len(arcs) == arcs[to].from)
			if from < len(arcs) {
				factor = arcs[from].follows(arcs[to], theta)
			}
			entry := bigOf(factor)
			return entry.Mul(entry, bigOf(arcs[to].weight)).Mul(entry, bigOf(math.Ldexp(alpha, -squarings)))
		})
	}))
	// Horner's rule, to a degree that the longest path, shared among the squarings, cannot feel.
	power := bigMatrix(tabulate(size, func(i int) []*big.Float {
		return tabulate(size, func(j int) *big.Float { return bigOf(indicatorOf(i == j)) })
	}))
	for k := 5; k >= 1; k-- {
		power = step.times(power)
		for i, row := range power {
			for _, v := range row {
				v.Quo(v, bigOf(float64(k)))
			}
			row[i].Add(row[i], bigOf(1))
		}
	}
	for range squarings {
		power = power.times(power)
	}
	ends := bigMatrix(tabulate(size, func(state int) []*big.Float {
		return tabulate(n, func(j int) *big.Float {
			return bigOf(indicatorOf(state-len(arcs) == j || state < len(arcs) && arcs[state].to == j))
		})
	}))
	byNodes := power[len(arcs):].times(ends)
	return tabulate(n, func(i int) []float64 {
		return tabulate(n, func(j int) float64 {
			mantissa := new(big.Float)
			exponent := byNodes[i][j].MantExp(mantissa)
			m, _ := mantissa.Float64()
			return math.Log(m) + float64(exponent)*math.Ln2
		})
	})
}

// hardForExp draws a few edges, often in several parts, with weights over up to twelve orders of magnitude.
func hardForExp(r *rand.Rand) *mat.Dense {
	n, orders, directed := 2+r.IntN(6), []float64{0, 1, 12}[r.IntN(3)], r.IntN(2) == 0
	a := mat.NewDense(n, n, nil)
	for range n + 1 {
		i, j, weight := r.IntN(n), r.IntN(n), math.Pow(10, -orders*r.Float64())
		if i == j {
			continue
		}
		a.Set(i, j, weight)
		if !directed || r.IntN(2) == 0 {
			a.Set(j, i, weight)
		}
	}
	return a
}

func TestExponentialOnHardGraphs(t *testing.T) {
	for trial := range *seriesTrials {
		r := rand.New(rand.NewPCG(13, uint64(trial)))
		a, theta := hardForExp(r), []float64{0, 1e-9, 0.3, 0.5, 0.7, 1}[r.IntN(6)]
		n, _ := a.Dims()
		ctx, w := t.Context(), graphWithWeights(a).Walks(theta)
		growth := []float64{0.5, 3, 300, 2e4, 2e4, 3e6}[r.IntN(6)]
		alpha := growth * min(sure(w.Radius(ctx)), 1e9)
		want := logExponential(a, theta, alpha)
		// An error in a logarithm is a relative error in the score. Rounding ρ alone causes about αρ·1e-16.
		same := func(what string, want []float64) func(*btdw.Scores, error) {
			return func(s *btdw.Scores, err error) {
				t.Helper()
				if err != nil {
					t.Fatalf("trial %d, %s: %v", trial, what, err)
				}
				for i, got := range s.Values() {
					if got != want[i] && !(math.Abs(got-want[i]) <= 1e-11+3e-15*growth) {
						t.Fatalf("trial %d, %s: entry %d is %.17g, want %.17g (%+v)", trial, what, i, got, want[i], s.Info())
					}
				}
			}
		}
		same("exp", tabulate(n, func(i int) float64 { return floats.LogSumExp(want[i]) }))(w.Exp(ctx, alpha, btdw.LogScale()))
		same("seeded", tabulate(n, func(i int) float64 { return want[i][0] }))(w.Exp(ctx, alpha, btdw.LogScale(), btdw.SeedNodes("1")))
		if n <= 4 { // the oracle is slow on twice the arcs
			// Each step crosses to the other copy of the nodes, so a walk of even length ends in its own.
			var cover mat.Dense
			cover.Kronecker(mat.NewDense(2, 2, []float64{0, 1, 1, 0}), a)
			byParity := logExponential(&cover, theta, alpha)
			same("cosh", tabulate(n, func(i int) float64 { return floats.LogSumExp(byParity[i][:n]) }))(w.Cosh(ctx, alpha, btdw.LogScale()))
			same("sinh", tabulate(n, func(i int) float64 { return byParity[i][n] }))(w.Sinh(ctx, alpha, btdw.LogScale(), btdw.SeedNodes("1")))
		}
		diagonal := tabulate(n, func(i int) float64 { return want[i][i] })
		same("subgraph", diagonal)(w.Subgraph(ctx, alpha, btdw.LogScale()))
		shares := tabulate(n, func(i int) float64 { return math.Exp(diagonal[i] - floats.LogSumExp(diagonal)) })
		checker(t, "normalised", shares, 1e-11+1e-14*growth, 1e-300)(w.Subgraph(ctx, alpha, btdw.Normalized()))
	}
}

func TestExponentialWithWeightsInTheMillions(t *testing.T) {
	ctx, s := t.Context(), new(sketch)
	s.add(0, 1, 2e6)
	w := s.graph(btdw.Weighted(true)).Walks(1)
	checker(t, "edge", constantVector(2, 2e6), 1e-15, 0)(w.Exp(ctx, 1, btdw.LogScale()))
	checker(t, "closed", constantVector(2, 2e6-math.Ln2), 1e-15, 0)(w.Subgraph(ctx, 1, btdw.LogScale()))
	checker(t, "cosh", constantVector(2, 1.2e6-math.Ln2), 1e-15, 0)(w.Cosh(ctx, 0.6, btdw.LogScale()))

	// On a star with m leaves, ρ = √m. The hub has mᵏ walks of lengths 2k − 1 and 2k, and a leaf mᵏ of lengths 2k and 2k + 1.
	star, large := sure(btdw.Star(4)).Walks(1), 2e9-math.Ln2
	hub, _ := star.Graph().Degrees().Best()
	atHub := func(v, elsewhere float64) []float64 {
		values := constantVector(5, elsewhere)
		values[sure(star.Graph().Index(hub))] = v
		return values
	}
	checker(t, "cosh of a star", atHub(large, large), 1e-14, 0)(star.Cosh(ctx, 1e9, btdw.LogScale()))
	checker(t, "sinh of a star", atHub(0.5, 0.125), 1e-5, 0)(star.Sinh(ctx, 1e9, btdw.Normalized()))

	// For so large an α the exponential is the eigenvector, which another method finds.
	edges := btdw.London().Edges()
	for k := range edges {
		edges[k].Weight = float64(1e6 + 1e4*(k%97))
	}
	for _, theta := range []float64{0, 0.5, 1} {
		w := sure(btdw.FromEdges(edges, btdw.Weighted(true))).Walks(theta)
		want := sure(sure(w.Eigenvector(ctx)).Normalize(btdw.BySum)).Values()
		checker(t, "London", want, 1e-7, 0)(w.Exp(ctx, 1, btdw.Normalized()))
		checker(t, "London's odd walks", want, 1e-7, 0)(w.Sinh(ctx, 1, btdw.Normalized()))
	}
}

// Far from the seed the terms underflow, and a heavy edge there makes them grow back.
func TestSeededExponentialKeepsTermsThatGrowBack(t *testing.T) {
	ctx, s := t.Context(), new(sketch).path(0, 200)
	s.add(200, 201, 1500)
	w := s.graph(btdw.Weighted(true)).Walks(1)
	const want = 8.36767541474e15
	got := []float64{sure(sure(w.Exp(ctx, 1, btdw.SeedNodes("0"))).Of("201")), sure(w.Communicability(ctx, 1, "201", "0")), sure(w.Communicability(ctx, 1, "0", "201"))}
	if !floats.EqualApprox(got, constantVector(3, want), 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, theta := range []float64{0, 0.3} {
		// Three light edges take a term from 1e-200 to nothing in one step. Then comes a heavy triangle.
		a := matrixOf(7, false, [][]float64{{1, 2, 1e-100}, {2, 3, 1e-100}, {3, 4, 1e-150}, {4, 5, 1}, {5, 6, 800}, {6, 7, 800}, {7, 5, 800}})
		logs, w := logExponential(a, theta, 1), graphWithWeights(a).Walks(theta)
		want := tabulate(7, func(i int) float64 { return math.Exp(logs[i][0]) })
		checker(t, "light edges", want, 1e-11, 0)(w.Exp(ctx, 1, btdw.SeedNodes("1")))
	}

	// Where nothing can grow back, far nodes score 0 with a note, and a single entry is still right.
	w = new(sketch).path(0, 400).graph().Walks(0)
	if notes := sure(w.Exp(ctx, 1, btdw.SeedNodes("0"))).Info().Notes; len(notes) != 1 {
		t.Errorf("the notes are %q", notes)
	}
	if got, want := sure(w.Communicability(ctx, 1, "169", "0")), 1/math.Gamma(170); math.Abs(got/want-1) > 1e-11 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Subgraph ends its series early where it can. Each entry must match a series that is summed in full.
func TestSubgraphKeepsEveryEntryAccurate(t *testing.T) {
	ctx := t.Context()
	graphs := mixedGraphs(70)
	graphs["lollipop"] = new(sketch).clique(0, 30).path(29, 70).graph()
	graphs["barbell"] = new(sketch).clique(0, 12).path(11, 20).clique(20, 12).graph()
	graphs["complete"], graphs["star"], graphs["ring"] = sure(btdw.Complete(20)), sure(btdw.Star(40)), sure(btdw.Ring(25))
	for kind, g := range graphs {
		for _, theta := range []float64{0, 0.1, 0.5, 1} {
			for _, alpha := range []float64{0, 0.3, 5} {
				w := g.Walks(theta)
				for _, tolerance := range []float64{1e-4, 1e-13} {
					got := sure(w.Subgraph(ctx, alpha, btdw.Tolerance(tolerance))).Values()
					for i := 0; i < len(got); i += 1 + len(got)/8 {
						want := sure(w.Communicability(ctx, alpha, g.Label(i), g.Label(i)))
						if math.Abs(got[i]/want-1) > 2*tolerance {
							t.Errorf("%s, θ = %v, α = %v, tolerance %v: entry %d is %v, want %v", kind, theta, alpha, tolerance, i, got[i], want)
						}
					}
				}
			}
		}
	}
}

// At the far end of a long path few walks close, and the recurrence's rounding errors would outgrow them.
func TestSubgraphFarFromAnyCycle(t *testing.T) {
	ctx, w := t.Context(), new(sketch).clique(0, 4).path(3, 120).graph().Walks(0.01)
	got, want := sure(sure(w.Subgraph(ctx, 40)).Of("120")), sure(w.Communicability(ctx, 40, "120", "120"))
	if math.Abs(got/want-1) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSubgraphEstimateIsNotBiased(t *testing.T) {
	ctx := t.Context()
	for _, n := range []int{10, 11, 40} {
		s := sure(sure(btdw.Complete(n)).Walks(1).SubgraphEstimate(ctx, 1, 100))
		want := (math.Exp(float64(n-1)) + float64(n-1)/math.E) / float64(n)
		for i, got := range s.Values() {
			if math.Abs(got-want) > 4.5*s.StdErr()[i] || s.StdErr()[i] > 1e-4*want {
				t.Errorf("on the clique of %d, entry %d is %v ± %v, want %v", n, i, got, s.StdErr()[i], want)
			}
		}
	}
}

func TestSubgraphEstimateOnARealNetwork(t *testing.T) {
	ctx, g := t.Context(), sure(btdw.Load(testenv.Shared(t, "data", "networks", "polblogs.gml")))
	for _, theta := range []float64{0, 1} {
		s, exact := sure(g.Walks(theta).SubgraphEstimate(ctx, 1, 30)), sure(g.Walks(theta).Subgraph(ctx, 1)).Values()
		outside := 0
		for i, stdErr := range s.StdErr() {
			outside += int(indicatorOf(math.Abs(s.Values()[i]-exact[i]) > 3*stdErr))
		}
		if least := slices.Min(s.Values()); least < 1 || outside > len(exact)/30 || !strings.Contains(fmt.Sprint(s.Info().Notes), "exceeds") {
			t.Errorf("θ = %v: the least estimate is %v, %d miss by three standard errors, and the notes are %q", theta, least, outside, s.Info().Notes)
		}
	}
}
