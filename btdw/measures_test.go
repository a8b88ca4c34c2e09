package btdw_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

// withWholeWeights gives g's edges weights whose inverses tie only but for rounding, as 1/2 and 1/3 + 1/6 do.
func withWholeWeights(g *btdw.Graph) *btdw.Graph {
	edges := g.Edges()
	for k := range edges {
		edges[k].Weight = []float64{1, 2, 3, 6, 10}[k*k%7%5]
	}
	return sure(btdw.FromEdges(edges, btdw.Nodes(g.Labels()...), btdw.Directed(g.IsDirected()), btdw.Weighted(true)))
}

func wantClose(t failer, what string, got, want []float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if got[i] != want[i] && !(math.Abs(got[i]-want[i]) <= 1e-11*math.Abs(want[i])+1e-14) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestUsualMeasuresAgreeWithNetworkXAndIgraph(t *testing.T) {
	ctx, python := t.Context(), testenv.RecentPython(t, "networkx", "igraph")
	graphs := []*btdw.Graph{sure(btdw.Grid(5, 6)), sure(btdw.PreferentialAttachment(70, 3, 1))}
	for _, directed := range []bool{false, true} {
		// The first is dense, and the second in pieces, with lone nodes.
		graphs = append(graphs, sure(btdw.ErdosRenyi(25, 0.3, 1, btdw.Directed(directed))), sure(btdw.ErdosRenyi(80, 0.022, 2, btdw.Directed(directed))))
	}
	groupsOf := func(g *btdw.Graph) []string {
		return tabulate(g.NumNodes(), func(i int) string { return strconv.Itoa(i / 7) })
	}
	var input []map[string]any
	for k, g := range graphs {
		graphs[k] = withWholeWeights(g)
		input = append(input, map[string]any{"Nodes": g.Labels(), "Edges": graphs[k].Edges(), "Directed": g.IsDirected(), "Groups": groupsOf(g)})
	}
	cmd := exec.Command(python, "-W", "ignore", "testdata/measures.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(sure(json.Marshal(input))), os.Stderr
	var theirs []map[string][]float64
	if err := json.Unmarshal(sure(cmd.Output()), &theirs); err != nil {
		t.Fatal(err)
	}

	for k, g := range graphs {
		ego := sure(g.Ego("1", 2)).Labels()
		ours := map[string][]float64{
			"strength":   g.Strengths().Values(),
			"coreness":   sure(g.Coreness(ctx)).Values(),
			"clustering": sure(g.Clustering(ctx)).Values(),
			"modularity": {sure(g.Modularity(groupsOf(g))), sure(g.Modularity(groupsOf(g), btdw.Resolution(1.7)))},
			"ego":        tabulate(g.NumNodes(), func(i int) float64 { return 2*indicatorOf(slices.Contains(ego, g.Label(i))) - 1 }),
		}
		for key, lengths := range map[string]btdw.WalkOption{"steps": nil, "weight": btdw.WeightsAsLengths(), "inverse": btdw.InverseLengths()} {
			ours[key+" betweenness"] = sure(g.Betweenness(ctx, lengths)).Values()
			for prefix, direction := range map[string]btdw.WalkOption{key: nil, key + " arriving": btdw.Arriving()} {
				ours[prefix+" closeness"] = sure(g.Closeness(ctx, lengths, direction)).Values()
				ours[prefix+" harmonic"] = sure(g.Harmonic(ctx, lengths, direction)).Values()
				distances := sure(g.Distances(ctx, "1", lengths, direction)).Values()
				for i, d := range distances {
					if math.IsInf(d, 1) {
						distances[i] = -1 // JSON has no infinity
					}
				}
				ours[prefix+" distances"] = distances
			}
		}
		for name, want := range theirs[k] {
			wantClose(t, fmt.Sprintf("%s on the %v", name, g), ours[strings.TrimSuffix(name, ", igraph")], want)
		}
		if len(theirs[k]) < len(ours) {
			t.Errorf("the peers gave %d results for %d of ours", len(theirs[k]), len(ours))
		}
	}
}

// shortestByListing lists every simple path, and returns the distances and the betweenness over ordered pairs.
func shortestByListing(a *mat.Dense) (distances *mat.Dense, betweenness []float64) {
	n, _ := a.Dims()
	distances, betweenness = mat.NewDense(n, n, slices.Repeat([]float64{math.Inf(1)}, n*n)), make([]float64, n)
	shortest := map[[2]int][][]int{}
	var extend func(path []int, length float64)
	extend = func(path []int, length float64) {
		ends := [2]int{path[0], path[len(path)-1]}
		if best := distances.At(ends[0], ends[1]); length < best {
			distances.Set(ends[0], ends[1], length)
			shortest[ends] = [][]int{path}
		} else if length == best {
			shortest[ends] = append(shortest[ends], path)
		}
		for next := range n {
			if w := a.At(ends[1], next); w > 0 && !slices.Contains(path, next) {
				extend(append(slices.Clip(path), next), length+w)
			}
		}
	}
	for i := range n {
		extend([]int{i}, 0)
	}
	for _, all := range shortest {
		for _, path := range all {
			for k := 1; k < len(path)-1; k++ {
				betweenness[path[k]] += 1 / float64(len(all))
			}
		}
	}
	return distances, betweenness
}

func TestShortestPathsAgainstListing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAdjacency(t, rapid.IntRange(1, 3).Draw(t, "heaviest"))
		ctx, g := t.Context(), graphOf(a)
		var lengths btdw.WalkOption
		if g.IsWeighted() {
			lengths = btdw.WeightsAsLengths()
		}
		distances, betweenness := shortestByListing(a)
		if !g.IsDirected() {
			floats.Scale(0.5, betweenness)
		}
		wantClose(t, "betweenness", sure(g.Betweenness(ctx, lengths)).Values(), betweenness)
		whole := sure(g.BetweennessEstimate(ctx, 10, 1, lengths))
		wantClose(t, "a sample of all", whole.Values(), betweenness)
		wantClose(t, "its errors", whole.StdErr(), make([]float64, g.NumNodes()))
		harmonic := make([]float64, g.NumNodes())
		for i, from := range g.Labels() {
			wantClose(t, "distances", sure(g.Distances(ctx, from, lengths)).Values(), distances.RawRowView(i))
			for j, to := range g.Labels() {
				if i != j {
					harmonic[i] += 1 / distances.At(i, j)
				}
				path, err := g.ShortestPath(ctx, from, to, lengths)
				if _, none := errors.AsType[*btdw.PathError](err); none && math.IsInf(distances.At(i, j), 1) {
					continue
				}
				at, length := i, 0.0
				for k, label := range sure(path.Text("node")) {
					next := sure(g.Index(label))
					length += a.At(at, next)
					if (k > 0) != (a.At(at, next) > 0) || sure(path.Numbers("distance"))[k] != length {
						t.Fatalf("this is no path from %s:\n%v", from, path)
					}
					at = next
				}
				if at != j || length != distances.At(i, j) {
					t.Fatalf("this is no shortest path to %s:\n%v", to, path)
				}
			}
		}
		wantClose(t, "harmonic", sure(g.Harmonic(ctx, lengths)).Values(), harmonic)
	})
}

