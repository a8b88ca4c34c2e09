package format

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// adjacencyMatrix reads rows of entries: one that is not 0 is an edge from its row to its column.
func (r *reader) adjacencyMatrix(l *layout, shape matrixShape) error {
	r.kind = "an adjacency matrix" + r.kind
	if shape.doubt {
		r.note(`the rows could be an edge list too; btdw.Format("edgelist") reads them so`)
	}
	l.width = shape.start + shape.size
	if shape.columns != nil {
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
		last = row.line
		if shape.rows && rows == shape.size && (isTotal(row.cell(l.margin)) || string(row.cell(l.margin)) == pandasTotal) {
			r.note("the row %s was skipped as a total", row)
			rows--
			continue
		}
		if n := len(row.cells); l.splitter != nil && n < l.width || row.extent() > l.width {
			return input.Errorf(row.line, `this row of the matrix has %s, not %d, so it is malformed or cut off; if the file is no matrix, set btdw.Format`, counted(n, "cell"), l.width)
		}
		if row.open && len(row.cell(l.width-1)) == 0 && !slices.ContainsFunc(l.body, func(s sampled) bool { return s.line != row.line && s.filled() < l.width-l.margin }) {
			return input.Errorf(row.line, "the last entry of the matrix is missing, so the file seems to be cut off; if it is 0, write that")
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
				x, err = numerals.parse(text)
				if err != nil {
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
	r.noteOpenEnd()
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
	crossTable := isCrossTable(rowNames, shape.columns)
	switch {
	case crossTable && r.Lenient:
		r.nameCrossTable(rowNames, shape.columns)
	case rows != shape.size:
		return input.Errorf(last, `the matrix has %s and %s, so it is cut off or not square; %s, and for an edge list btdw.Format("edgelist")`,
			counted(rows, "row"), counted(shape.size, "column"), unevenAdvice(crossTable))
	default:
		if err := r.nameMatrix(l.top.line, rowNames, shape.columns, rows); err != nil {
			return err
		}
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
