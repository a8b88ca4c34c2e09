package format

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// squash reduces a column's name to its letters and digits, in lower case.
func squash(name string) string {
	if !isASCII(name) {
		name = width.Narrow.String(composed(name))
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// endWords are the pairs of words that name an edge's two ends, the surest first.
var endWords = []struct {
	source, target string
	sure           bool // unlikely to be two labels, or to name anything but the ends
}{
	{"source", "target", true}, {"src", "dst", true}, {"from", "to", true},
	{"src", "dest", true}, {"src", "tgt", true}, {"src", "trg", true}, {"src", "target", true},
	{"source", "destination", true}, {"source", "dest", true}, {"source", "sink", true},
	{"origin", "destination", true}, {"origin", "dest", true}, {"orig", "dest", true},
	{"sender", "receiver", true}, {"sender", "recipient", true}, {"ego", "alter", true},
	{"citing", "cited", true}, {"follower", "followee", true}, {"follower", "followed", true},
	{"caller", "callee", true}, {"exporter", "importer", true}, {"payer", "payee", true},
	{"quelle", "ziel", true}, {"von", "nach", true}, {"source", "cible", true}, {"origen", "destino", true}, {"origem", "destino", true},
	{"start", "end", false}, {"parent", "child", false}, {"subject", "object", false}, {"row", "col", false}, {"row", "column", false},
	{"u", "v", false}, {"i", "j", false}, {"1", "2", false}, {"a", "b", false}, {"x", "y", false}, {"0", "1", false},
}

// nodeWords are names for a column of labels.
var nodeWords = strings.Fields(`id node nodeid nodename nodelabel name label key vertex vertexid station stationid
	stationname stop stopid user userid username person people actor author character protein gene symbol interactor
	city country airport word term item entity page url paper member player team account school company
	code index head tail friend neighbor neighbour partner`)

// factWords are names for a column that describes an edge or a node, and is not one.
var factWords = strings.Fields(`type kind date time timestamp datetime year lat lon lng long latitude longitude x y z
	distance length duration cost score port color colour group class category layer layerid relation interaction`)

// ends are the columns of an edge's source and target.
type ends struct {
	source, target int
	found, sure    bool
	stem           string // what their names share
}

// findEnds looks for two names that differ by a pair of endWords, such as from_id and to_id.
func findEnds(names []string) (best ends) {
	if len(names) < 2 || len(names) > 200 || isNumber(names[0]) && isNumber(names[1]) {
		return ends{}
	}
	squashed := make([]string, len(names))
	for j, name := range names {
		if len(name) < 60 {
			squashed[j] = squash(name)
		}
	}
	bestScore := 0
	for rank, w := range endWords {
		for i, a := range squashed {
			stem, ok := stemOf(a, w.source)
			if !ok {
				continue
			}
			for j, b := range squashed {
				other, ok := stemOf(b, w.target)
				if !ok || i == j {
					continue
				}
				plain := (stem == "" || slices.Contains(nodeWords, stem)) && (other == "" || slices.Contains(nodeWords, other))
				leading := max(i, j) <= 1 || max(i, j) == 2 && min(i, j) == 1 && isIndexName(names[0])
				switch {
				case stem != other && (!plain || !w.sure), slices.Contains(factWords, stem):
					continue
				case !w.sure && (stem == "" && (!leading || w.source[0] <= '9') || !plain && !isNodeStem(stem)):
					continue
				}
				score := len(endWords) - rank + bonus(a == "source" && b == "target", 4000) + bonus(leading, 1000) + bonus(plain, 500) + bonus(stem == "", 100)
				if score > bestScore {
					best, bestScore = ends{i, j, true, w.sure, stem}, score
				}
			}
		}
	}
	if !best.found { // the same name twice, as in "NodeID NodeID"
		for i := 1; i < len(names); i++ {
			if squashed[i] == squashed[i-1] && slices.Contains(nodeWords, squashed[i]) {
				return ends{i - 1, i, true, false, squashed[i]}
			}
		}
	}
	return best
}

// isNodeStem reports whether a name such as "v" or "entrezgeneinteractor" could be numbered to name the ends.
func isNodeStem(stem string) bool {
	return stem == "v" || stem == "col" || stem == "column" || slices.ContainsFunc(nodeWords, func(word string) bool { return len(word) > 3 && strings.HasSuffix(stem, word) })
}

func bonus(earned bool, points int) int {
	if earned {
		return points
	}
	return 0
}

// stemOf returns name without the word at its start or end.
func stemOf(name, word string) (string, bool) {
	if stem, ok := strings.CutSuffix(name, word); ok && (len(word) == 1 || !strings.HasPrefix(name, word)) {
		return stem, true
	}
	return strings.CutPrefix(name, word)
}

// isIndexName reports whether a column of that name numbers the rows.
func isIndexName(name string) bool {
	return slices.Contains([]string{"", "unnamed0", "index", "id", "edge", "edgeid", "no", "rowid"}, squash(name))
}

// isEndName reports whether a name can only mean one end of an edge.
func isEndName(name string) (source, target bool) {
	name = squash(name)
	return slices.Contains([]string{"source", "src", "from"}, name), slices.Contains([]string{"target", "dst", "to"}, name)
}

// isHeading reports whether a cell is a word that commonly heads a column.
func isHeading(cell string) bool {
	name := squash(cell)
	source, target := isEndName(cell)
	return len(name) > 1 && (source || target || slices.Contains(nodeWords, name) || slices.Contains(factWords, name) || weightRank(name) > 0)
}

// isTotal reports whether a cell heads a row of sums.
func isTotal(cell []byte) bool {
	return len(cell) < 16 && slices.Contains([]string{"total", "totals", "grandtotal", "sum", "summe", "gesamt"}, squash(string(cell)))
}
