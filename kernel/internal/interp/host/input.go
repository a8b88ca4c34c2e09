package host

import (
	"errors"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"
)

// An Asker gets a line from the user.
type Asker func(prompt string, password bool) (string, error)

// input is a kernel's standard input. A notebook must ask for a line only when a cell wants one,
// which a real file cannot tell. So os.Stdin is a stand-in, and this takes its place wherever it
// is passed to a compiled function as an io.Reader.
type input struct {
	host *Host
	file *os.File // the variable os.Stdin
	own  *os.File // its first value

	mu      sync.Mutex
	ask     Asker
	pending string
}

// SetAsker says who answers the next cell's reads. With nil they go to Config.Stdin.
func (h *Host) SetAsker(ask Asker) {
	h.stdin.mu.Lock()
	defer h.stdin.mu.Unlock()
	h.stdin.ask, h.stdin.pending = ask, ""
}

func (in *input) variable() **os.File {
	if in.own == nil {
		if in.own, _ = in.host.Stdin.(*os.File); in.own == nil {
			// Closed, so that a read that is not diverted fails aloud.
			in.own, _ = os.Open(os.DevNull)
			_ = in.own.Close()
		}
		in.file = in.own
	}
	return &in.file
}

func (in *input) current() io.Reader {
	if in.file != in.own {
		return in.file
	}
	return in
}

func (in *input) Read(p []byte) (int, error) {
	in.mu.Lock()
	ask, pending := in.ask, in.pending
	in.mu.Unlock()
	switch {
	case ask == nil && in.host.Stdin == nil:
		return 0, io.EOF
	case ask == nil:
		n, err := in.host.Stdin.Read(p)
		in.host.Machine.HeedInterrupt()
		return n, err
	case pending == "":
		line, err := in.askFor(ask, "")
		if err != nil {
			return 0, io.EOF
		}
		pending = line + "\n"
	}
	n := copy(p, pending)
	in.mu.Lock()
	defer in.mu.Unlock()
	in.pending = pending[n:]
	return n, nil
}

func (in *input) askFor(ask Asker, prompt string) (line string, err error) {
	in.host.Flush()
	defer in.host.Machine.ExpectEvents()()
	in.host.Machine.Block(func() { line, err = ask(prompt, false) }, func() {})
	in.host.Machine.HeedInterrupt()
	return line, err
}

// Input shows a prompt and returns the line that answers it.
func (h *Host) Input(prompt string) string {
	h.stdin.mu.Lock()
	ask := h.stdin.ask
	h.stdin.mu.Unlock()
	if ask != nil {
		line, err := h.stdin.askFor(ask, prompt)
		if err != nil {
			fail(errors.Join(errNoInput, err))
		}
		return line
	}
	_, _ = io.WriteString(h.stderr, prompt)
	var line []byte
	for b := []byte{0}; b[0] != '\n'; line = append(line, b[0]) {
		if _, err := io.ReadFull(h.stdin, b); err != nil && line == nil {
			fail(errNoInput)
		} else if err != nil {
			break
		}
	}
	return strings.TrimRight(string(line), "\r\n")
}

var (
	errNoInput = errors.New("input: there is no more input to read")
	readerType = reflect.TypeFor[io.Reader]()
	writerType = reflect.TypeFor[io.Writer]()
)

// diverting returns f, or if f takes an io.Reader or an io.Writer, an f that is given the kernel's
// own streams for os.Stdin, os.Stdout and os.Stderr. Unlike a pipe, those know which cell is writing.
func (in *input) diverting(f reflect.Value) reflect.Value {
	takesStream := false
	for param := range f.Type().Ins() {
		takesStream = takesStream || param == readerType || param == writerType
		if param == reflect.TypeFor[[]any]() {
			return f // fmt's functions have versions of their own, which this would slow
		}
	}
	if !takesStream {
		return f
	}
	return reflect.MakeFunc(f.Type(), func(args []reflect.Value) []reflect.Value {
		for i, arg := range args {
			switch {
			case arg.Type() == readerType && in.own != nil && arg.Interface() == any(in.own):
				args[i] = reflect.ValueOf(in)
			case arg.Type() == writerType && !arg.IsNil():
				args[i] = reflect.ValueOf(in.host.direct(arg.Interface().(io.Writer)))
			}
		}
		return call(f, args)
	})
}
