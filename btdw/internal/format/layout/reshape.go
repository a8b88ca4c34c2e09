package layout

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// maxIndexRows is the most rows that an edge index may have: its ends, and a few facts about each edge.
const maxIndexRows = 16

// FindEdgeIndex returns the layout of the edges if each is a column, as PyTorch Geometric has them, and otherwise nil.
//
//	0,1,1,2,2     source,a,b,c
//	1,0,2,1,3     target,b,c,a
func (l *Layout) FindEdgeIndex(format string) (*Layout, error) {
	o := l.file.Options
	if format != EdgeIndex && (format != AnyRows || o.Source != "" || o.Header != nil || o.Bipartite || len(l.Body) > 4 || len(l.Body) < 2 || l.ReadPreamble().Convention != "") {
		return nil, nil
	}
	rows, start := l.Body, l.Margin
	// pandas numbers the columns, and the rows too if it leaves a corner for that.
	if top := l.Top; len(rows) > 2 && len(top.Cells) > start+3 && (countsFromZero(top.Cells) || top.Cell(0) == "" && countsFromZero(top.Cells[1:])) || l.HasHeader {
		rows = rows[1:]
		if top.Cell(start) == "" {
			start++
		}
	}
	if len(rows) < 2 {
		if format == EdgeIndex {
			return nil, input.Errorf(l.Top.Line, "an edge index needs a row of sources and a row of targets")
		}
		return nil, nil
	}
	names := cellsOf(rows, l.Margin)
	if heading.FindEnds(names).Sure && !heading.FindEnds(l.Top.Cells).Sure && widest(rows) > 2 {
		start = l.Margin + 1
	} else {
		names = nil
		if format != EdgeIndex {
			if found, err := l.isEdgeIndex(rows, start); !found {
				return nil, err
			}
		}
	}
	l.First = rows[0].Line
	return l.transposed(names, start)
}

// isEdgeIndex reports whether two long rows, and perhaps one of weights, make a network when read as columns.
func (l *Layout) isEdgeIndex(rows []row, start int) (bool, error) {
	end := rows[0].Extent()
	edges := end - start
	if len(rows) > 3 || edges < 2*len(rows) || slices.ContainsFunc(rows, func(s row) bool { return s.Extent() != end }) {
		return false, nil
	}
	p := pair(newColumn(rows[0].Cells[start:end]), newColumn(rows[1].Cells[start:end]))
	asIndex := choice{"each column as an edge", advice.Use("Format", EdgeIndex)}
	why := fmt.Sprintf("the file has %d rows of %d cells", len(rows), edges)
	switch {
	case len(p.source.count)+len(p.target.count) < 5 || !p.hasFewLoops() || p.source.filled+p.target.filled < 2*edges: // entries of a matrix
		return false, nil
	case p.leastShared >= 0.5 && edges > 2*len(rows), p.leastShared >= 0.25 && edges > 12:
		return true, nil
	case p.leastShared >= 0.5 && p.mostShared >= 0.75, len(rows) == 2 && edges > 4 && p.mostShared >= 0.3 && (p.source.whole || seq.Count(p.source.cells, numeral.Is) == 0),
		(edges > 12 || len(rows) == 2 && edges > 5) && p.source.mostly(isInteger) && p.target.mostly(isInteger):
		return false, ambiguous(l.Top.Line, why, asIndex, choice{"each row as an edge", advice.Use("Format", EdgeList)})
	}
	return false, nil
}

