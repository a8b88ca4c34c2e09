package console

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// typeKeys sends a terminal's bytes to an entry that has a history.
func typeKeys(history []string, bytes string, after func(*entry)) *entry {
	e, k := newEntry(history), newKeyboard(strings.NewReader(bytes))
	for pressed, err := k.readKey(); err == nil; pressed, err = k.readKey() {
		if !e.searchKey(pressed) {
			e.edit(pressed)
		}
		after(e)
	}
	return e
}

const up, down, left = "\x1b[A", "\x1bOB", "\x1b[D"

var someHistory = []string{"Alpha := 1", "if a {\n\tb()\n}", "alpha++", "c", "alpha++"}

func TestKeys(t *testing.T) {
	for keys, want := range map[string]string{ // | is the cursor
		"aθ" + left + "b":                       "ab|θ",
		"ab cd.ef\x17\x17":                      "ab |",
		"ab cd\x01\x1bf\x0b\x01\x19":            " cd|ab",
		"ab\x1b\rcd\x15\x7f":                    "ab|",
		"ab\x1b[H\x1b[3~\x1b[15~":               "|b",
		"\x1b[200~a\r\n\tb\x07\r\x1b[201~":      "a\n\tb\n|",
		"abc\x1b\rd" + up:                       "a|bc\nd",
		"x" + up + down:                         "x|",
		up + up + up + up:                       "if a {\n\tb()\n}|",
		strings.Repeat(up, 9):                   "Alpha := 1|",
		up + up + up + up + left + up:           "if a {\n|\tb()\n}",
		up + "!" + up + down:                    "alpha++!|",
		"\x12alp":                               "|alpha++",
		"\x12alp\x12":                           "|Alpha := 1",
		"\x12Alp":                               "|Alpha := 1",
		"\x12b(\x05;":                           "if a {\n\tb();|\n}",
		"\x12czz\x7f\x7f":                       "|c",
		"typed" + left + "\x12b(\x07":           "type|d",
		"\x12b(\x05" + down + down + down + "d": "cd|",
	} {
		e := typeKeys(someHistory, keys, func(*entry) {})
		if got := e.text[:e.cursor] + "|" + e.text[e.cursor:]; got != want {
			t.Errorf("%q gives %q, want %q", keys, got, want)
		}
	}
}

func FuzzKeys(f *testing.F) {
	f.Add("a東\x1b\r\x1b[A\x12al\x12\x7f\x07\x1b[200~\xff\t\x1b[201~\x1bb\x0b")
	f.Fuzz(func(t *testing.T, bytes string) {
		typeKeys(someHistory, bytes, func(e *entry) {
			if !utf8.ValidString(e.text[:e.cursor]) || printable(e.text) != e.text {
				t.Fatalf("the entry is %q, with the cursor at %d", e.text, e.cursor)
			}
			p := layOut(e.buffer, e.status(), 12).within(3)
			if len(p.rows) > 3 || p.column > columnsOf(p.rows[p.row]) || slices.ContainsFunc(p.rows, func(row string) bool { return columnsOf(row) >= 12 }) {
				t.Fatalf("%q is laid out as %+v", e.text, p)
			}
		})
	})
}

func TestHistoryOfTheFirstReleaseGoesOn(t *testing.T) {
	old, err := os.ReadFile("testdata/history-first-release")
	if err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(t.TempDir(), "history")
	if err := os.WriteFile(file, old, 0o600); err != nil {
		t.Fatal(err)
	}
	const added = "s := `a\\n\n\nb`"
	loadHistory(file).add(added + "\n")
	want := []string{"θ := 0.5", "for range 2 {", `fmt.Print("a\nb\\")`, "}", "if θ > 0 {", "\tθ++", "}", added}
	if got := loadHistory(file).entries; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
