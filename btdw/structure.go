package btdw

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/network"
)

// Edges lists each edge once, in the order of the nodes. Edges of an unweighted graph have weight 1.
func (g *Graph) Edges() []Edge {
	names := g.Labels()
	edges := make([]Edge, 0, g.NumEdges())
	g.visitEdges(func(i, j int, weight float64) {
		edges = append(edges, Edge{From: names[i], To: names[j], Weight: weight})
	})
	return edges
}

// visitEdges visits each edge once, in the order of Edges. If g is undirected, i < j.
func (g *Graph) visitEdges(visit func(i, j int, weight float64)) {
	for i := range g.NumNodes() {
		for k := g.adj.Ptr[i]; k < g.adj.Ptr[i+1]; k++ {
			if j := int(g.adj.Col[k]); g.IsDirected() || i < j {
				visit(i, j, g.adj.Value(k))
			}
		}
	}
}

// Neighbors returns the labels of the nodes that a node has an edge to.
func (g *Graph) Neighbors(label string) ([]string, error) {
	i, err := g.Index(label)
	if err != nil {
		return nil, err
	}
	return g.labelsOf(g.neighbors(i)), nil
}

// AppendNeighbors appends to list the positions of the nodes that node i has an edge to, ascending.
// A loop that passes the last result again, as list[:0], allocates nothing. It panics if there is no node i.
func (g *Graph) AppendNeighbors(list []int, i int) []int {
	g.mustHave(i)
	for _, j := range g.neighbors(i) {
		list = append(list, int(j))
	}
	return list
}

// AppendWeights appends the weights of those edges, in the order of [Graph.AppendNeighbors].
// Edges of an unweighted graph have weight 1.
func (g *Graph) AppendWeights(list []float64, i int) []float64 {
	g.mustHave(i)
	for k := g.adj.Ptr[i]; k < g.adj.Ptr[i+1]; k++ {
		list = append(list, g.adj.Value(k))
	}
	return list
}

func (g *Graph) mustHave(i int) {
	if i < 0 || i >= g.NumNodes() {
		panic(&ParameterError{Name: "the node's position", Value: i, Want: fmt.Sprintf("0 or more, and less than %d", g.NumNodes())})
	}
}

func (g *Graph) labelsOf(nodes []int32) []string {
	names := make([]string, len(nodes))
	for k, i := range nodes {
		names[k] = g.Label(int(i))
	}
	return names
}

// Degrees returns the number of edges that leave each node, whatever their weights.
// For those that arrive, use g.Reverse().Degrees(); for sums of weights, [Graph.Strengths].
func (g *Graph) Degrees() *Scores {
	degrees := make([]float64, g.NumNodes())
	for i := range degrees {
		degrees[i] = float64(len(g.neighbors(i)))
	}
	return newScores(g.names, degrees, g.degreeInfo("degree", "counting"))
}

// degreeInfo describes a sum over the edges that leave each node. On the result of Reverse it speaks of the
// original graph, as that is the one beside whose scores the column will stand.
func (g *Graph) degreeInfo(measure, method string) Info {
	switch {
	case g.turned:
		return Info{Measure: "in-" + measure, Parameters: "of the original graph", Method: method}
	case g.IsDirected():
		measure = "out-" + measure
	}
	return Info{Measure: measure, Method: method}
}

// Strengths returns the total weight of the edges that leave each node. Without weights that is its degree.
// For those that arrive, use g.Reverse().Strengths().
func (g *Graph) Strengths() *Scores {
	strengths := make([]float64, g.NumNodes())
	for i := range strengths {
		for k := g.adj.Ptr[i]; k < g.adj.Ptr[i+1]; k++ {
			strengths[i] += g.adj.Value(k)
		}
	}
	info := g.degreeInfo("strength", "adding")
	if !g.IsWeighted() {
		info.Notes = []string{"the graph has no weights, or was not read as weighted, so these are its degrees"}
	}
	if slices.Contains(strengths, math.Inf(1)) {
		info.Notes = []string{"some strengths overflow a float64, and are infinite: bring the weights closer to 1"}
	}
	return newScores(g.names, strengths, info)
}

// Attributes returns the node attributes that came with the graph, one row for each node in order, or nil if there are none.
func (g *Graph) Attributes() *Table { return g.attrs }

// Components returns the labels in each connected component, ignoring the direction of edges.
// The largest component comes first. Equal ones, and the nodes within each, keep the graph's order.
func (g *Graph) Components() [][]string { return g.labelGroups(g.weakComponents()) }

