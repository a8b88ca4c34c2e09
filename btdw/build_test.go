package btdw_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

func TestEveryWayInAndOutKeepsTheGraph(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawAdjacency(t, 3)
		g := graphOf(a)
		if g.IsDirected() == mat.Equal(a, a.T()) {
			t.Fatalf("%v", g)
		}
		weighted := btdw.Weighted(g.IsWeighted())
		for way, h := range map[string]*btdw.Graph{
			"a dense matrix":  g,
			"a sparse matrix": sure(btdw.FromMatrix(g.Adjacency(), weighted)),
			"edges":           sure(btdw.FromEdges(g.Edges(), weighted, btdw.Directed(g.IsDirected()), btdw.Nodes(g.Labels()...))),
			"gonum":           sure(btdw.FromGonum(g.Gonum(), weighted)),
			"directed gonum":  sure(btdw.FromGonum(g.GonumDirected(), weighted, btdw.Directed(g.IsDirected()))),
			"a subgraph":      sure(g.Induced(g.Labels())),
		} {
			if !mat.Equal(h.Adjacency(), a) || h.String() != g.String() || !slices.Equal(h.Labels(), g.Labels()) {
				t.Fatalf("by way of %s: %v\n%v", way, h, h.Adjacency())
			}
		}
	})
}

func TestFromEdges(t *testing.T) {
	edges := []btdw.Edge{{From: "b", To: "a", Weight: 2}, {From: "a", To: "b", Weight: 3}, {From: "c", To: "c", Weight: 1}}
	g := sure(btdw.FromEdges(edges))
	if s := g.Summary(); fmt.Sprint(g.Labels(), g.Edges()) != "[b a c] [{b a 1}]" || s.LoopsDropped != 1 || s.RepeatsMerged != 1 || len(s.Notes) != 1 {
		t.Errorf("got %v with %v", g, g.Edges())
	}
	if got := sure(btdw.FromEdges(edges, btdw.Weighted(true))).Edges(); got[0].Weight != 5 {
		t.Errorf("with weights, got %v", got)
	}
	if g := sure(btdw.FromEdges(nil)); g.NumNodes() != 0 || len(g.Components()) != 0 || g.LargestComponent().NumNodes() != 0 {
		t.Errorf("no edges gave %v", g)
	}
	wantError[*btdw.ParameterError](t, errorOf(btdw.FromEdges(edges, btdw.Bipartite(true))), "files")
	wantError[*btdw.LabelError](t, errorOf(btdw.FromEdges(edges, btdw.Nodes("a", "b"))), `"c"`)
	wantError[*btdw.WeightError](t, errorOf(btdw.FromEdges([]btdw.Edge{{From: "a", To: "b", Weight: -1}}, btdw.Weighted(true))), "-1")
}

func TestFromMatrix(t *testing.T) {
	lopsided := mat.NewDense(3, 3, []float64{7, 1, 0, 2, 0, 0, 0, 4, 0})
	g := sure(btdw.FromMatrix(lopsided, btdw.Directed(false), btdw.Nodes("a", "b", "c")))
	if s := g.Summary(); fmt.Sprint(g.Edges()) != "[{a b 1} {b c 1}]" || s.LoopsDropped != 1 || len(s.Notes) != 1 {
		t.Errorf("got %v with %v", g, g.Edges())
	}
	wantError[*btdw.ParameterError](t, errorOf(btdw.FromMatrix(lopsided, btdw.Directed(false), btdw.Weighted(true))), "other direction")
	wantError[*btdw.ParameterError](t, errorOf(btdw.FromMatrix(lopsided, btdw.Nodes("a"))), "3")
	wantError[*btdw.ParameterError](t, errorOf(btdw.FromMatrix(mat.NewDense(2, 3, nil))), "2×3")
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		a := mat.NewDense(2, 2, []float64{0, bad, bad, 0})
		wantError[*btdw.WeightError](t, errorOf(btdw.FromMatrix(a)), "Weighted(false)")
		if g := sure(btdw.FromMatrix(a, btdw.Weighted(false))); g.NumEdges() != 1 {
			t.Errorf("the pattern of %v gave %v", bad, g)
		}
	}
}

func TestFromGonumOrdersNodesByID(t *testing.T) {
	src := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	src.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(10), T: simple.Node(-2), W: 0.5})
	src.AddNode(simple.Node(9))
	g := sure(btdw.FromGonum(src, btdw.Weighted(true)))
	if got := fmt.Sprint(g.IsDirected(), g.Labels(), g.Edges()); got != "true [-2 9 10] [{10 -2 0.5}]" {
		t.Error(got)
	}
	src.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(9), T: simple.Node(10), W: 0})
	src.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(-2), T: simple.Node(9), W: -1})
	if g := sure(btdw.FromGonum(src)); g.NumEdges() != 3 || len(g.Summary().Notes) != 1 {
		t.Errorf("without weights: %v", g)
	}
}

