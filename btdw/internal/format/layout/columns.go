package layout

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/internal/advice"
)

// maxDescribed is the number of leading columns among which a weight, a time or a direction is looked for.
const maxDescribed = 1000

// EdgeColumns says what each column of an edge list means. An absent one is -1.
type EdgeColumns struct {
	Source, Target, Weight int
	Time                   int // only if times were asked for
	RowNumber              int
	Direction              int
	ParseDirection         func(cell string) (network.Direction, bool)

	WeightCandidates []string // the columns of numbers, if none is plainly the weight
	Dict             bool     // the third column is NetworkX's dict of attributes
	WeightOptional   bool     // a row may have a weight or not
	Ragged           bool     // rows have any number of cells after their ends
}

// ChooseColumns finds the ends, the weight, the time and the direction of the edges.
func (l *Layout) ChooseColumns(p Preamble) (c EdgeColumns, err error) {
	c = EdgeColumns{Weight: -1, Time: -1, RowNumber: -1, Direction: -1}
	if l.Names == nil {
		c.Dict = slices.ContainsFunc(l.Body, func(s row) bool { return len(s.Cells) == 3 && strings.HasPrefix(s.Cells[2], "{") })
		c.WeightOptional = c.Dict || p.Convention == "KONECT" || seq.All(l.Body, endsInAWeightOrNone)
	}
	if c.WeightOptional {
		l.Width = max(l.Width, widest(l.Body))
	}
	c.Source, c.Target, err = l.chooseEnds(p)
	if err != nil {
		return c, err
	}
	c.Ragged = !c.WeightOptional && l.isRagged(c.Source, c.Target)

	var others []*column
	for _, other := range l.otherColumns(c.Source, c.Target) {
		parse := directionParser(other)
		switch {
		case c.Direction < 0 && parse != nil:
			c.Direction, c.ParseDirection = other.at, parse
		case other.name == "" && other.at < c.Source && (l.Names != nil || isCounter(l.Body, other.at) && !l.file.Options.NeedTimes):
			c.RowNumber = other.at
		default:
			others = append(others, other)
		}
	}
	if (l.file.Options.NeedTimes || l.file.Options.Time != "") && !c.Dict {
		c.Time, err = l.chooseTime(others, p)
		if err != nil {
			return c, err
		}
		others = slices.DeleteFunc(others, func(other *column) bool { return other.at == c.Time })
	}
	return c, l.chooseWeight(&c, others, p)
}

// endsInAWeightOrNone reports whether a row is two labels and perhaps a weight, into whose place no label has spilled.
//
//	a b 0.5     but not: Room 1 2
func endsInAWeightOrNone(s row) bool {
	return s.Extent() < 3 || s.Extent() == 3 && numeral.Is(s.Cells[2]) && (numeral.Is(s.Cells[0]) || !numeral.Is(s.Cells[1]))
}

// otherColumns describes the columns that are not ends.
func (l *Layout) otherColumns(source, target int) (others []*column) {
	for j := l.Margin; j < min(l.Width, maxDescribed); j++ {
		if j != source && j != target {
			others = append(others, l.profile(l.Body, j))
		}
	}
	return others
}

// directionParser returns the reader of a column that states each edge's direction, and nil for any other.
//
//	Source,Target,Type     source,target,directed
//	a,b,Non dirigé         a,b,TRUE
func directionParser(c *column) func(string) (network.Direction, bool) {
	states := func(parse func(string) (network.Direction, bool)) func(string) bool {
		return func(cell string) bool {
			d, _ := parse(cell)
			return d != network.Unstated
		}
	}
	isWord := states(network.ParseDirection)
	// Under another name, "mutual" or a stray "directed" is a kind of tie.
	isPlainWord := func(cell string) bool { return isWord(cell) && !strings.EqualFold(cell, "mutual") }
	switch name := heading.Squash(c.name); {
	case c.numeric && name != "directed" && name != "isdirected":
		return nil
	case (c.name == "" || heading.IsDirection(name)) && slices.ContainsFunc(c.cells, isWord),
		seq.All(c.cells, isPlainWord) && c.filled > 0 && !heading.IsRelation(name):
		return network.ParseDirection
	case (name == "directed" || name == "isdirected") && slices.ContainsFunc(c.cells, states(network.DirectedIf)):
		return network.DirectedIf
	}
	return nil
}

// timeColumns returns the columns that most surely hold times: by their names, else by their values,
// else, if one of them must be a time, because they rise.
func (l *Layout) timeColumns(columns []*column, needed bool) []*column {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	var named []*column
	for _, i := range heading.LikeliestTimes(names) {
		named = append(named, columns[i])
	}
	if named != nil {
		return named
	}
	columns = seq.Filter(columns, func(c *column) bool {
		return heading.WeightRank(c.name) == 0 && (c.name == "" || !heading.IsIndexName(c.name))
	})
	byValue := seq.Filter(columns, func(c *column) bool {
		return c.mostly(isDate) || (c.name == "" || needed) && seq.All(c.cells, isYearOrUnixTime)
	})
	if byValue != nil {
		return byValue
	}
	return seq.Filter(columns, func(c *column) bool { return needed && c.rises() })
}

