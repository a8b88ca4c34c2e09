package reading

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// A Column holds cells as they were written, their values as numbers, or both.
type Column struct {
	Name    string
	Text    []string
	Numbers []float64 // NaN for a missing one
	Type    Type
}

// A Type is the kind of value that a file declares for an attribute.
type Type uint8

// The types that GraphML, GEXF, JSON and Parquet all have.
const (
	Undeclared Type = iota
	Boolean
	Integer
	Real
	String
)

// Join returns the type of a column that has values of both types.
func (t Type) Join(u Type) Type {
	switch {
	case t == u:
		return t
	case min(t, u) == Integer && max(t, u) == Real:
		return Real
	}
	return Undeclared
}

// Len returns the number of cells.
func (c Column) Len() int { return max(len(c.Text), len(c.Numbers)) }

// AppendPlain appends a cell, with a number such as 1.234,5 or $5 as programs write it.
// Other cells stay as they were written, since the label 007 is not 7.
func (c Column) AppendPlain(b []byte, row int) []byte {
	if c.Text == nil {
		return safecsv.AppendNumber(b, c.Numbers[row])
	}
	if c.Numbers != nil && !math.IsNaN(c.Numbers[row]) {
		if x, ok := numeral.Parse(c.Text[row]); !ok || x != c.Numbers[row] {
			return safecsv.AppendNumber(b, c.Numbers[row])
		}
	}
	return append(b, c.Text[row]...)
}

// ValueType returns the type in which to store c: the declared one if its cells bear that out, or else the one that they suggest.
func (c Column) ValueType() Type {
	switch {
	case c.Type == String:
		return String
	case c.Type == Boolean && c.all(func(cell string) bool { return isTruthValue(cell) || cell == "0" || cell == "1" }):
		return Boolean
	case c.Numbers == nil && c.all(isTruthValue) && slices.ContainsFunc(c.Text, isTruthValue):
		return Boolean
	case c.Numbers == nil, c.Type != Real && slices.ContainsFunc(c.Text, isCode):
		return String
	case c.Type == Real, c.Type == Undeclared && c.Text == nil:
		return Real
	}
	for row, x := range c.Numbers {
		if math.IsNaN(x) {
			continue
		}
		if _, ok := c.Integer(row); !ok {
			return Real
		}
	}
	return Integer
}

// Cell returns a cell as it was given.
func (c Column) Cell(row int) string {
	if c.Text == nil {
		return string(safecsv.AppendNumber(nil, c.Numbers[row]))
	}
	return c.Text[row]
}

// IsTrue reads a cell of a column of truth values.
func (c Column) IsTrue(row int) bool {
	return c.Text[row] == "1" || strings.EqualFold(c.Text[row], "true")
}

// Integer returns a cell that is written as a whole number. It keeps digits that a float64 would round.
func (c Column) Integer(row int) (int64, bool) {
	var buffer [32]byte
	v, err := strconv.ParseInt(string(c.AppendPlain(buffer[:0], row)), 10, 64)
	return v, err == nil
}

// all reports whether f holds of every cell of text that is not empty.
func (c Column) all(f func(string) bool) bool {
	return c.Text != nil && !slices.ContainsFunc(c.Text, func(cell string) bool { return cell != "" && !f(cell) })
}

func isTruthValue(cell string) bool {
	return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false")
}

// isCode reports whether a cell of digits would not survive as a number: 007, or one too long for 64 bits.
func isCode(cell string) bool {
	if len(cell) > 1 && cell[0] == '0' && cell[1]-'0' <= 9 {
		return true
	}
	if len(cell) < 19 {
		return false
	}
	_, err := strconv.ParseInt(cell, 10, 64)
	return errors.Is(err, strconv.ErrRange) && !strings.ContainsAny(cell, ".,eE")
}

// DistinctColumns numbers the columns whose name an earlier one has.
func DistinctColumns(columns []Column) []Column {
	last := map[string]int{}
	for j := range columns {
		base := columns[j].Name
		for last[columns[j].Name] > 0 {
			last[base]++
			columns[j].Name = fmt.Sprintf("%s (%d)", base, last[base])
		}
		last[columns[j].Name] = 1
	}
	return columns
}
