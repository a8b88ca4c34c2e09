package btdw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Tabular is a [*Table] or a [*Joined]. It may also be a [*Scores] or a [*Partition],
// which stand for a table of the column node and a column under their name.
type Tabular interface{ asTable() *Table }

func (t *Table) asTable() *Table { return t }

// tableFrom returns the table that data stands for, and its error.
func tableFrom(data Tabular) (*Table, error) {
	var t *Table
	if joined, ok := data.(*Joined); data != nil && (!ok || joined != nil) {
		t = data.asTable()
	}
	return t, t.Err()
}

var errNoScores = &ParameterError{Name: "the scores", Value: nil, Want: "the result of at least one measure"}

// SideBySide returns a table of the column node, and a column for each of the scores, matched by label.
// An estimate brings a second column, of standard errors.
//
// A column is named by [Scores.Named], or else after the measure and any parameters that tell it from
// another, as in "katz θ=0.5". The rows are the nodes of the first scores, and then any that only later ones have.
func SideBySide(scores ...*Scores) *Table {
	if len(scores) == 0 || slices.Contains(scores, nil) {
		return failedTable(errNoScores)
	}
	labels, rowsOf := alignLabels(scores)
	t := &Table{}
	columns := []Column{{name: "node", text: labels}}
	for i, s := range namedApart(scores) {
		for _, c := range s.columns() {
			if rowsOf[i] != nil {
				c = c.pick(rowsOf[i])
			}
			columns = append(columns, c)
		}
		t.addNotes(s.namedNotes()...)
		if lacking := len(labels) - s.Len(); lacking > 0 {
			t.addNotes(fmt.Sprintf("%s has no score for %s.", s.columnName(), counted(lacking, "node")))
		}
	}
	return chained(t.withColumns(columns))
}

// alignLabels returns every label of the scores once, and for each of the scores the position of each label in it, or −1.
// The positions are nil for scores that have just those labels, in that order.
func alignLabels(scores []*Scores) (labels []string, rowsOf [][]int) {
	first := scores[0].labels
	labels = first.Strings()
	later := map[string]bool{}
	for _, s := range scores {
		if s.labels == first {
			continue
		}
		for _, label := range s.Labels() {
			if _, known := first.Index(label); !known && !later[norm.NFC.String(label)] {
				later[norm.NFC.String(label)] = true
				labels = append(labels, label)
			}
		}
	}
	rowsOf = make([][]int, len(scores))
	for i, s := range scores {
		if s.labels == first && len(later) == 0 {
			continue
		}
		rowsOf[i] = slices.Repeat([]int{-1}, len(labels))
		for row, label := range labels {
			if node, ok := s.labels.Index(label); ok {
				rowsOf[i][row] = node
			}
		}
	}
	return labels, rowsOf
}

// Merge returns every row of t, with the columns of the row of other that has the same cells in the key columns.
// Both tables must have the keys under those names. A column whose name is taken gets the suffix "_2".
//
// A row that matches none gets missing cells, and notes list what matched nothing on either side. A missing key matches nothing.
// It is an error if a row matches two, or if no row matches at all.
func (t *Table) Merge(other Tabular, keys ...string) *Table { return chained(t.merge(other, keys)) }

func (t *Table) merge(data Tabular, keys []string) (*Table, error) {
	other, err := tableFrom(data)
	if err := cmp.Or(t.Err(), err); err != nil {
		return nil, err
	}
	if len(keys) == 0 {
		return nil, &ParameterError{Name: "the number of keys", Value: 0, Want: `the name of a column that both tables have, such as "node"`}
	}
	ours, err := t.columnsNamed(keys)
	if err != nil {
		return nil, err
	}
	theirs, err := other.columnsNamed(keys)
	if err != nil {
		return nil, err
	}
	for k := range keys {
		// A computed 0.5 has no spelling of its own, so it must match a file's "0.50".
		if a, b := &ours[k], &theirs[k]; a.numbers != nil && b.numbers != nil && (a.text == nil || b.text == nil) {
			a.text, b.text = nil, nil
		}
	}
	rowOf, err := matchRows(ours, theirs)
	if err != nil {
		return nil, err
	}
	var lone, unused []string
	used := make([]bool, other.NumRows())
	for row, match := range rowOf {
		if match < 0 {
			lone = append(lone, shownKey(ours, row))
		} else {
			used[match] = true
		}
	}
	for row := range used {
		if !used[row] {
			unused = append(unused, shownKey(theirs, row))
		}
	}
	if len(lone) > 0 && len(lone) == t.NumRows() {
		return nil, &ParameterError{Name: "the key", Value: quoteSome(keys, 5),
			Want: fmt.Sprintf("cells that the tables share, but one holds %s and the other %s", quoteSome(lone, 2), quoteSome(unused, 2))}
	}
	merged := &Table{columns: slices.Clone(t.columns), notes: t.notes}
	merged.appendPicked(other.columnsBesides(theirs), rowOf)
	merged.addNotes(other.notes...)
	merged.noteLabels("Rows with no match in the other table", lone)
	merged.noteLabels("Rows of the other table that were left out", unused)
	return merged, nil
}

// matchRows returns, for each row of our key columns, the row of theirs that has the same cells, or −1.
func matchRows(ours, theirs []Column) ([]int, error) {
	rowsWith := make(map[string][2]int, theirs[0].len()) // the first and the last
	for row := range theirs[0].len() {
		if slices.ContainsFunc(theirs, func(c Column) bool { return c.isMissing(row) }) {
			continue
		}
		key := rowKey(theirs, row)
		rows, seen := rowsWith[key]
		if !seen {
			rows[0] = row
		}
		rowsWith[key] = [2]int{rows[0], row}
	}
	rowOf := slices.Repeat([]int{-1}, ours[0].len())
	for row := range rowOf {
		rows, found := rowsWith[rowKey(ours, row)]
		if rows[0] != rows[1] {
			return nil, &ParameterError{Name: "the key", Value: strconv.Quote(shownKey(ours, row)),
				Want: fmt.Sprintf("one row for it in the other table, but rows %d and %d both have it; Filter or group that table first", rows[0]+1, rows[1]+1)}
		}
		if found {
			rowOf[row] = rows[0]
		}
	}
	return rowOf, nil
}

// rowKey returns a string that is equal for two rows just if their cells are, but for how Unicode stores an accent.
func rowKey(keys []Column, row int) string {
	var key string
	for _, c := range keys {
		var cell string
		switch {
		case c.isMissing(row):
		case c.text == nil && c.numbers[row] == 0: // or −0
			cell = "0"
		default:
			cell = norm.NFC.String(c.exact(row))
		}
		if len(keys) == 1 {
			return cell
		}
		key += strconv.Itoa(len(cell)) + ":" + cell
	}
	return key
}

func shownKey(keys []Column, row int) string {
	cells := make([]string, len(keys))
	for k, c := range keys {
		cells[k] = c.exact(row)
	}
	return strings.Join(cells, ", ")
}

// appendPicked adds some rows of other columns to t, which is still being made. A name that is taken gets the suffix "_2".
func (t *Table) appendPicked(columns []Column, rows []int) {
	for _, c := range columns {
		for slices.Contains(t.Columns(), c.name) {
			c.name += "_2"
		}
		t.columns = append(t.columns, c.pick(rows))
	}
}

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
