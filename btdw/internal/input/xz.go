package input

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"math/bits"
	"slices"

	"github.com/ulikunitz/xz/lzma"
)

const xzMagic = "\xfd7zXZ\x00"

// An xzReader reads the streams and blocks of an xz file, and leaves each block's LZMA2 data to package lzma.
// Package xz would do both, but takes whatever memory a block asks for, up to 4 GiB.
type xzReader struct {
	in       *counting
	check    byte      // the stream's kind of checksum
	blocks   uint64    // read so far in this stream
	block    io.Reader // nil between blocks
	sum      hash.Hash // of the block; nil if the stream has none
	inStream bool
	credit   int64 // bytes of dictionary that further blocks may ask for
}

// counting counts the bytes that are read, as xz pads each part to a multiple of four.
type counting struct {
	*bufio.Reader
	n int
}

func (c *counting) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += n
	return n, err
}

func (c *counting) ReadByte() (byte, error) {
	c.n++
	return c.Reader.ReadByte()
}

var errXZ = errors.New("a header or a checksum is wrong")

func newXZReader(r io.Reader) *xzReader {
	return &xzReader{in: &counting{Reader: bufio.NewReaderSize(r, 1<<16)}, credit: 32 * FreeUnpack}
}

func (z *xzReader) Read(p []byte) (int, error) {
	for z.block == nil {
		if !z.inStream {
			if err := z.startStream(); err != nil {
				return 0, err
			}
		}
		if err := z.startBlock(); err != nil {
			return 0, unexpected(err)
		}
	}
	n, err := z.block.Read(p)
	z.credit += int64(n)
	if z.sum != nil {
		z.sum.Write(p[:n])
	}
	if err == io.EOF {
		return n, z.endBlock()
	}
	return n, err
}

func unexpected(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (z *xzReader) take(n int) ([]byte, error) {
	b := make([]byte, n)
	_, err := io.ReadFull(z.in, b)
	return b, unexpected(err)
}

// takePadded passes over the padding to a multiple of four bytes, and returns the n bytes after it.
func (z *xzReader) takePadded(n int) ([]byte, error) {
	padding := -z.in.n & 3
	b, err := z.take(padding + n)
	return b[padding:], err
}

// startStream reads a stream's header, or returns io.EOF after the last stream.
func (z *xzReader) startStream() error {
	for {
		next, err := z.in.Peek(4)
		if len(next) == 0 {
			return err
		} else if string(next) != "\x00\x00\x00\x00" { // zeros may stand between streams
			break
		}
		_, _ = z.take(4) // they were just seen
	}
	header, err := z.take(12)
	if err != nil {
		return err
	}
	if string(header[:6]) != xzMagic || !endsInItsCRC(header[6:]) {
		return errXZ
	}
	z.check, z.blocks, z.inStream = header[7], 0, true
	return nil
}

func endsInItsCRC(b []byte) bool {
	return crc32.ChecksumIEEE(b[:len(b)-4]) == binary.LittleEndian.Uint32(b[len(b)-4:])
}

// startBlock reads a block's header, or the index and the footer that end the stream.
func (z *xzReader) startBlock() error {
	size, err := z.in.ReadByte()
	if err != nil {
		return err
	} else if size == 0 {
		return z.endStream()
	}
	header, err := z.take(4*int(size) + 3)
	if err != nil {
		return err
	}
	if !endsInItsCRC(append([]byte{size}, header...)) {
		return errXZ
	}
	flags, filter := header[0], header[1:]
	for range bits.OnesCount8(flags >> 6) { // the block's two sizes, if it states them
		_, n := binary.Uvarint(filter)
		filter = filter[max(n, 0):]
	}
	if flags&3 != 0 || len(filter) < 3 || filter[0] != 0x21 {
		return packError{errors.New("the xz data has a filter other than LZMA2; unpack it first")}
	}
	dictionary, err := lzma.DecodeDictCap(filter[2])
	z.credit -= dictionary
	if err != nil {
		return err
	} else if dictionary > FreeUnpack || z.credit < 0 {
		return packError{fmt.Errorf("the xz data needs dictionaries past the limit of %d MiB; unpack it first", FreeUnpack>>20)}
	}
	switch z.check {
	case 0:
		z.sum = nil
	case 1:
		z.sum = crc32.NewIEEE()
	case 4:
		z.sum = crc64.New(crc64.MakeTable(crc64.ECMA))
	case 10:
		z.sum = sha256.New()
	default:
		return errXZ
	}
	block, err := lzma.Reader2Config{DictCap: int(dictionary)}.NewReader2(z.in)
	if err == nil {
		z.block = block
	}
	return err
}

func (z *xzReader) endBlock() error {
	z.block = nil
	z.blocks++
	var sum []byte
	if z.sum != nil {
		sum = z.sum.Sum(nil)
	}
	if len(sum) <= 8 {
		slices.Reverse(sum) // a CRC is stored with its lowest byte first
	}
	stored, err := z.takePadded(len(sum))
	if err == nil && !bytes.Equal(stored, sum) {
		return errXZ
	}
	return err
}

func (z *xzReader) endStream() error {
	records, err := binary.ReadUvarint(z.in)
	if err == nil && records != z.blocks {
		return errXZ
	}
	for i := uint64(0); i < 2*records && err == nil; i++ {
		_, err = binary.ReadUvarint(z.in)
	}
	if err != nil {
		return err
	}
	end, err := z.takePadded(4 + 12) // the index's CRC, and the footer
	if err == nil && !bytes.HasSuffix(end, []byte("YZ")) {
		return errXZ
	}
	z.inStream = false
	return err
}
