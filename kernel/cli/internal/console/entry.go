package console

import (
	"slices"
	"strings"
	"unicode"
)

// An entry is a cell that is being typed, and what keys do to it. It knows nothing of the terminal.
type entry struct {
	buffer
	earlier  []string // the history, oldest first, and last what was being typed; edits last while the entry does
	at       int      // in earlier
	browsing bool     // the last key recalled an entry
	cut      string   // what Ctrl-Y puts back
	search   *search
}

// A search is a look back through the history, with Ctrl-R.
type search struct {
	wanted string
	failed bool
	before buffer // to return to
	start  int
}

func newEntry(history []string) *entry {
	return &entry{earlier: append(slices.Clone(history), ""), at: len(history)}
}

// edit applies a key that moves, deletes, types or recalls, and ignores any other.
func (e *entry) edit(k key) {
	browsing := e.browsing
	e.browsing = false
	switch k.name {
	case "":
		e.insert(k.text)
	case "alt-enter":
		e.insert("\n")
	case "left", "ctrl-b":
		e.cursor = e.left()
	case "right", "ctrl-f":
		e.cursor = e.right()
	case "alt-b":
		e.cursor = e.wordLeft()
	case "alt-f":
		e.cursor = e.wordRight()
	case "home", "ctrl-a":
		e.cursor = e.lineStart()
	case "end", "ctrl-e":
		e.cursor = e.lineEnd()
	case "backspace":
		e.deleteTo(e.left())
	case "delete", "ctrl-d":
		e.deleteTo(e.right())
	case "ctrl-w", "alt-backspace":
		e.cut = e.deleteTo(e.wordLeft())
	case "alt-d":
		e.cut = e.deleteTo(e.wordRight())
	case "ctrl-u":
		e.cut = e.deleteTo(e.lineStart())
	case "ctrl-k":
		e.cut = e.deleteTo(max(e.lineEnd(), e.right()))
	case "ctrl-y":
		e.insert(e.cut)
	case "up", "ctrl-p": // it passes over a recalled entry whole, until another key starts work on that
		if browsing || e.lineStart() == 0 {
			e.recall(e.at - 1)
		} else {
			e.cursor = e.above()
		}
	case "down", "ctrl-n":
		if e.lineEnd() == len(e.text) {
			e.recall(e.at + 1)
		} else {
			e.cursor = e.below()
		}
	case "ctrl-r":
		e.search = &search{before: e.buffer, start: e.at}
	}
}

func (e *entry) recall(at int) {
	if at >= 0 && at < len(e.earlier) {
		e.earlier[e.at] = e.text
		e.buffer, e.at = atEnd(e.earlier[at]), at
	}
	e.browsing = e.at < len(e.earlier)-1 && e.cursor == len(e.text)
}

// searchKey applies a key to the search, if there is one. A key that it reports unused ends the search,
// and then acts on what was found.
func (e *entry) searchKey(k key) (used bool) {
	s := e.search
	if s == nil {
		return false
	}
	switch k.name {
	case "":
		s.wanted += strings.NewReplacer("\n", " ", "\t", " ").Replace(k.text)
		e.find(min(e.at, s.start-1), "")
	case "backspace":
		s.wanted = s.wanted[:atEnd(s.wanted).left()]
		e.find(s.start-1, "")
	case "ctrl-r":
		e.find(e.at-1, e.text)
	case "ctrl-g":
		e.recall(s.start)
		e.buffer, e.search, e.browsing = s.before, nil, false
	default:
		e.search, e.browsing = nil, false
		return k.name == "escape" || k.name == "tab"
	}
	return true
}

// find shows the latest entry up to from that holds what is wanted, and is not the one to skip.
// Case matters only if what is wanted has a capital.
func (e *entry) find(from int, skip string) {
	s := e.search
	for at := from; at >= 0; at-- {
		if offset := index(e.earlier[at], s.wanted); offset >= 0 && e.earlier[at] != skip {
			e.recall(at)
			e.cursor, s.failed = offset, false
			return
		}
	}
	s.failed = true
}

func index(text, wanted string) int {
	if strings.ContainsFunc(wanted, unicode.IsUpper) {
		return strings.Index(text, wanted)
	}
	for offset := range text {
		if strings.EqualFold(text[offset:min(offset+len(wanted), len(text))], wanted) {
			return offset
		}
	}
	return -1
}

// status returns the line to show under the entry.
func (e *entry) status() string {
	switch {
	case e.search == nil:
		return ""
	case e.search.failed:
		return "search (no more matches): " + e.search.wanted
	}
	return "search: " + e.search.wanted
}
