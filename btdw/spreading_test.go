package btdw_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

// meanOutbreak solves the Markov chain of the SIR model, step by step as it is defined. Sets of nodes are bits.
func meanOutbreak(a *mat.Dense, beta, recovery float64, start int) float64 {
	n, _ := a.Dims()
	known := map[[2]int]float64{}
	var further func(ill, ever int) float64 // the mean number of infections to come
	further = func(ill, ever int) float64 {
		if mean, ok := known[[2]int{ill, ever}]; ok || ill == 0 {
			return mean
		}
		var sum, stay float64
		for changes := range 1 << n {
			chance, fallen := 1.0, 0.0
			for j := range n {
				p := recovery * float64(ill>>j&1)
				if ever>>j&1 == 0 {
					escape := 1.0
					for i := range n {
						escape *= math.Pow(1-beta, a.At(i, j)*float64(ill>>i&1))
					}
					p, fallen = 1-escape, fallen+float64(changes>>j&1)
				}
				chance *= []float64{1 - p, p}[changes>>j&1]
			}
			if changes == 0 {
				stay = chance
			} else if chance > 0 {
				sum += chance * (fallen + further(ill^changes, ever|changes))
			}
		}
		known[[2]int{ill, ever}] = sum / (1 - stay)
		return sum / (1 - stay)
	}
	return 1 + further(1<<start, 1<<start)
}

func TestOutbreaksAgainstTheMarkovChain(t *testing.T) {
	for name, a := range map[string]*mat.Dense{
		"undirected":         mat.NewDense(5, 5, []float64{0, 1, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1, 0}),
		"weighted":           mat.NewDense(4, 4, []float64{0, 3, 0.2, 0, 3, 0, 1, 2, 0.2, 1, 0, 0.5, 0, 2, 0.5, 0}),
		"directed, weighted": mat.NewDense(5, 5, []float64{0, 2, 1, 0, 0, 0, 0, 1, 4, 0, 0, 1, 0, 0.5, 0, 0, 0, 0, 0, 0, 3, 0, 1, 0, 0}),
	} {
		for _, recovery := range []float64{1, 0.3} {
			s := sure(graphOf(a).Outbreaks(t.Context(), 0.3, 40_000, 1, btdw.Recovery(recovery)))
			for i, got := range s.Values() {
				if want, stdErr := meanOutbreak(a, 0.3, recovery, i), s.StdErr()[i]; math.Abs(got-want) > 4*stdErr || stdErr > 0.01 {
					t.Errorf("%s, recovery %v, node %d: got %v ± %v, want %v", name, recovery, i, got, stdErr, want)
				}
			}
		}
	}
}

func TestCertainOutbreaksReachAllThatTheyCan(t *testing.T) {
	for seed := range int64(8) {
		g := sure(btdw.ErdosRenyi(200, 0.004+0.001*float64(seed), seed, btdw.Directed(true)))
		want := tabulate(g.NumNodes(), func(i int) float64 { return float64(sure(g.Ego(g.Label(i), 200)).NumNodes()) })
		wantClose(t, "β = 1", sure(g.Outbreaks(t.Context(), 1, 2, seed)).Values(), want)
		wantClose(t, "β = 0", sure(g.Outbreaks(t.Context(), 0, 2, seed, btdw.Recovery(1e-320))).Values(), constantVector(200, 1))
	}
}

func TestRobustnessAgainstRemoval(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := graphOf(drawAdjacency(t, 1))
		order := rapid.Permutation(g.Labels()).Draw(t, "order")[:rapid.IntRange(0, g.NumNodes()).Draw(t, "removals")]
		curve := sure(g.Robustness(t.Context(), order))
		want := tabulate(len(order)+1, func(k int) float64 { return float64(sure(g.Without(order[:k]...)).LargestComponent().NumNodes()) })
		wantClose(t, "largest", sure(curve.Numbers("largest")), want)
		last := len(order)
		wantClose(t, "shares", []float64{sure(curve.Numbers("removed_share"))[last], sure(curve.Numbers("largest_share"))[last]},
			[]float64{float64(last) / float64(g.NumNodes()), want[last] / float64(g.NumNodes())})
	})
	if got := scoresOf("a b c d", 1, 3, 2, 3).Order(); !slices.Equal(got, []string{"b", "d", "c", "a"}) {
		t.Errorf("got the order %v", got)
	}
}

func TestRobustnessBySeveralScores(t *testing.T) {
	g := sure(btdw.Star(3))
	curves := sure(g.RobustnessBy(t.Context(), g.Degrees(), scoresOf("4 3 2 1", 4, 3, 2, 1).Named("leaves first")))
	wantTable(t, curves, "removed_share,degree,leaves first", "0,1,1", "0.25,0.25,0.75", "0.5,0.25,0.5", "0.75,0.25,0.25", "1,0,0")
	wantNotes(t, curves, `tie in "degree", and`)
	wantError[*btdw.ParameterError](t, errorOf(g.RobustnessBy(t.Context(), scoresOf("1", 1))), "one for each node")
	wantError[*btdw.ParameterError](t, errorOf(g.RobustnessBy(t.Context())))
}