// transposed reads all the rows, and returns the layout of their columns from start on.
func (l *Layout) transposed(names []string, start int) (*Layout, error) {
	var rows [][]string
	for {
		r, err := l.Next()
		if err != nil {
			return nil, err
		} else if r == nil {
			break
		}
		var cells []string
		for _, cell := range r.Cells[min(start, r.Extent()):r.Extent()] {
			cells = append(cells, string(cell))
		}
		switch {
		case len(rows) == maxIndexRows:
			return nil, input.Errorf(r.Line, "an edge index has a column for each edge, and at most %d rows", maxIndexRows)
		case len(rows) > 0 && len(cells) != len(rows[0]):
			return nil, input.Errorf(r.Line, "this row of the edge index has %s, not %d, so it is malformed or cut off", phrase.Counted(len(cells), "cell"), len(rows[0]))
		}
		rows = append(rows, cells)
	}
	var columns []reading.Column
	for i, cells := range rows {
		name := "row " + strconv.Itoa(i+1)
		if i < len(names) {
			name = names[i]
		} else if i < 2 {
			name = []string{"source", "target"}[i]
		}
		columns = append(columns, reading.Column{Name: name, Text: cells})
	}
	l.file.NoteOpenEnd()
	l.file.Note("each column was read as an edge; %v reads each row as one", advice.Use("Format", EdgeList))
	return Find(l.file, grid.OfColumns(l.file.Context, columns))
}

// interaction matches the name that Cytoscape gives an edge.
var interaction = lex.Regexp(`^(.+?) \((?:[^()]+)\) (.+)$`)

// namesEdges reports whether column j, with the given name, holds Cytoscape's names for the edges of the rows.
func namesEdges(name string, rows []row, j int) bool {
	return slices.Contains([]string{"name", "sharedname", "canonicalname", "edge", "edgename", "id"}, heading.Squash(name)) &&
		len(rows) > 0 && seq.All(cellsOf(rows, j), interaction().MatchString)
}

// SplitInteractions adds columns for the ends to Cytoscape's table of edges, which has them only inside each edge's name.
//
//	SUID,interaction,name
//	101,pp,a (pp) b
func (l *Layout) SplitInteractions() {
	if len(l.Body) == 0 || l.file.Options.Source != "" || heading.FindEnds(l.Names).Found {
		return
	}
	kindAt := slices.IndexFunc(l.Names, func(name string) bool { return strings.HasSuffix(heading.Squash(name), "interaction") })
	for j, name := range l.Names {
		if !namesEdges(name, l.Body, j) {
			continue
		}
		l.file.Note("the ends were taken from %s, where Cytoscape writes \"source (interaction) target\"", l.Describe(j))
		width := l.Width
		l.rewrite(l.First, func(cells [][]byte) [][]byte {
			if len(cells) > width {
				return append(cells, cells[:2]...) // still too long, and so refused
			}
			cells = append(cells, make([][]byte, width-len(cells))...)
			source, target := splitInteraction(cells, j, kindAt)
			return append(cells, source, target)
		})
		l.Names, l.Width = append(l.Names, "source", "target"), width+2
		return
	}
}

// splitInteraction returns the ends in an edge's name. A label may hold brackets too, so the row's own interaction is tried first.
func splitInteraction(cells [][]byte, nameAt, kindAt int) (source, target []byte) {
	if kindAt >= 0 {
		if source, target, ok := bytes.Cut(cells[nameAt], slices.Concat([]byte(" ("), cells[kindAt], []byte(") "))); ok {
			return source, target
		}
	}
	if m := interaction().FindSubmatch(cells[nameAt]); m != nil {
		return m[1], m[2]
	}
	return nil, nil
}

// rewrite changes the cells of the rows from the given line on, both in the sample and as they are read.
func (l *Layout) rewrite(first int, change func(cells [][]byte) [][]byte) {
	l.Body = slices.Clone(l.Body)
	for i, s := range l.Body {
		if s.Line < first {
			continue
		}
		var cells [][]byte
		for _, cell := range s.Cells {
			cells = append(cells, []byte(cell))
		}
		l.Body[i].Cells = nil
		for _, cell := range change(cells) {
			l.Body[i].Cells = append(l.Body[i].Cells, string(cell))
		}
	}
	l.Rows = &rewritten{l.Rows, change, first}
}

type rewritten struct {
	rows   grid.RowSource
	change func(cells [][]byte) [][]byte
	first  int // line
}

func (w *rewritten) Next() (*grid.Row, error) {
	r, err := w.rows.Next()
	if r != nil && len(r.Cells) > 0 && r.Line >= w.first {
		r.Cells = w.change(r.Cells)
	}
	return r, err
}
