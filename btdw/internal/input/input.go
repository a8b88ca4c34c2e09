// Package input turns the bytes of a file, however packed and encoded, into UTF-8 text whose
// lines end in "\n". It knows nothing of graphs.
package input

import (
	"context"
	"fmt"
	"io"

	"github.com/walkbook/walkbook/internal/advice"
)

// Limits on what is read. docs/formats.md states them for users.
const (
	MaxLine     = 16 << 20  // bytes in a line, or in one token of a format without lines
	MaxUnpacked = 64 << 30  // bytes that a compressed file may unpack to
	FreeUnpack  = 128 << 20 // bytes that any compressed file may unpack to,
	MaxRatio    = 200       // and further bytes for each packed byte
	MaxLayers   = 4         // archives within archives
	maxZipped   = 2 << 30   // bytes of a zip that must be held in memory, having no random access
)

// An Error is a fault at a line of the text. Line 0 stands for the whole file.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Err.Error()
	}
	return fmt.Sprintf("line %d: %v", e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an *Error at the line. Its arguments may advise options.
func Errorf(line int, format string, args ...any) error {
	return &Error{line, advice.Errorf(format, args...)}
}

// A File is something to read.
type File struct {
	Reader   io.Reader
	Name     string                  // may be empty
	Size     int64                   // 0 if unknown
	Progress func(done, total int64) // may be nil
}

// meter counts the file's own bytes, reports progress and stops at cancellation.
type meter struct {
	File
	ctx  context.Context
	done int64
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.Reader.Read(p)
	m.advance(n)
	return n, err
}

// ReadAt serves a zip, and needs a Reader that is an io.ReaderAt.
func (m *meter) ReadAt(p []byte, offset int64) (int, error) {
	n, err := m.Reader.(io.ReaderAt).ReadAt(p, offset)
	m.advance(n)
	return n, err
}

func (m *meter) advance(n int) {
	m.done += int64(n)
	if m.Size > 0 {
		m.done = min(m.done, m.Size)
	}
	if m.Progress != nil && n > 0 {
		m.Progress(m.done, m.Size)
	}
}
