package format

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"
	"sync"
)

// parsers holds the formats that are not rows of cells.
var parsers = map[string]func(*reader) error{
	"mtx":     (*reader).matrixMarket,
	"graphml": (*reader).graphML,
	"gexf":    (*reader).gexf,
	"gml":     (*reader).gml,
	"pajek":   (*reader).pajek,
	"dot":     (*reader).dot,
	"json":    (*reader).json,
}

// The formats that are rows of cells, in text or a workbook.
const (
	anyRows       = "csv" // an edge list or a matrix, whichever the rows look like
	edgeList      = "edgelist"
	adjacency     = "adjacency"
	adjacencyList = "adjlist"
)

// formatNames maps what btdw.Format accepts, and the extensions of files, to formats.
var formatNames = map[string]string{
	"csv": anyRows, "tsv": anyRows, "txt": anyRows, "xlsx": anyRows,
	"edgelist": edgeList, "edges": edgeList, "snap": edgeList, "konect": edgeList,
	"adjacency": adjacency, "matrix": adjacency, "adjlist": adjacencyList,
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
	pattern        func() *regexp.Regexp
	needs          string // no text matches without one of these bytes, which are far quicker to look for
	format, advice string
}{
	{pattern: lazyRegexp(`(?i)^\s*%%? ?MatrixMarket`), needs: "%", format: "mtx"},
	{pattern: lazyRegexp(xmlProlog + `<(\w+:)?graphml[\s>]`), needs: "<", format: "graphml"},
	{pattern: lazyRegexp(xmlProlog + `<(\w+:)?gexf[\s>]`), needs: "<", format: "gexf"},
	{pattern: lazyRegexp(`(?i)` + xmlProlog + `(<!DOCTYPE html|<html[\s>])`), needs: "<", advice: "a web page, not data; download the raw file"},
	{pattern: lazyRegexp(`(?i)^` + cComments + `(strict\s+)?(di)?graph\b` + cComments + `("(\\.|[^"\\])*"|[^\s{\[,;"]+)?` + cComments + `\{\s*([^'}\s]|$|\}\s*$)`), needs: "{", format: "dot"},
	{pattern: lazyRegexp(`^` + cComments + `(\{` + cComments + `("[^"\n]*"\s*:|\}\s*$)|\[` + cComments + `([{\["]|\]\s*$))`), needs: "{[", format: "json"},
	{pattern: lazyRegexp(`(?i)^(\s|#[^\n]*\n|\w+[ \t]+("[^"]*"|[^\n\[]*\n))*graph\s*\[\s*([a-z_][\w-]*[\s\[]|[\]#]|$)`), needs: "[", format: "gml"},
	{pattern: lazyRegexp(`(?im)^[ \t]*\*(vertices[ \t]+-?\d+|network)(\s|$)`), needs: "*", format: "pajek"},
	{pattern: lazyRegexp(`^\s*(\[\s*)?\{\s*'[^'\n]*'\s*:`), needs: "{", advice: "a printed Python object; write it with json.dump, which uses double quotes"},
	{pattern: lazyRegexp("^\\s*```"), needs: "`", advice: "wrapped in a Markdown code fence; delete the lines of backticks"},
	{pattern: lazyRegexp(`^version https://git-lfs`), advice: "a Git LFS pointer, not the data; fetch it with git lfs pull"},
	{pattern: lazyRegexp(`^\s*\d{3}: Not Found\s*$`), advice: "a server's error message; download the data again"},
	{pattern: lazyRegexp(`^(c([ \t][^\n]*)?\n|\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`), advice: "in DIMACS format" + convert},
	{pattern: lazyRegexp(`(?i)^\s*dl[\s,]+(n|nr|nm)\s*[= ]\s*\d`), advice: "in UCINET's DL format" + convert},
	{pattern: lazyRegexp(`(?i)^\s*(nodedef>|\*node data|\*tie data)`), advice: "in GDF or VNA format" + convert},
	{pattern: lazyRegexp(`^(#[^\n]*\n|\s)*(LEDA\.GRAPH|\(tlp )`), advice: "in LEDA or Tulip format" + convert},
}

const convert = ", which is not read; convert it to GraphML or an edge list"

// sniff settles the format: by the option, else by the content, else by the name.
func (r *reader) sniff() (string, error) {
	named := strings.ToLower(strings.NewReplacer(".", "", "-", "", " ", "").Replace(r.Format))
	format, known := formatNames[named]
	_, structured := parsers[format]
	switch {
	case named != "" && !known:
		return "", fmt.Errorf("btdw.Format(%q) is not known; choose csv, edgelist, adjacency, adjlist, xlsx, mtx, graphml, gml, gexf, pajek, dot or json", r.Format)
	case r.text == nil && structured:
		return "", fmt.Errorf("the file is an Excel workbook, not %s", format)
	case r.text == nil && !known:
		return anyRows, nil
	case r.text == nil:
		return format, nil
	case r.Sheet != "":
		return "", errors.New("btdw.Sheet was given, but the file is not an Excel workbook")
	}
	const headSize = 1 << 16
	head := r.text.Peek(headSize)
	if len(head) < headSize && len(bytes.TrimSpace(head)) == 0 {
		if r.Skip > 0 {
			return "", fmt.Errorf("nothing is left of the file after btdw.SkipLines(%d)", r.Skip)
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
		if s.advice != "" {
			return "", errors.New("the file is " + s.advice)
		}
		return s.format, nil
	}
	return r.formatByName(head)
}

// formatByName chooses for text that has no signature. A name that promises one gets that parser's error.
func (r *reader) formatByName(head []byte) (string, error) {
	switch ext := strings.ToLower(strings.TrimPrefix(path.Ext(r.source.Name), ".")); ext {
	case "graphml", "gexf", "gml", "dot", "gv", "json", "jsonl", "mtx", "paj", "adjlist", "edgelist", "edges":
		return formatNames[ext], nil
	case "graph", "metis", "lgl", "tgf", "g6", "s6":
		return "", fmt.Errorf(`the name ends in .%s, the mark of a format that is not read; if it is a plain edge list, use btdw.Format("edgelist")`, ext)
	case "xml":
		return "", errors.New("the file is neither GraphML nor GEXF, or is cut off")
	}
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("<?xml")) {
		return "", errors.New("the file is XML, but neither GraphML nor GEXF")
	}
	return anyRows, nil
}

// lazyRegexp puts off compiling, so that programs which read no file do not pay for it.
func lazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
