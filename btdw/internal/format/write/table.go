package write

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/parquet"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

var tableWriters = map[string]func(*bufio.Writer, []reading.Column) error{
	"csv":     func(out *bufio.Writer, columns []reading.Column) error { return delimited(out, ',', columns) },
	"tsv":     func(out *bufio.Writer, columns []reading.Column) error { return delimited(out, '\t', columns) },
	"json":    jsonRecords,
	"xlsx":    workbook,
	"parquet": func(out *bufio.Writer, columns []reading.Column) error { return parquet.Write(out, typed(columns)) },
}

// CanWriteTable reports whether Table knows the format.
func CanWriteTable(format string) bool { return tableWriters[format] != nil }

// Table writes columns of equal length in a format that CanWriteTable accepts.
func Table(w io.Writer, format string, columns []reading.Column) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if err := tableWriters[format](out, columns); err != nil {
		return err
	}
	return out.Flush()
}

func rowsOf(columns []reading.Column) int {
	if len(columns) == 0 {
		return 0
	}
	return columns[0].Len()
}

func delimited(out *bufio.Writer, delimiter byte, columns []reading.Column) error {
	w := safecsv.NewWriter(out)
	w.Delimiter = delimiter
	for _, c := range columns {
		w.Text(c.Name)
	}
	w.EndRow()
	for row := range rowsOf(columns) {
		for _, c := range columns {
			writeCSVCell(w, c, row)
		}
		w.EndRow()
	}
	return w.Flush()
}

// writeCSVCell writes a number as a number, unless that would lose digits that a file gave it, as in 007.
func writeCSVCell(w *safecsv.Writer, c reading.Column, row int) {
	if c.Text == nil {
		w.Number(c.Numbers[row])
		return
	}
	text := c.Text[row]
	if c.Numbers != nil && !math.IsNaN(c.Numbers[row]) {
		text = string(c.AppendPlain(nil, row))
		if c.Numbers[row] < 0 && safecsv.Guard(text) != text { // -1e-05 is no formula
			w.Number(c.Numbers[row])
			return
		}
	}
	w.Text(text)
}

// typed returns the columns, each with the type in which it is to be stored.
func typed(columns []reading.Column) []reading.Column {
	columns = slices.Clone(columns)
	for j, c := range columns {
		columns[j].Type = c.ValueType()
	}
	return columns
}

// cellText returns a cell of a typed column as text, which is empty if the value is missing.
func cellText(c reading.Column, row int) string {
	switch c.Type {
	case reading.Boolean:
		if c.Text[row] == "" {
			return ""
		}
		return strconv.FormatBool(c.IsTrue(row))
	case reading.Integer:
		if v, ok := c.Integer(row); ok {
			return strconv.FormatInt(v, 10)
		}
		return ""
	case reading.Real: // Infinity is the one spelling that Java, Python and Go all read
		return strings.Replace(numberText(c.Numbers[row]), "Inf", "Infinity", 1)
	}
	return c.Cell(row)
}

// jsonRecords writes a list with an object for each row. JSON has no infinite numbers, so those are strings.
func jsonRecords(out *bufio.Writer, columns []reading.Column) error {
	quoted := func(s string) string {
		text, _ := json.Marshal(s) // strings always marshal
		return string(text)
	}
	columns = typed(columns)
	keys := make([]string, len(columns))
	for j, c := range columns {
		keys[j] = ", " + quoted(c.Name) + ": "
	}
	put(out, "[")
	for row := range rowsOf(columns) {
		if row > 0 {
			put(out, ",")
		}
		put(out, "\n{")
		for j, c := range columns {
			key, cell := keys[j], cellText(c, row)
			if j == 0 {
				key = key[len(", "):]
			}
			switch {
			case c.Type == reading.String || strings.HasSuffix(cell, "Infinity"):
				cell = quoted(cell)
			case cell == "":
				cell = "null"
			case c.Type == reading.Real && !strings.ContainsAny(cell, ".e"):
				cell += ".0"
			}
			put(out, key, cell)
		}
		put(out, "}")
	}
	put(out, "\n]\n")
	return nil
}
