package layout

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/internal/advice"
)

// Lists says where rows of a node and its neighbours have them.
type Lists struct {
	Node       int
	Neighbours []int // nil for every column after the node's
	Colon      bool  // one follows each node
}

// ListFormat names the format in which rows with those ends would list further targets.
func ListFormat(source, target int) string {
	if source == 0 && target == 2 {
		return "sif"
	}
	return AdjacencyList
}

var asLists = choice{"each row as a node and its neighbours", advice.Use("Format", AdjacencyList)}

// FindLists returns the layout of rows that each hold a node and its neighbours, or nil if the rows are something else.
func (l *Layout) FindLists(format string) (*Lists, error) {
	o := l.file.Options
	colon := l.Share(func(s row) bool { return strings.HasSuffix(s.Cell(0), ":") }) == 1 // "a: b c"
	asked := format == AdjacencyList || format == AnyRows && colon && l.Delimiter == lex.Spaces && !heading.FindEnds(l.Top.Cells).Found
	if !asked && (format != AnyRows || o.Source != "" || o.Weight != "" || o.Time != "" || o.NeedTimes || o.Bipartite ||
		heading.FindEnds(l.Top.Cells).Sure || l.ReadPreamble().Convention != "") {
		return nil, nil
	}
	if l.headsLists() && !colon {
		return l.namedLists(asked)
	}
	rows := seq.Filter(l.Sample, func(s row) bool { return s.Comment == "" })
	headed := len(rows) > 2 && heading.IsCommon(rows[0].Cell(l.Margin)) && !l.recurs(rows[0], rows[1:]) && !colon // name,friends
	if o.Header != nil {
		headed = *o.Header && len(rows) > 0
	}
	first := 0
	if headed {
		first, rows = rows[0].Line+1, rows[1:]
	}
	if !asked {
		if found, err := l.areLists(rows); !found {
			return nil, err
		}
	}
	// What passed for titles is nodes with few neighbours, and a line with a # is never a node.
	l.First, l.Titles, l.Numbers = first, nil, true
	if headed && o.Header == nil {
		l.noteHeader(true)
	}
	return &Lists{Node: l.Margin, Colon: colon}, nil
}

// headsLists reports whether the first row names the columns: none of its cells comes again, and
// it has the words or the full width of a header.
func (l *Layout) headsLists() bool {
	top, below := l.Top, l.Body[1:]
	if l.HasHeader {
		return true
	} else if asked := l.file.Options.Header; asked != nil {
		return *asked && top.Extent() >= widest(below)
	}
	names := seq.SetOf(top.Cells)
	delete(names, "")
	recurs := slices.ContainsFunc(below, func(s row) bool { return slices.ContainsFunc(s.Cells, func(c string) bool { return names[c] }) })
	if recurs || len(below) == 0 || top.Extent() < widest(below) || slices.ContainsFunc(top.Cells, numeral.Is) {
		return false
	}
	return slices.ContainsFunc(top.Cells, heading.IsCommon) || contrasts(top, below) ||
		heading.IsNeighbour(top.Cell(top.Extent()-1)) || l.Delimiter != lex.Spaces && top.Extent() > 2 && len(below) > 2
}