// Searches by levels and by lanes have cases that only larger graphs reach. Dijkstra's, with lengths of 1, shares none.
func TestBreadthFirstAgreesWithDijkstra(t *testing.T) {
	ctx, weighted := t.Context(), btdw.Weighted(true)
	for _, g := range []*btdw.Graph{
		sure(btdw.Grid(17, 23, weighted)), sure(btdw.PreferentialAttachment(600, 4, 1, weighted)), sure(btdw.Star(130, weighted)),
		sure(btdw.ErdosRenyi(700, 0.002, 1, weighted)), sure(btdw.ErdosRenyi(500, 0.006, 1, weighted, btdw.Directed(true))),
		sure(btdw.ErdosRenyi(200, 0.1, 1, weighted, btdw.Directed(true))), sure(btdw.Ring(129, weighted, btdw.Directed(true))),
	} {
		for _, measure := range []func(context.Context, ...btdw.WalkOption) (*btdw.Scores, error){g.Betweenness, g.Closeness, g.Harmonic} {
			steps := sure(measure(ctx))
			wantClose(t, steps.Info().Measure+" on the "+g.String(), steps.Values(), sure(measure(ctx, btdw.InverseLengths())).Values())
			if notes := steps.Info().Notes; len(notes) == 0 || !strings.Contains(notes[0], "btdw.InverseLengths") {
				t.Errorf("no note says that weights were ignored: %q", notes)
			}
		}
	}
}

