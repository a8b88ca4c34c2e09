package layout

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/internal/advice"
)

// TakeCounts takes a first row that is not like the rest as the numbers of nodes and edges.
// JudgeFirstEdge catches one that passes for an edge.
//
//	3 3 2     5 6
//	1 2       0 1 2.5
//	2 3       0 2 3
func (l *Layout) TakeCounts(p *Preamble) {
	top, below := l.Top, l.Body[1:]
	if l.file.Options.Header != nil || l.HasHeader || len(below) == 0 || len(top.Cells) < 2 || len(top.Cells) > 3 || !seq.All(top.Cells, isInteger) {
		return
	}
	nodes, _ := numeral.Integer(top.Cells[0])
	edges, _ := numeral.Integer(top.Cells[1])
	square := len(top.Cells) == 3 && nodes == edges // Matrix Market, with its banner lost
	if square {
		edges, _ = numeral.Integer(top.Cells[2])
	}
	rows := int64(len(below))
	if !square && l.Whole && nodes == rows && edges != rows {
		nodes, edges = edges, nodes
	}
	fits := l.Whole && edges == rows || !l.Whole && edges >= rows && edges >= nodes/2 && edges < l.file.Source.Size()
	unlike := !slices.ContainsFunc(below, func(s row) bool { return s.Extent() == len(top.Cells) })
	cutOff := edges > max(rows, nodes) && rows > 2
	isCounts := square && (fits || widest(below) <= 2) || unlike && (fits || cutOff) && rows > 1
	if nodes < highestLabel(below) || !isCounts {
		return
	}
	l.noteCounts()
	if square {
		l.file.Note("%v keeps nodes with no edges", advice.Use("Format", "mtx"))
	}
	p.Nodes, p.Edges = int(nodes), int(edges)
	l.Top, l.Body, l.First, l.Width = below[0], below, below[0].Line, grid.UsualWidth(below)
	l.topIsKnown = true
}

func (l *Layout) noteCounts() {
	l.file.Note("the first row, %s, was read as the numbers of nodes and edges; %v reads it as an edge", l.Top, advice.Use("Header", false))
}

// JudgeFirstEdge looks at a first row that was read as an edge, now that the whole graph is there to compare it with.
// It reports whether the row is a header or a line of counts after all, or refuses if it could as well be either.
func (l *Layout) JudgeFirstEdge(net *network.Network) (drop bool, err error) {
	if l.Names != nil || l.topIsKnown {
		return false, nil
	}
	top, rows := l.Top, len(net.From)-1
	asEdge := choice{"it as an edge", advice.Use("Header", false)}
	switch {
	case rows < 2:
	case countsFromZero(top.Cells):
		// pandas names unnamed columns so. But for the gap below 5, this could be an edge that meets no other.
		//
		//	0,1
		//	5,6
		//	6,7
		if _, hasNext := net.Names.Index("2"); l.Delimiter != lex.Spaces && standsApart(net) && (len(top.Cells) > 2 || !hasNext) {
			l.noteHeader(true)
			return true, nil
		}
	case rows < 3:
	case top.Numeric():
		counts, sure := l.holdsCounts(net)
		if counts && !sure {
			return false, ambiguous(top.Line, fmt.Sprintf("the first row, %s, is also the numbers of nodes and of rows after it", top),
				choice{"it as counts", advice.Use("Header", true)}, asEdge)
		}
		if counts {
			l.noteCounts()
			return true, nil
		}
	case standsApart(net) && !l.looksLikeLabels(net) && 50*countApart(net) < rows+50:
		//	predator,prey
		//	fox,hare
		//	owl,hare
		return false, ambiguous(top.Line, fmt.Sprintf("the first row, %s, names nothing that another row does", top),
			choice{"it as a header", advice.Use("Header", true)}, asEdge)
	}
	l.noteHeader(false)
	return false, nil
}

// holdsCounts reports whether the first edge joins the number of nodes to the number of other rows.
//
//	4 5
//	0 1
//	0 2
func (l *Layout) holdsCounts(net *network.Network) (counts, sure bool) {
	rows := int64(len(net.From) - 1)
	nodesAt, edgesAt := net.From[0], net.To[0]
	value := func(i int32) int64 {
		v, _ := numeral.Integer(net.Names.At(int(i)))
		return v
	}
	turned := value(edgesAt) != rows && (2*value(edgesAt) != rows || rows < 20) // each edge may be listed both ways
	if turned {
		nodesAt, edgesAt = edgesAt, nodesAt
	}
	if turned && value(edgesAt) != rows {
		return false, false
	}
	named := make([]bool, net.Names.Len())
	var others, highest int64
	for _, i := range slices.Concat(net.From[1:], net.To[1:]) {
		if !named[i] {
			named[i], others, highest = true, others+1, max(highest, value(i))
		}
	}
	nodes := value(nodesAt)
	apart := !named[nodesAt] && !named[edgesAt]
	sorted := l.profile(l.Body[1:], l.Margin).rises()
	// Some nodes may have no edges, but in a short file only an exact count rules out chance.
	switch exact := nodes == others && (nodes >= highest || apart); {
	case !exact && (nodes < max(others, highest) || rows < 20 && (turned || !apart) && (!sorted || nodes > highest+1) || !apart && nodes > highest+1),
		turned && !apart && rows < 20:
		return false, false
	case apart, value(edgesAt) > highest:
		return true, true
	}
	// Both could be nodes. But if the other rows are sorted, this one is not among them.
	return true, sorted
}

// standsApart reports whether the first edge meets no other.
func standsApart(net *network.Network) bool {
	last := max(net.From[0], net.To[0]) // nodes are numbered as they come
	for k := 1; k < len(net.From); k++ {
		if net.From[k] <= last || net.To[k] <= last {
			return false
		}
	}
	return true
}

// countApart counts the edges that meet no other.
func countApart(net *network.Network) (n int) {
	degree := make([]int32, net.Names.Len())
	for k := range net.From {
		degree[net.From[k]]++
		degree[net.To[k]]++
	}
	for k := range net.From {
		if degree[net.From[k]] == 1 && degree[net.To[k]] == 1 {
			n++
		}
	}
	return n
}

// looksLikeLabels reports whether the first edge has a mark of the other rows that a header would lack: numbers where they
// have numbers, or ends that are codes like theirs, such as P53, @ann or single letters.
func (l *Layout) looksLikeLabels(net *network.Network) bool {
	if slices.ContainsFunc(l.Top.Cells, func(c string) bool { return numeral.IsInAnyStyle(c) || isDate(c) }) {
		return true
	}
	first := []string{net.Names.At(int(net.From[0])), net.Names.At(int(net.To[0]))}
	var others []string
	for i := 2; i < min(net.Names.Len(), grid.SampleRows); i++ {
		others = append(others, net.Names.At(i))
	}
	marks := []func(string) bool{
		func(s string) bool { return strings.ContainsFunc(s, unicode.IsDigit) },
		func(s string) bool { return strings.ContainsAny(s, "@#/:.,'") },
		func(s string) bool { return utf8.RuneCountInString(s) == 1 },
	}
	return slices.ContainsFunc(marks, func(has func(string) bool) bool {
		return slices.ContainsFunc(first, has) && slices.ContainsFunc(others, has)
	})
}
