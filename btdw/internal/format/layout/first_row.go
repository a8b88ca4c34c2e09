package layout

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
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
func (l *Layout) JudgeFirstEdge(net *network.Network, at EdgeColumns) (drop bool, err error) {
	if l.Names != nil || l.topIsKnown {
		return false, nil
	}
	top, e := l.Top, firstEdge{l, net, at}
	odds, why, meaning := math.Inf(-1), "", "it as a header"
	switch {
	case len(net.From) < 2 || len(l.Body) < 2:
	case countsFromZero(top.Cells):
		odds, why = e.pandasOdds(), "is also how pandas names columns"
	case top.Numeric():
		odds, why, meaning = e.countsOdds(), "is also the numbers of nodes and of rows after it", "it as counts"
	case e.standsApart():
		odds, why = e.headerOdds(), "names nothing that another row does"
	}
	switch {
	case odds <= doubtful:
		l.noteHeader(false)
		return false, nil
	case odds < decisive:
		return false, ambiguous(top.Line, fmt.Sprintf("the first row, %s, %s", top, why),
			choice{meaning, advice.Use("Header", true)}, choice{"it as an edge", advice.Use("Header", false)})
	case top.Numeric() && !countsFromZero(top.Cells):
		l.noteCounts()
	default:
		l.noteHeader(true)
	}
	return true, nil
}

// A firstEdge is the first row beside the graph that has it as edge 0. Its methods give the odds that it is something else.
type firstEdge struct {
	*Layout
	net *network.Network
	at  EdgeColumns
}

// pandasOdds weighs 0,1 or 0,1,2 as the names that pandas gives to unnamed columns. Many lists of edges start so too, but those count on.
//
//	0,1     but not: 0,1
//	5,6              1,2
//	6,7              2,0
func (e firstEdge) pandasOdds() float64 {
	if e.Delimiter == lex.Spaces && (len(e.Top.Cells) == 2 || !e.standsApart()) {
		return math.Inf(-1)
	}
	next := []string{e.Body[1].Cell(e.at.Source), e.Body[1].Cell(e.at.Target)}
	has := func(label string) bool {
		return slices.ContainsFunc(e.Body[1:], func(s row) bool { return s.Cell(e.at.Source) == label || s.Cell(e.at.Target) == label })
	}
	var ends float64
	orderly := e.profile(e.Body[1:], e.at.Source).sorted || highestLabel(e.Body[:min(len(e.Body), 4)]) < 8
	switch {
	case slices.Equal(next, []string{"0", "1"}):
		ends = 3
	case orderly && slices.Contains(next, "2") && (slices.Contains(next, "0") || slices.Contains(next, "1") || slices.Contains(next, "3")):
		ends = -2
	case orderly && (slices.Contains(next, "0") || slices.Contains(next, "1")):
		ends = 1 + bitsIf(!has("2"), 3) + bitsIf(!has("0"), 2.5)
	default:
		ends = min(e.endsBits(), 6) + bitsIf(!has("2"), 2) + bitsIf(e.standsApart(), 1)
	}
	return ends + e.habitBits() + e.otherCellsBits() - 4 - bitsIf(e.Delimiter != ',', 2)
}

// countsOdds weighs a first edge that joins the number of nodes to the number of other rows.
//
//	4 5
//	0 1
//	0 2
func (e firstEdge) countsOdds() float64 {
	rows := int64(len(e.net.From) - 1)
	nodes, edges := e.value(e.net.From[0]), e.value(e.net.To[0])
	asCounts := 2.5
	switch {
	case rows < 2 || e.at.Source != e.Margin:
		return math.Inf(-1)
	case edges == rows:
	case 2*edges == rows: // each edge may be listed both ways
		asCounts += 4
	case nodes == rows:
		nodes = edges
		asCounts += 4
	default:
		return math.Inf(-1)
	}
	named, _, highest := e.otherNodes(e.degrees())
	// Some nodes may have no edges, but seldom many of the last.
	switch {
	case nodes == named && (nodes >= highest || e.standsApart()):
	case nodes < max(named, highest):
		return math.Inf(-1)
	default:
		inUse := float64(named) / float64(highest+1)
		asCounts += 2 + bits(min(inUse, 1)) + numberBits(float64(max(nodes-highest-1, 0))*inUse)
	}
	return e.endsBits() + e.habitBits() - bitsIf(e.startsAWalk(), 8) - asCounts - bitsIf(len(e.Top.Cells) > 2, 5)
}

