package display

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/btdw"
)

// Answerer returns the function with which a kernel answers a notebook page that sorts, searches or pages
// through v, or nil if v is not shown as a table. Questions and answers are JSON, and come one at a time.
func Answerer(v any) func(ctx context.Context, question []byte) ([]byte, error) {
	whole := wholeGrid(v)
	if whole == nil {
		return nil
	}
	b := &browser{grid: sync.OnceValue(whole)}
	return b.answer
}

// wholeGrid returns a function that makes a grid of all of v's rows, with the columns that Render shows.
// That work waits for the first question, which most tables never get.
func wholeGrid(v any) func() *grid {
	r := reflect.ValueOf(v)
	if !r.IsValid() || r.Kind() == reflect.Pointer && r.IsNil() {
		return nil
	}
	switch v := addressed(v).(type) {
	case Bundler:
		return nil
	case *btdw.Scores:
		return func() *grid { return tableGrid(v.Top(v.Len())) }
	case []*btdw.Scores:
		if len(v) == 0 || slices.Contains(v, nil) {
			return nil
		}
		sweep := slices.Clone(v)
		return func() *grid { return sweepGrid(sweep) }
	}
	if t, _ := tableOf(v); t != nil && t.Err() == nil {
		return func() *grid { return tableGrid(t) }
	}
	if sliceGrid(r) == nil {
		return nil
	}
	// A later cell may sort or change the slice. Its output goes on showing the rows that it had.
	rows := reflect.MakeSlice(reflect.SliceOf(r.Type().Elem()), r.Len(), r.Len())
	reflect.Copy(rows, r)
	return func() *grid { return sliceGrid(rows) }
}

// A view is a choice and an order of a table's rows.
type view struct {
	Search     string
	Sort       *int // among the columns that are shown; nil for the table's own order
	Descending bool
}

// A question asks for Count rows of a view, from the one numbered From.
type question struct {
	view
	From, Count int
}

type answer struct {
	Total int        `json:"total"` // the rows in the view
	Rows  [][]string `json:"rows"`
}

const maxPage = 1000 // rows in one answer

// A browser answers questions about one table. It keeps the last view's rows, so that turning a page costs little.
type browser struct {
	grid func() *grid
	view view
	rows []int32 // nil until the first question
}

func (b *browser) answer(ctx context.Context, text []byte) (out []byte, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("reading the table panicked: %s", format(r, bareText))
		}
	}()
	var q question
	if err := json.Unmarshal(text, &q); err != nil {
		return nil, fmt.Errorf("the question about a table is malformed: %w", err)
	}
	g := b.grid()
	g.fill()
	if q.Sort != nil && (*q.Sort < 0 || *q.Sort >= len(g.picks) || g.picks[*q.Sort] == gap) {
		return nil, fmt.Errorf("the table has no column %d to sort by", *q.Sort)
	}
	if b.rows == nil || !reflect.DeepEqual(q.view, b.view) {
		rows := g.search(ctx, q.Search)
		if q.Sort != nil {
			sortRows(ctx, rows, g.orderOf(g.picks[*q.Sort]), q.Descending)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.view, b.rows = q.view, rows
	}
	page := b.rows[min(max(q.From, 0), len(b.rows)):]
	page = page[:min(max(q.Count, 0), maxPage, len(page))]
	lines := make([][]string, len(page))
	for k, i := range page {
		lines[k] = g.line(func(j int) string { return g.cell(int(i), j) })
	}
	return json.Marshal(answer{Total: len(b.rows), Rows: g.alignPoints(lines)})
}

// checkEvery is how many rows or comparisons pass between two looks at a context.
const checkEvery = 4096

// search returns the rows in which some cell, as it is shown, holds the text in either case.
func (g *grid) search(ctx context.Context, text string) []int32 {
	text = strings.ToLower(strings.TrimSpace(text))
	rows := []int32{}
	for i := range g.rows {
		if i%checkEvery == 0 && ctx.Err() != nil {
			break
		}
		found := text == ""
		for j := 0; j < g.columns && !found; j++ {
			found = strings.Contains(strings.ToLower(g.cell(i, j)), text)
		}
		if found {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// An order compares the rows of a table by one column.
type order struct {
	compare func(a, b int) int
	missing func(i int) bool
}

// sortRows leaves equal rows in the table's order, and puts missing cells last whichever way it sorts.
func sortRows(ctx context.Context, rows []int32, by order, descending bool) {
	var missing []int32
	present := rows[:0]
	for _, i := range rows {
		if by.missing(int(i)) {
			missing = append(missing, i)
		} else {
			present = append(present, i)
		}
	}
	copy(rows[len(present):], missing)

	comparisons, cancelled := 0, false
	slices.SortFunc(present, func(a, b int32) int {
		comparisons++
		if comparisons%checkEvery == 0 {
			cancelled = ctx.Err() != nil
		}
		switch {
		case cancelled:
			return 0 // rows that are all equal are soon sorted
		case descending:
			return cmp.Or(by.compare(int(b), int(a)), cmp.Compare(a, b))
		}
		return cmp.Or(by.compare(int(a), int(b)), cmp.Compare(a, b))
	})
}

// orderOf compares numbers by all their digits, and anything else by its text.
func (g *grid) orderOf(j int) order {
	if g.numeric != nil && !g.left(j) {
		return g.numeric(j)
	}
	keys := make([]string, g.rows)
	for i := range keys {
		keys[i] = sortKey(g.cell(i, j))
	}
	return order{
		compare: func(a, b int) int { return strings.Compare(keys[a], keys[b]) },
		missing: func(i int) bool { return keys[i] == "" },
	}
}

// sortKey rewrites text so that its bytes sort without regard to case, and with "node 2" before "node 10".
// A run of digits loses its leading zeros, and is put behind a zero and a byte for its length.
func sortKey(text string) string {
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	text = strings.ToLower(text)
	key := make([]byte, 0, 64)
	for start, end := 0, 0; start < len(text); start = end {
		end = start + 1
		if !isDigit(text[start]) {
			key = append(key, text[start])
			continue
		}
		for end < len(text) && isDigit(text[end]) {
			end++
		}
		digits := strings.TrimLeft(text[start:end], "0")
		key = append(key, '0', byte(min(len(digits), math.MaxUint8)))
		key = append(key, digits...)
	}
	return string(key)
}
