package btdw_test

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

func TestDerivedGraphsAgainstTheMatrix(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAdjacency(t, 3)
		g := sure(btdw.FromMatrix(a, btdw.Weighted(true), btdw.Directed(true)))
		g = sure(g.WithAttributes(g.Degrees()))
		undirected := sure(g.Undirected())
		sameMatrix(t, "Undirected", undirected.Adjacency(), plus(a, 1, a.T()), 0)

		var heavy mat.Dense
		heavy.Apply(func(_, _ int, w float64) float64 { return w * indicatorOf(w >= 2) }, a)
		filtered := g.FilterEdges(func(e btdw.Edge) bool { return e.Weight >= 2 })
		sameMatrix(t, "FilterEdges", filtered.Adjacency(), &heavy, 0)
		if undirected.IsDirected() || !filtered.IsDirected() || undirected.Attributes() != g.Attributes() || filtered.Attributes() != g.Attributes() {
			t.Fatalf("got the %v and the %v", undirected, filtered)
		}

		for i := range g.NumNodes() {
			row, weights := make([]float64, g.NumNodes()), g.AppendWeights(nil, i)
			for k, j := range g.AppendNeighbors(nil, i) {
				row[j] = weights[k]
			}
			wantClose(t, "a row", row, a.RawRowView(i))
		}
	})
	huge := []btdw.Edge{{From: "a", To: "b", Weight: 1e308}, {From: "b", To: "a", Weight: 1e308}}
	wantError[*btdw.WeightError](t, errorOf(sure(btdw.FromEdges(huge, btdw.Directed(true), btdw.Weighted(true))).Undirected()))
}

func TestNeighborsByPositionAllocateNothing(t *testing.T) {
	g := btdw.London()
	nodes, weights := make([]int, 0, 10), make([]float64, 0, 10)
	if allocations := testing.AllocsPerRun(3, func() {
		for i := range g.NumNodes() {
			nodes, weights = g.AppendNeighbors(nodes[:0], i), g.AppendWeights(weights[:0], i)
		}
	}); allocations > 0 {
		t.Errorf("a pass made %v allocations", allocations)
	}
}

func TestWithAttributes(t *testing.T) {
	ctx, g := t.Context(), sure(btdw.Path(4))
	katz := func(theta float64) *btdw.Scores { return sure(g.Walks(theta).Katz(ctx, 0)) }
	part := sure(btdw.NewTable(btdw.TextColumn("id", []string{"3", "1", "9"}), btdw.NumberColumn("age", []float64{30, 10, 90})))
	with := sure(g.WithAttributes(katz(0), katz(1), sure(g.Communities(ctx, 1)), part, g.Degrees().Named("k")))
	with = sure(with.WithAttributes(btdw.TextColumn("k", []string{"w", "x", "y", "z"})))
	wantTable(t, sure(with.Ego("2", 1)).Attributes(), "node,katz θ=0,katz θ=1,community,age,k", "1,1,1,1,10,w", "2,1,1,1,,x", "3,1,1,2,30,y")
	if g.Attributes() != nil || !slices.Equal(with.Summary().Notes, []string{`the attribute "age" is missing for 2 nodes`}) || strings.Contains(g.String(), "age") {
		t.Errorf("got the %v from the %v", with, g)
	}
	wantError[*btdw.ParameterError](t, errorOf(g.WithAttributes(btdw.NumberColumn("x", []float64{1}))), "a cell for each node")
	wantError[*btdw.ParameterError](t, errorOf(g.WithAttributes(g.Degrees().Named("node"))), "holds the labels")
	wantError[*btdw.ParameterError](t, errorOf(g.WithAttributes(nil)))
	wantError[*btdw.ColumnError](t, errorOf(g.WithAttributes(part.Drop("nothing"))))
}

func TestAttributesKeepTheNotesOfTheirScores(t *testing.T) {
	g := edgeGraph("a", "b", "c", "d")
	s := sure(g.Distances(t.Context(), "a"))
	for _, data := range []btdw.NodeData{s, btdw.SideBySide(s)} {
		if notes := sure(g.WithAttributes(data)).Summary().Notes; !slices.Contains(notes, "distance: "+s.Info().Notes[0]) {
			t.Errorf("got the notes %q", notes)
		}
	}
}
