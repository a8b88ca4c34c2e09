package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// maxCandidates is the number of leading columns among which unnamed ends are looked for.
const maxCandidates = 20

// chooseEnds finds the columns of source and target. An option settles them. Otherwise their names or their
// places suggest two, and the graph that those give is weighed against the graph of the likeliest others.
func (l *Layout) chooseEnds() (source, target int, err error) {
	if o := l.file.Options; o.Source != "" || o.Target != "" {
		return l.askedEnds()
	}
	named := heading.FindEnds(l.Names)
	candidates := l.labelColumns(named)
	suggested, err := l.suggestEnds(named, candidates)
	if err != nil {
		return 0, 0, err
	}
	ends := suggested
	if rival, ok := rivalOf(suggested, candidates); ok {
		ends, err = l.weigh(suggested, rival, named)
		if err != nil {
			return 0, 0, err
		}
	}
	if named.Found {
		err = l.checkSource(ends, candidates)
	} else {
		ends, err = l.checkUnnamedEnds(ends)
	}
	if err != nil {
		return 0, 0, err
	}
	l.noteEnds(ends, named)
	return ends.source.at, ends.target.at, nil
}

func (l *Layout) askedEnds() (source, target int, err error) {
	source, err = l.columnFor("Columns", l.file.Options.Source)
	if err != nil {
		return 0, 0, err
	}
	target, err = l.columnFor("Columns", l.file.Options.Target)
	if err != nil {
		return 0, 0, err
	}
	if source == target {
		return 0, 0, advice.Errorf("%v names %s twice", advice.Use("Columns"), l.Describe(source))
	}
	return source, target, nil
}

// labelColumns returns the leading columns that could hold labels, and the named ends wherever they are.
func (l *Layout) labelColumns(named heading.Ends) (candidates []*column) {
	for j := l.Margin; j < l.Width; j++ {
		isNamed := named.Found && (j == named.Source || j == named.Target)
		if isNamed || j < l.Margin+maxCandidates && !l.holdsNoLabels(j) {
			candidates = append(candidates, l.profile(l.Body, j))
		}
	}
	labels := slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool { return isTimeAmong(c, candidates) })
	if len(labels) < 2 || named.Found { // "person,day" can only be a two-mode network
		return candidates
	}
	return labels
}

// holdsNoLabels reports whether column j is plainly something else: the row numbers of R and pandas,
// a weight, a fact such as "lat", or the arrow in "a -> b".
//
//	,weight,lat,left,right
//	0,1.5,51.5,a,b
func (l *Layout) holdsNoLabels(j int) bool {
	for _, asked := range []string{l.file.Options.Weight, l.file.Options.Time} {
		if at, err := l.columnFor("", asked); asked != "" && err == nil && at == j {
			return true
		}
	}
	everyCell := func(f func(string) bool) bool { return seq.All(cellsOf(l.Body, j), f) }
	if j == l.Margin+1 && j+1 < l.Width && everyCell(func(c string) bool { return c != "" && strings.Trim(c, "<->=→") == "" }) {
		return true
	}
	if l.Names == nil {
		return false
	}
	name := l.Name(j)
	numbersRows := j == l.Margin && l.Width-l.Margin > 2 && heading.IsIndexName(name) && distinct(l.Body, j) && (name == "" || isCounter(l.Body, j))
	empty := name == "" && everyCell(func(c string) bool { return c == "" })
	return numbersRows || empty || len(name) > 1 && (heading.WeightRank(name) > 0 || heading.IsFact(name))
}

