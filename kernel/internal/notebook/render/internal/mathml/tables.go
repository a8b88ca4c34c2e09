package mathml

import "strings"

// A layout describes an environment.
type layout struct {
	left, right string // its brackets
	columns     string // each column's alignment, l, c or r, repeated as needed
	class       string // for the style sheet, which sets the gaps
	style       string // attributes of the table
}

const displayed = ` displaystyle="true"`

var environments = map[string]layout{
	"matrix":      {columns: "c", class: "matrix"},
	"pmatrix":     {left: "(", right: ")", columns: "c", class: "matrix"},
	"bmatrix":     {left: "[", right: "]", columns: "c", class: "matrix"},
	"Bmatrix":     {left: "{", right: "}", columns: "c", class: "matrix"},
	"vmatrix":     {left: "|", right: "|", columns: "c", class: "matrix"},
	"Vmatrix":     {left: "‖", right: "‖", columns: "c", class: "matrix"},
	"smallmatrix": {columns: "c", class: "small"},
	"array":       {columns: "c", class: "matrix"},
	"cases":       {left: "{", columns: "l", class: "cases"},
	"dcases":      {left: "{", columns: "l", class: "cases", style: displayed},
	"aligned":     {columns: "rl", class: "aligned", style: displayed},
	"align":       {columns: "rl", class: "aligned", style: displayed},
	"split":       {columns: "rl", class: "aligned", style: displayed},
	"eqnarray":    {columns: "rcl", class: "small", style: displayed},
	"gathered":    {columns: "c", class: "aligned", style: displayed},
	"gather":      {columns: "c", class: "aligned", style: displayed},
	"multline":    {columns: "c", class: "aligned", style: displayed},
	"equation":    {columns: "c", class: "aligned", style: displayed},
}

// environment reads from after \begin to the end of its \end.
func (p *parser) environment() string {
	name := p.verbatim()
	env, known := environments[strings.TrimSuffix(name, "*")]
	if name == "array" {
		columns := strings.Map(func(r rune) rune {
			if strings.ContainsRune("lcr", r) {
				return r
			}
			return -1
		}, p.verbatim())
		if columns != "" {
			env.columns = columns
		}
	}
	var before, after string
	if !known {
		env, before = environments["matrix"], failure(`\begin{`+name+`}`).xml
	}
	body := table(p.rows(), env)
	if !p.accept(`\end`) || p.verbatim() != name {
		after = failure(`\end{` + name + `}?`).xml
	}
	return element("mrow", before, fence(env.left, "prefix"), body, fence(env.right, "postfix"), after)
}

// rows reads cells that & and \\ divide.
func (p *parser) rows() [][]string {
	defer func(tag string) { p.tag = tag }(p.tag)
	p.tag = ""
	var rows [][]string
	var row []string
	for {
		prev := opening
		if len(row) > 0 && p.peek() == "+" {
			prev = ordinary // "& + x" continues a sum, where "& -1" is an entry of a matrix
		}
		row = append(row, p.list(prev))
		if p.accept("&") {
			continue
		}
		if p.tag != "" {
			row[len(row)-1], p.tag = element("mrow", row[len(row)-1], space("2em"), p.tag), ""
		}
		more := p.accept(`\\`) || p.accept(`\cr`)
		if blank := len(row) == 1 && row[0] == element("mrow"); more || !blank || len(rows) == 0 {
			rows = append(rows, row)
		}
		if !more {
			return rows
		}
		p.gap()
		row = nil
	}
}

// gap skips the length in \\[2pt].
func (p *parser) gap() {
	start := p.pos
	length, ok := p.optional()
	if unit := strings.TrimLeft(length, "-.0123456789 "); ok && (unit == length || !strings.Contains(" pt em ex mm cm ", " "+unit+" ")) {
		p.pos = start
	}
}

func table(rows [][]string, env layout) string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = element(`mtd class="wb-`+string(env.columns[j%len(env.columns)])+`"`, cell)
		}
		lines[i] = element("mtr", cells...)
	}
	return element(`mtable class="wb-`+env.class+`"`+env.style, lines...)
}
