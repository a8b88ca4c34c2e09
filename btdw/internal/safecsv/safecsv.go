// Package safecsv writes CSV whose text stays text in a spreadsheet, and undoes that on reading.
//
// A spreadsheet runs a cell that starts with = + - or @ as a formula, quoted or not. Such a cell
// gets a leading apostrophe. So does one that already looks guarded, which makes the rule reversible.
package safecsv

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// risky reports whether s, past any apostrophes and spaces, starts like a formula.
// A plain negative number is harmless, and is left for other programs to read.
func risky(s string) bool {
	s = strings.TrimLeftFunc(s, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) })
	if s == "" {
		return false
	}
	if s[0] == '-' {
		return len(s) == 1 || strings.Trim(s[1:], "0123456789.") != ""
	}
	return s[0] == '=' || s[0] == '+' || s[0] == '@'
}

// Guard returns s in a form that no spreadsheet evaluates.
func Guard(s string) string {
	if risky(s) {
		return "'" + s
	}
	return s
}

// Guarded reports whether cell is the result of guarding cell[1:].
func Guarded(cell []byte) bool {
	return len(cell) > 1 && cell[0] == '\'' && risky(string(cell[1:]))
}

// A Writer writes rows cell by cell, with commas unless Delimiter is changed. Flush reports the first error.
type Writer struct {
	Delimiter byte

	out     *bufio.Writer
	midRow  bool
	scratch []byte
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer {
	return &Writer{Delimiter: ',', out: bufio.NewWriterSize(w, 1<<16)}
}

// Text adds a cell of text. It is quoted wherever a reader could take it for something else:
// several cells, a comment, or a value with stray spaces.
func (w *Writer) Text(s string) {
	s = Guard(s)
	if s != "" && (strings.ContainsAny(s, ",;|\t\"\r\n\ufeff\u200b") || s != strings.TrimSpace(s) || strings.ContainsAny(s[:1], "#%/*<{[")) {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	w.cell(append(w.scratch[:0], s...))
}

// Number adds the shortest decimal that reads back as x. NaN is an empty cell.
func (w *Writer) Number(x float64) { w.cell(AppendNumber(w.scratch[:0], x)) }

// AppendNumber appends x as Number writes it.
func AppendNumber(b []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return b
	case math.IsInf(x, 1):
		return append(b, "Inf"...)
	case size == 0 || size >= 1e-4 && size < 1e15:
		return strconv.AppendFloat(b, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'e', -1, 64)
}

// A bufio.Writer keeps its first error, so cell and EndRow leave errors to Flush.
func (w *Writer) cell(b []byte) {
	if w.midRow {
		_ = w.out.WriteByte(w.Delimiter)
	}
	_, _ = w.out.Write(b)
	w.midRow, w.scratch = true, b
}

// EndRow ends the current row.
func (w *Writer) EndRow() {
	_ = w.out.WriteByte('\n')
	w.midRow = false
}

// Flush writes what is buffered and returns the first error that writing met.
func (w *Writer) Flush() error { return w.out.Flush() }
