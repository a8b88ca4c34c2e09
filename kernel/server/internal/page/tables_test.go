package page

import (
	"strings"
	"testing"
)

// waitColumn waits for the first cells of the table's column with some number, counted from 1.
func (b *tab) waitColumn(n string, want ...string) {
	b.t.Helper()
	eventually(b.t, "column "+n, func() any {
		cells, _ := b.eval(`texts(".wb-output td:nth-child(` + n + `)").map((text) => text.trim())`).([]any)
		return cells[:min(len(cells), len(want))]
	}, want)
}

func TestAMillionRows(t *testing.T) {
	s := serve(t)
	b := s.openNotebook(`xs := btdw.Steps(1, 1e6, 1e6)
names := slices.Repeat([]string{"plain"}, len(xs))
names[654_320] = "<img src=x onerror=alert(1)>"
must(btdw.NewTable(btdw.NumberColumn("x", xs), btdw.TextColumn("name", names)))`)
	b.press("Ctrl+Enter")
	b.waitTexts(".place", "1–15 of 1,000,000 rows")
	b.look("table")
	b.click(`[title="Next rows"]`)
	b.waitColumn("1", "16", "17")
	b.click(`[title="Last rows"]`)
	b.waitTexts(".place", "999,991–1,000,000 of 1,000,000 rows")
	b.click("th:nth-child(1) button")
	b.waitColumn("1", "1000000", "999999")
	b.waitTexts(`[aria-sort="descending"]`, "x")

	b.click(".table-tools input")
	b.write("IMG")
	b.waitTexts(".place", "1 row found in 1,000,000")
	b.waitColumn("2", "<img src=x onerror=alert(1)>")
	b.look("table-searched")

	b.waitTexts(".save-state", "Saved")
	if size := len(s.read("book.ipynb")); size > 6000 {
		t.Errorf("the notebook has %d bytes", size)
	}
	b.reload()
	b.waitReady()
	b.click(`[title="Next rows"]`)
	b.waitColumn("1", "16")

	b.press("Escape 0 0")
	b.agree()
	b.waitStates("earlier")
	b.wait(`all(".table-tools")[0].checkVisibility()`, false)
	b.click("th:nth-child(2) button")
	b.waitTexts(".toast span", "The kernel no longer has this table. Run its cell again to sort and search it.")
}

func TestATableKeepsItsSearchAsASliderMoves(t *testing.T) {
	b := serve(t).openNotebook(`g, theta := btdw.London(), display.Slider("θ", 0, 1, 0.5)
display.Live(func() any { return must(g.Walks(theta.Value()).Katz(ctx, 0.26)) }, theta)`)
	b.press("Ctrl+Enter")
	b.waitTexts(".place", "1–10 of 271 rows")
	b.look("scores")
	b.click("th:nth-child(2) button")
	b.waitColumn("2", "Acton Town", "Aldgate", "Aldgate East")
	b.look("scores-sorted")
	if caption := b.eval(`all(".live strong")[0].innerText`).(string); strings.Contains(caption, "top 10") {
		t.Errorf("the caption is still %q", caption)
	}
	b.click(".table-tools input")
	b.write("oxford")
	b.waitColumn("3", "11.86893") // from a dense solve in SciPy, as is the next
	b.slide(0)
	b.wait(`texts(".live td").map((text) => text.trim()).slice(1)`, []string{"Oxford Circus", "6.152499"})
}
