package layout

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// chooseEnds finds the columns of source and target: by option, by name, or else by position.
func chooseEnds(r *reading.File, l *Layout) (source, target int, err error) {
	if r.Options.Source != "" || r.Options.Target != "" {
		source, err = l.column("Columns", r.Options.Source)
		if err != nil {
			return 0, 0, err
		}
		target, err = l.column("Columns", r.Options.Target)
		if err == nil && source == target {
			err = advice.Errorf("%v names %s twice", advice.Use("Columns"), l.Describe(source))
		}
		return source, target, err
	}
	named := heading.FindEnds(l.Names)
	if l.Names == nil && l.Width == 3 && strings.EqualFold(path.Ext(r.Source.Name), ".sif") { // Cytoscape's "a relation b"
		named = heading.Ends{Source: 0, Target: 2, Found: true}
	}
	source, target = named.Source, named.Target
	if !named.Found {
		source, target, err = guessEnds(l)
		if err != nil {
			return 0, 0, err
		}
	}
	if l.Names == nil && l.Delimiter == lex.Spaces && !l.Numbers && l.Width > 2 && !IsNumericColumn(l.Body, 2) && !strings.HasPrefix(l.Top.Cell(2), "{") {
		r.Note("each row was cut into %d words; if labels hold spaces, put them in quotes", l.Width)
	}
	if l.Names == nil {
		noteOtherEnds(r, l, source, target)
	}
	switch {
	case !named.Sure && l.Width-l.Margin > 2 || named.Stem != "" && l.Width > 3:
		r.Note("edges run from %s to %s; %v chooses others", l.Describe(source), l.Describe(target), advice.Use("Columns"))
	case l.Names != nil:
		r.Note("edges run from %s to %s", l.Describe(source), l.Describe(target))
	}
	return source, target, nil
}

// noteOtherEnds points out the signs, in rows with no header, that the guess at their ends is wrong.
func noteOtherEnds(r *reading.File, l *Layout, source, target int) {
	next := target + 1
	switch {
	case source == l.Margin && len(l.Body) > 2 && isCounter(l.Body, source) && sharesLabels(l.Body, target, next):
		r.Note("%s counts 1 by 1; if it only numbers the rows, use %v",
			l.Describe(source), advice.Use("Columns", strconv.Itoa(target+1), strconv.Itoa(next+1)))
	case !IsNumericColumn(l.Body, next) && (sharesLabels(l.Body, source, next) || sharesLabels(l.Body, target, next)):
		r.Note("%s holds labels too, and was not used; if each row lists a node's neighbours, use %v",
			l.Describe(next), advice.Use("Format", "adjlist"))
	case target == source+2 && slices.ContainsFunc(cellsOf(l.Body, source+1), func(c string) bool { return strings.HasPrefix(c, "<") }):
		r.Note("the arrows in %s were not used, whichever way they point", l.Describe(source+1))
	}
}

// guessEnds takes the first two columns that can hold labels.
func guessEnds(l *Layout) (source, target int, err error) {
	var free []int
	for j := l.Margin; j < min(l.Width, l.Margin+20); j++ {
		if l.Names != nil {
			name := l.Names[j]
			numbersRows := j == l.Margin && l.Width-l.Margin > 2 && heading.IsIndexName(name) && distinct(l.Body, j) && (name == "" || isCounter(l.Body, j))
			empty := name == "" && !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return s.Cell(j) != "" })
			if numbersRows || empty || heading.WeightRank(name) > 0 && len(name) > 1 || slices.Contains(heading.FactWords, heading.Squash(name)) && len(name) > 1 {
				continue
			}
		}
		// An arrow, as in "a -> b", is no label.
		if j != l.Margin+1 || l.Width < j+2 || slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return s.Cell(j) == "" || strings.Trim(s.Cell(j), "<->=→") != "" }) {
			free = append(free, j)
		}
	}
	wayOut := advice.Errorf("name them with %v, or read a table of node attributes with %v", advice.Use("Columns"), advice.Use("LoadTable"))
	if len(free) < 2 && l.Names == nil {
		return 0, 0, input.Errorf(l.Top.Line, "the row %s is one cell, and an edge needs two; if another character separates them, set %v", l.Top, advice.Use("Delimiter"))
	} else if len(free) < 2 {
		return 0, 0, input.Errorf(l.Top.Line, "there is no source and target among the columns %s; %w", phrase.QuoteAll(l.Names), wayOut)
	}
	if l.Names == nil && len(free) > 2 && len(l.Body) > 2 && isCounter(l.Body, free[0]) && !sharesLabels(l.Body, free[0], free[1]) && sharesLabels(l.Body, free[1], free[2]) {
		free = free[1:] // row numbers
	}
	source, target = free[0], free[1]
	// Two columns of words that share labels beat two that share none, as in "A knows B".
	if !sharesLabels(l.Body, source, target) && (!IsNumericColumn(l.Body, source) || !IsNumericColumn(l.Body, target)) {
	search:
		for i, a := range free {
			for _, b := range free[i+1:] {
				if !IsNumericColumn(l.Body, a) && len(valuesOf(l.Body, a)) > 1 && sharesLabels(l.Body, a, b) {
					source, target = a, b
					break search
				}
			}
		}
	}
	for j, name := range l.Names {
		isSource, isTarget := heading.IsEndName(name)
		switch {
		case !isSource && !isTarget:
		case j != source && j != target && isTarget, (j == source || j == target) && target != source+1:
			return 0, 0, input.Errorf(l.Top.Line, "the header has %s, but nothing for the other end among %s; %w", phrase.Quote(name), phrase.QuoteAll(l.Names), wayOut)
		case isSource && j == target, isTarget && j == source:
			return target, source, nil
		}
	}
	if l.Names != nil && len(l.Body) > 2 && slices.Contains([]string{"id", "label", "name", "node"}, heading.Squash(l.Names[source])) && distinct(l.Body, source) && !sharesLabels(l.Body, source, target) {
		return 0, 0, input.Errorf(l.Top.Line, "the columns %s look like a list of nodes, not the two ends of edges; %w", phrase.QuoteAll(l.Names), wayOut)
	}
	if !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return !opensBracket(s.Cell(source)) }) && len(l.Body) > 0 {
		return 0, 0, input.Errorf(l.First, "the rows are cut inside brackets, as at %s; remove the brackets, or put labels that have them in quotes", phrase.Quote(l.Body[0].Cell(source)))
	}
	fractions := func(j int) bool {
		return IsNumericColumn(l.Body, j) && 2*seq.Count(l.Body, func(s grid.SampleRow) bool { return strings.ContainsAny(strings.TrimSuffix(s.Cell(j), ".0"), ".,") }) > len(l.Body)
	}
	if fractions(source) != fractions(target) && !sharesLabels(l.Body, source, target) && len(l.Body) > 2 {
		return 0, 0, input.Errorf(l.Top.Line, "%s and %s do not look like the two ends of edges, for only one holds fractions; %w", l.Describe(source), l.Describe(target), wayOut)
	}
	return source, target, nil
}

func opensBracket(cell string) bool {
	return cell != "" && (cell[0] == '(' || cell[0] == '[') && !strings.ContainsAny(cell, ")]")
}
