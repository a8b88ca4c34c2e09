// Package parquet reads and writes flat tables in Apache Parquet.
//
// It uses parquet-go for the metadata, and decodes pages itself. That library's own reader takes whatever memory
// a page declares, and would add its protobuf and geometry packages to every program that uses btdw.
package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dsnet/compress/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

const magic = "PAR1"

// A file is a Parquet file that is being read row by row.
type file struct {
	source  *input.Source
	content *io.SectionReader
	groups  []format.RowGroup // those not yet begun
	columns []*column
	left    int64 // rows of the current group
	zstd    *zstd.Decoder

	// Bytes of pages and of cells so far. Each is held to the limit on unpacked size.
	pageBytes, cellBytes int64
}

// Grid returns the rows of a Parquet file. Its lists and maps are left out, with a note.
func Grid(r *reading.File) (*grid.Grid, error) {
	r.Kind = " in a Parquet file"
	f := &file{source: r.Source, content: r.Source.Content}
	meta, err := f.footer()
	if err != nil {
		return nil, err
	}
	leaves, err := flatten(meta.Schema)
	if err != nil {
		return nil, err
	}
	var names, skipped []string
	var types []reading.Type
	for _, c := range leaves {
		switch {
		case c.toText == nil:
			skipped = append(skipped, c.name)
		case c.name == "__index_level_0__": // pandas' unnamed index, which its CSV has first
			f.columns, names, types = slices.Insert(f.columns, 0, c), slices.Insert(names, 0, ""), slices.Insert(types, 0, c.valueType)
		default:
			f.columns, names, types = append(f.columns, c), append(names, c.name), append(types, c.valueType)
		}
	}
	if skipped != nil {
		r.Note("the columns %s hold lists or values of a rare type, and were left out", phrase.QuoteAll(skipped))
	}
	if f.columns == nil {
		return nil, errors.New("the Parquet file has no columns of plain values")
	}
	rows := int64(0)
	for _, g := range meta.RowGroups {
		if len(g.Columns) != len(leaves) || g.NumRows < 0 {
			return nil, damaged("a group of rows does not fit the schema")
		}
		rows += min(g.NumRows, math.MaxInt32)
		if rows > f.source.UnpackLimit()/reading.ItemCost/int64(len(f.columns)) {
			return nil, errTooLarge
		}
	}
	if rows != meta.NumRows {
		return nil, damaged("its groups do not hold the rows that it declares")
	}
	f.groups = meta.RowGroups
	return grid.OfRecords(names, types, &grid.Cells{Context: r.Context, Rows: int(rows), Width: len(names), Append: f.appendCell}), nil
}

var errTooLarge = fmt.Errorf("the Parquet file unpacks to more than the limit of %d MiB plus %d times its size; if you trust it, save it as CSV", input.FreeUnpack>>20, input.MaxRatio)

func damaged(why string) error {
	return fmt.Errorf("the Parquet file is damaged or cut off (%s); copy or download it again", why)
}

// footer reads the description of the file, which stands at its end, before its own length and the magic.
func (f *file) footer() (*format.FileMetaData, error) {
	size := f.content.Size()
	end, err := f.bytesAt(size-8, 8)
	if err != nil {
		return nil, err
	} else if string(end[4:]) != magic {
		return nil, damaged("it has no footer")
	}
	length := int64(binary.LittleEndian.Uint32(end))
	footer, err := f.bytesAt(size-8-length, length)
	if err != nil {
		return nil, err
	}
	meta := new(format.FileMetaData)
	_, err = decodeThrift(footer, meta)
	return meta, err
}

func (f *file) bytesAt(offset, length int64) ([]byte, error) {
	if offset < 0 || length < 0 || length > f.content.Size()-offset {
		return nil, damaged("a part lies outside it")
	}
	b := make([]byte, length)
	if n, err := f.content.ReadAt(b, offset); n < len(b) {
		return nil, err
	}
	return b, nil
}

// appendCell appends the next value of column j.
func (f *file) appendCell(text []byte, row, j int) ([]byte, error) {
	if j == 0 {
		for f.left == 0 {
			f.startGroup()
		}
		f.left--
	}
	before := len(text)
	text, err := f.columns[j].appendNext(f, text)
	f.cellBytes += int64(max(reading.ItemCost, len(text)-before))
	switch {
	case err != nil:
		return nil, err
	case len(text) > input.MaxLine:
		return nil, input.Errorf(row+1, "the row is longer than the limit of %d MiB", input.MaxLine>>20)
	case f.cellBytes > input.FreeUnpack && f.cellBytes > f.source.UnpackLimit():
		return nil, errTooLarge
	}
	return text, nil
}

func (f *file) startGroup() {
	g := f.groups[0]
	f.groups, f.left = f.groups[1:], g.NumRows
	for _, c := range f.columns {
		meta := g.Columns[c.leaf].MetaData
		c.chunk = chunk{codec: meta.Codec, offset: meta.DataPageOffset, rows: g.NumRows}
		if meta.DictionaryPageOffset > 0 {
			c.chunk.offset = min(c.chunk.offset, meta.DictionaryPageOffset)
		}
	}
}

// unpack decompresses a page that declares the given size.
func (f *file) unpack(codec format.CompressionCodec, packed []byte, size int32) (page []byte, err error) {
	f.pageBytes += int64(max(size, int32(len(packed))))
	switch {
	case size < 0:
		return nil, damaged("a page has a negative size")
	case f.pageBytes > f.source.UnpackLimit():
		return nil, errTooLarge
	case codec == format.Uncompressed || size == 0:
		return packed[:min(len(packed), int(size))], nil
	}
	page = make([]byte, size)
	n := 0
	switch codec {
	case format.Snappy:
		n, err = snappy.DecodedLen(packed)
		if err == nil && n == len(page) {
			page, err = snappy.Decode(page, packed)
		}
	case format.Zstd:
		if f.zstd == nil { // with one decoder and no stream, it starts no goroutine that would need closing
			f.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		}
		if err == nil {
			page, err = f.zstd.DecodeAll(packed, page[:0])
			n = len(page)
		}
	case format.Gzip:
		var z *gzip.Reader
		z, err = gzip.NewReader(bytes.NewReader(packed))
		if err == nil {
			n, err = io.ReadFull(z, page)
		}
		if err == nil { // the checksum is tested at the end
			_, err = io.Copy(io.Discard, io.LimitReader(z, 1))
		}
	case format.Brotli: // the better-known package would bring in net/http
		var z *brotli.Reader
		z, err = brotli.NewReader(bytes.NewReader(packed), nil)
		if err == nil {
			n, err = io.ReadFull(z, page)
		}
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(packed, page)
	default:
		return nil, fmt.Errorf("the Parquet file is compressed with %v, which is not read; save it with snappy, zstd or gzip", codec)
	}
	if err != nil || n != int(size) {
		return nil, damaged("a page does not unpack")
	}
	return page, nil
}
