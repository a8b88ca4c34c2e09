package btdw

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// A Table is a list of named columns of equal length, each of text or numbers.
// It never changes: the methods that sort or select return a new table.
// A column's name matches in any case, unless that would fit several.
//
// Methods that return only a table can be chained. If one fails, its table carries the error,
// and so does each later one: see [Table.Err].
type Table struct {
	err     error // of the step that failed to make this table, which then has nothing else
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

// Err returns the error of the first step that failed in the chain that made t, or nil.
//
// The error cannot be lost. Every call that takes a failed table returns its error, or a table that carries it.
// Those that can do neither, such as NumRows and Cell, panic with it.
func (t *Table) Err() error {
	if t == nil {
		return &ParameterError{Name: "the table", Value: nil, Want: "a table; a graph with no attributes has none"}
	}
	return t.err
}

// failedTable returns the table that carries err along a chain.
func failedTable(err error) *Table { return &Table{err: err} }

// chained turns the results of a step into a link of a chain.
func chained(t *Table, err error) *Table {
	if err != nil {
		return failedTable(err)
	}
	return t
}

// mustBeSound keeps a failed table from passing for an empty one.
func (t *Table) mustBeSound() {
	if err := t.Err(); err != nil {
		panic(err)
	}
}

// NumRows returns the number of rows.
func (t *Table) NumRows() int {
	t.mustBeSound()
	if len(t.columns) == 0 {
		return 0
	}
	return t.columns[0].len()
}

// Columns returns the names of the columns.
func (t *Table) Columns() []string {
	t.mustBeSound()
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

// Notes returns what a reader of the table should know, such as the labels that a join could not match.
func (t *Table) Notes() []string {
	t.mustBeSound()
	return slices.Concat(t.source, t.notes)
}

// addNotes adds those notes that t lacks. It leaves alone the notes of any table that t was made from.
func (t *Table) addNotes(notes ...string) {
	for _, note := range notes {
		if !slices.Contains(t.notes, note) {
			t.notes = append(slices.Clip(t.notes), note)
		}
	}
}

// A ColumnError reports a name that is not among a table's columns, or that fits several when case is ignored.
type ColumnError struct {
	Name    string
	Columns []string
}

func (e *ColumnError) Error() string {
	alike := slices.DeleteFunc(slices.Clone(e.Columns), func(name string) bool { return !strings.EqualFold(name, e.Name) })
	if len(alike) > 1 {
		return fmt.Sprintf("btdw: the column %q could be any of %s: give its exact case", e.Name, quoteSome(alike, 30))
	}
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

// columnIndex finds the column with exactly this name, or else the only one that differs from it in case alone.
func (t *Table) columnIndex(name string) (int, error) {
	if err := t.Err(); err != nil {
		return 0, err
	}
	var alike []int
	for j, c := range t.columns {
		if c.name == name {
			return j, nil
		}
		if strings.EqualFold(c.name, name) {
			alike = append(alike, j)
		}
	}
	if len(alike) != 1 {
		return 0, &ColumnError{Name: name, Columns: t.Columns()}
	}
	return alike[0], nil
}

func (t *Table) column(name string) (Column, error) {
	j, err := t.columnIndex(name)
	if err != nil {
		return Column{}, err
	}
	return t.columns[j], nil
}

// columnsNamed returns the named columns, in the order given.
func (t *Table) columnsNamed(names []string) ([]Column, error) {
	columns := make([]Column, len(names))
	for i, name := range names {
		c, err := t.column(name)
		if err != nil {
			return nil, err
		}
		columns[i] = c
	}
	return columns, t.Err()
}

// IsNumeric reports whether the table has a column of numbers with that name.
func (t *Table) IsNumeric(name string) bool {
	t.mustBeSound()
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
	return c.allText(), nil
}

// Cell returns a cell for display, counting from 0. Fractions are rounded to 7 significant figures.
func (t *Table) Cell(row, column int) string {
	t.mustBeSound()
	return t.columns[column].shown(row)
}

// Select returns the named columns, in the order given. In a chain, use [Table.Keep].
func (t *Table) Select(names ...string) (*Table, error) {
	columns, err := t.columnsNamed(names)
	if err != nil {
		return nil, err
	}
	return t.withColumns(columns)
}

// withColumns returns a table of other columns, with t's notes.
func (t *Table) withColumns(columns []Column) (*Table, error) {
	selected, err := NewTable(columns...)
	if err != nil {
		return nil, err
	}
	selected.notes = t.notes
	return selected, nil
}

// Head returns the first k rows, or all if there are fewer.
func (t *Table) Head(k int) *Table {
	if err := t.Err(); err != nil {
		return failedTable(err)
	}
	return t.pick(indices(max(0, min(k, t.NumRows()))))
}

// Filter returns the rows, counted from 0, for which keep is true.
func (t *Table) Filter(keep func(row int) bool) *Table {
	if err := t.Err(); err != nil {
		return failedTable(err)
	}
	return t.pick(slices.DeleteFunc(indices(t.NumRows()), func(row int) bool { return !keep(row) }))
}

// DropMissing returns the rows that have a number in each of the named columns. A note counts the rows dropped.
func (t *Table) DropMissing(names ...string) (*Table, error) {
	if err := t.Err(); err != nil {
		return nil, err
	}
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
// In a chain, use [Table.Sort].
func (t *Table) SortBy(name string, descending bool) (*Table, error) {
	c, err := t.column(name)
	if err != nil {
		return nil, err
	}
	return t.pick(c.sortedRows(descending)), nil
}

// sortedRows returns the rows in the order of the cells, as SortBy defines it.
func (c Column) sortedRows(descending bool) []int {
	sign := 1
	if descending {
		sign = -1
	}
	rows := indices(c.len())
	slices.SortFunc(rows, func(i, j int) int {
		switch {
		case c.numbers == nil:
			return cmp.Or(sign*cmp.Compare(c.text[i], c.text[j]), i-j)
		case math.IsNaN(c.numbers[i]) || math.IsNaN(c.numbers[j]):
			return cmp.Or(cmp.Compare(c.numbers[j], c.numbers[i]), i-j) // Compare puts NaN below every number
		}
		return cmp.Or(sign*c.compareNumbers(i, j), i-j)
	})
	return rows
}

// compareNumbers also tells apart whole numbers, such as identifiers, that have more digits than a float64.
func (c Column) compareNumbers(i, j int) int {
	x, y := c.numbers[i], c.numbers[j]
	if x == y && math.Abs(x) >= 1<<53 && c.text != nil && c.text[i] != c.text[j] {
		a, aIsWhole := new(big.Int).SetString(c.text[i], 10)
		b, bIsWhole := new(big.Int).SetString(c.text[j], 10)
		if aIsWhole && bIsWhole {
			return a.Cmp(b)
		}
	}
	return cmp.Compare(x, y)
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

// Tabular is a [*Table] or a [*Joined]. It may also be a [*Scores] or a [*Partition],
// which stand for a table of the column node and a column under their name.
type Tabular interface{ asTable() *Table }

func (t *Table) asTable() *Table { return t }

// tableFrom returns the table that data stands for, and its error.
func tableFrom(data Tabular) (*Table, error) {
	var t *Table
	if joined, ok := data.(*Joined); data != nil && (!ok || joined != nil) {
		t = data.asTable()
	}
	return t, t.Err()
}
