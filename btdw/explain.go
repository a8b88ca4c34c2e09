package btdw

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/explain"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/series"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// MeanLength returns the mean length of the walks behind each Katz score, weighted as the score weighs
// them: α·∂ log x/∂α. It says how far a score looks. The walk of length 0 counts, as it does in Katz.
//
// An α at or past the radius is a [*RadiusError]. It takes every [WalkOption] but [LogScale] and [Normalized].
func (w *Walks) MeanLength(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	return w.mean(ctx, "mean length", alpha, opts, explain.Steps)
}

// MeanBacktracks returns the mean number of backtracks in the walks behind each Katz score: θ·∂ log x/∂θ.
// It says how much θ matters to a score. It takes the options of [Walks.MeanLength].
func (w *Walks) MeanBacktracks(ctx context.Context, alpha float64, opts ...WalkOption) (*Scores, error) {
	return w.mean(ctx, "mean backtracks", alpha, opts, explain.Backtracks(w.theta))
}

func (w *Walks) mean(ctx context.Context, measure string, alpha float64, opts []WalkOption, count explain.Count) (*Scores, error) {
	c, alpha, err := w.beginToExplain(ctx, measure, alpha, opts)
	if err != nil {
		return nil, err
	}
	walkless := 0
	res, err := await(ctx, c, func() (res solve.Result, err error) {
		res, walkless, err = explain.Mean(c.run, c.walks, alpha, c.seed, c.tolerance, count)
		return res, err
	})
	s, err := c.explanation(res, err, alpha)
	if err == nil && walkless > 0 {
		s.info.Notes = append(s.info.Notes, fmt.Sprintf("no walk joins %s to the seed, so 0 stands for a mean that is not defined", counted(walkless, "node")))
	}
	return s, err
}

// beginToExplain checks the arguments, and returns the plain α.
func (w *Walks) beginToExplain(ctx context.Context, measure string, alpha float64, opts []WalkOption) (*call, float64, error) {
	c, err := w.begin(ctx, measure, opts, allOptions&^(logOption|normalizedOption))
	if err != nil {
		return nil, 0, err
	}
	alpha, err = c.alpha(ctx, alpha)
	return c, alpha, err
}

func (c *call) explanation(res solve.Result, err error, alpha float64) (*Scores, error) {
	if errors.Is(err, solve.ErrOverflow) {
		err = &OverflowError{What: "a Katz score", Advice: "choose a smaller α"}
	}
	// A lost walk makes a score 0, but leaves a mean or a share merely wrong.
	lost := res.Underflowed || res.Vanished
	res.Underflowed, res.Vanished = false, false
	s, err := c.katzScores(res, err, alpha)
	if err == nil && lost {
		s.info.Notes = append(s.info.Notes, "walks that weigh less than 1e-275 of the heaviest may be left out, so results may be wrong where the Katz scores are that small")
	}
	return s, err
}

// explanationTable returns a table whose notes tell what it holds, and how that was found.
func explanationTable(info Info, columns ...Column) *Table {
	method := fmt.Sprintf("%s (%s), by %s in %s, residual %.1g",
		info.Measure, info.Parameters, info.Method, counted(info.Iterations, "iteration"), info.Residual)
	return &Table{columns: columns, notes: info.Notes, source: []string{method}}
}

