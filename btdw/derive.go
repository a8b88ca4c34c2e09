package btdw

import (
	"context"
	"fmt"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/network"
)

// Undirected returns the graph with an edge wherever g has one in either direction.
// Two opposite edges become one, whose weight is the sum of theirs.
// The summary counts such pairs. A sum too large for a float64 is a [*WeightError].
func (g *Graph) Undirected() (*Graph, error) {
	if !g.IsDirected() {
		return g, nil
	}
	list := newEdgeList(g.names, false, g.IsWeighted())
	g.visitEdges(list.add)
	u, err := g.withEdges(context.Background(), list)
	if err != nil {
		return nil, err
	}
	u.rows = g.currentRows()
	note := "directions were dropped"
	if pairs := g.NumEdges() - u.NumEdges(); pairs > 0 {
		note += fmt.Sprintf(", and %s of opposite edges merged", counted(pairs, "pair"))
		if g.IsWeighted() {
			note += ", with their weights added up"
		}
	}
	u.summary.Notes = append(u.summary.Notes, note)
	return u, nil
}

// Ego returns the subgraph on the nodes within some steps of a node, with every edge among them.
// Steps follow the direction of edges, and ignore their weights.
func (g *Graph) Ego(label string, steps int) (*Graph, error) {
	if err := atLeast("steps", steps, 0); err != nil {
		return nil, err
	}
	ego, err := g.Index(label)
	if err != nil {
		return nil, err
	}
	nodes, seen := []int32{int32(ego)}, make([]bool, g.NumNodes())
	seen[ego] = true
	for step, done := 0, 0; step < steps && done < len(nodes); step++ {
		frontier := nodes[done:]
		done = len(nodes)
		for _, i := range frontier {
			for _, j := range g.neighbors(int(i)) {
				if !seen[j] {
					seen[j] = true
					nodes = append(nodes, j)
				}
			}
		}
	}
	slices.Sort(nodes)
	return g.induced(nodes), nil
}

// FilterEdges returns the graph with all of g's nodes, and the edges for which keep is true.
// It asks about each edge once, in the order of [Graph.Edges].
func (g *Graph) FilterEdges(keep func(e Edge) bool) *Graph {
	names := g.Labels()
	list := newEdgeList(g.names, g.IsDirected(), g.IsWeighted())
	g.visitEdges(func(i, j int, weight float64) {
		if keep(Edge{From: names[i], To: names[j], Weight: weight}) {
			list.add(i, j, weight)
		}
	})
	kept, _ := g.withEdges(context.Background(), list) // g's own edges are valid
	kept.rows = g.rows
	return kept
}

// WithAttributes returns g with more node attributes, which replace any of the same name.
// The data is matched to the nodes, and its columns are named, as in [Graph.Save].
// A node that the data lacks gets a missing cell, and the summary counts such cells. It keeps the data's notes too.
func (g *Graph) WithAttributes(data ...NodeData) (*Graph, error) {
	added, err := g.columnsOf(data)
	if err != nil {
		return nil, err
	}
	attrs := g.attrs
	if attrs == nil {
		attrs = &Table{columns: []Column{{name: "node", text: g.Labels()}}}
	}
	with := *g
	with.summary = g.Summary()
	for _, c := range added {
		if c.name == attrs.columns[0].name {
			return nil, &ParameterError{Name: "the attribute's name", Value: c.name, Want: "another, as that column holds the labels"}
		}
		if missing := c.countMissing(); missing > 0 {
			with.summary.Notes = append(with.summary.Notes, fmt.Sprintf("the attribute %q is missing for %s", c.name, counted(missing, "node")))
		}
	}
	for _, d := range namedApart(data) {
		if s, ok := d.(*Scores); ok {
			with.summary.Notes = append(with.summary.Notes, s.namedNotes()...)
		} else if t, ok := d.(Tabular); ok {
			with.summary.Notes = append(with.summary.Notes, t.asTable().notes...)
		}
	}
	with.attrs = attrs.With(added...)
	if err := with.attrs.Err(); err != nil {
		return nil, err
	}
	return &with, nil
}

// columnsOf returns the columns of the data, with a row for each node. Scores get names that tell them apart.
func (g *Graph) columnsOf(data []NodeData) ([]Column, error) {
	var columns []Column
	for _, d := range namedApart(data) {
		if d == nil {
			return nil, &ParameterError{Name: "the node data", Value: nil, Want: "scores, a partition, a table or a column"}
		}
		more, err := d.nodeColumns(g)
		if err != nil {
			return nil, err
		}
		columns = append(columns, more...)
	}
	return columns, nil
}

// withEdges returns the graph of other edges on g's nodes, with their attributes and g's notes.
func (g *Graph) withEdges(ctx context.Context, list edgeList) (*Graph, error) {
	h, err := newGraph(ctx, list)
	if err != nil {
		return nil, err
	}
	h.attrs = g.attrs
	h.summary.RepeatsMerged, h.summary.Notes = 0, g.Summary().Notes
	return h, nil
}

// Induced returns the subgraph on the named nodes, with every edge among them. The nodes keep g's order.
func (g *Graph) Induced(labels []string) (*Graph, error) {
	nodes, err := g.indicesOf(labels)
	if err != nil {
		return nil, err
	}
	slices.Sort(nodes)
	return g.induced(slices.Compact(nodes)), nil
}

// Without returns the subgraph left when the named nodes and their edges are removed.
func (g *Graph) Without(labels ...string) (*Graph, error) {
	removed, err := g.indicesOf(labels)
	if err != nil {
		return nil, err
	}
	slices.Sort(removed)
	var nodes []int32
	for i := range int32(g.NumNodes()) {
		if _, gone := slices.BinarySearch(removed, i); !gone {
			nodes = append(nodes, i)
		}
	}
	return g.induced(nodes), nil
}

// induced copies the rows of nodes, which ascend, so that the copy needs no sorting.
func (g *Graph) induced(nodes []int32) *Graph {
	place := slices.Repeat([]int32{-1}, g.NumNodes())
	rows := make([]int, len(nodes))
	for k, i := range nodes {
		place[i], rows[k] = int32(k), int(i)
	}
	adj := &csr.Matrix{Ptr: make([]int, 1, len(nodes)+1)}
	if g.IsWeighted() {
		adj.Val = []float64{}
	}
	for _, i := range rows {
		for k, j := range g.neighbors(i) {
			if place[j] < 0 {
				continue
			}
			adj.Col = append(adj.Col, place[j])
			if g.IsWeighted() {
				adj.Val = append(adj.Val, g.weights(i)[k])
			}
		}
		adj.Ptr = append(adj.Ptr, len(adj.Col))
	}
	net, _ := network.New(context.Background(), adj, !g.IsDirected()) // fails only if cancelled
	sub := &Graph{adj: adj, net: net, rows: g.rows, names: labels.FromStrings(labelsOf(g.names, nodes)), summary: Summary{
		Nodes: len(nodes), Edges: len(adj.Col), Directed: g.IsDirected(), Weighted: g.IsWeighted(), Notes: g.Summary().Notes,
	}}
	if !g.IsDirected() {
		sub.summary.Edges /= 2
	}
	if g.attrs != nil {
		sub.attrs = g.attrs.pick(rows)
	}
	return sub
}
