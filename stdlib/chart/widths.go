package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// WidthBy makes the width of each of a network's edges proportional to a number. The values are
// "weight", for the graph's own weights, or a table with the columns source and target and a column
// of numbers: share, weight or the only one. Rows for the same edge add up. Nil gives one width again.
func (c *Chart) WidthBy(values any) *Chart {
	n, ok := latest[*network](c, "WidthBy", "a network")
	if !ok {
		return c
	}
	var err error
	switch values := values.(type) {
	case nil:
		n.width = variable{}
	case string:
		n.width, err = weights(n.graph, values)
	case btdw.Tabular:
		n.width, err = edgeColumn(n.graph, btdw.Stack(values))
	default:
		err = fmt.Errorf(`the type %T is not valid: want "weight", or a table with the columns source, target and one of numbers`, values)
	}
	if err != nil {
		return c.fail("WidthBy: %w", err)
	}
	c.notes = append(c.notes, n.width.notes...)
	return c
}

func weights(g *btdw.Graph, name string) (variable, error) {
	if !strings.EqualFold(name, "weight") {
		return variable{}, fmt.Errorf(`%q is not valid: want "weight", or a table with the columns source, target and %[1]s`, name)
	}
	if !g.IsWeighted() {
		return variable{}, errors.New("the graph has no weights: load it with btdw.Weighted(true), or give a table of edges")
	}
	v := variable{name: "weight"}
	for _, e := range edgesOf(g) {
		v.numbers = append(v.numbers, e.Weight)
	}
	return v, nil
}

// edgeColumn returns a table's numbers in the order of edgesOf, with NaN for an edge that has no row.
func edgeColumn(g *btdw.Graph, t *btdw.Table) (variable, error) {
	sources, err1 := t.Text("source")
	targets, err2 := t.Text("target")
	if err := cmp.Or(err1, err2); err != nil {
		return variable{}, err
	}
	name, err := widthColumn(t)
	if err != nil {
		return variable{}, err
	}
	numbers, err := t.Numbers(name)
	if err != nil {
		return variable{}, err
	}
	edges := edgesOf(g)
	position := make(map[[2]int]int, len(edges))
	for k, e := range edges {
		position[[2]int{int(e.From), int(e.To)}] = k
	}
	node := make(map[string]int, g.NumNodes()) // Graph.Index is slow to miss: it looks for a near label
	for i, label := range g.Labels() {
		node[label] = i + 1
	}
	v := variable{name: name, numbers: slices.Repeat([]float64{math.NaN()}, len(edges)), notes: warnings(t)}
	found := false
	for row, x := range numbers {
		from, to := node[sources[row]]-1, node[targets[row]]-1
		if !g.IsDirected() && from > to {
			from, to = to, from
		}
		k, ok := position[[2]int{from, to}]
		if !ok || math.IsNaN(x) {
			continue
		}
		if x < 0 || math.IsInf(x, 0) {
			return v, fmt.Errorf("the %s in row %d is %v: a width needs a finite number that is not negative", name, row+1, x)
		}
		if !math.IsNaN(v.numbers[k]) {
			x += v.numbers[k]
		}
		v.numbers[k], found = x, true
	}
	if !found && len(edges) > 0 {
		return v, fmt.Errorf("the table has a %s for none of the graph's edges, such as %q to %q", name, g.Label(int(edges[0].From)), g.Label(int(edges[0].To)))
	}
	return v, nil
}

func widthColumn(t *btdw.Table) (string, error) {
	names := slices.DeleteFunc(t.Columns(), func(name string) bool {
		return !t.IsNumeric(name) || strings.EqualFold(name, "source") || strings.EqualFold(name, "target")
	})
	for _, usual := range []string{"share", "weight"} {
		if k := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, usual) }); k >= 0 {
			return names[k], nil
		}
	}
	if len(names) != 1 {
		return "", fmt.Errorf("want one column of numbers beside source and target, but the table has %d %q: Select the three", len(names), names)
	}
	return names[0], nil
}
