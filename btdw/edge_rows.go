package btdw

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format"
)

// edgeRows are the rows of the file or table that a graph came from. They name their nodes by label,
// so a graph that keeps some of another's edges can share its rows.
type edgeRows struct {
	names    labelSet
	from, to []int32
	weights  []float64 // nil if unweighted
	details  format.Details
	turned   bool  // each row's target is the source of its edge
	only     []int // if not nil, the rows that still count
}

// reversed returns the rows of the graph with every edge turned round. Nil stays nil.
func (r *edgeRows) reversed() *edgeRows {
	if r == nil {
		return nil
	}
	turned := *r
	turned.turned = !r.turned
	return &turned
}

// A placedRow is a row whose ends are an edge of some graph.
type placedRow struct{ row, from, to int }

// placedIn returns the rows that are edges of g, with their ends as g numbers them.
func (r *edgeRows) placedIn(g *Graph) []placedRow {
	node := indices(r.names.Len())
	if r.names != g.names {
		for i := range node {
			if at, ok := g.names.Index(r.names.At(i)); ok {
				node[i] = at
			} else {
				node[i] = -1
			}
		}
	}
	rows := r.only
	if rows == nil {
		rows = indices(len(r.from))
	}
	var placed []placedRow
	for _, row := range rows {
		from, to := node[r.from[row]], node[r.to[row]]
		if r.turned {
			from, to = to, from
		}
		if from >= 0 && to >= 0 && g.weight(from, to) != 0 {
			placed = append(placed, placedRow{row, from, to})
		}
	}
	return placed
}

// currentRows returns g's rows without those that are no longer its edges, for a graph that may have more edges than g.
func (g *Graph) currentRows() *edgeRows {
	if g.rows == nil {
		return nil
	}
	current := *g.rows
	current.only = []int{}
	for _, p := range g.rows.placedIn(g) {
		current.only = append(current.only, p.row)
	}
	return &current
}

// EdgeTable returns the edges as a table, with the columns source, target and weight.
// Edges of an unweighted graph weigh 1. The rows are in the order of [Graph.Edges].
//
// If the graph came from a file or a table with other columns, such as a time, those follow, and the rows are the file's,
// in its order. A pair that the file lists several times then has a row each time, so that no cell is lost.
// In a weighted graph, the weights of those rows add up to the edge's. Loops are not edges, and have no rows.
// A column whose name is taken, such as a weight that is not in use, has "original" before it.
func (g *Graph) EdgeTable() *Table {
	names := g.Labels()
	source, target, weight := Column{name: "source", text: []string{}}, Column{name: "target", text: []string{}}, Column{name: "weight", numbers: []float64{}}
	add := func(from, to int, w float64) {
		source.text, target.text, weight.numbers = append(source.text, names[from]), append(target.text, names[to]), append(weight.numbers, w)
	}
	if g.rows == nil {
		g.visitEdges(add)
		return &Table{columns: []Column{source, target, weight}}
	}
	var rows []int
	for _, p := range g.rows.placedIn(g) {
		rows = append(rows, p.row)
		if g.IsWeighted() {
			add(p.from, p.to, g.rows.weights[p.row])
		} else {
			add(p.from, p.to, 1)
		}
	}
	t := &Table{columns: []Column{source, target, weight}}
	details, dropped := format.EdgeColumns(&g.rows.details, len(g.rows.from), t.Columns())
	t.columns = append(t.columns, tableOf(details).pick(rows).columns...)
	if len(rows) > g.NumEdges() {
		t.addNotes(fmt.Sprintf("%d rows for %s: a pair that the file lists again has a row each time.", len(rows), counted(g.NumEdges(), "edge")))
	}
	if dropped > 0 {
		t.addNotes(fmt.Sprintf("Columns that few edges have, left out to bound memory: %d.", dropped))
	}
	return t
}

// edgeAttributes returns the other columns of EdgeTable with a row for each edge, in the order of Edges,
// or nil if some edge has several rows.
func (g *Graph) edgeAttributes() []Column {
	if g.rows == nil {
		return nil
	}
	placed := g.rows.placedIn(g)
	if len(placed) != g.NumEdges() {
		return nil
	}
	for k, p := range placed {
		if !g.IsDirected() && p.from > p.to {
			placed[k].from, placed[k].to = p.to, p.from
		}
	}
	slices.SortFunc(placed, func(a, b placedRow) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	rows := make([]int, len(placed))
	for k, p := range placed {
		rows[k] = p.row
	}
	// NetworkX takes an attribute of the last two names for the edge's identity.
	details, _ := format.EdgeColumns(&g.rows.details, len(g.rows.from), []string{"source", "target", "weight", "id", "key"})
	return tableOf(details).pick(rows).columns
}
