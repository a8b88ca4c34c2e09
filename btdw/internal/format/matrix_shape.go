package format

import (
	"math"
	"slices"
	"strings"
)

// A matrixShape says where an adjacency matrix has its labels.
type matrixShape struct {
	columns []string // nil if there is no header
	rows    bool     // each row starts with its label
	start   int      // the first column of entries
	size    int      // columns of entries
	doubt   bool     // the rows could be an edge list too
}

// matrixShape returns the shape of the adjacency matrix that the rows hold, or nil for an edge list.
func (r *reader) matrixShape(l *layout, format string) *matrixShape {
	forced := format == adjacency
	if !forced && (format != anyRows || r.Source != "" || r.Weight != "" || findEnds(l.top.cells).sure || readPreamble(l).convention != "") {
		return nil
	}
	m, top, body, width := l.margin, l.top, l.body[1:], 0
	for _, s := range l.body {
		width = max(width, s.extent())
	}
	cells, entries, zeros := 0, 0, 0
	for _, s := range body {
		rest := s.cells[min(m+1, len(s.cells)):]
		cells, entries, zeros = cells+len(rest), entries+count(rest, isEntry), zeros+count(rest, isZero)
	}
	sparse := 3*zeros >= cells && width-m > 3
	// makeSquare reports whether the rows, of which the sample may hold only the first, could be n in all.
	makeSquare := func(rows []sampled, n int) bool { return l.whole && len(rows) == n || !l.whole && len(rows) < n }
	if !forced && (width-m < 2 || len(body) == 0 || 5*entries < 4*cells) {
		return nil
	}
	heads := make([]string, 0, width)
	for j := m; j < width; j++ {
		heads = append(heads, top.cell(j))
	}
	shortHeader := len(top.cells) == width-1 && (top.cell(m) != "" || m > 0) && (!top.numeric() || top.allQuoted || width > 4)
	if shortHeader {
		heads = slices.Insert(heads[:len(heads)-1], 0, "")
	}
	inHeader := map[string]bool{}
	for _, head := range heads[1:] {
		inHeader[mangled(head)] = true
	}
	matched := distinct(body, m) && 5*count(body, func(s sampled) bool { return inHeader[mangled(s.cell(m))] }) >= 4*len(body)
	wordRows := slices.ContainsFunc(body, func(s sampled) bool { return !isEntry(s.cell(m)) })
	header := !allEntries(top.cells[min(m+1, len(top.cells)):]) || heads[0] == "" && (matched || wordRows) || matched && !isEntry(heads[0]) || !wordRows && !isEntry(heads[0])
	// Labels that are numbers, on one side only, make a row or a column too many for a square.
	header = header || !wordRows && makeSquare(body, width-m) && (countsFromZero(top.cells) || sparse && areIDs(heads))
	if r.Header != nil {
		header = *r.Header
	}

	numberedRows := !header && sparse && makeSquare(l.body, width-m-1) && areIDs(cellsOf(l.body, m)) && isHollow(l.body, m+1)
	shape := &matrixShape{start: m, rows: wordRows || numberedRows || header && (heads[0] == "" || matched && len(body) < width-m)}
	if shape.rows {
		shape.start++
	}
	shape.size = width - shape.start
	if header {
		shape.columns = heads[shape.start-m:]
	} else {
		body = l.body
	}
	if forced || header && shape.rows && matched && shape.size > 1 {
		return shape
	}
	return r.ifEntriesFit(l, shape, body, makeSquare(body, shape.size), sparse)
}

// ifEntriesFit returns the shape if its entries are like a matrix's, and otherwise nil.
// Without labels on both sides, nothing else tells a matrix from an edge list.
func (r *reader) ifEntriesFit(l *layout, shape *matrixShape, body []sampled, square, sparse bool) *matrixShape {
	top, header := l.top, shape.columns != nil
	wordRows := shape.rows && slices.ContainsFunc(body, func(s sampled) bool { return !isEntry(s.cell(l.margin)) })
	binary, symmetric, hollow := true, square, isHollow(body[:min(len(body), shape.size)], shape.start)
	for i, s := range body {
		for j := range shape.size {
			x, ok := parseEntry(strings.Replace(s.cell(shape.start+j), ",", ".", 1))
			binary = binary && ok && (x == 0 || x == 1)
			symmetric = symmetric && j < len(body) && s.cell(shape.start+j) == body[j].cell(shape.start+i)
		}
	}
	named := header && (findEnds(top.cells).found && l.headsEdges(top, findEnds(top.cells), body) || count(top.cells, isHeading) > 1)
	shape.doubt = shape.size <= 4
	unmistakable := square && (binary || shape.size > 4) || binary && shape.size > 3
	switch {
	case header && wordRows && shape.size > 1 && (top.cell(l.margin) == "" || len(top.cells) == shape.start+shape.size-1),
		header && wordRows && sparse && !named && distinct(body, l.margin) && slices.ContainsFunc(cellsOf(body, shape.start), isZero):
		shape.doubt = false
		return shape
	case shape.size < 3 || named && !unmistakable:
		return nil
	case square && (binary || hollow || symmetric || shape.size > 4),
		shape.size > 3 && len(body) > 1 && (binary || hollow && len(body) > 2 && len(body) < shape.size),
		shape.size > 12 && !header:
		return shape
	}
	if square && !slices.ContainsFunc(body, func(s sampled) bool { return len(s.cells) < shape.start+shape.size }) {
		r.note(`the rows could be an adjacency matrix too; btdw.Format("adjacency") reads them so`)
	}
	return nil
}

// isHollow reports whether entries that start in the given column have only zeros on their diagonal.
func isHollow(rows []sampled, start int) bool {
	for i, s := range rows {
		if !isZero(s.cell(start + i)) {
			return false
		}
	}
	return true
}

// areIDs reports whether the cells are whole numbers, all different.
func areIDs(cells []string) bool {
	return len(setOf(cells)) == len(cells) && !slices.ContainsFunc(cells, func(c string) bool { _, ok := canonicalInt(c); return !ok })
}

func isEntry(cell string) bool {
	_, ok := parseEntry(cell)
	return ok || looksNumeric(cell) || isMissing(cell)
}

func allEntries(cells []string) bool { return count(cells, isEntry) == len(cells) }

func isZero(cell string) bool {
	x, ok := parseEntry(strings.Replace(cell, ",", ".", 1))
	return ok && x == 0
}

// parseEntry reads the entries that need no decimal mark: blanks, truth values and plain numbers.
func parseEntry(cell string) (float64, bool) {
	switch cell {
	case "", "0", "FALSE", "False", "false":
		return 0, true
	case "1", "TRUE", "True", "true":
		return 1, true
	}
	x, ok := parseFloat(cell)
	return x, ok && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// mangled reduces a label to what survives R, which heads columns with X1, V1 or West.Ham.
func mangled(label string) string {
	s := squash(label)
	if len(s) > 1 && (s[0] == 'x' || s[0] == 'v') && s[1]-'0' <= 9 {
		return s[1:]
	}
	return s
}
