package layout

import (
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// A column is what the sampled rows show of one of their columns.
type column struct {
	at      int
	name    string         // empty if there is no header
	cells   []string       // one for each row
	count   map[string]int // of each value that is not empty
	filled  int
	numeric bool // nearly all of it is numbers

	values          []float64 // of the cells, if all are numbers
	lowest, highest float64   // of those
	whole           bool      // all are whole numbers, from 0
	sorted          bool      // they never fall
}

// profile describes column j of the rows.
func (l *Layout) profile(rows []row, j int) *column {
	c := newColumn(cellsOf(rows, j))
	c.at, c.name, c.numeric = j, l.Name(j), IsNumericColumn(rows, j)
	return c
}

func newColumn(cells []string) *column {
	c := &column{cells: cells, count: make(map[string]int, min(len(cells), grid.SampleRows))}
	for _, cell := range cells {
		if cell != "" {
			c.count[cell]++
			c.filled++
		}
	}
	var values []float64
	for _, cell := range cells {
		x, ok := numeral.Parse(cell)
		if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
			return c
		}
		values = append(values, x)
	}
	if values != nil {
		c.values, c.lowest, c.highest = values, slices.Min(values), slices.Max(values)
		c.whole, c.sorted = seq.All(values, func(x float64) bool { return x >= 0 && x == math.Trunc(x) && x < 1<<62 }), slices.IsSorted(values)
	}
	return c
}

// isDistinct reports whether every row has a value of its own.
func (c *column) isDistinct() bool { return len(c.count) == len(c.cells) }

// settles reports whether rows that agree in this column, of which there are some, agree in the other too.
func (c *column) settles(other *column) bool {
	with := map[string]string{}
	for i, cell := range c.cells {
		if earlier, seen := with[cell]; seen && earlier != other.cells[i] {
			return false
		}
		with[cell] = other.cells[i]
	}
	return !c.isDistinct()
}

// mostly reports whether f holds of nine in ten of the cells that are not empty.
func (c *column) mostly(f func(string) bool) bool {
	return c.filled > 0 && 10*seq.Count(c.cells, func(cell string) bool { return cell != "" && f(cell) }) >= 9*c.filled
}

// hasFractions reports whether the column is numbers, some of which are not whole.
func (c *column) hasFractions() bool { return c.numeric && slices.ContainsFunc(c.cells, isFraction) }

// rises reports whether the column is numbers that never fall, with steps enough to show it: 20, 20, 40, 60.
func (c *column) rises() bool { return c.sorted && len(c.count) >= max(2, min(10, len(c.cells)/6)) }

// dateOrClock matches the start of 2024-03-01, 2024/3/1, 01.03.2024 or 3/1/24, and all of 2024-03 or 9:30.
var dateOrClock = lex.Regexp(`^(\d{4}-\d\d(-\d\d|$)|\d{4}[/.]\d\d?[/.]\d\d?($|[ T])|\d\d?[-/.]\d\d?[-/.](\d\d|\d{4})($|[ T,])|\d\d?:\d\d(:[\d.]+)?$)`)

func isDate(cell string) bool {
	return len(cell) > 3 && cell[0]-'0' <= 9 && strings.ContainsAny(cell[1:], "-/.:") && dateOrClock().MatchString(cell)
}

// isUnixTime reports whether a cell could be a time from 1989 to the given number of seconds since 1970,
// in seconds or in thousandths, millionths or billionths of them.
func isUnixTime(cell string, latest float64) bool {
	x, _ := numeral.Parse(cell)
	for unit := 1.0; unit <= 1e9; unit *= 1000 {
		if x >= 6e8*unit && x <= latest*unit {
			return true
		}
	}
	return false
}

func isInteger(cell string) bool {
	_, ok := numeral.Integer(cell)
	return ok
}

func isFraction(cell string) bool { return strings.ContainsAny(strings.TrimSuffix(cell, ".0"), ".,") }

// A pairing is the graph that two columns would give, as the ends of edges.
type pairing struct {
	source, target *column
	// The two ends of real edges name the same nodes. Of each column, some share of the cells
	// has its value in the other column too; these are the smaller and the larger share.
	leastShared, mostShared float64
	loops                   int     // rows with one value twice
	chanceLoops             float64 // as many as two unrelated columns with these values would have
	repeats                 int     // rows whose pair came before
	equalPairs              int     // pairs of rows that have the same pair
}

func pair(source, target *column) pairing {
	p := pairing{source: source, target: target}
	var sourcesShared, targetsShared float64
	seen := make(map[[2]string]int, min(len(source.cells), grid.SampleRows))
	for i, from := range source.cells {
		to := target.cells[i]
		p.chanceLoops += float64(target.count[from]) / float64(len(source.cells))
		if from == to {
			if from != "" {
				p.loops++
			}
			continue
		}
		if target.count[from] > 0 {
			sourcesShared++
		}
		if source.count[to] > 0 {
			targetsShared++
		}
		before := seen[[2]string{from, to}]
		seen[[2]string{from, to}]++
		p.repeats += min(before, 1)
		p.equalPairs += before
	}
	sourcesShared /= float64(max(source.filled, 1))
	targetsShared /= float64(max(target.filled, 1))
	p.leastShared, p.mostShared = min(sourcesShared, targetsShared), max(sourcesShared, targetsShared)
	return p
}

// isPlausible reports whether the pairing looks like a network: the columns share values, and seldom on one row.
// Two columns of classes or ratings share theirs too, but often on one row.
func (p pairing) isPlausible() bool { return p.leastShared > 0 && p.hasFewLoops() }

func (p pairing) hasFewLoops() bool { return 10*p.loops <= len(p.source.cells) }

func (p pairing) has(c *column) bool { return c == p.source || c == p.target }

func isYearOrUnixTime(cell string) bool {
	year, ok := numeral.Integer(cell)
	return ok && year >= 1900 && year <= 2100 || isUnixTime(cell, 4e9)
}
