package tabular

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// nameMatrix labels the nodes of a square matrix, and brings its columns into the order of its rows.
func nameMatrix(b *network.Builder, line int, rows, columns []string, n int) error {
	if rows == nil && columns == nil {
		b.Names = labels.Range(1, n)
		return nil
	}
	if rows == nil || columns == nil {
		b.Names = network.DistinctNames(b.File, append(rows, columns...), network.Positions(n))
		return nil
	}
	same := func(s string) string { return lex.Composed(strings.TrimSpace(s)) }
	for _, key := range []func(string) string{same, layout.Mangled} {
		if place := matchNames(rows, columns, key); place != nil {
			for k, j := range b.To {
				b.To[k] = place[j]
			}
			b.Names = network.DistinctNames(b.File, rows, network.Positions(n))
			return nil
		}
	}
	counts := func(names []string) bool {
		matches := func(name, number string) bool { return layout.Mangled(name) == number }
		return slices.EqualFunc(names, network.Positions(n), matches) || slices.EqualFunc(names, labels.Range(0, n).Strings(), matches)
	}
	// Labels that only count stand in for those of the other side, unless the two overlap, as 1, 2, 3 and 2, 3, 4 do.
	byPosition := b.Options.Format != "" || (counts(rows) || counts(columns)) && !isCrossTable(rows, columns)
	if !byPosition {
		return input.Errorf(line, "the rows (%s) and the columns (%s) of the matrix have different labels; %s, and to pair them by position %v",
			phrase.QuoteAll(rows[:min(n, 3)]), phrase.QuoteAll(columns[:min(n, 3)]), unevenAdvice(isCrossTable(rows, columns)), advice.Use("Format", "adjacency"))
	}
	if counts(rows) {
		rows = columns
	}
	b.Note("rows and columns have different labels, so they were paired by position; %v keeps them apart", advice.Use("Bipartite", true))
	b.Names = network.DistinctNames(b.File, rows, network.Positions(n))
	return nil
}

// isCrossTable reports whether the labels of rows and columns overlap, and yet do not pair off.
func isCrossTable(rows, columns []string) bool {
	heads := seq.SetOf(columns)
	return slices.ContainsFunc(rows, func(name string) bool { return heads[name] }) && matchNames(rows, columns, layout.Mangled) == nil
}

// unevenAdvice gives the ways to read a matrix whose rows and columns do not pair off.
func unevenAdvice(crossTable bool) error {
	twoModes := advice.Errorf("if rows and columns are different things, use %v", advice.Use("Bipartite", true))
	if !crossTable {
		return twoModes
	}
	return advice.Errorf("%v, for a pivot table that leaves some nodes off each side %v", twoModes, advice.Use("Strict", false))
}

// nameCrossTable makes a node of each label, whether it heads a row, a column or both.
func nameCrossTable(b *network.Builder, rows, columns []string) {
	var names network.LabelIndex
	number := func(ends []int32, side []string) {
		nodes := make([]int32, len(side))
		for i, label := range side {
			nodes[i] = names.ID([]byte(label))
		}
		for k, i := range ends {
			ends[k] = nodes[i]
		}
	}
	number(b.From, rows)
	number(b.To, columns)
	b.Names = names.Set()
	b.Note("the matrix's %s and %s do not pair off, so they were matched by label", phrase.Counted(len(rows), "row"), phrase.Counted(len(columns), "column"))
	network.NoteOddLabels(b.File, &names)
}

// matchNames returns the row of each column's name, or nil if they do not pair off.
func matchNames(rows, columns []string, key func(string) string) []int32 {
	if len(rows) != len(columns) {
		return nil
	}
	rowsOf := map[string][]int32{}
	for i, name := range rows {
		rowsOf[key(name)] = append(rowsOf[key(name)], int32(i))
	}
	place := make([]int32, len(columns))
	for j, name := range columns {
		free := rowsOf[key(name)]
		if len(free) == 0 {
			return nil
		}
		place[j], rowsOf[key(name)] = free[0], free[1:]
	}
	return place
}
