package btdw

import (
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/write"
	"github.com/walkbook/walkbook/internal/atomicfile"
)

// NodeData is a [*Scores], a [*Partition], a [*Table], a [*Joined], or a [Column] with a cell for each node:
// values to write as the attributes of nodes. All but a Column are matched to the nodes by label. A table's labels are in the column that matches the most.
// Rows that name no node are left out: [Scores.Join] lists them.
type NodeData interface {
	nodeColumns(g *Graph) ([]Column, error)
}

// Save writes g, its attributes and the data to a file, in the format that the name ends in:
// ".csv", ".nodes.csv", ".mtx", ".graphml" or ".gexf", and then perhaps ".gz". See [Graph.Write].
// A file that is already there is replaced only once the new one is complete, and not if it is read-only.
func (g *Graph) Save(path string, data ...NodeData) error {
	kind := endingOf(path)
	if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".nodes.csv") {
		kind = "nodes"
	}
	if !write.CanWrite(kind) {
		return fileError(path, errors.New("the name must end in .csv, .nodes.csv, .mtx, .graphml or .gexf, and then perhaps .gz"))
	}
	export, err := g.export(kind, data)
	if err != nil {
		return err
	}
	return saveFile(path, func(w io.Writer) error { return write.Write(w, kind, export) })
}

// endingOf returns "csv" for edges.csv and for EDGES.CSV.GZ.
func endingOf(path string) string {
	return strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")), ".")
}

// saveFile replaces a file with the content, which it compresses if the name ends in .gz.
func saveFile(path string, content func(io.Writer) error) error {
	err := atomicfile.WriteFunc(path, func(w io.Writer) error {
		if !strings.HasSuffix(strings.ToLower(path), ".gz") {
			return content(w)
		}
		z := gzip.NewWriter(w)
		return cmp.Or(content(z), z.Close())
	})
	if err != nil {
		return fileError(path, err)
	}
	return nil
}

// Write writes g, its attributes and the data in one of these formats:
//
//   - "graphml" and "gexf" hold everything, for Gephi and NetworkX. The other columns of [Graph.EdgeTable] become
//     attributes of the edges, unless some edge has several rows.
//   - "csv" is Gephi's table of edges, with the attributes of both ends on each row.
//   - "nodes" is Gephi's table of nodes, as CSV.
//   - "mtx" is Matrix Market, with labels and attributes in comments that [Load] reads back.
//
// In CSV, text that a spreadsheet would run, such as =1+1, gets a leading apostrophe, which Load removes.
func (g *Graph) Write(w io.Writer, formatName string, data ...NodeData) error {
	kind := strings.ToLower(formatName)
	if !write.CanWrite(kind) {
		return &ParameterError{Name: "the format", Value: formatName, Want: `"csv", "nodes", "mtx", "graphml" or "gexf"`}
	}
	export, err := g.export(kind, data)
	if err != nil {
		return err
	}
	if err := write.Write(w, kind, export); err != nil {
		return fileError("", err)
	}
	return nil
}

func (g *Graph) export(kind string, data []NodeData) (write.Export, error) {
	e := write.Export{Labels: g.Labels(), NumEdges: g.NumEdges(), Directed: g.IsDirected(), Weighted: g.IsWeighted()}
	e.Edges = func(yield func(write.Edge) bool) {
		for i := range g.NumNodes() {
			for k, j := range g.neighbors(i) {
				edge := write.Edge{From: i, To: int(j), Weight: 1}
				if e.Weighted {
					edge.Weight = g.weights(i)[k]
				}
				if (e.Directed || i < int(j)) && !yield(edge) {
					return
				}
			}
		}
	}
	columns, err := g.columnsOf(data)
	if err != nil {
		return e, err
	}
	if g.attrs != nil {
		columns = slices.Concat(g.attrs.columns, columns)
	}
	e.Attributes = fileColumns(slices.DeleteFunc(columns, func(c Column) bool { return slices.Equal(c.text, e.Labels) }))
	if kind == "graphml" || kind == "gexf" {
		e.EdgeAttributes = fileColumns(g.edgeAttributes())
	}
	return e, nil
}

var errNoNodeData = &ParameterError{Name: "the node data", Value: nil, Want: "scores or a table"}

func (s *Scores) nodeColumns(g *Graph) ([]Column, error) {
	if s == nil {
		return nil, errNoNodeData
	}
	t := &Table{columns: append([]Column{{name: "node", text: s.Labels()}}, s.columns()...)}
	return t.nodeColumns(g)
}

func (t *Table) nodeColumns(g *Graph) ([]Column, error) {
	if t == nil {
		return nil, errNoNodeData
	} else if t.err != nil {
		return nil, t.err
	}
	key, most, twice := -1, 0, ""
	var rowOf []int
	for j, c := range t.columns {
		if c.text == nil && key >= 0 { // ranks would match labels that are numbers
			continue
		}
		rows, matched, repeat := slices.Repeat([]int{-1}, g.NumNodes()), 0, ""
		for row := range c.len() {
			if node, ok := g.names.Index(c.exact(row)); ok && rows[node] >= 0 {
				repeat = c.exact(row)
			} else if ok {
				rows[node] = row
				matched++
			}
		}
		if matched > most || matched > 0 && c.text != nil && t.columns[key].text == nil {
			key, most, rowOf, twice = j, matched, rows, repeat
		}
	}
	switch {
	case key < 0:
		return nil, &ParameterError{Name: "the node data with columns", Value: t.Columns(), Want: "a column that holds labels of this graph"}
	case twice != "":
		return nil, &ParameterError{Name: t.columns[key].name, Value: twice, Want: "one row for each node, but this key has two rows; Filter the table first"}
	}
	return slices.Delete(t.pick(rowOf).columns, key, key+1), nil
}
