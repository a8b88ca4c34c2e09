package layout

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// The marks with which people fill in a matrix by hand.
var (
	ticks   = strings.Fields(`x v o × * + • ● ✓ ✔ ✗ ✘ √ ☑ y yes ja oui si sí`)
	unticks = strings.Fields(`n no nein non ☐`)
)

// ReadTicks turns the marks of a ticked matrix into 1 and 0.
//
//	,a,b,c
//	a,-,x,
//	b,x,-,x
//
// Among numbers, a mark on the diagonal only says that a node is itself.
func (l *Layout) ReadTicks() {
	below := l.Body[1:]
	if len(below) < 2 || widest(l.Body) < l.Margin+3 || l.file.Options.Source != "" || heading.FindEnds(l.Top.Cells).Sure || !distinct(below, l.Margin) {
		return
	}
	marks := map[string]string{"": "0"} // with what each stands for
	tick, numbers, offDiagonal := "", false, false
	for i, s := range below {
		for j, cell := range s.Cells[min(l.Margin+1, len(s.Cells)):] {
			switch word := strings.ToLower(cell); {
			case slices.Contains(ticks, word) && (tick == "" || tick == word):
				tick, marks[cell] = word, "1"
				offDiagonal = offDiagonal || i != j
			case slices.Contains(unticks, word):
				marks[cell] = "0"
			case !isEntry(cell):
				return
			case !isZero(cell) && !numeral.IsMissing(cell):
				numbers = true
			}
		}
	}
	if tick == "" || numbers && offDiagonal {
		return
	}
	meaning := "an edge"
	if numbers {
		meaning = "no edge"
		for cell := range marks {
			marks[cell] = "0"
		}
	}
	l.file.Note("%s in the matrix was read as %s", phrase.Quote(tick), meaning)
	first := l.Top.Line + 1
	if !l.HasHeader && l.Top.Cell(l.Margin) != "" && seq.All(l.Top.Cells[l.Margin+1:], func(cell string) bool { return marks[cell] != "" || numeral.IsMissing(cell) }) {
		first-- // there is no header
	}
	start := l.Margin + 1
	l.rewrite(first, func(cells [][]byte) [][]byte {
		for len(cells) < l.Top.Extent() { // people stop typing after the last tick
			cells = append(cells, nil)
		}
		for j := start; j < min(len(cells), l.Top.Extent()+1); j++ {
			if entry, ok := marks[string(cells[j])]; ok && (len(cells[j]) > 0 || j < l.Top.Extent()) {
				cells[j] = []byte(entry)
			}
		}
		return cells
	})
	l.Top = l.Body[0]
}

func isEntryOrTick(cell string) bool {
	word := strings.ToLower(cell)
	return isEntry(cell) || slices.Contains(ticks, word) || slices.Contains(unticks, word)
}
