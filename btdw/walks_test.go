package btdw_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw"
)

type measure func(context.Context, *btdw.Walks) (*btdw.Scores, error)

// measures holds a call of each method that gives scores, with an α that suits any graph with a cycle.
var measures = map[string]measure{
	"Totals": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) { return w.Totals(ctx, 9) },
	"Katz": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return w.Katz(ctx, 0.95, btdw.OfRadius(), btdw.Arriving())
	},
	"KatzSweep": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		all, err := w.KatzSweep(ctx, btdw.Steps(0.9, 0.1, 5), btdw.OfRadius())
		return append(all, nil)[0], err
	},
	"Exp": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) { return w.Exp(ctx, 3, btdw.OfRadius()) },
	"Totals, wide": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return w.Totals(ctx, 6, btdw.Seed(constantVector(w.Graph().NumNodes(), 1e307)), btdw.LogScale())
	},
	"SeriesFunc": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return w.SeriesFunc(ctx, func(k int) float64 { return math.Pow(-0.001, float64(k)) })
	},
	"Eigenvector": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) { return w.Eigenvector(ctx) },
	"SubgraphEstimate": func(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
		return w.SubgraphEstimate(ctx, 0.01, 10)
	},
}

func subgraphMeasure(ctx context.Context, w *btdw.Walks) (*btdw.Scores, error) {
	return w.Subgraph(ctx, 0.5)
}

func TestGraphsWithoutEdges(t *testing.T) {
	ctx := t.Context()
	for _, nodes := range [][]string{{}, {"alone"}, {"a", "b", "c"}} {
		for _, theta := range []float64{0, 0.5, 1} {
			for _, kind := range [][2]bool{{false, false}, {true, false}, {false, true}, {true, true}} {
				w := sure(btdw.FromEdges(nil, btdw.Nodes(nodes...), btdw.Directed(kind[0]), btdw.Weighted(kind[1]))).Walks(theta)
				ones, zeros := constantVector(len(nodes), 1), constantVector(len(nodes), 0)
				radius, err := w.Radius(ctx)
				checkRadius(t, radius, err, math.Inf(1), 0)
				checker(t, "Katz", ones, 0, 0)(w.Katz(ctx, 2))
				checker(t, "sweep", ones, 0, 0)(sure(w.KatzSweep(ctx, []float64{0, 1, 2, 3, 1e300}))[4], nil)
				checker(t, "exp", ones, 0, 0)(w.Exp(ctx, 2))
				checker(t, "log exp", zeros, 0, 0)(w.Exp(ctx, 2, btdw.LogScale()))
				checker(t, "sinh", zeros, 0, 0)(w.Sinh(ctx, 2, btdw.Normalized()))
				checker(t, "subgraph", ones, 0, 0)(w.Subgraph(ctx, 2))
				checker(t, "estimate", ones, 0, 0)(w.SubgraphEstimate(ctx, 2, 10))
				checker(t, "no steps", ones, 0, 0)(w.Totals(ctx, 0))
				checker(t, "many steps", zeros, 0, 0)(w.Totals(ctx, math.MaxInt))
				wantError[*btdw.EigenvectorError](t, errorOf(w.Eigenvector(ctx)), "die out")
				wantError[*btdw.ParameterError](t, errorOf(w.Katz(ctx, 0.5, btdw.OfRadius())), "infinite")
			}
		}
	}
}

