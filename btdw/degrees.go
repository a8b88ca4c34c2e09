package btdw

import (
	"math"
	"slices"
)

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
