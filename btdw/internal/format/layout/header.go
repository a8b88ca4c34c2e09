package layout

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// ChooseHeader decides whether the first row is a header, and says which it assumed.
func ChooseHeader(r *reading.File, l *Layout, p Preamble) {
	top, below := l.Top, l.Body[1:]
	named := heading.FindEnds(top.Cells)
	asked := func(name string) bool {
		return name != "" && !numeral.Is(name) && slices.ContainsFunc(top.Cells, func(c string) bool { return heading.Squash(c) == heading.Squash(name) })
	}
	header, sure := false, true
	switch {
	case r.Options.Header != nil:
		header = *r.Options.Header
	case named.Sure, asked(r.Options.Source), asked(r.Options.Target), asked(r.Options.Weight):
		header = true
	case named.Found && l.headsEdges(top, named, below):
		header, sure = true, false
	case p.Convention != "" && !contrasts(top, below):
	case l.recurs(top, below) && !top.Numeric() && !slices.ContainsFunc(top.Cells[min(2, len(top.Cells)):], heading.IsCommon):
		sure = false
	default:
		header, sure = contrasts(top, below) || top.Cell(l.Margin) == "" && top.Filled() > 1 || isPandasHeader(top, below) || l.standsOut(top, below) ||
			seq.Count(top.Cells, heading.IsCommon) >= min(2, top.Filled()) || heading.WeightRank(top.Cell(top.Extent()-1)) > 0 && top.Filled() > 2 ||
			heading.IsCommon(top.Cell(l.Margin)) && len(below) > 2 && sharesLabels(below, l.Margin, l.Margin+1), false
	}
	if header {
		useHeader(r, l)
	} else {
		for _, names := range l.commentedHeaders() {
			if heading.FindEnds(names).Found && l.Names == nil {
				l.Names, sure = names, true
			}
		}
	}
	if header && !sure {
		r.Note("the first row, %s, was read as a header; %v reads it as an edge", top, advice.Use("Header", false))
	} else if !sure {
		r.Note("the first row, %s, was read as an edge; %v reads it as a header", top, advice.Use("Header", true))
	}
}

// isPandasHeader reports whether a row is 0, 1, … above labels that are mostly words.
func isPandasHeader(top grid.SampleRow, below []grid.SampleRow) bool {
	return countsFromZero(top.Cells) && 2*seq.Count(cellsOf(below, 0), numeral.Is) < len(below)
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
func (l *Layout) standsOut(top grid.SampleRow, below []grid.SampleRow) bool {
	for _, trait := range []func(rune) bool{unicode.IsUpper, unicode.IsDigit, func(r rune) bool { return r == '@' }} {
		having := func(s grid.SampleRow) int {
			return seq.Count([]string{s.Cell(l.Margin), s.Cell(l.Margin + 1)}, func(c string) bool { return strings.ContainsFunc(c, trait) })
		}
		if len(below) >= 3 && having(top) == 0 && !slices.ContainsFunc(below, func(s grid.SampleRow) bool { return having(s) < 2 }) {
			return true
		}
	}
	return false
}

// useHeader takes the table's first row as the names of the columns.
func useHeader(r *reading.File, l *Layout) {
	l.Names, l.Body, l.First = slices.Clone(l.Top.Cells), l.Body[1:], l.Top.Line+1
	short := len(l.Body) > 0 && !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return s.Extent() != len(l.Names)+1 })
	if short && l.hasRowNames() {
		l.Names = slices.Insert(l.Names, 0, "")
	}
	for j := range l.Names {
		l.Names[j] = strings.TrimSpace(l.Names[j])
	}
	l.Width = len(l.Names)
	SkipUnits(r, l)
}

// hasRowNames reports whether rows that are a cell wider than their header start with R's row names.
// Between commas, the extra cell is as likely to come from a decimal comma.
func (l *Layout) hasRowNames() bool {
	switch {
	case l.Top.AllQuoted:
		return distinct(l.Body, 0)
	case l.Delimiter == '\t' && !IsNumericColumn(l.Body, 1):
		return AreIDs(cellsOf(l.Body, 0))
	}
	return (l.Delimiter == lex.Spaces || l.Delimiter == '\t') && isCounter(l.Body, 0)
}

// SkipUnits passes over a row under the header that is a rule of dashes, or has only words above numbers.
func SkipUnits(r *reading.File, l *Layout) {
	if len(l.Body) < 2 || l.Body[0].Extent() > 1000 {
		return
	}
	s, below := l.Body[0], l.Body[1:]
	if rule := strings.Join(s.Cells, ""); strings.Contains(rule, "---") && strings.Trim(rule, "-+: ") == "" {
		l.First, l.Body = s.Line+1, below
		return
	}
	for j, cell := range s.Cells {
		if len(below) < 2 || cell != "" && (j == l.Margin || numeral.IsInAnyStyle(cell) || !IsNumericColumn(below, j)) {
			return
		}
	}
	r.Note("the row %s under the header was skipped as units", s)
	l.First, l.Body = s.Line+1, below
}

// commentedHeaders returns the comments above the data that split into one word for each column.
func (l *Layout) commentedHeaders() (headers [][]string) {
	for _, c := range slices.Backward(l.Comments) {
		if c.Line > l.First {
			continue
		}
		text := []byte(strings.TrimLeft(c.Comment, "#%/ "))
		for _, d := range []byte{l.Delimiter, ',', lex.Spaces} {
			g := grid.TakeSample(&grid.Splitter{Text: input.FromBytes(text, 0), Delimiter: d})
			if len(g.Sample) == 1 && len(g.Sample[0].Cells) == l.Width && !slices.ContainsFunc(g.Sample[0].Cells, numeral.Is) {
				headers = append(headers, g.Sample[0].Cells)
				break
			}
		}
	}
	return headers
}

// ChooseTableHeader decides whether the first row is a header. Words are, unless numbers stand beside them.
func ChooseTableHeader(r *reading.File, l *Layout) {
	top, below := l.Top, l.Body[1:]
	isYear := func(c string) bool { v, ok := numeral.Integer(c); return ok && v >= 1800 && v <= 2100 }
	numbers := seq.Count(top.Cells, numeral.IsInAnyStyle)
	header, sure := numbers == 0, false
	switch {
	case r.Options.Header != nil:
		header, sure = *r.Options.Header, true
	case heading.IsCommon(top.Cell(l.Margin)), (numbers == 0 || contrasts(top, below)) && slices.ContainsFunc(top.Cells, heading.IsCommon):
		header, sure = true, true
	case contrasts(top, below):
		header = true
	case numbers > 0:
		header = top.Cell(l.Margin) == "" || isPandasHeader(top, below) ||
			seq.Count(top.Cells, isYear) == numbers && !slices.ContainsFunc(below, func(s grid.SampleRow) bool { return seq.Count(s.Cells, isYear) == numbers })
	case slices.ContainsFunc(top.Cells, func(c string) bool { return c != "" && numeral.IsMissing(c) }):
		header = false
	}
	commented := l.commentedHeaders()
	switch {
	case header:
		useHeader(r, l)
		if !sure {
			r.Note("the first row, %s, was read as a header; %v reads it as data", top, advice.Use("Header", false))
		}
	case r.Options.Header == nil && len(commented) > 0 && slices.ContainsFunc(commented[0], heading.IsCommon):
		l.Names = commented[0]
		r.Note("the names of the columns are from the comment above them")
	case !sure:
		r.Note("the first row, %s, was read as data; %v reads it as a header", top, advice.Use("Header", true))
	}
}
