package layout

import (
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/internal/advice"
)

// A MatrixShape says where an adjacency matrix has its labels.
type MatrixShape struct {
	Columns []string // nil if there is no header
	Rows    bool     // each row starts with its label
	Start   int      // the first column of entries
	Size    int      // columns of entries
	Doubt   bool     // the rows could be an edge list too
}

// FindMatrix returns the shape of the adjacency matrix that the rows hold, or nil for an edge list.
func FindMatrix(r *reading.File, l *Layout, format string) *MatrixShape {
	forced := format == Adjacency
	if !forced && (format != AnyRows || r.Options.Source != "" || r.Options.Weight != "" || heading.FindEnds(l.Top.Cells).Sure || ReadPreamble(l).Convention != "") {
		return nil
	}
	m, top, body, width := l.Margin, l.Top, l.Body[1:], 0
	for _, s := range l.Body {
		width = max(width, s.Extent())
	}
	cells, entries, zeros := 0, 0, 0
	for _, s := range body {
		rest := s.Cells[min(m+1, len(s.Cells)):]
		cells, entries, zeros = cells+len(rest), entries+seq.Count(rest, isEntry), zeros+seq.Count(rest, isZero)
	}
	sparse := 3*zeros >= cells && width-m > 3
	// makeSquare reports whether the rows, of which the sample may hold only the first, could be n in all.
	makeSquare := func(rows []grid.SampleRow, n int) bool { return l.Whole && len(rows) == n || !l.Whole && len(rows) < n }
	if !forced && (width-m < 2 || len(body) == 0 || 5*entries < 4*cells) {
		return nil
	}
	heads := make([]string, 0, width)
	for j := m; j < width; j++ {
		heads = append(heads, top.Cell(j))
	}
	shortHeader := len(top.Cells) == width-1 && (top.Cell(m) != "" || m > 0) && (!top.Numeric() || top.AllQuoted || width > 4)
	if shortHeader {
		heads = slices.Insert(heads[:len(heads)-1], 0, "")
	}
	inHeader := map[string]bool{}
	for _, head := range heads[1:] {
		inHeader[Mangled(head)] = true
	}
	matched := distinct(body, m) && 5*seq.Count(body, func(s grid.SampleRow) bool { return inHeader[Mangled(s.Cell(m))] }) >= 4*len(body)
	wordRows := slices.ContainsFunc(body, func(s grid.SampleRow) bool { return !isEntry(s.Cell(m)) })
	header := !allEntries(top.Cells[min(m+1, len(top.Cells)):]) || heads[0] == "" && (matched || wordRows) || matched && !isEntry(heads[0]) || !wordRows && !isEntry(heads[0])
	// Labels that are numbers, on one side only, make a row or a column too many for a square.
	header = header || !wordRows && makeSquare(body, width-m) && (countsFromZero(top.Cells) || sparse && AreIDs(heads))
	if r.Options.Header != nil {
		header = *r.Options.Header
	}

	numberedRows := !header && sparse && makeSquare(l.Body, width-m-1) && AreIDs(cellsOf(l.Body, m)) && isHollow(l.Body, m+1)
	shape := &MatrixShape{Start: m, Rows: wordRows || numberedRows || header && (heads[0] == "" || matched && len(body) < width-m)}
	if shape.Rows {
		shape.Start++
	}
	shape.Size = width - shape.Start
	if header {
		shape.Columns = heads[shape.Start-m:]
	} else {
		body = l.Body
	}
	if forced || header && shape.Rows && matched && shape.Size > 1 {
		return shape
	}
	return ifEntriesFit(r, l, shape, body, makeSquare(body, shape.Size), sparse)
}

// ifEntriesFit returns the shape if its entries are like a matrix's, and otherwise nil.
// Without labels on both sides, nothing else tells a matrix from an edge list.
func ifEntriesFit(r *reading.File, l *Layout, shape *MatrixShape, body []grid.SampleRow, square, sparse bool) *MatrixShape {
	top, header := l.Top, shape.Columns != nil
	wordRows := shape.Rows && slices.ContainsFunc(body, func(s grid.SampleRow) bool { return !isEntry(s.Cell(l.Margin)) })
	binary, symmetric, hollow := true, square, isHollow(body[:min(len(body), shape.Size)], shape.Start)
	for i, s := range body {
		for j := range shape.Size {
			x, ok := ParseEntry(strings.Replace(s.Cell(shape.Start+j), ",", ".", 1))
			binary = binary && ok && (x == 0 || x == 1)
			symmetric = symmetric && j < len(body) && s.Cell(shape.Start+j) == body[j].Cell(shape.Start+i)
		}
	}
	named := header && (heading.FindEnds(top.Cells).Found && l.headsEdges(top, heading.FindEnds(top.Cells), body) || seq.Count(top.Cells, heading.IsCommon) > 1)
	shape.Doubt = shape.Size <= 4
	unmistakable := square && (binary || shape.Size > 4) || binary && shape.Size > 3
	switch {
	case header && wordRows && shape.Size > 1 && (top.Cell(l.Margin) == "" || len(top.Cells) == shape.Start+shape.Size-1),
		header && wordRows && sparse && !named && distinct(body, l.Margin) && slices.ContainsFunc(cellsOf(body, shape.Start), isZero):
		shape.Doubt = false
		return shape
	case shape.Size < 3 || named && !unmistakable:
		return nil
	case square && (binary || hollow || symmetric || shape.Size > 4),
		shape.Size > 3 && len(body) > 1 && (binary || hollow && len(body) > 2 && len(body) < shape.Size),
		shape.Size > 12 && !header:
		return shape
	}
	if square && !slices.ContainsFunc(body, func(s grid.SampleRow) bool { return len(s.Cells) < shape.Start+shape.Size }) {
		r.Note("the rows could be an adjacency matrix too; %v reads them so", advice.Use("Format", "adjacency"))
	}
	return nil
}

// isHollow reports whether entries that start in the given column have only zeros on their diagonal.
func isHollow(rows []grid.SampleRow, start int) bool {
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

func allEntries(cells []string) bool { return seq.Count(cells, isEntry) == len(cells) }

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
