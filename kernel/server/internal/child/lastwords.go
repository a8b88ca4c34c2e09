package child

import (
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"time"
)

// lastWords takes a kernel's own standard output and error, which cells do not normally reach.
// It logs them, and keeps the part that would explain a death: the head of Go's crash report,
// or else the latest lines.
type lastWords struct {
	log     *slog.Logger
	line    []byte
	lines   []string
	at      time.Time
	logged  int
	crashed bool // the lines are the head of a crash report
	stacks  bool // the report has reached the interpreter's stacks, which would tell a user nothing
}

const keptLines = 10

var (
	crashStart = regexp.MustCompile(`^(fatal error: |panic: |runtime: (goroutine stack|out of memory)|SIG[A-Z]+: )`)
	stackStart = regexp.MustCompile(`^(goroutine \d+ |runtime stack:)`)
)

func (w *lastWords) Write(p []byte) (int, error) {
	if time.Since(w.at) > 5*time.Second {
		*w = lastWords{log: w.log}
	}
	w.at = time.Now()
	for _, b := range p {
		if b == '\n' {
			w.endLine()
		} else if len(w.line) < 1000 {
			w.line = append(w.line, b)
		}
	}
	return len(p), nil
}

func (w *lastWords) endLine() {
	line := strings.TrimSpace(string(w.line))
	w.line = w.line[:0]
	if !w.crashed && crashStart.MatchString(line) {
		w.crashed, w.lines = true, nil
	}
	w.stacks = w.stacks || w.crashed && stackStart.MatchString(line)
	if line == "" || w.stacks || strings.HasPrefix(line, "runtime: sp=") || w.crashed && len(w.lines) == keptLines {
		return
	}
	if w.lines = append(w.lines, line); len(w.lines) > keptLines {
		w.lines = slices.Delete(w.lines, 0, 1)
	}
	if w.logged++; !w.crashed && w.logged <= 100 {
		w.log.Info("the kernel wrote", "text", line)
	}
}

// cause explains a death, given how the process ended.
func (w *lastWords) cause(exit string) string {
	w.endLine()
	switch {
	case w.crashed:
		return strings.Join(w.lines, "\n")
	case exit == "signal: killed":
		return exit + " (by a person, or by the system for lack of memory)"
	case time.Since(w.at) < 5*time.Second:
		return strings.Join(append([]string{exit}, w.lines...), "\n")
	}
	return exit
}
