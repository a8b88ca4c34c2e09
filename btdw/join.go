package btdw

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// A Joined is a table of scores and node attributes, with the labels that matched nothing.
// The table's notes list them too. It has every method of a table, and is [Tabular] and [NodeData].
type Joined struct {
	*Table
	UnmatchedNodes []string // nodes with no row; their attributes are NaN or ""
	UnmatchedRows  []string // keys that name no node; their rows are left out
}

// Join adds the columns of t to [Scores.Table], matching each node to the row whose key column holds its label.
// The rows come in the graph's order, so any column lines up with Values.
// A column whose name is taken gets the suffix "_2".
//
// Labels must match exactly, but for how Unicode stores an accent.
// A node with two rows, or a key column that matches no node, is a *ParameterError.
func (s *Scores) Join(t *Table, key string) (*Joined, error) {
	if t == nil {
		return nil, &ParameterError{Name: "the table", Value: nil, Want: "a table of node attributes"}
	}
	keyColumn, err := t.column(key)
	if err != nil {
		return nil, err
	}
	key, keys := keyColumn.name, keyColumn.allText()
	joined := &Joined{Table: s.Table()}
	rowOf := slices.Repeat([]int{-1}, s.Len())
	for row, label := range keys {
		node, ok := s.labels.Index(label)
		switch {
		case !ok:
			joined.UnmatchedRows = append(joined.UnmatchedRows, label)
		case rowOf[node] >= 0:
			return nil, &ParameterError{Name: key, Value: label,
				Want: fmt.Sprintf("one row for each node, but rows %d and %d both have this key; Filter the table first", rowOf[node]+1, row+1)}
		default:
			rowOf[node] = row
		}
	}
	for node, row := range rowOf {
		if row < 0 {
			joined.UnmatchedNodes = append(joined.UnmatchedNodes, s.Label(node))
		}
	}
	if s.Len() > 0 && len(joined.UnmatchedNodes) == s.Len() {
		return nil, &ParameterError{Name: "key", Value: key,
			Want: fmt.Sprintf("a column of labels such as %s, but it holds %s", quoteSome(joined.UnmatchedNodes, 2), quoteSome(keys, 2))}
	}
	joined.appendPicked(t.columnsBesides([]Column{keyColumn}), rowOf)
	joined.notes = append(joined.notes, t.notes...)
	joined.noteLabels("Nodes with no row", joined.UnmatchedNodes)
	joined.noteLabels("Rows that name no node", joined.UnmatchedRows)
	if len(joined.UnmatchedRows) > 0 && len(joined.UnmatchedNodes) > 0 {
		label := joined.UnmatchedRows[0]
		if near := labels.FromStrings(joined.UnmatchedNodes).Nearest(label); near != "" {
			joined.notes = append(joined.notes, fmt.Sprintf("%q may be the node %q.", label, near))
		}
	}
	return joined, nil
}

func (t *Table) noteLabels(what string, list []string) {
	if len(list) > 0 {
		t.addNotes(fmt.Sprintf("%s (%d): %s.", what, len(list), quoteSome(list, 5)))
	}
}

// A Comparison sets two rankings, a and b, side by side, over the labels that they share.
type Comparison struct {
	Kendall, Spearman float64

	// Table has the columns node, rank_a, rank_b, change, score_a and score_b, in the order of ranking a.
	// The change is rank_a − rank_b: positive for a node that b ranks higher.
	Table *Table

	OnlyA, OnlyB []string // labels that the other ranking lacks, and that were left out
}

// Compare matches s and other by label, and compares their rankings. They may come from different graphs.
// Fewer than two shared labels, or scores that are all equal, give a *ParameterError.
func (s *Scores) Compare(other *Scores) (*Comparison, error) {
	if other == nil {
		return nil, &ParameterError{Name: "other", Value: nil, Want: "scores to compare with"}
	}
	c := &Comparison{}
	var names []string
	var a, b []float64
	shared := make([]bool, other.Len())
	for i, label := range s.Labels() {
		j, ok := i, true
		if s.labels != other.labels {
			j, ok = other.labels.Index(label)
		}
		if !ok {
			c.OnlyA = append(c.OnlyA, label)
			continue
		}
		shared[j] = true
		names, a, b = append(names, label), append(a, s.values[i]), append(b, other.values[j])
	}
	for j, ok := range shared {
		if !ok {
			c.OnlyB = append(c.OnlyB, other.Label(j))
		}
	}
	if len(names) < 2 {
		return nil, &ParameterError{Name: "the number of shared labels", Value: len(names), Want: "at least 2"}
	}
	ra, rb := s.ties().rank(a, indices(len(a))), other.ties().rank(b, indices(len(b)))
	if err := cmp.Or(ra.checkVaries("a", a), rb.checkVaries("b", b)); err != nil {
		return nil, err
	}
	c.Kendall, c.Spearman = kendall(ra, rb), spearman(ra, rb)

	ranksA, ranksB := ra.bestRanks(), rb.bestRanks()
	c.Table = (&Table{columns: []Column{
		{name: "node", text: names},
		{name: "rank_a", numbers: ranksA},
		{name: "rank_b", numbers: ranksB},
		{name: "change", numbers: floats.SubTo(make([]float64, len(a)), ranksA, ranksB)},
		{name: "score_a", numbers: a},
		{name: "score_b", numbers: b},
	}}).pick(ra.nodes)
	c.Table.notes = slices.Compact(slices.Concat(s.info.Notes, other.info.Notes))
	c.Table.noteLabels("Only in a, and left out", c.OnlyA)
	c.Table.noteLabels("Only in b, and left out", c.OnlyB)
	return c, nil
}

// String returns the two correlations and the first ten rows.
func (c *Comparison) String() string {
	return fmt.Sprintf("Kendall's τ-b %.4f, Spearman's ρ %.4f, over %d nodes\n%v", c.Kendall, c.Spearman, c.Table.NumRows(), c.Table.Head(10))
}