// provesRise reports whether a column rises for long enough to count as a time. Weights in a short file,
// typed by hand, are often 1, 2, 3, or 0.5, 1.5, 2.5, or nearly all the same. But a list of weights seldom has a pair twice.
func (l *Layout) provesRise(c *column, ends *EdgeColumns) bool {
	if !c.rises() || 2*c.count[c.cells[0]] > len(c.cells) {
		return false
	}
	typed := 8.0
	switch {
	case isCounter(l.Body, c.at):
		typed = 26
	case c.hasFractions():
		typed = 15
	case c.lowest >= 100, c.whole && c.stepBits() > 0 && !c.isDistinct(): // 20, 20, 40
		typed = 4
	}
	if pair(l.profile(l.Body, ends.Source), l.profile(l.Body, ends.Target)).repeats > 0 {
		typed /= 2
	}
	return c.orderBits() >= typed+bitsIf(c.name != "", 4) // its name is not that of a time
}

// chooseTime finds the column of times among those that are not ends.
func (l *Layout) chooseTime(others []*column, p Preamble) (int, error) {
	if asked := l.file.Options.Time; asked != "" {
		j, err := l.columnFor("TimeColumn", asked)
		if err == nil && !slices.ContainsFunc(others, func(c *column) bool { return c.at == j }) {
			err = advice.Errorf("%v names %s, which holds no times; %v chooses the ends", advice.Use("TimeColumn"), l.Describe(j), advice.Use("Columns"))
		}
		return j, err
	}
	if weight, err := l.columnFor("", l.file.Options.Weight); l.file.Options.Weight != "" && err == nil {
		others = seq.Filter(others, func(c *column) bool { return c.at != weight })
	}
	times := l.timeColumns(others, true)
	switch {
	case p.Convention == "KONECT" && l.Width == 4: // source, target, weight, time
		return 3, nil
	case len(times) == 1:
		return times[0].at, nil
	case len(others) == 1 && l.Names == nil && p.Convention != "KONECT":
		return others[0].at, nil
	case len(times) > 1:
		others = times
	}
	var keys []string
	for _, c := range others {
		keys = append(keys, l.key(c.at))
	}
	return -1, network.NoTimeColumn(keys)
}

// chooseWeight takes the column that an option or its name makes the weight, or else the one column of numbers that is no time.
func (l *Layout) chooseWeight(c *EdgeColumns, others []*column, p Preamble) (err error) {
	if asked := l.file.Options.Weight; asked != "" && !c.Dict {
		c.Weight, err = l.columnFor("WeightColumn", asked)
		return err
	}
	var numeric, amounts []*column
	best := 0
	for _, other := range others {
		if rank := heading.WeightRank(other.name); rank > best {
			c.Weight, best = other.at, rank
		}
		if !other.numeric || other.name != "" && heading.IsIndexName(other.name) {
			continue
		}
		numeric = append(numeric, other)
		if l.Names == nil && (other.at < c.Source && other.sorted || other.at < c.Target && other.rises()) { // that is why it is no end
			continue
		}
		if p.Convention == "KONECT" && other.at == 2 && !isUnixTime(other.cells[0], 4e9) || l.timeColumns([]*column{other}, false) == nil && !l.provesRise(other, c) {
			amounts = append(amounts, other)
		}
	}
	switch {
	case c.Weight >= 0 || p.Weighting == "unweighted":
	case len(amounts) == 1 && (len(numeric) == 1 || !isCounter(l.Body, amounts[0].at)), len(amounts) > 1 && l.Names == nil && amounts[0].at == c.Target+1:
		c.Weight = amounts[0].at
		if l.file.Options.Weighted && amounts[0].rises() && len(l.Body) > 3 {
			l.file.Note("%s only rises, so check that it holds weights and not times; %v says that it does",
				l.Describe(c.Weight), advice.Use("WeightColumn", l.key(c.Weight)))
		}
	default:
		for _, other := range numeric {
			c.WeightCandidates = append(c.WeightCandidates, l.key(other.at))
		}
	}
	return nil
}

// isRagged reports whether rows differ in length only by what follows their ends. The other cause
// of a long row is a label that holds the delimiter, and that shifts the ends.
//
//	11 12 reply #x #y     but not: New York Boston
//	12 13 reply                    Boston Chicago
func (l *Layout) isRagged(source, target int) bool {
	if l.Names == nil && l.file.Options.Source != "" {
		return true
	}
	after := max(source, target) + 1
	usual := l.Width
	if l.Names == nil {
		for _, s := range l.Body {
			usual = min(usual, max(s.Extent(), after))
		}
	}
	even := seq.Filter(l.Body, func(s row) bool { return s.Extent() <= usual })
	long := seq.Filter(l.Body, func(s row) bool { return s.Extent() > usual })
	if len(long) == 0 {
		return false
	}
	sources, evenTargets, evenNext := l.profile(l.Body, source), l.profile(even, target), l.profile(even, after)
	targets := valuesOf(l.Body, target)
	numbersOnly := true
	for _, s := range long {
		for _, cell := range s.Cells[after:] {
			if !numeral.Is(cell) && cell != "" && (sources.count[cell] > 0 || targets[cell]) {
				return false // a label has spilled over, or the row lists neighbours
			}
			numbersOnly = numbersOnly && (cell == "" || isInteger(cell))
		}
	}
	if numbersOnly && (len(long) < 2 || len(even) < 2 || sources.isDistinct()) {
		return false // two lines have run together, the last is cut off, or the numbers are neighbours
	}
	endsStandFirm := func(s row) bool {
		from, to, next := s.Cell(source), s.Cell(target), s.Cell(after)
		return l.Delimiter == '\t' || isInteger(from) && isInteger(to) || sources.count[to] > 0 || evenTargets.count[to] > 0 ||
			evenNext.count[next] > 0 || evenNext.numeric && numeral.Is(next) || strings.HasPrefix(next, "#")
	}
	return seq.All(long, endsStandFirm)
}
