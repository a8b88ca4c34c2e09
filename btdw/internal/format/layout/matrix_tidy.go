package layout

import (
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// PandasTotal heads the last row and column of a pivot table with margins.
const PandasTotal = "All"

// TidyMatrix brings a labelled matrix into its usual form, if its row labels are not in the first
// column, or it has columns of remarks or totals.
//
//	b,a,        ,a,b,Total,Remarks     target,a,b
//	1,0,a       a,0,1,1,checked        source,,
//	0,1,b       b,1,0,1,               a,0,1
func (l *Layout) TidyMatrix() {
	top, body := l.Top, l.Body[1:]
	if len(body) < 2 || l.Width < 3 || len(top.Cells) != l.Width || l.file.Options.Source != "" || heading.FindEnds(top.Cells).Sure {
		return
	}
	heads := seq.SetOf(top.Cells)
	delete(heads, "")
	headed := func(s row) bool { return heads[s.Cell(l.Margin)] }
	// pandas may name the row labels on a row of its own, which is the end of the header.
	if name := body[0]; name.Filled() == 1 && name.Cell(l.Margin) != "" && !headed(name) && seq.Count(body, headed) >= max(2, len(body)-2) {
		l.file.Note("the row %s under the header was skipped as a name for the labels", name)
		top.Line, body = name.Line, body[1:]
		l.Top, l.Body = top, append([]row{top}, body...)
	}
	isSum := func(j int) bool {
		return heading.IsTotal([]byte(top.Cells[j])) || top.Cells[j] == PandasTotal && j == l.Width-1
	}
	for _, label := range []int{l.Margin, l.Margin + 1, top.Extent(), l.Width - 1} {
		rows := valuesOf(body, label)
		if seq.Count(body, func(s row) bool { return heads[s.Cell(label)] }) < max(2, len(body)-1) || len(rows) < len(body) || rows[top.Cell(label)] || numeral.Is(top.Cell(label)) {
			continue
		}
		keep := []int{label}
		var dropped []string
		for j, head := range top.Cells {
			words := slices.ContainsFunc(body, func(s row) bool { _, ok := ParseEntry(s.Cell(j)); return !ok }) && !IsNumericColumn(body, j)
			switch {
			case j == label:
			case !isSum(j) && (rows[head] || head != "" && !words && j > label):
				keep = append(keep, j)
			case head != "":
				dropped = append(dropped, head)
			}
		}
		if len(keep) < 3 || label == l.Margin && dropped == nil || l.Whole && len(keep) < len(body) {
			return
		}
		if dropped != nil {
			l.file.Note("the columns %s are not part of the matrix, and were left out", phrase.QuoteAll(dropped))
		}
		for i := range l.Body {
			l.Body[i].Cells = pick(l.Body[i].Cells, keep, nil)
		}
		l.Rows = &projection{RowSource: l.Rows, keep: keep, width: l.Width, padded: l.Splitter == nil}
		l.Top, l.Width, l.Margin = l.Body[0], len(keep), 0
		return
	}
}

// A projection gives some columns of each row. A row of the wrong width passes whole, to be refused.
type projection struct {
	grid.RowSource
	keep   []int
	width  int
	padded bool // rows may end early
	cells  [][]byte
}

func (p *projection) Next() (*grid.Row, error) {
	r, err := p.RowSource.Next()
	if r == nil || len(r.Cells) == 0 {
		return r, err
	}
	if len(r.Cells) == p.width || p.padded && len(r.Cells) < p.width {
		p.cells = pick(r.Cells, p.keep, p.cells[:0])
		r.Cells = append(r.Cells[:0], p.cells...)
	} else if len(r.Cells) == len(p.keep) {
		r.Cells = r.Cells[:len(p.keep)-1]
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
