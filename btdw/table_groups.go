package btdw

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Groups are the rows of a table, gathered by [Table.GroupBy].
//
// Each method returns a table with a row for each group: its keys, the column count, which is its number of rows,
// and a statistic of each named column. With no names, they take every column of numbers but the keys.
// If one of those is itself named count, the number of rows is in row_count.
// Missing numbers are left out, with a note, and a group that has no number gets a missing one.
type Groups struct {
	table *Table // carries any error
	keys  []Column
	rows  [][]int // of each group
}

// GroupBy gathers the rows that have the same cells in the key columns.
// The groups come in the order of their keys, as in [Table.Sort]. Rows with a missing key make a group too.
func (t *Table) GroupBy(keys ...string) *Groups {
	columns, err := t.columnsNamed(keys)
	if err == nil && len(keys) == 0 {
		err = &ParameterError{Name: "the number of keys", Value: 0, Want: "the name of a column to group by; Describe sums up a whole table"}
	}
	if err == nil {
		_, err = NewTable(columns...) // no key may come twice
	}
	if err != nil {
		return &Groups{table: failedTable(err)}
	}
	g := &Groups{table: t, keys: columns}
	groupOf := map[string]int{}
	for row := range t.NumRows() {
		key := rowKey(columns, row)
		if _, seen := groupOf[key]; !seen {
			groupOf[key] = len(g.rows)
			g.rows = append(g.rows, nil)
		}
		g.rows[groupOf[key]] = append(g.rows[groupOf[key]], row)
	}
	for _, key := range slices.Backward(columns) { // each sort is stable, so the first key ends up deciding
		g.rows = pickRows(g.rows, key.pick(g.firstRows()).naturalOrder(false), nil)
	}
	return g
}

func (g *Groups) firstRows() []int {
	first := make([]int, len(g.rows))
	for k, rows := range g.rows {
		first[k] = rows[0]
	}
	return first
}

// Count returns the keys of each group, and its number of rows.
func (g *Groups) Count() *Table {
	if err := g.table.Err(); err != nil {
		return failedTable(err)
	}
	return g.countBeside(nil)
}

// countBeside returns the keys, the number of rows, and other columns with a cell for each group.
func (g *Groups) countBeside(others []Column) *Table {
	counts := Column{name: "count", numbers: make([]float64, len(g.rows))}
	for k, rows := range g.rows {
		counts.numbers[k] = float64(len(rows))
	}
	// The user's own column keeps its name, or asking for the sum of "count" would give the number of rows.
	if slices.ContainsFunc(slices.Concat(g.keys, others), func(c Column) bool { return strings.EqualFold(c.name, counts.name) }) {
		counts.name = "row_count"
	}
	t := (&Table{columns: g.keys, notes: g.table.notes}).pick(g.firstRows())
	for _, key := range t.columns {
		if a, b, found := key.twoSpellings(); found {
			t.addNotes(fmt.Sprintf("In %q, %s and %s are different groups, as they are written differently.", key.name, a, b))
		}
	}
	t.appendPicked(append([]Column{counts}, others...), indices(len(g.rows)))
	return t
}

// twoSpellings finds a number that a file wrote in two ways, such as 2.5 and 2.50.
func (c Column) twoSpellings() (a, b string, found bool) {
	spelling := map[float64]string{}
	for row, x := range c.numbers {
		if c.text == nil || !(math.Abs(x) < 1<<53) { // longer identifiers may round to one number
			continue
		}
		if first, seen := spelling[x]; seen && first != c.text[row] {
			return first, c.text[row], true
		}
		spelling[x] = c.text[row]
	}
	return "", "", false
}

// Sum returns the sum of each column in each group.
func (g *Groups) Sum(names ...string) *Table { return g.reduce(names, floats.Sum) }

// Mean returns the mean of each column in each group.
func (g *Groups) Mean(names ...string) *Table { return g.reduce(names, meanOf) }

// Median returns the median of each column in each group: with an even count, the mean of the middle two.
func (g *Groups) Median(names ...string) *Table { return g.reduce(names, quantileOf(0.5)) }

// Min returns the least number of each column in each group.
func (g *Groups) Min(names ...string) *Table { return g.reduce(names, slices.Min[[]float64]) }

// Max returns the greatest number of each column in each group.
func (g *Groups) Max(names ...string) *Table { return g.reduce(names, slices.Max[[]float64]) }

// String returns the text of [Groups.Count].
func (g *Groups) String() string { return g.Count().String() }

// A statistic sums up numbers, of which there is at least one and none is NaN. It may reorder them.
type statistic func(numbers []float64) float64

// over returns the statistic of the numbers that are not missing, or NaN if there are none. It may change them.
func (f statistic) over(numbers []float64) float64 {
	numbers = slices.DeleteFunc(numbers, math.IsNaN)
	if len(numbers) == 0 {
		return math.NaN()
	}
	return f(numbers)
}

func (g *Groups) reduce(names []string, f statistic) *Table {
	columns, err := g.table.numberColumns(names, g.keys)
	if err != nil {
		return failedTable(err)
	}
	reduced := make([]Column, len(columns))
	for j, c := range columns {
		reduced[j] = Column{name: c.name, numbers: make([]float64, len(g.rows))}
		for k, rows := range g.rows {
			reduced[j].numbers[k] = f.over(pickRows(c.numbers, rows, 0))
		}
	}
	t := g.countBeside(reduced)
	for _, c := range columns {
		if missing := c.countMissing(); missing > 0 {
			t.addNotes(fmt.Sprintf("Left out of %q: %s.", c.name, counted(missing, "missing number")))
		}
	}
	return t
}
