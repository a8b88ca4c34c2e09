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
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// ChooseHeader decides whether the first row of an edge list is a header. If it takes the row for an edge
// without being sure, JudgeFirstEdge has the last word.
func (l *Layout) ChooseHeader(p Preamble) {
	top, below, o := l.Top, l.Body[1:], l.file.Options
	named := heading.FindEnds(top.Cells)
	asked := func(name string) bool {
		return name != "" && !numeral.Is(name) && slices.ContainsFunc(top.Cells, func(c string) bool { return heading.Squash(c) == heading.Squash(name) })
	}
	header, sure := false, false
	switch {
	case l.HasHeader:
		header, sure = true, true
	case o.Header != nil:
		header, sure = *o.Header, true
	case named.Sure, asked(o.Source), asked(o.Target), asked(o.Weight), asked(o.Time):
		header, sure = true, true
	case named.Found && l.headsEdges(top, named, below):
		header = true
	case l.topIsKnown, p.Convention != "" && !contrasts(top, below):
		sure = true
	case l.recurs(top, below) && !top.Numeric() && !slices.ContainsFunc(top.Cells[min(2, len(top.Cells)):], heading.IsCommon):
	case namesNumberedNodes(top, below):
	default:
		header = l.looksLikeHeader(top, below)
	}
	l.topIsKnown = sure
	if !header {
		if i := slices.IndexFunc(l.commentedHeaders(), func(names []string) bool { return heading.FindEnds(names).Found }); i >= 0 {
			l.Names = l.commentedHeaders()[i]
		}
		return
	}
	l.useHeader()
	if !sure {
		l.noteHeader(true)
	}
}

// namesNumberedNodes reports whether two numbers in a row come again below. It is then an edge, whatever is wrong with its other cells.
//
//	n/a 71 72
//	40  72 71
func namesNumberedNodes(top row, below []row) bool {
	numbers := seq.Filter(top.Cells[:min(len(top.Cells), maxCandidates)], isInteger)
	comesAgain := func(number string) bool {
		return slices.ContainsFunc(below, func(s row) bool { return slices.Contains(s.Cells, number) })
	}
	return len(numbers)+1 >= len(top.Cells) && !countsFromZero(numbers) && seq.Count(numbers, comesAgain) >= 2
}

// looksLikeHeader reports whether a first row that names no ends still differs from the rows below as a header would.
func (l *Layout) looksLikeHeader(top row, below []row) bool {
	emptyCorner := top.Cell(l.Margin) == "" && top.Filled() > 1                                                        // ,wer,wen
	commonWords := seq.Count(top.Cells, heading.IsCommon) >= min(2, top.Filled())                                      // person,friend
	endsInWeight := heading.WeightRank(top.Cell(top.Extent()-1)) > 0 && top.Filled() > 2                               // wer,wen,count
	headsLabels := heading.IsCommon(top.Cell(l.Margin)) && len(below) > 2 && sharesLabels(below, l.Margin, l.Margin+1) // person,knows
	return namesEdges(top.Cell(l.Margin), below, l.Margin) || emptyCorner || commonWords || endsInWeight || headsLabels || contrasts(top, below) || l.isPandasHeader(top, below) || l.standsOut(top, below)
}

// noteHeader says which way a first row that could be either was read.
func (l *Layout) noteHeader(header bool) {
	if header {
		l.file.Note("the first row, %s, was read as a header; %v reads it as an edge", l.Top, advice.Use("Header", false))
	} else {
		l.file.Note("the first row, %s, was read as an edge; %v reads it as a header", l.Top, advice.Use("Header", true))
	}
}

