package layout

import (
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/internal/advice"
)

// A MatrixShape says where an adjacency matrix has its labels.
type MatrixShape struct {
	Columns      []string // nil if there is no header
	LabelledRows bool     // each row starts with its label
	Start        int      // the first column of entries
	Size         int      // columns of entries
	CouldBeEdges bool     // the rows could be an edge list too
}

// A matrixGuess holds what the sampled rows show of a matrix.
type matrixGuess struct {
	*Layout
	below    []row    // the rows after the first
	width    int      // of the widest row
	heads    []string // the first row, from the margin on, with an empty corner if it lacks one
	sparse   bool     // a third of the entries are 0
	wordRows bool     // some rows start with a word
	matched  bool     // the rows start with the labels that head the columns
}

// FindMatrix returns the shape of the adjacency matrix that the rows hold, or nil for an edge list.
func (l *Layout) FindMatrix(format string) *MatrixShape {
	o, asked := l.file.Options, format == Adjacency
	if !asked && (format != AnyRows || o.Source != "" || o.Weight != "" || o.Time != "" || heading.FindEnds(l.Top.Cells).Sure || l.ReadPreamble().Convention != "") {
		return nil
	}
	m := &matrixGuess{Layout: l, below: l.Body[1:], width: widest(l.Body)}
	cells, entries, zeros := 0, 0, 0
	for _, s := range m.below {
		rest := s.Cells[min(l.Margin+1, len(s.Cells)):]
		cells, entries, zeros = cells+len(rest), entries+seq.Count(rest, isEntry), zeros+seq.Count(rest, isZero)
	}
	if !asked && (m.columns() < 2 || len(m.below) == 0 || 5*entries < 4*cells) {
		return nil
	}
	// A matrix that is cut off has one short row, and not many.
	if short := seq.Count(m.below, func(s row) bool { return len(s.Cells) < m.width }); !asked && l.Top.Numeric() && short > 1 && zeros == 0 {
		return nil
	}
	m.sparse = 3*zeros >= cells && m.columns() > 3
	m.compareLabels()

	header, crossTable := m.hasHeader(), m.isCrossTable()
	header = header || crossTable && (o.Header == nil || *o.Header)
	shape := &MatrixShape{Start: l.Margin, LabelledRows: m.hasRowLabels(header) || header && crossTable}
	if shape.LabelledRows {
		shape.Start++
	}
	shape.Size = m.width - shape.Start
	if header {
		shape.Columns = m.heads[shape.Start-l.Margin:]
	}
	if !asked && m.isNumberedEdgeList() {
		return nil
	}
	if asked || header && shape.LabelledRows && (m.matched || crossTable) && shape.Size > 1 || m.entriesFit(shape) {
		return shape
	}
	return nil
}

// CheckMatrix refuses a square of three rows that is taken for a matrix only because it is symmetric, and is as good a list of edges.
//
//	1 2 3
//	2 3 1
//	3 1 2
func (l *Layout) CheckMatrix(shape *MatrixShape, format string) error {
	if format != AnyRows || shape.Size != 3 || shape.Columns != nil || shape.LabelledRows {
		return nil
	}
	p := pair(l.profile(l.Body, l.Margin), l.profile(l.Body, l.Margin+1))
	if p.loops > 0 || p.leastShared == 0 || !p.source.whole || !p.target.whole || p.source.lowest == 0 || len(p.source.count) < 3 {
		return nil
	}
	if p.source.highest == 3 && !l.file.Options.Weighted { // both give the one triangle
		return nil
	}
	return ambiguous(l.Top.Line, "the file has 3 rows of 3 numbers", choice{"it as a matrix", advice.Use("Format", Adjacency)}, choice{"each row as an edge", advice.Use("Format", EdgeList)})
}

// columns counts the columns from the margin on.
func (m *matrixGuess) columns() int { return m.width - m.Margin }

// couldBe reports whether the rows, of which the sample may hold only the first, could be n in all.
func (m *matrixGuess) couldBe(rows []row, n int) bool {
	return m.Whole && len(rows) == n || !m.Whole && len(rows) < n
}

