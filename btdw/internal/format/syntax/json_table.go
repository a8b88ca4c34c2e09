package syntax

import (
	"cmp"
	"errors"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// asRecords is the way out for the other layouts of a data frame.
const asRecords = `from pandas, save it as CSV or with orient="records"`

// JSONTable reads a list of objects, objects one to a line, a data frame, or the nodes of a graph.
func JSONTable(b *network.Builder) ([]reading.Column, error) {
	b.Kind = "a table in JSON"
	if top, ok, err := readCollections(b.File); err != nil {
		return nil, err
	} else if ok {
		if columns := frameColumns(b.File, top); columns != nil {
			columns[0].Name = cmp.Or(columns[0].Name, "column 1")
			return reading.DistinctColumns(columns), nil
		}
	}
	s := &jsonScanner{scanner: scanner{Text: b.Text}}
	var attrs network.Attributes
	rows, loose := int32(0), 0
	add := func(fields []network.Field) {
		attrs.Set(rows, fields...)
		rows++
	}
	list := func() {
		s.array(func() {
			if s.look() != '{' {
				s.expected("an object for each row (" + asRecords + ")")
			}
			add(s.flatten("", nil))
		})
	}
	for s.look() != 0 {
		switch s.look() {
		case '[':
			list()
		case '{':
			var own []network.Field
			before := rows
			s.object(func(key string) {
				if s.look() == '[' && slices.Contains([]string{"nodes", "data", "rows", "records"}, key) {
					list()
				} else if key == "links" || key == "edges" {
					s.skip()
				} else {
					own = s.flatten(key, own)
				}
			})
			if rows == before {
				add(own)
				loose++
			}
		default:
			s.expected("{ or [")
		}
	}
	if len(attrs.Order) == 0 {
		s.failf("the JSON has no rows")
	}
	if s.Err() != nil {
		return nil, s.Err()
	}
	if rows == 1 && loose == 1 {
		return nil, errors.New("the JSON is one object, not a list with an object for each row; " + asRecords)
	}
	return attrs.Columns(b.File, int(rows), nil), nil
}
