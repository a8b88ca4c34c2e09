package tabular

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// Table reads rows of cells as columns of node attributes.
func Table(r *reading.File, g *grid.Grid) ([]reading.Column, error) {
	l, err := layout.Find(r, g)
	if err != nil {
		return nil, err
	}
	r.Kind = "a table" + r.Kind
	l.ChooseTableHeader()
	cells, lines, err := tableCells(r, l)
	if err != nil {
		return nil, err
	}
	l.NoteSkipped()
	// One column that proves the decimal mark settles it for those that do not.
	shared := r.NewNumerals(l.Delimiter)
	for j := range cells {
		if shared.Mark == 0 && g.Types == nil && layout.IsNumericColumn(l.Body, j) {
			for _, cell := range cells[j] {
				shared.Learn(cell)
			}
		}
	}
	var columns []reading.Column
	for j, text := range cells {
		c := reading.Column{Name: l.Name(j), Text: text}
		if c.Name == "" && seq.All(text, func(s string) bool { return s == "" }) {
			continue
		}
		c.Name = cmp.Or(c.Name, "column "+strconv.Itoa(j+1-l.Margin))
		if j < len(g.Types) {
			c.Type = g.Types[j]
		}
		switch c.Type {
		case reading.Undeclared:
			if err := readNumbers(r, &c, lines, shared); err != nil {
				return nil, err
			}
		case reading.Integer, reading.Real:
			plain := numeral.Reader{Mark: '.'}
			c.Numbers, _, _ = plain.ParseAll(text)
		}
		if len(text) == 0 {
			c.Text = []string{}
		}
		columns = append(columns, c)
	}
	return reading.DistinctColumns(columns), nil
}

// tableCells reads the rows into columns, and returns each row's line.
func tableCells(r *reading.File, l *layout.Layout) (cells [][]string, lines []int, err error) {
	cells = make([][]string, l.Width)
	gaps, total := 0, ""
	for {
		row, err := l.Next()
		if err != nil {
			return nil, nil, err
		} else if row == nil {
			break
		}
		if err := l.CheckWidth(row); err != nil {
			return nil, nil, err
		}
		if len(row.Cells) < l.Width && l.Delimiter == lex.Spaces {
			return nil, nil, input.Errorf(row.Line, "the row %s has %s, not %d; write NA for a missing value, or set %v",
				row, phrase.Counted(len(row.Cells), "cell"), l.Width, advice.Use("Delimiter"))
		}
		gaps += l.Width - 10*len(row.Cells)
		if gaps > reading.MaxImplied {
			return nil, nil, input.Errorf(row.Line, "the rows lack more than the limit of %d cells of the table's %d columns", reading.MaxImplied, l.Width)
		}
		for j := range cells {
			cells[j] = append(cells[j], string(row.Cell(j)))
		}
		lines, total = append(lines, row.Line), ""
		if !l.HasHeader && heading.IsTotal(row.Cell(l.Margin)) {
			total = row.String()
		}
	}
	if total != "" && len(lines) > 2 && !addsUp(cells) {
		r.Note("the last row, %s, is not the sum of those above, so it was kept", total)
	} else if total != "" && len(lines) > 2 {
		r.Note("the last row, %s, was skipped as a total", total)
		lines = lines[:len(lines)-1]
		for j := range cells {
			cells[j] = cells[j][:len(lines)]
		}
	}
	if len(lines) == 0 && !l.HasHeader {
		return nil, nil, errors.New("the file has a header but no rows")
	}
	return cells, lines, nil
}

// addsUp reports whether the last cell of some column is, but for rounding, the sum of the others.
func addsUp(columns [][]string) bool {
	for _, cells := range columns {
		if bare, unit := numeral.WithoutUnit(cells); unit != "" {
			cells = bare
		}
		for _, mark := range []byte(".,") {
			sum, last := 0.0, 0.0
			for _, cell := range cells {
				sum += last
				if x, ok := numeral.WithMark(cell, mark); ok && !math.IsNaN(x) {
					last = x
				} else {
					last = 0
				}
			}
			if last != 0 && math.Abs(sum-last) <= 0.01*math.Abs(last) {
				return true
			}
		}
	}
	return false
}

// readNumbers gives a column its numbers, if all its cells are numbers or missing.
func readNumbers(r *reading.File, c *reading.Column, lines []int, shared numeral.Reader) error {
	n, cells := shared, c.Text
	bare, unit := numeral.WithoutUnit(cells)
	if unit != "" {
		cells = bare
	}
	numbers, bad, err := n.ParseAll(cells)
	if err != nil && r.Options.DecimalComma == nil && shared.Mark != 0 { // the column may have a mark of its own
		n.Mark, n.Guessed, n.Whole = 0, "", ""
		numbers, bad, err = n.ParseAll(cells)
	}
	if errors.Is(err, numeral.ErrAmbiguous) {
		return input.Errorf(lines[bad], "%s in column %s %w", phrase.Quote(c.Text[bad]), phrase.Quote(c.Name), err)
	}
	sample := c.Text[:min(len(c.Text), grid.SampleRows)]
	if err != nil {
		hasDigits := func(s string) bool { return numeral.IsInAnyStyle(s) || numeral.WithUnit().MatchString(s) }
		if 2*seq.Count(sample, hasDigits) > seq.Count(sample, func(s string) bool { return !numeral.IsMissing(s) }) {
			r.Note("column %s is text, because %s on line %d %v", phrase.Quote(c.Name), phrase.Quote(c.Text[bad]), lines[bad], err)
		}
		return nil
	}
	// A column of nothing but words such as NA or None is more likely labels than missing numbers.
	if !slices.ContainsFunc(c.Text, func(s string) bool { return !numeral.IsMissing(s) }) && slices.ContainsFunc(c.Text, func(s string) bool { return s != "" }) {
		return nil
	}
	c.Numbers = numbers
	r.NoteGuess(n)
	if i := slices.IndexFunc(cells, func(s string) bool { return strings.Contains(s, ",") }); i >= 0 && n.Mark != n.Usual && r.Options.DecimalComma == nil {
		r.Note("%s in column %s was read as %v; %v reads its comma the other way",
			phrase.Quote(c.Text[i]), phrase.Quote(c.Name), numbers[i], advice.Use("DecimalComma", n.Mark == '.'))
	}
	if unit != "" {
		r.Note("the numbers of column %s are in %s", phrase.Quote(c.Name), phrase.Quote(unit))
	}
	if i := slices.IndexFunc(c.Text, func(s string) bool { return slices.Contains(numeral.SpreadsheetErrors, s) }); i >= 0 {
		r.Note("%s on line %d of column %s was read as missing", c.Text[i], lines[i], phrase.Quote(c.Name))
	}
	return nil
}
