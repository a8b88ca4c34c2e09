package btdw

import (
	"fmt"
	"slices"
	"strings"
)

// A Summary tells a graph's size, and what was assumed or dropped in making it.
type Summary struct {
	Nodes, Edges       int
	Directed, Weighted bool
	LoopsDropped       int      // edges from a node to itself
	RepeatsMerged      int      // edges that were listed again
	Notes              []string // one assumption each
}

// Summary describes g.
func (g *Graph) Summary() Summary {
	s := g.summary
	s.Notes = slices.Clone(s.Notes)
	return s
}

// String returns the text of g's summary.
func (g *Graph) String() string { return g.summary.String() }

// String returns the counts on one line, and each note on a line below.
func (s Summary) String() string {
	var b strings.Builder
	if !s.Directed {
		b.WriteString("un")
	}
	b.WriteString("directed")
	if s.Weighted {
		b.WriteString(", weighted")
	}
	fmt.Fprintf(&b, " graph: %s, %s", counted(s.Nodes, "node"), counted(s.Edges, "edge"))
	if s.LoopsDropped > 0 {
		fmt.Fprintf(&b, "; %s dropped", counted(s.LoopsDropped, "loop"))
	}
	if s.RepeatsMerged > 0 {
		fmt.Fprintf(&b, "; %s merged", counted(s.RepeatsMerged, "repeated edge"))
	}
	for _, note := range s.Notes {
		b.WriteString("\n  " + note)
	}
	return b.String()
}

// counted returns "1 node" or "2 nodes".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
