package page

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

const figureType = "application/vnd.walkbook.figure+json"

// numbersFrom evaluates a script that gives a list of numbers.
func (b *tab) numbersFrom(script string) (numbers []float64) {
	b.t.Helper()
	value := b.eval(script)
	data, err := json.Marshal(value)
	b.check(err)
	if json.Unmarshal(data, &numbers) != nil {
		b.t.Fatalf("%s gave %v", script, value)
	}
	return numbers
}

// placeIn returns the place in the window that is a share of the way across and down the nth element of a selector.
func (b *tab) placeIn(selector string, n int, across, down float64) (x, y float64) {
	b.t.Helper()
	box := b.numbersFrom(fmt.Sprintf(`(e => (e.scrollIntoView({block: "nearest"}), (r => [r.x, r.y, r.width, r.height])(e.getBoundingClientRect())))(all(%q)[%d])`, selector, n))
	return box[0] + across*box[2], box[1] + down*box[3]
}

func (b *tab) mouse(kind input.DispatchMouseEventType, x, y float64, changes ...func(*input.DispatchMouseEventParams)) {
	b.t.Helper()
	event := input.DispatchMouseEventParams{Type: kind, X: x, Y: y}
	for _, change := range changes {
		change(&event)
	}
	_, err := chromedp.Call(b.ctx, input.DispatchMouseEvent, event)
	b.check(err)
}

func leftButton(e *input.DispatchMouseEventParams) { e.Button, e.ClickCount = "left", 1 }

func (b *tab) dragBy(x, y, dx, dy float64) {
	b.t.Helper()
	b.mouse("mousePressed", x, y, leftButton)
	b.mouse("mouseMoved", x+dx, y+dy, leftButton)
	b.mouse("mouseReleased", x+dx, y+dy, leftButton)
}

// waitTip takes the lines of the note that a figure shows, or none.
func (b *tab) waitTip(want ...string) {
	b.t.Helper()
	b.waitTexts(".figure-tip:not([hidden]) :is(strong, p)", want...)
}

// spot is a script for the middle, in whole pixels of the window, of what the reader sees in a colour in the first figure.
func spot(color string) string {
	return `await (async () => {
		const source = all(".figure canvas")[0] ?? all(".figure img")[0], box = source.getBoundingClientRect();
		await new Promise(requestAnimationFrame);
		const context = new OffscreenCanvas(box.width, box.height).getContext("2d");
		context.drawImage(source, 0, 0, box.width, box.height);
		const {data, width} = context.getImageData(0, 0, box.width, box.height), want = [1, 3, 5].map((at) => parseInt("` + color + `".substr(at, 2), 16));
		let x = 0, y = 0, n = 0;
		for (let i = 0; i < data.length / 4; i++) {
			if (data[4 * i + 3] > 250 && want.every((c, k) => Math.abs(data[4 * i + k] - c) < 3)) [x, y, n] = [x + i % width, y + Math.floor(i / width), n + 1];
		}
		return n ? [Math.round(box.x + x / n), Math.round(box.y + y / n)] : [];
	})()`
}

// find waits until a colour is shown, and returns its middle.
func (b *tab) find(color string) (x, y float64) {
	b.t.Helper()
	b.wait("("+spot(color)+").length", 2)
	at := b.numbersFrom(spot(color))
	return at[0], at[1]
}

func (b *tab) waitSpot(color string, x, y float64) {
	b.t.Helper()
	b.wait(fmt.Sprintf(`(at => Math.hypot(at[0] - %v, at[1] - %v) < 3 || at)(%s)`, x, y, spot(color)), true)
}

// The ends of the colour scale, and the colour of the first series.
const highest, lowest, firstSeries = "#fde725", "#440154", "#0072b2"