// startsAWalk reports whether each of the first few edges starts where the last one ended.
func (e firstEdge) startsAWalk() bool {
	n := min(len(e.net.From), 4)
	return slices.Equal(e.net.To[:n-1], e.net.From[1:n])
}

// value returns the whole number that labels node i, or 0.
func (e firstEdge) value(i int32) int64 {
	v, _ := numeral.Integer(e.net.Names.At(int(i)))
	return v
}

// degrees counts each node's edges, other than the first.
func (e firstEdge) degrees() []int32 {
	degree := make([]int32, e.net.Names.Len())
	for k := 1; k < len(e.net.From); k++ {
		degree[e.net.From[k]]++
		degree[e.net.To[k]]++
	}
	return degree
}

// otherNodes returns how many nodes the other edges name, how many of them only once, and the highest.
func (e firstEdge) otherNodes(degree []int32) (named, leaves, highest int64) {
	for i, d := range degree {
		if d > 0 {
			named++
			highest = max(highest, e.value(int32(i)))
		}
		if d == 1 {
			leaves++
		}
	}
	return named, leaves, highest
}

// endsBits is the surprise of the first edge's numbers, if it is drawn like the other edges.
func (e firstEdge) endsBits() (surprise float64) {
	degree, ends := e.degrees(), float64(2*len(e.net.From))
	named, leaves, highest := e.otherNodes(degree)
	for _, i := range []int32{e.net.From[0], e.net.To[0]} {
		if degree[i] > 0 {
			surprise += bits(float64(degree[i]) / ends)
			continue
		}
		// A new node is as common as those that come once. It takes a free number, or one past the last.
		free := float64(max(highest, e.value(i)) + 1 - named)
		surprise += bits(float64(leaves+1)/ends) + math.Log2(max(free, 2)) + bitsIf(e.value(i) > highest, 2) // and seldom comes first
	}
	return surprise
}

// habitBits is the surprise of a first edge that breaks a habit of the other rows: their order, or their lack of loops and of repeats.
func (e firstEdge) habitBits() (surprise float64) {
	source, target := e.Top.Cell(e.at.Source), e.Top.Cell(e.at.Target)
	below := e.Body[1:]
	p := pair(e.profile(below, e.at.Source), e.profile(below, e.at.Target))
	again := slices.ContainsFunc(below, func(s row) bool { return s.Cell(e.at.Source) == source && s.Cell(e.at.Target) == target })
	from, _ := numeral.Parse(source)
	to, _ := numeral.Parse(target)
	if p.source.sorted && from > p.source.lowest {
		surprise += min(p.source.orderBits(), 7)
	}
	if from > to && !math.IsInf(oneSidedBits(p.source, p.target), -1) {
		surprise += min(float64(len(below))-2, 5)
	}
	return surprise + bitsIf(source == target && p.loops == 0, 5) + bitsIf(again && p.repeats == 0, 5)
}

// otherCellsBits is the surprise of the first row's cells that are not its ends, given the cells below them.
func (e firstEdge) otherCellsBits() (surprise float64) {
	for j := e.Margin; j < min(len(e.Top.Cells), maxCandidates); j++ {
		if j == e.at.Source || j == e.at.Target {
			continue
		}
		c := e.profile(e.Body[1:], j)
		chance := float64(c.count[e.Top.Cells[j]])
		if chance == 0 { // a new value is as common as those that come once, and a number is one of several
			chance = 0.5 + float64(seq.Count(c.cells, func(cell string) bool { return c.count[cell] == 1 }))
			if c.numeric {
				chance /= max(float64(len(c.count)), c.highest-c.lowest)
			}
		}
		surprise += bits(chance / float64(len(c.cells)+1))
	}
	return surprise
}

