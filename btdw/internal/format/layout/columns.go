package layout

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/internal/advice"
)

// EdgeColumns says what each column of an edge list means. An absent one is -1.
type EdgeColumns struct {
	SourceAt, TargetAt, WeightAt int
	KindAt                       int  // Gephi's Type, or a column of truth values named "directed"
	Truth                        bool // kindAt is the latter
	Dict                         bool // the third column is NetworkX's dict of attributes
	Optional                     bool // the columns after the second may be there or not
}

// ChooseColumns finds the ends, the weight and the direction of the edges.
func ChooseColumns(b *network.Builder, l *Layout, p Preamble) (c EdgeColumns, err error) {
	c = EdgeColumns{WeightAt: -1, KindAt: -1}
	if l.Names == nil {
		c.Dict = slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return len(s.Cells) == 3 && strings.HasPrefix(s.Cells[2], "{") })
		// Weights may be left out, as long as no label could have spilled into their place.
		c.Optional = c.Dict || p.Convention == "KONECT" || !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool {
			return s.Extent() > 3 || s.Extent() == 3 && (!numeral.Is(s.Cells[2]) || numeral.Is(s.Cells[1]) && !numeral.Is(s.Cells[0]))
		})
		for _, s := range l.Body {
			if c.Optional {
				l.Width = max(l.Width, s.Extent())
			}
		}
	}
	c.SourceAt, c.TargetAt, err = chooseEnds(b.File, l)
	if err != nil {
		return c, err
	}
	var numeric []int
	for j := l.Margin; j < l.Width && j < 1000; j++ {
		if j == c.SourceAt || j == c.TargetAt {
			continue
		}
		name := ""
		if l.Names != nil {
			name = heading.Squash(l.Names[j])
		}
		holds := func(parse func(string) (network.Direction, bool)) bool {
			return slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { d, _ := parse(s.Cell(j)); return d != network.Unstated })
		}
		switch {
		case c.KindAt < 0 && holds(network.ParseDirection) && (l.Names == nil || slices.Contains([]string{"type", "edgetype", "direction", "directed", "typ", "tipo"}, name)):
			c.KindAt = j
		case c.KindAt < 0 && (name == "directed" || name == "isdirected") && holds(network.DirectedIf):
			c.KindAt, c.Truth = j, true
		case heading.WeightRank(name) > 0 && (c.WeightAt < 0 || heading.WeightRank(name) > heading.WeightRank(l.Names[c.WeightAt])):
			c.WeightAt = j
		case l.Names == nil && j < c.SourceAt && isCounter(l.Body, j), l.Names != nil && heading.IsIndexName(l.Names[j]):
		case IsNumericColumn(l.Body, j):
			numeric = append(numeric, j)
		}
	}
	switch {
	case b.Options.Weight != "" && !c.Dict:
		c.WeightAt, err = l.column("WeightColumn", b.Options.Weight)
		if err != nil {
			return c, err
		}
	case c.WeightAt >= 0 || len(numeric) == 0 || p.Weighting == "unweighted":
	case (len(numeric) == 1 || l.Names == nil && numeric[0] == c.TargetAt+1) && !l.holdsTimes(numeric[0]):
		c.WeightAt = numeric[0]
	default:
		for _, j := range numeric {
			b.WeightCandidates = append(b.WeightCandidates, strings.Trim(strings.TrimPrefix(l.Describe(j), "column "), `"`))
		}
		if !b.Options.Weighted {
			b.Note("the numbers in %s are not used; %v makes one the weight", phrase.QuoteAll(b.WeightCandidates), advice.Use("WeightColumn"))
		}
	}
	if c.WeightAt >= 0 {
		b.WeightSource = l.Describe(c.WeightAt)
	}
	return c, nil
}

// holdsTimes reports whether column j is named as a time or, with no name, holds only Unix times since 1989.
func (l *Layout) holdsTimes(j int) bool {
	if l.Names == nil {
		return !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { x, _ := numeral.Parse(s.Cell(j)); return x < 6e8 || x > 4e9 })
	}
	name := heading.Squash(l.Names[j])
	return strings.Contains(name, "time") || strings.Contains(name, "date") || name == "year" || name == "ts" || name == "t"
}
