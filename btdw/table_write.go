package btdw

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/walkbook/walkbook/btdw/internal/format/write"
)

// Save writes the table to a file, in the format that the name ends in: ".csv", ".tsv", ".json" (a list of records),
// ".parquet" or ".xlsx", and then perhaps ".gz". [LoadTable] and pandas read them all.
// A file that is already there is replaced only once the new one is complete, and not if it is read-only.
func (t *Table) Save(path string) error {
	if err := t.Err(); err != nil {
		return err
	}
	kind := endingOf(path)
	if !write.CanWriteTable(kind) {
		return fileError(path, errors.New("the name must end in .csv, .tsv, .json, .parquet or .xlsx, and then perhaps .gz"))
	}
	return saveFile(path, func(w io.Writer) error { return write.Table(w, kind, fileColumns(t.columns)) })
}

// WriteCSV writes a header and every row, with numbers in full and missing ones blank.
// Text that a spreadsheet would run as a formula, such as =1+1, gets a leading apostrophe, which LoadTable removes.
func (t *Table) WriteCSV(w io.Writer) error {
	if err := t.Err(); err != nil {
		return err
	}
	return write.Table(w, "csv", fileColumns(t.columns))
}

// String lays out the first 1,000 rows in aligned columns, and then the notes. Of a failed table it gives the error.
func (t *Table) String() string {
	if err := t.Err(); err != nil {
		return err.Error()
	}
	shown := min(t.NumRows(), 1000)
	lines := t.alignedLines(shown)
	if rest := t.NumRows() - shown; rest > 0 {
		lines = append(lines, fmt.Sprintf("… and %d more rows", rest))
	}
	for _, note := range t.Notes() {
		lines = append(lines, "Note: "+note)
	}
	return strings.Join(lines, "\n")
}

// WriteText writes a header and every row in aligned columns, as String lays them out, with no notes.
func (t *Table) WriteText(w io.Writer) error {
	if err := t.Err(); err != nil {
		return err
	}
	_, err := io.WriteString(w, strings.Join(t.alignedLines(t.NumRows()), "\n")+"\n")
	return err
}

// alignedLines returns the header and the first rows, with numbers to the right and text to the left.
func (t *Table) alignedLines(rows int) []string {
	lines := make([]string, 1+rows)
	for j, c := range t.columns {
		cells := []string{printable(c.name)}
		widest := textWidth(cells[0])
		for row := range rows {
			cells = append(cells, printable(c.shown(row)))
			widest = max(widest, textWidth(cells[row+1]))
		}
		for i, cell := range cells {
			if j > 0 {
				lines[i] += "  "
			}
			if pad := strings.Repeat(" ", widest-textWidth(cell)); c.numbers != nil {
				lines[i] += pad + cell
			} else {
				lines[i] += cell + pad
			}
		}
	}
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}

// printable quotes text that would break a line or drive a terminal.
func printable(s string) string {
	if strings.ContainsFunc(s, unicode.IsControl) {
		return strconv.Quote(s)
	}
	return s
}

// textWidth returns the number of terminal columns that s fills.
func textWidth(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
