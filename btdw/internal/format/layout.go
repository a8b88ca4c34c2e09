package format

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// A layout says where the table lies in a grid.
type layout struct {
	*grid
	titles  []sampled // rows above the table
	top     sampled   // the table's first row, which may be a header
	body    []sampled // the sampled rows of data
	names   []string  // of the columns; nil if there is no header
	width   int
	margin  int  // empty columns on the left
	numbers bool // the first column holds numbers, so a line such as "#1 2" is a comment
	trimAll bool // every cell is in quotes, so that quotes do not protect stray spaces

	first             int    // the line on which the data start
	remarks, repeated int    // comments and repeated headers met among the data
	marked, trimmed   string // the first label that starts like a comment, and the first that lost spaces inside its quotes
}

// lay finds the table's first row. Until useHeader is called, that row counts as data.
func (g *grid) lay() (*layout, error) {
	l := &layout{grid: g, width: usualWidth(g.sample)}
	l.numbers = g.share(func(s sampled) bool { return isNumber(s.cell(0)) }) > 0.5
	var rows []sampled
	for i, s := range g.sample {
		preamble := false
		if s.comment != "" && len(rows) == 0 && i < maxTitle {
			p := findEnds(s.cells)
			preamble = strings.Contains(s.cell(0), ":") || p.found && l.headsEdges(s, p, g.sample[i+1:]) && s.cell(0) != "#"
		}
		if s.comment != "" && (preamble || len(s.cells) != l.width || l.numbers && s.cell(0) != "#") {
			g.comments = append(g.comments, s)
		} else {
			rows = append(rows, s)
		}
	}
	if len(rows) == 0 {
		if _, err := g.drain(); err != nil {
			return nil, err
		}
		return nil, errors.New("the file has no rows of data")
	}
	slices.SortFunc(g.comments, func(a, b sampled) int { return a.line - b.line })
	at := l.topRow(rows)
	l.titles, l.top, l.body, l.first = rows[:at], rows[at], rows[at:], rows[at].line
	l.trimAll = l.top.allQuoted && !slices.ContainsFunc(l.top.cells, func(c string) bool { return c != strings.TrimSpace(c) })
	l.width = usualWidth(l.body)
	for l.margin < l.width-1 && !slices.ContainsFunc(l.body, func(s sampled) bool { return s.cell(l.margin) != "" }) {
		l.margin++
	}
	return l, nil
}

// drain reads to the end, to find the fault that left the sample empty.
func (g *grid) drain() (*row, error) {
	for {
		if r, err := g.rows.next(); r == nil {
			return nil, err
		}
	}
}

// useHeader takes the table's first row as the names of the columns.
func (r *reader) useHeader(l *layout) {
	l.names, l.body, l.first = slices.Clone(l.top.cells), l.body[1:], l.top.line+1
	short := len(l.body) > 0 && !slices.ContainsFunc(l.body, func(s sampled) bool { return s.extent() != len(l.names)+1 })
	if short && l.hasRowNames() {
		l.names = slices.Insert(l.names, 0, "")
	}
	for j := range l.names {
		l.names[j] = strings.TrimSpace(l.names[j])
	}
	l.width = len(l.names)
	r.skipUnits(l)
}

// hasRowNames reports whether rows that are a cell wider than their header start with R's row names.
// Between commas, the extra cell is as likely to come from a decimal comma.
func (l *layout) hasRowNames() bool {
	switch {
	case l.top.allQuoted:
		return distinct(l.body, 0)
	case l.delimiter == '\t' && !isNumericColumn(l.body, 1):
		return areIDs(cellsOf(l.body, 0))
	}
	return (l.delimiter == spaces || l.delimiter == '\t') && isCounter(l.body, 0)
}

// skipUnits passes over a row under the header that is a rule of dashes, or has only words above numbers.
func (r *reader) skipUnits(l *layout) {
	if len(l.body) < 2 || l.body[0].extent() > 1000 {
		return
	}
	s, below := l.body[0], l.body[1:]
	if rule := strings.Join(s.cells, ""); strings.Contains(rule, "---") && strings.Trim(rule, "-+: ") == "" {
		l.first, l.body = s.line+1, below
		return
	}
	for j, cell := range s.cells {
		if len(below) < 2 || cell != "" && (j == l.margin || looksNumeric(cell) || !isNumericColumn(below, j)) {
			return
		}
	}
	r.note("the row %s under the header was skipped as units", s)
	l.first, l.body = s.line+1, below
}

