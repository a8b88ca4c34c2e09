package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// edgeColumns says what each column of an edge list means. An absent one is -1.
type edgeColumns struct {
	sourceAt, targetAt, weightAt int
	kindAt                       int  // Gephi's Type, or a column of truth values named "directed"
	truth                        bool // kindAt is the latter
	dict                         bool // the third column is NetworkX's dict of attributes
	optional                     bool // the columns after the second may be there or not
}

// chooseHeader decides whether the first row is a header, and says which it assumed.
func (r *reader) chooseHeader(l *layout, p preamble) {
	top, below := l.top, l.body[1:]
	named := findEnds(top.cells)
	asked := func(name string) bool {
		return name != "" && !isNumber(name) && slices.ContainsFunc(top.cells, func(c string) bool { return squash(c) == squash(name) })
	}
	header, sure := false, true
	switch {
	case r.Header != nil:
		header = *r.Header
	case named.sure, asked(r.Source), asked(r.Target), asked(r.Weight):
		header = true
	case named.found && l.headsEdges(top, named, below):
		header, sure = true, false
	case p.convention != "" && !contrasts(top, below):
	case l.recurs(top, below) && !top.numeric() && !slices.ContainsFunc(top.cells[min(2, len(top.cells)):], isHeading):
		sure = false
	default:
		header, sure = contrasts(top, below) || top.cell(l.margin) == "" && top.filled() > 1 || isPandasHeader(top, below) ||
			count(top.cells, isHeading) >= min(2, top.filled()) || weightRank(top.cell(top.extent()-1)) > 0 && top.filled() > 2, false
	}
	if header {
		r.useHeader(l)
	} else {
		for _, names := range l.commentedHeaders() {
			if findEnds(names).found && l.names == nil {
				l.names, sure = names, true
			}
		}
	}
	if header && !sure {
		r.note("the first row, %s, was read as a header; btdw.Header(false) reads it as an edge", top)
	} else if !sure {
		r.note("the first row, %s, was read as an edge; btdw.Header(true) reads it as a header", top)
	}
}

// isPandasHeader reports whether a row is 0, 1, … above labels that are words.
func isPandasHeader(top sampled, below []sampled) bool {
	for j, cell := range top.cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return len(below) > 0 && !slices.ContainsFunc(below, func(s sampled) bool { return isNumber(s.cell(0)) })
}

// chooseColumns finds the ends, the weight and the direction of the edges.
func (r *reader) chooseColumns(l *layout, p preamble) (c edgeColumns, err error) {
	c = edgeColumns{weightAt: -1, kindAt: -1}
	if l.names == nil {
		c.dict = slices.ContainsFunc(l.body, func(s sampled) bool { return len(s.cells) == 3 && strings.HasPrefix(s.cells[2], "{") })
		// Weights may be left out, as long as no label could have spilled into their place.
		c.optional = c.dict || p.convention == "KONECT" || !slices.ContainsFunc(l.body, func(s sampled) bool {
			return s.extent() > 3 || s.extent() == 3 && (!isNumber(s.cells[2]) || isNumber(s.cells[1]) && !isNumber(s.cells[0]))
		})
		for _, s := range l.body {
			if c.optional {
				l.width = max(l.width, s.extent())
			}
		}
	}
	if c.sourceAt, c.targetAt, err = r.chooseEnds(l); err != nil {
		return c, err
	}
	var numeric []int
	for j := l.margin; j < l.width && j < 1000; j++ {
		if j == c.sourceAt || j == c.targetAt {
			continue
		}
		name := ""
		if l.names != nil {
			name = squash(l.names[j])
		}
		holds := func(parse func(string) (direction, bool)) bool {
			return slices.ContainsFunc(l.body, func(s sampled) bool { d, _ := parse(s.cell(j)); return d != unstated })
		}
		switch {
		case c.kindAt < 0 && holds(parseDirection) && (l.names == nil || slices.Contains([]string{"type", "edgetype", "direction", "directed", "typ", "tipo"}, name)):
			c.kindAt = j
		case c.kindAt < 0 && (name == "directed" || name == "isdirected") && holds(directedIf):
			c.kindAt, c.truth = j, true
		case weightRank(name) > 0 && (c.weightAt < 0 || weightRank(name) > weightRank(l.names[c.weightAt])):
			c.weightAt = j
		case isNumericColumn(l.body, j) && (l.names == nil || !isIndexName(l.names[j])):
			numeric = append(numeric, j)
		}
	}
	switch {
	case r.Weight != "" && !c.dict:
		if c.weightAt, err = l.column("btdw.WeightColumn", r.Weight); err != nil {
			return c, err
		}
	case c.weightAt >= 0 || len(numeric) == 0 || p.weighting == "unweighted":
	case l.names == nil && (len(numeric) == 1 || numeric[0] == c.targetAt+1), len(numeric) == 1 && !isTime(l.names[numeric[0]]):
		c.weightAt = numeric[0]
	default:
		for _, j := range numeric {
			r.edges.candidates = append(r.edges.candidates, strings.Trim(strings.TrimPrefix(l.describe(j), "column "), `"`))
		}
		if !r.Weighted {
			r.note("the numbers in %s are not used; btdw.WeightColumn makes one the weight", quoteAll(r.edges.candidates))
		}
	}
	if c.weightAt >= 0 {
		r.edges.weightName = l.describe(c.weightAt)
	}
	return c, nil
}

