package btdw_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

func londonGrid(ctx context.Context) *btdw.Table {
	usage := sure(btdw.LondonStations().Numbers("usage_2017"))
	return sure(btdw.London().Sweep(ctx, btdw.Steps(0.05, 0.26, 22), btdw.Steps(0, 1, 21), btdw.Against(usage)))
}

// The values are from dense solves in SciPy.
func TestSweepReproducesLondon(t *testing.T) {
	grid := londonGrid(t.Context())
	if grid.NumRows() != 22*21 || len(grid.Notes()) > 0 {
		t.Fatal(grid)
	}
	alphas, thetas := sure(grid.Numbers("alpha")), sure(grid.Numbers("theta"))
	for _, c := range []struct {
		alpha, theta, radius, ipr, tau, score float64
		top                                   string
	}{
		{0.05, 1, 0.26442619, 0.003735, 0.367, 1.411031, "Baker Street"},
		{0.20, 0.5, 0.31729606, 0.005870, 0.376, 4.703979, "Oxford Circus"},
		{0.26, 0, 0.41459482, 0.007050, 0.382, 6.152499, "Oxford Circus"},
		{0.26, 0.5, 0.31729606, 0.014262, 0.384, 11.868932, "Oxford Circus"},
		{0.26, 1, 0.26442619, 0.070925, 0.406, 136.808022, "Oxford Circus"},
	} {
		row := grid.Filter(func(i int) bool { return alphas[i] == c.alpha && thetas[i] == c.theta })
		near := func(column string, want, within float64) bool {
			return math.Abs(sure(row.Numbers(column))[0]-want) <= within
		}
		if !near("radius", c.radius, 5e-9) || !near("ipr", c.ipr, 5e-7) || !near("tau", c.tau, 5e-4) || !near("top_score", c.score, 5e-7) || sure(row.Text("top"))[0] != c.top {
			t.Errorf("got\n%v\nwant %+v", row, c)
		}
	}
}

func BenchmarkLondonGrid(b *testing.B) {
	for b.Loop() {
		londonGrid(b.Context())
	}
}

// A ring's radius is 1/(1 + θ).
func TestSweepMarksPointsPastTheRadius(t *testing.T) {
	ring := sure(btdw.Ring(4))
	grid := sure(ring.Sweep(t.Context(), []float64{0.75, 0.5 - 1e-15, 0.25}, []float64{0, 1}, btdw.Against([]float64{1, 2, 3, math.NaN()})))
	want := `alpha  theta  radius  converges   ipr  tau  top  top_score
 0.75      0       1          1  0.25       1            7
  0.5      0       1          1  0.25       1            3
 0.25      0       1          1  0.25       1     1.666667
 0.75      1     0.5          0
  0.5      1     0.5          0
 0.25      1     0.5          1  0.25       1            2
Note: At 4 of the sweep's 6 points, all nodes score the same, so there is no τ.
Note: At 2 of the sweep's 6 points, α is at or past the radius, so there are no scores.
Note: τ leaves out 1 node with no value.`
	if got := grid.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSweepPassesOnItsOptions(t *testing.T) {
	ctx, g := t.Context(), btdw.FiveNode()
	opts := []btdw.WalkOption{btdw.OfRadius(), btdw.Arriving(), btdw.SeedNodes("3")}
	grid := sure(g.Sweep(ctx, []float64{0.8, 1}, []float64{0.4}, opts...))
	katz := sure(g.Walks(0.4).Katz(ctx, 0.8, opts...))
	got := vectorOf(sure(grid.Numbers("ipr"))[0], sure(grid.Numbers("plain_alpha"))[0], sure(grid.Numbers("converges"))[1])
	sameMatrix(t, "the sweep", got, vectorOf(btdw.IPR(katz.Values()), 0.8*sure(g.Walks(0.4).Radius(ctx)), 0), 0)

	tree := sure(sure(btdw.Star(3)).Sweep(ctx, []float64{0.5}, []float64{0, 1}, btdw.OfRadius()))
	if top := sure(tree.Text("top")); !slices.Equal(top, []string{"", "1"}) || !strings.Contains(tree.String(), "infinite") {
		t.Errorf("on a tree:\n%v", tree)
	}
	if empty := sure(sure(btdw.Path(0)).Sweep(ctx, []float64{0.5}, []float64{0})); empty.NumRows() != 1 {
		t.Errorf("on the empty graph:\n%v", empty)
	}
}

func TestSweepsRefuseBadInput(t *testing.T) {
	ctx, g, half := t.Context(), btdw.FiveNode(), []float64{0.5}
	wantError[*btdw.ParameterError](t, errorOf(g.Sweep(ctx, half, []float64{0, 2})), "θ = 2")
	wantError[*btdw.ParameterError](t, errorOf(g.Sweep(ctx, []float64{math.NaN()}, half)), "α")
	wantError[*btdw.ParameterError](t, errorOf(g.Sweep(ctx, half, half, btdw.Against(half))), "one for each node")
	wantError[*btdw.ParameterError](t, errorOf(g.Sweep(ctx, half, half, btdw.Against(make([]float64, 5)))), "constant")
	wantError[*btdw.ParameterError](t, errorOf(g.Sweep(ctx, half, half, btdw.LogScale())), "LogScale")
	wantError[*btdw.ParameterError](t, errorOf(g.Walks(0).Katz(ctx, 0.5, btdw.Against(half))), "Against")
	wantError[*btdw.SizeError](t, errorOf(g.Sweep(ctx, btdw.Steps(0, 1, 2000), btdw.Steps(0, 1, 2000))), "coarser")
	wantError[*btdw.RadiusError](t, errorOf(g.Crossovers(ctx, 1.5, "1", "2")), "θ = 0")
	wantError[*btdw.ParameterError](t, errorOf(g.Crossovers(ctx, -1, "1", "2")), "α")
	wantError[*btdw.LabelError](t, errorOf(g.Crossovers(ctx, 0.1, "1", "6")))

	ctx, cancel := context.WithCancel(ctx)
	cancel()
	for _, err := range []error{errorOf(g.Sweep(ctx, half, half)), errorOf(g.Crossovers(ctx, 0.1, "1", "2"))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled call gave %v", err)
		}
	}
}

