package btdw

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/percolate"
)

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
