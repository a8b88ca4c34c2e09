package format

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// chooseEnds finds the columns of source and target: by option, by name, or else by position.
func (r *reader) chooseEnds(l *layout) (source, target int, err error) {
	if r.Source != "" || r.Target != "" {
		source, err = l.column("btdw.Columns", r.Source)
		if err != nil {
			return 0, 0, err
		}
		target, err = l.column("btdw.Columns", r.Target)
		if err == nil && source == target {
			err = fmt.Errorf("btdw.Columns names %s twice", l.describe(source))
		}
		return source, target, err
	}
	named := findEnds(l.names)
	if l.names == nil && l.width == 3 && strings.EqualFold(path.Ext(r.source.Name), ".sif") { // Cytoscape's "a relation b"
		named = ends{source: 0, target: 2, found: true}
	}
	source, target = named.source, named.target
	if !named.found {
		source, target, err = guessEnds(l)
		if err != nil {
			return 0, 0, err
		}
	}
	if l.names == nil && l.delimiter == spaces && !l.numbers && l.width > 2 && !isNumericColumn(l.body, 2) && !strings.HasPrefix(l.top.cell(2), "{") {
		r.note("each row was cut into %d words; if labels hold spaces, put them in quotes", l.width)
	}
	if l.names == nil {
		r.noteOtherEnds(l, source, target)
	}
	switch {
	case !named.sure && l.width-l.margin > 2 || named.stem != "" && l.width > 3:
		r.note("edges run from %s to %s; btdw.Columns chooses others", l.describe(source), l.describe(target))
	case l.names != nil:
		r.note("edges run from %s to %s", l.describe(source), l.describe(target))
	}
	return source, target, nil
}

// noteOtherEnds points out the signs, in rows with no header, that the guess at their ends is wrong.
func (r *reader) noteOtherEnds(l *layout, source, target int) {
	next := target + 1
	switch {
	case source == l.margin && len(l.body) > 2 && isCounter(l.body, source) && sharesLabels(l.body, target, next):
		r.note(`%s counts 1 by 1; if it only numbers the rows, use btdw.Columns("%d", "%d")`, l.describe(source), target+1, next+1)
	case !isNumericColumn(l.body, next) && (sharesLabels(l.body, source, next) || sharesLabels(l.body, target, next)):
		r.note(`%s holds labels too, and was not used; if each row lists a node's neighbours, use btdw.Format("adjlist")`, l.describe(next))
	case target == source+2 && slices.ContainsFunc(cellsOf(l.body, source+1), func(c string) bool { return strings.HasPrefix(c, "<") }):
		r.note("the arrows in %s were not used, whichever way they point", l.describe(source+1))
	}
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
	if l.names == nil && len(free) > 2 && len(l.body) > 2 && isCounter(l.body, free[0]) && !sharesLabels(l.body, free[0], free[1]) && sharesLabels(l.body, free[1], free[2]) {
		free = free[1:] // row numbers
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
	if l.names != nil && len(l.body) > 2 && slices.Contains([]string{"id", "label", "name", "node"}, squash(l.names[source])) && distinct(l.body, source) && !sharesLabels(l.body, source, target) {
		return 0, 0, input.Errorf(l.top.line, "the columns %s look like a list of nodes, not the two ends of edges"+advice, quoteAll(l.names))
	}
	if !slices.ContainsFunc(l.body, func(s sampled) bool { return !opensBracket(s.cell(source)) }) && len(l.body) > 0 {
		return 0, 0, input.Errorf(l.first, "the rows are cut inside brackets, as at %s; remove the brackets, or put labels that have them in quotes", quote(l.body[0].cell(source)))
	}
	fractions := func(j int) bool {
		return isNumericColumn(l.body, j) && 2*count(l.body, func(s sampled) bool { return strings.ContainsAny(strings.TrimSuffix(s.cell(j), ".0"), ".,") }) > len(l.body)
	}
	if fractions(source) != fractions(target) && !sharesLabels(l.body, source, target) && len(l.body) > 2 {
		return 0, 0, input.Errorf(l.top.line, "%s and %s do not look like the two ends of edges, for only one holds fractions"+advice, l.describe(source), l.describe(target))
	}
	return source, target, nil
}

func opensBracket(cell string) bool {
	return cell != "" && (cell[0] == '(' || cell[0] == '[') && !strings.ContainsAny(cell, ")]")
}

// sharesLabels reports whether a value of column a is also in column b, on another row.
func sharesLabels(rows []sampled, a, b int) bool {
	values := valuesOf(rows, a)
	return slices.ContainsFunc(rows, func(s sampled) bool { return s.cell(b) != "" && s.cell(b) != s.cell(a) && values[s.cell(b)] })
}
