package console

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/walkbook/walkbook/internal/atomicfile"
)

const historyLines = 1000

// A history is a term.History that lasts in a file, a line to an entry. Several prompts may append to
// one file. If the file cannot be used, the history lasts only as long as the process.
type history struct {
	file  string
	lines []string // oldest first
	skip  bool     // drop the next entry
}

func loadHistory(file string) *history {
	data, _ := os.ReadFile(file)
	h := &history{file: file, lines: strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })}
	if len(h.lines) > 2*historyLines {
		h.lines = h.lines[len(h.lines)-historyLines:]
		_ = atomicfile.Write(file, []byte(strings.Join(h.lines, "\n")+"\n"))
	}
	return h
}

func (h *history) Len() int { return len(h.lines) }

func (h *history) At(age int) string { return h.lines[len(h.lines)-1-age] }

func (h *history) Add(line string) {
	skip := h.skip || strings.TrimSpace(line) == "" || h.Len() > 0 && h.At(0) == line
	if h.skip = false; skip {
		return
	}
	h.lines = append(h.lines, line)
	_ = os.MkdirAll(filepath.Dir(h.file), 0o700)
	if f, err := os.OpenFile(h.file, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		_, _ = f.WriteString(line + "\n")
		_ = f.Close()
	}
}
