package host

import (
	"bytes"
	"crypto/rand"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

// A stream is a kernel's standard output or standard error.
type stream struct {
	host *Host
	name string

	file *os.File // the variable os.Stdout or os.Stderr
	once sync.Once
	pipe atomic.Pointer[pipe] // behind file, once a cell has named it
}

// Write sends text on, after all that was written to the pipes before it.
func (s *stream) Write(text []byte) (int, error) {
	s.host.Flush()
	s.host.write(s.name, text)
	return len(text), nil
}

// current is where fmt.Print writes: the stream, unless a cell has assigned to os.Stdout.
func (s *stream) current() io.Writer {
	if p := s.pipe.Load(); p != nil && s.file != p.w {
		return s.file
	}
	return s
}

// variable returns the address of os.Stdout or os.Stderr, which must be a real file.
func (s *stream) variable() **os.File {
	s.once.Do(func() {
		r, w, err := os.Pipe()
		if err != nil {
			panic(err)
		}
		p := &pipe{w: w, marker: []byte("\x00" + rand.Text()), drained: make(chan struct{})}
		s.file = w
		s.pipe.Store(p)
		go p.copy(r, func(text []byte) { s.host.write(s.name, text) })
	})
	return &s.file
}

// A pipe carries what compiled code writes to a file. To flush it is to send a marker through.
type pipe struct {
	w       *os.File
	marker  []byte
	mu      sync.Mutex
	drained chan struct{}
}

func (p *pipe) flush() {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, _ = p.w.Write(p.marker) // if a cell has closed the file, drained is closed
	<-p.drained
}

// close waits for the last of the text, but not for a process that a cell has left running with the pipe.
func (p *pipe) close() {
	_ = p.w.Close() // a cell may have closed it already
	select {
	case <-p.drained:
	case <-time.After(100 * time.Millisecond):
	}
}

func (p *pipe) copy(r *os.File, write func([]byte)) {
	defer close(p.drained)
	defer func() { _ = r.Close() }()
	var held []byte
	buffer := make([]byte, 32<<10)
	for {
		n, err := r.Read(buffer)
		held = append(held, buffer[:n]...)
		for {
			before, after, found := bytes.Cut(held, p.marker)
			if !found {
				break
			}
			write(before)
			held = after
			p.drained <- struct{}{}
		}
		if err != nil {
			write(held)
			return
		}
		ready := p.ready(held)
		write(held[:ready])
		held = held[ready:]
	}
}

// ready returns how much of text is certainly not the start of a marker or of a character.
func (p *pipe) ready(text []byte) int {
	for i := max(len(text)-len(p.marker), 0); i < len(text); i++ {
		if bytes.HasPrefix(p.marker, text[i:]) || utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

// Flush waits until all that cells have written has been sent on.
func (h *Host) Flush() {
	for _, s := range []*stream{h.stdout, h.stderr} {
		if p := s.pipe.Load(); p != nil {
			p.flush()
		}
	}
}

// direct returns the stream behind w if w is os.Stdout or os.Stderr, which keeps the two in order.
func (h *Host) direct(w io.Writer) io.Writer {
	for _, s := range []*stream{h.stdout, h.stderr} {
		if p := s.pipe.Load(); p != nil && w == io.Writer(p.w) {
			return s
		}
	}
	return w
}

func (h *Host) write(name string, text []byte) {
	if len(text) > 0 {
		h.Write(name, string(text))
	}
}
