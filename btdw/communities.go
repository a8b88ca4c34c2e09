package btdw

import (
	"context"
	"fmt"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/leiden"
)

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

// Resolution sets γ in the modularity, 0 or more. The default is 1; more gives more and smaller communities.
func Resolution(gamma float64) WalkOption {
	return func(o *walkOptions) { o.given, o.resolution = o.given|resolutionOption, gamma }
}
