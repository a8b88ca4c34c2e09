package parquet

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/parquet-go/parquet-go/format"
)

// values gives the values of a page one by one, each as the plain encoding stores it. The bytes last until the next call.
type values func() ([]byte, error)

var errShortPage = damaged("a page ends early")

func unknownEncoding(e format.Encoding) error {
	return fmt.Errorf("the Parquet file uses the encoding %v, which is not read; save it again with pandas", e)
}

func usesDictionary(e format.Encoding) bool {
	return e == format.RLEDictionary || e == format.PlainDictionary //nolint:staticcheck // older files have it
}

// decoder returns the values in a page of at most n.
func (c *column) decoder(encoding format.Encoding, page []byte, n int) (values, error) {
	isInteger, isBytes := c.physical == format.Int32 || c.physical == format.Int64, c.physical == format.ByteArray || c.physical == format.FixedLenByteArray
	switch {
	case len(page) == 0: // every row is null
		return func() ([]byte, error) { return nil, errShortPage }, nil
	case encoding == format.Plain:
		return c.plain(page), nil
	case usesDictionary(encoding):
		return fromDictionary(&hybrid{data: page[1:], width: int(page[0])}, c.chunk.dictionary), nil
	case encoding == format.RLE && c.physical == format.Boolean:
		runs, _, err := cutPrefixed(page)
		return fromDictionary(&hybrid{data: runs, width: 1}, truthValues), err
	case encoding == format.ByteStreamSplit && c.width > 0:
		return c.plain(interleaved(page, c.width)), nil
	case encoding == format.DeltaBinaryPacked && isInteger:
		integers, _, err := deltas(page, n)
		plain := make([]byte, 0, 8*len(integers))
		for _, v := range integers {
			plain = binary.LittleEndian.AppendUint64(plain, uint64(v))[:len(plain)+c.width]
		}
		return c.plain(plain), err
	case encoding == format.DeltaLengthByteArray && isBytes:
		return c.suffixes(make([]int64, n), page, n)
	case encoding == format.DeltaByteArray && isBytes:
		shared, rest, err := deltas(page, n)
		if err != nil {
			return nil, err
		}
		return c.suffixes(shared, rest, n)
	}
	return nil, unknownEncoding(encoding)
}

var truthValues = [][]byte{{0}, {1}}

// plain reads values that stand end to end: bits, bytes of a fixed width, or bytes after their length.
func (c *column) plain(page []byte) values {
	if c.physical == format.Boolean {
		return fromDictionary(&hybrid{packed: page, left: 8 * uint64(len(page)), width: 1}, truthValues)
	}
	return func() (value []byte, err error) {
		switch {
		case c.width == 0:
			value, page, err = cutPrefixed(page)
		case c.width > len(page):
			err = errShortPage
		default:
			value, page = page[:c.width], page[c.width:]
		}
		return value, err
	}
}

// cutPrefixed splits off the bytes that follow their length.
func cutPrefixed(b []byte) (prefixed, rest []byte, err error) {
	if len(b) < 4 || uint64(binary.LittleEndian.Uint32(b)) > uint64(len(b)-4) {
		return nil, nil, errShortPage
	}
	end := 4 + int(binary.LittleEndian.Uint32(b))
	return b[4:end], b[end:], nil
}

func fromDictionary(indexes *hybrid, dictionary [][]byte) values {
	return func() ([]byte, error) {
		i, err := indexes.next()
		if err != nil {
			return nil, err
		} else if uint64(i) >= uint64(len(dictionary)) {
			return nil, damaged("a value is not in its dictionary")
		}
		return dictionary[i], nil
	}
}

// interleaved joins values whose first bytes all come first, then all their second bytes, and so on.
func interleaved(page []byte, width int) []byte {
	n := len(page) / width
	plain := make([]byte, n*width)
	for i := range plain {
		plain[i] = page[i%width*n+i/width]
	}
	return plain
}

