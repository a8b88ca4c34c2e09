package btdw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Table is a list of named columns of equal length, each of text or numbers.
// It never changes: the methods that sort or select return a new table.
type Table struct {
	columns []Column
	notes   []string
	source  []string // how a file was read: notes that tables made from this one do not repeat
}

// NewTable returns a table of the columns, which must have equal lengths and different names.
func NewTable(columns ...Column) (*Table, error) {
	seen := make(map[string]bool, len(columns))
	for _, c := range columns {
		if first := columns[0]; c.len() != first.len() {
			return nil, &ParameterError{Name: fmt.Sprintf("the length of column %q", c.name), Value: c.len(),
				Want: fmt.Sprintf("%d, as column %q has", first.len(), first.name)}
		}
		if seen[c.name] {
			return nil, &ParameterError{Name: "the name of two columns", Value: strconv.Quote(c.name), Want: "names that differ"}
		}
		seen[c.name] = true
	}
	return &Table{columns: slices.Clone(columns)}, nil
}

// NumRows returns the number of rows.
func (t *Table) NumRows() int {
	if len(t.columns) == 0 {
		return 0
	}
	return t.columns[0].len()
}

// Columns returns the names of the columns.
func (t *Table) Columns() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

// Notes returns what a reader of the table should know, such as the labels that a join could not match.
func (t *Table) Notes() []string { return slices.Concat(t.source, t.notes) }

// A ColumnError reports a name that is not among a table's columns.
type ColumnError struct {
	Name    string
	Columns []string
}

func (e *ColumnError) Error() string {
	return fmt.Sprintf("btdw: the table has no column %q; it has %s", e.Name, quoteSome(e.Columns, 30))
}

// quoteSome lists up to limit names, and counts the rest.
func quoteSome(names []string, limit int) string {
	if len(names) == 0 {
		return "none"
	}
	var quoted []string
	for _, name := range names[:min(limit, len(names))] {
		quoted = append(quoted, strconv.Quote(name))
	}
	list := strings.Join(quoted, ", ")
	if len(names) > limit {
		list += fmt.Sprintf(" and %d more", len(names)-limit)
	}
	return list
}

func (t *Table) column(name string) (Column, error) {
	for _, c := range t.columns {
		if c.name == name {
			return c, nil
		}
	}
	return Column{}, &ColumnError{Name: name, Columns: t.Columns()}
}

// IsNumeric reports whether the table has a column of numbers with that name.
func (t *Table) IsNumeric(name string) bool {
	c, _ := t.column(name)
	return c.numbers != nil
}

// Numbers returns a copy of a column of numbers, with NaN for those that are missing.
func (t *Table) Numbers(name string) ([]float64, error) {
	c, err := t.column(name)
	if err != nil || c.numbers != nil {
		return slices.Clone(c.numbers), err
	}
	want := "a column of numbers; Text reads this one"
	for row, cell := range c.text {
		if _, err := strconv.ParseFloat(cell, 64); err != nil && cell != "" {
			want = fmt.Sprintf("a column of numbers, but this is text: row %d holds %q", row+1, cell)
			break
		}
	}
	return nil, &ParameterError{Name: "the column", Value: strconv.Quote(name), Want: want}
}

// Text returns a copy of any column as text. Numbers keep all their digits.
func (t *Table) Text(name string) ([]string, error) {
	c, err := t.column(name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, c.len())
	for row := range cells {
		cells[row] = c.exact(row)
	}
	return cells, nil
}

// Cell returns a cell for display, counting from 0. Fractions are rounded to 7 significant figures.
func (t *Table) Cell(row, column int) string { return t.columns[column].shown(row) }

// Select returns the named columns, in the order given.
func (t *Table) Select(names ...string) (*Table, error) {
	columns := make([]Column, len(names))
	for i, name := range names {
		var err error
		if columns[i], err = t.column(name); err != nil {
			return nil, err
		}
	}
	selected, err := NewTable(columns...)
	if err != nil {
		return nil, err
	}
	selected.notes = t.notes
	return selected, nil
}

// Head returns the first k rows, or all if there are fewer.
func (t *Table) Head(k int) *Table { return t.pick(indices(max(0, min(k, t.NumRows())))) }

// Filter returns the rows, counted from 0, for which keep is true.
func (t *Table) Filter(keep func(row int) bool) *Table {
	return t.pick(slices.DeleteFunc(indices(t.NumRows()), func(row int) bool { return !keep(row) }))
}

// DropMissing returns the rows that have a number in each of the named columns. A note counts the rows dropped.
func (t *Table) DropMissing(names ...string) (*Table, error) {
	rows := indices(t.NumRows())
	for _, name := range names {
		numbers, err := t.Numbers(name)
		if err != nil {
			return nil, err
		}
		rows = slices.DeleteFunc(rows, func(row int) bool { return math.IsNaN(numbers[row]) })
	}
	kept := t.pick(rows)
	if dropped := t.NumRows() - len(rows); dropped > 0 {
		kept.notes = append(slices.Clip(kept.notes), fmt.Sprintf("Rows dropped for a missing number: %d.", dropped))
	}
	return kept, nil
}

// SortBy returns the rows in the order of a column. Equal rows keep their order, and missing numbers come last.
func (t *Table) SortBy(name string, descending bool) (*Table, error) {
	c, err := t.column(name)
	if err != nil {
		return nil, err
	}
	sign := 1
	if descending {
		sign = -1
	}
	rows := indices(t.NumRows())
	slices.SortFunc(rows, func(i, j int) int {
		switch {
		case c.numbers == nil:
			return cmp.Or(sign*cmp.Compare(c.text[i], c.text[j]), i-j)
		case math.IsNaN(c.numbers[i]) || math.IsNaN(c.numbers[j]):
			return cmp.Or(cmp.Compare(c.numbers[j], c.numbers[i]), i-j) // Compare puts NaN below every number
		}
		return cmp.Or(sign*cmp.Compare(c.numbers[i], c.numbers[j]), i-j)
	})
	return t.pick(rows), nil
}

func (t *Table) pick(rows []int) *Table {
	picked := &Table{notes: t.notes}
	for _, c := range t.columns {
		picked.columns = append(picked.columns, c.pick(rows))
	}
	return picked
}

// indices returns 0…n−1.
func indices(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}
