package btdw

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/percolate"
)

// Outbreaks returns the mean number of nodes that an SIR epidemic from each node infects, that node included.
// [Scores.StdErr] gives the standard errors over the runs. The same seed gives the same result.
//
// In each step an infected node infects each susceptible node that it has an edge to with probability β, and then recovers,
// for good. [Recovery] makes the illness last longer. An edge of weight w is w contacts: its probability is 1 − (1 − β)ʷ.
//
// A run draws the edges that would pass the infection on, and uses them for every start.
// So it takes about one pass over the graph, and the errors of nearby nodes are correlated.
func (g *Graph) Outbreaks(ctx context.Context, beta float64, runs int, seed int64, opts ...WalkOption) (*Scores, error) {
	o, err := g.walkOptions(ctx, "outbreaks", opts, recoveryOption)
	if err != nil {
		return nil, err
	}
	epidemic := percolate.Epidemic{Contacts: g.adj, Symmetric: !g.IsDirected(), Infection: beta, Recovery: 1}
	info := Info{Measure: "outbreak", Parameters: fmt.Sprintf("β = %v, ", beta), Method: "SIR by percolation", Iterations: runs}
	if o.given&recoveryOption != 0 {
		epidemic.Recovery = o.recovery
		info.Parameters += fmt.Sprintf("recovery = %v, ", o.recovery)
	}
	info.Parameters += fmt.Sprintf("runs = %d, seed = %d", runs, seed)
	switch {
	case !(beta >= 0 && beta <= 1):
		return nil, &ParameterError{Name: "β", Value: beta, Want: "a probability in [0, 1]"}
	case !(epidemic.Recovery > 0 && epidemic.Recovery <= 1):
		return nil, &ParameterError{Name: "the recovery", Value: epidemic.Recovery, Want: "a probability over 0, and at most 1"}
	case runs < 2:
		return nil, atLeast("the number of runs", runs, 2)
	}
	values, stdErr, err := epidemic.Outbreaks(ctx, runs, uint64(seed), reporter(ctx, "outbreaks"))
	if err != nil {
		return nil, err
	}
	for i := range values {
		values[i], stdErr[i] = meanAndError(values[i], stdErr[i], runs)
	}
	scores := newScores(g.names, values, info)
	scores.stdErr = stdErr
	return scores, nil
}

// Robustness removes nodes in the given order, such as [Scores.Order], and measures the largest component, ignoring directions.
// The table has a row for the whole graph and one for each removal, with these columns:
//
//   - removed and node: how many nodes have gone, and the last of them;
//   - largest: the number of nodes in the largest component;
//   - removed_share and largest_share: the two numbers, as shares of all g's nodes.
func (g *Graph) Robustness(ctx context.Context, order []string) (*Table, error) {
	nodes, err := g.find(ctx, order...)
	if err != nil {
		return nil, err
	}
	listed := make([]bool, g.NumNodes())
	for k, i := range nodes {
		if listed[i] {
			return nil, &ParameterError{Name: fmt.Sprintf("order[%d]", k), Value: strconv.Quote(order[k]), Want: "each node at most once"}
		}
		listed[i] = true
	}
	matrices, err := g.bothWays(ctx)
	if err != nil {
		return nil, err
	}
	largest, err := percolate.Largest(ctx, nodes, reporter(ctx, "robustness"), matrices...)
	if err != nil {
		return nil, err
	}
	n := float64(max(1, g.NumNodes()))
	removed, removedShare, largestShare := make([]float64, len(largest)), make([]float64, len(largest)), make([]float64, len(largest))
	for k, size := range largest {
		removed[k], removedShare[k], largestShare[k] = float64(k), float64(k)/n, size/n
	}
	return NewTable(
		Column{name: "removed", numbers: removed}, Column{name: "node", text: append([]string{""}, order...)}, Column{name: "largest", numbers: largest},
		Column{name: "removed_share", numbers: removedShare}, Column{name: "largest_share", numbers: largestShare},
	)
}

// RobustnessBy sets side by side the curves of [Graph.Robustness] for removal from the highest of each of the scores down.
// The column removed_share is followed by one for each of the scores, named as in [SideBySide], which holds its largest_share.
// The scores are not computed anew as nodes go. A note names those with so many ties that the order of g's nodes sways them.
func (g *Graph) RobustnessBy(ctx context.Context, scores ...*Scores) (*Table, error) {
	if len(scores) == 0 || slices.Contains(scores, nil) {
		return nil, errNoScores
	}
	t := &Table{}
	var columns []Column
	var tied []string
	for _, s := range namedApart(scores) {
		if s.Len() != g.NumNodes() {
			return nil, &ParameterError{Name: fmt.Sprintf("the number of scores in %q", s.columnName()), Value: s.Len(), Want: fmt.Sprintf("%d, one for each node", g.NumNodes())}
		}
		r := s.ranking()
		curve, err := g.Robustness(ctx, s.labelsInOrder(r))
		if err != nil {
			return nil, err
		}
		shares, err := curve.columnsNamed([]string{"removed_share", "largest_share"})
		if err != nil {
			return nil, err
		}
		if columns == nil {
			columns = append(columns, shares[0])
		}
		columns = append(columns, Column{name: s.columnName(), numbers: shares[1].numbers})
		t.addNotes(s.namedNotes()...)
		if r.tiedPairs() > pairsOf(s.Len())/20 {
			tied = append(tied, s.columnName())
		}
	}
	if len(tied) > 0 {
		t.addNotes(fmt.Sprintf("Many nodes tie in %s, and are removed in the graph's order.", quoteSome(tied, 10)))
	}
	return t.withColumns(columns)
}

// Order returns the labels from the highest score down. Tied nodes come in the graph's order.
func (s *Scores) Order() []string { return s.labelsInOrder(s.ranking()) }

func (s *Scores) labelsInOrder(r ranking) []string {
	order := make([]string, s.Len())
	for k, node := range r.nodes {
		order[k] = s.Label(node)
	}
	return order
}
