package btdw

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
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

// numberColumns returns the named columns, which must hold numbers.
// With no names it returns all that do, but for the keys and the standard errors of another column.
func (t *Table) numberColumns(names []string, keys []Column) ([]Column, error) {
	columns, err := t.columnsNamed(names)
	if err != nil {
		return nil, err
	}
	for _, c := range columns {
		if c.numbers == nil {
			_, err := t.Numbers(c.name) // it tells which cell is no number
			return nil, err
		}
	}
	if len(names) > 0 {
		return columns, nil
	}
	columns = slices.DeleteFunc(t.columnsBesides(keys), func(c Column) bool {
		estimate, isError := strings.CutSuffix(c.name, stdErrSuffix)
		return c.numbers == nil || isError && slices.Contains(t.Columns(), estimate)
	})
	if len(columns) == 0 {
		return nil, &ParameterError{Name: "the table's columns", Value: quoteSome(t.Columns(), 10), Want: "a column of numbers to sum up"}
	}
	return columns, nil
}

func meanOf(numbers []float64) float64 {
	scaled, exponent := nearOne(numbers)
	return math.Ldexp(stat.Mean(scaled, nil), exponent)
}

func deviationOf(numbers []float64) float64 {
	scaled, exponent := nearOne(numbers)
	return math.Ldexp(stat.StdDev(scaled, nil), exponent)
}

// nearOne returns the numbers over 2^exponent, which is exact, so that the largest is about 1.
// Their sums and squares then neither overflow nor all vanish, though scores can be as large as 1e308.
func nearOne(numbers []float64) (scaled []float64, exponent int) {
	_, exponent = math.Frexp(max(slices.Max(numbers), -slices.Min(numbers)))
	scaled = make([]float64, len(numbers))
	for i, x := range numbers {
		scaled[i] = math.Ldexp(x, -exponent)
	}
	return scaled, exponent
}

// quantileOf interpolates between the two nearest numbers, as NumPy, pandas and R do by default.
func quantileOf(p float64) statistic {
	return func(numbers []float64) float64 {
		slices.Sort(numbers)
		place, fraction := math.Modf(p * float64(len(numbers)-1))
		below := numbers[int(place)]
		if fraction == 0 || below == numbers[int(place)+1] {
			return below
		}
		return (1-fraction)*below + fraction*numbers[int(place)+1]
	}
}

// Describe returns a row for each named column, or with no names for every column of numbers.
// Its columns are column, count, missing, mean, std, min, q1, median, q3 and max.
// The count is of the numbers that are not missing, and std divides by count − 1.
func (t *Table) Describe(names ...string) *Table {
	columns, err := t.numberColumns(names, nil)
	if err != nil {
		return failedTable(err)
	}
	statistics := []struct {
		name string
		of   statistic
	}{
		{"mean", meanOf}, {"std", deviationOf},
		{"min", quantileOf(0)}, {"q1", quantileOf(0.25)}, {"median", quantileOf(0.5)}, {"q3", quantileOf(0.75)}, {"max", quantileOf(1)},
	}
	var rows []Tabular
	for _, c := range columns {
		present := slices.DeleteFunc(slices.Clone(c.numbers), math.IsNaN)
		row := &Table{notes: t.notes, columns: []Column{
			{name: "column", text: []string{c.name}},
			{name: "count", numbers: []float64{float64(len(present))}},
			{name: "missing", numbers: []float64{float64(c.len() - len(present))}},
		}}
		for _, s := range statistics {
			row.columns = append(row.columns, Column{name: s.name, numbers: []float64{s.of.over(present)}})
		}
		rows = append(rows, row)
	}
	return Stack(rows...)
}
