package format

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/syntax"
	"github.com/walkbook/walkbook/internal/advice"
)

// syntaxes holds the formats that are not rows of cells.
var syntaxes = map[string]func(*network.Builder) error{
	"mtx":     syntax.MatrixMarket,
	"graphml": syntax.GraphML,
	"gexf":    syntax.GEXF,
	"gml":     syntax.GML,
	"pajek":   syntax.Pajek,
	"dot":     syntax.DOT,
	"json":    syntax.JSON,
	"sif":     syntax.SIF,
}

// formatNames maps what btdw.Format accepts, and the extensions of files, to formats.
var formatNames = map[string]string{
	"csv": layout.AnyRows, "tsv": layout.AnyRows, "txt": layout.AnyRows, "xlsx": layout.AnyRows,
	"edgelist": layout.EdgeList, "edges": layout.EdgeList, "snap": layout.EdgeList, "konect": layout.EdgeList,
	"adjacency": layout.Adjacency, "matrix": layout.Adjacency, "adjlist": layout.AdjacencyList, "edgeindex": layout.EdgeIndex, "sif": "sif",
	"mtx": "mtx", "matrixmarket": "mtx", "graphml": "graphml", "gexf": "gexf", "gml": "gml",
	"pajek": "pajek", "net": "pajek", "paj": "pajek", "dot": "dot", "gv": "dot",
	"json": "json", "jsonl": "json", "ndjson": "json", "cyjs": "json",
}

const (
	cComments = `(?:\s|//[^\n]*\n|#[^\n]*\n|/\*(?s:.*?)\*/)*`
	xmlProlog = `^(?:\s|<\?[^>]*>|<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*(?:\[[^\]]*\])?\s*>)*`
)

// signatures tell formats by the start of the text. Those with advice are ones that we do not read,
// and that could pass for an edge list.
var signatures = []struct {
	pattern             func() *regexp.Regexp
	needs               string // no text matches without one of these bytes, which are far quicker to look for
	format, explanation string
}{
	{pattern: lex.Regexp(`(?i)^\s*%%? ?MatrixMarket`), needs: "%", format: "mtx"},
	{pattern: lex.Regexp(xmlProlog + `<(\w+:)?graphml[\s>]`), needs: "<", format: "graphml"},
	{pattern: lex.Regexp(xmlProlog + `<(\w+:)?gexf[\s>]`), needs: "<", format: "gexf"},
	{pattern: lex.Regexp(`(?i)` + xmlProlog + `(<!DOCTYPE html|<html[\s>])`), needs: "<", explanation: "a web page, not data; download the raw file"},
	{pattern: lex.Regexp(`(?i)^` + cComments + `(strict\s+)?(di)?graph\b` + cComments + `("(\\.|[^"\\])*"|[^\s{\[,;"]+)?` + cComments + `\{\s*([^'}\s]|$|\}\s*$)`), needs: "{", format: "dot"},
	{pattern: lex.Regexp(`^` + cComments + `(\{` + cComments + `("[^"\n]*"\s*:|\}\s*$)|\[` + cComments + `([{\["]|\]\s*$))`), needs: "{[", format: "json"},
	{pattern: lex.Regexp(`(?i)^(\s|#[^\n]*\n|\w+[ \t]+("[^"]*"|[^\n\[]*\n))*graph\s*\[\s*([a-z_][\w-]*[\s\[]|[\]#]|$)`), needs: "[", format: "gml"},
	{pattern: lex.Regexp(`(?im)^[ \t]*\*(vertices[ \t]+-?\d+|network)(\s|$)`), needs: "*", format: "pajek"},
	{pattern: lex.Regexp(`^\s*(\[\s*)?\{\s*'[^'\n]*'\s*:`), needs: "{", explanation: "a printed Python object; write it with json.dump, which uses double quotes"},
	{pattern: lex.Regexp("^\\s*```"), needs: "`", explanation: "wrapped in a Markdown code fence; delete the lines of backticks"},
	{pattern: lex.Regexp(`^version https://git-lfs`), explanation: "a Git LFS pointer, not the data; fetch it with git lfs pull"},
	{pattern: lex.Regexp(`^\s*\d{3}: Not Found\s*$`), explanation: "a server's error message; download the data again"},
	{pattern: lex.Regexp(`^(c([ \t][^\n]*)?\n|\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`), explanation: "in DIMACS format" + syntax.Convert},
	{pattern: lex.Regexp(`(?i)^\s*dl[\s,]+(n|nr|nm)\s*[= ]\s*\d`), explanation: "in UCINET's DL format" + syntax.Convert},
	{pattern: lex.Regexp(`(?i)^\s*(nodedef>|\*node data|\*tie data)`), explanation: "in GDF or VNA format" + syntax.Convert},
	{pattern: lex.Regexp(`^(#[^\n]*\n|\s)*(LEDA\.GRAPH|\(tlp )`), explanation: "in LEDA or Tulip format" + syntax.Convert},
}

