package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/syntax"
	"github.com/walkbook/walkbook/btdw/internal/input"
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
	"dl":      syntax.DL,
	"metis":   syntax.METIS,
	"npz":     syntax.NPZ,
}

// formatNames maps what btdw.Format accepts, and the extensions of files, to formats.
var formatNames = map[string]string{
	"csv": layout.AnyRows, "tsv": layout.AnyRows, "txt": layout.AnyRows, "xlsx": layout.AnyRows,
	"edgelist": layout.EdgeList, "edges": layout.EdgeList, "snap": layout.EdgeList, "konect": layout.EdgeList,
	"adjacency": layout.Adjacency, "matrix": layout.Adjacency, "adjlist": layout.AdjacencyList, "edgeindex": layout.EdgeIndex, "parquet": layout.AnyRows,
	"sif": "sif", "dl": "dl", "ucinet": "dl", "metis": "metis", "graph": "metis", "npz": "npz",
	"mtx": "mtx", "matrixmarket": "mtx", "graphml": "graphml", "gexf": "gexf", "gml": "gml",
	"pajek": "pajek", "net": "pajek", "paj": "pajek", "dot": "dot", "gv": "dot",
	"json": "json", "jsonl": "json", "ndjson": "json", "cyjs": "json",
}

const (
	cComments = `(?:\s|//[^\n]*\n|#[^\n]*\n|/\*(?s:.*?)\*/)*`
	xmlProlog = `^(?:\s|<\?[^>]*>|<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*(?:\[[^\]]*\])?\s*>)*`
)

const convert = ", which is not read; convert it to GraphML or an edge list"

// signatures tell formats by the start of the text. Those with an explanation are ones that we do not read,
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
	{pattern: lex.Regexp(`^(c([ \t][^\n]*)?\n|\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`), explanation: `in DIMACS format, which is not read; convert it to an edge list with: awk '/^[ae] /{print $2, $3, $4}' FILE > edges.txt`},
	{pattern: lex.Regexp(`(?i)^\s*dl[\s,]+((n|nr|nc|nm)\s*[=\s]\s*\d|labels\s+embedded|format\s*[=\s]\s*(full|edge|node|upper|lower|block|[fenul][mlh]))`), format: "dl"},
	{pattern: lex.Regexp(`(?i)^\s*(nodedef>|\*node data|\*tie data)`), explanation: "in GDF or VNA format" + convert},
	{pattern: lex.Regexp(`^(#[^\n]*\n|\s)*(LEDA\.GRAPH|\(tlp )`), explanation: "in LEDA or Tulip format" + convert},
}

// askedFormat returns the format that an option names, or "" if there is no option.
func askedFormat(name string) (string, error) {
	key := strings.ToLower(strings.NewReplacer(".", "", "-", "", "_", "", " ", "").Replace(name))
	format, known := formatNames[key]
	if key != "" && !known {
		return "", advice.Errorf("%v is not known; choose csv, edgelist, adjacency, adjlist, edgeindex, xlsx, parquet, mtx, npz, graphml, gml, gexf, pajek, dot, json, sif, dl or metis", advice.Use("Format", name))
	}
	return format, nil
}

