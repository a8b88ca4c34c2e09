package btdw_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

func matrixOf(n int, directed bool, edges [][]float64) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	for _, e := range edges {
		i, j, weight := int(e[0])-1, int(e[1])-1, append(e, 1)[2]
		a.Set(i, j, weight)
		if !directed {
			a.Set(j, i, weight)
		}
	}
	return a
}

func graphWithWeights(a *mat.Dense) *btdw.Graph {
	weighted := slices.ContainsFunc(a.RawMatrix().Data, func(w float64) bool { return w != 0 && w != 1 })
	return sure(btdw.FromMatrix(a, btdw.Weighted(weighted)))
}

// asScores lets a checker read a column of a table.
func asScores(column string) func(*btdw.Table, error) (*btdw.Scores, error) {
	return func(t *btdw.Table, err error) (*btdw.Scores, error) {
		if err != nil {
			return nil, err
		}
		return btdw.NewScores(tabulate(t.NumRows(), strconv.Itoa), sure(t.Numbers(column)))
	}
}

func TestReferenceValuesBeyondThePaper(t *testing.T) {
	var cases []struct {
		Name           string
		Nodes          int
		Edges          [][]float64
		Snapshots      [][][]float64
		Directed       bool
		Theta, Alpha   float64
		Out, In        []float64
		PageRank       []float64
		FromFirst      []float64 `json:"pagerank_from_first"`
		MeanLength     []float64 `json:"mean_length"`
		MeanBacktracks []float64 `json:"mean_backtracks"`
		EdgeShares     []float64 `json:"edge_shares"`
	}
	if err := json.Unmarshal(sure(os.ReadFile("testdata/extensions.json")), &cases); err != nil || len(cases) < 30 {
		t.Fatal(len(cases), err)
	}
	for _, c := range cases {
		ctx := t.Context()
		same := func(what string, want []float64) func(*btdw.Scores, error) {
			return checker(t, fmt.Sprint(c.Name, ", θ = ", c.Theta, ", ", what), want, 1e-11, 1e-13)
		}
		graph := func(edges [][]float64) *btdw.Graph {
			return sure(btdw.FromMatrix(matrixOf(c.Nodes, c.Directed, edges), btdw.Directed(c.Directed), btdw.Weighted(len(edges) > 0 && len(edges[0]) == 3)))
		}
		if c.Snapshots != nil {
			w := sure(btdw.NewTimeline(tabulate(len(c.Snapshots), func(k int) *btdw.Graph { return graph(c.Snapshots[k]) }))).Walks(c.Theta)
			same("leaving", c.Out)(w.Katz(ctx, c.Alpha))
			same("arriving", c.In)(w.Katz(ctx, c.Alpha, btdw.Arriving()))
			continue
		}
		w := graph(c.Edges).Walks(c.Theta)
		same("PageRank", c.PageRank)(w.PageRank(ctx, 0.85))
		same("PageRank from the first", c.FromFirst)(w.PageRank(ctx, 0.85, btdw.SeedNodes("1")))
		same("mean length", c.MeanLength)(w.MeanLength(ctx, c.Alpha))
		same("mean backtracks", c.MeanBacktracks)(w.MeanBacktracks(ctx, c.Alpha))
		table := sure(w.EdgeShares(ctx, c.Alpha))
		sources, targets, want := sure(table.Text("source")), sure(table.Text("target")), make([]float64, len(c.Edges))
		for row := range table.NumRows() {
			ends := []float64{sure(strconv.ParseFloat(sources[row], 64)), sure(strconv.ParseFloat(targets[row], 64))}
			want[row] = c.EdgeShares[slices.IndexFunc(c.Edges, func(e []float64) bool {
				return e[0] == ends[0] && e[1] == ends[1] || !c.Directed && e[0] == ends[1] && e[1] == ends[0]
			})]
		}
		same("edge shares", want)(asScores("share")(table, nil))
	}
}

