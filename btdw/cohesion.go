package btdw

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/cores"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/leiden"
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

// Communities finds a partition of high modularity by the Leiden method, using weights and directions.
// Each community is connected. It takes [Resolution].
//
// The same seed gives the same partition, on any number of cores. Another seed may give another of about the same modularity.
func (g *Graph) Communities(ctx context.Context, seed int64, opts ...WalkOption) (*Partition, error) {
	resolution, err := g.resolution(ctx, "communities", opts)
	if err != nil {
		return nil, err
	}
	transpose, err := g.transpose(ctx)
	if err != nil {
		return nil, err
	}
	found, err := leiden.Find(ctx, g.adj, transpose, resolution, newRandom(seed), reporter(ctx, "communities"))
	if err != nil {
		return nil, err
	}
	info := Info{Measure: "communities", Parameters: fmt.Sprintf("resolution = %v, seed = %d", resolution, seed), Method: "Leiden", Iterations: found.Passes}
	if g.NumEdges() == 0 {
		info.Notes = []string{"the graph has no edges, so its modularity is not defined, and is given as 0"}
	}
	return newPartition(g.names, found.Community, found.Modularity, info), nil
}

// Modularity returns the modularity of groups from elsewhere, such as an attribute: one for each node, in the order of Labels.
// With m = Σ a_ij, and the resolution γ of [Resolution], it is
//
//	(1/m) Σ [a_ij − γ·out_i·in_j/m], over the pairs i, j in one group,
//
// where out and in are strengths. A node with an empty group, or a graph with no edges, is a [*ParameterError].
func (g *Graph) Modularity(groups []string, opts ...WalkOption) (float64, error) {
	resolution, err := g.resolution(context.Background(), "modularity", opts)
	switch {
	case err != nil:
		return 0, err
	case len(groups) != g.NumNodes():
		return 0, &ParameterError{Name: "len(groups)", Value: len(groups), Want: fmt.Sprintf("%d, a group for each node", g.NumNodes())}
	case g.NumEdges() == 0:
		return 0, &ParameterError{Name: "the number of edges", Value: 0, Want: "at least 1, as modularity is a share of them"}
	}
	community, numbers := make([]int32, len(groups)), map[string]int32{}
	for i, group := range groups {
		if group == "" {
			return 0, &ParameterError{Name: fmt.Sprintf("the group of %q", g.Label(i)), Value: `""`, Want: "a name; Without removes the nodes that have no group"}
		}
		if _, seen := numbers[group]; !seen {
			numbers[group] = int32(len(numbers))
		}
		community[i] = numbers[group]
	}
	return leiden.Modularity(g.adj, community, resolution), nil
}

func (g *Graph) resolution(ctx context.Context, measure string, opts []WalkOption) (float64, error) {
	o, err := g.walkOptions(ctx, measure, opts, resolutionOption)
	if err != nil || o.given&resolutionOption == 0 {
		return 1, err
	}
	if !(o.resolution >= 0) || math.IsInf(o.resolution, 1) {
		return 0, &ParameterError{Name: "the resolution", Value: o.resolution, Want: "a finite number, 0 or more"}
	}
	return o.resolution, nil
}
