package format

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

const (
	sampleRows  = 1000    // rows on which the layout is judged,
	sampleCells = 1 << 16 // or fewer if they are wide
	maxTitle    = 30      // rows that may stand above the header
)

// A sampled row is a lasting copy of a row.
type sampled struct {
	cells     []string
	line      int
	comment   string
	allQuoted bool
}

// filled counts the cells that are not empty.
func (s sampled) filled() int {
	return count(s.cells, func(c string) bool { return c != "" })
}

// extent is the number of cells up to the last that is not empty.
func (s sampled) extent() int {
	n := len(s.cells)
	for n > 0 && s.cells[n-1] == "" {
		n--
	}
	return n
}

func (s sampled) cell(j int) string {
	if j < len(s.cells) {
		return s.cells[j]
	}
	return ""
}

// numeric reports whether every cell is a plain number or empty.
func (s sampled) numeric() bool {
	return !slices.ContainsFunc(s.cells, func(c string) bool { return c != "" && !isNumber(c) })
}

// String returns the row as messages show it.
func (s sampled) String() string {
	return quote(strings.TrimLeft(strings.Join(s.cells[:min(s.extent(), 40)], ", "), ", "))
}

func count[T any](list []T, f func(T) bool) (n int) {
	for _, x := range list {
		if f(x) {
			n++
		}
	}
	return n
}

// A grid is a source of rows, with a look at the first of them.
type grid struct {
	rows      rowSource    // from the very first
	splitter  *splitter    // the same, or nil for a sheet
	sheet     *sheetReader // the same, or nil for text
	delimiter byte         // 0 for a sheet
	sample    []sampled    // the first rows that have cells
	comments  []sampled    // those among them that cannot be data
	whole     bool         // the sample holds every row
}

// takeSample reads the first rows. A fault ends the sample, and shows when the rows are read in earnest.
func takeSample(rows rowSource) (g grid) {
	for cells := 0; len(g.sample) < sampleRows && (cells < sampleCells || len(g.sample) < 5); {
		r, err := rows.next()
		if r == nil {
			g.whole = err == nil
			break
		}
		s := sampled{line: r.line, comment: string(r.comment), allQuoted: r.allQuoted}
		for _, cell := range r.cells {
			s.cells = append(s.cells, string(cell))
		}
		cells += len(s.cells)
		if s.cells != nil {
			g.sample = append(g.sample, s)
		} else if len(g.comments) < sampleRows {
			g.comments = append(g.comments, s)
		}
	}
	return g
}

var delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "vertical bars", spaces: "spaces"}

func delimiterName(d byte) string {
	if name, ok := delimiterNames[d]; ok {
		return name
	}
	return quote(string(d))
}

// head returns the first whole lines of the text: a good many, with several that are not comments.
func (r *reader) head() (head []byte, whole bool) {
	for size := 1 << 17; ; size *= 2 {
		head = r.text.Peek(size + 1)
		if len(head) <= size {
			return head, true
		}
		head = head[:bytes.LastIndexByte(head[:size], '\n')+1]
		rows := 0
		for line := range bytes.Lines(head) {
			line = trim(line)
			if len(line) > 0 && line[0] != '#' && line[0] != '%' {
				rows++
			}
		}
		if rows >= 5 || size > input.MaxLine {
			return head, false
		}
	}
}

var separatorHint = lazyRegexp(`^"?(?i:sep)=([[:punct:]\t ])"?[,;\t]*\n`)

// textGrid finds the delimiter and samples the rows.
func (r *reader) textGrid() (*grid, error) {
	if r.Delimiter < 0 || r.Delimiter > '~' || strings.ContainsRune("\"\r\n", r.Delimiter) {
		return nil, fmt.Errorf("btdw.Delimiter(%q) cannot separate cells; choose an ASCII character other than a quote or a line end", r.Delimiter)
	}
	delimiter := byte(r.Delimiter)
	if m := separatorHint().FindSubmatch(r.text.Peek(64)); m != nil { // Excel's own hint
		if delimiter == 0 {
			delimiter = m[1][0]
		}
		r.text.Line()
	}
	head, whole := r.head()
	try := func(d byte) *grid {
		g := takeSample(&splitter{text: input.FromBytes(head, r.text.LineNumber()), delimiter: d})
		g.delimiter, g.whole = d, g.whole && whole
		return &g
	}
	var g *grid
	if delimiter != 0 {
		g = try(delimiter)
	} else {
		var candidates []*grid
		for _, d := range []byte("\t;,|") {
			if bytes.IndexByte(head, d) >= 0 {
				candidates = append(candidates, try(d))
			}
		}
		g = r.bestSplit(append(candidates, try(spaces)))
		if g.delimiter == spaces && len(g.sample) > 0 && len(g.sample[0].cells) == 1 && isHeading(g.sample[0].cells[0]) {
			g = try(',') // one column, whose cells may hold spaces
		}
	}
	g.splitter = &splitter{text: r.text, delimiter: g.delimiter}
	g.rows = g.splitter
	r.kind = " separated by " + delimiterName(g.delimiter)
	return g, nil
}