func drawSeed(t *rapid.T, n int) []float64 {
	seed := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 2.5}), n, n).Draw(t, "seed")
	seed[0]++
	return seed
}

var someThetas = rapid.SampledFrom([]float64{0, 1e-9, 0.1, 0.5, 0.8, 1})

func TestExplanationsAgreeWithWalksListedOneByOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, theta := drawAdjacency(t, rapid.IntRange(1, 3).Draw(t, "heaviest")), someThetas.Draw(t, "θ")
		n, _ := a.Dims()
		ctx, g, contacts, seed, alpha := t.Context(), graphOf(a), contactsOf(a), drawSeed(t, n), 0.002
		w, listed := g.Walks(theta), listWalks(n, contacts, theta, alpha, 1e-14, seed)
		same := func(what string, got *btdw.Scores, want []float64) {
			for i, v := range got.Values() { // a score that is made of long walks is listed less fully
				if what != "shares" && listed.leaving[i] < 1e-3 {
					continue
				}
				if !(math.Abs(v-want[i]) <= 1e-7*want[i]+1e-7*alpha*alpha+2e-9/max(listed.leaving[i%n], indicatorOf(what == "shares"))) {
					t.Errorf("%s: entry %d is %v, want %v", what, i, v, want[i])
				}
			}
		}
		same("length", sure(w.MeanLength(ctx, alpha, btdw.Seed(seed))), listed.mean(listed.steps))
		same("backtracks", sure(w.MeanBacktracks(ctx, alpha, btdw.Seed(seed))), listed.mean(listed.backtracks))
		same("shares", sure(asScores("share")(w.EdgeShares(ctx, alpha, btdw.Seed(seed)))), listed.shares(contacts, g.IsDirected()))
		checker(t, "by length", listed.byLength[n-1][:4], 1e-12, 1e-13)(asScores("score")(w.KatzByLength(ctx, alpha, labelOf(n-1), 3, btdw.Seed(seed))))

		reversed := g.Reverse().Walks(theta)
		checker(t, "arriving", sure(w.MeanLength(ctx, alpha, btdw.Seed(seed))).Values(), 1e-12, 0)(reversed.MeanLength(ctx, alpha, btdw.Seed(seed), btdw.Arriving()))
		arriving := sure(asScores("share")(reversed.EdgeShares(ctx, alpha, btdw.Seed(seed), btdw.Arriving()))).Values()
		if got, want := floats.Sum(arriving), floats.Sum(listed.steps)/floats.Sum(listed.leaving); math.Abs(got-want) > 1e-9 {
			t.Errorf("the shares of arriving walks add up to %v, and their mean length is %v", got, want)
		}
	})
}

func TestKatzThroughTimeAgreesWithWalksListedOneByOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const alpha = 0.003
		snapshots := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) *mat.Dense { return drawAdjacency(t, 2) }), 1, 3).Draw(t, "snapshots")
		timeline := sure(btdw.NewTimeline(tabulate(len(snapshots), func(k int) *btdw.Graph { return graphOf(snapshots[k]) })))
		nodes := timeline.Union().NumNodes() // the graphs differ in size, and are matched by label
		theta, seed := someThetas.Draw(t, "θ"), drawSeed(t, nodes)
		listed := listWalks(nodes, contactsOf(snapshots...), theta, alpha, 1e-11, seed)
		checker(t, "leaving", listed.leaving, 0, 1e-6)(timeline.Walks(theta).Katz(t.Context(), alpha, btdw.Seed(seed)))
		checker(t, "arriving", listed.arriving, 0, 1e-6)(timeline.Walks(theta).Katz(t.Context(), alpha, btdw.Seed(seed), btdw.Arriving()))
	})
}

