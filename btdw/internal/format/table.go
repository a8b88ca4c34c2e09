package format

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// table reads columns of node attributes.
func (r *reader) table(format string) ([]Column, error) {
	if format == "json" {
		return r.jsonTable()
	}
	if _, ok := parsers[format]; ok {
		if err := r.network(format); err != nil {
			return nil, err
		}
		r.notes = nil // they are about edges
		return NodeColumns(r.net.Names.Strings(), r.net.Attributes), nil
	}
	l, err := r.openGrid(false)
	if err != nil {
		return nil, err
	}
	r.kind = "a table" + r.kind
	r.chooseTableHeader(l)
	cells, lines, err := r.tableCells(l)
	if err != nil {
		return nil, err
	}
	r.noteLayout(l)
	// One column that proves the decimal mark settles it for those that do not.
	shared := r.newNumerals(l.delimiter)
	for j := range cells {
		if shared.mark == 0 && isNumericColumn(l.body, j) {
			for _, cell := range cells[j] {
				shared.learn(cell)
			}
		}
	}
	var columns []Column
	for j, text := range cells {
		c := Column{Text: text}
		if j < len(l.names) {
			c.Name = l.names[j]
		}
		if c.Name == "" && !slices.ContainsFunc(text, func(s string) bool { return s != "" }) {
			continue
		}
		if c.Name == "" {
			c.Name = "column " + strconv.Itoa(j+1-l.margin)
		}
		if err := r.readNumbers(&c, lines, shared); err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return distinctColumns(columns), nil
}

// NodeColumns returns the labels, as the column "node", and then the attributes.
func NodeColumns(labels []string, attributes []Column) []Column {
	return distinctColumns(append([]Column{{Name: "node", Text: labels}}, attributes...))
}

// distinctColumns numbers the columns whose name an earlier one has.
func distinctColumns(columns []Column) []Column {
	last := map[string]int{}
	for j := range columns {
		base := columns[j].Name
		for last[columns[j].Name] > 0 {
			last[base]++
			columns[j].Name = fmt.Sprintf("%s (%d)", base, last[base])
		}
		last[columns[j].Name] = 1
	}
	return columns
}

// chooseTableHeader decides whether the first row is a header. Words are, unless numbers stand beside them.
func (r *reader) chooseTableHeader(l *layout) {
	top, below := l.top, l.body[1:]
	isYear := func(c string) bool { v, ok := canonicalInt(c); return ok && v >= 1800 && v <= 2100 }
	numbers := count(top.cells, looksNumeric)
	header, sure := numbers == 0, false
	switch {
	case r.Header != nil:
		header, sure = *r.Header, true
	case isHeading(top.cell(l.margin)), (numbers == 0 || contrasts(top, below)) && slices.ContainsFunc(top.cells, isHeading):
		header, sure = true, true
	case contrasts(top, below):
		header = true
	case numbers > 0:
		header = top.cell(l.margin) == "" || isPandasHeader(top, below) ||
			count(top.cells, isYear) == numbers && !slices.ContainsFunc(below, func(s sampled) bool { return count(s.cells, isYear) == numbers })
	case slices.ContainsFunc(top.cells, func(c string) bool { return c != "" && isMissing(c) }):
		header = false
	}
	commented := l.commentedHeaders()
	switch {
	case header:
		r.useHeader(l)
		if !sure {
			r.note("the first row, %s, was read as a header; btdw.Header(false) reads it as data", top)
		}
	case r.Header == nil && len(commented) > 0 && slices.ContainsFunc(commented[0], isHeading):
		l.names = commented[0]
		r.note("the names of the columns are from the comment above them")
	case !sure:
		r.note("the first row, %s, was read as data; btdw.Header(true) reads it as a header", top)
	}
}

// tableCells reads the rows into columns, and returns each row's line.
func (r *reader) tableCells(l *layout) (cells [][]string, lines []int, err error) {
	cells = make([][]string, l.width)
	gaps, total := 0, ""
	for {
		row, err := l.next()
		if err != nil {
			return nil, nil, err
		} else if row == nil {
			break
		}
		if err := l.checkWidth(row); err != nil {
			return nil, nil, err
		}
		if len(row.cells) < l.width && l.delimiter == spaces {
			return nil, nil, input.Errorf(row.line, "the row %s has %s, not %d; write NA for a missing value, or set btdw.Delimiter", row, counted(len(row.cells), "cell"), l.width)
		}
		gaps += l.width - 10*len(row.cells)
		if gaps > maxImplied {
			return nil, nil, input.Errorf(row.line, "the rows lack more than the limit of %d cells of the table's %d columns", maxImplied, l.width)
		}
		for j := range cells {
			cells[j] = append(cells[j], string(row.cell(j)))
		}
		lines, total = append(lines, row.line), ""
		if isTotal(row.cell(l.margin)) {
			total = row.String()
		}
	}
	if total != "" && len(lines) > 2 && !addsUp(cells) {
		r.note("the last row, %s, is not the sum of those above, so it was kept", total)
	} else if total != "" && len(lines) > 2 {
		r.note("the last row, %s, was skipped as a total", total)
		lines = lines[:len(lines)-1]
		for j := range cells {
			cells[j] = cells[j][:len(lines)]
		}
	}
	if len(lines) == 0 {
		return nil, nil, errors.New("the file has a header but no rows")
	}
	return cells, lines, nil
}

// addsUp reports whether the last cell of some column is, but for rounding, the sum of the others.
func addsUp(columns [][]string) bool {
	for _, cells := range columns {
		if bare, unit := withoutUnit(cells); unit != "" {
			cells = bare
		}
		for _, mark := range []byte(".,") {
			sum, last := 0.0, 0.0
			for _, cell := range cells {
				sum += last
				if x, ok := withMark(cell, mark); ok && !math.IsNaN(x) {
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
func (r *reader) readNumbers(c *Column, lines []int, shared numerals) error {
	n, cells := shared, c.Text
	bare, unit := withoutUnit(cells)
	if unit != "" {
		cells = bare
	}
	numbers, bad, err := n.numericColumn(cells)
	if err != nil && r.DecimalComma == nil && shared.mark != 0 { // the column may have a mark of its own
		n.mark, n.guessed, n.whole = 0, "", ""
		numbers, bad, err = n.numericColumn(cells)
	}
	if errors.Is(err, errAmbiguous) {
		return input.Errorf(lines[bad], "%s in column %s %w", quote(c.Text[bad]), quote(c.Name), err)
	}
	sample := c.Text[:min(len(c.Text), sampleRows)]
	if err != nil {
		hasDigits := func(s string) bool { return looksNumeric(s) || withUnit().MatchString(s) }
		if 2*count(sample, hasDigits) > count(sample, func(s string) bool { return !isMissing(s) }) {
			r.note("column %s is text, because %s on line %d %v", quote(c.Name), quote(c.Text[bad]), lines[bad], err)
		}
		return nil
	}
	// A column of nothing but words such as NA or None is more likely labels than missing numbers.
	if !slices.ContainsFunc(c.Text, func(s string) bool { return !isMissing(s) }) && slices.ContainsFunc(c.Text, func(s string) bool { return s != "" }) {
		return nil
	}
	c.Numbers = numbers
	r.noteGuess(n)
	if i := slices.IndexFunc(cells, func(s string) bool { return strings.Contains(s, ",") }); i >= 0 && n.mark != n.usual && r.DecimalComma == nil {
		r.note("%s in column %s was read as %v; btdw.DecimalComma(%t) reads its comma the other way", quote(c.Text[i]), quote(c.Name), numbers[i], n.mark == '.')
	}
	if unit != "" {
		r.note("the numbers of column %s are in %s", quote(c.Name), quote(unit))
	}
	if i := slices.IndexFunc(c.Text, func(s string) bool { return slices.Contains(spreadsheetErrors, s) }); i >= 0 {
		r.note("%s on line %d of column %s was read as missing", c.Text[i], lines[i], quote(c.Name))
	}
	return nil
}
