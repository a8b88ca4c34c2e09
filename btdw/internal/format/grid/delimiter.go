package grid

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

var delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "vertical bars", lex.Spaces: "spaces"}

// DelimiterName returns "commas" for a comma.
func DelimiterName(d byte) string {
	if name, ok := delimiterNames[d]; ok {
		return name
	}
	return phrase.Quote(string(d))
}

// head returns the first whole lines of the text: a good many, with several that are not comments.
func head(r *reading.File) (head []byte, whole bool) {
	for size := 1 << 17; ; size *= 2 {
		head = r.Text.Peek(size + 1)
		if len(head) <= size {
			return head, true
		}
		head = head[:bytes.LastIndexByte(head[:size], '\n')+1]
		rows := 0
		for line := range bytes.Lines(head) {
			line = lex.Trim(line)
			if len(line) > 0 && line[0] != '#' && line[0] != '%' {
				rows++
			}
		}
		if rows >= 5 || size > input.MaxLine {
			return head, false
		}
	}
}

var separatorHint = lex.Regexp(`^"?(?i:sep)=([[:punct:]\t ])"?[,;\t]*\n`)

// OfText finds the delimiter and samples the rows.
func OfText(r *reading.File) (*Grid, error) {
	if r.Options.Delimiter < 0 || r.Options.Delimiter > '~' || strings.ContainsRune("\"\r\n", r.Options.Delimiter) {
		return nil, advice.Errorf("%v cannot separate cells; choose an ASCII character other than a quote or a line end", advice.Use("Delimiter", r.Options.Delimiter))
	}
	delimiter := byte(r.Options.Delimiter)
	if m := separatorHint().FindSubmatch(r.Text.Peek(64)); m != nil { // Excel's own hint
		if delimiter == 0 {
			delimiter = m[1][0]
		}
		r.Text.Line()
	}
	head, whole := head(r)
	try := func(d byte) *Grid {
		g := TakeSample(&Splitter{Text: input.FromBytes(head, r.Text.LineNumber()), Delimiter: d})
		g.Delimiter, g.Whole = d, g.Whole && whole
		return &g
	}
	var g *Grid
	if delimiter != 0 {
		g = try(delimiter)
	} else {
		var candidates []*Grid
		for _, d := range []byte("\t;,|") {
			if bytes.IndexByte(head, d) >= 0 {
				candidates = append(candidates, try(d))
			}
		}
		candidates = append(candidates, try(lex.Spaces))
		g = bestSplit(r, candidates)
		// A split that stops at the limit on cells loses to one that leaves the line whole, which would hide the cause.
		for _, c := range candidates {
			if errors.Is(c.Fault, errTooWide) && UsualWidth(g.Sample) < 2 {
				return nil, c.Fault
			}
		}
		if g.Delimiter == lex.Spaces && len(g.Sample) > 0 && len(g.Sample[0].Cells) == 1 && heading.IsCommon(g.Sample[0].Cells[0]) {
			g = try(',') // one column, whose cells may hold spaces
		}
	}
	if errors.Is(g.Fault, errTooWide) {
		return nil, g.Fault
	}
	g.Splitter = &Splitter{Text: r.Text, Delimiter: g.Delimiter}
	g.Rows = g.Splitter
	r.Kind = " separated by " + DelimiterName(g.Delimiter)
	return g, nil
}

// bestSplit chooses among splits of the same lines, of which the last is at spaces.
// Labels hold spaces far more often than other delimiters, so spaces need more evidence.
func bestSplit(r *reading.File, candidates []*Grid) *Grid {
	bySpaces := candidates[len(candidates)-1]
	candidates = withoutQuotedDelimiters(candidates)
	if g := splitWithHeader(candidates, bySpaces); g != nil {
		return g
	}
	if g := splitIntoNumbers(candidates, bySpaces); g != nil {
		return g
	}
	best, rival := evenestSplit(candidates[:len(candidates)-1])
	if best == nil {
		// Rows of one cell may outnumber the rest, if each lists a node's neighbours.
		if i := slices.IndexFunc(candidates, (*Grid).namesItsRows); i >= 0 {
			return candidates[i]
		}
		return bySpaces
	}
	if rival != nil && !slices.ContainsFunc(best.Sample[0].Cells, func(c string) bool { return strings.Contains(c, ",") && numeral.Is(c) }) {
		r.Note("%s would split the rows as evenly as %s; to use them, give %v",
			DelimiterName(rival.Delimiter), DelimiterName(best.Delimiter), advice.Use("Delimiter", rune(rival.Delimiter)))
	}
	return best
}

