package display

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

// graphBundle draws a small graph, and sums up any other.
func graphBundle(g *btdw.Graph, pictures bool) Bundle {
	summary := g.Summary()
	notes := summary.Notes
	summary.Notes = nil
	if n := g.NumNodes(); pictures && n > 0 && n <= 40 && g.NumEdges() <= 200 {
		c := chart.Network(g, nil).Title(summary.String())
		for _, note := range notes {
			c.Note(note)
		}
		b := chartBundle(c, true)
		b[plainType] = []byte(g.String())
		return b
	}
	markup := "<p><strong>" + escape(summary.String()) + "</strong></p>"
	if g.NumNodes() > 0 {
		var names []string
		for i := range min(g.NumNodes(), 8) {
			names = append(names, cut(g.Label(i), 60))
		}
		if g.NumNodes() > len(names) {
			names = append(names, "…")
		}
		markup += "<p>Nodes: " + escape(strings.Join(names, ", ")) + "</p>"
	}
	if t := g.Attributes(); t != nil {
		markup += "<p>Attributes: " + escape(cut(strings.Join(t.Columns(), ", "), 500)) + "</p>"
	}
	return rich(g.String(), htmlType, markup+notesHTML(notes))
}

func scoresBundle(s *btdw.Scores) Bundle {
	const shown = 10
	g := tableGrid(s.Top(shown))
	g.caption, g.whole = heading(s), s.Len()
	if s.Len() > shown {
		g.extent = fmt.Sprintf(": the top %d of %d nodes", shown, s.Len())
	}
	return g.bundle()
}

func heading(s *btdw.Scores) string {
	info := s.Info()
	name := cmp.Or(info.Name, info.Measure, "Scores")
	if info.Parameters != "" {
		name += " (" + info.Parameters + ")"
	}
	return name
}

// sweepGrid gives each result of a sweep one row.
func sweepGrid(sweep []*btdw.Scores) *grid {
	g := &grid{rows: len(sweep), columns: 4, left: func(j int) bool { return j < 2 }}
	g.header = func(j int) string { return [...]string{"result", "top node", "its score", "IPR"}[j] }
	g.cell = func(i, j int) string {
		s := sweep[i]
		switch {
		case j == 0:
			return heading(s)
		case s.Len() == 0:
			return ""
		case j == 2 && s.Info().Log:
			return "exp(" + s.Top(1).Cell(0, 2) + ")"
		case j < 3:
			return s.Top(1).Cell(0, j)
		}
		unit, err := s.Normalize(btdw.ByMax) // this undoes logarithms
		if err != nil {
			return ""
		}
		return number(btdw.IPR(unit.Values()))
	}
	g.numeric = func(j int) order {
		numbers := make([]float64, len(sweep))
		for i := range sweep {
			numbers[i] = logOfCell(g.cell(i, j))
		}
		return numberOrder(numbers)
	}
	seen := map[string]bool{}
	for _, s := range sweep {
		for _, note := range s.Info().Notes {
			if !seen[note] {
				seen[note], g.notes = true, append(g.notes, note)
			}
		}
	}
	return g
}

// logOfCell reads a cell of a sweep back, as "1.5" or "exp(800)", and returns its logarithm,
// which keeps the order of scores that would overflow. A missing cell is NaN.
func logOfCell(cell string) float64 {
	exponent, isLog := strings.CutPrefix(cell, "exp(")
	x, err := strconv.ParseFloat(strings.TrimSuffix(exponent, ")"), 64)
	switch {
	case err != nil:
		return math.NaN()
	case isLog:
		return x
	}
	return math.Log(x)
}

func tableGrid(t *btdw.Table) *grid {
	names := t.Columns()
	return &grid{
		rows: t.NumRows(), columns: len(names), cell: t.Cell, notes: t.Notes(),
		header: func(j int) string { return names[j] },
		left:   func(j int) bool { return !t.IsNumeric(names[j]) },
		numeric: func(j int) order {
			numbers, _ := t.Numbers(names[j]) // it fails only for text
			return numberOrder(numbers)
		},
	}
}

func numberOrder(numbers []float64) order {
	return order{
		compare: func(a, b int) int { return cmp.Compare(numbers[a], numbers[b]) },
		missing: func(i int) bool { return math.IsNaN(numbers[i]) },
	}
}

// tableOf returns the table by which a result is shown, and its caption. The table is nil for any other value.
func tableOf(v any) (t *btdw.Table, caption string) {
	switch v := v.(type) {
	case *btdw.Table:
		return v, ""
	case *btdw.Joined:
		return v.Table, ""
	case *btdw.Comparison:
		return v.Table, firstLine(v.String())
	case *btdw.Partition:
		return v.Summary(), firstLine(v.String())
	case *btdw.Groups:
		return v.Count(), ""
	}
	return nil, ""
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

func matrixGrid(m mat.Matrix) *grid {
	rows, columns := m.Dims()
	return newMatrixGrid(rows, columns, func(i, j int) string { return number(m.At(i, j)) })
}

func newMatrixGrid(rows, columns int, cell func(i, j int) string) *grid {
	return &grid{caption: fmt.Sprintf("%d × %d matrix", rows, columns), rows: rows, columns: columns, matrix: true, cell: cell}
}

// number writes whole numbers in full and others to 7 significant figures, as btdw's tables do.
func number(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

// longFormula is the length of LaTeX beyond which plain text, which wraps, reads better.
const longFormula = 300

func polynomialBundle(p btdw.Polynomial) Bundle {
	text := cut(p.String(), fullText.total)
	if latex := p.LaTeX(); len(latex) <= longFormula {
		return rich(text, latexType, "$$"+latex+"$$")
	}
	return plain(text)
}

// polynomialsBundle sets a small matrix as a formula, and a large one as a table.
func polynomialsBundle(m btdw.PolynomialMatrix) Bundle {
	columns := 0
	for _, row := range m {
		columns = max(columns, len(row))
	}
	g := newMatrixGrid(len(m), columns, func(i, j int) string {
		if j >= len(m[i]) {
			return ""
		}
		return m[i][j].String()
	})
	if g.rows == 0 || max(g.rows, g.columns) > 12 {
		return g.bundle()
	}
	var lines []string
	for _, row := range m {
		var cells []string
		for _, p := range row {
			cells = append(cells, p.LaTeX())
		}
		line := strings.Join(cells, " & ")
		if len(line) > longFormula {
			return g.bundle()
		}
		lines = append(lines, line)
	}
	return rich(g.text(), latexType, `$$\begin{bmatrix} `+strings.Join(lines, ` \\ `)+` \end{bmatrix}$$`)
}