// namedLists reads a header as that of a survey, in which several columns name people who have rows of their own.
//
//	name,age,friend1,friend2
//	ann,14,bo,cy
//	bo,15,ann,
func (l *Layout) namedLists(asked bool) (*Lists, error) {
	below := l.Body[1:]
	var columns []*column
	for j := l.Margin; j < min(l.Top.Extent(), maxDescribed); j++ {
		c := l.profile(below, j)
		c.name = strings.TrimSpace(l.Top.Cell(j))
		columns = append(columns, c)
	}
	var node *column
	var lists []*column
	for _, c := range columns[:min(len(columns), 4)] { // an id or a time may come before the name
		if found := neighboursOf(c, columns); len(found) > len(lists) && c.name != "" && (asked || c.isDistinct()) {
			node, lists = c, found
		}
	}
	switch {
	case len(lists) < 2 && asked:
		l.useHeader()
		return &Lists{Node: l.Margin}, nil
	case len(lists) < 2:
		return nil, nil
	}
	if !asked {
		series := heading.InOneSeries(lists[0].name, lists[1].name) && !heading.InOneSeries(node.name, lists[0].name)
		friends := heading.IsNeighbour(lists[0].name)
		shares := slices.ContainsFunc(lists, func(c *column) bool { return pair(node, c).mostShared > 0 })
		switch {
		// id,node1,node2 numbers its edges, and small weights are also the numbers of nodes.
		case node.numeric && !friends && (series && len(lists) == 2 && (heading.IsIndexName(node.name) || heading.IsTime(node.name) || isCounter(below, node.at)) || !series && !spanTheNodes(node, lists)):
			return nil, nil
		case !series || !shares || node.numeric && (!friends || len(lists) == 2 && heading.IsIndexName(node.name)):
			l.useHeader()
			edges := l.asEnds(node.at, lists[0].at)
			if series {
				edges = l.asEnds(lists[0].at, lists[1].at)
			}
			return nil, ambiguous(l.Top.Line, "three or more columns hold labels, and an edge has two ends", asLists, edges)
		}
	}
	l.useHeader()
	found := &Lists{Node: node.at}
	var names []string
	for _, c := range lists {
		found.Neighbours, names = append(found.Neighbours, c.at), append(names, c.name)
	}
	l.file.Note("edges run from %s to each of %s; %v chooses two columns as the ends", l.Describe(node.at), phrase.QuoteAll(names), advice.Use("Columns"))
	return found, nil
}

// neighboursOf returns the columns after node's that name other nodes. If some of those are a numbered series,
// it returns that whole series and no more.
func neighboursOf(node *column, columns []*column) []*column {
	later := seq.Filter(columns, func(c *column) bool { return c.at > node.at && (c.numeric == node.numeric || c.filled == 0) })
	naming := seq.Filter(later, func(c *column) bool {
		known := seq.Count(c.cells, func(cell string) bool { return node.count[cell] > 0 })
		return c.filled > 0 && (3*known >= c.filled || heading.IsNeighbour(c.name)) && pair(node, c).hasFewLoops() &&
			heading.WeightRank(c.name) == 0 && !heading.IsTime(c.name) && !heading.IsFact(c.name)
	})
	for _, first := range naming[:min(len(naming), maxCandidates)] {
		series := seq.Filter(later, func(c *column) bool { return c == first || heading.InOneSeries(first.name, c.name) })
		if len(series) > 1 && seq.All(series, func(c *column) bool { return pair(node, c).hasFewLoops() }) {
			return series
		}
	}
	return naming
}

// spanTheNodes reports whether columns of numbers range over the nodes as only labels would. Weights keep to a few low values.
func spanTheNodes(node *column, lists []*column) bool {
	enough := len(node.cells) >= 12 || len(lists) > 2 && len(node.cells) >= 5
	return enough && seq.All(lists, func(c *column) bool {
		p := pair(node, c)
		alike := 4*len(c.count) >= 3*len(lists[0].count)
		return alike && p.loops == 0 && p.leastShared >= 0.4 && p.mostShared >= 0.9 && !c.sorted
	})
}

// networkXStamp matches the second of the comments with which NetworkX starts an adjacency list.
var networkXStamp = lex.Regexp(`^# GMT \w{3} \w{3} `)

