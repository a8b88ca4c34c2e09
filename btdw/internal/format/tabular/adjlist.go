package tabular

import (
	"bytes"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// adjacencyList reads rows of a node and then its neighbours, as NetworkX, Gephi and surveys have them.
func adjacencyList(b *network.Builder, l *layout.Layout, lists layout.Lists) error {
	b.Kind = "an adjacency list" + b.Kind
	b.DefaultDirection = l.ReadPreamble().Direction
	var nodes network.LabelIndex
	nodes.Allow(b.Source.Size())
	var picked [][]byte
	for {
		row, err := l.Next()
		if row == nil {
			l.SkippedComments, b.Names = 0, nodes.Set()
			network.NoteOddLabels(b.File, &nodes)
			return err
		}
		node := row.Cell(lists.Node)
		if lists.Colon {
			node = bytes.TrimSuffix(node, []byte(":"))
		}
		if len(node) == 0 {
			return input.Errorf(row.Line, "the row %s starts with no node", row)
		}
		neighbours := row.Cells[lists.Node+1:]
		if lists.Neighbours != nil {
			if err := l.CheckWidth(row); err != nil {
				return err
			}
			picked = picked[:0]
			for _, j := range lists.Neighbours {
				picked = append(picked, row.Cell(j))
			}
			neighbours = picked
		}
		from := nodes.ID(node)
		for _, cell := range neighbours {
			switch {
			case bytes.HasPrefix(cell, []byte("{'")) || string(cell) == "{}":
				return input.Errorf(row.Line, "the row %s holds attributes, as in NetworkX's multiline adjacency list, which is not read; convert it with networkx.write_graphml", row)
			case len(cell) == 0:
			case l.Names != nil && numeral.IsMissing(string(cell)): // a survey's unused nomination
				b.Note("%s among the neighbours was read as no one", phrase.Quote(cell))
			default:
				b.AddEdge(from, nodes.ID(withoutPoint(l, cell)), network.Unstated, 1)
			}
		}
	}
}

// withoutPoint reads 7.0 as 7 under a header: pandas writes a column of ids so once it has a gap.
func withoutPoint(l *layout.Layout, cell []byte) []byte {
	whole, cut := bytes.CutSuffix(cell, []byte(".0"))
	if _, ok := numeral.Integer(whole); cut && ok && l.Names != nil && len(l.Body) > 0 && !strings.Contains(l.Body[0].Cell(l.Margin), ".") {
		return whole
	}
	return cell
}
