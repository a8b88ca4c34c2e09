package tabular

import (
	"bytes"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/syntax"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// adjacencyList reads rows of a node and then its neighbours, as NetworkX and Gephi write them,
// perhaps with a colon after the node.
func adjacencyList(b *network.Builder, l *layout.Layout) error {
	b.Kind = "an adjacency list" + b.Kind
	l.First, l.Titles, l.Numbers = 0, nil, true
	if b.Options.Header != nil && *b.Options.Header {
		l.First = l.Sample[0].Line + 1
	}
	var colon []byte
	if l.Share(func(s grid.SampleRow) bool { return strings.HasSuffix(s.Cell(0), ":") }) == 1 {
		colon = []byte{':'}
	}
	var nodes network.LabelIndex
	nodes.Allow(b.Source.Size())
	for {
		row, err := l.Next()
		if row == nil {
			l.Remarks, b.Names = 0, nodes.Set()
			network.NoteOddLabels(b.File, &nodes)
			return err
		}
		if len(row.Cells[0]) == 0 {
			return input.Errorf(row.Line, "the row %s starts with no node", row)
		}
		from := nodes.ID(bytes.TrimSuffix(row.Cells[0], colon))
		for _, cell := range row.Cells[1:] {
			if bytes.HasPrefix(cell, []byte("{'")) || string(cell) == "{}" {
				return input.Errorf(row.Line, "the row %s holds attributes, as in NetworkX's multiline adjacency list%s", row, syntax.Convert)
			}
			if len(cell) > 0 {
				b.AddEdge(from, nodes.ID(cell), network.Unstated, 1)
			}
		}
	}
}
