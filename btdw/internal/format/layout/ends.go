package layout

import (
	"cmp"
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
func (l *Layout) chooseEnds(p Preamble) (source, target int, err error) {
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
	switch {
	case named.Found && !heading.IsGenericStem(named.Stem):
		err = l.checkNames(suggested, named, candidates)
	case p.Convention == "KONECT": // it has the ends first
	case l.file.Options.Bipartite && suggested.source.numeric && suggested.target.numeric && suggested.source.labelBits() < 3:
		// Each side numbers its own nodes, so loops and shared values mean nothing.
	default:
		ends, err = l.likeliestEnds(suggested, candidates)
	}
	if err != nil {
		return 0, 0, err
	}
	if named.Found {
		err = l.checkSource(ends, candidates)
	} else {
		ends, err = l.checkUnnamedEnds(ends)
	}
	if err := cmp.Or(err, l.checkFurtherTargets(ends)); err != nil {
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
	numbersRows := j == l.Margin && l.Width-l.Margin > 2 && heading.IsIndexName(name) && distinct(l.Body, j) &&
		(name == "" || isCounter(l.Body, j) || heading.Squash(name) != "id" && areIDs(cellsOf(l.Body, j)))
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

// rivalsOf returns the other pairs of columns that could be the ends.
func rivalsOf(suggested pairing, candidates []*column) (rivals []pairing) {
	candidates = seq.Filter(candidates, func(c *column) bool { return 2*c.filled > len(c.cells) && !isTimeAmong(c, nil) })
	for i, a := range candidates {
		for _, b := range candidates[i+1:] {
			if suggested.has(a) && suggested.has(b) || a.hasFractions() != b.hasFractions() {
				continue
			}
			if p := pair(a, b); p.hasFewLoops() {
				rivals = append(rivals, p)
			}
		}
	}
	return rivals
}

// checkNames believes the names of the ends, unless the values flatly deny them. Here Source is a database:
//
//	TF,Target,Source
//	A,B,trrust
//	B,C,encode
func (l *Layout) checkNames(suggested pairing, named heading.Ends, candidates []*column) error {
	if suggested.mostShared > 0 {
		return nil
	}
	source, target := suggested.source, suggested.target
	for _, rival := range rivalsOf(suggested, candidates) {
		keepsAnEnd := rival.has(source) || rival.has(target)
		describesEnd := heading.DescribesEnd(rival.source.name, source.name, target.name) || heading.DescribesEnd(rival.target.name, source.name, target.name)
		unlike := !rival.source.numeric || source.numeric != target.numeric
		if rival.leastShared >= 0.25 && len(rival.source.count) > 1 && unlike && !describesEnd && (keepsAnEnd || !named.Sure || rival.target.at < min(source.at, target.at)) {
			return l.eitherEnds(suggested, rival)
		}
	}
	return nil
}

// likeliestEnds weighs the suggested ends against every other pair of columns, and refuses if the odds are near even.
//
//	20 1 2     1 2 3     ann knows bo
//	20 2 3     1 3 1     bo  owes  cy
//	40 1 2     2 3 1     cy  knows ann
func (l *Layout) likeliestEnds(suggested pairing, candidates []*column) (pairing, error) {
	if len(candidates) < 3 || len(l.Body) < 2 {
		return suggested, nil
	}
	usual := l.endsOdds(suggested, candidates)
	leads := map[pairing]float64{}
	rivals := seq.Filter(rivalsOf(suggested, candidates), func(p pairing) bool {
		leads[p] = l.endsOdds(p, candidates) - usual
		return leads[p] > doubtful-decisive && couldReplace(p, suggested, candidates)
	})
	slices.SortStableFunc(rivals, func(p, q pairing) int { return cmp.Compare(leads[q], leads[p]) })
	if rivals == nil || leads[rivals[0]] <= doubtful {
		return suggested, nil
	}
	best, lead := rivals[0], leads[rivals[0]]
	// What a rival passes over needs another meaning: a time, a row's number, or a relation between words.
	explained := func(c *column) bool {
		return best.has(c) || c.sorted && c.at < best.target.at && (len(c.count) > 1 || !l.Whole) || !best.source.numeric && c.at > best.source.at
	}
	// If the usual reading gives a network too, it takes more, but for contacts that repeat where that reading has loops.
	sure := decisive + bitsIf(suggested.mostShared > 0 && (suggested.loops <= best.loops || best.repeats == 0), 3)
	if !explained(suggested.source) || !explained(suggested.target) {
		sure = mostOdds
	}
	if lead < sure {
		return pairing{}, l.eitherEnds(suggested, rivals[:min(len(rivals), 3)]...)
	}
	return best, nil
}

// couldReplace rules out rivals that may share their values for reasons of their own, as the classes of the two ends do,
// or the start and the end of a contact.
func couldReplace(rival, suggested pairing, candidates []*column) bool {
	a, b := suggested.source, suggested.target
	describes := func(c *column) bool {
		return slices.ContainsFunc(candidates, func(end *column) bool { return end.at < rival.source.at && end.settles(c) })
	}
	switch {
	case !rival.has(a) && !rival.has(b) && describes(rival.source) && describes(rival.target):
		return false
	case !a.numeric && !b.numeric:
		return suggested.mostShared == 0 && !rival.source.numeric && rival.leastShared > 0
	case !rival.has(a) && !rival.has(b):
		return a.rises() && a.isDistinct() && b.rises() && suggested.mostShared < 0.5 || suggested.mostShared == 0 && !rival.source.numeric && rival.leastShared > 0
	}
	return true
}

// endsOdds returns the odds that two columns are the ends, given their values, their names, and where the other columns stand.
func (l *Layout) endsOdds(p pairing, candidates []*column) float64 {
	others := seq.Filter(candidates, func(c *column) bool { return !p.has(c) })
	timed := len(candidates) < l.Width-l.Margin || slices.ContainsFunc(others, (*column).rises)
	odds := p.odds(timed) + bitsIf(timed && l.file.Options.NeedTimes, 5)
	for _, c := range []*column{p.source, p.target} {
		odds += bitsIf(heading.IsRole(c.name), 4)
	}
	// The ends usually come first. What comes before them is nearly always sorted: a time, a layer or the row's number.
	for _, c := range others {
		switch {
		case c.at == p.target.at+1 && c.whole && c.lowest == 0 && !c.sorted: // a weight is seldom 0
			odds--
		case c.at > p.target.at:
		case c.at < p.source.at && len(c.count) == 1 && l.Whole:
			odds -= 6
		case c.at < p.source.at && isCounter(l.Body, c.at) && pair(c, p.source).mostShared == 0 && p.leastShared > 0 && len(l.Body) > 2:
			odds += 3
		case c.at < p.source.at && c.sorted:
			odds -= 2
		case c.at > p.source.at && !c.numeric:
			odds -= 2 + bitsIf(p.source.numeric, 2)
		default:
			odds -= 8
		}
	}
	return odds
}

// eitherEnds refuses a table in which other pairs of columns could be the ends, the likeliest first.
func (l *Layout) eitherEnds(suggested pairing, rivals ...pairing) error {
	rival := rivals[0]
	both := func(p pairing) string { return l.Describe(p.source.at) + " and " + l.Describe(p.target.at) }
	why := fmt.Sprintf("%s look as much like the ends of edges as %s", both(rival), both(suggested))
	switch {
	case suggested.mostShared == 0 && rival.leastShared > 0:
		why = fmt.Sprintf("%s have no labels in common, while %s do", both(suggested), both(rival))
	case suggested.source.rises() && !rival.has(suggested.source):
		why = l.Describe(suggested.source.at) + " only rises, so it could be a time or the source of sorted edges"
	}
	var readings []choice
	for _, p := range append(slices.Clip(rivals), suggested) {
		readings = append(readings, l.asEnds(p.source.at, p.target.at))
	}
	return ambiguous(l.Top.Line, why, readings...)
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

// checkFurtherTargets refuses SIF under another name, whose later targets would be lost.
//
//	a binds b c
//	b binds c d
func (l *Layout) checkFurtherTargets(p pairing) error {
	if l.Names != nil || ListFormat(p.source.at, p.target.at) != "sif" {
		return nil
	}
	next := l.profile(l.Body, p.target.at+1)
	labels := seq.Count(next.cells, func(cell string) bool { return p.source.count[cell]+p.target.count[cell] > 0 })
	if next.numeric || labels == 0 || 3*labels < next.filled {
		return nil
	}
	asSIF := choice{"each row as a node, an interaction and its targets", advice.Use("Format", "sif")}
	return ambiguous(l.Top.Line, "the cells after the third are labels too", asSIF, l.asEnds(p.source.at, p.target.at))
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
