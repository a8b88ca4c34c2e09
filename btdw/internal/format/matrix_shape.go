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
	isEntry := func(c string) bool { _, ok := parseEntry(c); return ok || looksNumeric(c) || isMissing(c) }
	allEntries := func(s sampled) bool {
		return !slices.ContainsFunc(s.cells[min(m+1, len(s.cells)):], func(c string) bool { return !isEntry(c) })
	}
	cells, entries := 0, 0
	for _, s := range body {
		rest := s.cells[min(m+1, len(s.cells)):]
		cells, entries = cells+len(rest), entries+count(rest, isEntry)
	}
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
	header := !allEntries(top) || heads[0] == "" && (matched || wordRows) || matched && !isEntry(heads[0]) || !wordRows && !isEntry(heads[0])
	// pandas heads the columns 0, 1, 2, …, which makes one row too many for a square.
	header = header || !wordRows && isPandasHeader(top, []sampled{{}}) && (l.whole && len(body) == width || !l.whole && len(body) < width)
	if r.Header != nil {
		header = *r.Header
	}

	shape := &matrixShape{start: m, rows: wordRows || header && (heads[0] == "" || matched && len(body) < width-m)}
	if shape.rows {
		shape.start++
	}
	if shape.size = width - shape.start; header {
		shape.columns = heads[shape.start-m:]
	} else {
		body = l.body
	}
	if forced || header && shape.rows && matched && shape.size > 1 {
		return shape
	}
	// Without labels on both sides, only the entries can tell a matrix from an edge list.
	binary, hollow := true, true
	for i, s := range body {
		for j := range shape.size {
			x, ok := parseEntry(strings.Replace(s.cell(shape.start+j), ",", ".", 1))
			binary = binary && ok && (x == 0 || x == 1)
			hollow = hollow && (i != j || ok && x == 0)
		}
	}
	square := l.whole && len(body) == shape.size || !l.whole && len(body) < shape.size
	named := header && (findEnds(top.cells).found && l.headsEdges(top, findEnds(top.cells), body) || count(top.cells, isHeading) > 1)
	shape.doubt = shape.size <= 4
	switch {
	case header && heads[0] == "" && wordRows && shape.size > 1:
		shape.doubt = false
		return shape
	case shape.size < 3 || named && !(square && (binary || shape.size > 4) || binary && shape.size > 3):
		return nil
	case square && (binary || hollow || shape.size > 4),
		shape.size > 3 && len(body) > 1 && (binary || hollow && len(body) > 2 && len(body) < shape.size),
		shape.size > 12 && !header:
		return shape
	}
	if square && !slices.ContainsFunc(body, func(s sampled) bool { return len(s.cells) < width }) {
		r.note(`the rows could be an adjacency matrix too; btdw.Format("adjacency") reads them so`)
	}
	return nil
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

// tidyMatrix brings a labelled matrix into its usual form, if its row labels are not in the first
// column, or it has columns of remarks or totals.
func (r *reader) tidyMatrix(l *layout) {
	top, body := l.top, l.body[1:]
	if len(body) < 2 || l.width < 3 || len(top.cells) != l.width || r.Source != "" || findEnds(top.cells).sure {
		return
	}
	heads := map[string]bool{}
	for _, head := range top.cells {
		heads[head] = head != ""
	}
	for _, label := range []int{l.margin, l.margin + 1, top.extent(), l.width - 1} {
		rows := valuesOf(body, label)
		if count(body, func(s sampled) bool { return heads[s.cell(label)] }) < max(2, len(body)-1) || len(rows) < len(body) || rows[top.cell(label)] || isNumber(top.cell(label)) {
			continue
		}
		keep := []int{label}
		var dropped []string
		for j, head := range top.cells {
			words := slices.ContainsFunc(body, func(s sampled) bool { _, ok := parseEntry(s.cell(j)); return !ok }) && !isNumericColumn(body, j)
			switch {
			case j == label:
			case rows[head] && !isTotal([]byte(head)) || head != "" && !words && !isTotal([]byte(head)) && j > label:
				keep = append(keep, j)
			case head != "":
				dropped = append(dropped, head)
			}
		}
		if len(keep) < 3 || label == l.margin && dropped == nil || l.whole && len(keep) < len(body) {
			return
		}
		if dropped != nil {
			r.note("the columns %s are not part of the matrix, and were left out", quoteAll(dropped))
		}
		for i := range l.body {
			l.body[i].cells = pick(l.body[i].cells, keep, nil)
		}
		l.rows = &projection{rowSource: l.rows, keep: keep, width: l.width, padded: l.splitter == nil}
		l.top, l.width, l.margin = l.body[0], len(keep), 0
		return
	}
}

// A projection gives some columns of each row. A row of the wrong width passes whole, to be refused.
type projection struct {
	rowSource
	keep   []int
	width  int
	padded bool // rows may end early
	cells  [][]byte
}

func (p *projection) next() (*row, error) {
	r, err := p.rowSource.next()
	if r == nil || len(r.cells) == 0 {
		return r, err
	}
	if len(r.cells) == p.width || p.padded && len(r.cells) < p.width {
		p.cells = pick(r.cells, p.keep, p.cells[:0])
		r.cells = append(r.cells[:0], p.cells...)
	} else if len(r.cells) == len(p.keep) {
		r.cells = r.cells[:len(p.keep)-1]
	}
	return r, nil
}

// pick appends the given cells to into, with empty ones for those past the end.
func pick[T any](cells []T, columns []int, into []T) []T {
	for _, j := range columns {
		var cell T
		if j < len(cells) {
			cell = cells[j]
		}
		into = append(into, cell)
	}
	return into
}
