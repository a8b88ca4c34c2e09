package chart

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// Lines draws a line for each of a table's columns of numbers, against its first column, which holds
// numbers or dates. With names, it takes those columns only, and the first named is x.
func Lines(table btdw.Tabular, columns ...string) *Chart {
	return seriesOf("Lines", table, columns, (*Chart).Line)
}

// Points is like [Lines], but draws points.
func Points(table btdw.Tabular, columns ...string) *Chart {
	return seriesOf("Points", table, columns, (*Chart).Scatter)
}

func seriesOf(function string, table btdw.Tabular, columns []string, add func(c *Chart, x, y []float64) *Chart) *Chart {
	t, err := readTable(table, columns)
	if err != nil {
		return New().fail("%s: %w", function, err)
	}
	c := t.chart().XLabel(t.key)
	x, err := btdw.Stack(table).Numbers(t.key)
	if err != nil {
		if x, c.x.zone, err = unixSeconds(t.keys); err != nil {
			return c.fail("%s: the column %q is x, and needs numbers or dates: %w", function, t.key, err)
		}
	}
	for k, y := range t.numbers {
		add(c, x, y)
		t.name(c, k, c.YLabel)
	}
	return c
}

// Bars draws a group of bars for each row of a table, labelled by its first column, with a bar for each
// column of numbers. With names, it takes those columns only, and the first named holds the labels.
// Here as in [Lines] and [Matrix], the count that leads a table of groups is drawn only if it is named or alone.
func Bars(table btdw.Tabular, columns ...string) *Chart {
	t, err := readTable(table, columns)
	if err != nil {
		return New().fail("Bars: %w", err)
	}
	c := t.chart().YLabel(t.key)
	for k, values := range t.numbers {
		c.Bar(t.keys, values)
		t.name(c, k, c.XLabel)
	}
	return c
}

// Matrix draws a table, such as one of correlations, as a [NamedHeatMap]. Its first column names the rows.
// With names, it takes those columns only, and the first named is that one.
func Matrix(table btdw.Tabular, columns ...string) *Chart {
	t, err := readTable(table, columns)
	if err != nil {
		return New().fail("Matrix: %w", err)
	}
	z := make([][]float64, len(t.keys))
	for i := range z {
		for _, column := range t.numbers {
			z[i] = append(z[i], column[i])
		}
	}
	c := NamedHeatMap(t.keys, t.names, z)
	c.notes = t.notes
	if slices.Equal(t.keys, t.names) { // a table of correlations has the coefficient's name in its corner
		return c.ColorLabel(t.key)
	}
	return c.YLabel(t.key)
}

// A keyedTable is one column of any kind, and some of numbers.
type keyedTable struct {
	key     string
	keys    []string
	names   []string
	numbers [][]float64
	notes   []string
}

// warnings returns a table's notes, without those on how its file was read, which no part of a table repeats.
func warnings(t *btdw.Table) []string { return t.Head(0).Notes() }

func readTable(data btdw.Tabular, columns []string) (t keyedTable, err error) {
	table := btdw.Stack(data)
	if err := table.Err(); err != nil {
		return t, err
	}
	all := table.Columns()
	if len(columns) == 0 {
		columns = all[:min(1, len(all))]
	}
	if len(columns) == 0 {
		return t, errors.New("the table has no columns")
	}
	t.key, t.names, t.notes = columns[0], columns[1:], warnings(table)
	if t.keys, err = table.Text(t.key); err != nil {
		return t, err
	}
	if len(t.names) == 0 {
		t.names = slices.DeleteFunc(slices.Clone(all), func(name string) bool { return strings.EqualFold(name, t.key) || !table.IsNumeric(name) })
		if len(t.names) > 1 && t.names[0] == "count" { // as GroupBy puts before its means, on quite another scale
			t.names = t.names[1:]
		}
	}
	if len(t.names) == 0 {
		return t, fmt.Errorf("the table has no column of numbers beside %q", t.key)
	}
	t.numbers = make([][]float64, len(t.names))
	for k, name := range t.names {
		if t.numbers[k], err = table.Numbers(name); err != nil {
			return t, err
		}
	}
	return t, nil
}

func (t keyedTable) chart() *Chart { return &Chart{notes: t.notes} }

// name enters the kth column, which was added last, in the legend. A lone column names an axis instead.
func (t keyedTable) name(c *Chart, k int, nameAxis func(string) *Chart) {
	if len(t.names) == 1 {
		nameAxis(t.names[k])
	} else {
		c.Name(t.names[k])
	}
}