// areLists reports whether rows with no header are each a node and its neighbours. Then no node has
// two rows, none is in a row twice, and what follows the second cell is labels too.
//
//	0 1 2 3     a;b;c
//	1 2         b;c;a
//	3           c;d;e
func (l *Layout) areLists(rows []row) (bool, error) {
	if slices.ContainsFunc(l.Comments, func(c row) bool { return networkXStamp().MatchString(c.Comment) }) {
		return true, nil
	}
	width := widest(rows)
	if width < l.Margin+3 || len(rows) < 2 {
		return false, nil
	}
	nodes, seconds := l.profile(rows, l.Margin), l.profile(rows, l.Margin+1)
	lengths := map[int]bool{}
	var further []string // the cells after the second
	withRepeats := 0
	for _, s := range rows {
		cells := s.Cells[min(l.Margin, s.Extent()):s.Extent()]
		lengths[len(cells)] = true
		further = append(further, cells[min(2, len(cells)):]...)
		if len(seq.SetOf(cells)) < len(cells) {
			withRepeats++
		}
	}
	// Counts, or a header that leaves out R's row names, are shorter than the table below them.
	shortTop := rows[0].Extent() < width && len(rows) > 2 && seq.All(rows[1:], func(s row) bool { return s.Extent() == width }) &&
		(rows[0].Numeric() || !l.recurs(rows[0], rows[1:]))
	if shortTop || !nodes.isDistinct() || 10*withRepeats > len(rows) {
		return false, nil
	}
	isNode := func(cell string) bool { return nodes.count[cell] > 0 }
	others := newColumn(further)
	isLabel := func(cell string) bool { return isNode(cell) || seconds.count[cell] > 0 }
	secondsAreLabels := slices.ContainsFunc(seconds.cells, func(c string) bool { return isNode(c) || others.count[c] > 0 })
	named := secondsAreLabels && (3*seq.Count(further, isLabel) >= len(further) || width > l.Margin+3 && len(lengths) > 1 && slices.ContainsFunc(further, isLabel))
	// The first rows of a large list name many nodes whose own rows come later, and so do lists of two kinds of node.
	numbered := len(lengths) > 1 && others.whole && (width > l.Margin+3 || others.lowest > 100) && spansAlike(seconds, others)
	if !named && !numbered {
		return false, nil
	}
	readings := []choice{asLists, l.asEnds(l.Margin, l.Margin+1)}
	const why = "the cells after the second are labels too"
	switch {
	case len(lengths) == 1:
		var lists []*column
		for j := l.Margin + 1; j < min(width, maxCandidates); j++ {
			lists = append(lists, l.profile(rows, j))
		}
		if !couldBeNeighbours(nodes, lists) {
			return false, nil
		}
		if nodes.rises() && len(lists) == 2 {
			readings = append(readings, l.asEnds(l.Margin+1, l.Margin+2))
		}
	case width == l.Margin+3 && !lengths[1] && others.values != nil && !numbered && (len(rows) < 5 || !seq.All(further, isLabel) || len(others.count) < 3):
		return false, nil // a weight that some rows lack
	case len(further) == 1 && !lengths[1] && l.Delimiter == lex.Spaces:
		return false, nil // a label with a space
	case len(l.Titles) > 0 && !slices.ContainsFunc(rows[0].Cells[1:], isLabel) && !rows[0].Numeric(): // a title
		return false, nil
	case lengths[1] && seq.Count(rows, func(s row) bool { return s.Filled() == 1 }) > 1, // no edge list has such rows
		len(rows) > 3 && width > l.Margin+3 && 10*seq.Count(further, isNode) >= 9*len(further):
		return true, nil
	case lengths[1]:
		return false, ambiguous(l.Top.Line, why+", and a row has only one cell", asLists)
	}
	return false, ambiguous(l.Top.Line, why, readings...)
}

// spansAlike reports whether the whole numbers among a column's cells lie about where the others do.
func spansAlike(c, others *column) bool {
	c = newColumn(seq.Filter(c.cells, func(cell string) bool { return cell != "" }))
	return c.whole && others.highest <= 3*c.highest && c.highest <= 3*others.highest
}

// couldBeNeighbours reports whether every column of rows of one length could name the neighbours of the first.
func couldBeNeighbours(nodes *column, lists []*column) bool {
	if !seq.All(lists, func(c *column) bool { return c.numeric == nodes.numeric }) {
		return false
	}
	if nodes.numeric {
		return spanTheNodes(nodes, lists)
	}
	return seq.All(lists, func(c *column) bool { return max(pair(nodes, c).mostShared, pair(lists[0], c).mostShared) >= 0.5 })
}
