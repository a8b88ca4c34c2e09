package console

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/walkbook/walkbook/kernel"
)

// An editor reads cells from a terminal, with history and completion.
type editor struct {
	in, out  *os.File
	keyboard *keyboard
	history  *history
	kernel   *kernel.Kernel

	mu    sync.Mutex
	shown *picture // nil unless an entry is on the screen
}

// Between these, the terminal marks what is pasted, so that a line break in it is not taken for Enter.
const markPastes, unmarkPastes = "\x1b[?2004h", "\x1b[?2004l"

// readCell edits an entry until Enter finds it whole. It returns "" for one that is dropped.
// The terminal is raw only meanwhile, so that Ctrl-C signals a running cell.
func (e *editor) readCell() (code string, err error) {
	state, err := term.MakeRaw(int(e.in.Fd()))
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, term.Restore(int(e.in.Fd()), state)) }()
	e.print(markPastes)
	defer e.print(unmarkPastes)

	typed := newEntry(e.history.entries)
	defer e.leave(typed)
	e.show(typed)
	for {
		k, err := e.keyboard.readKey()
		switch {
		case err != nil:
			return "", err
		case typed.searchKey(k):
		case k.name == "ctrl-c":
			return "", nil
		case k.name == "ctrl-d" && typed.text == "":
			return "", io.EOF
		case k.name == "enter" && e.isWhole(typed.text),
			k.name == "ctrl-d" && typed.lineStart() == len(typed.text): // to have its fault reported
			e.history.add(typed.text)
			return typed.text, nil
		case k.name == "enter":
			typed.edit(key{text: "\n"})
		case k.name == "tab":
			e.complete(typed)
		case k.name == "ctrl-l":
			e.print("\x1b[H\x1b[2J")
		default:
			typed.edit(k)
		}
		if len(e.keyboard.bytes) == 0 { // keys that are waiting would only draw it again
			e.show(typed)
		}
	}
}

func (e *editor) isWhole(text string) bool {
	status, _ := e.kernel.IsComplete(text + "\n")
	return status != kernel.Incomplete
}

func (e *editor) print(text string) { _, _ = e.out.WriteString(text) }

func (e *editor) size() (columns, rows int) {
	columns, rows, err := term.GetSize(int(e.out.Fd()))
	if err != nil || columns < 10 || rows < 1 {
		return 80, 24
	}
	return columns, rows
}

// replace draws one picture in place of that on the screen, after some text. Either may be nil.
func (e *editor) replace(text string, next *picture) {
	if e.shown != nil {
		text = e.shown.erase() + text
	}
	if next != nil {
		text += next.draw()
	}
	e.shown = next
	e.print(text)
}

func (e *editor) show(typed *entry) {
	e.mu.Lock()
	defer e.mu.Unlock()
	columns, rows := e.size()
	p := layOut(typed.buffer, typed.status(), columns).within(rows)
	e.replace("", &p)
}

// leave prints the whole entry, however tall, for the output to follow.
func (e *editor) leave(typed *entry) {
	e.mu.Lock()
	defer e.mu.Unlock()
	columns, _ := e.size()
	e.replace(layOut(atEnd(strings.TrimRight(typed.text, "\n")), "", columns).draw()+"\r\n", nil)
}

// Write prints above the entry being edited, if there is one.
func (e *editor) Write(text []byte) (int, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.shown == nil {
		return e.out.Write(text)
	}
	e.replace(strings.ReplaceAll(strings.TrimSuffix(string(text), "\n")+"\n", "\n", "\r\n"), e.shown)
	return len(text), nil
}

// complete answers Tab: it indents, or extends the name at the cursor, or else lists the ways to.
func (e *editor) complete(typed *entry) {
	typed.browsing = false
	if strings.TrimSpace(typed.text[typed.lineStart():typed.cursor]) == "" {
		typed.insert(indent)
		return
	}
	c := e.kernel.Complete(typed.text, typed.cursor)
	if len(c.Matches) == 0 {
		return
	}
	common := c.Matches[0].Text
	for _, m := range c.Matches {
		for !strings.HasPrefix(m.Text, common) || !utf8.ValidString(common) {
			common = common[:len(common)-1]
		}
	}
	if len(c.Matches) == 1 || len(common) > typed.cursor-c.Start {
		typed.replace(c.Start, c.End, printable(common))
		return
	}
	width, _ := e.size()
	_, _ = io.WriteString(e, printable(columns(c.Matches, width)))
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
