package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// adjacencyMatrix reads rows of entries: one that is not 0 is an edge from its row to its column.
func (r *reader) adjacencyMatrix(l *layout, shape matrixShape) error {
	r.kind = "an adjacency matrix" + r.kind
	if shape.doubt {
		r.note(`the rows could be an edge list too; btdw.Format("edgelist") reads them so`)
	}
	if l.width = shape.start + shape.size; shape.columns != nil {
		l.first, l.body = l.top.line+1, l.body[1:]
		r.skipUnits(l)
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
		if n := len(row.cells); l.splitter != nil && n < l.width || row.extent() > l.width {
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
		matches := func(name, number string) bool { return mangled(name) == number }
		return slices.EqualFunc(names, positions(n), matches) || slices.EqualFunc(names, labels.Range(0, n).Strings(), matches)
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
