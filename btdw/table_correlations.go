package btdw

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/walkbook/walkbook/btdw/internal/par"
)

// Correlations returns the matrix of correlations between the named columns, or with no names between all columns of numbers.
// The method is "kendall", "spearman" or "pearson". Ties are as in [KendallTau],
// or for a column of scores as in [Scores.Ranks].
// The first column is named after the method, and labels the rows.
//
// Each pair of columns is taken over the rows that have both numbers. A correlation that is not defined,
// as with a constant column, is missing. Notes tell of both.
func (t *Table) Correlations(method string, names ...string) *Table {
	columns, err := t.numberColumns(names, nil)
	if err != nil {
		return failedTable(err)
	}
	name := strings.ToLower(method)
	if !slices.Contains([]string{"kendall", "spearman", "pearson"}, name) {
		return failedTable(&ParameterError{Name: "the method", Value: strconv.Quote(method), Want: `"kendall", "spearman" or "pearson"`})
	}
	samples := make([]sample, len(columns))
	par.Each(len(columns), func(j int) { samples[j] = newSample(name, columns[j]) })

	matrix := []Column{{name: name}}
	for _, c := range columns {
		matrix[0].text = append(matrix[0].text, c.name)
		matrix = append(matrix, Column{name: c.name, numbers: make([]float64, len(columns))})
	}
	par.Each(len(columns)*len(columns), func(cell int) {
		if i, j := cell/len(columns), cell%len(columns); i <= j {
			r := samples[i].correlation(samples[j], name)
			if i == j && !math.IsNaN(r) {
				r = 1 // whatever the rounding
			}
			matrix[1+i].numbers[j], matrix[1+j].numbers[i] = r, r
		}
	})

	result := &Table{notes: t.notes}
	for j, c := range columns {
		if missing := c.countMissing(); missing > 0 {
			result.addNotes(fmt.Sprintf("Left out of each pair with %q: %s where it is missing.", c.name, counted(missing, "row")))
		}
		if slices.ContainsFunc(matrix[1+j].numbers, math.IsNaN) {
			result.addNotes("A correlation is missing where a column is constant over the rows of the pair, or, for Pearson's, infinite.")
		}
	}
	return chained(result.withColumns(matrix))
}

// A sample is a column that is ready to be correlated with several others.
type sample struct {
	Column
	complete bool // no number is missing; if one is, the fields below are not set
	varies   bool // by more than rounding
	ranks    ranking
	scaled   []float64 // only for Pearson's correlation
}

func newSample(method string, c Column) sample {
	numbers := c.numbers
	s := sample{Column: c, complete: !slices.ContainsFunc(numbers, math.IsNaN)}
	if !s.complete || len(numbers) < 2 {
		return s
	}
	rule := tiesIn(numbers)
	if c.ties != nil {
		rule = *c.ties
	}
	s.ranks = rule.rank(numbers, indices(len(numbers)))
	s.varies = s.ranks.numGroups() > 1
	if method == "pearson" {
		s.scaled, _ = nearOne(numbers)
	}
	return s
}

// correlation returns NaN if it is not defined.
func (x sample) correlation(y sample, method string) float64 {
	if !x.complete || !y.complete {
		both := slices.DeleteFunc(indices(len(x.numbers)), func(row int) bool {
			return math.IsNaN(x.numbers[row]) || math.IsNaN(y.numbers[row])
		})
		x, y = newSample(method, x.pick(both)), newSample(method, y.pick(both))
	}
	switch {
	case !x.varies || !y.varies:
		return math.NaN()
	case method == "kendall":
		return kendall(x.ranks, y.ranks)
	case method == "spearman":
		return spearman(x.ranks, y.ranks)
	}
	return clampCorrelation(stat.Correlation(x.scaled, y.scaled, nil))
}