// withoutQuotedDelimiters drops the splits that cut inside quotes, where those pair up around the words.
//
//	"Lee, Ann" "Ek, Bo"
func withoutQuotedDelimiters(candidates []*Grid) []*Grid {
	bySpaces := candidates[len(candidates)-1]
	unpaired := func(s SampleRow) bool {
		return slices.ContainsFunc(s.Cells, func(c string) bool {
			return strings.Contains(c, `" "`) || strings.HasPrefix(c, `"`) || strings.Count(c, `"`)%2 == 1
		})
	}
	width := UsualWidth(bySpaces.Sample)
	if width < 2 || bySpaces.Share(unpaired) > 0 || bySpaces.Share(func(s SampleRow) bool { return len(s.Cells) == width }) < 0.7 {
		return candidates
	}
	return seq.Filter(candidates, func(g *Grid) bool { return g.Share(unpaired) <= 0.3 })
}

// splitWithHeader returns the first split that finds a header which names the two ends, or nil.
//
//	source;target
//	Lee, Ann;Ek, Bo
func splitWithHeader(candidates []*Grid, bySpaces *Grid) *Grid {
	for _, g := range candidates {
		for _, s := range g.Sample[:min(len(g.Sample), MaxTitle)] {
			if heading.FindEnds(s.Cells).Sure && (g != bySpaces || !strings.ContainsAny(strings.Join(s.Cells, ""), ",;|")) &&
				(len(g.Sample) <= 2 || g.Share(func(s SampleRow) bool { return len(s.Cells) > 1 }) >= 0.5) {
				return g
			}
		}
	}
	return nil
}

// splitIntoNumbers returns the split that gives most rows of nothing but numbers, or at spaces of two labels
// and NetworkX's dict or a number with a decimal comma. It returns nil if none gives many.
//
//	1;2;0,5     a b {'x': 1, 'y': 2}     a b 1,5
func splitIntoNumbers(candidates []*Grid, bySpaces *Grid) (best *Grid) {
	bestShare := 0.6
	for _, g := range candidates {
		share := g.Share(func(s SampleRow) bool {
			return len(s.Cells) > 1 && s.Numeric() || g == bySpaces && len(s.Cells) == 3 &&
				(strings.HasPrefix(s.Cells[2], "{") || strings.Contains(s.Cells[2], ",") && numeral.Is(s.Cells[2]) && !strings.ContainsAny(s.Cells[0]+s.Cells[1], ",;|"))
		})
		if g.Delimiter == '\t' && g.Share(func(s SampleRow) bool { return s.Cell(0) != "" && s.Cell(1) == "" && s.Filled() > 1 }) > 0.9 {
			continue // tabs that line the columns up
		}
		if share > bestShare && (g != bySpaces || best == nil || best.Delimiter == '\t') {
			best, bestShare = g, share
		}
	}
	if best == bySpaces && candidates[0].Delimiter == '\t' && candidates[0].hasTextHeader() {
		return nil
	}
	return best
}

// evenestSplit returns the split whose delimiter most lines have, and that cuts them most evenly, with any that does as well.
//
//	Lee, Ann|Ek, Bo     a,b,x;y
func evenestSplit(candidates []*Grid) (best, rival *Grid) {
	bestShare := 0.0
	for _, g := range candidates {
		width := UsualWidth(g.Sample)
		share := g.Share(func(s SampleRow) bool { return len(s.Cells) == width })
		switch {
		case width < 2 || g.Share(func(s SampleRow) bool { return len(s.Cells) > 1 }) < 0.5 && len(g.Sample) > 4:
		case share > bestShare:
			best, bestShare, rival = g, share, nil
		case share < bestShare || best == nil:
		case g.Delimiter == '|' && best.Delimiter == ',' && g.hasProseCommas(),
			g.Delimiter == ',' && best.Delimiter == ';' && !best.hasProseCommas() && width > UsualWidth(best.Sample):
			best, rival = g, best
		case best.Delimiter != '\t':
			rival = g
		}
	}
	return best, rival
}

// namesItsRows reports whether most of the cells after the first start other rows.
//
//	a,b,c
//	b
//	c
func (g *Grid) namesItsRows() bool {
	starts := map[string]bool{}
	var further []string
	for _, s := range g.Sample {
		starts[s.Cell(0)] = true
		further = append(further, s.Cells[min(1, s.Extent()):s.Extent()]...)
	}
	return 2*seq.Count(further, func(cell string) bool { return starts[cell] }) > len(further)
}

// hasProseCommas reports whether the first row has a comma as in "Smith, John" or "1,5".
func (g *Grid) hasProseCommas() bool {
	return slices.ContainsFunc(g.Sample[0].Cells, func(c string) bool {
		return strings.Contains(c, ", ") || strings.Contains(c, ",") && numeral.IsInAnyStyle(c)
	})
}

// hasTextHeader reports whether the first row is words, and every row is as wide as it.
func (g *Grid) hasTextHeader() bool {
	return len(g.Sample) > 0 && len(g.Sample[0].Cells) > 1 && !slices.ContainsFunc(g.Sample[0].Cells, func(c string) bool { return c != "" && c[0] <= '9' }) &&
		g.Share(func(s SampleRow) bool { return len(s.Cells) == len(g.Sample[0].Cells) }) == 1
}