func TestNetworkMovesAndTellsOfItsNodes(t *testing.T) {
	const markup = `<img src=x onerror=window.ran=1>`
	b := serve(t).openNotebook(
		`g := must(btdw.FromEdges([]btdw.Edge{{"Zürich", "Bern", 1}, {"Zürich", "Chur", 1}, {"Chur", ` + strconv.Quote(markup) + `, 1}}))
scores := func(top float64) *btdw.Scores { return must(btdw.NewScores(g.Labels(), []float64{top, 1, 2, 3})).Named("visits") }
draw := func(top float64) any { return chart.Network(g, scores(top)).At([]float64{1, 0, 2, 3}, []float64{1, 0, 2, 0}) }
top := display.Slider("top", 5, 10, 7.25)
display.Live(func() any { return draw(top.Value()) }, top)`)
	b.press("Ctrl+Enter")
	x, y := b.find(highest)
	bernX, bernY := b.find(lowest)

	b.mouse("mouseMoved", x, y)
	b.waitTip("Zürich", "visits 7.25", "2 neighbours Chur, Bern")
	b.mouse("mouseMoved", x+60, y+60)
	b.waitTip()

	// The wheel alone belongs to the notebook. With Ctrl it zooms, about the pointer.
	b.wait(`all("canvas")[0].dispatchEvent(new WheelEvent("wheel", {deltaY: -20, cancelable: true}))`, true)
	b.mouse("mouseWheel", bernX, bernY, func(e *input.DispatchMouseEventParams) { e.DeltaX, e.DeltaY, e.Modifiers = 1, -20, 2 })
	const zoom = 1.2214 // e^0.2
	x, y = bernX+zoom*(x-bernX), bernY+zoom*(y-bernY)
	b.waitSpot(highest, x, y)
	b.dragBy(x+60, y+60, 40, -25)
	x, y = x+40, y-25
	b.waitSpot(highest, x, y)

	// A new frame has new scores, and the reader's zoom.
	b.slide(8.5)
	x, y = b.find(highest)
	b.mouse("mouseMoved", x, y)
	b.waitTip("Zürich", "visits 8.5", "2 neighbours Chur, Bern")
	b.waitSpot(lowest, bernX+40, bernY-25)
	b.click(`.network-tools [title^="Show the whole"]`)
	b.waitSpot(lowest, bernX, bernY)

	b.click(".network-tools input")
	b.write("UR")
	b.waitTip("Zürich", "visits 8.5", "2 neighbours Chur, Bern")
	b.waitTexts(".network-tools output", "1 of 2")
	b.press("ArrowDown")
	b.waitTip("Chur", "visits 2", "2 neighbours Zürich, "+markup)
	b.write("x")
	b.waitTexts(".network-tools output", "no match")
	b.waitTip()
	b.wait(`[window.ran ?? 0, all(".figure img").length]`, []int{0, 1})
}

func TestLargeNetworkIsSearchedAndSavedSmall(t *testing.T) {
	s := serve(t)
	b := s.openNotebook(`g := must(btdw.Grid(100, 100))
x, y := make([]float64, 10000), make([]float64, 10000)
for i := range x { x[i], y[i] = float64(i%100), float64(i/100) }
chart.Network(g, must(btdw.NewScores(g.Labels(), y))).At(x, y)`)
	b.press("Ctrl+Enter")
	b.wait(`all("canvas[aria-busy=false]").length`, 1)
	b.click(".network-tools input")
	b.write("5051")
	b.press("Enter")
	b.waitTip("5051", "score 50", "4 neighbours 5151, 5050, 5052, 4951")

	// The node has come to the middle, and its neighbours have parted from it.
	b.press("Escape")
	b.waitTip()
	x, y := b.placeIn("canvas", 0, 0.5, 0.5)
	b.mouse("mouseMoved", x+7, y)
	b.waitTexts(".figure-tip:not([hidden]) strong", "5051")

	b.press("Ctrl+s")
	eventually(t, "the saved figure", func() any { return strings.Contains(s.read("book.ipynb"), figureType) }, true)
	if saved := s.read("book.ipynb"); len(saved) > 1<<20 || strings.Count(saved, "\n") > 500 {
		t.Errorf("the notebook has %d bytes in %d lines", len(saved), strings.Count(saved, "\n"))
	}
	b.reload()
	b.wait(`all("canvas[aria-busy=false]").length`, 1)
}

