package btdw

import (
	"fmt"
	"slices"
)

// With returns the table with more columns. One that has exactly the name of an old column takes its place.
// A column of a single cell repeats it in every row, to mark a table before it is stacked.
func (t *Table) With(columns ...Column) *Table {
	if err := t.Err(); err != nil {
		return failedTable(err)
	}
	all := slices.Clone(t.columns)
	for i, c := range columns {
		if slices.ContainsFunc(columns[:i], func(earlier Column) bool { return earlier.name == c.name }) {
			return failedTable(&ParameterError{Name: "the name of two new columns", Value: fmt.Sprintf("%q", c.name), Want: "names that differ"})
		}
		if len(t.columns) > 0 && c.len() != t.NumRows() {
			if c.len() != 1 {
				return failedTable(&ParameterError{Name: fmt.Sprintf("the length of column %q", c.name), Value: c.len(),
					Want: fmt.Sprintf("%d, a cell for each row, or 1", t.NumRows())})
			}
			c = c.pick(make([]int, t.NumRows()))
		}
		if j := slices.Index(t.Columns(), c.name); j >= 0 {
			all[j] = c
		} else {
			all = append(all, c)
		}
	}
	return chained(t.withColumns(all))
}

// Rename returns the table with a new name for one column.
func (t *Table) Rename(old, name string) *Table {
	j, err := t.columnIndex(old)
	if err != nil {
		return failedTable(err)
	}
	columns := slices.Clone(t.columns)
	columns[j].name = name
	return chained(t.withColumns(columns))
}

// Drop returns the table without the named columns.
func (t *Table) Drop(names ...string) *Table {
	dropped, err := t.columnsNamed(names)
	if err != nil {
		return failedTable(err)
	}
	return chained(t.withColumns(t.columnsBesides(dropped)))
}

// columnsBesides returns t's columns that are not in a list.
func (t *Table) columnsBesides(list []Column) []Column {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c Column) bool {
		return slices.ContainsFunc(list, func(listed Column) bool { return listed.name == c.name })
	})
}

// Keep returns the named columns, in the order given. It is [Table.Select] for a chain.
func (t *Table) Keep(names ...string) *Table { return chained(t.Select(names...)) }

// Sort returns the rows in the order of a column. It is [Table.SortBy] for a chain,
// except that text which spells only numbers, such as communities, is sorted by value, empty text comes last,
// and scores are equal if they tie in [Scores.Ranks].
func (t *Table) Sort(name string, descending bool) *Table {
	c, err := t.column(name)
	if err != nil {
		return failedTable(err)
	}
	return t.pick(c.naturalOrder(descending))
}

// naturalOrder returns the rows in the order of the cells, as Sort defines it.
func (c Column) naturalOrder(descending bool) []int {
	missing := slices.DeleteFunc(indices(c.len()), func(row int) bool { return !c.isMissing(row) })
	if c.ties != nil { // sorting by rank keeps rounding from ordering equal scores
		r := c.ties.rank(c.numbers, slices.DeleteFunc(indices(c.len()), c.isMissing))
		c.numbers = slices.Clone(c.numbers)
		for g := range r.numGroups() {
			for _, row := range r.group(g) {
				c.numbers[row] = -float64(g)
			}
		}
	}
	return append(slices.DeleteFunc(c.byValue().sortedRows(descending), c.isMissing), missing...)
}