func TestPageRankAgreesWithASimulatedSurfer(t *testing.T) {
	r := rand.New(rand.NewPCG(16, 1))
	for trial := range 24 {
		a := rapid.Custom(func(t *rapid.T) *mat.Dense { return drawAdjacency(t, 1+trial%2*4) }).Example(trial)
		n, _ := a.Dims()
		theta, seed := []float64{0, 0.2, 0.7}[trial%3], tabulate(n, func(i int) float64 { return float64((i + 1) % 3) })
		got := sure(graphOf(a).Walks(theta).PageRank(t.Context(), 0.7, btdw.Seed(seed))).Values()
		if want := surf(r, a, theta, 0.7, seed, 100_000); !floats.EqualApprox(got, want, 0.008) {
			t.Errorf("θ = %v on\n%v\ngives %v, and the surfer %v", theta, mat.Formatted(a), got, want)
		}
	}
}

// traps returns graphs on which the equations on nodes lose their digits, and random awkward ones.
func traps() map[string]*mat.Dense {
	r := rand.New(rand.NewPCG(16, 2))
	edges := func(n int, edge func(i float64) []float64) [][]float64 {
		return tabulate(n, func(i int) []float64 { return edge(float64(i + 1)) })
	}
	star := edges(90, func(i float64) []float64 { return []float64{1, i + 1} })
	all := map[string]*mat.Dense{
		"edge":                 matrixOf(2, false, star[:1]),
		"hub":                  matrixOf(91, false, star),
		"hub on a triangle":    matrixOf(91, false, append(star, []float64{2, 3})),
		"path":                 matrixOf(21, false, edges(20, func(i float64) []float64 { return []float64{i, i + 1} })),
		"tree":                 matrixOf(31, false, edges(30, func(i float64) []float64 { return []float64{math.Ceil(i / 2), i + 1} })),
		"ring":                 matrixOf(9, false, edges(9, func(i float64) []float64 { return []float64{i, math.Mod(i, 9) + 1} })),
		"weighted tree":        matrixOf(13, false, edges(12, func(i float64) []float64 { return []float64{math.Ceil(i / 3), i + 1, math.Pow(10, math.Mod(5*i, 7)-3)} })),
		"heavy edge on a ring": matrixOf(4, false, [][]float64{{1, 2, 1e9}, {2, 3, 1}, {3, 4, 1e-3}, {4, 1, 2}}),
	}
	for k := range 16 {
		all[fmt.Sprint("awkward ", k)] = awkwardGraph(r, 30)
	}
	return all
}

// trapAlphas returns some α within a radius, with 1/μ among them if it is.
func trapAlphas(radius, theta float64) []float64 {
	alphas := []float64{min(0.3*radius, 0.3), min(0.97*radius, 3)}
	if 1/(1-theta) < 0.97*radius {
		alphas = append(alphas, 1/(1-theta), (1-1e-9)/(1-theta))
	}
	return alphas
}

func TestTrapsBeyondThePaper(t *testing.T) {
	for name, a := range traps() {
		n, _ := a.Dims()
		ctx, g, contacts := t.Context(), graphWithWeights(a), contactsOf(a)
		for _, theta := range []float64{0, 1e-9, 0.02, 0.6} {
			w, what := g.Walks(theta), fmt.Sprint(name, ", θ = ", theta)
			first := tabulate(n, func(i int) float64 { return indicatorOf(i == 1) })
			checker(t, what+": PageRank", spreadSurfers(a, theta, 0.85, constantVector(n, 1)), 1e-11, 0)(w.PageRank(ctx, 0.85))
			checker(t, what+": seeded PageRank", spreadSurfers(a, theta, 0.6, first), 1e-10, 1e-15)(w.PageRank(ctx, 0.6, btdw.Seed(first)))
			for _, alpha := range trapAlphas(sure(w.Radius(ctx)), theta) {
				want, what := sumWalks(n, contacts, theta, alpha), fmt.Sprint(what, ", α = ", alpha)
				checker(t, what+": length", want.mean(want.steps), 1e-10, 0)(w.MeanLength(ctx, alpha))
				checker(t, what+": backtracks", want.mean(want.backtracks), 1e-9, 1e-13)(w.MeanBacktracks(ctx, alpha))
				checker(t, what+": roughly", want.mean(want.backtracks), 1e-6, 1e-6)(w.MeanBacktracks(ctx, alpha, btdw.Tolerance(1e-9)))
				checker(t, what+": shares", want.shares(contacts, g.IsDirected()), 1e-9, 1e-13)(asScores("share")(w.EdgeShares(ctx, alpha)))
				lengths := sure(sure(w.KatzByLength(ctx, alpha, "1", 1500)).Numbers("cumulative"))
				if last := lengths[1500]; math.Abs(last-1) > 1e-9 {
					t.Errorf("%s: the lengths add up to %v of the score", what, last)
				}
			}
		}
	}
}