func TestTwoSeparateEqualEdges(t *testing.T) {
	g := sure(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b"}, {From: "c", To: "d"}}))
	wantError[*btdw.EigenvectorError](t, errorOf(g.Walks(0.5).Eigenvector(t.Context())), "not unique", `"a"`, `"c"`, "Katz")
	checker(t, "Katz", constantVector(4, 1+1.5/(1-0.75)), 1e-13, 0)(g.Walks(0.5).Katz(t.Context(), 1.5))
}

func TestSeedsOfAnySize(t *testing.T) {
	ctx := t.Context()
	for _, theta := range []float64{0, 0.5} {
		w := btdw.Squid().Walks(theta)
		katz, exp := sure(w.Katz(ctx, 0.3)).Values(), sure(w.Exp(ctx, 0.3)).Values()
		for _, size := range []float64{0, 1e-300, 1e300} {
			seed := btdw.Seed(constantVector(11, size))
			checker(t, fmt.Sprint("Katz ", size), floats.ScaleTo(make([]float64, 11), size, katz), 1e-12, 0)(w.Katz(ctx, 0.3, seed))
			checker(t, fmt.Sprint("exp ", size), floats.ScaleTo(make([]float64, 11), size, exp), 1e-12, 0)(w.Exp(ctx, 0.3, seed))
			wantError[*btdw.RadiusError](t, errorOf(w.Katz(ctx, 0.9, seed)))
		}
	}
}

func TestWeightsOfAnySize(t *testing.T) {
	ctx := t.Context()
	for _, directed := range []bool{false, true} {
		for _, theta := range []float64{0, 0.5, 1} {
			s := new(sketch).random(300, 1200, unitWeight)
			plain := s.graph(btdw.Directed(directed), btdw.Weighted(true)).Walks(theta)
			for _, size := range []float64{0x1p-600, 0x1p600} {
				for k := range s.edges {
					s.edges[k].Weight = size
				}
				w := s.graph(btdw.Directed(directed), btdw.Weighted(true)).Walks(theta)
				for _, name := range []string{"Katz", "KatzSweep", "Exp", "Eigenvector"} {
					checker(t, fmt.Sprint(name, directed, theta, size), sure(measures[name](ctx, plain)).Values(), 1e-10, 0)(measures[name](ctx, w))
				}
			}
		}
	}
}

func TestBadArguments(t *testing.T) {
	ctx, w := t.Context(), btdw.Squid().Walks(0.5)
	bad := func(err error, parts ...string) {
		t.Helper()
		wantError[*btdw.ParameterError](t, err, parts...)
	}
	for _, theta := range []float64{-0.1, 2, math.NaN(), math.Inf(1)} {
		for _, m := range measures {
			bad(errorOf(m(ctx, btdw.Squid().Walks(theta))), "θ", "[0, 1]")
		}
		bad(errorOf(subgraphMeasure(ctx, btdw.Squid().Walks(theta))), "θ")
		bad(errorOf(btdw.Squid().Walks(theta).Radius(ctx)), "θ")
	}
	for _, alpha := range []float64{-1, math.NaN(), math.Inf(1)} {
		bad(errorOf(w.Katz(ctx, alpha)), "α")
		bad(errorOf(w.KatzSweep(ctx, []float64{0.1, alpha})), "α")
		bad(errorOf(w.Exp(ctx, alpha)), "α")
		bad(errorOf(w.Subgraph(ctx, alpha)), "α")
		bad(errorOf(w.Communicability(ctx, alpha, "1", "2")), "α")
		bad(errorOf(w.Katz(ctx, 0.1, btdw.Seed(append(constantVector(10, 1), alpha)))), `"11"`)
		bad(errorOf(w.Katz(ctx, 0.1, btdw.Tolerance(alpha))), "tolerance")
	}
	bad(errorOf(w.Totals(ctx, -1)), "k = -1")
	bad(errorOf(w.Katz(ctx, 0.1, btdw.Seed(nil))), "length", "11")
	bad(errorOf(w.Eigenvector(ctx, btdw.OfRadius())), "OfRadius")
	bad(errorOf(w.Exp(ctx, 1, btdw.LogScale(), btdw.Normalized())), "one of the two")
	bad(errorOf(w.Series(ctx, []float64{1, math.NaN()})), "coefficient 1")
	bad(errorOf(w.Series(ctx, []float64{1, -5}, btdw.LogScale())), "negative")
	bad(errorOf(w.SeriesFunc(ctx, func(k int) float64 { return 1 / float64(k) })), "coefficient 0")
	bad(errorOf(w.SubgraphEstimate(ctx, 1, 1)), "probes")

	radius := fmt.Sprintf("%.10g", sure(w.Radius(ctx)))
	wantError[*btdw.RadiusError](t, errorOf(w.Katz(ctx, 1, btdw.OfRadius())), radius)
	for _, alpha := range []float64{0.5, 1.98, 2, 1e300} {
		wantError[*btdw.RadiusError](t, errorOf(btdw.Squid().Walks(0.5).KatzSweep(ctx, []float64{0.1, 0.2, alpha, 0.3, 0.4})), radius)
	}
	london := btdw.London().Walks(0.5)
	wantError[*btdw.LabelError](t, errorOf(london.Katz(ctx, 0.1, btdw.SeedNodes("oxford circuss"))), `"Oxford Circus"`)
	wantError[*btdw.LabelError](t, errorOf(london.Communicability(ctx, 1, "Bank", "Piccadilly")), `"Piccadilly Circus"`)
	wantError[*btdw.WeightError](t, errorOf(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: -1}}, btdw.Weighted(true))), `"a"`, "-1")
}

