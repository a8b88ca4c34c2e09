// Package csvout writes CSV in which text stays text when a spreadsheet opens it.
package csvout

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Writer writes a row at a time. Flush reports the first error.
type Writer struct {
	out *csv.Writer
	row []string
}

// New returns a Writer on w.
func New(w io.Writer) *Writer { return &Writer{out: csv.NewWriter(w)} }

// Text adds a cell of text to the row. Text that a spreadsheet would run as a formula gets a leading apostrophe.
func (w *Writer) Text(s string) {
	if needsGuard(s) {
		s = "'" + s
	}
	w.row = append(w.row, s)
}

// Number adds the shortest decimal that reads back as x, or an empty cell for NaN.
func (w *Writer) Number(x float64) { w.row = append(w.row, Format(x)) }

// EndRow writes the row.
func (w *Writer) EndRow() {
	_ = w.out.Write(w.row) // the error is sticky, and Flush returns it
	w.row = w.row[:0]
}

// Flush writes what is buffered.
func (w *Writer) Flush() error {
	w.out.Flush()
	return w.out.Error()
}

// Format returns the text that Number writes for x.
func Format(x float64) string {
	switch {
	case math.IsNaN(x):
		return ""
	case math.IsInf(x, 1):
		return "Inf" // "+Inf" would be a formula
	case x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Unguard removes the apostrophe that Text added, if it added one.
func Unguard(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok && needsGuard(rest) {
		return rest
	}
	return cell
}

var negativeNumber = regexp.MustCompile(`^-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// needsGuard looks past apostrophes, so that Unguard can tell "'=1" guarded from "'=1" as given,
// and past spaces, which some spreadsheets trim.
func needsGuard(s string) bool {
	rest := strings.TrimLeft(s, "' ")
	return rest != "" && strings.IndexByte("=+-@\t\r", rest[0]) >= 0 && !negativeNumber.MatchString(rest)
}
