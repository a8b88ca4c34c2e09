package btdw

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/network"
)

// A Graph is a sparse network with labelled nodes, no loops and no repeated edges.
// It is immutable, and safe to share between goroutines.
type Graph struct {
	adj     *csr.Matrix      // both arcs of each undirected edge
	net     *network.Network // adj, as the solvers use it
	names   *labels.Set
	summary Summary
	attrs   *Table    // node attributes, or nil
	rows    *edgeRows // the rows of the file, if they have other columns; or nil
	turned  bool      // it is the reverse of the graph that it came from
}

// An edgeList is the raw material of a graph.
type edgeList struct {
	names    *labels.Set // one for each node
	from, to []int32
	weights  []float64 // nil if unweighted
	directed bool
}

// newGraph builds the graph of e, dropping loops and edges of weight zero, and merging
// repeats, whose weights add up. It keeps none of e's slices, which must not change.
func newGraph(ctx context.Context, e edgeList) (*Graph, error) {
	return unlessDone(ctx, e.names.Len()+len(e.from), func() (*Graph, error) { return e.graph(ctx) })
}

func (e edgeList) graph(ctx context.Context) (*Graph, error) {
	names, directed, weighted := e.names, e.directed, e.weights != nil
	if names.Len() >= math.MaxInt32 {
		return nil, &SizeError{What: "the number of nodes", Size: names.Len(), Limit: math.MaxInt32 - 1}
	}
	for k, w := range e.weights {
		if !(w >= 0) || math.IsInf(w, 1) {
			return nil, &WeightError{From: names.At(int(e.from[k])), To: names.At(int(e.to[k])), Weight: w}
		}
	}
	adj, dropped, err := csr.Build(ctx, csr.Edges{N: names.Len(), From: e.from, To: e.to, Weights: e.weights, Symmetric: !directed})
	if err != nil {
		return nil, err
	}
	if k := slices.Index(adj.Val, math.Inf(1)); k >= 0 {
		row, _ := slices.BinarySearch(adj.Ptr, k+1)
		return nil, &WeightError{From: names.At(row - 1), To: names.At(int(adj.Col[k])), Weight: adj.Val[k]}
	}
	s := Summary{
		Nodes: names.Len(), Edges: len(adj.Col), Directed: directed, Weighted: weighted,
		LoopsDropped: dropped.Loops, RepeatsMerged: dropped.Repeats,
	}
	if !directed {
		s.Edges /= 2
	}
	if weighted && dropped.Repeats > 0 {
		s.Notes = append(s.Notes, "the weights of repeated edges were added up")
	}
	if dropped.Zeros > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%s of weight 0 dropped", counted(dropped.Zeros, "edge")))
	}
	net, err := network.New(ctx, adj, !directed)
	if err != nil {
		return nil, err
	}
	return &Graph{adj: adj, net: net, names: names, summary: s}, nil
}

// NumNodes returns the number of nodes.
func (g *Graph) NumNodes() int { return g.summary.Nodes }

// NumEdges returns the number of distinct edges without loops. An undirected edge counts once.
func (g *Graph) NumEdges() int { return g.summary.Edges }

// size is the number of nodes and edges, which a pass over the graph visits.
func (g *Graph) size() int { return g.NumNodes() + g.NumEdges() }

// IsDirected reports whether edges have a direction.
func (g *Graph) IsDirected() bool { return g.summary.Directed }

// IsWeighted reports whether edges have weights. A walk then weighs the product of its edges.
func (g *Graph) IsWeighted() bool { return g.summary.Weighted }

// Labels returns a new slice of the nodes' names, in the order of every result.
func (g *Graph) Labels() []string { return g.names.Strings() }

// Label returns the name of node i, counting from 0. It panics if there is no such node.
func (g *Graph) Label(i int) string { return g.names.At(i) }

// Index returns the position of the named node in Labels, or a [*LabelError].
func (g *Graph) Index(label string) (int, error) { return lookUp(g.names, label) }

// Reverse returns the graph with every edge turned round. Its centralities count the
// walks that arrive at each node of g, as NetworkX and igraph do.
func (g *Graph) Reverse() *Graph {
	if !g.IsDirected() {
		return g
	}
	net, _ := g.net.Reverse(context.Background()) // fails only if cancelled
	return &Graph{adj: net.Matrix(), net: net, names: g.names, summary: g.Summary(), attrs: g.attrs, rows: g.rows.reversed(), turned: !g.turned}
}

// neighbors returns the nodes that i points to, ascending. The caller must not change them.
func (g *Graph) neighbors(i int) []int32 { return g.adj.Row(i) }

// weights returns the weights of the arcs to neighbors(i), or nil if g is unweighted.
func (g *Graph) weights(i int) []float64 { return g.adj.Weights(i) }

// weight returns a_ij, which is 0 if there is no arc from i to j.
func (g *Graph) weight(i, j int) float64 { return g.adj.At(i, j) }

// transpose returns Aᵀ, which the graph keeps for later calls. It is A itself if that is symmetric.
func (g *Graph) transpose(ctx context.Context) (*csr.Matrix, error) {
	reversed, err := g.net.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	return reversed.Matrix(), nil
}

// bothWays returns the matrices whose rows together hold each node's edges: A, and Aᵀ too if g is directed.
func (g *Graph) bothWays(ctx context.Context) ([]*csr.Matrix, error) {
	if !g.IsDirected() {
		return []*csr.Matrix{g.adj}, nil
	}
	transpose, err := g.transpose(ctx)
	return []*csr.Matrix{g.adj, transpose}, err
}

// patternOf returns a with every entry 1.
func patternOf(a *csr.Matrix) *csr.Matrix { return &csr.Matrix{Ptr: a.Ptr, Col: a.Col} }
