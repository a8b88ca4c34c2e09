package tabular

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// adjacencyMatrix reads rows of entries: one that is not 0 is an edge from its row to its column.
func adjacencyMatrix(b *network.Builder, l *layout.Layout, shape layout.MatrixShape) error {
	b.Kind = "an adjacency matrix" + b.Kind
	if shape.CouldBeEdges {
		b.Note("the rows could be an edge list too; %v reads them so", advice.Use("Format", "edgelist"))
	}
	l.Width = shape.Start + shape.Size
	if shape.Columns != nil {
		l.First, l.Body = l.Top.Line+1, l.Body[1:]
		l.SkipUnits()
	}
	numerals := b.NewNumerals(l.Delimiter)
	for _, s := range l.Body {
		for _, cell := range s.Cells[min(shape.Start, len(s.Cells)):] {
			numerals.Learn(cell)
		}
	}
	var rowNames []string
	var values []float64
	rows, last, missing := 0, l.Top.Line, 0
	for ; ; rows++ {
		row, err := l.Next()
		if err != nil {
			return err
		} else if row == nil {
			break
		}
		last = row.Line
		if shape.LabelledRows && rows == shape.Size && (heading.IsTotal(row.Cell(l.Margin)) || string(row.Cell(l.Margin)) == layout.PandasTotal) {
			b.Note("the row %s was skipped as a total", row)
			rows--
			continue
		}
		if n := len(row.Cells); l.Splitter != nil && n < l.Width || row.Extent() > l.Width {
			return input.Errorf(row.Line, "this row of the matrix has %s, not %d, so it is malformed or cut off; if the file is no matrix, set %v",
				phrase.Counted(n, "cell"), l.Width, advice.Use("Format"))
		}
		if row.Open && len(row.Cell(l.Width-1)) == 0 && !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return s.Line != row.Line && s.Filled() < l.Width-l.Margin }) {
			return input.Errorf(row.Line, "the last entry of the matrix is missing, so the file seems to be cut off; if it is 0, write that")
		}
		if shape.LabelledRows {
			rowNames = append(rowNames, string(row.Cell(l.Margin)))
		}
		for j, cell := range row.Cells[min(shape.Start, len(row.Cells)):min(l.Width, len(row.Cells))] {
			if len(cell) == 0 || len(cell) == 1 && cell[0] == '0' {
				continue
			}
			text := string(lex.Trim(cell))
			x, ok := layout.ParseEntry(text)
			if !ok && numeral.IsMissing(text) && !slices.Contains(numeral.SpreadsheetErrors, text) {
				missing++
				continue
			} else if !ok || strings.Contains(text, ".") {
				x, err = numerals.Parse(text)
				if err != nil {
					return input.Errorf(row.Line, "the entry %s in column %d %w", phrase.Quote(text), shape.Start+j+1, err)
				}
			}
			if err := b.CheckWeight(row.Line, x, text); err != nil {
				return err
			}
			if x != 0 {
				b.AddEdge(int32(rows), int32(j), network.Unstated, x)
				values = append(values, x)
			}
		}
	}
	b.NoteOpenEnd()
	if missing > 0 {
		b.Note("%s such as NA read as no edge", phrase.Counted(missing, "missing entry"))
	}
	b.NoteEntries(values)
	if b.WeightSource != "" {
		b.NoteGuess(numerals)
	}
	if b.Options.Bipartite {
		return b.NameSides(rowNames, shape.Columns, rows, shape.Size)
	}
	crossTable := isCrossTable(rowNames, shape.Columns)
	// Under the corner "source", a row that heads no column shows a table of pairs, and no matrix that is cut off.
	ofSources, _ := heading.IsEndName(l.Top.Cell(l.Margin))
	heads := seq.SetOf(shape.Columns)
	switch {
	case crossTable && (b.Options.Lenient || ofSources && b.Options.Format == "" && !seq.All(rowNames, func(name string) bool { return heads[name] })):
		nameCrossTable(b, rowNames, shape.Columns)
	case rows != shape.Size:
		return input.Errorf(last, "the matrix has %s and %s, so it is cut off or not square; %s, and for an edge list %v",
			phrase.Counted(rows, "row"), phrase.Counted(shape.Size, "column"), unevenAdvice(crossTable), advice.Use("Format", "edgelist"))
	default:
		if err := nameMatrix(b, l.Top.Line, rowNames, shape.Columns, rows); err != nil {
			return err
		}
	}
	b.SettleBySymmetry(values)
	return nil
}