// isTimeAmong reports whether a column is a time by its name or its values, and shares those with no other.
//
//	2024-03-01,ann,bo     1385982020 454 640
//	2024-03-02,bo,cy      1385982040 1 939
func isTimeAmong(c *column, all []*column) bool {
	isRecent := func(cell string) bool { return isUnixTime(cell, 2.2e9) } // any later, and it is likelier a phone number
	isLong := func(cell string) bool { return len(cell) > 8 && isInteger(cell) }
	byName := len(c.name) > 1 && heading.IsTime(c.name) || strings.EqualFold(c.name, "t") && c.numeric && c.at != 1
	byDate := c.mostly(isDate)
	byClock := c.mostly(isRecent) && c.rises()
	if !byName && !byDate && !byClock {
		return false
	}
	return !slices.ContainsFunc(all, func(other *column) bool {
		if other == c || byName && heading.IsTime(other.name) {
			return false
		}
		return byClock && !byName && slices.ContainsFunc(other.cells, isLong) || !other.numeric && pair(c, other).isPlausible()
	})
}

// suggestEnds returns the columns that are named as ends, or else the first two that could be.
func (l *Layout) suggestEnds(named heading.Ends, candidates []*column) (pairing, error) {
	at := func(j int) *column {
		if i := slices.IndexFunc(candidates, func(c *column) bool { return c.at == j }); i >= 0 {
			return candidates[i]
		}
		return l.profile(l.Body, j)
	}
	switch {
	case named.Found:
		return pair(at(named.Source), at(named.Target)), nil
	case len(candidates) >= 2:
		return pair(candidates[0], candidates[1]), nil
	case l.Names == nil:
		return pairing{}, input.Errorf(l.Top.Line, "the row %s is one cell, and an edge needs two; if another character separates them, set %v", l.Top, advice.Use("Delimiter"))
	}
	return pairing{}, l.noEnds("there is no source and target among the columns %s", phrase.QuoteAll(l.Names))
}

// noEnds is the error for a table in which no two columns pass for the ends of edges.
func (l *Layout) noEnds(format string, args ...any) error {
	return input.Errorf(l.Top.Line, "%w; name them with %v, or read a table of node attributes with %v",
		advice.Errorf(format, args...), advice.Use("Columns"), advice.Use("LoadTable"))
}

// rivalOf returns the other pair of columns that looks most like a network. Of two that look about as much like one,
// it takes one without a column that only rises, and then the earlier, since what describes the ends comes after them.
func rivalOf(suggested pairing, candidates []*column) (rival pairing, found bool) {
	if len(candidates) < 3 {
		return rival, false
	}
	candidates = seq.Filter(candidates, func(c *column) bool { return 2*c.filled > len(c.cells) && !isTimeAmong(c, nil) })
	rising := seq.Filter(candidates, (*column).rises)
	for _, withRising := range []bool{false, true} {
		for i, a := range candidates {
			for _, b := range candidates[i+1:] {
				if suggested.has(a) && suggested.has(b) || len(a.count) < 2 || a.hasFractions() != b.hasFractions() ||
					withRising != (slices.Contains(rising, a) || slices.Contains(rising, b)) {
					continue
				}
				if p := pair(a, b); p.isPlausible() && p.leastShared > 2*rival.leastShared {
					rival, found = p, true
				}
			}
		}
	}
	return rival, found
}

