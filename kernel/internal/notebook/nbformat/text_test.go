package nbformat

import (
	"strings"
	"testing"
)

// Whatever a cell holds, its text must come back as that one cell.
func FuzzText(f *testing.F) {
	for _, source := range []string{"", "x := 1", "// %%", "a\n// %% b\n//%%", "!ok\n// !ls\n// // %x", "s := `\n// %%\n`", "%% x\n\n  y", "// In[1]:", "`", "/*"} {
		f.Add(source, false)
		f.Add(source, true)
	}
	f.Fuzz(func(t *testing.T, source string, isProse bool) {
		ParseText(source)
		Paragraphs(source)
		first, _, _ := strings.Cut(source, "\n")
		if strings.TrimSpace(first) == "" || strings.ContainsAny(source, "\r\x00") || strings.Contains(source, "gonb:") || strings.HasPrefix(source, "#!") {
			return // blank first lines and carriage returns are dropped, and "gonb:" is jupytext's escape
		}
		cell := &Cell{Type: Code, Source: source, Metadata: object{"tags": []string{"a b"}, "walkbook": 1}}
		if isProse {
			cell.Type = Markdown
		}
		text, err := New(cell, &Cell{Type: Code, Source: "last"}).Text()
		if err != nil {
			t.Fatal(err)
		}
		cells := ParseText(string(text)).Cells
		if len(cells) != 2 || cells[0].Source != strings.TrimRight(source, "\n") || cells[0].Type != cell.Type || !cells[0].HasTag("a b") || len(cells[0].Metadata) != 1 {
			t.Errorf("%q became\n%s\nand then %d cells, first %+v", source, text, len(cells), cells[0])
		}
	})
}
