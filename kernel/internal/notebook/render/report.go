package render

import (
	"bufio"
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"io/fs"
	"regexp"
	"strings"

	"codeberg.org/go-fonts/latin-modern/lmmath"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// Style is the style sheet for all that this package renders, with the light and dark colours.
//
//go:embed content.css
var Style string

//go:embed report.css
var reportStyle string

// MathFont returns the OpenType font that Style calls "Walkbook Math".
// Browsers need such a font to stretch brackets and roots, and many systems have none.
func MathFont() []byte { return lmmath.TTF }

const reportHead = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data: https:; font-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta name="generator" content="Walkbook">
<title>%s</title>
<style>
%s%s%s</style>
<body>
%s<main>
%s</main>
</body>
</html>
`

// The reader can hide the code, without a script.
const codeSwitch = `<label class="switch"><input type="checkbox" checked> Show code</label>` + "\n"

// Report writes a notebook and its stored outputs as one page that has no script and needs no other file.
// Pictures that the Markdown names are embedded from folder, which may be nil.
func Report(w io.Writer, nb *nbformat.Notebook, folder fs.FS) error {
	var cells strings.Builder
	var toggle, font string
	for _, cell := range nb.Cells {
		images := embedded(cell.Attachments, folder)
		switch {
		case strings.TrimSpace(cell.Source) == "" && len(cell.Outputs) == 0:
		case cell.Type == nbformat.Markdown:
			cells.WriteString(`<section class="wb-prose">` + Markdown(cell.Source, images) + "</section>\n")
		case cell.Type == nbformat.Code:
			toggle = codeSwitch
			cells.WriteString(codeCell(cell, images))
		default:
			cells.WriteString(`<section class="wb-prose">` + preformatted(cell.Source) + "</section>\n")
		}
	}
	body, title := anchorHeadings(cells.String())
	if strings.Contains(body, "<math") {
		font = `@font-face { font-family: "Walkbook Math"; src: url(` + dataURL("font/otf", MathFont()) + "); }\n"
	}
	out := bufio.NewWriter(w)
	if _, err := fmt.Fprintf(out, reportHead, cmp.Or(title, "Notebook"), Style, reportStyle, font, toggle, body); err != nil {
		return err
	}
	return out.Flush()
}

func codeCell(cell *nbformat.Cell, images Images) string {
	count := " "
	if cell.ExecutionCount != nil {
		count = fmt.Sprint(*cell.ExecutionCount)
	}
	var out strings.Builder
	out.WriteString(`<section><pre class="code" data-count="[` + count + `]"><code>` + highlighted(cell.Source) + "</code></pre>")
	for _, o := range cell.Outputs {
		if class, content := output(o, images); content != "" {
			out.WriteString(`<div class="wb-output ` + class + `">` + content + "</div>")
		}
	}
	return out.String() + "</section>\n"
}

// anchorHeadings gives each heading the id that Jupyter would, and returns the text of the first, as HTML.
func anchorHeadings(body string) (anchored, title string) {
	tags := regexp.MustCompile(`<[^>]*>`)
	anchored = regexp.MustCompile(`<h[1-6]>.*?</h[1-6]>`).ReplaceAllStringFunc(body, func(heading string) string {
		text := tags.ReplaceAllString(heading, "")
		title = cmp.Or(title, text)
		id := strings.ReplaceAll(html.UnescapeString(text), " ", "-")
		return heading[:3] + ` id="` + html.EscapeString(id) + `"` + heading[3:]
	})
	return anchored, title
}

func dataURL(mime string, content []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(content)
}
