package page

import (
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// TestNotebookRunsNoScript opens a notebook with scripts wherever text can go. A script that only the
// content security policy stopped would be an error in the console, so this tests the page without that help.
func TestNotebookRunsNoScript(t *testing.T) {
	const label = `<img src=x onerror=window.ran=1>`
	const markup = `<script>window.ran=1</script><img src="data:image/png;base64,AAAA" onerror="window.ran=1">` +
		`<a href="javascript:window.ran=1">link</a><svg onload="window.ran=1"></svg><iframe srcdoc="<script>top.ran=1</script>"></iframe>` +
		`<details open ontoggle="window.ran=1">visible</details>`
	const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="top.ran=1"><script>top.ran=1</script></svg>`
	stored := &nbformat.Cell{Type: nbformat.Code, Source: "// " + markup, Metadata: map[string]any{"tags": []string{label}}, Outputs: []nbformat.Output{
		{Type: nbformat.Stream, Name: "stdout", Text: markup},
		{Type: nbformat.Error, EName: markup, Traceback: []string{"\x1b[31m" + markup}},
		{Type: nbformat.DisplayData, Data: nbformat.Data{"application/javascript": "window.ran=1", "text/plain": markup}},
		{Type: nbformat.DisplayData, Data: nbformat.Data{"text/html": markup}},
		{Type: nbformat.DisplayData, Data: nbformat.Data{"text/markdown": markup}},
		{Type: nbformat.DisplayData, Data: nbformat.Data{"text/latex": `$\text{` + markup + `}$`}},
		{Type: nbformat.DisplayData, Data: nbformat.Data{"image/svg+xml": svg, "text/plain": `">` + markup}},
	}}
	s := serve(t)
	s.writeFile("edges.csv", "from,to\n"+label+",b\nb,c\nc,"+label+"\n")
	s.writeNotebook("book.ipynb", append([]*nbformat.Cell{{Type: nbformat.Markdown, Source: "# " + markup + "\n[a](javascript:window.ran=1)"}, stored},
		code(`_ = os.WriteFile("ran", []byte("yes"), 0o666)`,
			`g := must(btdw.Load("edges.csv")); s := must(g.Walks(0.5).Katz(ctx, 0.1)); name := g.Labels()[0]; s`,
			`chart.Network(g, s)`,
			`display.HTML(`+strconv.Quote(markup)+`)`)...)...)

	b := s.open("open=book.ipynb")
	b.waitReady()
	b.wait(`all(".wb-output").length`, len(stored.Outputs))
	if s.read("ran") != "" {
		t.Error("opening the notebook ran a cell")
	}
	b.press("j j")
	b.command("Run this cell and all below")
	b.waitStates("new ran ran ran ran")
	b.wait(`texts(".wb-output :is(td, th)").includes(`+strconv.Quote(label)+`)`, true)
	b.wait(`texts(".variable .preview").some((text) => text.includes("<img src=x"))`, true)
	b.wait(`all(".wb-figure").length`, 2)
	b.wait(`texts("details")`, []string{"visible", "visible", "visible", "visible"})

	const live = `[window.ran ?? 0, all("main :is(script, iframe, svg:not(.icon), [onerror], [onload], [ontoggle], [href^=javascript])").length]`
	b.wait(live, []int{0, 0})

	s.allowDownloads(b)
	b.command("Export a report")
	eventually(t, "the report", func() any { return s.read("book.html") != "" }, true)
	b.do(chromedp.Navigate("file://" + s.dir + "/book.html"))
	b.wait(`all(".wb-figure").filter((img) => img.naturalWidth > 0).length`, 2)
	b.wait(live, []int{0, 0})
}