func isTime(name string) bool {
	name = squash(name)
	return strings.Contains(name, "time") || strings.Contains(name, "date") || name == "year" || name == "ts" || name == "t"
}

// chooseEnds finds the columns of source and target: by option, by name, or else by position.
func (r *reader) chooseEnds(l *layout) (source, target int, err error) {
	if r.Source != "" || r.Target != "" {
		if source, err = l.column("btdw.Columns", r.Source); err != nil {
			return 0, 0, err
		}
		if target, err = l.column("btdw.Columns", r.Target); err == nil && source == target {
			err = fmt.Errorf("btdw.Columns names %s twice", l.describe(source))
		}
		return source, target, err
	}
	named := findEnds(l.names)
	if source, target = named.source, named.target; !named.found {
		if source, target, err = guessEnds(l); err != nil {
			return 0, 0, err
		}
	}
	switch {
	case !named.sure && l.width-l.margin > 2 || named.stem != "" && l.width > 3:
		r.note("edges run from %s to %s; btdw.Columns chooses others", l.describe(source), l.describe(target))
	case l.names != nil:
		r.note("edges run from %s to %s", l.describe(source), l.describe(target))
	}
	return source, target, nil
}

// guessEnds takes the first two columns that can hold labels.
func guessEnds(l *layout) (source, target int, err error) {
	var free []int
	for j := l.margin; j < min(l.width, l.margin+20); j++ {
		if l.names != nil {
			name := l.names[j]
			numbersRows := j == l.margin && l.width-l.margin > 2 && isIndexName(name) && distinct(l.body, j) && (name == "" || isCounter(l.body, j))
			empty := name == "" && !slices.ContainsFunc(l.body, func(s sampled) bool { return s.cell(j) != "" })
			if numbersRows || empty || weightRank(name) > 0 && len(name) > 1 || slices.Contains(factWords, squash(name)) && len(name) > 1 {
				continue
			}
		}
		// An arrow, as in "a -> b", is no label.
		if j != l.margin+1 || l.width < j+2 || slices.ContainsFunc(l.body, func(s sampled) bool { return s.cell(j) == "" || strings.Trim(s.cell(j), "<->=→") != "" }) {
			free = append(free, j)
		}
	}
	advice := "; name them with btdw.Columns, or read a table of node attributes with btdw.LoadTable"
	if len(free) < 2 && l.names == nil {
		return 0, 0, input.Errorf(l.top.line, "the row %s is one cell, and an edge needs two; if another character separates them, set btdw.Delimiter", l.top)
	} else if len(free) < 2 {
		return 0, 0, input.Errorf(l.top.line, "there is no source and target among the columns %s"+advice, quoteAll(l.names))
	}
	source, target = free[0], free[1]
	// Two columns of words that share labels beat two that share none, as in "A knows B".
	if !sharesLabels(l.body, source, target) && (!isNumericColumn(l.body, source) || !isNumericColumn(l.body, target)) {
	search:
		for i, a := range free {
			for _, b := range free[i+1:] {
				if !isNumericColumn(l.body, a) && len(valuesOf(l.body, a)) > 1 && sharesLabels(l.body, a, b) {
					source, target = a, b
					break search
				}
			}
		}
	}
	for j, name := range l.names {
		isSource, isTarget := isEndName(name)
		switch {
		case !isSource && !isTarget:
		case j != source && j != target && isTarget, (j == source || j == target) && target != source+1:
			return 0, 0, input.Errorf(l.top.line, "the header has %s, but nothing for the other end among %s"+advice, quote(name), quoteAll(l.names))
		case isSource && j == target, isTarget && j == source:
			return target, source, nil
		}
	}
	fractions := func(j int) bool {
		return isNumericColumn(l.body, j) && 2*count(l.body, func(s sampled) bool { return strings.ContainsAny(strings.TrimSuffix(s.cell(j), ".0"), ".,") }) > len(l.body)
	}
	if fractions(source) != fractions(target) && !sharesLabels(l.body, source, target) && len(l.body) > 2 {
		return 0, 0, input.Errorf(l.top.line, "%s and %s do not look like the two ends of edges, for only one holds fractions"+advice, l.describe(source), l.describe(target))
	}
	return source, target, nil
}

// sharesLabels reports whether a value of column a is also in column b, on another row.
func sharesLabels(rows []sampled, a, b int) bool {
	values := valuesOf(rows, a)
	return slices.ContainsFunc(rows, func(s sampled) bool { return s.cell(b) != "" && s.cell(b) != s.cell(a) && values[s.cell(b)] })
}