// A chain of k diamonds has 2ᵏ shortest paths from end to end, which is past a float64.
func TestBetweennessWithMorePathsThanAFloatHolds(t *testing.T) {
	const diamonds = 1040
	var edges []btdw.Edge
	for k := range diamonds {
		for _, side := range []string{"left", "right"} {
			edges = append(edges, btdw.Edge{From: fmt.Sprint("joint", k), To: fmt.Sprint(side, k)}, btdw.Edge{From: fmt.Sprint(side, k), To: fmt.Sprint("joint", k+1)})
		}
	}
	s := sure(sure(btdw.FromEdges(edges, btdw.Directed(true))).Betweenness(t.Context()))
	for k := range diamonds {
		before, after := float64(3*k), float64(3*(diamonds-k))
		wantClose(t, fmt.Sprint("diamond ", k), []float64{sure(s.Of(fmt.Sprint("joint", k))), sure(s.Of(fmt.Sprint("left", k)))},
			[]float64{before * after, (before + 1) * (after - 2) / 2})
	}
}

func TestBetweennessEstimateIsUnbiasedWithTrueErrors(t *testing.T) {
	const seeds = 300
	ctx, g := t.Context(), btdw.London()
	exact := sure(g.Betweenness(ctx))
	estimates := tabulate(seeds, func(seed int) *btdw.Scores { return sure(g.BetweennessEstimate(ctx, 100, int64(seed))) })
	for _, label := range exact.Order()[:3] {
		i := sure(g.Index(label))
		var bias, squaredError, claimed float64
		for _, s := range estimates {
			gap := s.Values()[i] - exact.Values()[i]
			bias, squaredError, claimed = bias+gap/seeds, squaredError+gap*gap/seeds, claimed+math.Pow(s.StdErr()[i], 2)/seeds
		}
		if math.Abs(bias) > 4*math.Sqrt(squaredError/seeds) || math.Abs(squaredError/claimed-1) > 0.3 {
			t.Errorf("%s: bias %g, and error %g where it claims %g", label, bias, math.Sqrt(squaredError), math.Sqrt(claimed))
		}
	}
}

func TestCorenessAndClusteringAgainstDefinitions(t *testing.T) {
	for seed := range int64(6) {
		ctx, g := t.Context(), sure(btdw.ErdosRenyi(1100, 0.002*float64(1+seed), seed, btdw.Directed(seed%2 == 1)))
		both := make([]map[int]float64, g.NumNodes()) // A + Aᵀ, or A if undirected
		for i := range both {
			both[i] = map[int]float64{}
		}
		for _, e := range g.Edges() {
			i, j := sure(g.Index(e.From)), sure(g.Index(e.To))
			both[i][j]++
			both[j][i]++
		}
		clustering := make([]float64, g.NumNodes())
		for i, row := range both {
			var closed, possible float64
			for j, toJ := range row {
				for k, toK := range row {
					closed += toJ * toK * both[j][k]
					possible += toJ * toK * indicatorOf(j != k) * (1 + indicatorOf(g.IsDirected()))
				}
			}
			clustering[i] = closed / max(1, possible)
		}
		wantClose(t, "clustering", sure(g.Clustering(ctx)).Values(), clustering)

		core, gone := make([]float64, g.NumNodes()), make([]bool, g.NumNodes())
		for k := 0.0; slices.Contains(gone, false); {
			before := slices.Clone(gone)
			for i, row := range both {
				degree := 0.0
				for j, edges := range row {
					degree += edges * indicatorOf(!gone[j])
				}
				if !gone[i] && degree <= k {
					core[i], gone[i] = k, true
				}
			}
			k += indicatorOf(slices.Equal(before, gone))
		}
		wantClose(t, "coreness", sure(g.Coreness(ctx)).Values(), core)
	}
}

