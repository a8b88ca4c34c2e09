package parquet

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// A page ends at this many rows or bytes, whichever comes first.
const pageRows, pageBytes = 1 << 16, 1 << 20

// A writer counts what it writes, since the footer says where each column starts.
type writer struct {
	out    *bufio.Writer
	offset int64
	zip    *gzip.Writer
}

// put leaves errors to the Flush of the bufio.Writer, which keeps its first.
func (w *writer) put(parts ...[]byte) {
	for _, b := range parts {
		_, _ = w.out.Write(b)
		w.offset += int64(len(b))
	}
}

// Write writes columns that each have a declared type, as one group of rows. Any cell may be null.
func Write(out *bufio.Writer, columns []reading.Column) error {
	if len(columns) == 0 {
		return errors.New("a Parquet file needs at least one column")
	}
	w := &writer{out: out}
	w.zip, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed) // the level is valid
	w.put([]byte(magic))
	group := format.RowGroup{NumRows: int64(columns[0].Len())}
	meta := format.FileMetaData{Version: 1, NumRows: group.NumRows, CreatedBy: "walkbook"}
	meta.Schema = append(meta.Schema, format.SchemaElement{Name: "schema", NumChildren: thrift.New(int32(len(columns)))})
	for _, c := range columns {
		element := schemaOf(c)
		written, err := w.column(c, element.Type.V)
		if err != nil {
			return err
		}
		meta.Schema, group.Columns = append(meta.Schema, element), append(group.Columns, format.ColumnChunk{MetaData: written})
		group.TotalByteSize += written.TotalUncompressedSize
	}
	if group.NumRows > 0 {
		meta.RowGroups = append(meta.RowGroups, group)
	} else {
		meta.RowGroups = thrift.Slice[format.RowGroup]{}
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &meta)
	w.put(footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte(magic))
	return err
}

func schemaOf(c reading.Column) format.SchemaElement {
	e := format.SchemaElement{Name: c.Name, RepetitionType: thrift.New(format.Optional)}
	switch c.Type {
	case reading.Boolean:
		e.Type.Set(format.Boolean)
	case reading.Integer:
		e.Type.Set(format.Int64)
	case reading.Real:
		e.Type.Set(format.Double)
	default:
		e.Type.Set(format.ByteArray)
		e.ConvertedType.Set(deprecated.UTF8)
		e.LogicalType.Value = &format.StringType{}
	}
	return e
}

func (w *writer) column(c reading.Column, physical format.Type) (format.ColumnMetaData, error) {
	meta := format.ColumnMetaData{Type: physical, Encoding: thrift.Slice[format.Encoding]{format.Plain, format.RLE}, PathInSchema: thrift.Slice[string]{c.Name},
		Codec: format.Gzip, NumValues: int64(c.Len()), DataPageOffset: w.offset}
	var packed bytes.Buffer
	for row := 0; row < c.Len(); {
		page, rows := plainPage(c, row)
		row += rows
		packed.Reset()
		w.zip.Reset(&packed)
		_, _ = w.zip.Write(page) // a Buffer takes all
		_ = w.zip.Close()
		header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
			Type: format.DataPage, UncompressedPageSize: int32(len(page)), CompressedPageSize: int32(packed.Len()),
			DataPageHeader: thrift.New(format.DataPageHeader{NumValues: int32(rows), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE}),
		})
		if err != nil {
			return meta, err
		}
		w.put(header, packed.Bytes())
		meta.TotalUncompressedSize += int64(len(header) + len(page))
	}
	meta.TotalCompressedSize = w.offset - meta.DataPageOffset
	return meta, nil
}

// plainPage encodes some rows from the given one on: a bit for each that has a value, and then the values.
func plainPage(c reading.Column, start int) (page []byte, rows int) {
	var present, truths bitList
	var values []byte
	for row := start; row < min(c.Len(), start+pageRows) && len(values) < pageBytes; row++ {
		has := true
		switch c.Type {
		case reading.Boolean:
			has = c.Text[row] != ""
			if has {
				truths.add(c.IsTrue(row))
			}
		case reading.Integer:
			var v int64
			v, has = c.Integer(row)
			if has {
				values = binary.LittleEndian.AppendUint64(values, uint64(v))
			}
		case reading.Real:
			has = !math.IsNaN(c.Numbers[row])
			if has {
				values = binary.LittleEndian.AppendUint64(values, math.Float64bits(c.Numbers[row]))
			}
		default:
			text := strings.ToValidUTF8(c.Cell(row), "\ufffd")
			values = append(binary.LittleEndian.AppendUint32(values, uint32(len(text))), text...)
		}
		present.add(has)
	}
	levels := append(binary.AppendUvarint(nil, uint64(len(present.bytes))<<1|1), present.bytes...)
	return slices.Concat(binary.LittleEndian.AppendUint32(nil, uint32(len(levels))), levels, truths.bytes, values), present.n
}

type bitList struct {
	bytes []byte
	n     int
}

func (l *bitList) add(bit bool) {
	if l.n%8 == 0 {
		l.bytes = append(l.bytes, 0)
	}
	if bit {
		l.bytes[l.n/8] |= 1 << (l.n % 8)
	}
	l.n++
}
