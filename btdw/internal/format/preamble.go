package format

import (
	"strconv"
	"strings"
)

// A preamble is what the comments above an edge list declare, by the conventions of SNAP and KONECT.
type preamble struct {
	convention   string // "SNAP", "KONECT" or ""
	direction    direction
	bipartite    bool
	weighting    string // KONECT's word for its third column
	nodes, edges int    // 0 if not declared
}

var (
	snapDirection = lazyRegexp(`(?i)^[#%]+\s*(un)?directed(\s*$|[\s,;]+(\w+ )?(graph|network|multigraph)\b)`)
	flagDirection = lazyRegexp(`(?i)^[#%]+\s*directed\s*[:=]\s*(\w+)`)
	snapCounts    = lazyRegexp(`(?i)^#\s*Nodes:\s*(\d+)[\s,;]+Edges:\s*(\d+)[\s,;]*$`)
	konectKind    = lazyRegexp(`^%\s*(sym|asym|bip)(?:[\s,;]+([a-z]+))?[\s,;]*$`)
	konectCounts  = lazyRegexp(`^%\s*(\d+)(?:\s+(\d+)\s+(\d+))?[\s,;]*$`)
)

func readPreamble(l *layout) (p preamble) {
	number := func(s string) int {
		n, _ := strconv.Atoi(s) // the largest int if it overflows, and 0 if absent
		return n
	}
	for _, c := range l.comments {
		if c.line > l.first {
			break
		}
		if m := snapDirection().FindStringSubmatch(c.comment); m != nil && p.direction == unstated {
			p.direction, _ = parseDirection(m[1] + "directed")
			p.convention = "SNAP"
		} else if m := flagDirection().FindStringSubmatch(c.comment); m != nil {
			p.direction, _ = directedIf(m[1])
		} else if m := snapCounts().FindStringSubmatch(c.comment); m != nil {
			p.convention, p.nodes, p.edges = "SNAP", number(m[1]), number(m[2])
		} else if m := konectKind().FindStringSubmatch(c.comment); m != nil {
			p.convention, p.direction, p.bipartite, p.weighting = "KONECT", undirected, m[1] == "bip", m[2]
			if m[1] == "asym" {
				p.direction = directed
			}
		} else if m := konectCounts().FindStringSubmatch(c.comment); m != nil && p.convention == "KONECT" && p.edges == 0 {
			p.edges, p.nodes = number(m[1]), number(m[2])
			if p.bipartite {
				p.nodes += number(m[3])
			}
		}
	}
	return p
}

// checkPreamble compares the declared counts with the rows read. Published files often list each
// edge both ways or leave out isolated nodes, so only too few rows are an error.
func (r *reader) checkPreamble(p preamble, lastLine int) error {
	rows, nodes := len(r.net.From), r.net.Names.Len()
	if rows < p.edges {
		return r.checkCount(lastLine, "edge", p.edges, rows)
	}
	if p.edges > 0 && rows > p.edges {
		r.note("the comments declare %s, and the file lists %d", counted(p.edges, "edge"), rows)
	}
	if p.nodes > 0 && nodes != p.nodes {
		r.note("the comments declare %s, and the edges name %d; only those are in the graph", counted(p.nodes, "node"), nodes)
	}
	if strings.HasPrefix(p.weighting, "dynamic") {
		r.note("KONECT marks the removal of an edge with the weight -1; every edge that ever existed is in the graph")
	}
	return nil
}