// askedFormat returns the format that an option names, or "" if there is no option.
func askedFormat(name string) (string, error) {
	key := strings.ToLower(strings.NewReplacer(".", "", "-", "", "_", "", " ", "").Replace(name))
	format, known := formatNames[key]
	if key != "" && !known {
		return "", advice.Errorf("%v is not known; choose csv, edgelist, adjacency, adjlist, edgeindex, xlsx, mtx, graphml, gml, gexf, pajek, dot, json or sif", advice.Use("Format", name))
	}
	return format, nil
}

// sniff settles the format: by the option, else by the content, else by the name.
func sniff(r *reading.File) (string, error) {
	format, err := askedFormat(r.Options.Format)
	known := format != ""
	switch {
	case err != nil:
		return "", err
	case r.Text == nil && syntaxes[format] != nil:
		return "", fmt.Errorf("the file is %s, not %s", r.Source.Binary, format)
	case r.Text == nil && !known:
		return layout.AnyRows, nil
	case r.Text == nil:
		return format, nil
	case r.Options.Sheet != "":
		return "", advice.Errorf("%v was given, but the file is not an Excel workbook", advice.Use("Sheet"))
	}
	const headSize = 1 << 16
	head := r.Text.Peek(headSize)
	if len(head) < headSize && len(bytes.TrimSpace(head)) == 0 {
		if r.Options.Skip > 0 {
			return "", advice.Errorf("nothing is left of the file after %v", advice.Use("SkipLines", r.Options.Skip))
		}
		return "", errors.New("the file is empty")
	}
	if known {
		return format, nil
	}
	head = head[:min(len(head), headSize)]
	for _, s := range signatures {
		if s.needs != "" && !bytes.ContainsAny(head, s.needs) || !s.pattern().Match(head) {
			continue
		}
		if s.explanation != "" {
			return "", errors.New("the file is " + s.explanation)
		}
		return s.format, nil
	}
	return formatByName(r, head)
}

// formatByName chooses for text that has no signature. A name that promises one gets that parser's error.
func formatByName(r *reading.File, head []byte) (string, error) {
	switch ext := strings.ToLower(strings.TrimPrefix(path.Ext(r.Source.Name), ".")); ext {
	case "graphml", "gexf", "gml", "dot", "gv", "json", "jsonl", "mtx", "paj", "sif", "adjlist", "edgelist", "edges":
		return formatNames[ext], nil
	case "graph", "metis", "lgl", "tgf", "g6", "s6":
		return "", advice.Errorf("the name ends in .%s, the mark of a format that is not read; if it is a plain edge list, use %v",
			ext, advice.Use("Format", "edgelist"))
	case "xml":
		return "", errors.New("the file is neither GraphML nor GEXF, or is cut off")
	}
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("<?xml")) {
		return "", errors.New("the file is XML, but neither GraphML nor GEXF")
	}
	return layout.AnyRows, nil
}