func TestSteps(t *testing.T) {
	if got := btdw.Steps(0.05, 0.26, 22); got[1] != 0.06 || got[15] != 0.2 || got[21] != 0.26 {
		t.Error(got)
	}
	if got := slices.Concat(btdw.Steps(3, 4, -1), btdw.Steps(3, 4, 1), btdw.Steps(1, 0, 3)); !slices.Equal(got, []float64{3, 1, 0.5, 0}) {
		t.Error(got)
	}
}

// The paper's linear system, solved densely at many θ, shows between which θ each pair swaps.
func TestCrossoversMatchAFineScan(t *testing.T) {
	ctx, found := t.Context(), 0
	for seed := range int64(6) {
		g := sure(btdw.ErdosRenyi(9, 0.35, seed, btdw.Directed(seed%2 == 0)))
		n := g.NumNodes()
		alpha := 0.999 * sure(g.Walks(0.7).Radius(ctx)) // past the radius at θ = 1
		thetas := btdw.Steps(0, 0.7, 701)
		x := make([]mat.VecDense, len(thetas))
		for k, theta := range thetas {
			rhs := slices.Repeat([]float64{1 - (1-theta)*(1-theta)*alpha*alpha}, n)
			if err := x[k].SolveVec(sure(g.Walks(theta).M(alpha)), mat.NewVecDense(n, rhs)); err != nil {
				t.Fatal(err)
			}
		}
		for a := range n {
			for b := range a {
				var want []float64
				for k, last := 0, 0.0; k < len(thetas); k++ {
					if lead := x[k].AtVec(a)/x[k].AtVec(b) - 1; math.Abs(lead) > 1e-10 {
						if lead*last < 0 {
							want = append(want, thetas[k])
						}
						last = lead
					}
				}
				got := slices.DeleteFunc(sure(g.Crossovers(ctx, alpha, labelOf(a), labelOf(b))), func(theta float64) bool { return theta > 0.7 })
				if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 0.0011 }) {
					t.Errorf("seed %d: nodes %d and %d swap at %v, want about %v", seed, a+1, b+1, got, want)
				}
				found += len(want)
			}
		}
	}
	if found < 5 {
		t.Errorf("only %d swaps were tested", found)
	}
}

// With the seed c at a lone node, that node scores c. The end of a single edge seeded at both ends scores 1 + α/(1 − αθ),
// and a ring's node 1 + 2α/(1 − α(1 + θ)). Sums of these, fed by one-way arcs, can be made to cross twice, very close together.
func TestCrossoversFindTwoSwapsInOneStep(t *testing.T) {
	const alpha, first, second = 0.4, 0.503, 0.507
	edge := func(theta float64) float64 { return 1 + alpha/(1-alpha*theta) }
	ring := func(theta float64) float64 { return 1 + 2*alpha/(1-alpha*(1+theta)) }
	// Node a scores c + α·ring, and b scores α·s·edge.
	s := (ring(second) - ring(first)) / (edge(second) - edge(first))
	c := alpha * (s*edge(first) - ring(first))
	var edges []btdw.Edge
	for arc := range strings.FieldsSeq("ap pq qp qr rq rp pr bx xy yx") {
		edges = append(edges, btdw.Edge{From: arc[:1], To: arc[1:]})
	}
	g := sure(btdw.FromEdges(edges, btdw.Directed(true)))
	got := sure(g.Crossovers(t.Context(), alpha, "a", "b", btdw.Seed([]float64{c, 1, 1, 1, 0, s, s})))
	if len(got) != 2 || math.Abs(got[0]-first) > 1e-8 || math.Abs(got[1]-second) > 1e-8 {
		t.Errorf("the swaps are at %v, want %v and %v", got, first, second)
	}
}

// The second copy of the squid has its nodes in the opposite order, so its sums round differently.
func TestCrossoversIgnoreRoundingNearTheRadius(t *testing.T) {
	edges := btdw.Squid().Edges()
	for _, e := range slices.Backward(edges) {
		edges = append(edges, btdw.Edge{From: "copy " + e.To, To: "copy " + e.From})
	}
	g := sure(btdw.FromEdges(edges))
	for _, got := range [][]float64{
		sure(g.Crossovers(t.Context(), 0.45, "6", "copy 6")),
		sure(g.Crossovers(t.Context(), 1-1e-7, "6", "copy 6", btdw.OfRadius())),
	} {
		if len(got) > 0 {
			t.Errorf("twins swap at %v", got)
		}
	}
}

func TestSweepsReportBeforeTheirFirstStepEnds(t *testing.T) {
	g := sure(btdw.Grid(60, 60))
	for task, call := range map[string]func(context.Context) error{
		"sweep":      func(ctx context.Context) error { return errorOf(g.Sweep(ctx, []float64{0.1}, []float64{0.5})) },
		"crossovers": func(ctx context.Context) error { return errorOf(g.Crossovers(ctx, 0.1, "1", "2")) },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var reports []btdw.Progress
		err := call(btdw.WithProgress(ctx, func(p btdw.Progress) {
			reports = append(reports, p)
			cancel()
		}))
		if !errors.Is(err, context.Canceled) || reports[0].Task != task || reports[0].Done != 0 {
			t.Errorf("%s gave %v after %v", task, err, reports)
		}
		cancel()
	}
}
