package btdw

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/tally"
	"github.com/walkbook/walkbook/internal/advice"
)

// WeightsAsLengths makes each edge as long as its weight, for the measures of shortest paths.
// It suits weights that are distances, times or costs.
func WeightsAsLengths() WalkOption {
	return func(o *walkOptions) { o.given, o.inverseLengths = o.given|lengthsOption, false }
}

// InverseLengths gives each edge the length 1/weight, for the measures of shortest paths.
// It suits weights that are strengths, as a strong tie is then a short one.
func InverseLengths() WalkOption {
	return func(o *walkOptions) { o.given, o.inverseLengths = o.given|lengthsOption, true }
}

// Resolution sets γ in the modularity, 0 or more. The default is 1; more gives more and smaller communities.
func Resolution(gamma float64) WalkOption {
	return func(o *walkOptions) { o.given, o.resolution = o.given|resolutionOption, gamma }
}

// Recovery sets the probability that an infected node recovers after each step of [Graph.Outbreaks]. The default is 1.
func Recovery(probability float64) WalkOption {
	return func(o *walkOptions) { o.given, o.recovery = o.given|recoveryOption, probability }
}

// reporter returns the function by which a task reports its progress.
func reporter(ctx context.Context, task string) tally.Report {
	return func(done, total int) { report(ctx, Progress{Task: task, Done: done, Total: total}) }
}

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

// A pathCall is one use of a measure of shortest paths, with its options applied.
type pathCall struct {
	lengths   *csr.Matrix // of the arcs, in the direction asked for; with no values if all are 1
	transpose *csr.Matrix // of lengths, if that has no values and the measure asked for it
	info      Info
}

// The lengths of edges stay within these bounds, so that no sum of them, or of their inverses, overflows.
const shortestEdge, longestEdge = 1e-280, 1e280

// beginPaths checks the options of a measure, which takes those in allowed besides the lengths.
func (g *Graph) beginPaths(ctx context.Context, measure string, opts []WalkOption, allowed optionSet, needsTranspose bool) (*pathCall, error) {
	o, err := g.walkOptions(ctx, measure, opts, allowed|lengthsOption)
	if err != nil {
		return nil, err
	}
	arriving, hasLengths := o.given&arrivingOption != 0, o.given&lengthsOption != 0
	c := &pathCall{lengths: g.adj, info: Info{Measure: measure, Method: "breadth-first search"}}
	if hasLengths {
		if err := g.checkLengths(ctx); err != nil {
			return nil, err
		}
	}
	if arriving || needsTranspose && !hasLengths {
		if c.transpose, err = g.transpose(ctx); err != nil {
			return nil, err
		}
	}
	if arriving {
		c.lengths, c.transpose = c.transpose, c.lengths
		c.addParameter("arriving")
	}
	switch {
	case !hasLengths:
		c.ignoreWeights(ctx, g)
	case o.inverseLengths:
		c.info.Method, c.lengths = "Dijkstra's search", inverted(c.lengths)
		c.addParameter("length = 1/weight")
	default:
		c.info.Method = "Dijkstra's search"
		c.addParameter("length = weight")
	}
	return c, ctx.Err()
}

func (g *Graph) checkLengths(ctx context.Context) error {
	if !g.IsWeighted() {
		return &ParameterError{Name: "option", Value: "lengths from weights",
			Want: advice.SpellingOf(ctx).Sprintf("a graph that has weights: read it with %v", advice.Use("Weighted", true))}
	}
	k := slices.IndexFunc(g.adj.Val, func(w float64) bool { return w < shortestEdge || w > longestEdge })
	if k < 0 {
		return nil
	}
	row, _ := slices.BinarySearch(g.adj.Ptr, k+1)
	return &ParameterError{Name: fmt.Sprintf("the weight from %q to %q", g.Label(row-1), g.Label(int(g.adj.Col[k]))), Value: g.adj.Val[k],
		Want: fmt.Sprintf("a weight from %g to %g, for lengths to add up within a float64", shortestEdge, longestEdge)}
}

func (c *pathCall) ignoreWeights(ctx context.Context, g *Graph) {
	if !g.IsWeighted() {
		return
	}
	symmetric := c.transpose == c.lengths
	c.lengths = patternOf(c.lengths)
	if symmetric {
		c.transpose = c.lengths
	}
	c.info.Notes = []string{advice.SpellingOf(ctx).Sprintf(
		"weights were ignored, as they are strengths and a path needs lengths: use them with %v, or %v if they are distances",
		advice.Call("InverseLengths"), advice.Call("WeightsAsLengths"))}
}

func (c *pathCall) addParameter(text string) {
	if c.info.Parameters != "" {
		c.info.Parameters += ", "
	}
	c.info.Parameters += text
}

// inverted returns a with 1/x in place of each entry x.
func inverted(a *csr.Matrix) *csr.Matrix {
	inverse := patternOf(a)
	inverse.Val = make([]float64, len(a.Val))
	for k, x := range a.Val {
		inverse.Val[k] = 1 / x
	}
	return inverse
}

// meanAndError returns the mean of some draws, and its standard error, from their sum and the sum of their squares.
func meanAndError(sum, squares float64, draws int) (mean, stdErr float64) {
	n := float64(draws)
	mean = sum / n
	return mean, math.Sqrt(max(0, squares-sum*mean) / (n - 1) / n)
}
