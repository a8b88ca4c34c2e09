package parquet

import (
	"hash/crc32"
	"math/bits"

	"github.com/parquet-go/parquet-go/format"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// A chunk is what is left to read of one column in one group of rows.
type chunk struct {
	codec      format.CompressionCodec
	offset     int64 // of the next page
	rows       int64 // in the pages from there on
	dictionary [][]byte

	// The current page.
	left     int32
	levels   *hybrid // nil if every row has a value
	values   values
	indirect bool // the values come from the dictionary, and are text already
}

// appendNext appends the column's next value as text, or nothing if it is null.
func (c *column) appendNext(f *file, text []byte) ([]byte, error) {
	k := &c.chunk
	for k.left == 0 {
		if err := c.readPage(f); err != nil {
			return nil, err
		}
	}
	k.left--
	if k.levels != nil {
		if level, err := k.levels.next(); err != nil || level < c.depth {
			return text, err
		}
	}
	value, err := k.values()
	switch {
	case err != nil:
		return nil, err
	case k.indirect:
		return append(text, value...), nil
	}
	return c.toText(text, value), nil
}

// pageAt reads the page at an offset, and returns where the next one starts.
func (f *file) pageAt(offset int64) (header format.PageHeader, body []byte, next int64, err error) {
	// A header does not state its own length, and its statistics may hold long values.
	length := 0
	for guess := int64(256); ; guess *= 16 {
		head, err := f.bytesAt(offset, min(guess, f.content.Size()-offset))
		if err != nil {
			return header, nil, 0, err
		}
		f.pageBytes += int64(len(head)) // so that pages which overlap cannot take time without limit
		length, err = decodeThrift(head, &header)
		if err == nil {
			break
		} else if err != errShortThrift || int64(len(head)) < guess || guess >= input.MaxLine {
			return header, nil, 0, err
		}
	}
	body, err = f.bytesAt(offset+int64(length), int64(header.CompressedPageSize))
	f.pageBytes += int64(len(body))
	if err == nil && f.pageBytes > f.source.UnpackLimit() {
		err = errTooLarge
	} else if err == nil && header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(body) {
		err = damaged("a page's checksum is wrong")
	}
	return header, body, offset + int64(length+len(body)), err
}

func (c *column) readPage(f *file) error {
	k := &c.chunk
	header, body, next, err := f.pageAt(k.offset)
	if err != nil {
		return err
	}
	k.offset = next
	var levels []byte
	var encoding format.Encoding
	switch size := header.UncompressedPageSize; header.Type {
	case format.DictionaryPage:
		body, err = f.unpack(k.codec, body, size)
		if err != nil {
			return err
		}
		return c.readDictionary(f, body, int(header.DictionaryPageHeader.V.NumValues))
	case format.DataPage: // the levels are compressed with the values
		h := header.DataPageHeader.V
		k.left, encoding = h.NumValues, h.Encoding
		body, err = f.unpack(k.codec, body, size)
		if err == nil && c.depth > 0 && h.DefinitionLevelEncoding != format.RLE {
			err = unknownEncoding(h.DefinitionLevelEncoding)
		} else if err == nil && c.depth > 0 {
			levels, body, err = cutPrefixed(body)
		}
	case format.DataPageV2:
		h := header.DataPageHeaderV2.V
		k.left, encoding = h.NumValues, h.Encoding
		start, end := int(h.RepetitionLevelsByteLength), int(h.RepetitionLevelsByteLength)+int(h.DefinitionLevelsByteLength)
		if start < 0 || end < start || end > len(body) {
			return errShortPage
		}
		levels, body = body[start:end], body[end:]
		if !h.IsCompressed.Valid || h.IsCompressed.V {
			body, err = f.unpack(k.codec, body, size-int32(end))
		}
	default:
		return nil
	}
	k.rows -= int64(k.left)
	if err != nil {
		return err
	} else if k.left < 0 || k.rows < 0 {
		return damaged("a column has more values than there are rows")
	}
	k.levels = nil
	if c.depth > 0 {
		k.levels = &hybrid{data: levels, width: bits.Len32(c.depth)}
	}
	k.indirect = usesDictionary(encoding)
	k.values, err = c.decoder(encoding, body, int(k.left))
	return err
}

func (c *column) readDictionary(f *file, page []byte, n int) error {
	const entryCost = 32 // a slice, and some text
	f.pageBytes += entryCost * int64(max(n, 0))
	if f.pageBytes > f.source.UnpackLimit() {
		return errTooLarge
	}
	next := c.plain(page)
	c.chunk.dictionary = nil
	var text []byte
	for range n {
		value, err := next()
		if err != nil {
			return err
		}
		if cap(text)-len(text) < 64 { // entries share a few large buffers
			text = make([]byte, 0, min(1<<16, entryCost*n))
		}
		entry := c.toText(text[len(text):], value)
		c.chunk.dictionary, text = append(c.chunk.dictionary, entry), entry
	}
	return nil
}