func TestRewiringKeepsDegreesAndWeights(t *testing.T) {
	for _, directed := range []bool{false, true} {
		g := withWholeWeights(sure(btdw.ErdosRenyi(200, 0.03, 1, btdw.Directed(directed))))
		g = sure(g.WithAttributes(g.Degrees()))
		r := sure(g.Rewired(t.Context(), 1))
		wantClose(t, "degrees", r.Degrees().Values(), g.Degrees().Values())
		wantClose(t, "in-degrees", r.Reverse().Degrees().Values(), g.Reverse().Degrees().Values())
		weights := func(g *btdw.Graph) []float64 {
			edges := g.Edges()
			return slices.Sorted(slices.Values(tabulate(len(edges), func(k int) float64 { return edges[k].Weight })))
		}
		wantClose(t, "weights", weights(r), weights(g))
		if directed {
			wantClose(t, "out-strengths", r.Strengths().Values(), g.Strengths().Values())
		}
		shared := r.FilterEdges(func(e btdw.Edge) bool { return slices.Contains(sure(g.Neighbors(e.From)), e.To) })
		if shared.NumEdges() > g.NumEdges()/10 || r.Attributes() == nil || slices.Equal(r.Edges(), sure(g.Rewired(t.Context(), 2)).Edges()) {
			t.Errorf("got the %v", r)
		}
	}
}

// There are 70 undirected graphs on six nodes of degree 2, and 9 directed ones on four nodes of degree 1 each way.
// A directed triangle has two forms, which no swap connects.
func TestRewiringIsUniform(t *testing.T) {
	directed := btdw.Directed(true)
	for count, g := range map[int]*btdw.Graph{70: sure(btdw.Ring(6)), 9: sure(btdw.Ring(4, directed)), 2: sure(btdw.Ring(3, directed))} {
		const each = 60
		seen := map[string]float64{}
		for seed := range int64(each * count) {
			seen[fmt.Sprint(sure(g.Rewired(t.Context(), seed)).Edges())]++
		}
		chiSquared := 0.0
		for _, times := range seen {
			chiSquared += (times - each) * (times - each) / each
		}
		if freedom := float64(count - 1); len(seen) != count || chiSquared > freedom+5*math.Sqrt(2*freedom) {
			t.Errorf("drew %d of %d graphs, with χ² = %.1f", len(seen), count, chiSquared)
		}
	}
}

func TestConfigurationModel(t *testing.T) {
	degrees := tabulate(400, func(i int) int { return 1 + 40/(i+1) + i%2 })
	total := 0
	for _, d := range degrees {
		total += d
	}
	g := sure(btdw.ConfigurationModel(degrees, 1))
	s := g.Summary()
	if s.Edges+s.LoopsDropped+s.RepeatsMerged != total/2 || s.Edges < total*9/20 || len(s.Notes) != 1 {
		t.Errorf("%d stubs gave the %v", total, g)
	}
	for i, d := range g.Degrees().Values() {
		if int(d) > degrees[i] {
			t.Errorf("node %d has degree %v, past its %d stubs", i, d, degrees[i])
		}
	}
	if !slices.Equal(g.Edges(), sure(btdw.ConfigurationModel(degrees, 1)).Edges()) {
		t.Error("the same seed gave another graph")
	}
	wantError[*btdw.ParameterError](t, errorOf(btdw.ConfigurationModel([]int{1, 2}, 1)), "even")
	wantError[*btdw.ParameterError](t, errorOf(btdw.ConfigurationModel([]int{1, -1}, 1)), "degrees[1]")
	wantError[*btdw.SizeError](t, errorOf(btdw.ConfigurationModel([]int{math.MaxInt32, math.MaxInt32}, 1)))
}

func TestBlockModelHasItsProbabilities(t *testing.T) {
	sizes := []int{150, 0, 100}
	for directed, p := range map[bool][][]float64{false: {{0.2, 1, 0.05}, {1, 1, 1}, {0.05, 1, 1}}, true: {{0.2, 1, 0}, {1, 1, 1}, {0.5, 1, 1}}} {
		g := sure(btdw.BlockModel(sizes, p, 1, btdw.Directed(directed)))
		var arcs [3][3]float64
		for i := range g.NumNodes() {
			for _, j := range g.AppendNeighbors(nil, i) {
				arcs[2*(i/150)][2*(j/150)]++
			}
		}
		for r := range sizes {
			for s := range sizes {
				pairs := float64(sizes[r]) * (float64(sizes[s]) - indicatorOf(r == s))
				if math.Abs(arcs[r][s]-pairs*p[r][s]) > 4*math.Sqrt(2*pairs*p[r][s]*(1-p[r][s])) {
					t.Errorf("directed %v: %v of %v arcs from block %d to %d, at p = %v", directed, arcs[r][s], pairs, r, s, p[r][s])
				}
			}
		}
	}
	wantError[*btdw.ParameterError](t, errorOf(btdw.BlockModel([]int{2, 2}, [][]float64{{1, 0}, {1, 1}}, 1)), "p[1][0]", "Directed")
	wantError[*btdw.ParameterError](t, errorOf(btdw.BlockModel([]int{2, 2}, [][]float64{{1, 0}, {0}}, 1)), "2 rows of 2")
	wantError[*btdw.ParameterError](t, errorOf(btdw.BlockModel([]int{2}, [][]float64{{math.NaN()}}, 1)), "probability")
	wantError[*btdw.SizeError](t, errorOf(btdw.BlockModel([]int{math.MaxInt32}, [][]float64{{0}}, 1)))
}
