package btdw

import "fmt"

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
	return labelsOf(g.names, g.neighbors(i)), nil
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

// Attributes returns the node attributes that came with the graph, one row for each node in order, or nil if there are none.
func (g *Graph) Attributes() *Table { return g.attrs }
