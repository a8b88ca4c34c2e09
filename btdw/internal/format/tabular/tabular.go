// Package tabular reads rows of cells as an edge list, a matrix, lists of neighbours or a table,
// once package layout has said what they mean.
package tabular

import (
	"errors"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// Network reads a network from rows of cells, in the format asked for or the one that they look like.
func Network(b *network.Builder, g *grid.Grid, format string) error {
	l, err := layout.Find(b.File, g)
	if err != nil {
		return err
	}
	err = readRows(b, l, format)
	if at, ok := errors.AsType[*input.Error](err); ok && g.Sheet != nil && g.Sheet.Unevaluated() != "" {
		return input.Errorf(at.Line, "%w; %s", at.Err, g.Sheet.Unevaluated())
	}
	return err
}

// readRows tries the shapes that rows can have, from the most distinctive to the plain edge list.
func readRows(b *network.Builder, l *layout.Layout, format string) error {
	defer l.NoteSkipped()
	index, err := l.FindEdgeIndex(format)
	if err != nil {
		return err
	} else if index != nil {
		return edgeList(b, index)
	}
	if format == layout.AnyRows || format == layout.Adjacency {
		l.ReadTicks()
		l.TidyMatrix()
	}
	lists, err := l.FindLists(format)
	if err != nil {
		return err
	} else if lists != nil {
		return adjacencyList(b, l, *lists)
	}
	if shape := l.FindMatrix(format); shape != nil {
		if err := l.CheckMatrix(shape, format); err != nil {
			return err
		}
		return adjacencyMatrix(b, l, *shape)
	}
	return edgeList(b, l)
}
