package console

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A buffer is the text of an entry, on any number of lines, and the cursor's offset in it.
type buffer struct {
	text   string
	cursor int
}

func atEnd(text string) buffer { return buffer{text, len(text)} }

func (b *buffer) insert(text string) { b.replace(b.cursor, b.cursor, text) }

// replace leaves the cursor after the new text.
func (b *buffer) replace(from, to int, text string) {
	b.text, b.cursor = b.text[:from]+text+b.text[to:], from+len(text)
}

// deleteTo removes what lies between the cursor and an offset, and returns it.
func (b *buffer) deleteTo(offset int) string {
	from, to := min(b.cursor, offset), max(b.cursor, offset)
	removed := b.text[from:to]
	b.replace(from, to, "")
	return removed
}

// The methods below return the offsets to which keys move or delete.

func (b buffer) left() int {
	_, size := utf8.DecodeLastRuneInString(b.text[:b.cursor])
	return b.cursor - size
}

func (b buffer) right() int {
	_, size := utf8.DecodeRuneInString(b.text[b.cursor:])
	return b.cursor + size
}

func (b buffer) lineStart() int { return strings.LastIndexByte(b.text[:b.cursor], '\n') + 1 }

func (b buffer) lineEnd() int {
	rest, _, _ := strings.Cut(b.text[b.cursor:], "\n")
	return b.cursor + len(rest)
}

func inWord(r rune) bool       { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
func betweenWords(r rune) bool { return !inWord(r) }

func (b buffer) wordLeft() int {
	return len(strings.TrimRightFunc(strings.TrimRightFunc(b.text[:b.cursor], betweenWords), inWord))
}

func (b buffer) wordRight() int {
	return len(b.text) - len(strings.TrimLeftFunc(strings.TrimLeftFunc(b.text[b.cursor:], betweenWords), inWord))
}

// above needs a line above the cursor's, and below one below it.
func (b buffer) above() int { return b.sameColumn(buffer{b.text, b.lineStart() - 1}.lineStart()) }
func (b buffer) below() int { return b.sameColumn(b.lineEnd() + 1) }

func (b buffer) sameColumn(lineStart int) int {
	other := buffer{b.text, lineStart}
	column, end := columnsOf(b.text[b.lineStart():b.cursor]), other.lineEnd()
	for other.cursor < end && column > 0 {
		column -= columnsOf(other.text[other.cursor:other.right()])
		other.cursor = other.right()
	}
	return other.cursor
}
