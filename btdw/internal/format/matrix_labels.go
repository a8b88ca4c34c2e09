package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// nameMatrix labels the nodes of a square matrix, and brings its columns into the order of its rows.
func (r *reader) nameMatrix(line int, rows, columns []string, n int) error {
	if rows == nil && columns == nil {
		r.net.Names = labels.Range(1, n)
		return nil
	}
	if rows == nil || columns == nil {
		r.net.Names = r.distinctNames(append(rows, columns...), positions(n))
		return nil
	}
	same := func(s string) string { return composed(strings.TrimSpace(s)) }
	for _, key := range []func(string) string{same, mangled} {
		if place := matchNames(rows, columns, key); place != nil {
			for k, j := range r.net.To {
				r.net.To[k] = place[j]
			}
			r.net.Names = r.distinctNames(rows, positions(n))
			return nil
		}
	}
	counts := func(names []string) bool {
		matches := func(name, number string) bool { return mangled(name) == number }
		return slices.EqualFunc(names, positions(n), matches) || slices.EqualFunc(names, labels.Range(0, n).Strings(), matches)
	}
	if counts(rows) {
		rows = columns
	} else if !counts(columns) && r.Format == "" {
		return input.Errorf(line, `the rows (%s) and the columns (%s) of the matrix have different labels; %s, and to pair them by position btdw.Format("adjacency")`,
			quoteAll(rows[:min(n, 3)]), quoteAll(columns[:min(n, 3)]), unevenAdvice(isCrossTable(rows, columns)))
	}
	r.note("rows and columns have different labels, so they were paired by position; btdw.Bipartite(true) keeps them apart")
	r.net.Names = r.distinctNames(rows, positions(n))
	return nil
}

// isCrossTable reports whether the labels of rows and columns overlap, and yet do not pair off.
func isCrossTable(rows, columns []string) bool {
	heads := setOf(columns)
	return slices.ContainsFunc(rows, func(name string) bool { return heads[name] }) && matchNames(rows, columns, mangled) == nil
}

// unevenAdvice gives the ways to read a matrix whose rows and columns do not pair off.
func unevenAdvice(crossTable bool) string {
	advice := "if rows and columns are different things, use btdw.Bipartite(true)"
	if crossTable {
		advice += ", for a pivot table that leaves some nodes off each side btdw.Strict(false)"
	}
	return advice
}

// nameCrossTable makes a node of each label, whether it heads a row, a column or both.
func (r *reader) nameCrossTable(rows, columns []string) {
	var names interner
	number := func(ends []int32, side []string) {
		nodes := make([]int32, len(side))
		for i, label := range side {
			nodes[i] = names.id([]byte(label))
		}
		for k, i := range ends {
			ends[k] = nodes[i]
		}
	}
	number(r.net.From, rows)
	number(r.net.To, columns)
	r.net.Names = names.set()
	r.note("the matrix's %s and %s do not pair off, so they were matched by label", counted(len(rows), "row"), counted(len(columns), "column"))
	r.noteOddLabels(&names)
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

// positions returns "1" … "n".
func positions(n int) []string { return labels.Range(1, n).Strings() }

// nameSides makes the columns of a two-mode matrix into nodes of their own, after those of the rows.
func (r *reader) nameSides(rowNames, columnNames []string, rows, columns int) error {
	names := make([]string, 0, rows+columns)
	side := func(prefix string, given []string, n int) {
		for i := range n {
			if given != nil {
				names = append(names, prefix+given[i])
			} else {
				names = append(names, prefix+strconv.Itoa(i+1))
			}
		}
	}
	side(leftSide, rowNames, rows)
	side(rightSide, columnNames, columns)
	for k := range r.net.To {
		r.net.To[k] += int32(rows)
	}
	if rowNames == nil && columnNames == nil { // there may be millions, and none repeats
		r.net.Names = labels.FromStrings(names)
	} else {
		r.net.Names = r.distinctNames(names, positions(len(names)))
	}
	r.edges.settled, r.net.Directed = true, r.Directed != nil && *r.Directed
	r.note("the matrix is bipartite, so the labels of its rows start with %q and those of its columns with %q", leftSide, rightSide)
	return nil
}