// StrongComponents is like [Graph.Components], but each node of a component can reach every other along the edges' directions.
func (g *Graph) StrongComponents() [][]string {
	component, _ := g.adj.StrongComponents()
	return g.labelGroups(groupNodes(component))
}

// LargestComponent returns the subgraph on the first of g's [Graph.Components].
func (g *Graph) LargestComponent() *Graph {
	groups := g.weakComponents()
	if len(groups) <= 1 {
		return g
	}
	return g.induced(groups[0])
}

// weakComponents joins the ends of each arc by union-find.
func (g *Graph) weakComponents() [][]int32 {
	parent := make([]int32, g.NumNodes())
	for i := range parent {
		parent[i] = int32(i)
	}
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for i := range parent {
		for _, j := range g.neighbors(i) {
			a, b := root(int32(i)), root(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	for i := range parent {
		parent[i] = root(int32(i))
	}
	return groupNodes(parent)
}

// groupNodes gathers the nodes that have the same number, below len(component), and puts larger groups first.
func groupNodes(component []int32) [][]int32 {
	var groups [][]int32
	place := make([]int32, len(component)) // from 1
	for i, c := range component {
		if place[c] == 0 {
			groups = append(groups, nil)
			place[c] = int32(len(groups))
		}
		groups[place[c]-1] = append(groups[place[c]-1], int32(i))
	}
	slices.SortFunc(groups, func(a, b []int32) int { return cmp.Or(len(b)-len(a), int(a[0]-b[0])) })
	return groups
}

func (g *Graph) labelGroups(groups [][]int32) [][]string {
	named := make([][]string, len(groups))
	for c, nodes := range groups {
		named[c] = g.labelsOf(nodes)
	}
	return named
}

// Induced returns the subgraph on the named nodes, with every edge among them. The nodes keep g's order.
func (g *Graph) Induced(labels []string) (*Graph, error) {
	nodes, err := g.indicesOf(labels)
	if err != nil {
		return nil, err
	}
	slices.Sort(nodes)
	return g.induced(slices.Compact(nodes)), nil
}

// Without returns the subgraph left when the named nodes and their edges are removed.
func (g *Graph) Without(labels ...string) (*Graph, error) {
	removed, err := g.indicesOf(labels)
	if err != nil {
		return nil, err
	}
	slices.Sort(removed)
	var nodes []int32
	for i := range int32(g.NumNodes()) {
		if _, gone := slices.BinarySearch(removed, i); !gone {
			nodes = append(nodes, i)
		}
	}
	return g.induced(nodes), nil
}

// find is indicesOf for a call that can be cancelled. The first look-up builds an index of all the labels.
func (g *Graph) find(ctx context.Context, labels ...string) ([]int32, error) {
	return unlessDone(ctx, g.NumNodes(), func() ([]int32, error) { return g.indicesOf(labels) })
}

func (g *Graph) indicesOf(labels []string) ([]int32, error) {
	nodes := make([]int32, len(labels))
	for k, label := range labels {
		i, err := g.Index(label)
		if err != nil {
			return nil, err
		}
		nodes[k] = int32(i)
	}
	return nodes, nil
}

// induced copies the rows of nodes, which ascend, so that the copy needs no sorting.
func (g *Graph) induced(nodes []int32) *Graph {
	place := slices.Repeat([]int32{-1}, g.NumNodes())
	rows := make([]int, len(nodes))
	for k, i := range nodes {
		place[i], rows[k] = int32(k), int(i)
	}
	adj := &csr.Matrix{Ptr: make([]int, 1, len(nodes)+1)}
	if g.IsWeighted() {
		adj.Val = []float64{}
	}
	for _, i := range rows {
		for k, j := range g.neighbors(i) {
			if place[j] < 0 {
				continue
			}
			adj.Col = append(adj.Col, place[j])
			if g.IsWeighted() {
				adj.Val = append(adj.Val, g.weights(i)[k])
			}
		}
		adj.Ptr = append(adj.Ptr, len(adj.Col))
	}
	net, _ := network.New(context.Background(), adj, !g.IsDirected()) // fails only if cancelled
	sub := &Graph{adj: adj, net: net, rows: g.rows, names: labels.FromStrings(g.labelsOf(nodes)), summary: Summary{
		Nodes: len(nodes), Edges: len(adj.Col), Directed: g.IsDirected(), Weighted: g.IsWeighted(), Notes: g.Summary().Notes,
	}}
	if !g.IsDirected() {
		sub.summary.Edges /= 2
	}
	if g.attrs != nil {
		sub.attrs = g.attrs.pick(rows)
	}
	return sub
}
