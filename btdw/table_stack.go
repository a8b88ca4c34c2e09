package btdw

import (
	"fmt"
	"math"
	"slices"
)

// Stack returns the rows of the tables, one table below another, with columns matched by name.
// A table that lacks a column has missing cells there. A column that is text in any table becomes text.
// Notes tell of both. A nil *Table adds nothing, so a loop can start from one.
func Stack(tables ...Tabular) *Table {
	stacked := &Table{}
	var parts []*Table
	for _, data := range tables {
		if t, ok := data.(*Table); ok && t == nil {
			continue
		}
		t, err := tableFrom(data)
		if err != nil {
			return failedTable(err)
		}
		parts = append(parts, t)
		stacked.addNotes(t.notes...)
	}
	if len(parts) == 1 {
		return parts[0]
	}
	var pieces [][]*Column // of each column, in each table; nil where a table lacks it
	for p, t := range parts {
		for j, c := range t.columns {
			// A name matches in another case, unless this table has that spelling too.
			place, err := stacked.columnIndex(c.name)
			if err != nil || pieces[place][p] != nil || stacked.columns[place].name != c.name && slices.Contains(t.Columns(), stacked.columns[place].name) {
				place = len(pieces)
				pieces = append(pieces, make([]*Column, len(parts)))
				stacked.columns = append(stacked.columns, Column{name: c.name})
			}
			pieces[place][p] = &t.columns[j]
		}
	}
	for j, column := range pieces {
		stacked.stackColumn(j, column, parts)
	}
	return stacked
}

// stackColumn fills column j of t from its piece in each of the parts.
func (t *Table) stackColumn(j int, pieces []*Column, parts []*Table) {
	var anyText, anyWords, anyNumbers bool
	anyRows := slices.ContainsFunc(pieces, func(piece *Column) bool { return piece != nil && piece.len() > 0 })
	for _, piece := range pieces {
		if piece != nil && (piece.len() > 0 || !anyRows) { // a column with no cells has no type to impose
			anyText = anyText || piece.text != nil
			anyWords = anyWords || piece.numbers == nil
			anyNumbers = anyNumbers || piece.numbers != nil
		}
	}
	c := &t.columns[j]
	if anyText {
		c.text = []string{}
	}
	if !anyWords {
		c.numbers = []float64{}
	}
	for p, piece := range pieces {
		if piece == nil {
			piece = &Column{numbers: slices.Repeat([]float64{math.NaN()}, parts[p].NumRows())}
			if piece.len() > 0 {
				t.addNotes(fmt.Sprintf("Not every table has the column %q.", c.name))
			}
		}
		if anyText {
			c.text = append(c.text, piece.allText()...)
		}
		if !anyWords {
			c.numbers = append(c.numbers, piece.numbers...)
		}
	}
	if anyWords && anyNumbers {
		t.addNotes(fmt.Sprintf("The column %q is text in some tables, so its numbers became text.", c.name))
	}
}
