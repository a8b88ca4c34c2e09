package format

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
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
		header, sure = contrasts(top, below) || top.cell(l.margin) == "" && top.filled() > 1 || isPandasHeader(top, below) || l.standsOut(top, below) ||
			count(top.cells, isHeading) >= min(2, top.filled()) || weightRank(top.cell(top.extent()-1)) > 0 && top.filled() > 2 ||
			isHeading(top.cell(l.margin)) && len(below) > 2 && sharesLabels(below, l.margin, l.margin+1), false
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

// isPandasHeader reports whether a row is 0, 1, … above labels that are mostly words.
func isPandasHeader(top sampled, below []sampled) bool {
	return countsFromZero(top.cells) && 2*count(cellsOf(below, 0), isNumber) < len(below)
}

func countsFromZero(cells []string) bool {
	for j, cell := range cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// standsOut reports whether the labels below a row all have a trait that its first two cells lack.
func (l *layout) standsOut(top sampled, below []sampled) bool {
	for _, trait := range []func(rune) bool{unicode.IsUpper, unicode.IsDigit, func(r rune) bool { return r == '@' }} {
		having := func(s sampled) int {
			return count([]string{s.cell(l.margin), s.cell(l.margin + 1)}, func(c string) bool { return strings.ContainsFunc(c, trait) })
		}
		if len(below) >= 3 && having(top) == 0 && !slices.ContainsFunc(below, func(s sampled) bool { return having(s) < 2 }) {
			return true
		}
	}
	return false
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
	c.sourceAt, c.targetAt, err = r.chooseEnds(l)
	if err != nil {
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
		case l.names == nil && j < c.sourceAt && isCounter(l.body, j), l.names != nil && isIndexName(l.names[j]):
		case isNumericColumn(l.body, j):
			numeric = append(numeric, j)
		}
	}
	switch {
	case r.Weight != "" && !c.dict:
		c.weightAt, err = l.column("btdw.WeightColumn", r.Weight)
		if err != nil {
			return c, err
		}
	case c.weightAt >= 0 || len(numeric) == 0 || p.weighting == "unweighted":
	case (len(numeric) == 1 || l.names == nil && numeric[0] == c.targetAt+1) && !l.holdsTimes(numeric[0]):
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

// holdsTimes reports whether column j is named as a time or, with no name, holds only Unix times since 1989.
func (l *layout) holdsTimes(j int) bool {
	if l.names == nil {
		return !slices.ContainsFunc(l.body, func(s sampled) bool { x, _ := parseFloat(s.cell(j)); return x < 6e8 || x > 4e9 })
	}
	name := squash(l.names[j])
	return strings.Contains(name, "time") || strings.Contains(name, "date") || name == "year" || name == "ts" || name == "t"
}