// distinct reports whether no value comes twice in column j.
func distinct(rows []sampled, j int) bool { return len(valuesOf(rows, j)) == len(rows) }

func valuesOf(rows []sampled, j int) map[string]bool { return setOf(cellsOf(rows, j)) }

// cellsOf returns column j.
func cellsOf(rows []sampled, j int) []string {
	cells := make([]string, len(rows))
	for i, s := range rows {
		cells[i] = s.cell(j)
	}
	return cells
}

func setOf(cells []string) map[string]bool {
	set := make(map[string]bool, len(cells))
	for _, cell := range cells {
		set[cell] = true
	}
	return set
}

// isCounter reports whether column j counts the rows, from 0 or 1.
func isCounter(rows []sampled, j int) bool {
	for i, s := range rows {
		if start := rows[0].cell(j); start != "0" && start != "1" || s.cell(j) != strconv.Itoa(i+int(start[0]-'0')) {
			return false
		}
	}
	return len(rows) > 0
}

// commentedHeaders returns the comments above the data that split into one word for each column.
func (l *layout) commentedHeaders() (headers [][]string) {
	for _, c := range slices.Backward(l.comments) {
		if c.line > l.first {
			continue
		}
		text := []byte(strings.TrimLeft(c.comment, "#%/ "))
		for _, d := range []byte{l.delimiter, ',', spaces} {
			g := takeSample(&splitter{text: input.FromBytes(text, 0), delimiter: d})
			if len(g.sample) == 1 && len(g.sample[0].cells) == l.width && !slices.ContainsFunc(g.sample[0].cells, isNumber) {
				headers = append(headers, g.sample[0].cells)
				break
			}
		}
	}
	return headers
}

// column finds the column that an option names, by its name or its position from 1.
func (l *layout) column(option, name string) (int, error) {
	j := slices.Index(l.names, name)
	if j < 0 {
		j = slices.IndexFunc(l.names, func(n string) bool { return squash(n) == squash(name) && squash(n) != "" })
	}
	if position, err := strconv.Atoi(name); j < 0 && err == nil && position >= 1 && position <= l.width {
		j = position - 1
	}
	switch {
	case j >= 0:
		return j, nil
	case l.names == nil:
		return 0, fmt.Errorf(`%s names the column %s, but the file has no header; give a position from "1" to "%d"`, option, quote(name), l.width)
	}
	return 0, fmt.Errorf("%s names the column %s, but the columns are %s", option, quote(name), quoteAll(l.names))
}

// describe names column j for a message.
func (l *layout) describe(j int) string {
	if j < len(l.names) && l.names[j] != "" {
		return "column " + quote(l.names[j])
	}
	return "column " + strconv.Itoa(j+1)
}

// next returns the next row of data, or nil after the last.
func (l *layout) next() (*row, error) {
	for {
		r, err := l.rows.next()
		switch {
		case r == nil:
			return nil, err
		case r.line < l.first:
			continue
		case r.comment != nil && (l.numbers || len(r.cells) < l.width || r.extent() > l.width):
			l.remarks++
			continue
		case r.comment != nil && l.marked == "":
			l.marked = string(r.cells[0])
		}
		if l.trimAll {
			for j, cell := range r.cells {
				r.cells[j] = trim(cell)
				if l.trimmed == "" && len(r.cells[j]) < len(cell) {
					l.trimmed = string(cell)
				}
			}
		}
		switch {
		case !l.repeatsHeader(r):
			return r, nil
		case slices.EqualFunc(r.cells, l.names, sameName):
			l.repeated++
		case len(l.names) > 2:
			return nil, input.Errorf(r.line, "the header comes again with its columns in another order, %s; give every part of the file the same order", r)
		default:
			return r, nil
		}
	}
}

func sameName(cell []byte, name string) bool { return strings.EqualFold(string(cell), name) }

