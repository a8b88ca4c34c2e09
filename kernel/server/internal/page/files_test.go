package page

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/walkbook/walkbook/notebooks"
)

// downloading is held by the one test into whose folder the browser saves.
var downloading sync.Mutex

// allowDownloads makes the browser save into the served folder, until the test ends.
func (s *site) allowDownloads(b *tab) {
	s.t.Helper()
	downloading.Lock()
	s.t.Cleanup(downloading.Unlock)
	_, err := chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: s.dir})
	s.check(err)
}

func TestNewNotebookKeepsItsKernelWhenRenamed(t *testing.T) {
	s := serve(t)
	b := s.open("")
	b.click(".heading .primary")
	b.waitReady()
	b.write("x := 21")
	b.press("Shift+Enter")
	b.waitStates("ran new")
	b.command("Rename")
	b.wait(`all("dialog[open] input").length`, 1)
	b.write("θ & #1")
	b.agree()
	b.waitTexts(".crumb", "θ & #1.ipynb")
	b.reload()
	b.retype("x * 2")
	b.press("Ctrl+Enter")
	s.waitSaved("θ & #1.ipynb", "x := 21", "x * 2 => 42")
	b.click(".home")
	b.waitTexts(".files .name a", "θ & #1.ipynb")
	b.click(".files .running")
	b.waitTexts(".files .running")
}

func TestFirstPageInAFolderOfSourceCode(t *testing.T) {
	s := serve(t)
	for _, name := range strings.Fields(`README.md go.mod main.go package.json docs/a.md docs/b.md docs/api.txt internal/x/x.go
		z.csv out.karate raw/2024/edges.tsv.gz raw/2024/notes.md results/ranks.pdf`) {
		s.check(os.MkdirAll(filepath.Join(s.dir, filepath.Dir(name)), 0o777))
		s.writeFile(name, "")
	}
	b := s.open("")
	const visible = `all("h2, .files .name a, summary").filter((e) => e.checkVisibility()).map((e) => e.textContent).join()`
	b.wait(visible, "Examples,Notebooks and data,out.karate,z.csv,raw,results,Other files (6)")
	b.wait(`all(".example").length`, len(notebooks.Examples()))
	b.look("first")

	s.writeNotebook("mine.ipynb")
	b.reload()
	b.click("summary")
	b.wait(visible, "Examples,Notebooks and data,mine.ipynb,out.karate,z.csv,raw,results,Other files (6),go.mod,main.go,package.json,README.md,docs,internal")
	b.look("first-again")
}

func TestUploadEditDownloadDelete(t *testing.T) {
	s := serve(t)
	s.check(os.Mkdir(filepath.Join(s.dir, "my data"), 0o777))
	b := s.open("")
	b.click(".files .directory a")
	b.waitTexts(".crumb", "my data")
	outside := filepath.Join(t.TempDir(), "a.csv")
	upload := func(content string) {
		s.check(os.WriteFile(outside, []byte(content), 0o666))
		b.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{outside}))
	}
	waitFile := func(name, want string) {
		t.Helper()
		eventually(t, name, func() any { return []byte(s.read(name)) }, []byte(want))
	}
	large := strings.Repeat("\xff\x00\x01", 3<<20) // three chunks
	upload(large)
	eventually(t, "the upload is whole", func() any { return s.read("my data/a.csv") == large }, true)
	upload("a,b\r\n")
	b.waitTexts("dialog h2", "Replace a.csv?")
	b.agree()
	waitFile("my data/a.csv", "a,b\r\n")
	b.waitTexts(".files .size", "5 B")

	b.click(".files .name a")
	b.click(".textfile textarea")
	b.press("Ctrl+End")
	b.write("b,é")
	waitFile("my data/a.csv", "a,b\r\nb,é")
	b.waitTexts(".save-state", "Saved")
	s.allowDownloads(b)
	b.click("a[download]")
	waitFile("a.csv", "a,b\r\nb,é")

	b.click(".crumb a")
	b.click(`[title="Delete a.csv"]`)
	b.agree()
	b.waitTexts(".files .name a")
	waitFile("my data/a.csv", "")
}
