package display

import (
	"fmt"
	"html"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A grid is anything shown in rows and columns. Only the cells that are shown are asked for.
type grid struct {
	caption       string
	extent        string // ends the caption, if that says which rows these are
	rows, columns int
	header        func(j int) string // nil for none
	left          func(j int) bool   // whether a column is text; nil for none
	cell          func(i, j int) string
	numeric       func(j int) order // sorts a column that is not text; nil to sort all as text
	whole         int               // the rows of the table whose top this is, or 0
	notes         []string
	matrix        bool // show less of it

	lines [][]string // the cells shown, the header first
	picks []int      // the column of each
}

const gap = -1 // stands for the rows or columns that are left out

// pick returns all of n indices if there are at most limit, and otherwise the first and last few.
func pick(n, limit, head, tail int) []int {
	var list []int
	for i := 0; i < n; i++ {
		if n > limit && i == head {
			list, i = append(list, gap), n-tail
		}
		list = append(list, i)
	}
	return list
}

func (g *grid) fill() {
	if g.picks != nil {
		return
	}
	rows := pick(g.rows, 100, 15, 5)
	g.picks = pick(g.columns, 30, 15, 5)
	if g.matrix {
		rows, g.picks = pick(g.rows, 36, 8, 3), pick(g.columns, 20, 6, 3)
	} else if len(rows) < g.rows || len(g.picks) < g.columns {
		g.notes = append([]string{fmt.Sprintf("%d rows and %d columns in all.", g.rows, g.columns)}, g.notes...)
	}
	if g.header != nil {
		g.lines = append(g.lines, g.line(g.header))
	}
	for _, i := range rows {
		g.lines = append(g.lines, g.line(func(j int) string {
			if i == gap {
				return "…"
			}
			return g.cell(i, j)
		}))
	}
}

// line returns the cells of one row, in the columns that are shown.
func (g *grid) line(cell func(j int) string) []string {
	line := make([]string, len(g.picks))
	for k, j := range g.picks {
		line[k] = "…"
		if j != gap {
			line[k] = printable(cut(cell(j), 200))
		}
	}
	return line
}

func (g *grid) isLeft(k int) bool { return g.left != nil && g.picks[k] != gap && g.left(g.picks[k]) }

func (g *grid) bundle() Bundle { return rich(g.text(), htmlType, g.html()) }

func (g *grid) text() string {
	g.fill()
	widths := make([]int, len(g.picks))
	for _, line := range g.lines {
		for k, cell := range line {
			widths[k] = max(widths[k], columnsOf(cell))
		}
	}
	var out []string
	if g.caption != "" {
		out = append(out, g.caption+g.extent)
	}
	for _, line := range g.lines {
		cells := make([]string, len(line))
		for k, cell := range line {
			pad := strings.Repeat(" ", widths[k]-columnsOf(cell))
			if cells[k] = pad + cell; g.isLeft(k) {
				cells[k] = cell + pad
			}
		}
		out = append(out, strings.TrimRight(strings.Join(cells, "  "), " "))
	}
	for _, note := range g.notes {
		out = append(out, "Note: "+note)
	}
	return strings.Join(out, "\n")
}

func (g *grid) html() string {
	g.fill()
	var b strings.Builder
	if g.caption != "" { // a caption element would wrap to the width of a narrow table
		caption := escape(g.caption)
		if g.extent != "" { // the page hides it when it shows other rows
			caption += `<span class="wb-still">` + escape(g.extent) + "</span>"
		}
		b.WriteString("<p><strong>" + caption + "</strong></p>")
	}
	// ARIA's count, which takes in the header, tells a page that there are more rows to ask for.
	if all := 1 + max(g.rows, g.whole); g.header != nil && all > len(g.lines) {
		fmt.Fprintf(&b, `<table aria-rowcount="%d">`, all)
	} else {
		b.WriteString("<table>")
	}
	row := func(tag string, line []string) {
		b.WriteString("<tr>")
		for k, cell := range line {
			align := "right"
			if g.isLeft(k) {
				align = "left"
			}
			fmt.Fprintf(&b, `<%s align="%s">%s</%[1]s>`, tag, align, escape(cell))
		}
		b.WriteString("</tr>")
	}
	body := g.lines
	if g.header != nil {
		b.WriteString("<thead>")
		row("th", body[0])
		b.WriteString("</thead>")
		body = body[1:]
	}
	b.WriteString("<tbody>")
	for _, line := range g.alignPoints(body) {
		row("td", line)
	}
	return b.String() + "</tbody></table>" + notesHTML(g.notes)
}

func notesHTML(notes []string) string {
	if len(notes) == 0 {
		return ""
	}
	lines := make([]string, len(notes))
	for i, note := range notes {
		lines[i] = escape(note)
	}
	return "<p><em>" + strings.Join(lines, "<br>") + "</em></p>"
}

// alignPoints returns the lines with spaces as wide as digits after each plain number,
// so that the decimal points of a right-aligned column stand in line.
func (g *grid) alignPoints(lines [][]string) [][]string {
	places := func(cell string) int { // counting the point; −1 for anything but a plain number
		if cell == "" || strings.Trim(cell, "-0123456789.") != "" {
			return -1
		}
		return len(strings.TrimLeft(cell, "-0123456789"))
	}
	most := make([]int, len(g.picks))
	for _, line := range lines {
		for k, cell := range line {
			most[k] = max(most[k], places(cell))
		}
	}
	padded := make([][]string, len(lines))
	for i, line := range lines {
		for k, cell := range line {
			if n := places(cell); n >= 0 && n < most[k] && !g.isLeft(k) {
				if n == 0 {
					cell, n = cell+"\u2008", 1 // as wide as a point
				}
				cell += strings.Repeat("\u2007", most[k]-n)
			}
			padded[i] = append(padded[i], cell)
		}
	}
	return padded
}

// escape makes text safe in HTML. JupyterLab would typeset whatever lies between two dollar signs
// or after \( in one element, so those get an element of their own.
func escape(text string) string {
	text = html.EscapeString(text)
	if strings.ContainsAny(text, `$\`) {
		text = strings.NewReplacer("$", "<span>$</span>", `\`, `<span>\</span>`).Replace(text)
	}
	return text
}

// printable quotes text that would break a line or drive a terminal.
func printable(s string) string {
	if strings.IndexFunc(s, unicode.IsControl) < 0 {
		return strings.ToValidUTF8(s, "\ufffd")
	}
	return strconv.Quote(s)
}

// columnsOf returns the width of s in a terminal.
func columnsOf(s string) (n int) {
	for _, r := range s {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n++
		}
		if !unicode.Is(unicode.Mn, r) {
			n++
		}
	}
	return n
}

// sliceGrid returns a table for a slice of structs that have no text of their own, or else nil.
func sliceGrid(v reflect.Value) *grid {
	if v.Kind() != reflect.Slice && v.Kind() != reflect.Array || v.Len() == 0 {
		return nil
	}
	t := v.Type().Elem()
	if t.Kind() != reflect.Struct || t.NumField() == 0 || ownText(v) != nil || ownText(v.Index(0)) != nil {
		return nil
	}
	return &grid{
		rows: v.Len(), columns: t.NumField(),
		header: func(j int) string { return t.Field(j).Name },
		left: func(j int) bool {
			kind := t.Field(j).Type.Kind()
			return kind < reflect.Int || kind > reflect.Complex128
		},
		cell: func(i, j int) string {
			field := v.Index(i).Field(j)
			if field.Kind() == reflect.Float64 && ownText(field) == nil {
				return number(field.Float())
			}
			return formatValue(field, cellText)
		},
		numeric: func(j int) order {
			field := func(i int) reflect.Value { return v.Index(i).Field(j) }
			return order{
				compare: func(a, b int) int { return compare(field(a), field(b)) },
				missing: func(i int) bool { return field(i).CanFloat() && math.IsNaN(field(i).Float()) },
			}
		},
	}
}
