package format

import (
	"slices"
	"strings"
)

// topRow returns how many rows stand above the table.
func (l *layout) topRow(rows []sampled) int {
	if at := l.edgeHeader(rows); at >= 0 {
		return at
	}
	if at := matrixHeader(rows); at >= 0 {
		return at
	}
	limit, at := min(len(rows)-1, maxTitle), 0
	for at < limit && l.isTitle(rows[at], rows[at+1:]) {
		at++
	}
	// Rows above a fuller or likelier row of words are details of the export, or names of groups of columns.
	for i := at + 1; i < limit && rows[i-1].filled() <= rows[i].filled(); i++ {
		above, s, below := rows[i-1], rows[i], rows[i+1:]
		better := s.filled() > above.filled() || count(s.cells, isHeading) > 0 && count(above.cells, isHeading) == 0
		if better && !slices.ContainsFunc(s.cells, looksNumeric) && !l.recurs(s, below) && (s.line > above.line+1 || i == at+1 && contrasts(s, below)) {
			return i
		}
	}
	return at
}

// edgeHeader returns the row that names an edge's two ends, or -1. The more that the rows above
// it look like edges, the surer it has to be.
func (l *layout) edgeHeader(rows []sampled) int {
	full := 0
	for i, s := range rows[:min(len(rows), maxTitle)] {
		p, below := findEnds(s.cells), rows[i+1:]
		if p.found && l.headsEdges(s, p, below) {
			if i == 0 || len(s.cells) >= l.width-1 && !l.recurs(s, below) && !l.recurs(rows[i-1], below) &&
				(full <= 1 || p.sure && (full <= 3 || s.line > rows[i-1].line+1)) {
				return i
			}
		}
		if s.filled() >= 2 && s.numeric() {
			break
		}
		if len(s.cells) == l.width && s.cell(0) != "" && s.cell(1) != "" {
			full++
		}
	}
	return -1
}

// matrixHeader returns the row that holds the labels of the rows of entries below it, or -1.
func matrixHeader(rows []sampled) int {
	label := slices.IndexFunc(rows[len(rows)-1].cells, func(c string) bool { return c != "" })
	for i, s := range rows[:min(len(rows), maxTitle)] {
		if label < 0 || isNumber(s.cell(label)) && s.filled() > 1 {
			break
		}
		heads, below := setOf(s.cells), rows[i+1:]
		headed := func(b sampled) bool {
			name := b.cell(label)
			return name != "" && name != s.cell(label) && heads[name] && allEntries(b.cells[label+1:])
		}
		// Two rows may be others: a name for the labels, and totals.
		if len(below) <= len(s.cells)+1 && distinct(below, label) && count(below, headed) >= max(2, len(below)-2) {
			return i
		}
	}
	return -1
}

// headsEdges reports whether a row in which findEnds found p is a header, and not two labels.
func (l *layout) headsEdges(s sampled, p ends, below []sampled) bool {
	// In a file of n1, n2, n3 or of A, B, C, a first row like that is an edge.
	alike := func(cell string) bool {
		name := squash(cell)
		return !isNumber(cell) && cell != "" && (p.stem == "" && len(name) == 1 || p.stem != "" && strings.HasPrefix(name, p.stem))
	}
	return p.sure || len(below) > 0 && !l.recurs(s, below) &&
		!slices.ContainsFunc(below, func(b sampled) bool { return alike(b.cell(p.source)) || alike(b.cell(p.target)) })
}

// recurs reports whether one of a row's first two cells is a label in the rows below.
func (l *layout) recurs(s sampled, below []sampled) bool {
	a, b := s.cell(l.margin), s.cell(l.margin+1)
	return slices.ContainsFunc(below, func(o sampled) bool {
		x, y := o.cell(l.margin), o.cell(l.margin+1)
		return (a != x || b != y) && (a != "" && (a == x || a == y) || b != "" && (b == x || b == y))
	})
}

// isTitle reports whether a row at the top cannot be part of the table below it.
func (l *layout) isTitle(s sampled, below []sampled) bool {
	numbersBelow, gap := 2*count(below, sampled.numeric) > len(below), below[0].line > s.line+1
	switch {
	case !slices.ContainsFunc(below, func(b sampled) bool { return b.filled() > 1 }):
		return false
	case len(s.cells) == 1 && s.numeric(): // the number of nodes or of edges
		n, _ := canonicalInt(s.cells[0])
		return n >= highestLabel(below) || n == int64(len(below))
	case len(s.cells) == 1:
		return !l.recurs(s, below)
	case s.filled() == 1: // a title from a spreadsheet, or else a row with a cell missing
		next := below[0]
		return !s.numeric() && !l.recurs(s, below) && !isHeading(s.cell(s.extent()-1)) &&
			(gap || numbersBelow || next.filled() == 1 || next.cell(0) == "" || contrasts(next, below[1:]) || slices.ContainsFunc(next.cells, isHeading))
	case len(s.cells) == l.width || s.numeric():
		return false
	case len(s.cells) == l.width-1 && (s.allQuoted || slices.Contains(s.cells, below[0].cell(0))):
		return false // R leaves out the corner above its row names
	}
	return numbersBelow && !isNumber(s.cell(0)) || gap && !l.recurs(s, below)
}

// highestLabel returns the highest whole number in the first two columns.
func highestLabel(rows []sampled) (highest int64) {
	for _, s := range rows {
		a, _ := canonicalInt(s.cell(0))
		b, _ := canonicalInt(s.cell(1))
		highest = max(highest, a, b)
	}
	return highest
}

// contrasts reports whether a row has a word above a column of numbers.
func contrasts(s sampled, below []sampled) bool {
	for j, cell := range s.cells[:min(len(s.cells), 200)] {
		if !isMissing(cell) && !looksNumeric(cell) && isNumericColumn(below, j) {
			return true
		}
	}
	return false
}

// isNumericColumn reports whether nearly all that column j holds is numbers.
func isNumericColumn(rows []sampled, j int) bool {
	rows = rows[:min(len(rows), 100)]
	present := count(rows, func(s sampled) bool { return !isMissing(s.cell(j)) })
	return present > 0 && 5*count(rows, func(s sampled) bool { return looksNumeric(s.cell(j)) }) >= 4*present
}
