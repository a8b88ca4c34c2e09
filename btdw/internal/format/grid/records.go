package grid

import (
	"context"

	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// OfRecords returns the grid of a source that knows its columns, such as a Parquet file or a table in memory.
// Its first row is their names, and the rest are numbered from 1. The types may be nil.
func OfRecords(names []string, types []reading.Type, records RowSource) *Grid {
	header := &Row{}
	for _, name := range names {
		header.Cells = append(header.Cells, []byte(name))
	}
	g := OfRows(&prefixed{first: []*Row{header}, rest: records})
	g.HasHeader, g.Types = true, types
	return g
}

// OfRows returns the grid of rows that can be read only once.
func OfRows(rows RowSource) *Grid {
	g := TakeSample(rows)
	again := &prefixed{rest: rows, fault: g.Fault}
	for _, s := range g.Sample {
		r := &Row{Line: s.Line}
		for _, cell := range s.Cells {
			r.Cells = append(r.Cells, []byte(cell))
		}
		again.first = append(again.first, r)
	}
	g.Rows = again
	return &g
}

// prefixed gives some rows before those of another source, or before its fault.
type prefixed struct {
	first []*Row
	fault error
	rest  RowSource
}

func (p *prefixed) Next() (*Row, error) {
	switch {
	case len(p.first) > 0:
		r := p.first[0]
		p.first = p.first[1:]
		return r, nil
	case p.fault != nil:
		return nil, p.fault
	}
	return p.rest.Next()
}

// Cells is a source of rows whose cells are made one by one.
type Cells struct {
	Context     context.Context
	Rows, Width int
	Append      func(text []byte, row, column int) ([]byte, error) // appends a cell; it is called in order

	row  Row
	text []byte
	ends []int
}

// Next returns the next row, even if it is blank.
func (c *Cells) Next() (_ *Row, err error) {
	if c.row.Line == c.Rows {
		return nil, nil
	}
	if c.row.Line%SampleRows == 0 && c.Context.Err() != nil {
		return nil, c.Context.Err()
	}
	c.text, c.ends = c.text[:0], c.ends[:0]
	for j := range c.Width {
		c.text, err = c.Append(c.text, c.row.Line, j)
		if err != nil {
			return nil, err
		}
		c.ends = append(c.ends, len(c.text))
	}
	c.row = Row{Cells: c.row.Cells[:0], Line: c.row.Line + 1}
	start := 0
	for _, end := range c.ends {
		c.row.Cells, start = append(c.row.Cells, c.text[start:end:end]), end
	}
	return &c.row, nil
}

// OfColumns returns the grid of a table in memory.
func OfColumns(ctx context.Context, columns []reading.Column) *Grid {
	cells := &Cells{Context: ctx, Width: len(columns)}
	var names []string
	var types []reading.Type
	for _, c := range columns {
		names, types = append(names, c.Name), append(types, c.ValueType())
		cells.Rows = c.Len()
	}
	cells.Append = func(text []byte, row, column int) ([]byte, error) { return columns[column].AppendPlain(text, row), nil }
	return OfRecords(names, types, cells)
}
