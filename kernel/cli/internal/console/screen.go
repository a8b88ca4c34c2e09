package console

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	firstPrompt, nextPrompt = ">>> ", "... "
	indent                  = "    " // also how a tab is shown
)

// A picture is an entry as it lies on a terminal's rows.
type picture struct {
	rows        []string
	row, column int // of the cursor
}

// layOut wraps an entry to a terminal, with a line under it if status is not empty. The last column
// stays free, since terminals differ in where they leave the cursor after it.
func layOut(b buffer, status string, columns int) picture {
	var p picture
	var row strings.Builder
	used := 0
	newRow := func(prompt string) {
		p.rows = append(p.rows, row.String())
		row.Reset()
		row.WriteString(prompt)
		used = len(prompt)
	}
	row.WriteString(firstPrompt)
	used = len(firstPrompt)
	for offset, r := range b.text {
		shown := strings.ReplaceAll(string(r), "\t", indent)
		if r != '\n' && used+columnsOf(shown) >= columns {
			newRow("")
		}
		if offset == b.cursor {
			p.row, p.column = len(p.rows), used
		}
		if r == '\n' {
			newRow(nextPrompt)
			continue
		}
		row.WriteString(shown)
		used += columnsOf(shown)
	}
	if b.cursor == len(b.text) {
		p.row, p.column = len(p.rows), used
	}
	newRow("")
	if status != "" {
		for _, r := range status {
			used += columnsOf(string(r))
			if used < columns {
				row.WriteRune(r)
			}
		}
		newRow("")
	}
	return p
}

// within keeps as many rows as a terminal has, around the cursor: rows that scrolled off could not be drawn again.
func (p picture) within(height int) picture {
	first := max(0, min(p.row-height/2, len(p.rows)-height))
	p.rows, p.row = p.rows[first:min(first+height, len(p.rows))], p.row-first
	return p
}

// draw returns what draws the picture from the start of a row, and puts the cursor in its place.
func (p picture) draw() string {
	return strings.Join(p.rows, "\r\n") + "\r" + move(len(p.rows)-1-p.row, 'A') + move(p.column, 'C')
}

// erase returns what undoes draw. A whole screen that is erased at once may be kept as scrollback, so it goes in two parts.
func (p picture) erase() string {
	return "\r" + move(p.row, 'A') + "\x1b[K\x1b[C\x1b[J\r"
}

// move returns the sequence that moves the cursor up (A) or right (C). A count of 0 would mean 1.
func move(count int, direction byte) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("\x1b[%d%c", count, direction)
}

// columnsOf returns the width of text on a terminal, where an accent takes no column and a Chinese character two.
func columnsOf(text string) (columns int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case r == '\t':
			columns += len(indent)
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			columns += 2
		default:
			columns++
		}
	}
	return columns
}
