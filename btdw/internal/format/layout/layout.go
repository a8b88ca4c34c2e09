// Package layout guesses, from a sample of its rows, where a table lies and what its columns mean.
//
// A guess starts from names and shapes, and is then checked against the graph that it gives: see pairing.
// Where two readings stay plausible and differ, it refuses, and names the option for each.
package layout

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// A row is one of the first rows, on which every guess is made.
type row = grid.SampleRow

// A Layout says where the table lies in a grid.
type Layout struct {
	*grid.Grid
	Titles  []row    // rows above the table
	Top     row      // the table's first row, which may be a header
	Body    []row    // the sampled rows of data
	Names   []string // of the columns; nil if there is no header
	Width   int
	Margin  int  // empty columns on the left
	Numbers bool // the first column holds numbers, so a line such as "#1 2" is a comment
	First   int  // the line on which the data start

	file       *reading.File
	trimAll    bool // every cell is in quotes, so that quotes do not protect stray spaces
	topIsKnown bool // an option or a convention says what the first row is

	// What Next has met, for NoteSkipped.
	SkippedComments int
	repeatedHeaders int
	hashLabel       string // the first label that starts like a comment
	trimmedLabel    string // the first that lost spaces inside its quotes
}

// Find finds the table's first row. Until a header is chosen, that row counts as data.
func Find(file *reading.File, g *grid.Grid) (*Layout, error) {
	l := &Layout{Grid: g, file: file, Width: grid.UsualWidth(g.Sample)}
	l.Numbers = g.Share(func(s row) bool { return numeral.Is(s.Cell(0)) }) > 0.5
	var rows []row
	for i, s := range g.Sample {
		if l.isComment(s, g.Sample[i+1:], len(rows) == 0 && i < grid.MaxTitle) {
			g.Comments = append(g.Comments, s)
		} else {
			rows = append(rows, s)
		}
	}
	if len(rows) == 0 {
		return nil, cmp.Or(firstFault(g.Rows), errors.New("the file has no rows of data"))
	}
	slices.SortFunc(g.Comments, func(a, b row) int { return a.Line - b.Line })
	at := 0
	if !g.HasHeader {
		at = l.topRow(rows)
	}
	l.Titles, l.Top, l.Body, l.First = rows[:at], rows[at], rows[at:], rows[at].Line
	l.trimAll = l.Top.AllQuoted && seq.All(l.Top.Cells, func(c string) bool { return c == strings.TrimSpace(c) })
	l.Width = grid.UsualWidth(l.Body)
	for l.Margin < l.Width-1 && seq.All(l.Body, func(s row) bool { return s.Cell(l.Margin) == "" }) {
		l.Margin++
	}
	return l, nil
}

// isComment reports whether a row that starts with # or % is one. It is data if it fits the table.
//
//	#source,target     #metoo,#news
//	#3,4               #news,#today
//	1,2
func (l *Layout) isComment(s row, below []row, atTop bool) bool {
	switch {
	case s.Comment == "":
		return false
	case len(s.Cells) != l.Width, l.Numbers && s.Cell(0) != "#":
		return true
	case !atTop:
		return false
	}
	ends := heading.FindEnds(s.Cells)
	return strings.Contains(s.Cell(0), ":") || ends.Found && l.headsEdges(s, ends, below) && s.Cell(0) != "#"
}

// firstFault reads to the end, to find the fault that left the sample empty.
func firstFault(rows grid.RowSource) error {
	for {
		if r, err := rows.Next(); r == nil {
			return err
		}
	}
}

// columnFor finds the column that an option names, by its name or its position from 1.
func (l *Layout) columnFor(option, name string) (int, error) {
	j := slices.Index(l.Names, name)
	if j < 0 {
		j = slices.IndexFunc(l.Names, func(n string) bool { return heading.Squash(n) == heading.Squash(name) && heading.Squash(n) != "" })
	}
	if position, err := strconv.Atoi(name); j < 0 && err == nil && position >= 1 && position <= l.Width {
		j = position - 1
	}
	switch {
	case j >= 0:
		return j, nil
	case l.Names == nil:
		return 0, advice.Errorf(`%v names the column %s, but the file has no header; give a position from "1" to "%d"`, advice.Use(option), phrase.Quote(name), l.Width)
	}
	return 0, advice.Errorf("%v names the column %s, but the columns are %s", advice.Use(option), phrase.Quote(name), phrase.QuoteAll(l.Names))
}

// Name returns the name of column j, or "".
func (l *Layout) Name(j int) string {
	if j < len(l.Names) {
		return l.Names[j]
	}
	return ""
}

