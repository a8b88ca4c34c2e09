package layout

import (
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/internal/advice"
)

// A Preamble is what the comments above an edge list declare, by the conventions of SNAP and KONECT.
type Preamble struct {
	Convention   string // "SNAP", "KONECT" or ""
	Direction    network.Direction
	Bipartite    bool
	Weighting    string // KONECT's word for its third column
	Nodes, Edges int    // 0 if not declared
}

var (
	snapDirection = lex.Regexp(`(?i)^[#%]+\s*(un)?directed(\s*$|[\s,;]+(\w+ )?(graph|network|multigraph)\b)`)
	flagDirection = lex.Regexp(`(?i)^[#%]+\s*directed\s*[:=]\s*(\w+)`)
	snapCounts    = lex.Regexp(`(?i)^#\s*Nodes:\s*(\d+)[\s,;]+Edges:\s*(\d+)[\s,;]*$`)
	konectKind    = lex.Regexp(`^%\s*(sym|asym|bip)(?:[\s,;]+([a-z]+))?[\s,;]*$`)
	konectCounts  = lex.Regexp(`^%\s*(\d+)(?:\s+(\d+)\s+(\d+))?[\s,;]*$`)
)

func ReadPreamble(l *Layout) (p Preamble) {
	number := func(s string) int {
		n, _ := strconv.Atoi(s) // the largest int if it overflows, and 0 if absent
		return n
	}
	for _, c := range l.Comments {
		if c.Line > l.First {
			break
		}
		c.Comment = strings.Join(strings.Fields(c.Comment), " ") // no-break spaces too
		if m := snapDirection().FindStringSubmatch(c.Comment); m != nil && p.Direction == network.Unstated {
			p.Direction, _ = network.ParseDirection(m[1] + "directed")
			p.Convention = "SNAP"
		} else if m := flagDirection().FindStringSubmatch(c.Comment); m != nil {
			p.Direction, _ = network.DirectedIf(m[1])
		} else if m := snapCounts().FindStringSubmatch(c.Comment); m != nil {
			p.Convention, p.Nodes, p.Edges = "SNAP", number(m[1]), number(m[2])
		} else if m := konectKind().FindStringSubmatch(c.Comment); m != nil {
			p.Convention, p.Direction, p.Bipartite, p.Weighting = "KONECT", network.Undirected, m[1] == "bip", m[2]
			if m[1] == "asym" {
				p.Direction = network.Directed
			}
		} else if m := konectCounts().FindStringSubmatch(c.Comment); m != nil && p.Convention == "KONECT" && p.Edges == 0 {
			p.Edges, p.Nodes = number(m[1]), number(m[2])
			if p.Bipartite {
				p.Nodes += number(m[3])
			}
		}
	}
	return p
}

// TakeSizeRow reads a first row "n n m" as counts, as in Matrix Market with its banner lost.
func TakeSizeRow(r *reading.File, l *Layout, p *Preamble) {
	top, below := l.Top, l.Body[1:]
	n, isSize := numeral.Integer(top.Cell(0))
	m, isCount := numeral.Integer(top.Cell(2))
	if r.Options.Header != nil || !isSize || !isCount || len(top.Cells) != 3 || top.Cell(0) != top.Cell(1) || n < highestLabel(below) || len(below) == 0 {
		return
	}
	if l.Whole && m == int64(len(below)) || !l.Whole && m >= int64(len(below)) && m >= n/2 && m < r.Source.Size() || !slices.ContainsFunc(below, func(s grid.SampleRow) bool { return len(s.Cells) > 2 }) {
		r.Note("the first row, %s, was read as the numbers of nodes and edges; %v reads it as an edge, and %v keeps nodes with no edges",
			top, advice.Use("Header", false), advice.Use("Format", "mtx"))
		p.Nodes, p.Edges = int(n), int(m)
		l.Top, l.Body, l.First, l.Width = below[0], below, below[0].Line, grid.UsualWidth(below)
	}
}
