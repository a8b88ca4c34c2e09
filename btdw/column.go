package btdw

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// A Column is a named list of text or numbers, for [NewTable] and [Table.With].
// With a cell for each node, in the order of Labels, it is also [NodeData].
type Column struct {
	name string
	// A column read from a file may have both, so that the label "007" can still be joined on.
	text    []string
	numbers []float64
	kind    uint8    // the type that a file declared (a format.Type), which Save writes again
	ties    *tieRule // of the scores that the numbers are, or nil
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

// allText returns every cell as it was given, in a new slice.
func (c Column) allText() []string {
	cells := make([]string, c.len())
	for row := range cells {
		cells[row] = c.exact(row)
	}
	return cells
}

// isMissing reports whether a cell is NaN, or empty text.
func (c Column) isMissing(row int) bool {
	if c.numbers != nil {
		return math.IsNaN(c.numbers[row])
	}
	return c.text[row] == ""
}

// byValue returns text as numbers if each cell spells one or is empty, so that community "2" sorts before "10".
func (c Column) byValue() Column {
	if c.numbers != nil {
		return c
	}
	numbers := make([]float64, c.len())
	for row, cell := range c.text {
		x, err := strconv.ParseFloat(cmp.Or(cell, "NaN"), 64)
		if err != nil {
			return c
		}
		numbers[row] = x
	}
	return Column{name: c.name, text: c.text, numbers: numbers}
}

// nodeColumns takes the cells to be in the order of g's nodes.
func (c Column) nodeColumns(g *Graph) ([]Column, error) {
	if c.len() != g.NumNodes() {
		return nil, &ParameterError{Name: fmt.Sprintf("the length of column %q", c.name), Value: c.len(),
			Want: fmt.Sprintf("%d, a cell for each node in the order of Labels", g.NumNodes())}
	}
	return []Column{c}, nil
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
	return Column{name: c.name, kind: c.kind, ties: c.ties, text: pickRows(c.text, rows, ""), numbers: pickRows(c.numbers, rows, math.NaN())}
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

func (c Column) countMissing() int {
	count := 0
	for row := range c.len() {
		if c.isMissing(row) {
			count++
		}
	}
	return count
}