// compareLabels sets the first row beside the first column. R leaves out the corner:
//
//	a b c
//	a 0 1 0
func (m *matrixGuess) compareLabels() {
	top := m.Top
	m.heads = make([]string, max(m.columns(), 1))
	for j := range m.heads {
		m.heads[j] = top.Cell(m.Margin + j)
	}
	if len(top.Cells) == m.width-1 && (top.Cell(m.Margin) != "" || m.Margin > 0) && (!top.Numeric() || top.AllQuoted || m.width > 4) {
		m.heads = slices.Insert(m.heads[:len(m.heads)-1], 0, "")
	}
	inHeader := map[string]bool{}
	for _, head := range m.heads[1:] {
		inHeader[Mangled(head)] = true
	}
	labels := cellsOf(m.below, m.Margin)
	m.matched = distinct(m.below, m.Margin) && 5*seq.Count(labels, func(label string) bool { return inHeader[Mangled(label)] }) >= 4*len(labels)
	m.wordRows = !seq.All(labels, isEntry)
}

// hasHeader reports whether the first row holds labels.
//
//	a,b,c     ,10,20     0,1,2,3
//	0,1,0     10,0,1     0,1,0,0
//
// Labels that are numbers, on one side only, make a row too many for a square.
func (m *matrixGuess) hasHeader() bool {
	if asked := m.file.Options.Header; m.HasHeader || asked != nil {
		return m.HasHeader || *asked
	}
	corner := m.heads[0]
	return !allEntries(m.Top.Cells[min(m.Margin+1, len(m.Top.Cells)):]) ||
		corner == "" && (m.matched || m.wordRows) ||
		!isEntry(corner) && (m.matched || !m.wordRows) ||
		!m.wordRows && m.couldBe(m.below, m.columns()) && (countsFromZero(m.Top.Cells) || m.sparse && areIDs(m.heads))
}

// isCrossTable reports whether the first row is a corner and then numbers that are labels, over a row for each label.
// No edge list names its columns so, but for pandas' 0, 1, 2.
//
//	source,2,3,4
//	1,1,1,0
//	2,0,1,0
func (m *matrixGuess) isCrossTable() bool {
	corner, labels := m.heads[0], m.heads[1:]
	if len(labels) < 2 || len(m.below) < 2 || numeral.Is(corner) || !areIDs(labels) || !distinct(m.below, m.Margin) {
		return false
	}
	// Counts of pairs have zeros or gaps, which ends and weights seldom do.
	gaps := slices.ContainsFunc(m.below, func(s row) bool { return slices.ContainsFunc(s.Cells[min(m.Margin+1, len(s.Cells)):], isZero) })
	if m.wordRows { // "ann,1,2" is as likely an edge
		return m.sparse && (corner == "" || heading.IsCommon(corner))
	}
	return countsFromZero(labels) && m.sparse && len(labels) > 2 || !countsFromZero(labels) && (gaps || corner != "")
}

// isNumberedEdgeList reports whether a square with pandas' numbers on both sides is a short edge list:
// its diagonal is not 0, and its first two columns share their values as ends do.
//
//	,0,1,2
//	0,5,6,0.5
//	1,6,7,1.5
//	2,7,5,2.5
func (m *matrixGuess) isNumberedEdgeList() bool {
	if m.heads[0] != "" || len(m.heads) < 3 || len(m.heads) > 4 || !countsFromZero(m.heads[1:]) || m.sparse || hasZeroDiagonal(m.below, m.Margin+1) {
		return false
	}
	p := pair(m.profile(m.below, m.Margin+1), m.profile(m.below, m.Margin+2))
	return p.leastShared >= 0.5 && p.loops == 0 && !p.source.hasFractions() && !p.target.hasFractions() && len(p.source.count)+len(p.target.count) > 4
}

