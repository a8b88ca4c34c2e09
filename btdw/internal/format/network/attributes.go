package network

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// Attributes holds named values of rows, sparsely, since a file may name any number of them.
type Attributes struct {
	Order   []*attribute
	ByName  map[string]*attribute
	entries int
}

type attribute struct {
	name     string
	Fallback string // for the rows that have no value
	Type     reading.Type
	Rows     []int32
	Values   []string
}

// Named returns the attribute of that name, adding it if it is new.
func (a *Attributes) Named(name string) *attribute {
	at := a.ByName[name]
	if at == nil {
		if a.ByName == nil {
			a.ByName = map[string]*attribute{}
		}
		at = &attribute{name: name}
		a.ByName[name], a.Order = at, append(a.Order, at)
	}
	return at
}

// Set gives a row some values. A later value replaces an earlier one.
func (a *Attributes) Set(row int32, fields ...Field) {
	for _, f := range fields {
		at := a.Named(f.Key)
		if len(at.Rows) == 0 {
			at.Type = f.Type
		}
		at.Type = at.Type.Join(f.Type)
		at.Rows, at.Values = append(at.Rows, row), append(at.Values, f.Value)
	}
	a.entries += len(fields)
}

// Cells returns a value for each of n rows. Row i goes to place[i], if place is not nil.
func (at *attribute) Cells(n int, place []int32) []string {
	cells := make([]string, n)
	if at.Fallback != "" {
		for i := range cells {
			cells[i] = at.Fallback
		}
	}
	for k, row := range at.Rows {
		if place != nil {
			row = place[row]
		}
		cells[row] = at.Values[k]
	}
	return cells
}

// Columns returns the attributes of n nodes as columns. Node i goes to place[i], if place is not nil.
func (a *Attributes) Columns(r *reading.File, n int, place []int32) []reading.Column {
	columns, dropped := a.columns(n, place, numeral.Reader{Mark: '.'})
	if dropped > 0 {
		r.Note("%s that few nodes have dropped, to bound memory", phrase.Counted(dropped, "node attribute"))
	}
	return columns
}

// columns leaves out the rarest attributes if they would be nearly all gaps, and counts those.
func (a *Attributes) columns(n int, place []int32, numerals numeral.Reader) (columns []reading.Column, dropped int) {
	spare := reading.MaxImplied + 4*a.entries
	for _, at := range a.Order {
		if len(at.Rows) == 0 && at.Fallback == "" {
			continue
		}
		if gaps := n - len(at.Rows); gaps > n/2 {
			spare -= gaps
			if spare < 0 {
				dropped++
				continue
			}
		}
		c := reading.Column{Name: at.name, Text: at.Cells(n, place), Type: at.Type}
		// Programs do not group digits, so in their files 1,200 is a pair of numbers.
		isList := numerals.Usual == 0 && slices.ContainsFunc(c.Text, func(s string) bool { return strings.Contains(s, ",") })
		if own := numerals; !isList {
			c.Numbers, _, _ = own.ParseAll(c.Text)
		}
		columns = append(columns, c)
	}
	return columns, dropped
}
