package btdw_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

func ExampleFromEdges() {
	g, _ := btdw.FromEdges([]btdw.Edge{{From: "a", To: "b"}, {From: "b", To: "a"}, {From: "b", To: "c"}, {From: "c", To: "c"}})
	fmt.Println(g)
	// Output: undirected graph: 3 nodes, 2 edges; 1 loop dropped; 1 repeated edge merged
}

func ExampleNodes() {
	g, _ := btdw.FromEdges([]btdw.Edge{{From: "b", To: "a"}}, btdw.Nodes("a", "b", "alone"))
	fmt.Println(g.Labels(), g.Degrees().Values())
	// Output: [a b alone] [1 1 0]
}

func ExampleWithContext() {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, err := btdw.Complete(5000, btdw.WithContext(ctx))
	fmt.Println(err)
	// Output: context canceled
}

func ExampleFromMatrix() {
	g, _ := btdw.FromMatrix(mat.NewDense(2, 2, []float64{0, 2.5, 0, 0}), btdw.Weighted(true))
	fmt.Println(g, g.Edges())
	// Output: directed, weighted graph: 2 nodes, 1 edge [{1 2 2.5}]
}

func ExampleFromGonum() {
	src := simple.NewUndirectedGraph()
	src.SetEdge(simple.Edge{F: simple.Node(7), T: simple.Node(3)})
	g, _ := btdw.FromGonum(src)
	fmt.Println(g.Labels())
	// Output: [3 7]
}

func ExampleGraph_Gonum() {
	g := btdw.FiveNode().Gonum()
	fmt.Println(path.DijkstraFrom(g.Node(0), g).To(3))
	// Output: [1 2 3 4] 3
}

func ExampleGraph_GonumDirected() {
	ring, _ := btdw.Ring(4)
	fmt.Printf("%.3f\n", network.PageRank(ring.GonumDirected(), 0.85, 1e-9)[0])
	// Output: 0.250
}

func ExampleGraph_Edges() {
	g, _ := btdw.Path(3)
	fmt.Printf("%+v\n", g.Edges())
	// Output: [{From:1 To:2 Weight:1} {From:2 To:3 Weight:1}]
}

func ExampleGraph_Neighbors() {
	fmt.Println(btdw.Squid().Neighbors("8"))
	// Output: [7 9 10] <nil>
}

func ExampleGraph_Degrees() {
	g := btdw.FiveNode()
	fmt.Println(g.Degrees().Values(), g.Reverse().Degrees().Values())
	// Output: [1 2 2 1 1] [0 3 1 1 2]
}

func ExampleGraph_Attributes() {
	fmt.Println(btdw.London().Attributes().Columns())
	// Output: [name lat lon usage_2017]
}

func ExampleGraph_Components() {
	g, _ := btdw.Squid().Without("6")
	fmt.Println(g.Components())
	// Output: [[1 2 3 4 5] [7 8 9 10 11]]
}

func ExampleGraph_StrongComponents() {
	fmt.Println(btdw.FiveNode().StrongComponents())
	// Output: [[2 3 4 5] [1]]
}

func ExampleGraph_LargestComponent() {
	g, _ := btdw.Squid().Without("1")
	fmt.Println(g.LargestComponent().Labels())
	// Output: [6 7 8 9 10 11]
}

func ExampleGraph_Induced() {
	triangle, _ := btdw.Squid().Induced([]string{"8", "9", "10"})
	fmt.Println(triangle)
	// Output: undirected graph: 3 nodes, 3 edges
}

func ExampleGraph_Without() {
	g, _ := btdw.Squid().Without("2", "3", "4", "5")
	fmt.Println(g)
	// Output: undirected graph: 7 nodes, 8 edges
}

func ExampleFiveNode() {
	fmt.Println(btdw.FiveNode())
	// Output: directed graph: 5 nodes, 7 edges
}

func ExampleSquid() {
	fmt.Println(btdw.Squid().Degrees().Values())
	// Output: [5 1 1 1 1 3 2 3 2 3 2]
}

func ExampleLondon() {
	fmt.Println(btdw.London())
	// Output: undirected graph: 271 nodes, 312 edges
}

func ExampleLondonStations() {
	fmt.Println(btdw.LondonStations().Head(1))
	// Output:
	// name           lat          lon  usage_2017
	// West Ham  51.52853  0.005331807    4.407093
}

func ExamplePath() {
	fmt.Println(btdw.Path(10, btdw.Directed(true)))
	// Output: directed graph: 10 nodes, 9 edges <nil>
}

func ExampleRing() {
	fmt.Println(btdw.Ring(10))
	// Output: undirected graph: 10 nodes, 10 edges <nil>
}

func ExampleStar() {
	g, _ := btdw.Star(4)
	fmt.Println(g.Degrees().Values())
	// Output: [4 1 1 1 1]
}

func ExampleGrid() {
	g, _ := btdw.Grid(3, 3)
	fmt.Println(g.Neighbors("5"))
	// Output: [2 4 6 8] <nil>
}

func ExampleComplete() {
	fmt.Println(btdw.Complete(10))
	// Output: undirected graph: 10 nodes, 45 edges <nil>
}

func ExampleRandomRegular() {
	g, _ := btdw.RandomRegular(8, 3, 1)
	fmt.Println(g.Degrees().Values())
	// Output: [3 3 3 3 3 3 3 3]
}

func ExampleErdosRenyi() {
	g, _ := btdw.ErdosRenyi(2001, 0.01, 1)
	fmt.Printf("the mean degree is about %.0f\n", 2*float64(g.NumEdges())/float64(g.NumNodes()))
	// Output: the mean degree is about 20
}

func ExamplePreferentialAttachment() {
	fmt.Println(btdw.PreferentialAttachment(1000, 2, 1))
	// Output: undirected graph: 1000 nodes, 1996 edges <nil>
}
