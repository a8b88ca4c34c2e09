package layout

import (
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// sharesLabels reports whether a value of column a is also in column b, on another row.
func sharesLabels(rows []row, a, b int) bool {
	values := valuesOf(rows, a)
	return slices.ContainsFunc(rows, func(s row) bool { return s.Cell(b) != "" && s.Cell(b) != s.Cell(a) && values[s.Cell(b)] })
}

// distinct reports whether no value comes twice in column j.
func distinct(rows []row, j int) bool { return len(valuesOf(rows, j)) == len(rows) }

func valuesOf(rows []row, j int) map[string]bool { return seq.SetOf(cellsOf(rows, j)) }

// cellsOf returns column j.
func cellsOf(rows []row, j int) []string {
	cells := make([]string, len(rows))
	for i, s := range rows {
		cells[i] = s.Cell(j)
	}
	return cells
}

// isCounter reports whether column j counts the rows, from 0 or 1.
func isCounter(rows []row, j int) bool {
	for i, s := range rows {
		if start := rows[0].Cell(j); start != "0" && start != "1" || s.Cell(j) != strconv.Itoa(i+int(start[0]-'0')) {
			return false
		}
	}
	return len(rows) > 0
}

// areIDs reports whether the cells are whole numbers, all different.
func areIDs(cells []string) bool {
	return len(seq.SetOf(cells)) == len(cells) && seq.All(cells, isInteger)
}

// highestLabel returns the highest whole number in the first two columns.
func highestLabel(rows []row) (highest int64) {
	for _, s := range rows {
		a, _ := numeral.Integer(s.Cell(0))
		b, _ := numeral.Integer(s.Cell(1))
		highest = max(highest, a, b)
	}
	return highest
}

// IsNumericColumn reports whether nearly all that column j holds is numbers.
func IsNumericColumn(rows []row, j int) bool {
	rows = rows[:min(len(rows), 100)]
	present := seq.Count(rows, func(s row) bool { return !numeral.IsMissing(s.Cell(j)) })
	return present > 0 && 5*seq.Count(rows, func(s row) bool { return numeral.IsInAnyStyle(s.Cell(j)) }) >= 4*present
}

// widest returns the greatest extent of the rows.
func widest(rows []row) (width int) {
	for _, s := range rows {
		width = max(width, s.Extent())
	}
	return width
}
