package layout

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/internal/advice"
)

// A Preamble is what the comments above an edge list declare.
type Preamble struct {
	Convention   string // "SNAP", "KONECT" or ""
	Direction    network.Direction
	Bipartite    bool
	Weighting    string // KONECT's word for its third column
	Nodes, Edges int    // 0 if not declared
}

// The comments of the two large collections of networks:
//
//	# Directed graph: web-Google.txt     % asym positive
//	# Nodes: 875713 Edges: 5105039       % 2137 128 128
var (
	snapDirection = lex.Regexp(`(?i)^[#%]+\s*(un)?directed(\s*$|[\s,;]+(\w+ )?(graph|network|multigraph)\b)`)
	snapCounts    = lex.Regexp(`(?i)^#\s*Nodes:\s*(\d+)[\s,;]+Edges:\s*(\d+)[\s,;]*$`)
	konectKind    = lex.Regexp(`^%\s*(sym|asym|bip)(?:[\s,;]+([a-z]+))?[\s,;]*$`)
	konectCounts  = lex.Regexp(`^%\s*(\d+)(?:\s+(\d+)\s+(\d+))?[\s,;]*$`)
)

// ReadPreamble reads the comments and titles above the data.
func (l *Layout) ReadPreamble() (p Preamble) {
	number := func(s string) int {
		n, _ := strconv.Atoi(s) // the largest int if it overflows, and 0 if absent
		return n
	}
	var prose []string
	for _, title := range l.Titles {
		prose = append(prose, strings.Join(title.Cells, " "))
	}
	for _, c := range l.Comments {
		if c.Line > max(l.First, l.Top.Line) {
			break
		}
		comment := strings.Join(strings.Fields(c.Comment), " ") // no-break spaces too
		if m := snapDirection().FindStringSubmatch(comment); m != nil && p.Direction == network.Unstated {
			p.Direction, _ = network.ParseDirection(m[1] + "directed")
			p.Convention = "SNAP"
		} else if m := flagDirection().FindStringSubmatch(comment); m != nil && m[1] == "" {
			p.Direction, _ = network.DirectedIf(m[2])
		} else if m := snapCounts().FindStringSubmatch(comment); m != nil {
			p.Convention, p.Nodes, p.Edges = "SNAP", number(m[1]), number(m[2])
		} else if m := konectKind().FindStringSubmatch(comment); m != nil {
			p.Convention, p.Direction, p.Bipartite, p.Weighting = "KONECT", network.Undirected, m[1] == "bip", m[2]
			if m[1] == "asym" {
				p.Direction = network.Directed
			}
		} else if m := konectCounts().FindStringSubmatch(comment); m != nil && p.Convention == "KONECT" && p.Edges == 0 {
			p.Edges, p.Nodes = number(m[1]), number(m[2])
			if p.Bipartite {
				p.Nodes += number(m[3])
			}
		} else {
			prose = append(prose, comment)
		}
	}
	if p.Direction == network.Unstated {
		p.Direction = l.directionInProse(prose)
	}
	return p
}

// flagDirection matches "# directed: true" and "# n=5, is_directed=1".
var flagDirection = lex.Regexp(`(?i)(?:^|[^a-z])(un)?directed["']?\s*[:=?]\s*["']?(true|false|yes|no|0|1)\b`)

var (
	// graphWords are what a comment must be about, for "directed" in it to count.
	graphWords = strings.Fields(`graph graphs multigraph network networks edge edges edgelist link links arc arcs tie ties type direction
		graphe réseau arêtes liens grafo red rede rete aristas netzwerk kanten typ tipo граф`)
	// hedges show that a comment tells of some other graph, or of only a part of this one.
	hedges = strings.Fields(`originally original from converted symmetrized symmetrised was were if whether or some either treat treated by`)
)

// directionInProse finds a plain statement of direction. It notes, and does not believe, one that is hedged or contradicted.
//
//	# A directed network of emails     but not: # Directed by Orson Welles
//	# Graphe non orienté                        # Converted from a directed graph
func (l *Layout) directionInProse(lines []string) (found network.Direction) {
	for _, line := range lines {
		line = line[:min(len(line), 1000)]
		words := strings.FieldsFunc(strings.ToLower(line), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) })
		var stated []network.Direction
		for i := range words {
			stated = append(stated, directionAt(words, i))
		}
		stated = seq.Filter(stated, func(d network.Direction) bool { return d != network.Unstated })
		hasAny := func(list []string) bool {
			return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(list, w) })
		}
		brief := len(words) == 1 || len(words) == 2 && directionAt(words, 1) == network.Undirected || slices.Contains(words, "weighted") || slices.Contains(words, "unweighted")
		if stated == nil || !hasAny(graphWords) && !brief {
			continue
		}
		if found != network.Unstated {
			stated = append(stated, found)
		}
		if isHedged(words) || len(slices.Compact(stated)) > 1 || flagDirection().MatchString(line) {
			l.file.Note("the comment %s speaks of direction, but not plainly; %v settles it", phrase.Quote(line), advice.Use("Directed"))
			return network.Unstated
		}
		found = stated[0]
	}
	return found
}

// isHedged reports whether a hedge comes before the last word for a direction. After it, "from" and "by" only describe the edges.
func isHedged(words []string) bool {
	hedged := false
	for i, word := range words {
		if directionAt(words, i) != network.Unstated && (hedged || i+1 < len(words) && words[i+1] == "by") {
			return true
		}
		hedged = hedged || slices.Contains(hedges, word) || word == "not" && i+1 < len(words) && directionAt(words, i+1) == network.Unstated
		if strings.HasPrefix(word, "symmetri") {
			return true
		}
	}
	return false
}

// directionAt reads word i, with any negation before it.
func directionAt(words []string, i int) network.Direction {
	word := words[i]
	switch word {
	case "mutual":
		return network.Unstated
	case "digraph":
		return network.Directed
	case "gerichteter", "gerichtetes", "gerichtete", "ungerichteter", "ungerichtetes", "ungerichtete":
		word = word[:strings.Index(word, "gerichtet")] + "gerichtet"
	}
	if i > 0 {
		if d, _ := network.ParseDirection(words[i-1] + " " + word); d != network.Unstated {
			return d
		}
	}
	d, _ := network.ParseDirection(word)
	return d
}