func TestChartsShowValuesAndFollowTheTheme(t *testing.T) {
	s := serve(t)
	b := s.openNotebook(`chart.Scatter(nil, []float64{2.5}).Dates([]string{"2024-02-29"}).ErrorBars([]float64{0.5}).Name("<b>").YLabel("rate")`)
	b.eval(`document.documentElement.dataset.theme = "light"`)
	b.press("Ctrl+Enter")
	b.wait(`all(".figure").length`, 1)
	run := func(source string) {
		b.retype(source)
		b.press("Ctrl+Enter")
	}
	// A lone point lies in the middle of its axes, on its error bar.
	b.waitTip()
	for across := 0.5; b.eval(`all(".figure-tip:not([hidden])").length`) == 0.0 && across < 0.6; across += 0.02 {
		x, y := b.placeIn(".figure", 0, across, 0.5)
		b.mouse("mouseMoved", x, y)
	}
	b.waitTip("<b>", "x 2024-02-29", "rate 2.5 ± 0.5")

	run(`chart.NamedHeatMap(strings.Fields("a b"), strings.Fields("c d e"), [][]float64{{1, 2, 3}, {4, 9, 5}})`)
	x, y := b.find(highest)
	b.mouse("mouseMoved", x-40, y)
	b.waitTip("column d", "row b", "value 9")

	run(`chart.Bar(strings.Fields("a b"), []float64{0, 4.5})`)
	x, y = b.find(firstSeries)
	b.mouse("mouseMoved", x, y)
	b.waitTip("b", "value 4.5")

	b.find("#ffffff")
	b.eval(`(await import("./walkbook/assets/lib/theme.js")).toggleTheme()`)
	b.wait(spot("#ffffff"), []int{})
	b.find("#16181d")
	b.press("Ctrl+s")
	eventually(t, "the saved bars", func() any { return strings.Contains(s.read("book.ipynb"), "2 bars") }, true)
	if saved := s.read("book.ipynb"); !strings.Contains(saved, "#ffffff") || strings.Contains(saved, "#16181d") {
		t.Error("the notebook does not keep the colours for paper")
	}
}

func TestDamagedFigureDataGivesWayToThePicture(t *testing.T) {
	const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>`
	const network = `{"version": 1, "width": 200, "height": 200, "networks": [{"key": "k", "area": "0,0,100,100", "names": "a\nb",
		"x": "10,90", "y": "10,90", "radius": "3,3", "color": "0072b2,0072b2", "fields": [], "order": "0,1", "targets": "1,",
		"pens": [{"color": "595959", "opacity": 1, "width": 1}]}]}`
	cell := &nbformat.Cell{Type: nbformat.Code}
	for _, change := range [][2]string{
		{"", ""}, {network, "null"}, {`"version": 1`, `"version": 2`}, {`"width": 200`, `"width": 1e9`}, {`"1,"`, `"7,"`},
		{`"3,3"`, `"-3,3"`}, {`"0,1"`, `"0"`}, {`"a\nb"`, `5`}, {`"order"`, `"pen": "4", "order"`}, {`0,0,100,100`, `0,0,0,0`},
	} {
		data := nbformat.Data{"image/svg+xml": svg, figureType: json.RawMessage(strings.Replace(network, change[0], change[1], 1))}
		cell.Outputs = append(cell.Outputs, nbformat.Output{Type: nbformat.DisplayData, Data: data})
	}
	s := serve(t)
	s.writeNotebook("book.ipynb", cell)
	b := s.open("open=book.ipynb")
	b.wait(`[all(".figure canvas").length, all(".wb-output > .wb-figure").length]`, []int{1, len(cell.Outputs) - 1})
}

// BenchmarkNetworkFrames logs the time between the browser's frames while a reader explores a network of
// 10,000 nodes and 50,000 edges, and how long the picture then takes to be sharp.
func BenchmarkNetworkFrames(bench *testing.B) {
	b := start(bench).openNotebook(`g := must(btdw.PreferentialAttachment(10000, 5, 1)); chart.Network(g, g.Degrees())`)
	b.press("Ctrl+Enter")
	b.wait(`all("canvas[aria-busy=false]").length`, 1)
	bench.Log(b.eval(`await (async () => {
		const canvas = all("canvas")[0], box = canvas.getBoundingClientRect(), report = [];
		const at = (i) => ({clientX: box.x + box.width / 2 + i, clientY: box.y + box.height / 2, cancelable: true});
		const time = async (what, step) => {
			const gaps = [];
			for (let i = 0, last = await new Promise(requestAnimationFrame); step(i); i++) {
				const now = await new Promise(requestAnimationFrame);
				gaps.push(now - last);
				last = now;
			}
			gaps.sort((a, b) => a - b);
			report.push(what + ": median " + gaps[gaps.length >> 1].toFixed(0) + " ms, worst " + gaps.at(-1).toFixed(0) + " ms, in all " + gaps.reduce((a, b) => a + b).toFixed(0) + " ms");
		};
		await time("pointing", (i) => i < 60 && canvas.dispatchEvent(new PointerEvent("pointermove", at(3 * i))));
		await time("zooming", (i) => i < 60 && !canvas.dispatchEvent(new WheelEvent("wheel", {...at(0), ctrlKey: true, deltaY: -2})));
		await time("panning", (i) => i < 60 && !canvas.dispatchEvent(new KeyboardEvent("keydown", {key: i & 4 ? "ArrowLeft" : "ArrowRight", cancelable: true})));
		await time("sharpening", () => canvas.ariaBusy === "true");
		return "\n" + report.join("\n");
	})()`))
}