// hasRowLabels reports whether each row starts with its label. Numbers do if they make a column too many for a square.
//
//	10,0,2,0
//	20,0,0,3
//	35,0,0,0
func (m *matrixGuess) hasRowLabels(header bool) bool {
	if header {
		return m.wordRows || m.heads[0] == "" || m.matched && len(m.below) < m.columns()
	}
	return m.wordRows || m.sparse && m.couldBe(m.Body, m.columns()-1) && areIDs(cellsOf(m.Body, m.Margin)) && hasZeroDiagonal(m.Body, m.Margin+1)
}

// entriesFit reports whether the entries are like a matrix's: all 0 or 1, symmetric, or 0 on the diagonal.
// Without labels on both sides, nothing else tells a matrix from an edge list.
//
//	0 1 0     but not: 1 2 1
//	1 0 1              2 3 1
//	0 1 0              3 1 1
func (m *matrixGuess) entriesFit(shape *MatrixShape) bool {
	top, body, header := m.Top, m.Body, shape.Columns != nil
	if header {
		body = m.below
	}
	square := m.couldBe(body, shape.Size)
	binary, symmetric, zeroDiagonal := true, square, hasZeroDiagonal(body[:min(len(body), shape.Size)], shape.Start)
	for i, s := range body {
		for j := range shape.Size {
			x, ok := ParseEntry(strings.Replace(s.Cell(shape.Start+j), ",", ".", 1))
			binary = binary && ok && (x == 0 || x == 1)
			symmetric = symmetric && j < len(body) && s.Cell(shape.Start+j) == body[j].Cell(shape.Start+i)
		}
	}
	ends := heading.FindEnds(top.Cells)
	namesColumns := header && (ends.Found && m.headsEdges(top, ends, body) || seq.Count(top.Cells, heading.IsCommon) > 1)
	// People by events: words on both sides, under an empty corner or over many zeros.
	if header && m.wordRows && (shape.Size > 1 && (top.Cell(m.Margin) == "" || len(top.Cells) == m.width-1) ||
		m.sparse && !namesColumns && distinct(body, m.Margin) && slices.ContainsFunc(cellsOf(body, shape.Start), isZero)) {
		return true
	}
	shape.CouldBeEdges = shape.Size <= 4
	unmistakable := square && (binary || shape.Size > 4) || binary && shape.Size > 3
	cutOff := shape.Size > 3 && len(body) > 1 && (binary || zeroDiagonal && len(body) > 2 && len(body) < shape.Size)
	switch {
	case shape.Size < 3 || namesColumns && !unmistakable:
		return false
	case square && (binary || zeroDiagonal || symmetric || shape.Size > 4), cutOff, shape.Size > 12 && !header:
		return true
	case square && seq.All(body, func(s row) bool { return len(s.Cells) >= m.width }):
		m.file.Note("the rows could be an adjacency matrix too; %v reads them so", advice.Use("Format", Adjacency))
	}
	return false
}

// hasZeroDiagonal reports whether entries that start in the given column have only zeros on their diagonal.
func hasZeroDiagonal(rows []row, start int) bool {
	for i, s := range rows {
		if !isZero(s.Cell(start + i)) {
			return false
		}
	}
	return true
}

func isEntry(cell string) bool {
	_, ok := ParseEntry(cell)
	return ok || numeral.IsInAnyStyle(cell) || numeral.IsMissing(cell)
}

func allEntries(cells []string) bool { return seq.All(cells, isEntry) }

func isZero(cell string) bool {
	x, ok := ParseEntry(strings.Replace(cell, ",", ".", 1))
	return ok && x == 0
}

// ParseEntry reads the entries that need no decimal mark: blanks, truth values and plain numbers.
func ParseEntry(cell string) (float64, bool) {
	switch cell {
	case "", "0", "FALSE", "False", "false":
		return 0, true
	case "1", "TRUE", "True", "true":
		return 1, true
	}
	x, ok := numeral.Parse(cell)
	return x, ok && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// Mangled reduces a label to what survives R, which heads columns with X1, V1 or West.Ham.
func Mangled(label string) string {
	s := heading.Squash(label)
	if len(s) > 1 && (s[0] == 'x' || s[0] == 'v') && s[1]-'0' <= 9 {
		return s[1:]
	}
	return s
}