func TestTrapsThroughTime(t *testing.T) {
	r := rand.New(rand.NewPCG(16, 3))
	for name, whole := range traps() {
		n, _ := whole.Dims()
		snapshots := tabulate(min(8, 200/n), func(int) *mat.Dense {
			part := mat.DenseCopyOf(whole)
			for range n / 3 {
				i, j := r.IntN(n), r.IntN(n)
				part.Set(i, j, 0)
				part.Set(j, i, 0)
			}
			return part
		})
		ctx, timeline := t.Context(), sure(btdw.NewTimeline(tabulate(len(snapshots), func(k int) *btdw.Graph { return graphWithWeights(snapshots[k]) })))
		for _, theta := range []float64{0, 1e-9, 0.6} {
			w, least := timeline.Walks(theta), math.Inf(1)
			for _, g := range timeline.Snapshots() {
				least = min(least, sure(g.Walks(theta).Radius(ctx)))
			}
			if got := sure(w.Radius(ctx)); got != least && !(math.Abs(got-least) <= 1e-10*least) {
				t.Errorf("%s, θ = %v: the radius is %v, and the least of the snapshots' is %v", name, theta, got, least)
			}
			for _, alpha := range trapAlphas(0.95*least, theta) {
				want, what := sumWalks(n, contactsOf(snapshots...), theta, alpha), fmt.Sprint(name, ", θ = ", theta, ", α = ", alpha)
				checker(t, what, want.leaving, 1e-10, 0)(timeline.Walks(theta).Katz(ctx, alpha))
				checker(t, what+", arriving", want.arriving, 1e-10, 0)(w.Katz(ctx, alpha, btdw.Arriving()))
			}
		}
	}
}

func edgeGraph(ends ...string) *btdw.Graph {
	return sure(btdw.FromEdges(tabulate(len(ends)/2, func(k int) btdw.Edge { return btdw.Edge{From: ends[2*k], To: ends[2*k+1]} })))
}

func TestLongTimelines(t *testing.T) {
	// Along one edge in T snapshots there are C(k+T−1, k) walks of length k, and each weighs αᵏθᵏ⁻¹.
	const times, alpha, theta = 5000, 0.9, 0.5
	ctx, snapshots := t.Context(), slices.Repeat([]*btdw.Graph{edgeGraph("a", "b")}, times)
	w := sure(btdw.NewTimeline(append(snapshots, edgeGraph("c", "d")))).Walks(theta)
	long, once := -times*math.Log(1-alpha*theta)-math.Log(theta), math.Log(1+alpha/(1-alpha*theta))
	checker(t, "log", []float64{long, long, once, once}, 1e-13, 0)(w.Katz(ctx, alpha, btdw.LogScale()))
	checker(t, "normalised", []float64{0.5, 0.5, 0, 0}, 1e-12, 0)(w.Katz(ctx, alpha, btdw.Normalized(), btdw.Arriving()))
	wantError[*btdw.OverflowError](t, errorOf(w.Katz(ctx, alpha)), "LogScale")

	// One snapshot then holds walks of both sizes, which no float64 scale covers together.
	arcs := sure(btdw.FromEdges([]btdw.Edge{{From: "e", To: "a"}, {From: "f", To: "g"}}, btdw.Directed(true)))
	w = sure(btdw.NewTimeline(append([]*btdw.Graph{arcs}, snapshots...))).Walks(theta)
	checker(t, "both sizes", []float64{long + math.Log(alpha), long, math.Log(1 + alpha), 0, long}, 1e-13, 0)(w.Katz(ctx, alpha, btdw.LogScale()))
}

