package btdw

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// A WalkOption changes what a method of [Walks] computes.
// A method returns an error for an option that it cannot honour.
type WalkOption func(*walkOptions)

type walkOptions struct {
	given     optionSet
	seed      []float64
	seedNodes []string
	against   []float64
	tolerance float64
	scale     solve.Scale
	measureOptions
}

// measureOptions holds the options of the measures that count no walks.
type measureOptions struct {
	inverseLengths       bool
	resolution, recovery float64
}

type optionSet uint

const (
	seedOption optionSet = 1 << iota
	arrivingOption
	ofRadiusOption
	toleranceOption
	logOption
	normalizedOption
	// The rest each serve a few measures, so are not in allOptions.
	againstOption
	lengthsOption
	resolutionOption
	recoveryOption

	allOptions = normalizedOption<<1 - 1
)

var optionNames = [...]string{
	"Seed", "Arriving", "OfRadius", "Tolerance", "LogScale", "Normalized",
	"Against", "WeightsAsLengths or InverseLengths", "Resolution", "Recovery",
}

// Seed puts a vector in place of 1, so that a walk that ends at node j counts seed[j] times.
// It needs a non-negative entry for each node, in the order of Labels.
func Seed(seed []float64) WalkOption {
	seed = append([]float64{}, seed...)
	return func(o *walkOptions) { o.given, o.seed, o.seedNodes = o.given|seedOption, seed, nil }
}

// SeedNodes counts only the walks that end at the named nodes. It is [Seed] with 1 at those and 0 elsewhere.
func SeedNodes(labels ...string) WalkOption {
	labels = slices.Clone(labels)
	return func(o *walkOptions) { o.given, o.seed, o.seedNodes = o.given|seedOption, nil, labels }
}

// Arriving counts the walks that end at each node, as NetworkX and igraph do, by using q_kᵀ.
// A seed then weighs the node at which a walk starts.
func Arriving() WalkOption { return func(o *walkOptions) { o.given |= arrivingOption } }

// OfRadius takes α as a fraction of the radius of convergence.
func OfRadius() WalkOption { return func(o *walkOptions) { o.given |= ofRadiusOption } }

// Tolerance sets the relative error allowed in each score, from 1e-15 to 1e-2.
// The default is 1e-13, or 1e-9 on a graph with more than 50,000 edges.
func Tolerance(relative float64) WalkOption {
	return func(o *walkOptions) { o.given, o.tolerance = o.given|toleranceOption, relative }
}

// LogScale gives the natural logarithms of the scores.
// With it a series may pass the range of a float64.
func LogScale() WalkOption {
	return func(o *walkOptions) { o.given, o.scale = o.given|logOption, solve.Log }
}

// Normalized divides the scores by the sum of their magnitudes, unless all are zero.
// With it a series may pass the range of a float64.
func Normalized() WalkOption {
	return func(o *walkOptions) { o.given, o.scale = o.given|normalizedOption, solve.Normalised }
}

// walkOptions gathers and checks the options of a measure, which takes those in allowed.
func (g *Graph) walkOptions(ctx context.Context, measure string, opts []WalkOption, allowed optionSet) (walkOptions, error) {
	o := walkOptions{tolerance: 1e-13}
	if g.NumEdges() > 50_000 {
		o.tolerance = 1e-9
	}
	for _, opt := range opts {
		if opt != nil {
			opt(&o)
		}
	}
	switch extra := o.given &^ allowed; {
	case extra != 0:
		return o, &ParameterError{"option", optionNames[bits.TrailingZeros(uint(extra))], "it left out, as it does not apply to " + measure}
	case o.given&logOption != 0 && o.given&normalizedOption != 0:
		return o, &ParameterError{"option", "LogScale with Normalized", "one of the two"}
	case !(o.tolerance >= 1e-15 && o.tolerance <= 1e-2):
		return o, &ParameterError{"the tolerance", o.tolerance, "a number from 1e-15 to 1e-2"}
	case o.given&seedOption != 0:
		err := o.checkSeed(ctx, g)
		return o, err
	}
	return o, nil
}

func (o *walkOptions) checkSeed(ctx context.Context, g *Graph) error {
	if o.seed == nil {
		o.seed = make([]float64, g.NumNodes())
	}
	nodes, err := g.find(ctx, o.seedNodes...)
	if err != nil {
		return err
	}
	for _, i := range nodes {
		o.seed[i] = 1
	}
	if len(o.seed) != g.NumNodes() {
		return &ParameterError{"the seed's length", len(o.seed), fmt.Sprintf("%d, an entry for each node", g.NumNodes())}
	}
	for i, v := range o.seed {
		if !(v >= 0) || math.IsInf(v, 1) {
			return &ParameterError{fmt.Sprintf("the seed of node %q", g.Label(i)), v,
				"a finite number, 0 or more; scores are linear in the seed, so subtract two results for a signed one"}
		}
	}
	return nil
}
