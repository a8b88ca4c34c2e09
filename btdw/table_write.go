package btdw

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// WriteCSV writes a header and every row, with numbers in full and missing ones blank.
// Text that a spreadsheet would run as a formula, such as =1+1, gets a leading apostrophe, which LoadTable removes.
func (t *Table) WriteCSV(w io.Writer) error {
	out := safecsv.NewWriter(w)
	for _, c := range t.columns {
		out.Text(c.name)
	}
	out.EndRow()
	for row := range t.NumRows() {
		for _, c := range t.columns {
			if c.text != nil {
				out.Text(c.text[row])
			} else {
				out.Number(c.numbers[row])
			}
		}
		out.EndRow()
	}
	return out.Flush()
}

// String lays out the first 1,000 rows in aligned columns, and then the notes.
func (t *Table) String() string {
	shown := min(t.NumRows(), 1000)
	lines := make([]string, 1+shown)
	for j, c := range t.columns {
		cells := []string{printable(c.name)}
		widest := textWidth(cells[0])
		for row := range shown {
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
	if rest := t.NumRows() - shown; rest > 0 {
		lines = append(lines, fmt.Sprintf("… and %d more rows", rest))
	}
	for _, note := range t.Notes() {
		lines = append(lines, "Note: "+note)
	}
	return strings.Join(lines, "\n")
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
