package page

import (
	"fmt"
	"os"
	"testing"
)

// The first release's page saved the files in testdata/first-release. It ran all the cells, then the first again with
// a := 2, and edited the last. The draft is from its browser storage, after two more edits with the server out of reach.

func (s *site) copyFirstRelease() {
	s.t.Helper()
	s.check(os.CopyFS(s.dir, os.DirFS("testdata/first-release")))
}

func TestNotebookOfTheFirstRelease(t *testing.T) {
	s := serve(t)
	s.copyFirstRelease()
	before := s.read("book.ipynb")
	b := s.open("open=book.ipynb")
	b.waitReady()
	// That release also marked the cells that build xs, wrongly.
	b.waitTexts(`[data-type="code"] .stale-mark`, "", "Stale: a has been redefined", "Stale: b comes from a stale cell", "", "", "", "", "", "", "Stale: edited since it ran")
	b.wait(`texts(".wb-output > pre")`, []string{"20", "[1 2 3]", "printed\n", "7"})
	b.waitTexts(".rendered h1", "Saved by the first release")
	b.waitColumn("2", "King's Cross St. Pancras")
	b.wait(`all(".wb-figure").filter((img) => img.naturalWidth > 100).length`, 1)
	b.wait(`texts('[data-type="code"] .time').every(Boolean)`, true)
	b.look("first-release")
	if s.read("book.ipynb") != before {
		t.Error("opening the notebook changed its file")
	}

	b.click(".run-stale")
	b.wait(`texts(".wb-output > pre")`, []string{"30", "[1 2 3]", "printed\n", "8"})
	b.wait(`states().every((state) => state === "ran")`, true)
}

func TestDraftOfTheFirstRelease(t *testing.T) {
	s := serve(t)
	s.copyFirstRelease()
	b := s.open("")
	// A draft's key holds the id of its folder, which differs from test to test.
	b.eval(fmt.Sprintf(`fetch("walkbook/about").then((reply) => reply.json()).then(({ id }) =>
		Object.entries(%s).forEach(([key, draft]) => localStorage.setItem(key.replace(/(?<=draft:)\w+/, id), draft)))`, s.read("storage.json")))
	b.visit("open=book.ipynb")
	b.wait(`sources().slice(-2)`, []string{"9", "unsaved"})
	b.wait(`texts(".wb-output > pre")`, []string{"20", "[1 2 3]", "printed\n", "7"})
	b.waitTexts(".stale-mark:not([hidden])", "Stale: a has been redefined", "Stale: b comes from a stale cell", "Stale: edited since it ran")
	eventually(t, "the file", func() any { return s.saved("book.ipynb")[10:] }, []string{"9 => 7", "unsaved"})
}
