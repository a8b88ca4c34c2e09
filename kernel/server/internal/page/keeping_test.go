package page

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// gated prints, waits until the test makes the file "go", and prints again.
const gated = `fmt.Println("before")
live := display.Live("old")
for { if _, err := os.Stat("go"); err == nil { break }; time.Sleep(5 * time.Millisecond) }
live.Update("new")
fmt.Println("after")
_ = os.WriteFile("done", []byte("yes"), 0o666)`

// startGated runs that cell with another queued behind it, until its first outputs are on disk.
func startGated(s *site) *tab {
	s.t.Helper()
	b := s.openNotebook(gated, "6 * 7")
	b.press("Ctrl+Shift+Enter")
	b.waitStates("running queued")
	eventually(s.t, "a save in mid-run", func() any { return strings.Contains(s.saved("book.ipynb")[0], "=> before\n") }, true)
	return b
}

func (s *site) finishGated() {
	s.t.Helper()
	s.writeFile("go", "")
	eventually(s.t, "the cell's end", func() any { return s.read("done") }, "yes")
}

func (b *tab) checkGated() {
	b.t.Helper()
	b.wait(`texts(".wb-output").map((text) => text.replaceAll('"', ""))`, []string{"before\n", "new", "after\n", "42"})
	b.waitStates("ran ran")
	eventually(b.t, "the file", func() any { return b.saved("book.ipynb")[1] }, "6 * 7 => 42")
}

func TestReloadInMidRun(t *testing.T) {
	s := serve(t)
	b := startGated(s)
	b.reload()
	b.waitStates("running queued")
	s.finishGated()
	b.checkGated()
	b.reload()
	b.waitReady()
	b.checkGated()
}

func TestRunEndsWithNoTabOpen(t *testing.T) {
	s := serve(t)
	startGated(s).close()
	s.finishGated()
	s.open("open=book.ipynb").checkGated()
}

func TestRunThatWasCutShortIsMarked(t *testing.T) {
	s := serve(t)
	startGated(s).close()
	s.writeFile("copy.ipynb", s.read("book.ipynb")) // which has a kernel of its own
	s.open("open=copy.ipynb").waitTexts(".stale-mark", "Stale: its run did not finish", "")
}

func TestDroppedConnection(t *testing.T) {
	s := serve(t)
	b := startGated(s)
	b.expectFailedRequests = true
	s.cut(true)
	b.waitTexts(".kernel-state", "Reconnecting")
	s.finishGated()
	b.press("End b Enter")
	b.write("1 + 1")
	b.press("Ctrl+Enter")
	b.waitTexts(".save-state", "Not saved")
	s.cut(false)
	b.waitStates("ran ran ran")
	b.wait(`texts(".wb-output").filter((_, i) => i !== 1)`, []string{"before\n", "after\n", "42", "2"})
	b.waitTexts(".save-state", "Saved")
	b.waitTexts(".notice")
}

func TestUnsavedTextOutlivesItsTab(t *testing.T) {
	s := serve(t)
	b := s.openNotebook("a", "b")
	b.expectFailedRequests = true
	b.retype("at once")
	b.reload()
	b.wait("sources()", []string{"at once", "b"})
	s.waitSaved("book.ipynb", "at once", "b")

	s.cut(true)
	b.retype("offline")
	b.waitTexts(".save-state", "Not saved")
	b.close()
	s.writeFile("book.ipynb", strings.Replace(s.read("book.ipynb"), `"b"`, `"by hand"`, 1))
	s.cut(false)
	s.open("open=book.ipynb")
	s.waitSaved("book.ipynb", "offline", "by hand")
}

func TestSecondTab(t *testing.T) {
	s := serve(t)
	first := startGated(s)
	second := s.open("open=book.ipynb")
	first.expectFailedRequests, second.expectFailedRequests = true, true // both may save at once
	second.wait("states()[0]", "running")
	s.finishGated()
	second.checkGated()
	first.checkGated()

	first.press("End b Enter")
	first.write("first")
	second.press("Home a Enter")
	second.write("second")
	want := []string{"second", gated, "6 * 7", "first"}
	second.wait("sources()", want)
	first.wait("sources()", want)
}

