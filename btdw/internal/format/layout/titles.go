package layout

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// topRow returns how many rows stand above the table.
func (l *Layout) topRow(rows []grid.SampleRow) int {
	if at := l.edgeHeader(rows); at >= 0 {
		return at
	}
	if at := matrixHeader(rows); at >= 0 {
		return at
	}
	limit, at := min(len(rows)-1, grid.MaxTitle), 0
	for at < limit && l.isTitle(rows[at], rows[at+1:]) {
		at++
	}
	// Rows above a fuller or likelier row of words are details of the export, or names of groups of columns.
	for i := at + 1; i < limit && rows[i-1].Filled() <= rows[i].Filled(); i++ {
		above, s, below := rows[i-1], rows[i], rows[i+1:]
		better := s.Filled() > above.Filled() || seq.Count(s.Cells, heading.IsCommon) > 0 && seq.Count(above.Cells, heading.IsCommon) == 0
		if better && !slices.ContainsFunc(s.Cells, numeral.IsInAnyStyle) && !l.recurs(s, below) && (s.Line > above.Line+1 || i == at+1 && contrasts(s, below)) {
			return i
		}
	}
	return at
}

// edgeHeader returns the row that names an edge's two ends, or -1. The more that the rows above
// it look like edges, the surer it has to be.
func (l *Layout) edgeHeader(rows []grid.SampleRow) int {
	full := 0
	for i, s := range rows[:min(len(rows), grid.MaxTitle)] {
		p, below := heading.FindEnds(s.Cells), rows[i+1:]
		if p.Found && l.headsEdges(s, p, below) {
			if i == 0 || len(s.Cells) >= l.Width-1 && !l.recurs(s, below) && !l.recurs(rows[i-1], below) &&
				(full <= 1 || p.Sure && (full <= 3 || s.Line > rows[i-1].Line+1)) {
				return i
			}
		}
		if s.Filled() >= 2 && s.Numeric() {
			break
		}
		if len(s.Cells) == l.Width && s.Cell(0) != "" && s.Cell(1) != "" {
			full++
		}
	}
	return -1
}

// matrixHeader returns the row that holds the labels of the rows of entries below it, or -1.
func matrixHeader(rows []grid.SampleRow) int {
	label := slices.IndexFunc(rows[len(rows)-1].Cells, func(c string) bool { return c != "" })
	for i, s := range rows[:min(len(rows), grid.MaxTitle)] {
		if label < 0 || numeral.Is(s.Cell(label)) && s.Filled() > 1 {
			break
		}
		heads, below := seq.SetOf(s.Cells), rows[i+1:]
		headed := func(b grid.SampleRow) bool {
			name := b.Cell(label)
			return name != "" && name != s.Cell(label) && heads[name] && allEntries(b.Cells[label+1:])
		}
		// Two rows may be others: a name for the labels, and totals.
		if len(below) <= len(s.Cells)+1 && distinct(below, label) && seq.Count(below, headed) >= max(2, len(below)-2) {
			return i
		}
	}
	return -1
}

// headsEdges reports whether a row in which findEnds found p is a header, and not two labels.
func (l *Layout) headsEdges(s grid.SampleRow, p heading.Ends, below []grid.SampleRow) bool {
	// In a file of n1, n2, n3 or of A, B, C, a first row like that is an edge.
	alike := func(cell string) bool {
		name := heading.Squash(cell)
		return !numeral.Is(cell) && cell != "" && (p.Stem == "" && len(name) == 1 || p.Stem != "" && strings.HasPrefix(name, p.Stem))
	}
	return p.Sure || len(below) > 0 && !l.recurs(s, below) &&
		!slices.ContainsFunc(below, func(b grid.SampleRow) bool { return alike(b.Cell(p.Source)) || alike(b.Cell(p.Target)) })
}

// recurs reports whether one of a row's first two cells is a label in the rows below.
func (l *Layout) recurs(s grid.SampleRow, below []grid.SampleRow) bool {
	a, b := s.Cell(l.Margin), s.Cell(l.Margin+1)
	return slices.ContainsFunc(below, func(o grid.SampleRow) bool {
		x, y := o.Cell(l.Margin), o.Cell(l.Margin+1)
		return (a != x || b != y) && (a != "" && (a == x || a == y) || b != "" && (b == x || b == y))
	})
}

// isTitle reports whether a row at the top cannot be part of the table below it.
func (l *Layout) isTitle(s grid.SampleRow, below []grid.SampleRow) bool {
	numbersBelow, gap := 2*seq.Count(below, grid.SampleRow.Numeric) > len(below), below[0].Line > s.Line+1
	switch {
	case !slices.ContainsFunc(below, func(b grid.SampleRow) bool { return b.Filled() > 1 }):
		return false
	case len(s.Cells) == 1 && s.Numeric(): // the number of nodes or of edges
		n, _ := numeral.Integer(s.Cells[0])
		return n >= highestLabel(below) || n == int64(len(below))
	case len(s.Cells) == 1:
		return !l.recurs(s, below)
	case s.Filled() == 1: // a title from a spreadsheet, or else a row with a cell missing
		next := below[0]
		return !s.Numeric() && !l.recurs(s, below) && !heading.IsCommon(s.Cell(s.Extent()-1)) &&
			(gap || numbersBelow || next.Filled() == 1 || next.Cell(0) == "" || contrasts(next, below[1:]) || slices.ContainsFunc(next.Cells, heading.IsCommon))
	case len(s.Cells) == l.Width || s.Numeric():
		return false
	case len(s.Cells) == l.Width-1 && (s.AllQuoted || slices.Contains(s.Cells, below[0].Cell(0))):
		return false // R leaves out the corner above its row names
	}
	return numbersBelow && !numeral.Is(s.Cell(0)) || gap && !l.recurs(s, below)
}

// contrasts reports whether a row has a word above a column of numbers.
func contrasts(s grid.SampleRow, below []grid.SampleRow) bool {
	for j, cell := range s.Cells[:min(len(s.Cells), 200)] {
		if !numeral.IsMissing(cell) && !numeral.IsInAnyStyle(cell) && IsNumericColumn(below, j) {
			return true
		}
	}
	return false
}
