package render

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

const pngHeader = "\x89PNG\r\n\x1a\n"

func report(t *testing.T, cells ...*nbformat.Cell) string {
	t.Helper()
	folder := fstest.MapFS{
		"my map.png":  {Data: []byte(pngHeader + "map")},
		".hidden.png": {Data: []byte(pngHeader + "hidden")},
		"secret.png":  {Data: []byte("no picture")},
	}
	var out strings.Builder
	if err := Report(&out, nbformat.New(cells...), folder); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func shown(data nbformat.Data) nbformat.Output {
	return nbformat.Output{Type: nbformat.DisplayData, Data: data}
}

func TestReportShowsEachOutputInItsBestForm(t *testing.T) {
	page := report(t,
		&nbformat.Cell{Type: nbformat.Markdown, Source: "# Tubes & *trains*\n$x^2$"},
		&nbformat.Cell{Type: nbformat.Code, Source: `a < b`, Outputs: []nbformat.Output{
			{Type: nbformat.Stream, Name: "stdout", Text: "\n1%\r\x1b[1m<b>100%\x1b[0m\r\n"},
			shown(nbformat.Data{"text/html": "<table><tr><td>rich", "text/plain": "plain"}),
			shown(nbformat.Data{"text/html": "<script>x</script>", "text/plain": "fallback"}),
			shown(nbformat.Data{"text/latex": `$$\theta$$`, "text/plain": "plain"}),
			shown(nbformat.Data{"image/svg+xml": "<svg/>", "text/plain": "plain"}),
			shown(nbformat.Data{"application/vnd.walkbook.transient+json": map[string]any{}, "text/plain": "progress"}),
			{Type: nbformat.Error, EName: "Panic", EValue: "oops"},
		}})
	const want = "\nTubes & trains\n‹x2›\n\na < b\n<b>100%\nrichfallback‹θ›Panic: oops\n"
	if got := reading(elements(t, page, "main")[0]); got != want {
		t.Errorf("the report reads %q, want %q", got, want)
	}
	if got := reading(elements(t, page, "title")[0]); got != "Tubes & trains" {
		t.Errorf("the title is %q", got)
	}
	for _, part := range []string{`src="data:image/svg+xml;base64,PHN2Zy8+"`, `id="Tubes-&amp;-trains"`, "url(data:font/otf;base64,"} {
		if !strings.Contains(page, part) {
			t.Errorf("the report lacks %s", part)
		}
	}
}

func TestReportEmbedsOnlyPictures(t *testing.T) {
	page := report(t, &nbformat.Cell{
		Type:        nbformat.Markdown,
		Source:      "![](my%20map.png) ![](attachment:a.png) ![](.hidden.png) ![](secret.png) ![](../my%20map.png) ![](none.png)",
		Attachments: map[string]nbformat.Data{"a.png": {"image/png": "AAAA"}},
	})
	var got []string
	for _, img := range elements(t, page, "img") {
		for _, attr := range img.Attr {
			if attr.Key == "src" {
				got = append(got, attr.Val)
			}
		}
	}
	if want := "data:image/png;base64,iVBORw0KGgptYXA= data:image/png;base64,AAAA"; strings.Join(got, " ") != want {
		t.Errorf("got  %q\nwant %s", got, want)
	}
}

func TestReportRunsNothing(t *testing.T) {
	for _, source := range hostile {
		page := report(t,
			&nbformat.Cell{Type: nbformat.Markdown, Source: source},
			&nbformat.Cell{Type: nbformat.Raw, Source: source},
			&nbformat.Cell{Type: nbformat.Code, Source: source, Outputs: []nbformat.Output{
				{Type: nbformat.Stream, Text: source},
				shown(nbformat.Data{"text/html": source}),
				shown(nbformat.Data{"image/svg+xml": source, "text/plain": `"` + source}),
			}})
		_, body, _ := strings.Cut(page, "<main>")
		body, _, _ = strings.Cut(body, "</main>")
		checkInert(t, source, strings.NewReplacer(`class="code"`, "", `<h1 id="a"`, "<h1").Replace(body))
	}
}
