package btdw

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw/internal/labels"
)

type buildOptions struct {
	ctx   context.Context
	nodes []string // nil unless given
}

// WithContext lets ctx cancel the reading or building of a graph, and receive its progress.
func WithContext(ctx context.Context) Option { return func(o *options) { o.ctx = ctx } }

func (o buildOptions) context() context.Context {
	if o.ctx == nil {
		return context.Background()
	}
	return o.ctx
}

// Nodes gives the labels of all the nodes, in order, for a graph built in code.
// It is the way to give [FromEdges] a node that has no edge.
func Nodes(labels ...string) Option {
	return func(o *options) { o.nodes = append([]string{}, labels...) }
}

// gatherInCode is gather for a graph that is built in code, where an option for files would be silently lost.
func gatherInCode(opts []Option) (options, error) {
	o := gather(opts)
	if o.readOptions != (readOptions{}) {
		return o, &ParameterError{Name: "an option", Value: "one for reading files", Want: "only Directed, Weighted, Nodes or WithContext here"}
	}
	return o, nil
}

// labelsFor returns the n labels given with Nodes, or else 1…n.
func (o buildOptions) labelsFor(n int) (labelSet, error) {
	if o.nodes == nil {
		return labels.Range(1, n), nil
	}
	if len(o.nodes) != n {
		return nil, &ParameterError{Name: "the number of labels in Nodes", Value: len(o.nodes), Want: fmt.Sprintf("%d, one for each node", n)}
	}
	return newLabelList(o.nodes)
}

func isTrue(option *bool) bool { return option != nil && *option }

// newEdgeList returns an empty list, which keeps weights if weighted is true.
func newEdgeList(names labelSet, directed, weighted bool) edgeList {
	e := edgeList{names: names, directed: directed}
	if weighted {
		e.weights = []float64{}
	}
	return e
}

func (e *edgeList) add(from, to int, weight float64) {
	e.from, e.to = append(e.from, int32(from)), append(e.to, int32(to))
	if e.weights != nil {
		e.weights = append(e.weights, weight)
	}
}

// pollEvery is the number of cheap steps between two looks at a context.
const pollEvery = 1 << 14

const weightsIgnored = "weights were ignored: use them with btdw.Weighted(true)"

// An Edge joins two nodes, named by their labels.
type Edge struct {
	From, To string
	Weight   float64 // used only with Weighted(true)
}

