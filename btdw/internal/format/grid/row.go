// Package grid defines rows of cells, and cuts delimited text into them.
package grid

import (
	"bytes"

	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
)

// A Row is a line of delimited text or a row of a sheet. Its slices last until the next is read.
type Row struct {
	Cells     [][]byte
	Line      int
	Comment   []byte // the whole line, if it starts with # or %; there are cells too if it might be data
	allQuoted bool
	Open      bool // the text ends here, with no line end
}

// A RowSource gives the rows that are not blank, and nil after the last.
type RowSource interface {
	Next() (*Row, error)
}

// Extent is the number of cells up to the last that is not empty.
func (r *Row) Extent() int {
	n := len(r.Cells)
	for n > 0 && len(r.Cells[n-1]) == 0 {
		n--
	}
	return n
}

func (r *Row) Cell(j int) []byte {
	if j < len(r.Cells) {
		return r.Cells[j]
	}
	return nil
}

// String returns the row as messages show it.
func (r *Row) String() string {
	return phrase.Quote(bytes.Join(r.Cells[:min(len(r.Cells), 40)], []byte(", ")))
}

// A Sheet is a source of rows that may differ from what a spreadsheet shows.
type Sheet interface {
	// NoteOddities says where the rows read so far differ.
	NoteOddities()
	// Unevaluated describes the first formula that has no result, or is empty.
	Unevaluated() string
}
