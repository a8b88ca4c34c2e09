package layout

import (
	"slices"
	"strings"
	"unicode"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// topRow returns how many rows stand above the table.
//
//	Tube network      Exported,today,      Details,Values
//	                  By,me,               name,usage
//	source,target     name,usage,zone      Bank,5
func (l *Layout) topRow(rows []row) int {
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
//
//	Version,2         but not: go,from
//	source,target              from,to
func (l *Layout) edgeHeader(rows []row) int {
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
//
//	,To,
//	From,a,b
//	a,0,1
func matrixHeader(rows []row) int {
	label := slices.IndexFunc(rows[len(rows)-1].Cells, func(c string) bool { return c != "" })
	for i, s := range rows[:min(len(rows), grid.MaxTitle)] {
		if label < 0 || numeral.Is(s.Cell(label)) && s.Filled() > 1 {
			break
		}
		heads, below := seq.SetOf(s.Cells), rows[i+1:]
		headed := func(b row) bool {
			name := b.Cell(label)
			return name != "" && name != s.Cell(label) && heads[name] && seq.All(b.Cells[label+1:], isEntryOrTick)
		}
		// Two rows may be others: a name for the labels, and totals.
		if len(below) <= len(s.Cells)+1 && distinct(below, label) && seq.Count(below, headed) >= max(2, len(below)-2) {
			return i
		}
	}
	return -1
}

// headsEdges reports whether a row in which FindEnds found p is a header, and not two labels.
func (l *Layout) headsEdges(s row, p heading.Ends, below []row) bool {
	// In a file of n1, n2, n3 or of A, B, C, a first row like that is an edge.
	alike := func(cell string) bool {
		name := heading.Squash(cell)
		return !numeral.Is(cell) && cell != "" && (p.Stem == "" && len(name) == 1 || p.Stem != "" && strings.HasPrefix(name, p.Stem))
	}
	return p.Sure || len(below) > 0 && !l.recurs(s, below) &&
		!slices.ContainsFunc(below, func(b row) bool { return alike(b.Cell(p.Source)) || alike(b.Cell(p.Target)) })
}

// recurs reports whether one of a row's first two cells is a label in the rows below.
func (l *Layout) recurs(s row, below []row) bool {
	a, b := s.Cell(l.Margin), s.Cell(l.Margin+1)
	return slices.ContainsFunc(below, func(o row) bool {
		x, y := o.Cell(l.Margin), o.Cell(l.Margin+1)
		return (a != x || b != y) && (a != "" && (a == x || a == y) || b != "" && (b == x || b == y))
	})
}

// isTitle reports whether a row at the top cannot be part of the table below it.
func (l *Layout) isTitle(s row, below []row) bool {
	numbersBelow, gap := 2*seq.Count(below, row.Numeric) > len(below), below[0].Line > s.Line+1
	switch {
	case !slices.ContainsFunc(below, func(b row) bool { return b.Filled() > 1 }):
		return false
	case len(s.Cells) == 1 && s.Numeric(): // the number of nodes or of edges
		n, _ := numeral.Integer(s.Cells[0])
		pairs := seq.Filter(below, func(b row) bool { return len(b.Cells) > 1 })
		return n >= highestLabel(pairs) || n == int64(len(pairs))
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

// contrasts reports whether a row has a word above a column of numbers or dates.
//
//	wer,wen
//	1,2
func contrasts(s row, below []row) bool {
	for j, cell := range s.Cells[:min(len(s.Cells), 200)] {
		if !numeral.IsMissing(cell) && !numeral.IsInAnyStyle(cell) && (IsNumericColumn(below, j) || isDateUnder(cell, below, j)) {
			return true
		}
	}
	return false
}

func isDateUnder(cell string, below []row, j int) bool {
	return len(below) > 1 && !strings.ContainsFunc(cell, unicode.IsDigit) && seq.All(below, func(s row) bool { return isDate(s.Cell(j)) })
}
