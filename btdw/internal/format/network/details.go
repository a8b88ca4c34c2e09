package network

import (
	"encoding/binary"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// maxDetails is the most columns that edges keep beside their ends and weights.
const maxDetails = 1000

// Details are the cells of each edge beside its ends and its weight, such as a time.
// Most programs never ask for them, so they stay packed until Columns is called.
type Details struct {
	Names    []string
	Numerals numeral.Reader // reads the file's numbers
	types    []reading.Type
	byName   map[string]int

	// packed holds each cell as its column plus 1, its length and its bytes. A 0 moves on to the next row.
	packed []byte
	row    int     // that packed has reached
	rowOf  []int32 // for each edge; nil while edge k is row k
}

// AddColumn adds a column and returns its number, or -1 if there are too many.
func (b *Builder) AddColumn(name string, t reading.Type) int {
	d := &b.Details
	if len(d.Names) == maxDetails {
		b.Note("edges keep only the first %d of their other columns", maxDetails)
		return -1
	}
	d.Names, d.types = append(d.Names, name), append(d.types, t)
	return len(d.Names) - 1
}

// PackCell appends a cell of a column to packed details.
func PackCell[T string | []byte](packed []byte, column int, cell T) []byte {
	if column < 0 || len(cell) == 0 {
		return packed
	}
	packed = binary.AppendUvarint(packed, uint64(column+1))
	packed = binary.AppendUvarint(packed, uint64(len(cell)))
	return append(packed, cell...)
}

// PackRowEnd ends a row of packed details.
func PackRowEnd(packed []byte) []byte { return append(packed, 0) }

// AddPacked gives the latest edges their details: one packed row for each.
func (b *Builder) AddPacked(packed []byte, edges int) {
	d := &b.Details
	// Defaults and shared strings let a few bytes of a file stand for many.
	if len(d.packed) > input.FreeUnpack && b.Source.Size() > 0 && int64(len(d.packed)) > b.Source.UnpackLimit() {
		b.detailsTooLarge = true
		return
	}
	gap := len(b.From) - edges - d.row
	if need := gap + len(packed); len(d.packed)+need > cap(d.packed) {
		d.packed = slices.Grow(d.packed, need+len(d.packed)) // append grows by only a quarter
	}
	d.packed = append(d.packed, make([]byte, gap)...)
	d.packed = append(d.packed, packed...)
	d.row = len(b.From)
}

// Describe gives the latest edge its attributes, but for a weight that is in use. Of two with one key, the first counts.
func (b *Builder) Describe(fields []Field) {
	if b.detailsTooLarge {
		return
	}
	packed := b.scratch[:0]
	for _, f := range fields {
		if !b.Options.Weighted || b.weightRank == 0 || f.Key != b.weightKey {
			packed = PackCell(packed, b.columnFor(f), f.Value)
		}
	}
	if len(packed) > 0 {
		b.scratch = PackRowEnd(packed)
		b.AddPacked(b.scratch, 1)
	}
}

// columnFor returns the column of an attribute, which it adds if it is new, or -1 if there are too many.
func (b *Builder) columnFor(f Field) int {
	d := &b.Details
	column, known := d.byName[f.Key]
	if known {
		d.types[column] = d.types[column].Join(f.Type)
		return column
	}
	column = b.AddColumn(f.Key, f.Type)
	if column >= 0 {
		d.byName[f.Key] = column
	}
	return column
}

// trackRows prepares for edges to be dropped or copied. It reports false if there are no details to follow them.
func (b *Builder) trackRows() bool {
	d := &b.Details
	if d.rowOf == nil && !d.IsEmpty() {
		d.rowOf = make([]int32, len(b.From))
		for k := range d.rowOf {
			d.rowOf[k] = int32(k)
		}
	}
	return d.rowOf != nil
}

// IsEmpty reports whether no edge has any details.
func (d *Details) IsEmpty() bool { return len(d.packed) == 0 }

// unpack returns the cells of the columns that are wanted.
func (d *Details) unpack(wanted func(column int) bool) *Attributes {
	a := &Attributes{}
	for j, name := range d.Names {
		a.Order = append(a.Order, &attribute{name: name, Type: d.types[j]})
	}
	text := string(d.packed) // one copy, which the cells share
	row := int32(0)
	for at := 0; at < len(text); {
		column, n := binary.Uvarint(d.packed[at:])
		at += n
		if column == 0 {
			row++
			continue
		}
		size, n := binary.Uvarint(d.packed[at:])
		at += n
		c := a.Order[column-1]
		if repeated := len(c.Rows) > 0 && c.Rows[len(c.Rows)-1] == row; !repeated && wanted(int(column-1)) {
			c.Rows, c.Values = append(c.Rows, row), append(c.Values, text[at:at+int(size)])
			a.entries++
		}
		at += int(size)
	}
	return a
}

// rowsFor returns the number of rows that n edges come from.
func (d *Details) rowsFor(n int) int {
	if len(d.rowOf) == 0 {
		return max(n, d.row)
	}
	return max(d.row, int(slices.Max(d.rowOf))+1)
}

// Columns returns the details of n edges, and the number of columns that were too sparse to hold.
func (d *Details) Columns(n int) (columns []reading.Column, dropped int) {
	columns, dropped = d.unpack(func(int) bool { return true }).columns(d.rowsFor(n), nil, d.Numerals)
	for j, c := range columns {
		columns[j].Text, columns[j].Numbers = byEdge(c.Text, d.rowOf), byEdge(c.Numbers, d.rowOf)
	}
	return columns, dropped
}

// Text returns the cells of one column, for n edges.
func (d *Details) Text(column, n int) []string {
	a := d.unpack(func(j int) bool { return j == column })
	return byEdge(a.Order[column].Cells(d.rowsFor(n), nil), d.rowOf)
}

func byEdge[T any](cells []T, rowOf []int32) []T {
	if cells == nil || rowOf == nil {
		return cells
	}
	picked := make([]T, len(rowOf))
	for k, row := range rowOf {
		picked[k] = cells[row]
	}
	return picked
}
