// Package write writes graphs and tables, in forms that package format reads back whole.
package write

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/syntax"
	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// An Edge joins two nodes, by their positions from 0.
type Edge struct {
	From, To int
	Weight   float64
}

// An Export is a graph to write.
type Export struct {
	Labels             []string
	Edges              iter.Seq[Edge] // an undirected edge once, with From < To
	NumEdges           int
	Directed, Weighted bool
	Attributes         []reading.Column // a row for each node
	EdgeAttributes     []reading.Column // a row for each of Edges, in their order; only GraphML and GEXF hold them
}

var writers = map[string]func(*bufio.Writer, Export) error{
	"csv": writeEdgeCSV, "nodes": writeNodeCSV, "mtx": writeMatrixMarket, "graphml": writeGraphML, "gexf": writeGEXF,
}

// CanWrite reports whether Write knows the format.
func CanWrite(format string) bool { return writers[format] != nil }

// Write writes g in a format that CanWrite accepts. If the format cannot hold g, it writes nothing.
func Write(w io.Writer, format string, g Export) error {
	// Readers take these names for the node's own label, so an attribute makes way.
	reserved := []reading.Column{{Name: "label"}}
	if format == "nodes" {
		reserved = []reading.Column{{Name: "Id"}, {Name: "Label"}}
	}
	for _, c := range g.Attributes {
		if name := strings.ToLower(c.Name); name == "label" || name == "id" && format == "nodes" {
			c.Name = "original " + c.Name
		}
		reserved = append(reserved, c)
	}
	g.Attributes = typed(reading.DistinctColumns(reserved)[len(reserved)-len(g.Attributes):])
	g.EdgeAttributes = typed(g.EdgeAttributes)
	out := bufio.NewWriterSize(w, 1<<16)
	if err := writers[format](out, g); err != nil {
		return err
	}
	return out.Flush()
}

// put writes strings. A bufio.Writer keeps its first error for Flush.
func put(out *bufio.Writer, parts ...string) {
	for _, s := range parts {
		_, _ = out.WriteString(s)
	}
}

func numberText(x float64) string { return string(safecsv.AppendNumber(nil, x)) }

func checkCSVLabels(labels []string) error {
	if i := slices.IndexFunc(labels, func(s string) bool { return strings.TrimSpace(s) == "" || strings.ContainsAny(s, "\r\x00") }); i >= 0 {
		return fmt.Errorf("the label %s would not load back from CSV; save the graph as Matrix Market", phrase.Quote(labels[i]))
	}
	return nil
}

// writeEdgeCSV writes Gephi's table of edges, with the attributes of both ends on each row.
func writeEdgeCSV(out *bufio.Writer, g Export) error {
	if err := checkCSVLabels(g.Labels); err != nil {
		return err
	}
	w := safecsv.NewWriter(out)
	names := []string{"Source", "Target", "Type"}
	if g.Weighted {
		names = append(names, "Weight")
	}
	for _, c := range g.Attributes {
		names = append(names, "source_"+c.Name, "target_"+c.Name)
	}
	for _, name := range names {
		w.Text(name)
	}
	w.EndRow()
	kind := "Undirected"
	if g.Directed {
		kind = "Directed"
	}
	linked := make([]bool, len(g.Labels))
	for e := range g.Edges {
		linked[e.From], linked[e.To] = true, true
		w.Text(g.Labels[e.From])
		w.Text(g.Labels[e.To])
		w.Text(kind)
		if g.Weighted {
			w.Number(e.Weight)
		}
		for _, c := range g.Attributes {
			writeCSVCell(w, c, e.From)
			writeCSVCell(w, c, e.To)
		}
		w.EndRow()
	}
	for i, label := range g.Labels {
		if linked[i] {
			continue
		}
		w.Text(label)
		w.Text("")
		w.Text(network.LoneNode)
		if g.Weighted {
			w.Text("")
		}
		for _, c := range g.Attributes {
			writeCSVCell(w, c, i)
			w.Text("")
		}
		w.EndRow()
	}
	return w.Flush()
}

// writeNodeCSV writes Gephi's table of nodes.
func writeNodeCSV(out *bufio.Writer, g Export) error {
	if err := checkCSVLabels(g.Labels); err != nil {
		return err
	}
	w := safecsv.NewWriter(out)
	columns := append([]reading.Column{{Name: "Id", Text: g.Labels}, {Name: "Label", Text: g.Labels}}, g.Attributes...)
	for _, c := range columns {
		w.Text(c.Name)
	}
	w.EndRow()
	for i := range g.Labels {
		for _, c := range columns {
			writeCSVCell(w, c, i)
		}
		w.EndRow()
	}
	return w.Flush()
}

// writeMatrixMarket writes the adjacency matrix: its lower triangle, if the graph is undirected.
func writeMatrixMarket(out *bufio.Writer, g Export) error {
	values, symmetry, n := "pattern", "symmetric", len(g.Labels)
	if g.Weighted {
		values = "real"
	}
	if g.Directed {
		symmetry = "general"
	}
	put(out, "%%MatrixMarket matrix coordinate ", values, " ", symmetry, "\n")
	if len(g.Attributes) > 0 || !slices.Equal(g.Labels, network.Positions(n)) {
		columns := append([]reading.Column{{Name: "label", Text: g.Labels}}, g.Attributes...)
		comment := func(prefix string, cell func(reading.Column) string) {
			var cells []string
			for _, c := range columns {
				cells = append(cells, cell(c))
			}
			list, _ := json.Marshal(cells) // strings always marshal
			put(out, prefix, string(list), "\n")
		}
		comment(syntax.MtxColumns, func(c reading.Column) string { return c.Name })
		comment(syntax.MtxTypes, func(c reading.Column) string { return xmlType(c) })
		for i := range n {
			comment(syntax.MtxNode, func(c reading.Column) string { return cellText(c, i) })
		}
	}
	put(out, fmt.Sprintln(n, n, g.NumEdges))
	var line []byte
	for e := range g.Edges {
		if !g.Directed {
			e.From, e.To = e.To, e.From
		}
		line = strconv.AppendInt(append(strconv.AppendInt(line[:0], int64(e.From+1), 10), ' '), int64(e.To+1), 10)
		if g.Weighted {
			line = safecsv.AppendNumber(append(line, ' '), e.Weight)
		}
		line = append(line, '\n')
		_, _ = out.Write(line)
	}
	return nil
}
