package format

import (
	"slices"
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
		c.comment = strings.Join(strings.Fields(c.comment), " ") // no-break spaces too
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

// takeSizeRow reads a first row "n n m" as counts, as in Matrix Market with its banner lost.
func (r *reader) takeSizeRow(l *layout, p *preamble) {
	top, below := l.top, l.body[1:]
	n, isSize := canonicalInt(top.cell(0))
	m, isCount := canonicalInt(top.cell(2))
	if r.Header != nil || !isSize || !isCount || len(top.cells) != 3 || top.cell(0) != top.cell(1) || n < highestLabel(below) || len(below) == 0 {
		return
	}
	if l.whole && m == int64(len(below)) || !l.whole && m >= int64(len(below)) && m >= n/2 && m < r.source.Size() || !slices.ContainsFunc(below, func(s sampled) bool { return len(s.cells) > 2 }) {
		r.note(`the first row, %s, was read as the numbers of nodes and edges; btdw.Header(false) reads it as an edge, and btdw.Format("mtx") keeps nodes with no edges`, top)
		p.nodes, p.edges = int(n), int(m)
		l.top, l.body, l.first, l.width = below[0], below, below[0].line, usualWidth(below)
	}
}

// checkPreamble compares the declared counts with the rows read. Published files often list each
// edge both ways or leave out isolated nodes, so only too few rows are an error.
func (r *reader) checkPreamble(p preamble, lastLine int) error {
	rows, nodes := len(r.net.From), r.net.Names.Len()
	if rows < p.edges {
		return r.checkCount(lastLine, "edge", p.edges, rows)
	}
	if p.convention != "" {
		r.noteOpenEnd()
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
