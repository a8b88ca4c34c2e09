package btdw

import (
	"context"
	"fmt"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/paths"
	"github.com/walkbook/walkbook/internal/advice"
)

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

// dependencies returns the sums of paths.Betweenness, and notes any doubt about them.
func (c *pathCall) dependencies(ctx context.Context, sources []int32, withSquares bool) (sums, squares []float64, err error) {
	b, err := paths.Dependencies(ctx, c.lengths, c.transpose, sources, withSquares, reporter(ctx, c.info.Measure))
	if b.Blurred {
		c.info.Notes = append(c.info.Notes, "some paths are over 1e10 times as long as the shortest edge, so ones that differ may count as equally short: "+
			"bring the weights closer together, or drop the longest edges with FilterEdges")
	}
	return b.Sums, b.Squares, err
}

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