// sniff settles the format: by the option, else by the content, else by the name.
func sniff(r *reading.File) (string, error) {
	asked, err := askedFormat(r.Options.Format)
	switch binary := r.Source.Binary; {
	case err != nil:
		return "", err
	case r.Options.Sheet != "" && binary != input.Workbook:
		return "", advice.Errorf("%v was given, but the file is not an Excel workbook", advice.Use("Sheet"))
	case binary == input.NumPy && (asked == "" || asked == "npz" || asked == layout.Adjacency):
		return "npz", nil
	case binary == input.NumPy, binary != "" && syntaxes[asked] != nil:
		return "", fmt.Errorf("the file is %s, not %s", binary, asked)
	case binary != "":
		return cmp.Or(asked, layout.AnyRows), nil
	case asked == "npz":
		return "", errors.New("the file is text, not a NumPy archive")
	}
	const headSize = 1 << 16
	head := r.Text.Peek(headSize)
	whole := len(head) < headSize
	if whole && len(bytes.TrimSpace(head)) == 0 {
		if r.Options.Skip > 0 {
			return "", advice.Errorf("nothing is left of the file after %v", advice.Use("SkipLines", r.Options.Skip))
		}
		return "", errors.New("the file is empty")
	}
	head = head[:min(len(head), headSize)]
	if asked != "" && asked != layout.AdjacencyList {
		return asked, nil
	}
	format, err := formatBySignature(head)
	switch {
	case asked != "" && format != "json": // JSON has lists of neighbours too
		return asked, nil
	case format != "" || err != nil:
		return format, err
	}
	format, err = formatByName(r, head)
	switch {
	case format != layout.AnyRows:
	case isLGL(head):
		return "", errLGL
	case r.Options.Header != nil || r.Options.Source != "":
	case syntax.IsSIF(head):
		return "sif", nil
	case syntax.IsMETIS(head, whole):
		r.Note("the first line counts the rest, which list each edge from both ends, as METIS does; %v reads each line as an edge", advice.Use("Format", layout.EdgeList))
		return "metis", nil
	}
	return format, err
}

func formatBySignature(head []byte) (string, error) {
	for _, s := range signatures {
		if s.needs != "" && !bytes.ContainsAny(head, s.needs) || !s.pattern().Match(head) {
			continue
		}
		if s.explanation != "" {
			return "", errors.New("the file is " + s.explanation)
		}
		return s.format, nil
	}
	return "", nil
}

var errLGL = errors.New(`the file is in LGL format, which is not read; convert it to an edge list with: awk '/^#/{n=$2; next} NF{print n, $0}' FILE > edges.txt`)

// isLGL reports whether the text is blocks of a node, after a #, and then its neighbours, each perhaps with a weight.
// An edge list may have comments of one word too, but those are not its labels.
//
//	# a
//	b 2
//	# b
//	c 1
func isLGL(head []byte) bool {
	nodes, neighbours := map[string]bool{}, map[string]bool{}
	var words [][]byte
	wordsWithWeights, bare := true, false
	for line := range bytes.Lines(head) {
		words = lex.Words(words, lex.Trim(line))
		switch {
		case len(words) == 0, line[len(line)-1] != '\n' && len(nodes) > 1: // the head may end in mid-line
		case len(words) == 2 && string(words[0]) == "#":
			nodes[string(words[1])] = true
		case len(nodes) == 0 || len(words) > 2 || len(words) == 2 && !numeral.Is(string(words[1])) || bytes.ContainsAny(line, ",;|"):
			return false
		default:
			neighbours[string(words[0])] = true
			bare = bare || len(words) == 1
			wordsWithWeights = wordsWithWeights && !numeral.Is(string(words[0]))
		}
	}
	for node := range nodes {
		if len(nodes) > 1 && (neighbours[node] || bare || wordsWithWeights && len(neighbours) > 0) {
			return true
		}
	}
	return false
}

// formatByName chooses for text that has no signature. A name that promises one gets that parser's error.
func formatByName(r *reading.File, head []byte) (string, error) {
	switch ext := strings.ToLower(strings.TrimPrefix(path.Ext(r.Source.Name), ".")); ext {
	case "graphml", "gexf", "gml", "dot", "gv", "json", "jsonl", "mtx", "paj", "sif", "dl", "graph", "metis", "adjlist", "edgelist", "edges":
		return formatNames[ext], nil
	case "lgl":
		return "", errLGL
	case "pkl", "pickle", "gpickle":
		return "", errors.New("the file is " + input.Pickle)
	case "tgf", "g6", "s6":
		return "", fmt.Errorf("the name ends in .%s, the mark of a format%s", ext, convert)
	case "parquet", "npz":
		return "", advice.Errorf("the name ends in .%s, but the file is text; if it is rows of cells, use %v", ext, advice.Use("Format", layout.AnyRows))
	case "xml":
		return "", errors.New("the file is neither GraphML nor GEXF, or is cut off")
	}
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("<?xml")) {
		return "", errors.New("the file is XML, but neither GraphML nor GEXF")
	}
	return layout.AnyRows, nil
}
