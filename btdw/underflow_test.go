package btdw_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
)

func hasNote(s *btdw.Scores, part string) bool {
	return strings.Contains(strings.Join(s.Info().Notes, "\n"), part)
}

// In each case some true score is positive, but far below the least float64.
func TestScoresLostToUnderflowHaveANote(t *testing.T) {
	const tooSmall, leftOut = "too small for a float64", "may be left out"
	ctx := t.Context()
	chain := sure(btdw.Path(200, btdw.Directed(true)))
	end, start := btdw.SeedNodes("200"), btdw.SeedNodes("1")
	var steps []*btdw.Graph
	for _, e := range chain.Edges() {
		steps = append(steps, sure(btdw.FromEdges([]btdw.Edge{e}, btdw.Directed(true))))
	}
	stepwise, atOnce := sure(btdw.NewTimeline(steps)).Walks(0.5), sure(btdw.NewTimeline([]*btdw.Graph{chain})).Walks(0.5)
	busy := sure(btdw.NewTimeline(append(slices.Repeat([]*btdw.Graph{edgeGraph("a", "b")}, 2000), edgeGraph("c", "d")))).Walks(1)
	light := sure(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: 1e-3}}, btdw.Weighted(true))).Walks(1)
	uneven := sure(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: 1e3}, {From: "c", To: "d", Weight: 1}}, btdw.Weighted(true))).Walks(1)
	heavier := sure(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: 1e6}, {From: "c", To: "d", Weight: 1}}, btdw.Weighted(true))).Walks(1)
	for name, c := range map[string]struct {
		scores *btdw.Scores
		note   string
	}{
		"across snapshots":     {sure(stepwise.Katz(ctx, 0.01, end)), tooSmall + ", so they may tie at 0: btdw.LogScale() keeps"},
		"within a snapshot":    {sure(atOnce.Katz(ctx, 0.01, end, btdw.LogScale())), leftOut},
		"in one leap":          {sure(atOnce.Katz(ctx, 1e-200, end, btdw.LogScale())), leftOut},
		"normalised in time":   {sure(busy.Katz(ctx, 0.9, btdw.Normalized())), tooSmall},
		"normalised Katz":      {sure(chain.Walks(1).Katz(ctx, 100, btdw.Normalized())), tooSmall},
		"totals":               {sure(light.Totals(ctx, 200)), tooSmall},
		"normalised Exp":       {sure(uneven.Exp(ctx, 1, btdw.Normalized())), tooSmall},
		"by leading growth":    {sure(heavier.Exp(ctx, 1, btdw.Normalized())), tooSmall},
		"normalised Subgraph":  {sure(uneven.Subgraph(ctx, 1, btdw.Normalized())), tooSmall},
		"normalised afterward": {sure(sure(uneven.Exp(ctx, 1, btdw.LogScale())).Normalize(btdw.BySum)), tooSmall},
		"means":                {sure(sure(btdw.Path(100)).Walks(0).MeanLength(ctx, 1000, start)), "may be wrong where"},
		"PageRank":             {sure(chain.Walks(1).PageRank(ctx, 0.01, start, btdw.LogScale())), leftOut},
		"PageRank in one leap": {sure(chain.Walks(1).PageRank(ctx, 1e-200, start)), leftOut},
	} {
		if !hasNote(c.scores, c.note) {
			t.Errorf("%s: the notes are %q, want %q", name, c.scores.Info().Notes, c.note)
		}
	}
	logs := tabulate(200, func(i int) float64 { return float64(199-i) * math.Log(0.01) })
	checker(t, "logarithms", logs, 1e-13, 0)(stepwise.Katz(ctx, 0.01, end, btdw.LogScale()))

	// A score that is truly 0 is no loss.
	for name, s := range map[string]*btdw.Scores{
		"in time":    sure(atOnce.Katz(ctx, 0.5, start, btdw.Normalized())),
		"totals":     sure(chain.Walks(1).Totals(ctx, 5, btdw.Normalized())),
		"PageRank":   sure(chain.Walks(0).PageRank(ctx, 0.85, end)),
		"afterwards": sure(sure(chain.Walks(1).Katz(ctx, 0.5, start, btdw.LogScale())).Normalize(btdw.ByMax)),
	} {
		if notes := s.Info().Notes; len(notes) > 0 {
			t.Errorf("%s: got the notes %q", name, notes)
		}
	}
}

func TestSignedSeriesPastTheRangeOfAFloat(t *testing.T) {
	// On one edge of weight w, and one of weight 1, this is w² − 2w·10¹⁹⁹ and 1 − 2·10¹⁹⁹.
	g := sure(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: 1e200}, {From: "c", To: "d", Weight: 1}}, btdw.Weighted(true)))
	small := -2e199 / 1.6e200 / 1e200
	checker(t, "normalised", []float64{0.5, 0.5, small, small}, 1e-14, 0)(g.Walks(1).Series(t.Context(), []float64{0, -2e199, 1}, btdw.Normalized()))
	wantError[*btdw.ParameterError](t, errorOf(g.Walks(1).Series(t.Context(), []float64{0, -2e199, 1}, btdw.LogScale())), "negative")
}

func TestSweepKeepsEveryNote(t *testing.T) {
	g := sure(btdw.Path(3))
	table := sure(g.Sweep(t.Context(), []float64{0.1}, []float64{1}, btdw.SeedNodes(), btdw.Against([]float64{1, 2, 3})))
	wantNotes(t, table, "the seed is 0", "there is no τ")
}

func TestCrossoversOfScoresThatUnderflow(t *testing.T) {
	// A long one-way tail multiplies two nodes' scores by the same tiny factor, which moves no swap.
	ctx, a, b := t.Context(), "Baker Street", "Westminster"
	var edges []btdw.Edge
	for _, e := range btdw.London().Edges() {
		edges = append(edges, btdw.Edge{From: e.From, To: e.To, Weight: 1}, btdw.Edge{From: e.To, To: e.From, Weight: 1})
	}
	for _, node := range []string{a, b} {
		edges = append(edges, btdw.Edge{From: node + "+", To: node, Weight: 1e-200}, btdw.Edge{From: node + "++", To: node + "+", Weight: 1e-200})
	}
	g := sure(btdw.FromEdges(edges, btdw.Directed(true), btdw.Weighted(true)))
	want := sure(btdw.London().Crossovers(ctx, 0.26, a, b))
	got := sure(g.Crossovers(ctx, 0.26, a+"++", b+"++", btdw.SeedNodes(btdw.London().Labels()...)))
	if len(got) != 1 || math.Abs(got[0]-want[0]) > 1e-8 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestResolventWithEntriesThatUnderflow(t *testing.T) {
	psi := sure(sure(btdw.Path(40, btdw.Directed(true))).Walks(1).Resolvent(t.Context(), 1e-10))
	if got := psi.At(0, 20); math.Abs(got/1e-200-1) > 1e-12 || psi.At(0, 39) != 0 {
		t.Errorf("got %v and %v, want 1e-200 and 0", got, psi.At(0, 39))
	}
}