// These need the solvers' fallbacks: iteration crawls along a long path.
func TestLongPathsBeyondThePaper(t *testing.T) {
	const n = 3000
	ctx, path := t.Context(), new(sketch).path(0, n-1).graph()
	// At θ = 0 and α = 1, node i has one walk of each length up to i one way, and up to n−1−i the other.
	triangle := func(k int) float64 { return float64(k*(k+1)) / 2 }
	checker(t, "length", tabulate(n, func(i int) float64 { return (triangle(i) + triangle(n-1-i)) / n }), 1e-10, 0)(path.Walks(0).MeanLength(ctx, 1))
	checker(t, "shares", tabulate(n-1, func(i int) float64 { return 2 * float64((i+1)*(n-1-i)) / (n * n) }), 1e-10, 0)(asScores("share")(path.Walks(0).EdgeShares(ctx, 1)))
	checker(t, "time", constantVector(n, n), 1e-10, 0)(sure(btdw.NewTimeline([]*btdw.Graph{path})).Walks(0).Katz(ctx, 1))

	const damping = 0.9999
	ring, total := sure(btdw.Ring(n, btdw.Directed(true))), (1-math.Pow(damping, n))/(1-damping)
	checker(t, "PageRank", tabulate(n, func(i int) float64 { return math.Pow(damping, float64(i)) / total }), 1e-10, 0)(
		ring.Walks(0.5).PageRank(ctx, damping, btdw.SeedNodes(ring.Label(0))))
}

var measuresBeyond = map[string]measure{
	"PageRank": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) { return w.PageRank(ctx, 0.85) },
	"MeanLength": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return w.MeanLength(ctx, 0.9, btdw.OfRadius())
	},
	"MeanBacktracks": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return w.MeanBacktracks(ctx, 0.9, btdw.OfRadius())
	},
	"EdgeShares": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return asScores("share")(w.EdgeShares(ctx, 0.9, btdw.OfRadius()))
	},
	"KatzByLength": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return asScores("share")(w.KatzByLength(ctx, 0.9, w.Graph().Label(3), 5, btdw.OfRadius()))
	},
	"through time": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return sure(btdw.NewTimeline([]*btdw.Graph{w.Graph(), btdw.Squid(), w.Graph()})).Walks(w.Theta()).Katz(ctx, 0.6, btdw.OfRadius())
	},
}

func TestMeasuresBeyondDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for kind, g := range mixedGraphs(9000) {
		w := g.Walks(0.3)
		for name, m := range measuresBeyond {
			runtime.GOMAXPROCS(1)
			want := sure(m(t.Context(), w)).Values()
			runtime.GOMAXPROCS(5)
			checker(t, name+", "+kind, want, 0, 0)(m(t.Context(), w))
		}
	}
}

func TestMeasuresBeyondReportAndStop(t *testing.T) {
	for name, m := range measuresBeyond {
		for kind, g := range mixedGraphs(40) {
			reports := 0
			want := sure(m(btdw.WithProgress(t.Context(), func(btdw.Progress) { reports++ }), g.Walks(0.01))).Values()
			if reports < 3 {
				t.Errorf("%s on the %s graph reports %d times", name, kind, reports)
			}
			for looks := 0; ; looks += 1 + looks/2 {
				ctx := &fuse{Context: t.Context(), left: looks}
				s, err := m(ctx, g.Walks(0.01))
				if ctx.left >= 0 {
					checker(t, name, want, 0, 0)(s, err)
					break
				} else if !errors.Is(err, context.Canceled) {
					t.Fatalf("%s on the %s graph, cancelled at look %d, gives %v", name, kind, looks, err)
				}
			}
		}
	}
}