// isPandasHeader reports whether a row is pandas' names for unnamed columns, 0, 1, …, above cells that are not like those.
//
//	0,1         0,1,2
//	ann,bo      0,1,2.0
//	bo,cy       1,2,0.5
func (l *Layout) isPandasHeader(top row, below []row) bool {
	if !countsFromZero(top.Cells) || len(below) == 0 {
		return false
	}
	for j := range min(len(top.Cells), maxCandidates) {
		cells := cellsOf(below, j)
		// A program that writes 2.0 would not have written the 2 above it, and one whole weight among fractions is unlikely.
		alwaysPoint := seq.All(cells, func(c string) bool { return strings.Contains(c, ".") }) &&
			(l.Delimiter == ',' && len(cells) > 2 || slices.ContainsFunc(cells, func(c string) bool { return strings.HasSuffix(c, ".0") }))
		if 2*seq.Count(cells, func(c string) bool { return c == "" || numeral.IsInAnyStyle(c) }) < len(cells) || alwaysPoint || j > 1 && seq.All(cells, func(c string) bool { return isUnixTime(c, 4e9) }) {
			return true
		}
	}
	return false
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
//
//	wer,wen
//	Ann,Bo
//	Bo,Cy
func (l *Layout) standsOut(top row, below []row) bool {
	for _, trait := range []func(rune) bool{unicode.IsUpper, unicode.IsDigit, func(r rune) bool { return r == '@' }} {
		having := func(s row) int {
			return seq.Count([]string{s.Cell(l.Margin), s.Cell(l.Margin + 1)}, func(c string) bool { return strings.ContainsFunc(c, trait) })
		}
		if len(below) >= 3 && having(top) == 0 && !slices.ContainsFunc(below, func(s row) bool { return having(s) < 2 }) {
			return true
		}
	}
	return false
}

// useHeader takes the table's first row as the names of the columns.
func (l *Layout) useHeader() {
	l.Names, l.Body, l.First = slices.Clone(l.Top.Cells), l.Body[1:], l.Top.Line+1
	short := len(l.Body) > 0 && !slices.ContainsFunc(l.Body, func(s row) bool { return s.Extent() != len(l.Names)+1 })
	if short && l.hasRowNames() {
		l.Names = slices.Insert(l.Names, 0, "")
	}
	for j := range l.Names {
		l.Names[j] = strings.TrimSpace(l.Names[j])
	}
	l.Width = len(l.Names)
	l.SkipUnits()
}

// hasRowNames reports whether rows that are a cell wider than their header start with R's row names.
// Between commas, the extra cell is as likely to come from a decimal comma.
//
//	"from" "to"
//	"1" "a" "b"
func (l *Layout) hasRowNames() bool {
	switch {
	case l.Top.AllQuoted:
		return distinct(l.Body, 0)
	case l.Delimiter == '\t' && !IsNumericColumn(l.Body, 1):
		return areIDs(cellsOf(l.Body, 0))
	}
	return (l.Delimiter == lex.Spaces || l.Delimiter == '\t') && isCounter(l.Body, 0)
}

// SkipUnits passes over a row under the header that is a rule of dashes, or has only words above numbers.
//
//	| from | to |     from,to,length
//	|------|----|     ,,km
func (l *Layout) SkipUnits() {
	if l.HasHeader || len(l.Body) < 2 || l.Body[0].Extent() > 1000 {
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
	l.file.Note("the row %s under the header was skipped as units", s)
	l.First, l.Body = s.Line+1, below
}

// commentedHeaders returns the comments above the data that split into one word for each column.
//
//	# FromNodeId ToNodeId
//	1 2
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

// ChooseTableHeader decides whether the first row of a table is a header. Words are, unless numbers other than years stand beside them.
//
//	borough,2016,2017     but not: Bank,61800
//	Camden,5,6                     Oval,7400
func (l *Layout) ChooseTableHeader() {
	top, below := l.Top, l.Body[1:]
	isYear := func(c string) bool { v, ok := numeral.Integer(c); return ok && v >= 1800 && v <= 2100 }
	numbers := seq.Count(top.Cells, numeral.IsInAnyStyle)
	header, sure := numbers == 0, false
	switch {
	case l.HasHeader:
		header, sure = true, true
	case l.file.Options.Header != nil:
		header, sure = *l.file.Options.Header, true
	case heading.IsCommon(top.Cell(l.Margin)), (numbers == 0 || contrasts(top, below)) && slices.ContainsFunc(top.Cells, heading.IsCommon):
		header, sure = true, true
	case contrasts(top, below):
		header = true
	case numbers > 0:
		header = top.Cell(l.Margin) == "" || l.isPandasHeader(top, below) ||
			seq.Count(top.Cells, isYear) == numbers && !slices.ContainsFunc(below, func(s row) bool { return seq.Count(s.Cells, isYear) == numbers })
	case slices.ContainsFunc(top.Cells, func(c string) bool { return c != "" && numeral.IsMissing(c) }):
		header = false
	}
	commented := l.commentedHeaders()
	switch {
	case header:
		l.useHeader()
		if !sure {
			l.file.Note("the first row, %s, was read as a header; %v reads it as data", top, advice.Use("Header", false))
		}
	case l.file.Options.Header == nil && len(commented) > 0 && slices.ContainsFunc(commented[0], heading.IsCommon):
		l.Names = commented[0]
		l.file.Note("the names of the columns are from the comment above them")
	case !sure:
		l.file.Note("the first row, %s, was read as data; %v reads it as a header", top, advice.Use("Header", true))
	}
}
