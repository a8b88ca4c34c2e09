package format

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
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
	if !forced && (width-m < 2 || len(body) == 0 || 5*count(body, allEntries) < 4*len(body)) {
		return nil
	}
	heads := make([]string, 0, width)
	for j := m; j < width; j++ {
		heads = append(heads, top.cell(j))
	}
	shortHeader := len(top.cells) == width-1 && (top.cell(m) != "" || m > 0)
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
	case shape.size < 3 || named && !(square && shape.size > 4):
		return nil
	case square && (binary || hollow || shape.size > 4),
		shape.size > 3 && len(body) > 1 && (binary || hollow && len(body) > 2),
		header && shape.rows && heads[0] == "" && wordRows,
		shape.size > 12 && !header:
		return shape
	}
	if square {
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

// adjacencyMatrix reads rows of entries: one that is not 0 is an edge from its row to its column.
func (r *reader) adjacencyMatrix(l *layout, shape matrixShape) error {
	r.kind = "an adjacency matrix" + r.kind
	if shape.doubt {
		r.note(`the rows could be an edge list too; btdw.Format("edgelist") reads them so`)
	}
	if l.width = shape.start + shape.size; shape.columns != nil {
		l.first, l.body = l.top.line+1, l.body[1:]
	}
	numerals := r.newNumerals(l.delimiter)
	for _, s := range l.body {
		for _, cell := range s.cells[min(shape.start, len(s.cells)):] {
			numerals.learn(cell)
		}
	}
	var rowNames []string
	var values []float64
	rows, last, missing := 0, l.top.line, 0
	for ; ; rows++ {
		row, err := l.next()
		if err != nil {
			return err
		} else if row == nil {
			break
		}
		if last = row.line; shape.rows && rows == shape.size && isTotal(row.cell(l.margin)) {
			r.note("the row %s was skipped as a total", row)
			rows--
			continue
		}
		if n := len(row.cells); l.splitter != nil && n < l.width || slices.ContainsFunc(row.cells[min(n, l.width):], func(c []byte) bool { return len(c) > 0 }) {
			return input.Errorf(row.line, `this row of the matrix has %s, not %d, so it is malformed or cut off; if the file is no matrix, set btdw.Format`, counted(n, "cell"), l.width)
		}
		if shape.rows {
			rowNames = append(rowNames, string(row.cell(l.margin)))
		}
		for j, cell := range row.cells[min(shape.start, len(row.cells)):min(l.width, len(row.cells))] {
			if len(cell) == 0 || len(cell) == 1 && cell[0] == '0' {
				continue
			}
			text := string(trim(cell))
			x, ok := parseEntry(text)
			if !ok && isMissing(text) && !slices.Contains(spreadsheetErrors, text) {
				missing++
				continue
			} else if !ok || strings.Contains(text, ".") {
				if x, err = numerals.parse(text); err != nil {
					return input.Errorf(row.line, "the entry %s in column %d %w", quote(text), shape.start+j+1, err)
				}
			}
			if err := r.checkWeight(row.line, x, text); err != nil {
				return err
			}
			if x != 0 {
				r.addEdge(int32(rows), int32(j), unstated, x)
				values = append(values, x)
			}
		}
	}
	if missing > 0 {
		r.note("%s such as NA read as no edge", counted(missing, "missing entry"))
	}
	if slices.ContainsFunc(values, func(x float64) bool { return x != 1 }) || r.Weighted {
		r.edges.weightName = "the matrix"
		r.noteGuess(numerals)
	}
	if r.Bipartite {
		return r.nameSides(rowNames, shape.columns, rows, shape.size)
	}
	if rows != shape.size {
		return input.Errorf(last, "the matrix has %s and %s, so it is cut off or not square; if rows and columns are different things, use btdw.Bipartite(true), and for an edge list btdw.Format(\"edgelist\")",
			counted(rows, "row"), counted(shape.size, "column"))
	}
	if err := r.nameMatrix(l.top.line, rowNames, shape.columns, rows); err != nil {
		return err
	}
	symmetric := r.isSymmetric(0, values)
	r.edges.settled, r.net.Directed = true, !symmetric
	switch {
	case r.Directed != nil:
		r.net.Directed = *r.Directed
	case symmetric:
		r.note("the matrix is symmetric, so it was read as undirected; btdw.Directed(true) reads each entry as an arc")
	default:
		r.note("the matrix is not symmetric, so each entry was read as an arc from its row to its column; btdw.Directed(false) drops direction")
	}
	if symmetric && !r.net.Directed {
		r.keepTriangle()
	}
	return nil
}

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
		return isCounter(slices.Collect(func(yield func(sampled) bool) {
			for _, name := range names {
				yield(sampled{cells: []string{mangled(name)}})
			}
		}), 0)
	}
	if counts(rows) {
		rows = columns
	} else if !counts(columns) && r.Format == "" {
		return input.Errorf(line, `the rows (%s) and the columns (%s) of the matrix have different labels; use btdw.Bipartite(true) if they are different things, or btdw.Format("adjacency") to pair them by position`,
			quoteAll(rows[:min(n, 3)]), quoteAll(columns[:min(n, 3)]))
	}
	r.note("rows and columns have different labels, so they were paired by position; btdw.Bipartite(true) keeps them apart")
	r.net.Names = r.distinctNames(rows, positions(n))
	return nil
}

// matchNames returns the row of each column's name, or nil if they do not pair off.
func matchNames(rows, columns []string, key func(string) string) []int32 {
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
	r.net.Names = r.distinctNames(names, positions(len(names)))
	r.edges.settled, r.net.Directed = true, r.Directed != nil && *r.Directed
	r.note("the matrix is bipartite, so the labels of its rows start with %q and those of its columns with %q", leftSide, rightSide)
	return nil
}
