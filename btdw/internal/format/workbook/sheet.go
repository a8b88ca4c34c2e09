package workbook

import (
	"encoding/xml"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/xmlwalk"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// A sheetReader gives the rows of a sheet. Their numbers stand in for lines.
type sheetReader struct {
	*workbook
	x    *xmlwalk.Walker
	part string
	row  grid.Row
	err  error

	implied     int
	unevaluated string // describes the first formula that has no result
	hidden      int    // rows
	merged      mergedCells
}

// NoteOddities says where the sheet, as it was read, differs from what a spreadsheet shows.
func (s *sheetReader) NoteOddities() {
	if s.unevaluated != "" {
		s.file.Note("%s", s.unevaluated)
	}
	if s.hidden > 0 {
		s.file.Note("%s that the sheet hides or filters out read like any other", phrase.Counted(s.hidden, "row"))
	}
	if s.merged.used {
		s.file.Note("a cell merged over several rows gives its value to each")
	}
}

func (s *sheetReader) Next() (*grid.Row, error) {
	for s.err == nil {
		switch t := s.x.Token().(type) {
		case nil:
			s.err = damagedPart(s.part, s.x.Err)
			return nil, s.err
		case xml.StartElement:
			if t.Name.Local == "row" && s.readRow(xmlwalk.Element{Attrs: t.Attr}) && s.err == nil && s.x.Err == nil {
				return &s.row, nil
			}
		}
	}
	return nil, s.err
}

// readRow reports whether the row has any cells, and is not among those to skip.
func (s *sheetReader) readRow(e xmlwalk.Element) bool {
	s.row = grid.Row{Cells: s.row.Cells[:0], Line: s.row.Line + 1}
	if n, ok := numeral.Integer(e.Attr("r")); ok && int(n) > s.row.Line && n <= 1<<30 {
		s.row.Line = int(n)
	}
	column := -1
	s.x.Children(func(c xmlwalk.Element) {
		if c.Name != "c" {
			return
		}
		column++
		if c.Attr("r") != "" {
			column = columnIndex(c.Attr("r"))
		}
		value, err := s.cellValue(c)
		if err != nil && s.err == nil {
			s.err = input.Errorf(s.row.Line, "the cell %s %w", c.Attr("r"), err)
		}
		cell := grid.Unguard(lex.Trim([]byte(value)))
		// A few bytes can stand for a long shared string, or for thousands of empty cells.
		s.expand(len(value) + max(0, column-len(s.row.Cells)) - 256)
		switch {
		case len(cell) == 0 || s.x.Err != nil:
		case column < len(s.row.Cells) || column >= 1<<14:
			s.x.Failf("the cell %s is out of place", phrase.Quote(c.Attr("r")))
		default:
			s.row.Cells = append(append(s.row.Cells, make([][]byte, column-len(s.row.Cells))...), cell)
		}
	})
	if len(s.row.Cells) == 0 || s.row.Line <= s.file.Options.Skip {
		return false
	}
	if hidden := e.Attr("hidden"); hidden == "1" || hidden == "true" {
		s.hidden++
	}
	s.fillMerged()
	return true
}

// expand counts the bytes that a cell stands for, beyond those that it takes in the file.
func (s *sheetReader) expand(n int) {
	s.implied += n
	if s.implied > input.FreeUnpack {
		s.x.Failf("its cells expand to more than the limit of %d MiB beyond their usual size", input.FreeUnpack>>20)
	}
}

// columnIndex returns 0 for "A1" and 27 for "AB7", or -1.
func columnIndex(ref string) int {
	n := 0
	for i := 0; i < min(len(ref), 4) && ref[i]|0x20-'a' < 26; i++ {
		n = 26*n + int(ref[i]|0x20-'a') + 1
	}
	return n - 1
}

func (s *sheetReader) Unevaluated() string { return s.unevaluated }