func mixedGraphs(n int) map[string]*btdw.Graph {
	s := new(sketch).random(n, 4*n, unitWeight)
	for _, e := range s.edges[:n] {
		s.edges = append(s.edges, btdw.Edge{From: e.To, To: e.From, Weight: 2})
	}
	return map[string]*btdw.Graph{
		"undirected": s.graph(), "directed": s.graph(btdw.Directed(true)), "weighted": s.graph(btdw.Weighted(true)),
	}
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	first := map[string][]float64{}
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		for kind, g := range mixedGraphs(13_000) {
			w := g.Walks(0.3)
			for name, m := range measures {
				got := sure(m(t.Context(), w)).Values()
				if want, ok := first[kind+name]; ok && !slices.Equal(got, want) {
					t.Errorf("%s on the %s graph differs between 1 core and %d", name, kind, cores)
				}
				first[kind+name] = got
			}
		}
	}
}

func TestWalksAreSafeToShare(t *testing.T) {
	alone := mixedGraphs(500)
	for kind, g := range mixedGraphs(500) {
		w := g.Walks(0.3)
		var wg sync.WaitGroup
		for name, m := range measures {
			want := sure(m(t.Context(), alone[kind].Walks(0.3))).Values()
			for range 2 {
				wg.Go(func() { checker(t, name, want, 0, 0)(m(t.Context(), w)) })
			}
		}
		wg.Wait()
	}
}

// A fuse is a context that is cancelled at the n-th look at it.
type fuse struct {
	context.Context
	mu   sync.Mutex
	left int
}

func (f *fuse) Err() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

// Wherever a call is cancelled, it must say so, and leave nothing half built for the next.
func TestCancellationAtAnyPoint(t *testing.T) {
	all := map[string]measure{"Subgraph": subgraphMeasure}
	for name, m := range measures {
		all[name] = m
	}
	graphs := func() map[string]*btdw.Graph {
		graphs := mixedGraphs(80)
		graphs["tree"] = new(sketch).path(0, 40).graph()
		return graphs
	}
	for name, m := range all {
		for kind, g := range graphs() {
			want := sure(m(t.Context(), g.Walks(0.01))).Values()
			for looks := 0; ; looks += 1 + looks/3 {
				w, ctx := graphs()[kind].Walks(0.01), &fuse{Context: t.Context(), left: looks}
				s, err := m(ctx, w)
				if ctx.left >= 0 {
					checker(t, name, want, 0, 0)(s, err)
					break
				}
				if !errors.Is(err, context.Canceled) {
					t.Fatalf("%s on the %s graph, cancelled at look %d, gives %v", name, kind, looks, err)
				}
				checker(t, name+" after cancelling", want, 0, 0)(m(t.Context(), w))
			}
		}
	}
}

func TestProgressIsReportedAndCanCancel(t *testing.T) {
	for name, m := range measures {
		var seen []btdw.Progress
		ctx, cancel := context.WithCancel(t.Context())
		_, err := m(btdw.WithProgress(ctx, func(p btdw.Progress) {
			if seen = append(seen, p); len(seen) == 3 {
				cancel()
			}
		}), btdw.London().Walks(0.5))
		if cancel(); !errors.Is(err, context.Canceled) || len(seen) != 3 || seen[0].Task == "" || seen[2].Done < seen[0].Done {
			t.Errorf("%s reports %v and ends with %v", name, seen, err)
		}
	}
	var last btdw.Progress
	sure(subgraphMeasure(btdw.WithProgress(t.Context(), func(p btdw.Progress) { last = p }), btdw.Squid().Walks(1)))
	if last.Done != 11 || last.Fraction() != 1 {
		t.Errorf("the last report is %+v", last)
	}
}

// On a large graph the solver has a goroutine of its own, which a cancelled call leaves behind.
func TestCallbacksOnALargeGraphStayWithinTheCall(t *testing.T) {
	w := sure(btdw.Ring(40_000)).Walks(0.5)
	ctx, cancel := context.WithCancel(t.Context())
	var inside atomic.Bool
	_, err := w.SeriesFunc(ctx, func(k int) float64 {
		inside.Store(true)
		defer inside.Store(false)
		if k == 3 {
			cancel()
			time.Sleep(20 * time.Millisecond)
		}
		return 1
	})
	if !errors.Is(err, context.Canceled) || inside.Load() {
		t.Errorf("the call ends with %v; a coefficient is still being computed: %v", err, inside.Load())
	}
	defer func() {
		if got := recover(); got != "no coefficient" {
			t.Errorf("recovered %v, want the function's own panic", got)
		}
	}()
	_, _ = w.SeriesFunc(t.Context(), func(int) float64 { panic("no coefficient") })
}
