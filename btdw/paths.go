package btdw

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw/internal/paths"
)

// Betweenness returns, for each node, the sum over pairs of other nodes of the share of their shortest paths
// that pass through it. An undirected pair counts once. These are NetworkX's values with normalized=False.
//
// Every edge has length 1, unless [InverseLengths] or [WeightsAsLengths] is given.
// Paths whose lengths differ by a relative 10⁻¹² or less are equally short.
// It takes a search from every node: on a large graph use [Graph.BetweennessEstimate].
func (g *Graph) Betweenness(ctx context.Context, opts ...WalkOption) (*Scores, error) {
	c, err := g.beginPaths(ctx, "betweenness", opts, 0, true)
	if err != nil {
		return nil, err
	}
	sources := g.allNodes()
	sums, _, err := c.dependencies(ctx, sources, false)
	if err != nil {
		return nil, err
	}
	floats.Scale(g.pairShare(), sums)
	c.info.Method, c.info.Iterations = "Brandes's algorithm, by "+c.info.Method, len(sources)
	return newScores(g.names, sums, c.info), nil
}

// BetweennessEstimate estimates [Graph.Betweenness] from the paths that leave a random sample of nodes.
// The estimate is unbiased, and [Scores.StdErr] gives its standard errors. The same seed gives the same result.
// With as many samples as nodes it is exact.
func (g *Graph) BetweennessEstimate(ctx context.Context, samples int, seed int64, opts ...WalkOption) (*Scores, error) {
	if err := atLeast("the number of samples", samples, 2); err != nil {
		return nil, err
	}
	c, err := g.beginPaths(ctx, "betweenness estimate", opts, 0, true)
	if err != nil {
		return nil, err
	}
	n, random, sources := g.NumNodes(), newRandom(seed), g.allNodes()
	samples = min(samples, n)
	for k := range samples {
		other := k + random.IntN(n-k)
		sources[k], sources[other] = sources[other], sources[k]
	}
	values, stdErr, err := c.dependencies(ctx, sources[:samples], true)
	if err != nil {
		return nil, err
	}
	for i := range values {
		mean, spread := meanAndError(values[i], stdErr[i], samples)
		values[i], stdErr[i] = mean*float64(n)*g.pairShare(), 0
		if samples < n { // no source is drawn twice, so the error shrinks with the share not drawn
			stdErr[i] = spread * math.Sqrt(1-float64(samples)/float64(n)) * float64(n) * g.pairShare()
		}
	}
	c.addParameter(fmt.Sprintf("samples = %d, seed = %d", samples, seed))
	c.info.Method, c.info.Iterations = "Brandes's algorithm from sampled sources, by "+c.info.Method, samples
	if samples < n {
		c.info.Notes = append(c.info.Notes, "a low score comes from few of the sampled sources, so its standard error may be too small, or 0")
	}
	scores := newScores(g.names, values, c.info)
	scores.stdErr = stdErr
	return scores, nil
}

func (g *Graph) allNodes() []int32 {
	nodes := make([]int32, g.NumNodes())
	for i := range nodes {
		nodes[i] = int32(i)
	}
	return nodes
}

// pairShare is what a path from one source counts for: an undirected pair is met from both its ends.
func (g *Graph) pairShare() float64 {
	if g.IsDirected() {
		return 1
	}
	return 0.5
}

// Closeness returns the inverse of each node's mean distance to the r others that it can reach, times r/(n − 1).
// That factor is Wasserman and Faust's, as in NetworkX. A node that reaches no other scores 0.
//
// Distances are from the node. [Arriving] takes those to it, as NetworkX does. Lengths are as in [Graph.Betweenness].
func (g *Graph) Closeness(ctx context.Context, opts ...WalkOption) (*Scores, error) {
	reach, info, err := g.reach(ctx, "closeness", opts)
	if err != nil {
		return nil, err
	}
	others := float64(g.NumNodes() - 1)
	values := make([]float64, g.NumNodes())
	for i, reached := range reach.Count {
		if reached > 0 {
			values[i] = reached / reach.Distances[i] * (reached / others)
		}
	}
	if slices.ContainsFunc(reach.Count, func(reached float64) bool { return reached < others }) {
		info.Notes = append(info.Notes, "not every node has a path to every other, so each score is scaled by the share of nodes that it covers; Harmonic needs no such rule")
	}
	return newScores(g.names, values, info), nil
}

// Harmonic returns the sum of 1/distance from each node to the others. One that it cannot reach adds 0.
// It takes the options of [Graph.Closeness].
func (g *Graph) Harmonic(ctx context.Context, opts ...WalkOption) (*Scores, error) {
	reach, info, err := g.reach(ctx, "harmonic", opts)
	if err != nil {
		return nil, err
	}
	return newScores(g.names, reach.Inverses, info), nil
}

func (g *Graph) reach(ctx context.Context, measure string, opts []WalkOption) (paths.Reach, Info, error) {
	c, err := g.beginPaths(ctx, measure, opts, arrivingOption, true)
	if err != nil {
		return paths.Reach{}, Info{}, err
	}
	reach, err := paths.ReachOf(ctx, c.lengths, c.transpose, reporter(ctx, measure))
	return reach, c.info, err
}

// Distances returns the length of a shortest path from one node to each, or +Inf where there is none.
// With [Arriving] the paths lead to the node. Lengths are as in [Graph.Betweenness].
func (g *Graph) Distances(ctx context.Context, from string, opts ...WalkOption) (*Scores, error) {
	source, err := g.find(ctx, from)
	if err != nil {
		return nil, err
	}
	c, err := g.beginPaths(ctx, "distance", opts, arrivingOption, false)
	if err != nil {
		return nil, err
	}
	distances, err := paths.Distances(ctx, c.lengths, int(source[0]))
	if err != nil {
		return nil, err
	}
	c.addParameter("node = " + from)
	if cut := floats.Count(func(d float64) bool { return math.IsInf(d, 1) }, distances); cut > 0 {
		c.info.Notes = append(c.info.Notes, fmt.Sprintf("there is no path for %s, whose distance is +Inf", counted(cut, "node")))
	}
	return newScores(g.names, distances, c.info), nil
}

// ShortestPath returns one shortest path, as a table with the columns node and distance, which is from the start.
// If there is none, the error is a [*PathError]. Lengths are as in [Graph.Betweenness].
func (g *Graph) ShortestPath(ctx context.Context, from, to string, opts ...WalkOption) (*Table, error) {
	ends, err := g.find(ctx, from, to)
	if err != nil {
		return nil, err
	}
	c, err := g.beginPaths(ctx, "a shortest path", opts, 0, false)
	if err != nil {
		return nil, err
	}
	nodes, distances, err := paths.Shortest(ctx, c.lengths, int(ends[0]), int(ends[1]))
	if err != nil {
		return nil, err
	}
	if nodes == nil {
		return nil, &PathError{From: from, To: to}
	}
	return &Table{columns: []Column{{name: "node", text: labelsOf(g.names, nodes)}, {name: "distance", numbers: distances}}, notes: c.info.Notes}, nil
}

// A PathError reports that no path leads from one node to another.
type PathError struct{ From, To string }

func (e *PathError) Error() string {
	return fmt.Sprintf("btdw: no path leads from %q to %q: Distances tells which nodes can be reached", e.From, e.To)
}
