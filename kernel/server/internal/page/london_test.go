package page

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/notebooks"
)

// TestLondon is a newcomer's first ten minutes.
func TestLondon(t *testing.T) {
	s := serve(t)
	b := s.open("")
	b.click(`.example[data-file="london.ipynb"]`)
	b.waitReady()
	const plots = `all(".wb-figure").filter((img) => img.naturalWidth > 100).length`
	const allRan = `states().every((state) => state === "ran")`

	b.command("Clear all outputs")
	b.wait(plots, 0)
	b.click(`[data-command="Run all cells"]`)
	b.wait(allRan, true)
	b.waitTexts(".wb-error, merror")
	b.wait(plots, 7)
	b.wait(`texts(".variable .name").includes("theta")`, true)
	// The scores of Oxford Circus are from a dense solve in SciPy.
	const topScore = `Number(texts(".wb-output td")[2]).toFixed(4)`
	b.wait(topScore, "11.8689")

	// A change of θ marks its own cell, and once that has run, the cells that read it.
	const parameters = `.cell:has(.tags:not(:empty))`
	b.click(parameters + " textarea")
	source := b.eval(`document.activeElement.value`).(string)
	b.eval(`(e => { const at = e.value.search(/(?<=theta := )/); e.setSelectionRange(at, at + 3) })(document.activeElement)`)
	b.write("0")
	changed := strings.Replace(source, "theta := 0.5", "theta := 0", 1)
	b.wait(`document.activeElement.value`, changed)
	b.waitTexts(".stale-mark:not([hidden])", "Stale: edited since it ran")
	b.press("Ctrl+Enter")
	b.wait(`texts(".stale-mark:not([hidden])")[0]`, "Stale: alpha and theta have been redefined")
	b.click(".run-stale")
	b.wait(allRan, true)
	b.wait(topScore, "6.1525")
	b.wait(plots, 7)

	b.press("End b Enter")
	b.write("btdw.Kend")
	b.press("Tab")
	b.wait(`document.activeElement.value`, "btdw.KendallTau")

	const forever = `fmt.Println("going"); for {}`
	b.retype(forever)
	b.press("Ctrl+Enter")
	b.waitTexts(".cell.selected .wb-output", "going\n")
	b.press("i i")
	b.wait(`all(".cell.selected .wb-error").length`, 1)
	b.waitReady()

	b.press("Ctrl+s")
	b.waitTexts(".save-state", "Saved")
	saved := s.saved("london.ipynb")
	if !slices.Contains(saved, changed) || saved[len(saved)-1] != forever+" => going\nInterrupted" {
		t.Errorf("the file holds %q", saved)
	}

	const view = `[sources(), texts(".wb-output"), texts(".prompt"), ` + plots + `, texts(".variable .name")]`
	before := b.eval(view)
	b.reload()
	b.wait(view, before)
	b.wait(allRan, true)
}

func TestEveryExampleShowsWithoutFault(t *testing.T) {
	s := serve(t)
	s.check(os.CopyFS(s.dir, notebooks.FS))
	b := s.open("")
	for _, example := range notebooks.Examples() {
		b.visit("open=" + example.File)
		b.waitTexts(".rendered h1", example.Title)
		b.waitTexts(".wb-error, merror")
		b.wait(`texts(".rendered").filter((text) => text.includes("$"))`, []string{})
		b.wait(`all(".wb-figure").every((img) => img.naturalWidth > 0)`, true)
		b.waitReady()
	}
}

func TestKeyboardAlone(t *testing.T) {
	b := serve(t).open("")
	tabTo := func(selector string) {
		t.Helper()
		for presses := 0; b.eval(`document.activeElement.matches('`+selector+`')`) != true; presses++ {
			if presses == 30 {
				t.Fatalf("Tab does not reach %s", selector)
			}
			b.press("Tab")
		}
	}
	tabTo(`.example[data-file="tour.ipynb"]`)
	b.press("Enter")
	b.waitReady()
	b.press("j Enter Shift+Enter")
	b.waitTexts(".variable .name", "phi")
	tabTo(".variable")
	b.press("Enter")
	b.wait(`document.activeElement.querySelector("textarea").value.startsWith("phi :=")`, true)

	const isLight = `parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) > 128`
	light := b.eval(isLight) == true
	b.command("light and dark")
	b.wait(isLight, !light)
	b.reload()
	b.wait(isLight, !light)
}
