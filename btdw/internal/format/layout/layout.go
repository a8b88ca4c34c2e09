// Package layout guesses, from a sample of its rows, where a table lies and what its columns mean.
package layout

import (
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
	"github.com/walkbook/walkbook/btdw/internal/format/workbook"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// A Layout says where the table lies in a grid.
type Layout struct {
	*grid.Grid
	Titles  []grid.SampleRow // rows above the table
	Top     grid.SampleRow   // the table's first row, which may be a header
	Body    []grid.SampleRow // the sampled rows of data
	Names   []string         // of the columns; nil if there is no header
	Width   int
	Margin  int  // empty columns on the left
	Numbers bool // the first column holds numbers, so a line such as "#1 2" is a comment
	trimAll bool // every cell is in quotes, so that quotes do not protect stray spaces

	First             int    // the line on which the data start
	Remarks, repeated int    // comments and repeated headers met among the data
	marked, trimmed   string // the first label that starts like a comment, and the first that lost spaces inside its quotes
}

// Find finds the table's first row. Until useHeader is called, that row counts as data.
func Find(g *grid.Grid) (*Layout, error) {
	l := &Layout{Grid: g, Width: grid.UsualWidth(g.Sample)}
	l.Numbers = g.Share(func(s grid.SampleRow) bool { return numeral.Is(s.Cell(0)) }) > 0.5
	var rows []grid.SampleRow
	for i, s := range g.Sample {
		preamble := false
		if s.Comment != "" && len(rows) == 0 && i < grid.MaxTitle {
			p := heading.FindEnds(s.Cells)
			preamble = strings.Contains(s.Cell(0), ":") || p.Found && l.headsEdges(s, p, g.Sample[i+1:]) && s.Cell(0) != "#"
		}
		if s.Comment != "" && (preamble || len(s.Cells) != l.Width || l.Numbers && s.Cell(0) != "#") {
			g.Comments = append(g.Comments, s)
		} else {
			rows = append(rows, s)
		}
	}
	if len(rows) == 0 {
		if _, err := drain(g); err != nil {
			return nil, err
		}
		return nil, errors.New("the file has no rows of data")
	}
	slices.SortFunc(g.Comments, func(a, b grid.SampleRow) int { return a.Line - b.Line })
	at := l.topRow(rows)
	l.Titles, l.Top, l.Body, l.First = rows[:at], rows[at], rows[at:], rows[at].Line
	l.trimAll = l.Top.AllQuoted && !slices.ContainsFunc(l.Top.Cells, func(c string) bool { return c != strings.TrimSpace(c) })
	l.Width = grid.UsualWidth(l.Body)
	for l.Margin < l.Width-1 && !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return s.Cell(l.Margin) != "" }) {
		l.Margin++
	}
	return l, nil
}

// drain reads to the end, to find the fault that left the sample empty.
func drain(g *grid.Grid) (*grid.Row, error) {
	for {
		if r, err := g.Rows.Next(); r == nil {
			return nil, err
		}
	}
}

// column finds the column that an option names, by its name or its position from 1.
func (l *Layout) column(option, name string) (int, error) {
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

// Describe names column j for a message.
func (l *Layout) Describe(j int) string {
	if j < len(l.Names) && l.Names[j] != "" {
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
			l.Remarks++
			continue
		case r.Comment != nil && l.marked == "":
			l.marked = string(r.Cells[0])
		}
		if l.trimAll {
			for j, cell := range r.Cells {
				r.Cells[j] = lex.Trim(cell)
				if l.trimmed == "" && len(r.Cells[j]) < len(cell) {
					l.trimmed = string(cell)
				}
			}
		}
		switch {
		case !l.repeatsHeader(r):
			return r, nil
		case slices.EqualFunc(r.Cells, l.Names, sameName):
			l.repeated++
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
		return input.Errorf(r.Line, "the row %s has %d cells, not %d; put labels with spaces in quotes, or for lists of neighbours use %v",
			r, n, l.Width, advice.Use("Format", "adjlist"))
	case n > l.Width:
		return input.Errorf(r.Line, "the row %s has %d cells, not %d; put a cell that holds %s in quotes, or set %v",
			r, n, l.Width, grid.DelimiterName(l.Delimiter), advice.Use("Delimiter"))
	case r.Open && !slices.ContainsFunc(l.Body, func(s grid.SampleRow) bool { return len(s.Cells) < l.Width && s.Line != r.Line }):
		return input.Errorf(r.Line, "the last row %s has %s, not %d, so the file seems to be cut off", r, phrase.Counted(n, "cell"), l.Width)
	}
	return nil
}

// NoteLayout says what was passed over, once the rows have been read.
func NoteLayout(r *reading.File, l *Layout) {
	if len(l.Titles) > 0 {
		r.Note("%s above the table skipped, starting with %s", phrase.Counted(len(l.Titles), "row"), l.Titles[0])
	}
	if l.Remarks > 0 {
		r.Note("%s among the data skipped; a label that starts with # or %% is safe in quotes", phrase.Counted(l.Remarks, "comment line"))
	}
	if l.marked != "" {
		r.Note("lines such as the one that starts with %s fit the table, so they were read as data, not comments", phrase.Quote(l.marked))
	}
	if l.trimmed != "" {
		r.Note("every cell is in quotes, so spaces round one, as in %s, were dropped as stray", phrase.Quote(l.trimmed))
	}
	if l.Sheet != nil {
		l.Sheet.NoteOddities()
	}
	if l.repeated > 0 {
		r.Note("%s of the header among the data skipped", phrase.Counted(l.repeated, "repeat"))
	}
	if l.Splitter != nil && l.Splitter.Multiline > 0 {
		r.Note("a cell in quotes that opens on line %d runs over several lines; check that its quote is not stray", l.Splitter.Multiline)
	}
}

// OpenGrid returns the layout of the text or of the best sheet, and starts the name of the format.
func OpenGrid(r *reading.File, forEdges bool) (l *Layout, err error) {
	var g *grid.Grid
	if r.Text == nil {
		g, err = workbook.Grid(r, forEdges)
	} else {
		g, err = grid.OfText(r)
	}
	if err != nil {
		return nil, err
	}
	return Find(g)
}

// The formats that are rows of cells, in text or a workbook.
const (
	AnyRows       = "csv" // an edge list or a matrix, whichever the rows look like
	EdgeList      = "edgelist"
	Adjacency     = "adjacency"
	AdjacencyList = "adjlist"
)
