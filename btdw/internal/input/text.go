package input

import (
	"bytes"
	"io"

	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// blockSize is how much is read at a time: enough to share among cores, and still in cache.
const blockSize = 1 << 20

// A Text is a stream of UTF-8 in which every line ends in "\n", but perhaps the last.
// After a fault it acts as if it had ended, and Err says why. The slices that it returns
// are valid until the next call.
type Text struct {
	in      io.Reader
	buf     []byte // buf[pos:] is clean and unread
	pos     int
	lines   int    // line ends before pos
	pending []byte // the start of a character, read but not cleaned
	chunk   int    // bytes to read next; grows to blockSize
	ended   bool
	midLine bool
	err     error

	encoding                                            string
	named, transcoded, repaired, multibyte, afterReturn bool
	foreign                                             int // the first line that is neither UTF-8 nor Western
	started                                             bool
}

// FromBytes returns a Text over bytes that are already clean, and start on the given line.
func FromBytes(b []byte, line int) *Text { return &Text{buf: b, lines: line - 1, ended: true} }

// Err returns the fault that ended the text early, if any.
func (t *Text) Err() error { return t.err }

// Fail ends the text with err, unless it has failed already.
func (t *Text) Fail(err error) {
	if t.err == nil {
		t.err = err
	}
	t.buf, t.pos, t.ended = nil, 0, true
}

// LineNumber returns the number, from 1, of the line that the next byte is on.
func (t *Text) LineNumber() int { return t.lines + 1 }

// fill adds to the unread text, and reports false once there is no more.
func (t *Text) fill() bool {
	if t.ended {
		return false
	}
	if t.pos > 0 {
		t.buf, t.pos = t.buf[:copy(t.buf, t.buf[t.pos:])], 0
	}
	start := len(t.buf)
	if need := start + len(t.pending) + t.chunk; need > cap(t.buf) {
		t.buf = append(mem.Make[byte](need + need/4)[:0], t.buf...)
	}
	t.buf = append(t.buf, t.pending...)
	end, full := len(t.buf), len(t.buf)+t.chunk
	t.chunk = min(4*t.chunk, blockSize)
	var err error
	for end < full && err == nil {
		var n int
		n, err = t.in.Read(t.buf[end:full])
		end += n
	}
	raw := t.buf[start:end]
	whole := len(raw)
	t.ended = err != nil
	if !t.ended {
		whole = wholeCharacters(raw)
	}
	t.pending = append(t.pending[:0], raw[whole:]...)
	raw = raw[:whole]
	if !t.started {
		raw, t.started = bytes.TrimPrefix(raw, []byte("\ufeff")), true
	}
	if t.ended {
		raw = bytes.TrimSuffix(raw, []byte{0x1a}) // the end-of-file mark of DOS
	}
	cleaned, fault := t.clean(t.buf[:start], raw)
	if len(cleaned) > 0 && &cleaned[0] == &t.buf[:start+1][start] {
		t.buf = t.buf[:start+len(cleaned)]
	} else {
		t.buf = append(t.buf[:start], cleaned...)
	}
	if err != nil && err != io.EOF {
		fault = err
	}
	if fault != nil {
		t.Fail(&Error{t.LineNumber() + bytes.Count(t.buf, []byte{'\n'}), fault})
	}
	return fault == nil
}

// Peek returns the unread text that is at hand: at least n bytes, unless it ends first.
func (t *Text) Peek(n int) []byte {
	for len(t.buf)-t.pos < n && t.fill() {
	}
	return t.buf[t.pos:]
}

// Skip passes over n bytes that Peek or Block returned.
func (t *Text) Skip(n int) { t.SkipLines(n, bytes.Count(t.buf[t.pos:t.pos+n], []byte{'\n'})) }

// SkipLines is Skip for a caller that has counted the lines.
func (t *Text) SkipLines(n, lines int) {
	t.pos = min(t.pos+n, len(t.buf)) // the text may have failed since
	t.lines += lines
}

// Line returns the next line without its end, and whether it had one. It returns nil at the end.
func (t *Text) Line() (line []byte, terminated bool) {
	for searched := 0; ; {
		rest := t.buf[t.pos:]
		i := bytes.IndexByte(rest[searched:], '\n')
		if i >= 0 && searched+i <= MaxLine {
			t.pos += searched + i + 1
			t.lines++
			return rest[:searched+i], true
		}
		searched = len(rest)
		if searched > MaxLine {
			t.Fail(Errorf(t.LineNumber(), "the line is longer than the limit of %d MiB", MaxLine>>20))
			return nil, false
		}
		if !t.fill() {
			rest, t.pos = t.buf[t.pos:], len(t.buf)
			if len(rest) == 0 {
				return nil, false
			}
			t.midLine = true
			return rest, false
		}
	}
}

// EndsInMidLine reports whether Line has returned a last line that has no end.
func (t *Text) EndsInMidLine() bool { return t.midLine }

// Block returns whole unread lines, about a block's worth, without passing over them.
func (t *Text) Block() []byte {
	b := t.Peek(1 << 12)
	return b[:bytes.LastIndexByte(b, '\n')+1]
}

// PeekByte returns the next byte, or 0 at the end.
func (t *Text) PeekByte() byte {
	if t.pos < len(t.buf) {
		return t.buf[t.pos]
	}
	if b := t.Peek(1); len(b) > 0 {
		return b[0]
	}
	return 0
}

// Next returns the next byte and passes over it, or 0 at the end.
func (t *Text) Next() byte {
	c := t.PeekByte()
	if c != 0 {
		t.pos++
	}
	if c == '\n' {
		t.lines++
	}
	return c
}

// Read implements io.Reader.
func (t *Text) Read(p []byte) (int, error) {
	n := copy(p, t.Peek(1))
	t.Skip(n)
	switch {
	case n > 0 || len(p) == 0:
		return n, nil
	case t.err != nil:
		return 0, t.err
	}
	return 0, io.EOF
}
