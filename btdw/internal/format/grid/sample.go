package grid

import (
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

const (
	SampleRows  = 1000    // rows on which the layout is judged,
	sampleCells = 1 << 16 // or fewer if they are wide
	MaxTitle    = 30      // rows that may stand above the header
)

// A SampleRow is a lasting copy of a row.
type SampleRow struct {
	Cells     []string
	Line      int
	Comment   string
	AllQuoted bool
}

// Filled counts the cells that are not empty.
func (s SampleRow) Filled() int {
	return seq.Count(s.Cells, func(c string) bool { return c != "" })
}

// Extent is the number of cells up to the last that is not empty.
func (s SampleRow) Extent() int {
	n := len(s.Cells)
	for n > 0 && s.Cells[n-1] == "" {
		n--
	}
	return n
}

func (s SampleRow) Cell(j int) string {
	if j < len(s.Cells) {
		return s.Cells[j]
	}
	return ""
}

// Numeric reports whether every cell is a plain number or empty.
func (s SampleRow) Numeric() bool {
	return !slices.ContainsFunc(s.Cells, func(c string) bool { return c != "" && !numeral.Is(c) })
}

// String returns the row as messages show it.
func (s SampleRow) String() string {
	return phrase.Quote(strings.TrimLeft(strings.Join(s.Cells[:min(s.Extent(), 40)], ", "), ", "))
}

// A Grid is a source of rows, with a look at the first of them.
type Grid struct {
	Rows      RowSource   // from the very first
	Splitter  *Splitter   // the same, if they are delimited text
	Sheet     Sheet       // the same, if they are a sheet
	Delimiter byte        // 0 unless they are text
	Sample    []SampleRow // the first rows that have cells
	Comments  []SampleRow // those among them that cannot be data
	Whole     bool        // the sample holds every row
	Fault     error       // that ended the sample, if any

	HasHeader bool           // the first row is known to name the columns
	Types     []reading.Type // of the columns, if the source declares them
}

// TakeSample reads the first rows. A fault ends the sample, and shows when the rows are read in earnest.
func TakeSample(rows RowSource) (g Grid) {
	for cells := 0; len(g.Sample) < SampleRows && (cells < sampleCells || len(g.Sample) < 5); {
		r, err := rows.Next()
		if r == nil {
			g.Whole, g.Fault = err == nil, err
			break
		}
		s := SampleRow{Line: r.Line, Comment: string(r.Comment), AllQuoted: r.allQuoted}
		for _, cell := range r.Cells {
			s.Cells = append(s.Cells, string(cell))
		}
		cells += len(s.Cells)
		if s.Cells != nil {
			g.Sample = append(g.Sample, s)
		} else if len(g.Comments) < SampleRows {
			g.Comments = append(g.Comments, s)
		}
	}
	return g
}

// Share returns the share of the rows, other than possible comments, of which f holds.
func (g *Grid) Share(f func(SampleRow) bool) float64 {
	rows := seq.Count(g.Sample, func(s SampleRow) bool { return s.Comment == "" })
	if rows == 0 {
		return float64(seq.Count(g.Sample, f)) / float64(max(len(g.Sample), 1))
	}
	return float64(seq.Count(g.Sample, func(s SampleRow) bool { return s.Comment == "" && f(s) })) / float64(rows)
}

// UsualWidth returns the commonest number of cells. Of equals it takes the later, as titles come first.
func UsualWidth(rows []SampleRow) (width int) {
	times := map[int]int{}
	for _, s := range rows {
		if s.Comment != "" {
			continue
		}
		times[len(s.Cells)]++
		if times[len(s.Cells)] >= times[width] && (len(s.Cells) > 1 || times[1] > times[width] || width == 0) {
			width = len(s.Cells)
		}
	}
	if width == 0 && len(rows) > 0 {
		return len(rows[len(rows)-1].Cells)
	}
	return width
}
