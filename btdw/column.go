package btdw

import (
	"math"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// A Column is a named list of text or numbers, for NewTable.
type Column struct {
	name string
	// A column read from a file may have both, so that the label "007" can still be joined on.
	text    []string
	numbers []float64
}

// TextColumn returns a column holding a copy of cells.
func TextColumn(name string, cells []string) Column {
	return Column{name: name, text: append([]string{}, cells...)}
}

// NumberColumn returns a column holding a copy of cells. NaN marks a missing number.
func NumberColumn(name string, cells []float64) Column {
	return Column{name: name, numbers: append([]float64{}, cells...)}
}

func (c Column) len() int { return max(len(c.text), len(c.numbers)) }

// exact returns a cell as it was given.
func (c Column) exact(row int) string {
	if c.text != nil {
		return c.text[row]
	}
	return string(safecsv.AppendNumber(nil, c.numbers[row]))
}

// shown returns a cell for display. Whole numbers keep all their digits.
func (c Column) shown(row int) string {
	if c.numbers == nil {
		return c.text[row]
	}
	x := c.numbers[row]
	if math.IsNaN(x) || x == math.Trunc(x) && (c.text != nil || math.Abs(x) < 1e15 || math.IsInf(x, 0)) {
		return c.exact(row)
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

// pick returns the given rows. Row −1 is a missing cell.
func (c Column) pick(rows []int) Column {
	return Column{name: c.name, text: pickRows(c.text, rows, ""), numbers: pickRows(c.numbers, rows, math.NaN())}
}

func pickRows[T any](cells []T, rows []int, missing T) []T {
	if cells == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = missing
		if row >= 0 {
			picked[i] = cells[row]
		}
	}
	return picked
}
