package format

import "slices"

// pandasTotal heads the last row and column of a pivot table with margins.
const pandasTotal = "All"

// tidyMatrix brings a labelled matrix into its usual form, if its row labels are not in the first
// column, or it has columns of remarks or totals.
func (r *reader) tidyMatrix(l *layout) {
	top, body := l.top, l.body[1:]
	if len(body) < 2 || l.width < 3 || len(top.cells) != l.width || r.Source != "" || findEnds(top.cells).sure {
		return
	}
	heads := setOf(top.cells)
	delete(heads, "")
	headed := func(s sampled) bool { return heads[s.cell(l.margin)] }
	// pandas may name the row labels on a row of its own, which is the end of the header.
	if name := body[0]; name.filled() == 1 && name.cell(l.margin) != "" && !headed(name) && count(body, headed) >= max(2, len(body)-2) {
		r.note("the row %s under the header was skipped as a name for the labels", name)
		top.line, body = name.line, body[1:]
		l.top, l.body = top, append([]sampled{top}, body...)
	}
	isSum := func(j int) bool {
		return isTotal([]byte(top.cells[j])) || top.cells[j] == pandasTotal && j == l.width-1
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
			case !isSum(j) && (rows[head] || head != "" && !words && j > label):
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