// Degrees and core numbers past 256 do not fit the byte that the peeling keeps for each.
func TestCorenessOfLargeCliques(t *testing.T) {
	sizes := []int{600, 257, 256, 3}
	g := sure(btdw.BlockModel(sizes, [][]float64{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 1}, {0, 0, 1, 0}}, 1))
	wantClose(t, "cliques", sure(g.Coreness(t.Context())).Values(), append(constantVector(600, 599), constantVector(257+256+3, 256)...))
	wantClose(t, "a star", sure(sure(btdw.Star(1024)).Coreness(t.Context())).Values(), constantVector(1025, 1))
}

// usualCalls holds every long call of the usual measures, giving a result that can be compared.
func usualCalls(g *btdw.Graph) map[string]func(context.Context) (any, error) {
	values := func(s *btdw.Scores, err error) (any, error) {
		if err != nil {
			return nil, err
		}
		return append(s.Values(), s.StdErr()...), nil
	}
	return map[string]func(context.Context) (any, error){
		"betweenness": func(ctx context.Context) (any, error) { return values(g.Betweenness(ctx)) },
		"weighted betweenness": func(ctx context.Context) (any, error) {
			return values(g.BetweennessEstimate(ctx, 20, 1, btdw.InverseLengths()))
		},
		"sampled betweenness": func(ctx context.Context) (any, error) { return values(g.BetweennessEstimate(ctx, 20, 1)) },
		"closeness":           func(ctx context.Context) (any, error) { return values(g.Closeness(ctx)) },
		"harmonic":            func(ctx context.Context) (any, error) { return values(g.Harmonic(ctx, btdw.Arriving())) },
		"coreness":            func(ctx context.Context) (any, error) { return values(g.Coreness(ctx)) },
		"clustering":          func(ctx context.Context) (any, error) { return values(g.Clustering(ctx)) },
		"outbreaks":           func(ctx context.Context) (any, error) { return values(g.Outbreaks(ctx, 0.1, 20, 1)) },
		"robustness":          func(ctx context.Context) (any, error) { return g.Robustness(ctx, g.Labels()) },
		"communities":         func(ctx context.Context) (any, error) { return g.Communities(ctx, 1) },
		"rewiring": func(ctx context.Context) (any, error) {
			rewired, err := g.Rewired(ctx, 1)
			if err != nil {
				return nil, err
			}
			return rewired.Edges(), nil
		},
	}
}

func TestUsualMeasuresAreTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, directed := range []bool{false, true} {
		calls := usualCalls(withWholeWeights(sure(btdw.ErdosRenyi(1200, 0.003, 1, btdw.Directed(directed)))))
		large := sure(btdw.ErdosRenyi(20_000, 0.0002, 1, btdw.Directed(directed))) // so that a batch of moves is shared
		calls["communities"] = usualCalls(large)["communities"]
		for name, call := range calls {
			runtime.GOMAXPROCS(1)
			want := sure(call(t.Context()))
			runtime.GOMAXPROCS(5)
			if !reflect.DeepEqual(sure(call(t.Context())), want) {
				t.Errorf("%s differs on 5 cores", name)
			}
		}
	}
}