// Describe names column j for a message.
func (l *Layout) Describe(j int) string {
	if l.Name(j) != "" {
		return "column " + phrase.Quote(l.Names[j])
	}
	return "column " + strconv.Itoa(j+1)
}

// Next returns the next row of data, or nil after the last.
func (l *Layout) Next() (*grid.Row, error) {
	for {
		r, err := l.Rows.Next()
		switch {
		case r == nil:
			return nil, err
		case r.Line < l.First:
			continue
		case r.Comment != nil && (l.Numbers || len(r.Cells) < l.Width || r.Extent() > l.Width):
			l.SkippedComments++
			continue
		case r.Comment != nil && l.hashLabel == "":
			l.hashLabel = string(r.Cells[0])
		}
		if l.trimAll {
			for j, cell := range r.Cells {
				r.Cells[j] = lex.Trim(cell)
				if l.trimmedLabel == "" && len(r.Cells[j]) < len(cell) {
					l.trimmedLabel = string(cell)
				}
			}
		}
		switch {
		case l.HasHeader || !l.repeatsHeader(r):
			return r, nil
		case slices.EqualFunc(r.Cells, l.Names, sameName):
			l.repeatedHeaders++
		case len(l.Names) > 2:
			return nil, input.Errorf(r.Line, "the header comes again with its columns in another order, %s; give every part of the file the same order", r)
		default:
			return r, nil
		}
	}
}

func sameName(cell []byte, name string) bool { return strings.EqualFold(string(cell), name) }

// repeatsHeader reports whether a row holds the names of the columns, in any order.
func (l *Layout) repeatsHeader(r *grid.Row) bool {
	if len(r.Cells) != len(l.Names) || len(l.Names) > 200 {
		return false
	}
	for _, name := range l.Names {
		if !slices.ContainsFunc(r.Cells, func(cell []byte) bool { return len(cell) == len(name) && sameName(cell, name) }) {
			return false
		}
	}
	return !l.Top.Numeric()
}

// CheckWidth refuses a row that shows a stray delimiter, or a file that stops in mid-row.
func (l *Layout) CheckWidth(r *grid.Row) error {
	n := max(r.Extent(), min(len(r.Cells), l.Width))
	switch {
	case n == l.Width || l.Splitter == nil:
	case n > l.Width && l.Delimiter == lex.Spaces:
		return input.Errorf(r.Line, "the row %s has %d cells, not %d; put labels with spaces in quotes", r, n, l.Width)
	case n > l.Width:
		return input.Errorf(r.Line, "the row %s has %d cells, not %d; put a cell that holds %s in quotes, or set %v",
			r, n, l.Width, grid.DelimiterName(l.Delimiter), advice.Use("Delimiter"))
	case r.Open && !slices.ContainsFunc(l.Body, func(s row) bool { return len(s.Cells) < l.Width && s.Line != r.Line }):
		return input.Errorf(r.Line, "the last row %s has %s, not %d, so the file seems to be cut off", r, phrase.Counted(n, "cell"), l.Width)
	}
	return nil
}

// NoteSkipped says what was passed over, once the rows have been read.
func (l *Layout) NoteSkipped() {
	if len(l.Titles) > 0 {
		l.file.Note("%s above the table skipped, starting with %s", phrase.Counted(len(l.Titles), "row"), l.Titles[0])
	}
	if l.SkippedComments > 0 {
		l.file.Note("%s among the data skipped; a label that starts with # or %% is safe in quotes", phrase.Counted(l.SkippedComments, "comment line"))
	}
	if l.hashLabel != "" {
		l.file.Note("lines such as the one that starts with %s fit the table, so they were read as data, not comments", phrase.Quote(l.hashLabel))
	}
	if l.trimmedLabel != "" {
		l.file.Note("every cell is in quotes, so spaces round one, as in %s, were dropped as stray", phrase.Quote(l.trimmedLabel))
	}
	if l.Sheet != nil {
		l.Sheet.NoteOddities()
	}
	if l.repeatedHeaders > 0 {
		l.file.Note("%s of the header among the data skipped", phrase.Counted(l.repeatedHeaders, "repeat"))
	}
	if l.Splitter != nil && l.Splitter.Multiline > 0 {
		l.file.Note("a cell in quotes that opens on line %d runs over several lines; check that its quote is not stray", l.Splitter.Multiline)
	}
}

// The formats that are rows of cells, in text or a workbook.
const (
	AnyRows       = "csv" // an edge list or a matrix, whichever the rows look like
	EdgeList      = "edgelist"
	Adjacency     = "adjacency"
	AdjacencyList = "adjlist"
	EdgeIndex     = "edgeindex" // a column for each edge
)
