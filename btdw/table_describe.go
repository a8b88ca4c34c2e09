package btdw

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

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