func TestUsualMeasuresReportAndStop(t *testing.T) {
	for _, directed := range []bool{false, true} {
		g := withWholeWeights(sure(btdw.ErdosRenyi(150, 0.03, 1, btdw.Directed(directed))))
		for name, call := range usualCalls(g) {
			var last btdw.Progress
			want := sure(call(btdw.WithProgress(t.Context(), func(p btdw.Progress) { last = p })))
			if last.Task == "" || last.Fraction() < 0 {
				t.Errorf("%s reported %+v", name, last)
			}
			for looks := 0; ; looks += 1 + looks/3 {
				got, err := call(&fuse{Context: t.Context(), left: looks})
				if errors.Is(err, context.Canceled) {
					continue
				}
				if err != nil || looks == 0 || !reflect.DeepEqual(got, want) {
					t.Errorf("%s, cancelled at look %d, gave another result, with the error %v", name, looks, err)
				}
				break
			}
		}
	}
}

func TestUsualMeasuresOnTheSmallestGraphs(t *testing.T) {
	for n := range 3 {
		for _, directed := range []bool{false, true} {
			for name, call := range usualCalls(sure(btdw.ErdosRenyi(n, 0, 1, btdw.Weighted(true), btdw.Directed(directed)))) {
				got, err := call(t.Context())
				if text := fmt.Sprint(got); err != nil || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
					t.Errorf("%s on %d lone nodes: %v, %v", name, n, got, err)
				}
			}
		}
	}
}

func TestUsualMeasuresRefuseBadInput(t *testing.T) {
	ctx, g := t.Context(), btdw.London()
	huge := sure(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: 1e308}}, btdw.Weighted(true)))
	for want, err := range map[string]error{
		"btdw.Weighted(true)": errorOf(g.Betweenness(ctx, btdw.InverseLengths())),
		`from "a" to "b"`:     errorOf(huge.Closeness(ctx, btdw.WeightsAsLengths())),
		"Resolution":          errorOf(g.Harmonic(ctx, btdw.Resolution(2))),
		"Arriving":            errorOf(g.Communities(ctx, 1, btdw.Arriving())),
		"the resolution":      errorOf(g.Communities(ctx, 1, btdw.Resolution(math.NaN()))),
		"samples":             errorOf(g.BetweennessEstimate(ctx, 1, 1)),
		"β":                   errorOf(g.Outbreaks(ctx, 1.1, 10, 1)),
		"runs":                errorOf(g.Outbreaks(ctx, 0.1, 1, 1)),
		"recovery":            errorOf(g.Outbreaks(ctx, 0.1, 10, 1, btdw.Recovery(0))),
		"at most once":        errorOf(g.Robustness(ctx, []string{"Bank", "Oval", "Bank"})),
		"len(groups)":         errorOf(g.Modularity([]string{"a"})),
		`the group of "b"`:    errorOf(huge.Modularity([]string{"x", ""})),
		"steps":               errorOf(g.Ego("Bank", -1)),
	} {
		wantError[*btdw.ParameterError](t, err, want)
	}
	for _, err := range []error{
		errorOf(g.Distances(ctx, "Bnak")), errorOf(g.ShortestPath(ctx, "Oval", "Bnak")), errorOf(g.Ego("Bnak", 1)), errorOf(g.Robustness(ctx, []string{"Bnak"})),
	} {
		wantError[*btdw.LabelError](t, err, `"Bnak"`)
	}
}

func TestBetweennessWarnsWhereALongEdgeHidesShortOnes(t *testing.T) {
	// No shortest path passes through b. Seen from far enough, the way round by b is as short as a to c.
	for long, warns := range map[float64]bool{1e6: false, 1e13: true, 1e20: true} {
		g := sure(btdw.FromEdges([]btdw.Edge{
			{From: "far", To: "a", Weight: long}, {From: "a", To: "b", Weight: 1}, {From: "b", To: "c", Weight: 1}, {From: "a", To: "c", Weight: 1.5},
		}, btdw.Weighted(true)))
		s := sure(g.Betweenness(t.Context(), btdw.WeightsAsLengths()))
		if hasNote(s, "equally short") != warns || !warns && !slices.Equal(s.Values(), []float64{0, 2, 0, 0}) {
			t.Errorf("with an edge of %g: %v", long, s)
		}
	}
}