// standsApart reports whether the first edge meets no other.
func (e firstEdge) standsApart() bool {
	last := max(e.net.From[0], e.net.To[0]) // nodes are numbered as they come
	for k := 1; k < len(e.net.From); k++ {
		if e.net.From[k] <= last || e.net.To[k] <= last {
			return false
		}
	}
	return true
}

// headerOdds weighs a first row of words that meets no other edge. It is likelier a header if such lone edges are rare,
// if it is spelled unlike the labels, or if its words are those of headers.
//
//	predator,prey     but not: Alice,Bob     P53,MDM2
//	fox,hare                   Cy,Di         A1,B2
//	owl,hare                   Di,Ed         B2,C3
func (e firstEdge) headerOdds() float64 {
	top, below := e.Top, e.Body[1:]
	for j, cell := range top.Cells[:min(len(top.Cells), maxCandidates)] {
		if numeral.IsInAnyStyle(cell) || isDate(cell) || cell != "" && valuesOf(below, j)[cell] {
			return math.Inf(-1)
		}
	}
	degree, lone := e.degrees(), 0
	for k := 1; k < len(e.net.From); k++ {
		if degree[e.net.From[k]] == 1 && degree[e.net.To[k]] == 1 {
			lone++
		}
	}
	source, target := top.Cell(e.at.Source), top.Cell(e.at.Target)
	sources, targets := cellsOf(below, e.at.Source), cellsOf(below, e.at.Target)
	odds := bits(float64(lone+1)/float64(len(e.net.From)+1)) + e.otherCellsBits() + spellingOdds(source, target, sources, targets)
	if slices.IsSorted(sources) { // a header is in its place only by chance
		sortedness := min(max(newColumn(sources).orderBits()-2, 0), 7)
		odds += bitsIf(source > sources[0], sortedness) - bitsIf(source < sources[0], min(sortedness, 3))
	}
	// To drop a real edge is as bad as to keep a header, so spelling alone can only raise a doubt.
	if !heading.IsRole(source) && !heading.IsRole(target) {
		return min(odds, decisive-1)
	}
	return odds
}

// spellings are traits of a cell, each with the share of columns' names that have it.
var spellings = []struct {
	has      func(string) bool
	ofHeader float64
}{
	{heading.IsRole, 0.6},
	{heading.IsProperName, 0.001},
	{func(s string) bool { return strings.ContainsFunc(s, unicode.IsUpper) }, 0.45},
	{func(s string) bool { return !strings.ContainsFunc(s, unicode.IsLower) }, 0.08},
	{func(s string) bool { return strings.ContainsFunc(s, unicode.IsDigit) }, 0.05},
	{func(s string) bool { return strings.Contains(s, " ") }, 0.08},
	{func(s string) bool { return strings.Contains(s, "_") }, 0.1},
	{func(s string) bool { return strings.ContainsAny(s, "@#/:.,'") }, 0.01},
	{func(s string) bool { return utf8.RuneCountInString(s) == 1 }, 0.02},
	{func(s string) bool { return utf8.RuneCountInString(s) <= 3 }, 0.12},
}

// spellingOdds returns the odds that two cells are spelled as a header's are, and not as the labels below them.
func spellingOdds(source, target string, sources, targets []string) (odds float64) {
	const looked = 100 // rows
	labels := slices.Collect(maps.Keys(seq.SetOf(slices.Concat(sources[:min(len(sources), looked)], targets[:min(len(targets), looked)]))))
	for _, trait := range spellings {
		// The two names of a header are nearly always in one style, and two labels often are.
		chance := func(share, alike float64) float64 {
			of := func(cell string) float64 {
				if trait.has(cell) {
					return share
				}
				return 1 - share
			}
			if trait.has(source) == trait.has(target) {
				return of(source) * (alike + (1-alike)*of(target))
			}
			return of(source) * (1 - alike) * of(target)
		}
		ofLabels := (float64(seq.Count(labels, trait.has)) + 0.1) / (float64(len(labels)) + 0.5)
		odds += bits(chance(ofLabels, 0.1)) - bits(chance(trait.ofHeader, 0.5))
	}
	return odds
}