// FromEdges returns the graph of the edges: undirected unless Directed(true), and unweighted unless Weighted(true).
// Nodes come in the order given with [Nodes], or else in the order in which the edges first name them.
// Loops are dropped, and repeated edges merged with their weights added. The graph's summary counts both.
func FromEdges(edges []Edge, opts ...Option) (*Graph, error) {
	o, err := gatherInCode(opts)
	if err != nil {
		return nil, err
	}
	ctx := o.context()
	declared, err := newLabelList(o.nodes)
	if err != nil {
		return nil, err
	}
	var names []string
	seen := map[string]int{}
	index := func(label string) (int, error) {
		if o.nodes != nil {
			return lookUp(declared, label)
		}
		i, ok := seen[label]
		if !ok {
			i, seen[label], names = len(names), len(names), append(names, label)
		}
		return i, nil
	}
	list := newEdgeList(declared, isTrue(o.directed), isTrue(o.weighted))
	hasWeights := false
	for k, e := range edges {
		if (k+1)%pollEvery == 0 {
			if report(ctx, Progress{Task: "building", Done: k + 1, Total: len(edges)}); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		from, err := index(e.From)
		if err != nil {
			return nil, err
		}
		to, err := index(e.To)
		if err != nil {
			return nil, err
		}
		list.add(from, to, e.Weight)
		hasWeights = hasWeights || e.Weight != 0 && e.Weight != 1
	}
	if o.nodes == nil {
		list.names = labels.FromStrings(names)
	}
	g, err := newGraph(ctx, list)
	if err == nil && hasWeights && o.weighted == nil {
		g.summary.Notes = append(g.summary.Notes, weightsIgnored)
	}
	return g, err
}

// FromMatrix returns the graph with an edge from node i to node j wherever a_ij is not zero.
// It is undirected if the matrix is symmetric, unless [Directed] says otherwise, and unweighted unless Weighted(true).
// The labels are 1…n, or those given with [Nodes].
//
// A NaN, an infinity or a negative entry is a [*WeightError], unless Weighted(false) asks for the pattern alone.
func FromMatrix(a mat.Matrix, opts ...Option) (*Graph, error) {
	if a == nil {
		return nil, &ParameterError{Name: "the matrix", Value: nil, Want: "a square matrix"}
	}
	n, columns := a.Dims()
	if n != columns {
		return nil, &ParameterError{Name: "the matrix's size", Value: fmt.Sprintf("%d×%d", n, columns), Want: "a square matrix"}
	}
	o, err := gatherInCode(opts)
	if err != nil {
		return nil, err
	}
	names, err := o.labelsFor(n)
	if err != nil {
		return nil, err
	}
	patternOnly := o.weighted != nil && !*o.weighted
	return fromArcs(o, names, nil, patternOnly, func(visit func(i, j int, weight float64)) {
		byRow, _ := a.(mat.RowNonZeroDoer)
		if sparse, ok := a.(mat.NonZeroDoer); ok && byRow == nil {
			sparse.DoNonZero(visit)
			return
		}
		for i := 0; i < n && o.context().Err() == nil; i++ {
			if byRow != nil {
				byRow.DoRowNonZero(i, visit)
				continue
			}
			for j := range n {
				if v := a.At(i, j); v != 0 {
					visit(i, j, v)
				}
			}
		}
	})
}

// fromArcs builds a graph from a source that lists an undirected edge in both directions.
// If neither the options nor the source state a direction, symmetry decides.
// With patternOnly, an arc counts whatever its weight.
func fromArcs(o options, names labelSet, directed *bool, patternOnly bool, each func(visit func(i, j int, weight float64))) (*Graph, error) {
	ctx := o.context()
	arcs := newEdgeList(names, true, true)
	hasWeights := false
	each(func(i, j int, weight float64) {
		hasWeights = hasWeights || weight != 1
		if patternOnly && (!(weight > 0) || math.IsInf(weight, 1)) {
			weight = 1
		}
		arcs.add(i, j, weight)
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	whole, err := newGraph(ctx, arcs)
	if err != nil {
		return nil, err
	}
	if o.directed != nil {
		directed = o.directed
	}
	list := newEdgeList(names, isTrue(directed) || directed == nil && !whole.isSymmetric(ctx), isTrue(o.weighted))
	for i := range names.Len() {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for k, j := range whole.neighbors(i) {
			weight, back := whole.weights(i)[k], whole.weight(int(j), i)
			switch {
			case list.directed || back == 0:
				list.add(i, int(j), weight)
			case back != weight && isTrue(o.weighted):
				return nil, &ParameterError{Name: fmt.Sprintf("the weight from %q to %q", names.At(i), names.At(int(j))), Value: weight,
					Want: fmt.Sprintf("%v, as in the other direction, or btdw.Directed(true)", back)}
			case i < int(j):
				list.add(i, int(j), weight)
			}
		}
	}
	g, err := newGraph(ctx, list)
	if err != nil {
		return nil, err
	}
	g.summary.LoopsDropped = whole.summary.LoopsDropped
	g.summary.Notes = whole.summary.Notes
	if hasWeights && o.weighted == nil {
		g.summary.Notes = append(g.summary.Notes, weightsIgnored)
	}
	return g, nil
}

// isSymmetric reports whether A = Aᵀ. The answer means nothing once ctx is done.
func (g *Graph) isSymmetric(ctx context.Context) bool {
	for i := 0; i < g.NumNodes() && ctx.Err() == nil; i++ {
		for k := g.adj.Ptr[i]; k < g.adj.Ptr[i+1]; k++ {
			if g.weight(int(g.adj.Col[k]), i) != g.adj.Value(k) {
				return false
			}
		}
	}
	return true
}