// EdgeShares returns the columns source, target and share, with a row for each edge in the order of
// [Graph.Edges]. A share is the mean number of times that a walk uses the edge, either way if it is
// undirected, over all the walks that Katz counts: ∂ log Σx/∂ log a_ij. So the shares add up to
// the mean length of all walks, and weakening an edge by 1% lowers the sum of the scores by its share of 1%.
//
// The table's notes give the method and residual. It takes the options of [Walks.MeanLength].
func (w *Walks) EdgeShares(ctx context.Context, alpha float64, opts ...WalkOption) (*Table, error) {
	c, alpha, err := w.beginToExplain(ctx, "edge shares", alpha, opts)
	if err != nil {
		return nil, err
	}
	starts, ends := []float64(nil), c.seed
	if c.given&arrivingOption != 0 {
		starts, ends = ends, starts
	}
	g := w.g
	res, err := await(ctx, c, func() (solve.Result, error) {
		return explain.Shares(c.run, w.leaving, alpha, starts, ends, c.tolerance, !g.IsDirected())
	})
	byArc, err := c.explanation(res, err, alpha)
	if err != nil {
		return nil, err
	}
	return explanationTable(byArc.info, g.edgeColumns("share", byArc.values)...), nil
}

// edgeColumns returns the columns source and target in the order of Edges, and one of a value for each arc.
// It works in parallel, as on a large graph filling them takes as long as a solve.
func (g *Graph) edgeColumns(name string, byArc []float64) []Column {
	names, n := g.Labels(), g.NumNodes()
	rowOf := make([]int, n+1) // each node's first row
	for i := range n {
		earlier := 0
		if !g.IsDirected() {
			earlier, _ = slices.BinarySearch(g.neighbors(i), int32(i))
		}
		rowOf[i+1] = rowOf[i] + len(g.neighbors(i)) - earlier
	}
	sources, targets, values := mem.Make[string](rowOf[n]), mem.Make[string](rowOf[n]), mem.Make[float64](rowOf[n])
	par.For(n, pollEvery, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			arc := g.adj.Ptr[i+1] - (rowOf[i+1] - rowOf[i])
			for row := rowOf[i]; row < rowOf[i+1]; row++ {
				sources[row], targets[row], values[row] = names[i], names[g.adj.Col[arc]], byArc[arc]
				arc++
			}
		}
	})
	return []Column{{name: "source", text: sources}, {name: "target", text: targets}, {name: name, numbers: values}}
}

// KatzByLength splits one node's Katz score by the length of its walks, from 0 to longest. The columns are
// length, score, share (of the node's whole score) and cumulative (the share of this length and all shorter).
//
// It costs one Katz solve, and a pass over the graph for each length. It takes the options of [Walks.MeanLength].
func (w *Walks) KatzByLength(ctx context.Context, alpha float64, label string, longest int, opts ...WalkOption) (*Table, error) {
	const mostLengths = 1_000_000
	c, alpha, err := w.beginToExplain(ctx, "Katz by length", alpha, opts)
	if err != nil {
		return nil, err
	}
	if longest < 0 || longest > mostLengths {
		return nil, &ParameterError{"the longest length", longest, "a number from 0 to 1000000; a few times the node's MeanLength covers most of its score"}
	}
	node, err := w.g.Index(label)
	if err != nil {
		return nil, err
	}
	var terms []float64
	res, err := await(ctx, c, func() (solve.Result, error) {
		res, err := solve.Katz(c.run, c.walks, alpha, c.seed, c.tolerance)
		if err == nil {
			terms, err = series.Terms(c.run, c.walks, alpha, c.seed, node, longest)
		}
		return res, err
	})
	katz, err := c.explanation(res, err, alpha)
	if err != nil {
		return nil, err
	}
	if katz.values[node] == 0 {
		katz.info.Notes = append(katz.info.Notes, fmt.Sprintf("the score of %q is 0, so it has no shares", label))
	}
	lengths, shares, cumulative := make([]float64, len(terms)), make([]float64, len(terms)), make([]float64, len(terms))
	sum := 0.0
	for k, term := range terms {
		sum += term
		lengths[k], shares[k], cumulative[k] = float64(k), term/katz.values[node], min(sum/katz.values[node], 1)
	}
	return explanationTable(katz.info, Column{name: "length", numbers: lengths}, Column{name: "score", numbers: terms},
		Column{name: "share", numbers: shares}, Column{name: "cumulative", numbers: cumulative}), nil
}
