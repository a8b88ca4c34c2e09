package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/walkbook/walkbook/btdw"
)

// A status writes messages and, on a terminal, a progress bar once the work has proved long.
type status struct {
	mu       sync.Mutex
	out      io.Writer
	quiet    bool
	columns  int // of the terminal, or 0 if there is none
	nextDraw time.Time
	barShown bool
}

func newStatus(out io.Writer, quiet bool) *status {
	s := &status{out: out, quiet: quiet, nextDraw: time.Now().Add(300 * time.Millisecond)}
	if f, ok := out.(*os.File); ok && !quiet && term.IsTerminal(int(f.Fd())) {
		width, _, _ := term.GetSize(int(f.Fd()))
		s.columns = cmp.Or(max(width, 0), 80)
	}
	return s
}

func (s *status) say(message string) {
	if !s.quiet {
		s.warn(message)
	}
}

func (s *status) warn(message string) {
	s.eraseBar()
	_, _ = fmt.Fprintln(s.out, message)
}

func (s *status) progress(p btdw.Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.columns == 0 || time.Now().Before(s.nextDraw) {
		return
	}
	const cells = 24
	bar := fmt.Sprintf("step %d", p.Done)
	if share := p.Fraction(); share >= 0 {
		full := int(share * cells)
		bar = fmt.Sprintf("[%s%s] %3.0f%%", strings.Repeat("#", full), strings.Repeat("-", cells-full), 100*share)
	} else if strings.HasPrefix(p.Task, "reading") {
		bar = fmt.Sprintf("%d MB", p.Done/1e6)
	}
	if bar += " " + p.Task; p.Residual > 0 {
		bar += fmt.Sprintf(", residual %.1e", p.Residual)
	}
	_, _ = fmt.Fprintf(s.out, "\r%.*s\x1b[K", s.columns-1, bar)
	s.barShown, s.nextDraw = true, time.Now().Add(100*time.Millisecond)
}

func (s *status) eraseBar() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.barShown {
		_, _ = io.WriteString(s.out, "\r\x1b[K")
		s.barShown = false
	}
}
