package btdw

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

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