func TestBothEditsOfACellAreKept(t *testing.T) {
	s := serve(t)
	b := s.openNotebook("a", "b", "c")
	b.expectFailedRequests = true
	nb, err := nbformat.Parse([]byte(s.read("book.ipynb")))
	s.check(err)
	s.cut(true)
	b.retype("mine")
	b.press("Escape j d d") // deleted here, and edited there
	nb.Cells[0].Source, nb.Cells[1].Source = "theirs", "b, edited"
	s.writeNotebook("book.ipynb", nb.Cells[:2]...)
	s.cut(false)
	s.waitSaved("book.ipynb", "mine", "theirs", "b, edited")
	b.waitTexts(".tags", "", "conflict", "")
}

// mergeTrials makes random changes to two copies of a notebook, and returns the first merge that breaks a rule.
const mergeTrials = `import("./walkbook/assets/notebook/merge.js").then(({ merge }) => {
	let seed = 1, serial = 0;
	const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
	const cell = () => ({ id: "c" + serial++, cell_type: "code", source: "s" + serial++, metadata: {}, outputs: [], execution_count: null });
	const change = (base) => {
		const cells = structuredClone(base);
		for (let n = below(4); n > 0; n--) {
			const at = below(cells.length), to = below(cells.length);
			[() => cells.splice(at, 0, cell()), () => cells.splice(at, 1), () => (cells[at].source = "s" + serial++),
				() => cells.splice(to, 0, ...cells.splice(at, 1))][below(4)]();
		}
		return cells;
	};
	const text = (cells) => cells.map((cell) => cell.source);
	for (let trial = 0; trial < 3000; trial++) {
		const base = [cell(), cell(), cell(), cell()], ours = change(base), theirs = change(base);
		const [b, o, t] = [base, ours, theirs].map(text), merged = merge(base, ours, theirs).cells;
		const want = [...new Set([...o, ...t])].filter((s) => !b.includes(s) || (o.includes(s) && t.includes(s)));
		if (String(text(merged).sort()) !== String(want.sort()) || new Set(merged.map((cell) => cell.id)).size !== merged.length ||
			String(text(merge(base, ours, base).cells)) !== String(o) || String(text(merge(base, base, theirs).cells)) !== String(t)) return [b, o, t];
	}
	return "none";
})`

// A merge holds exactly the texts that either side wrote or that both kept, and a change on one side alone is taken as it is.
func TestMergeLosesNoText(t *testing.T) {
	if got := serve(t).open("").eval(mergeTrials); got != "none" {
		t.Errorf("base, ours and theirs: %v", got)
	}
}

func TestDeletedFileCanBeSavedAgain(t *testing.T) {
	s := serve(t)
	b := s.openNotebook("a")
	b.expectFailedRequests = true
	s.check(os.Remove(filepath.Join(s.dir, "book.ipynb")))
	b.retype("kept")
	b.click(`.notice[data-topic="save"] .outlined`)
	b.waitTexts(".save-state", "Saved")
	s.waitSaved("book.ipynb", "kept")
}

func TestInputPromptSurvivesAReload(t *testing.T) {
	b := serve(t).openNotebook(`fmt.Println("Hello,", input("Name? "))`)
	b.press("Ctrl+Enter")
	b.waitTexts(".question", "Name? ")
	b.reload()
	b.wait(`document.activeElement.matches(".question input")`, true)
	b.write("Ada")
	b.press("Enter")
	b.waitTexts(".wb-output", "Name? Ada\nHello, Ada\n")
}

func TestUnknownFieldsAreKept(t *testing.T) {
	s := serve(t)
	s.writeFile("book.ipynb", `{"nbformat": 4, "nbformat_minor": 5, "metadata": {"authors": "kept-1"}, "cells": [
		{"id": "a", "cell_type": "code", "source": "a", "metadata": {"slide": "kept-2"}, "execution_count": 1,
		 "outputs": [{"output_type": "display_data", "metadata": {"x": "kept-3"}, "data": {"application/x+json": {"y": "kept-4"}}}]}]}`)
	b := s.open("open=book.ipynb")
	b.retype("b")
	s.waitSaved("book.ipynb", "b")
	if n := strings.Count(s.read("book.ipynb"), "kept-"); n != 4 {
		t.Errorf("%d of 4 fields were kept:\n%s", n, s.read("book.ipynb"))
	}
}
