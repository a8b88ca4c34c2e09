package page

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"strings"
	"unicode/utf16"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/internal/notebook/render"
)

// A fragment is a Markdown cell or a rich output.
type fragment struct {
	Type, Source string
	Dir          string // the notebook's folder
	Attachments  map[string]nbformat.Data
}

// renderAll returns safe HTML for each fragment.
func renderAll(fragments []fragment) ([]string, error) {
	out := make([]string, len(fragments))
	for i, f := range fragments {
		images := render.Pictures(f.Attachments, func(file string) string {
			return (&url.URL{Path: "files" + path.Join("/", f.Dir, file)}).EscapedPath()
		})
		switch f.Type {
		case "text/markdown":
			out[i] = render.Markdown(f.Source, images)
		case "text/html":
			out[i] = render.HTML(f.Source, images)
		case "text/latex":
			out[i] = render.LaTeX(f.Source)
		default:
			return nil, fmt.Errorf("cannot render %q: the types are text/markdown, text/html and text/latex", f.Type)
		}
	}
	return out, nil
}

// highlightAll returns the spans of each piece of Go, with offsets in UTF-16 units, as a browser counts.
func highlightAll(sources []string) ([][]span, error) {
	out := make([][]span, len(sources))
	for i, code := range sources {
		bytes, units := 0, 0
		advance := func(to int) int {
			for _, r := range code[bytes:to] {
				units += utf16.RuneLen(r)
			}
			bytes = to
			return units
		}
		out[i] = []span{}
		for _, s := range render.Highlight(code) {
			out[i] = append(out[i], span{advance(s.Start), advance(s.End), s.Kind})
		}
	}
	return out, nil
}

type span struct {
	Start int    `json:"start"`
	End   int    `json:"end"`
	Kind  string `json:"kind"`
}

// formatted is the code as gofmt lays it out, or why it cannot. A syntax error is no fault of the request.
type formatted struct {
	Code  string `json:"code"`
	Error string `json:"error,omitempty"`
}

func format(sources []string) ([]formatted, error) {
	out := make([]formatted, len(sources))
	for i, source := range sources {
		code, err := kernel.Format(source)
		if out[i].Code = code; err != nil {
			out[i] = formatted{Code: source, Error: err.Error()}
		}
	}
	return out, nil
}

// report renders the notebook as the page holds it, saved or not.
func (p page) report(in struct {
	Dir      string
	Notebook json.RawMessage
}) (string, error) {
	nb, err := nbformat.Parse(in.Notebook)
	if err != nil {
		return "", err
	}
	dir, err := folderPath(in.Dir)
	if err != nil {
		return "", err
	}
	folder, err := fs.Sub(p.root.FS(), dir)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = render.Report(&out, nb, folder)
	return out.String(), err
}