// suffixes reads the lengths of strings, and then their bytes. Each also starts with some shared bytes of the one before.
func (c *column) suffixes(shared []int64, page []byte, n int) (values, error) {
	lengths, text, err := deltas(page, n)
	var value []byte
	return func() ([]byte, error) {
		if len(lengths) == 0 || len(shared) == 0 || uint64(lengths[0]) > uint64(len(text)) || uint64(shared[0]) > uint64(len(value)) {
			return nil, errShortPage
		}
		value = append(value[:shared[0]], text[:lengths[0]]...)
		text, lengths, shared = text[lengths[0]:], lengths[1:], shared[1:]
		if c.width > 0 && len(value) != c.width {
			return nil, errShortPage
		}
		return value, nil
	}, err
}

// A hybrid reads integers that are stored as runs of one value, and as groups of eight packed in bits.
type hybrid struct {
	data   []byte
	width  int    // bits
	left   uint64 // in the current run or groups
	value  uint32 // of a run
	packed []byte // nil in a run
	bit    int
}

func (h *hybrid) next() (uint32, error) {
	for h.left == 0 {
		head, n := binary.Uvarint(h.data)
		if n <= 0 || h.width > 32 || head > math.MaxUint32 {
			return 0, errShortPage
		}
		rest, count := h.data[n:], head>>1
		if head&1 == 1 {
			size := min(count*uint64(h.width), uint64(len(rest))) // some writers cut the last group short
			h.left, h.packed, h.bit, h.data = 8*count, rest[:size], 0, rest[size:]
			continue
		}
		size := (h.width + 7) / 8
		if size > len(rest) {
			return 0, errShortPage
		}
		h.left, h.packed, h.value, h.data = count, nil, uint32(bitsAt(rest, 0, 8*size)), rest[size:]
	}
	h.left--
	if h.packed == nil {
		return h.value, nil
	}
	h.bit += h.width
	if h.bit > 8*len(h.packed) {
		return 0, errShortPage
	}
	return uint32(bitsAt(h.packed, h.bit-h.width, h.width)), nil
}

// bitsAt returns up to 64 bits of b, counting from the lowest of its first byte.
func bitsAt(b []byte, at, width int) (v uint64) {
	for got := 0; got < width; {
		shift := (at + got) % 8
		v |= uint64(b[(at+got)/8]>>shift) << got
		got += 8 - shift
	}
	return v & (1<<width - 1)
}

// deltas reads at most limit integers that are stored as differences, and returns what follows them.
// Each block has its least difference, and then for each of its parts the bits by which the others exceed that.
func deltas(page []byte, limit int) (integers []int64, rest []byte, err error) {
	var head [3]uint64
	for i := range head {
		v, n := binary.Uvarint(page)
		if n <= 0 {
			return nil, nil, errShortPage
		}
		head[i], page = v, page[n:]
	}
	blockSize, parts, total := head[0], head[1], head[2]
	first, n := binary.Varint(page)
	if n <= 0 || total > uint64(limit) || parts == 0 || blockSize > 1<<20 || blockSize < parts || blockSize/parts%8 != 0 {
		return nil, nil, errShortPage
	}
	page, integers = page[n:], []int64{first}
	for uint64(len(integers)) < total {
		least, n := binary.Varint(page)
		if n <= 0 || uint64(len(page)-n) < parts {
			return nil, nil, errShortPage
		}
		widths := page[n : n+int(parts)]
		page = page[n+int(parts):]
		for _, width := range widths {
			count := int(min(blockSize/parts, total-uint64(len(integers))))
			if count == 0 {
				break
			} else if width > 64 || count*int(width) > 8*len(page) {
				return nil, nil, errShortPage
			}
			for i := range count {
				integers = append(integers, integers[len(integers)-1]+least+int64(bitsAt(page, i*int(width), int(width))))
			}
			page = page[min(int(blockSize/parts)*int(width)/8, len(page)):]
		}
	}
	return integers[:total], page, nil
}
