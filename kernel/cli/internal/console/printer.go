// Package console shows a kernel on a terminal or in a pipe: its outputs as text, and a prompt.
package console

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/term"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/stdlib/display"
)

// A Printer writes a kernel's outputs as plain text. Progress bars are not results: they are drawn on
// standard error if that is a terminal. Any other output that may be updated is printed when its cell ends.
type Printer struct {
	mu             sync.Mutex
	stdout, stderr io.Writer
	terminal       *os.File         // stderr, if it is one
	live           []kernel.Display // the cell's updatable outputs, as they now stand
	barShown       bool
	midLine        bool
	err            error
}

// NewPrinter returns a Printer that writes results to stdout and messages to stderr.
func NewPrinter(stdout, stderr io.Writer) *Printer {
	return &Printer{stdout: stdout, stderr: stderr, terminal: asTerminal(stderr)}
}

func asTerminal(stream any) *os.File {
	if f, ok := stream.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}

// Output prints one output. It may be called from any goroutine.
func (p *Printer) Output(output kernel.Output) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch o := output.(type) {
	case kernel.Stream:
		if o.Name == "stderr" {
			p.eraseBar()
			_, _ = io.WriteString(p.stderr, o.Text)
		} else {
			p.print(o.Text)
		}
	case kernel.Display:
		at := slices.IndexFunc(p.live, func(d kernel.Display) bool { return d.ID == o.ID })
		switch {
		case o.Data.Transient() || o.ID != "" && bytes.Contains(o.Data["text/html"], []byte("<progress")):
			p.drawBar(string(o.Data["text/plain"]))
		case o.ID == "":
			p.show(o.Data)
		case at < 0:
			p.live = append(p.live, o)
		default:
			p.live[at] = o
		}
	}
}

// End prints what is left of a cell: its updatable outputs and its value.
// It returns the first error that writing to standard output has met.
func (p *Printer) End(result *kernel.Result) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.eraseBar()
	for _, d := range p.live {
		p.show(d.Data)
	}
	p.live = nil
	if result != nil {
		p.show(result.Data)
	}
	return p.err
}

func (p *Printer) show(data display.Bundle) {
	if text := string(data["text/plain"]); text != "" {
		p.endLine()
		p.print(text)
		p.endLine()
	}
}

func (p *Printer) endLine() {
	if p.midLine {
		p.print("\n")
	}
}

func (p *Printer) print(text string) {
	if text == "" {
		return
	}
	p.eraseBar()
	p.midLine = !strings.HasSuffix(text, "\n")
	if _, err := io.WriteString(p.stdout, text); err != nil && p.err == nil {
		p.err = err
	}
}

func (p *Printer) drawBar(text string) {
	if p.terminal == nil || p.midLine {
		return
	}
	p.eraseBar()
	width, _, _ := term.GetSize(int(p.terminal.Fd()))
	_, _ = fmt.Fprintf(p.stderr, "%.*s", max(width-1, 20), strings.Join(strings.Fields(text), " "))
	p.barShown = true
}

func (p *Printer) eraseBar() {
	if p.barShown {
		_, _ = io.WriteString(p.stderr, "\r\x1b[K")
		p.barShown = false
	}
}