// share returns the share of the rows, other than possible comments, of which f holds.
func (g *grid) share(f func(sampled) bool) float64 {
	rows := count(g.sample, func(s sampled) bool { return s.comment == "" })
	if rows == 0 {
		return float64(count(g.sample, f)) / float64(max(len(g.sample), 1))
	}
	return float64(count(g.sample, func(s sampled) bool { return s.comment == "" && f(s) })) / float64(rows)
}

// usualWidth returns the commonest number of cells. Of equals it takes the later, as titles come first.
func usualWidth(rows []sampled) (width int) {
	times := map[int]int{}
	for _, s := range rows {
		if s.comment != "" {
			continue
		}
		times[len(s.cells)]++
		if times[len(s.cells)] >= times[width] && (len(s.cells) > 1 || times[1] > times[width] || width == 0) {
			width = len(s.cells)
		}
	}
	if width == 0 && len(rows) > 0 {
		return len(rows[len(rows)-1].cells)
	}
	return width
}

// bestSplit chooses among splits of the same lines, of which the last is at spaces.
// Labels hold spaces far more often than other delimiters, so spaces need more evidence.
func (r *reader) bestSplit(candidates []*grid) *grid {
	bySpaces := candidates[len(candidates)-1]
	// Where quotes pair up around the words, a delimiter inside them is none.
	unpaired := func(s sampled) bool {
		return slices.ContainsFunc(s.cells, func(c string) bool {
			return strings.Contains(c, `" "`) || strings.HasPrefix(c, `"`) || strings.Count(c, `"`)%2 == 1
		})
	}
	if width := usualWidth(bySpaces.sample); width > 1 && bySpaces.share(unpaired) == 0 && bySpaces.share(func(s sampled) bool { return len(s.cells) == width }) >= 0.7 {
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(g *grid) bool { return g.share(unpaired) > 0.3 })
	}
	// First, a header that names the two ends.
	for _, g := range candidates {
		for _, s := range g.sample[:min(len(g.sample), maxTitle)] {
			if p := findEnds(s.cells); p.sure && (g != bySpaces || !strings.ContainsAny(strings.Join(s.cells, ""), ",;|")) &&
				(len(g.sample) <= 2 || g.share(func(s sampled) bool { return len(s.cells) > 1 }) >= 0.5) {
				return g
			}
		}
	}
	// Then rows of nothing but numbers, or lines that end in NetworkX's dict.
	var best *grid
	bestShare := 0.6
	for _, g := range candidates {
		share := g.share(func(s sampled) bool {
			return len(s.cells) > 1 && s.numeric() || g == bySpaces && len(s.cells) == 3 &&
				(s.cell(2) != "" && s.cells[2][0] == '{' || strings.Contains(s.cells[2], ",") && isNumber(s.cells[2]) && !strings.ContainsAny(s.cells[0]+s.cells[1], ",;|"))
		})
		if g.delimiter == '\t' && g.share(func(s sampled) bool { return s.cell(0) != "" && s.cell(1) == "" && s.filled() > 1 }) > 0.9 {
			continue // tabs that line the columns up
		}
		if share > bestShare && (g != bySpaces || best == nil || best.delimiter == '\t') {
			best, bestShare = g, share
		}
	}
	if best != nil && (best != bySpaces || candidates[0].delimiter != '\t' || !candidates[0].hasTextHeader()) {
		return best
	}
	// Then the delimiter that most lines have, and that cuts them most evenly.
	best, bestShare = bySpaces, 0
	var rival *grid
	for _, g := range candidates[:len(candidates)-1] {
		width := usualWidth(g.sample)
		share := g.share(func(s sampled) bool { return len(s.cells) == width })
		switch {
		case width < 2 || g.share(func(s sampled) bool { return len(s.cells) > 1 }) < 0.5 && len(g.sample) > 4:
		case share > bestShare:
			best, bestShare, rival = g, share, nil
		case share == bestShare && g.delimiter == '|' && best.delimiter == ',' && g.hasProseCommas(),
			share == bestShare && g.delimiter == ',' && best.delimiter == ';' && !best.hasProseCommas() && width > usualWidth(best.sample):
			best, rival = g, best
		case share == bestShare && best.delimiter != '\t':
			rival = g
		}
	}
	if rival != nil && !slices.ContainsFunc(best.sample[0].cells, func(c string) bool { return strings.Contains(c, ",") && isNumber(c) }) {
		r.note("%s would split the rows as evenly as %s; to use them, give btdw.Delimiter(%q)", delimiterName(rival.delimiter), delimiterName(best.delimiter), rival.delimiter)
	}
	return best
}

// hasProseCommas reports whether the first row has a comma as in "Smith, John" or "1,5".
func (g *grid) hasProseCommas() bool {
	return slices.ContainsFunc(g.sample[0].cells, func(c string) bool { return strings.Contains(c, ", ") || strings.Contains(c, ",") && looksNumeric(c) })
}

// hasTextHeader reports whether the first row is words, and every row is as wide as it.
func (g *grid) hasTextHeader() bool {
	return len(g.sample) > 0 && len(g.sample[0].cells) > 1 && !slices.ContainsFunc(g.sample[0].cells, func(c string) bool { return c != "" && c[0] <= '9' }) &&
		g.share(func(s sampled) bool { return len(s.cells) == len(g.sample[0].cells) }) == 1
}