func TestGonumAlgorithmsRunOnTheView(t *testing.T) {
	ring := sure(btdw.Ring(8))
	if _, directed := ring.Gonum().(graph.Directed); directed {
		t.Error("the view of an undirected graph is directed")
	}
	if nodes, length := path.DijkstraFrom(ring.Gonum().Node(0), ring.Gonum()).To(5); fmt.Sprint(nodes, length) != "[1 8 7 6] 3" {
		t.Errorf("the shortest path is %v, of length %v", nodes, length)
	}
	if rank := network.PageRank(ring.GonumDirected(), 0.85, 1e-12)[3]; math.Abs(rank-1.0/8) > 1e-9 {
		t.Errorf("PageRank on a ring is %v", rank)
	}
	five := btdw.FiveNode().GonumDirected()
	if got := fmt.Sprint(graph.NodesOf(five.To(1)), five.Edge(1, 0), five.Node(5), five.HasEdgeBetween(1, 0)); got != "[1 3 5] <nil> <nil> true" {
		t.Error(got)
	}
}

func TestComponentsMatchGonum(t *testing.T) {
	for seed := range int64(50) {
		g := sure(btdw.ErdosRenyi(30, 0.002*float64(seed), seed, btdw.Directed(true)))
		src := simple.NewDirectedGraph()
		graph.Copy(src, g.GonumDirected())
		for _, c := range []struct {
			got  [][]string
			want [][]graph.Node
		}{{g.Components(), topo.ConnectedComponents(graph.Undirect{G: src})}, {g.StrongComponents(), topo.TarjanSCC(src)}} {
			for _, nodes := range c.want {
				slices.SortFunc(nodes, func(a, b graph.Node) int { return int(a.ID() - b.ID()) })
			}
			slices.SortFunc(c.want, func(a, b []graph.Node) int { return 100*(len(b)-len(a)) + int(a[0].ID()-b[0].ID()) })
			if fmt.Sprint(c.got) != fmt.Sprint(c.want) {
				t.Fatalf("seed %d: got %v, want %v", seed, c.got, c.want)
			}
		}
		if got := g.LargestComponent().Labels(); !slices.Equal(got, g.Components()[0]) {
			t.Fatalf("seed %d: the largest component has %v", seed, got)
		}
	}
}

func TestSubgraphsKeepEdgesAndAttributes(t *testing.T) {
	if got := fmt.Sprint(sure(btdw.FiveNode().Induced([]string{"5", "2", "4", "2"})).Edges()); got != "[{2 5 1} {4 5 1} {5 2 1}]" {
		t.Error(got)
	}
	london := btdw.London()
	g := sure(london.Without("West Ham"))
	if g.NumNodes() != 270 || g.NumEdges() != 312-len(sure(london.Neighbors("West Ham"))) || !slices.Equal(sure(g.Attributes().Text("name")), g.Labels()) {
		t.Errorf("without West Ham: %v", g)
	}
	wantError[*btdw.LabelError](t, errorOf(london.Induced([]string{"Westham"})), "West Ham")
}

func TestBuildingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	stop, squid := btdw.WithContext(ctx), btdw.Squid()
	for i, err := range []error{
		errorOf(btdw.FromEdges(squid.Edges(), stop)),
		errorOf(btdw.FromMatrix(mat.NewDense(2, 2, nil), stop)),
		errorOf(btdw.FromGonum(squid.Gonum(), stop)),
		errorOf(btdw.Complete(1000, stop)),
		errorOf(btdw.RandomRegular(1000, 3, 1, stop)),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d gave %v", i, err)
		}
	}
}

func TestFromMatrixReadsGonumsOtherShapes(t *testing.T) {
	for _, a := range []mat.Matrix{
		mat.NewSymBandDense(3, 1, []float64{0, 2, 0, 3, 0, 0}),
		mat.NewBandDense(3, 3, 0, 1, []float64{0, 2, 0, 3, 0, 0}),
		mat.NewTriDense(3, mat.Lower, []float64{0, 9, 9, 2, 0, 9, 3, 4, 0}),
		mat.NewTridiag(3, []float64{1, 2}, []float64{0, 0, 0}, []float64{3, 4}),
		btdw.FiveNode().Adjacency().T(),
	} {
		if got := sure(btdw.FromMatrix(a, btdw.Weighted(true))).Adjacency(); !mat.Equal(got, a) {
			t.Errorf("a %T gave\n%v", a, got)
		}
	}
}
