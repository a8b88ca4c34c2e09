package btdw

import (
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"
)

var errNoScores = &ParameterError{Name: "the scores", Value: nil, Want: "the result of at least one measure"}

// SideBySide returns a table of the column node, and a column for each of the scores, matched by label.
// An estimate brings a second column, of standard errors.
//
// A column is named by [Scores.Named], or else after the measure and any parameters that tell it from
// another, as in "katz θ=0.5". The rows are the nodes of the first scores, and then any that only later ones have.
func SideBySide(scores ...*Scores) *Table {
	if len(scores) == 0 || slices.Contains(scores, nil) {
		return failedTable(errNoScores)
	}
	labels, rowsOf := alignLabels(scores)
	t := &Table{}
	columns := []Column{{name: "node", text: labels}}
	for i, s := range namedApart(scores) {
		for _, c := range s.columns() {
			if rowsOf[i] != nil {
				c = c.pick(rowsOf[i])
			}
			columns = append(columns, c)
		}
		t.addNotes(s.namedNotes()...)
		if lacking := len(labels) - s.Len(); lacking > 0 {
			t.addNotes(fmt.Sprintf("%s has no score for %s.", s.columnName(), counted(lacking, "node")))
		}
	}
	return chained(t.withColumns(columns))
}

// alignLabels returns every label of the scores once, and for each of the scores the position of each label in it, or −1.
// The positions are nil for scores that have just those labels, in that order.
func alignLabels(scores []*Scores) (labels []string, rowsOf [][]int) {
	first := scores[0].labels
	labels = first.Strings()
	later := map[string]bool{}
	for _, s := range scores {
		if s.labels == first {
			continue
		}
		for _, label := range s.Labels() {
			if _, known := first.Index(label); !known && !later[norm.NFC.String(label)] {
				later[norm.NFC.String(label)] = true
				labels = append(labels, label)
			}
		}
	}
	rowsOf = make([][]int, len(scores))
	for i, s := range scores {
		if s.labels == first && len(later) == 0 {
			continue
		}
		rowsOf[i] = slices.Repeat([]int{-1}, len(labels))
		for row, label := range labels {
			if node, ok := s.labels.Index(label); ok {
				rowsOf[i][row] = node
			}
		}
	}
	return labels, rowsOf
}