// weigh decides between the suggested ends and their rival, or refuses if both are plausible.
func (l *Layout) weigh(suggested, rival pairing, named heading.Ends) (pairing, error) {
	// The column that the rival leaves out needs another meaning.
	leftOut := suggested.source
	if rival.has(leftOut) {
		leftOut = suggested.target
	}
	rows := len(l.Body)
	words := !rival.source.numeric
	numbersRows := isCounter(l.Body, leftOut.at) && rows > 2 && leftOut == suggested.source
	strong := rival.leastShared >= 0.25
	refuse := func(why string) (pairing, error) {
		return pairing{}, ambiguous(l.Top.Line, why, l.asEnds(rival.source.at, rival.target.at), l.asEnds(suggested.source.at, suggested.target.at))
	}
	unshared := fmt.Sprintf("%s and %s have no labels in common, while %s and %s do",
		l.Describe(suggested.source.at), l.Describe(suggested.target.at), l.Describe(rival.source.at), l.Describe(rival.target.at))

	switch {
	// Names are believed, unless the values flatly deny them. Here Source is a database:
	//
	//	TF,Target,Source
	//	A,B,trrust
	//	B,C,encode
	case named.Found && !heading.IsGenericStem(named.Stem):
		keepsAnEnd := rival.has(suggested.source) || rival.has(suggested.target)
		describesEnd := heading.DescribesEnd(rival.source.name, suggested.source.name, suggested.target.name) ||
			heading.DescribesEnd(rival.target.name, suggested.source.name, suggested.target.name)
		unlike := words || suggested.source.numeric != suggested.target.numeric
		if suggested.mostShared == 0 && strong && unlike && !describesEnd && (keepsAnEnd || !named.Sure) {
			return refuse(unshared)
		}
		return suggested, nil

	// Words that two columns share are no accident, and nor is a column that counts the rows.
	//
	//	ann knows bo     0,10,20
	//	bo  owes  cy     1,20,30
	case suggested.mostShared == 0 && (words || numbersRows):
		return rival, nil

	// Small numbers are shared by chance, so a numeric rival must be strong.
	case !strong:
		return suggested, nil

	// A column that only rises, and has little in common with the next, is a time.
	//
	//	20 1101 1102
	//	40 1102 1103
	case 2*suggested.mostShared < rival.leastShared && !suggested.isOneNumbering():
		switch {
		case words, rival.shunsLoops(), leftOut.rises() && rival.loops == 0:
			return rival, nil
		case rival.loops > 0 && 3*float64(rival.loops) > rival.chanceLoops && rival.chanceLoops >= 3: // they agree as unrelated columns do
			return suggested, nil
		case leftOut.rises():
			return rival, nil
		case rows >= 4 && rival.leastShared >= 0.5:
			return refuse(strings.Replace(unshared, " no ", " few ", 1))
		}
		return suggested, nil
	}

	// All three columns share their values: times that count from 1 beside nodes that do, or sorted edges
	// with small weights. Only loops and repeats tell them apart.
	//
	//	1 4 2
	//	1 3 1
	//	2 4 2
	if leftOut != suggested.source || !leftOut.rises() || rival.has(leftOut) || rival.loops > 0 {
		return suggested, nil
	}
	either := fmt.Sprintf("%s only rises, so it could be a time or the source of sorted edges", l.Describe(leftOut.at))
	switch {
	case rival.shunsLoops() && (suggested.loops > 0 || 3*suggested.leastShared < rival.leastShared):
		return rival, nil
	case rows >= 8 && rival.leastShared >= 0.5 && suggested.loops > 0 && rival.repeats+suggested.repeats > 0,
		l.file.Options.NeedTimes && len(l.timeColumns(l.otherColumns(suggested.source.at, suggested.target.at), true)) == 0:
		return refuse(either)
	case suggested.loops > 0:
		other := l.asEnds(rival.source.at, rival.target.at)
		l.file.Note("%s; to read %s, use %v", either, other.reads, other.option)
	}
	return suggested, nil
}

// checkSource refuses a "Source" that may say where each row is from: it comes after the target,
// has few values and none of the target's, and a column of more stands where a source would.
//
//	miRNA,Target,Source
//	m1,G1,mirbase
//	m2,G1,mirbase
func (l *Layout) checkSource(p pairing, candidates []*column) error {
	if heading.Squash(p.source.name) != "source" || p.source.at < p.target.at || p.mostShared > 0 || 2*len(p.source.count) > len(l.Body) {
		return nil
	}
	for _, c := range candidates {
		if c.at < p.target.at && len(c.count) > len(p.source.count) && !c.numeric && !heading.IsIndexName(c.name) && !isTimeAmong(c, nil) {
			return ambiguous(l.Top.Line, l.Describe(p.source.at)+" has few values, and may say where each row is from", l.asEnds(c.at, p.target.at), l.asEnds(p.source.at, p.target.at))
		}
	}
	return nil
}

