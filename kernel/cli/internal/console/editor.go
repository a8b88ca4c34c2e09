package console

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/walkbook/walkbook/kernel"
)

var errCancelled = errors.New("the line was cancelled")

// An editor reads lines from a terminal, with history and completion.
type editor struct {
	in, out   *os.File
	keyboard  *keyboard
	history   *history
	complete  func(code string, cursor int) kernel.Completion
	terminal  *term.Terminal
	before    string // the lines of the cell before the one being edited
	cancelled bool
	prompting atomic.Bool
}

func newEditor(in, out *os.File, k *keyboard, h *history, complete func(string, int) kernel.Completion) *editor {
	e := &editor{in: in, out: out, keyboard: k, history: h, complete: complete}
	e.terminal = term.NewTerminal(editorStreams{e}, "")
	e.terminal.History = h
	e.terminal.AutoCompleteCallback = e.onKey
	return e
}

// readLine edits the line that follows before. The terminal is raw only meanwhile,
// so that Ctrl-C signals a running cell.
func (e *editor) readLine(before string) (line string, pasted bool, err error) {
	state, err := term.MakeRaw(int(e.in.Fd()))
	if err != nil {
		return "", false, err
	}
	defer func() { err = errors.Join(err, term.Restore(int(e.in.Fd()), state)) }()
	if width, height, err := term.GetSize(int(e.out.Fd())); err == nil && width > 0 {
		_ = e.terminal.SetSize(width, height)
	}
	e.before, e.cancelled = before, false
	if e.terminal.SetPrompt(">>> "); before != "" {
		e.terminal.SetPrompt("... ")
	}
	e.terminal.SetBracketedPasteMode(true)
	defer e.terminal.SetBracketedPasteMode(false)
	e.prompting.Store(true)
	defer e.prompting.Store(false)
	switch line, err = e.terminal.ReadLine(); {
	case e.cancelled:
		return "", false, errCancelled
	case errors.Is(err, term.ErrPasteIndicator):
		return line, true, nil
	case err != nil:
		_, _ = e.out.WriteString("\r\n")
	}
	return line, false, err
}

// Write prints above the line being edited, if there is one.
func (e *editor) Write(text []byte) (int, error) {
	if e.prompting.Load() {
		return e.terminal.Write(text)
	}
	return e.out.Write(text)
}

// editorStreams connects a term.Terminal, for which Ctrl-C would end the input, to the keyboard.
type editorStreams struct{ *editor }

func (s editorStreams) Write(text []byte) (int, error) { return s.out.Write(text) }

// Read takes one byte at a time, and so leaves to a cell whatever is typed after its line.
func (s editorStreams) Read(buf []byte) (int, error) {
	b, ok := <-s.keyboard.bytes
	if !ok {
		return 0, s.keyboard.err
	}
	if b == ctrlC {
		s.cancelled, s.history.skip, b = true, true, '\r'
	}
	buf[0] = b
	return 1, nil
}

// onKey answers Tab: it indents, or extends the name at the cursor, or else lists the ways to.
func (e *editor) onKey(line string, cursor int, key rune) (string, int, bool) {
	if key != '\t' {
		return "", 0, false
	}
	if strings.TrimSpace(line[:cursor]) == "" {
		return "    " + line, cursor + 4, true
	}
	c := e.complete(e.before+line, len(e.before)+cursor)
	start, end := c.Start-len(e.before), c.End-len(e.before)
	if len(c.Matches) == 0 || start < 0 {
		return line, cursor, true
	}
	common := c.Matches[0].Text
	for _, m := range c.Matches {
		for !strings.HasPrefix(m.Text, common) || !utf8.ValidString(common) {
			common = common[:len(common)-1]
		}
	}
	if len(c.Matches) == 1 || len(common) > cursor-start {
		return line[:start] + common + line[end:], start + len(common), true
	}
	width, _, _ := term.GetSize(int(e.out.Fd()))
	_, _ = e.terminal.Write([]byte(columns(c.Matches, width)))
	return line, cursor, true
}

// columns lays out the first hundred matches in rows.
func columns(matches []kernel.Match, width int) string {
	shown := matches[:min(len(matches), 100)]
	longest := 0
	for _, m := range shown {
		longest = max(longest, utf8.RuneCountInString(m.Text))
	}
	perRow := max(1, width/(longest+2))
	var text strings.Builder
	for i, m := range shown {
		if (i+1)%perRow == 0 || i == len(shown)-1 {
			text.WriteString(m.Text + "\n")
		} else {
			fmt.Fprintf(&text, "%-*s", longest+2, m.Text)
		}
	}
	if len(shown) < len(matches) {
		fmt.Fprintf(&text, "and %d more\n", len(matches)-len(shown))
	}
	return text.String()
}
