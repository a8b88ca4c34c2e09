// Package heading knows what the names of columns and attributes usually mean.
package heading

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
)

// weightNames are the names under which weights are looked for, best first.
var weightNames = []string{"weight", "weights", "edgeweight", "value", "w", "wt", "strength", "count", "frequency", "freq", "gewicht", "poids", "peso"}

// WeightRank is 0 for a name that does not mean a weight, and higher the more surely it does.
func WeightRank(name string) int {
	if len(name) > 40 {
		return 0
	}
	if i := slices.Index(weightNames, Squash(name)); i >= 0 {
		return len(weightNames) - i
	}
	return 0
}

// Squash reduces a column's name to its letters and digits, in lower case.
func Squash(name string) string {
	if !lex.IsASCII(name) {
		name = width.Narrow.String(lex.Composed(name))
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
	{"ursprung", "ziel", true}, {"sorgente", "destinazione", true}, {"zdroj", "cíl", true}, {"источник", "цель", true}, {"源", "目标", true},
	{"bron", "doel", true}, {"sursă", "țintă", true}, {"forrás", "cél", true}, {"kaynak", "hedef", true}, {"джерело", "цільова", true}, {"來源", "目標", true},
	{Squash("स्रोत"), Squash("लक्ष्य"), true},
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

// Ends are the columns of an edge's source and target.
type Ends struct {
	Source, Target int
	Found, Sure    bool
	Stem           string // what their names share
}

// FindEnds looks for two names that differ by a pair of endWords, such as from_id and to_id.
func FindEnds(names []string) (best Ends) {
	if len(names) < 2 || len(names) > 200 || numeral.Is(names[0]) && numeral.Is(names[1]) {
		return Ends{}
	}
	squashed := make([]string, len(names))
	for j, name := range names {
		if len(name) < 60 {
			squashed[j] = Squash(name)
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
				leading := max(i, j) <= 1 || max(i, j) == 2 && min(i, j) == 1 && IsIndexName(names[0])
				switch {
				case stem != other && (!plain || !w.sure), slices.Contains(factWords, stem), stem != "" && IsTime(stem):
					continue
				case !w.sure && (stem == "" && (!leading || w.source[0] <= '9') || !plain && !isNodeStem(stem)):
					continue
				}
				score := len(endWords) - rank + Bonus(a == "source" && b == "target", 4000) + Bonus(leading, 1000) + Bonus(plain, 500) + Bonus(stem == "", 100)
				if score > bestScore {
					best, bestScore = Ends{i, j, true, w.sure, stem}, score
				}
			}
		}
	}
	if !best.Found { // the same name twice, as in "NodeID NodeID"
		for i := 1; i < len(names); i++ {
			if squashed[i] == squashed[i-1] && slices.Contains(nodeWords, squashed[i]) {
				return Ends{i - 1, i, true, false, squashed[i]}
			}
		}
	}
	return best
}

// isNodeStem reports whether a name such as "v" or "entrezgeneinteractor" could be numbered to name the ends.
func isNodeStem(stem string) bool {
	return IsGenericStem(stem) || slices.ContainsFunc(nodeWords, func(word string) bool { return len(word) > 3 && strings.HasSuffix(stem, word) })
}

func Bonus(earned bool, points int) int {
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

// IsIndexName reports whether a column of that name numbers the rows.
func IsIndexName(name string) bool {
	return slices.Contains([]string{"", "unnamed0", "index", "id", "edge", "edgeid", "no", "rowid", "suid"}, Squash(name))
}

// IsEndName reports whether a name can only mean one end of an edge.
func IsEndName(name string) (source, target bool) {
	name = Squash(name)
	return slices.Contains([]string{"source", "src", "from"}, name), slices.Contains([]string{"target", "dst", "to"}, name)
}

// IsCommon reports whether a cell is a word that commonly heads a column.
func IsCommon(cell string) bool {
	name := Squash(cell)
	source, target := IsEndName(cell)
	return len(name) > 1 && (source || target || slices.Contains(nodeWords, name) || slices.Contains(factWords, name) || WeightRank(name) > 0)
}

// IsTotal reports whether a cell heads a row of sums.
func IsTotal(cell []byte) bool {
	return len(cell) < 16 && slices.Contains([]string{"total", "totals", "grandtotal", "sum", "summe", "gesamt"}, Squash(string(cell)))
}

// IsFact reports whether a column of that name describes an edge or a node, and is not one.
func IsFact(name string) bool { return slices.Contains(factWords, Squash(name)) }

// IsDirection reports whether a column of that name may say which edges are directed, as Gephi's Type does.
func IsDirection(name string) bool {
	return slices.Contains([]string{"type", "edgetype", "direction", "directed", "typ", "tipo", "tipus", "tip", "tür", "típus", "тип", "类型", "類型", "タイプ", Squash("प्रकार")}, Squash(name))
}

// IsRelation reports whether a column of that name says how the ends are related, as "directed" does of a person and a film.
func IsRelation(name string) bool {
	return slices.Contains([]string{"relation", "relationship", "role", "predicate", "label", "interaction", "verb", "action"}, Squash(name))
}

// IsGenericStem reports whether names with that stem, such as V1 and V2, are what programs call columns that have none.
func IsGenericStem(stem string) bool { return stem == "v" || stem == "col" || stem == "column" }

// DescribesEnd reports whether a name such as "source_club" is that of an end, and then more.
func DescribesEnd(name string, ends ...string) bool {
	return slices.ContainsFunc(ends, func(end string) bool {
		return len(end) > 1 && name != end && strings.HasPrefix(Squash(name), Squash(end))
	})
}

// seriesStem returns "friend" for "Friend 2", and false for a name that has no number.
func seriesStem(name string) (string, bool) {
	whole := Squash(name)
	stem := strings.TrimRightFunc(whole, unicode.IsDigit)
	return stem, stem != whole && stem != ""
}

// InOneSeries reports whether two names differ only in the number that ends them.
func InOneSeries(a, b string) bool {
	stem, numbered := seriesStem(a)
	other, otherNumbered := seriesStem(b)
	return numbered && otherNumbered && stem == other
}

// IsNeighbour reports whether a name such as "friend2" is one of several for those whom a row's node names.
func IsNeighbour(name string) bool {
	stem, numbered := seriesStem(name)
	return numbered && slices.ContainsFunc(neighbourWords, func(word string) bool { return strings.Contains(stem, word) })
}

var neighbourWords = strings.Fields(`friend neighbo alter nominat nominee choice contact target advis freund amigo`)