// checkUnnamedEnds refuses columns that were taken for want of better, and are no ends.
// It turns them round if one is named as the other end.
func (l *Layout) checkUnnamedEnds(p pairing) (pairing, error) {
	source, target := p.source, p.target
	for j, name := range l.Names {
		isSource, isTarget := heading.IsEndName(name)
		taken := j == source.at || j == target.at
		switch {
		case !isSource && !isTarget:
		case !taken && isTarget, taken && target.at != source.at+1 && !p.isPlausible(): // Target,Type,weight,book
			return p, l.noEnds("the header has %s, but nothing for the other end among %s", phrase.Quote(name), phrase.QuoteAll(l.Names))
		case isSource && j == target.at, isTarget && j == source.at: // target,gene
			return pair(target, source), nil
		}
	}
	unrelated := p.mostShared == 0 && len(l.Body) > 2
	fractions := func(c *column) bool { return c.numeric && 2*seq.Count(c.cells, isFraction) > len(c.cells) }
	skipsTime := target.at == source.at+2 && heading.IsTime(l.Name(source.at+1)) && !heading.IsFact(l.Name(source.at+1))
	switch {
	case unrelated && source.isDistinct() && slices.Contains([]string{"id", "label", "name", "node"}, heading.Squash(source.name)): // Id,Label,class
		return p, l.noEnds("the columns %s look like a list of nodes, not the two ends of edges", phrase.QuoteAll(l.Names))
	case len(l.Body) > 0 && seq.All(source.cells, opensBracket): // (0, 1)
		return p, input.Errorf(l.First, "the rows are cut inside brackets, as at %s; remove the brackets, or put labels that have them in quotes", phrase.Quote(source.cells[0]))
	case unrelated && skipsTime && source.numeric != target.numeric: // person,day,hours
		return p, l.noEnds("%s is a time, and %s and %s do not look like the two ends of edges", l.Describe(source.at+1), l.Describe(source.at), l.Describe(target.at))
	case unrelated && fractions(source) != fractions(target): // Bank,51.5
		return p, l.noEnds("%s and %s do not look like the two ends of edges, for only one holds fractions", l.Describe(source.at), l.Describe(target.at))
	}
	return p, nil
}

func opensBracket(cell string) bool {
	return cell != "" && (cell[0] == '(' || cell[0] == '[') && !strings.ContainsAny(cell, ")]")
}

// noteEnds says which columns were taken, and points out any sign that others were meant.
func (l *Layout) noteEnds(p pairing, named heading.Ends) {
	source, target, next := p.source.at, p.target.at, max(p.source.at, p.target.at)+1
	if l.Names == nil && l.Delimiter == lex.Spaces && !l.Numbers && l.Width > 2 && !IsNumericColumn(l.Body, 2) && !strings.HasPrefix(l.Top.Cell(2), "{") {
		l.file.Note("each row was cut into %d words; if labels hold spaces, put them in quotes", l.Width)
	}
	switch {
	case named.Sure:
	case l.Names == nil && source == l.Margin && len(l.Body) > 2 && isCounter(l.Body, source) && sharesLabels(l.Body, target, next):
		l.file.Note("%s counts 1 by 1; if it only numbers the rows, use %v", l.Describe(source), l.asEnds(target, next).option)
	case !IsNumericColumn(l.Body, next) && (sharesLabels(l.Body, source, next) || sharesLabels(l.Body, target, next)):
		l.file.Note("%s holds labels too, and was not used; if each row lists a node's neighbours, use %v", l.Describe(next), advice.Use("Format", ListFormat(source, target)))
	case target == source+2 && slices.ContainsFunc(cellsOf(l.Body, source+1), func(c string) bool { return strings.HasPrefix(c, "<") }):
		l.file.Note("the arrows in %s were not used, whichever way they point", l.Describe(source+1))
	}
	switch {
	case !named.Sure && l.Width-l.Margin > 2 || named.Stem != "" && l.Width > 3:
		l.file.Note("edges run from %s to %s; %v chooses others", l.Describe(source), l.Describe(target), advice.Use("Columns"))
	case l.Names != nil:
		l.file.Note("edges run from %s to %s", l.Describe(source), l.Describe(target))
	}
}
