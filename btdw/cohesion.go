package btdw

import (
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/cores"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/triangles"
)

// Coreness returns each node's core number: the largest k for which it lies in a subgraph whose degrees are all k or more.
// On a directed graph a degree counts the edges in and out, as in NetworkX and igraph. Weights are ignored.
func (g *Graph) Coreness(ctx context.Context) (*Scores, error) {
	matrices, err := g.bothWays(ctx)
	if err != nil {
		return nil, err
	}
	values, err := cores.Numbers(ctx, reporter(ctx, "coreness"), matrices...)
	if err != nil {
		return nil, err
	}
	return newScores(g.names, values, g.countingInfo("coreness", "peeling")), nil
}

// countingInfo describes a measure that has no use for weights.
func (g *Graph) countingInfo(measure, method string) Info {
	info := Info{Measure: measure, Method: method}
	if g.IsWeighted() {
		info.Notes = []string{"weights were ignored, as " + measure + " counts edges: FilterEdges can first drop the weak ones"}
	}
	return info
}

// Clustering returns the share of the pairs of each node's neighbours that are joined, or 0 if it has no such pair.
// On a directed graph it is Fagiolo's share of the possible directed triangles, as in NetworkX. Weights are ignored.
func (g *Graph) Clustering(ctx context.Context) (*Scores, error) {
	s := patternOf(g.adj)
	if g.IsDirected() {
		var err error
		if s, err = g.countBothWays(ctx); err != nil {
			return nil, err
		}
	}
	closed, err := triangles.Count(ctx, s, reporter(ctx, "clustering"))
	if err != nil {
		return nil, err
	}
	values := make([]float64, g.NumNodes())
	for i, count := range closed {
		if count == 0 {
			continue
		}
		// The ordered pairs of edges to different neighbours number (Σ s_ij)² − Σ s_ij².
		var sum, squares float64
		for k := s.Ptr[i]; k < s.Ptr[i+1]; k++ {
			sum += s.Value(k)
			squares += s.Value(k) * s.Value(k)
		}
		values[i] = float64(count) / (sum*sum - squares)
		if !g.IsDirected() { // one edge closes an unordered pair, where a directed graph has room for two
			values[i] *= 2
		}
	}
	return newScores(g.names, values, g.countingInfo("clustering", "counting triangles")), nil
}

// countBothWays returns the number of edges between each pair of nodes of a directed graph: A + Aᵀ, without weights.
func (g *Graph) countBothWays(ctx context.Context) (*csr.Matrix, error) {
	from := make([]int32, 0, g.NumEdges())
	g.visitEdges(func(i, _ int, _ float64) { from = append(from, int32(i)) })
	ones := slices.Repeat([]float64{1}, len(from))
	s, _, err := csr.Build(ctx, csr.Edges{N: g.NumNodes(), From: from, To: g.adj.Col, Weights: ones, Symmetric: true})
	return s, err
}