// repeatsHeader reports whether a row holds the names of the columns, in any order.
func (l *layout) repeatsHeader(r *row) bool {
	if len(r.cells) != len(l.names) || len(l.names) > 200 {
		return false
	}
	for _, name := range l.names {
		if !slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) == len(name) && sameName(cell, name) }) {
			return false
		}
	}
	return !l.top.numeric()
}

// checkWidth refuses a row that shows a stray delimiter, or a file that stops in mid-row.
func (l *layout) checkWidth(r *row) error {
	n := max(r.extent(), min(len(r.cells), l.width))
	switch {
	case n == l.width || l.splitter == nil:
	case n > l.width && l.delimiter == spaces:
		return input.Errorf(r.line, `the row %s has %d cells, not %d; put labels with spaces in quotes, or for lists of neighbours use btdw.Format("adjlist")`, r, n, l.width)
	case n > l.width:
		return input.Errorf(r.line, "the row %s has %d cells, not %d; put a cell that holds %s in quotes, or set btdw.Delimiter", r, n, l.width, delimiterName(l.delimiter))
	case r.open && !slices.ContainsFunc(l.body, func(s sampled) bool { return len(s.cells) < l.width && s.line != r.line }):
		return input.Errorf(r.line, "the last row %s has %s, not %d, so the file seems to be cut off", r, counted(n, "cell"), l.width)
	}
	return nil
}

// extent is the number of cells up to the last that is not empty.
func (r *row) extent() int {
	n := len(r.cells)
	for n > 0 && len(r.cells[n-1]) == 0 {
		n--
	}
	return n
}

func (r *row) cell(j int) []byte {
	if j < len(r.cells) {
		return r.cells[j]
	}
	return nil
}

// String returns the row as messages show it.
func (r *row) String() string {
	return quote(bytes.Join(r.cells[:min(len(r.cells), 40)], []byte(", ")))
}

// noteLayout says what was passed over, once the rows have been read.
func (r *reader) noteLayout(l *layout) {
	if len(l.titles) > 0 {
		r.note("%s above the table skipped, starting with %s", counted(len(l.titles), "row"), l.titles[0])
	}
	if l.remarks > 0 {
		r.note("%s among the data skipped; a label that starts with # or %% is safe in quotes", counted(l.remarks, "comment line"))
	}
	if l.marked != "" {
		r.note("lines such as the one that starts with %s fit the table, so they were read as data, not comments", quote(l.marked))
	}
	if l.trimmed != "" {
		r.note("every cell is in quotes, so spaces round one, as in %s, were dropped as stray", quote(l.trimmed))
	}
	if l.sheet != nil {
		l.sheet.noteOddities()
	}
	if l.repeated > 0 {
		r.note("%s of the header among the data skipped", counted(l.repeated, "repeat"))
	}
	if l.splitter != nil && l.splitter.multiline > 0 {
		r.note("a cell in quotes that opens on line %d runs over several lines; check that its quote is not stray", l.splitter.multiline)
	}
}

// openGrid returns the layout of the text or of the best sheet, and starts the name of the format.
func (r *reader) openGrid(forEdges bool) (l *layout, err error) {
	var g *grid
	if r.text == nil {
		g, err = r.sheetGrid(forEdges)
	} else {
		g, err = r.textGrid()
	}
	if err != nil {
		return nil, err
	}
	return g.lay()
}

// tabular reads a network from rows of cells.
func (r *reader) tabular(format string) error {
	l, err := r.openGrid(true)
	if err != nil {
		return err
	}
	if format == anyRows && l.delimiter == spaces && l.share(func(s sampled) bool { return strings.HasSuffix(s.cell(0), ":") }) == 1 && !findEnds(l.top.cells).found {
		format = adjacencyList // "a: b c"
	}
	if format == anyRows || format == adjacency {
		r.tidyMatrix(l)
	}
	switch shape := r.matrixShape(l, format); {
	case format == adjacencyList:
		err = r.adjacencyList(l)
	case shape != nil:
		err = r.adjacencyMatrix(l, *shape)
	default:
		err = r.edgeList(l)
	}
	r.noteLayout(l)
	if at, ok := errors.AsType[*input.Error](err); ok && l.sheet != nil && l.sheet.unevaluated != "" {
		return input.Errorf(at.Line, "%w; %s", at.Err, l.sheet.unevaluated)
	}
	return err
}
