package page

import (
	"fmt"
	"testing"
)

func TestStaleMarks(t *testing.T) {
	b := serve(t).openNotebook("a:=1", "b := a + 1", "b * 10", "7")
	b.press("Ctrl+Shift+Enter")
	b.waitStates("ran ran ran ran")
	b.press("Alt+Shift+f")
	b.wait("sources()[0]", "a := 1")
	b.waitStates("ran ran ran ran")

	b.retype("a := 2")
	b.waitStates("stale ran ran ran")
	b.press("Ctrl+Enter")
	marks := []string{"", "Stale: a has been redefined", "Stale: b comes from a stale cell", ""}
	b.waitTexts(".stale-mark", marks...)
	b.reload()
	b.waitTexts(".stale-mark", marks...)
	b.press("Shift+r")
	b.waitTexts(".wb-output", "30", "7")
	b.waitStates("ran ran ran ran")

	b.press("0 0")
	b.agree()
	b.waitStates("earlier earlier earlier earlier")
	b.waitTexts(".variable")
}

func TestStaleMarksOnResultsFromElsewhere(t *testing.T) {
	s := serve(t)
	cells := code("a := 1", `k := len("a")`, "b := a + k", "b * 10")
	for i, cell := range cells {
		cell.ExecutionCount = new(i + 1)
	}
	s.writeNotebook("book.ipynb", cells...)
	b := s.open("open=book.ipynb")
	b.waitStates("earlier earlier earlier earlier")
	b.press("Ctrl+Enter")
	b.waitStates("ran earlier earlier earlier")
	b.retype("a := 2")
	b.press("Ctrl+Enter")
	b.waitStates("ran earlier stale stale")
	b.press("Shift+r")
	b.waitTexts(".wb-output", "30")
}

// runCell runs the code cell with some number, counted from 1, and waits until it has.
func (b *tab) runCell(n int) {
	b.t.Helper()
	prompt := fmt.Sprintf(".cell:nth-child(%d) .prompt", n)
	before := b.eval(`texts("` + prompt + `")[0]`)
	b.click(prompt)
	b.wait(fmt.Sprintf(`[%q, "[*]"].includes(texts(%q)[0])`, before, prompt), false)
}

func TestCellsThatBuildOnOneVariable(t *testing.T) {
	b := serve(t).openNotebook("xs := []int{1}", "xs = append(xs, 2)", "xs = append(xs, 3)", "xs")
	for range 2 {
		b.press("Ctrl+Shift+Enter")
		b.waitReady()
		b.waitStates("ran ran ran ran")
	}
	b.waitTexts(".prompt", "[5]", "[6]", "[7]", "[8]")

	b.runCell(2)
	b.waitTexts(".stale-mark", "", "Stale: xs was not as the cells above leave it", "Stale: xs has been redefined", "Stale: xs comes from a stale cell")
	b.reload() // the page must remember that the kernel's xs is now [1 2 3 2]
	b.waitReady()
	b.runCell(4)
	b.waitTexts(".wb-output", "[1 2 3 2]")
	b.click(".run-stale")
	b.waitTexts(".wb-output", "[1 2 3]")
	b.waitStates("ran ran ran ran")

	b.press("Home j j d d")
	b.waitStates("ran ran stale")
	b.press("Shift+r")
	b.waitTexts(".wb-output", "[1 2]")
	b.waitStates("ran ran ran")

	b.press("Home d d Shift+r")
	b.waitTexts(".toast span", "Still stale: xs is not set by any cell above.", "Restart and run all")
}

func TestARunThatChangesNothingMarksNothing(t *testing.T) {
	b := serve(t).openNotebook("a, n := 1, 0", "func bump() { n += a }", "a = 5", "bump()", "n", "a := 9")
	b.press("Ctrl+Shift+Enter")
	const allRan = "ran ran ran ran ran ran"
	b.waitStates(allRan)
	for _, n := range []int{5, 1, 3, 3, 6} {
		b.runCell(n)
		b.waitStates(allRan)
	}
	b.press("Home j j j j")
	b.command("Clear the output")
	b.waitTexts(".wb-output")
	b.waitStates(allRan)
}

func TestMarksPassThroughACellWithNoRecord(t *testing.T) {
	b := serve(t).openNotebook("a := 1", "b := a + 1", "b * 10")
	b.press("Ctrl+Shift+Enter")
	b.waitStates("ran ran ran")
	b.press("j x Shift+v")
	b.waitStates("ran new ran")
	b.press("Home")
	b.retype("a := 2")
	b.press("Ctrl+Enter")
	b.waitTexts(".stale-mark", "", "", "Stale: b is set by a cell above that has not run")
	b.press("Shift+r")
	b.waitTexts(".wb-output", "30")
}

func TestReadingAFileAgainMarksItsReaders(t *testing.T) {
	s := serve(t)
	s.writeFile("a.txt", "old")
	b := s.openNotebook(`text := string(must(os.ReadFile("a.txt")))`, "text")
	b.press("Ctrl+Shift+Enter")
	b.waitStates("ran ran")
	s.writeFile("a.txt", "new")
	b.runCell(1)
	b.waitStates("ran stale")
	b.press("Shift+r")
	b.waitTexts(".wb-output", "new")
	b.waitStates("ran ran")
}