func TestBadArgumentsBeyondThePaper(t *testing.T) {
	ctx, w := t.Context(), btdw.London().Walks(0.5)
	wantError[*btdw.ParameterError](t, errorOf(w.PageRank(ctx, 1)), "damping")
	wantError[*btdw.ParameterError](t, errorOf(w.PageRank(ctx, math.NaN())), "damping")
	wantError[*btdw.ParameterError](t, errorOf(w.PageRank(ctx, 0.85, btdw.SeedNodes())), "seed")
	wantError[*btdw.ParameterError](t, errorOf(w.MeanLength(ctx, 0.1, btdw.LogScale())), "LogScale")
	wantError[*btdw.RadiusError](t, errorOf(w.MeanLength(ctx, 0.4)))
	wantError[*btdw.RadiusError](t, errorOf(w.MeanBacktracks(ctx, 0.4)))
	wantError[*btdw.RadiusError](t, errorOf(w.EdgeShares(ctx, 0.4)))
	wantError[*btdw.RadiusError](t, errorOf(w.KatzByLength(ctx, 0.4, "Bank", 5)))
	wantError[*btdw.LabelError](t, errorOf(w.KatzByLength(ctx, 0.1, "Bnak", 5)))
	wantError[*btdw.ParameterError](t, errorOf(w.KatzByLength(ctx, 0.1, "Bank", -1)), "longest")
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewTimeline(nil)), "at least one")
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewTimeline([]*btdw.Graph{btdw.Squid(), nil})), "snapshots[1]")

	timeline := sure(btdw.NewTimeline([]*btdw.Graph{btdw.Squid(), btdw.London(), btdw.Squid()}))
	for _, opt := range []btdw.WalkOption{nil, btdw.Arriving()} {
		err := errorOf(timeline.Walks(0.5).Katz(ctx, 0.32, opt))
		wantError[*btdw.RadiusError](t, err, "snapshot 1", "0.3172")
		wantError[*btdw.SnapshotError](t, err)
	}
	wantError[*btdw.ParameterError](t, errorOf(timeline.Walks(2).Katz(ctx, 0.1)), "θ")
	near := sure(timeline.Walks(0.5).Katz(ctx, 1-1e-9, btdw.OfRadius()))
	if notes := strings.Join(near.Info().Notes, ""); !strings.Contains(notes, "very near the radius") {
		t.Errorf("at the edge of the radius the notes are %q", notes)
	}
	unreached := sure(btdw.FiveNode().Walks(0.5).MeanLength(ctx, 0.3, btdw.SeedNodes("1")))
	if notes := strings.Join(unreached.Info().Notes, ""); !strings.Contains(notes, "4 nodes") {
		t.Errorf("where means are not defined the notes are %q", notes)
	}
	for _, n := range []int{0, 3} {
		w := sure(btdw.FromEdges(nil, btdw.Nodes(tabulate(n, strconv.Itoa)...))).Walks(0.2)
		checker(t, "PageRank with no edges", constantVector(n, 1.0/3), 1e-15, 0)(w.PageRank(ctx, 0.85))
		checker(t, "length with no edges", constantVector(n, 0), 0, 0)(w.MeanLength(ctx, 5))
		checker(t, "shares with no edges", nil, 0, 0)(asScores("share")(w.EdgeShares(ctx, 5)))
		checker(t, "time with no edges", constantVector(n, 1), 0, 0)(sure(btdw.NewTimeline([]*btdw.Graph{w.Graph()})).Walks(0.2).Katz(ctx, 5))
	}
	for _, a := range traps() {
		n, _ := a.Dims()
		checker(t, "no damping", constantVector(n, 1/float64(n)), 1e-14, 0)(graphWithWeights(a).Walks(0).PageRank(ctx, 0))
	}
}
