package parquet

import (
	"encoding/binary"
	"fmt"

	"github.com/parquet-go/parquet-go/encoding/thrift"

	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// maxListed is the most items that the lists in a footer may have. Each can take a byte of the file and 500 of memory.
const maxListed = 1 << 20

var errShortThrift = damaged("its metadata ends early")

// decodeThrift decodes the struct at the start of b, and returns its length.
// It first walks the bytes, since the decoder believes any size and follows any nesting.
func decodeThrift(b []byte, into any) (int, error) {
	w := thriftWalker{rest: b}
	if err := w.skip(thriftStruct, 0); err != nil {
		return 0, err
	}
	n := len(b) - len(w.rest)
	if err := unmarshal(b[:n], into); err != nil {
		return 0, damaged("its metadata is malformed")
	}
	return n, nil
}

// unmarshal turns the decoder's panics into errors. It skips an unknown field by its type, but reads a known one
// as the type that it expects, so it can part ways with the walk.
func unmarshal(b []byte, into any) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	decoder := thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes(b))
	decoder.SetStrict(true)
	return decoder.Decode(into)
}

// The types of Thrift's compact protocol.
const (
	thriftTrue = 1 + iota
	thriftFalse
	thriftByte
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	_ // a map, which Parquet has none of
	thriftStruct
)

type thriftWalker struct {
	rest   []byte
	listed uint64
}

func (w *thriftWalker) take(n uint64) ([]byte, error) {
	if n > uint64(len(w.rest)) {
		return nil, errShortThrift
	}
	taken := w.rest[:n]
	w.rest = w.rest[n:]
	return taken, nil
}

func (w *thriftWalker) varint() (uint64, error) {
	v, n := binary.Uvarint(w.rest)
	if n <= 0 {
		return 0, errShortThrift
	}
	w.rest = w.rest[n:]
	return v, nil
}

// skip passes over a value of the given type.
func (w *thriftWalker) skip(kind byte, depth int) (err error) {
	switch {
	case depth > reading.MaxDepth:
		return reading.TooDeep(0)
	case kind == thriftTrue, kind == thriftFalse, kind == thriftByte:
		_, err = w.take(1)
	case kind == thriftInt16, kind == thriftInt32, kind == thriftInt64:
		_, err = w.varint()
	case kind == thriftDouble:
		_, err = w.take(8)
	case kind == thriftBinary:
		size, err := w.varint()
		if err == nil {
			_, err = w.take(size)
		}
		return err
	case kind == thriftList, kind == thriftSet:
		return w.skipList(depth)
	case kind == thriftStruct:
		return w.skipFields(depth)
	default:
		return damaged("its metadata is malformed")
	}
	return err
}

func (w *thriftWalker) skipList(depth int) error {
	head, err := w.take(1)
	if err != nil {
		return err
	}
	size, kind := uint64(head[0]>>4), head[0]&15
	if size == 15 {
		size, err = w.varint()
	}
	if kind == thriftStruct {
		w.listed += min(size, maxListed+1)
	}
	if w.listed > maxListed {
		return fmt.Errorf("the Parquet file describes more than the limit of %d columns and groups of rows", maxListed)
	}
	for ; size > 0 && err == nil; size-- {
		err = w.skip(kind, depth+1)
	}
	return err
}

func (w *thriftWalker) skipFields(depth int) error {
	for {
		head, err := w.take(1)
		if err != nil || head[0] == 0 {
			return err
		}
		if head[0]>>4 == 0 { // the field's number follows
			_, err = w.varint()
		}
		if kind := head[0] & 15; err == nil && kind > thriftFalse { // a field's type holds its truth value
			err = w.skip(kind, depth+1)
		}
		if err != nil {
			return err
		}
	}
}
