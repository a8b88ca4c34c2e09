// Package tabular reads rows of cells as an edge list, a matrix, lists of neighbours or a table,
// once package layout has said what they mean.
package tabular

import (
	"errors"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// Network reads a network from rows of cells.
func Network(b *network.Builder, format string) error {
	l, err := layout.OpenGrid(b.File, true)
	if err != nil {
		return err
	}
	if format == layout.AnyRows && l.Delimiter == lex.Spaces && l.Share(func(s grid.SampleRow) bool { return strings.HasSuffix(s.Cell(0), ":") }) == 1 && !heading.FindEnds(l.Top.Cells).Found {
		format = layout.AdjacencyList // "a: b c"
	}
	if format == layout.AnyRows || format == layout.Adjacency {
		layout.TidyMatrix(b.File, l)
	}
	switch shape := layout.FindMatrix(b.File, l, format); {
	case format == layout.AdjacencyList:
		err = adjacencyList(b, l)
	case shape != nil:
		err = adjacencyMatrix(b, l, *shape)
	default:
		err = edgeList(b, l)
	}
	layout.NoteLayout(b.File, l)
	if at, ok := errors.AsType[*input.Error](err); ok && l.Sheet != nil && l.Sheet.Unevaluated() != "" {
		return input.Errorf(at.Line, "%w; %s", at.Err, l.Sheet.Unevaluated())
	}
	return err
}
