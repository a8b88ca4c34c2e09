package page

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/walkbook/walkbook/notebooks"
)

// slide moves the first slider through some values, as a drag does, with no pause between them.
func (b *tab) slide(values ...float64) {
	b.t.Helper()
	b.wait(`all("input[type=range]").length > 0`, true)
	list := strings.ReplaceAll(fmt.Sprint(values), " ", ",")
	b.eval(list + `.forEach((value) => Object.assign(all("input[type=range]")[0], { value }).dispatchEvent(new Event("input")))`)
}

func (b *tab) waitLive(want ...string) {
	b.t.Helper()
	b.wait(`texts(".live .wb-output").map((text) => text.trim())`, want)
}

const controlValues = `all(".control :is(input, select)").map((e) => e.type === "checkbox" ? String(e.checked) : e.value)`

func TestControls(t *testing.T) {
	s := serve(t)
	b := s.openNotebook(`theta, side := display.Slider("θ", 0, 1, 0.5), display.Choice("<b>side</b>", "left", "<i>right</i>")
loud, name := display.Checkbox("loud", false), display.TextBox("name", "Ada")
display.Live(func() any {
	return fmt.Sprintf("%v %v %v %v", theta.Value(), side.Index(), loud.Value(), name.Value())
}, theta, side, loud, name)`, "theta.Set(0.25)")
	b.press("Ctrl+Enter")
	b.waitLive("0.5 0 false Ada")
	b.waitTexts(".control .name", "θ", "<b>side</b>", "loud", "name")
	b.waitTexts(".control option", "left", "<i>right</i>")

	// Keys in a control are the control's, and no commands.
	b.eval(`all("input[type=range]")[0].focus()`)
	b.press("ArrowRight ArrowRight Tab Tab ArrowDown")
	b.click(".control [type=checkbox]")
	b.press("Tab End")
	b.write(" dd")
	b.waitLive("0.52 1 true Ada dd")
	b.eval(`all("input[type=number]")[0].select()`)
	b.write("0.123")
	b.press("Enter")
	const last = "0.123 1 true Ada dd"
	b.waitLive(last)
	b.look("controls")
	eventually(t, "the saved result", func() any { return strings.HasSuffix(s.saved("book.ipynb")[0], last) }, true)

	b.reload()
	b.wait(controlValues, []string{"0.12", "0.123", "<i>right</i>", "true", "Ada dd"})
	b.waitLive(last)
	second := s.open("open=book.ipynb")
	b.expectFailedRequests, second.expectFailedRequests = true, true // both may save at once
	second.slide(0.75)
	b.wait(controlValues+"[1]", "0.75")
	b.waitLive("0.75 1 true Ada dd")
	second.close()

	b.runCell(2)
	b.wait(controlValues+"[1]", "0.25")
	const set = "0.25 1 true Ada dd"
	b.waitLive(set)
	eventually(t, "the result saved after a reload", func() any { return strings.HasSuffix(s.saved("book.ipynb")[0], set) }, true)
	b.waitStates("ran ran")

	b.command("Shut down")
	b.wait(`all(".control").length`, 0)
	b.wait(`texts(".wb-output").join().includes("θ = 0.25")`, true)
	b.look("controls-still")
	s.allowDownloads(b)
	b.command("Export a report")
	eventually(t, "the report", func() any { return strings.Contains(s.read("book.html"), set) }, true)
}

func TestSlowAndFailingRedraws(t *testing.T) {
	s := serve(t)
	b := s.openNotebook(`x := display.Slider("x", 0, 100, 0)
var drawn []int
display.Live(func() any {
	drawn = append(drawn, x.Int())
	switch x.Int() {
	case 50:
		<-ctx.Done()
		must(0, ctx.Err())
	case 60:
		panic("sixty")
	}
	return drawn
}, x)`)
	b.press("Ctrl+Enter")
	b.waitLive("[0]")
	b.slide(1, 2, 3, 4, 5)
	b.waitLive("[0 1 5]")

	b.slide(50, 51)
	b.waitTexts(".kernel-state", "Running")
	b.look("redrawing")
	b.click(`[data-command="Interrupt"]`)
	b.wait(`/interrupted/i.test(texts(".live .wb-error"))`, true)
	b.waitReady()
	b.wait(controlValues, []string{"50", "50"})

	b.slide(60)
	b.wait(`texts(".live .wb-error").join().includes("sixty")`, true)
	b.look("redraw-failed")
	b.slide(7)
	b.waitLive("[0 1 5 50 60 7]")

	b.expectFailedRequests = true
	s.cut(true)
	b.waitTexts(".kernel-state", "Reconnecting")
	b.slide(8, 9)
	s.cut(false)
	b.waitLive("[0 1 5 50 60 7 8 9]")
}

func TestSavedChartOfASliderFollowsTheTheme(t *testing.T) {
	b := serve(t).openNotebook(`top := display.Slider("top", 0, 9, 2)
display.Live(func() any { return chart.Line([]float64{0, 1}, []float64{0, top.Value()}).Title("θ") }, top)`)
	b.press("Ctrl+Enter")
	b.slide(7)
	eventually(t, "the saved value", func() any { return strings.Contains(b.saved("book.ipynb")[0], "top = 7") }, true)
	b.command("Shut down")
	b.waitTexts(".wb-prose > pre", "top = 7")
	b.wait(`all(".wb-prose .figure img").length`, 1)
	const picture = `all(".figure img")[0].src`
	light := b.eval(picture)
	b.look("chart-still")
	b.command("light and dark")
	eventually(t, "the picture changes", func() any { return b.eval(picture) != light }, true)
}

// openLondon runs the London notebook, and brings its slider to the top of the window.
func (s *site) openLondon() *tab {
	s.t.Helper()
	s.check(os.CopyFS(s.dir, notebooks.FS))
	b := s.open("open=london.ipynb")
	b.waitReady()
	b.press("Ctrl+Shift+Enter")
	b.wait(`states().every((state) => state === "ran")`, true)
	b.do(chromedp.Click(chromedp.CSS(".control .name")))
	b.wait(`(all(".cell:has(.control)")[0].scrollIntoView(), all(".live canvas[aria-busy=false]").length)`, 1)
	return b
}

// BenchmarkLondonSlider times from a move of the slider to the frame after its map has been painted.
func BenchmarkLondonSlider(bench *testing.B) {
	b := start(bench).openLondon()
	var times []float64
	for bench.Loop() {
		var ms float64
		b.call("testdata/move.js", float64(len(times)*37%100)/100, &ms)
		times = append(times, ms)
	}
	slices.Sort(times)
	bench.ReportMetric(times[len(times)/2], "median-ms")
	bench.ReportMetric(times[len(times)*95/100], "p95-ms")
}

// TestManualsPicture takes docs/notebook.png, as notebook.png in the folder of -pictures.
func TestManualsPicture(t *testing.T) {
	if *pictures == "" {
		t.Skip("it only takes a picture: pass -pictures")
	}
	b := serve(t).openLondon()
	b.slide(0.8)
	b.wait(`texts(".variable .preview").includes("θ = 0.8")`, true)
	b.waitTexts(".save-state", "Saved")
	b.do(chromedp.EmulateViewport(1360, 820), chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, 5, 400))
	b.eval(`scrollBy(0, all(".cell:has(.control)")[0].previousSibling.getBoundingClientRect().top - 56)`)
	b.screenshot(*pictures + "/notebook.png")
}
