package console

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/walkbook/walkbook/internal/atomicfile"
)

const (
	historyLength = 1000

	// lineBreak stands for a line break within an entry. The editor takes no such character as text,
	// so nothing needs escaping, and a file of plain lines is a history too.
	lineBreak = "\x1e"
)

// A history lasts in a file, a line to an entry. Several prompts may append to one file.
// If the file cannot be used, the history lasts only as long as the process.
type history struct {
	file    string
	entries []string // oldest first
}

func loadHistory(file string) *history {
	data, _ := os.ReadFile(file)
	lines := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	if len(lines) > 2*historyLength {
		lines = lines[len(lines)-historyLength:]
		_ = atomicfile.Write(file, []byte(strings.Join(lines, "\n")+"\n"))
	}
	h := &history{file: file}
	for _, line := range lines {
		h.entries = append(h.entries, printable(strings.ReplaceAll(line, lineBreak, "\n")))
	}
	return h
}

func (h *history) add(entry string) {
	entry = strings.TrimRight(entry, " \t\n")
	if n := len(h.entries); entry == "" || n > 0 && h.entries[n-1] == entry {
		return
	}
	h.entries = append(h.entries, entry)
	_ = os.MkdirAll(filepath.Dir(h.file), 0o700)
	if f, err := os.OpenFile(h.file, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		_, _ = f.WriteString(strings.ReplaceAll(entry, "\n", lineBreak) + "\n")
		_ = f.Close()
	}
}
