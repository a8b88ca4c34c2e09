package chart

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/walkbook/walkbook/btdw"
)

// Top draws the k highest scores as bars, with error bars if the scores are estimates.
func Top(scores *btdw.Scores, k int) *Chart {
	if scores == nil || k < 1 {
		return New().fail("Top: want scores that are not nil, and k of at least 1")
	}
	top := scores.Top(k)
	labels, err1 := top.Text("node")
	values, err2 := top.Numbers(top.Columns()[2])
	if err := cmp.Or(err1, err2); err != nil {
		return New().fail("Top: %w", err)
	}
	c := Bar(labels, values).XLabel(measure(scores))
	if stdErr := scores.StdErr(); stdErr != nil {
		ordered, _ := byLabel(labels, scores.Labels(), stdErr)
		c.ErrorBars(ordered).Note("Error bars: one standard error.")
	}
	c.notes = append(c.notes, top.Notes()...)
	return c
}

// measure names what scores hold, for an axis.
func measure(scores *btdw.Scores) string {
	info := scores.Info()
	name := cmp.Or(info.Name, info.Measure, "score")
	if info.Log {
		name = "ln " + name
	}
	if info.Parameters != "" && info.Name == "" {
		name += " (" + longDecimal().ReplaceAllStringFunc(info.Parameters, shorten) + ")"
	}
	return name
}

var longDecimal = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d+\.\d{9,}`) })

// shorten rounds a computed parameter to five figures, unless it would then pass for a round number.
func shorten(number string) string {
	v, err := strconv.ParseFloat(number, 64)
	if short := strconv.FormatFloat(v, 'g', 5, 64); err == nil && len(short) > 4 {
		return short
	}
	return number
}

// Surface draws one column of a sweep, such as "ipr" or "tau", as a heat map over α and θ.
// The table needs the columns alpha and theta, which [btdw.Graph.Sweep] gives it.
func Surface(sweep *btdw.Table, column string) *Chart {
	if sweep == nil {
		return New().fail("Surface: the table is nil")
	}
	alphas, err1 := sweep.Numbers("alpha")
	thetas, err2 := sweep.Numbers("theta")
	values, err3 := sweep.Numbers(column)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return New().fail("Surface: %w", err)
	}
	x, y := slices.Compact(slices.Sorted(slices.Values(alphas))), slices.Compact(slices.Sorted(slices.Values(thetas)))
	if len(x)*len(y) > max(100*len(values), 1e6) {
		return New().fail("Surface: %d rows do not form a grid of %d values of α by %d of θ", len(values), len(x), len(y))
	}
	z := make([][]float64, len(y))
	for i := range z {
		z[i] = slices.Repeat([]float64{math.NaN()}, len(x))
	}
	converges, _ := sweep.Numbers("converges") // a table of the user's own may lack it
	pastRadius := 0
	seen := make(map[[2]int]bool, len(values))
	for row, v := range values {
		i, _ := slices.BinarySearch(y, thetas[row])
		j, _ := slices.BinarySearch(x, alphas[row])
		if seen[[2]int{i, j}] {
			if cmp.Compare(z[i][j], v) != 0 {
				return New().fail("Surface: α = %v, θ = %v has two rows that disagree", x[j], y[i])
			}
			continue
		}
		seen[[2]int{i, j}], z[i][j] = true, v
		if converges != nil && converges[row] == 0 {
			pastRadius++
		}
	}
	names := map[string]string{"ipr": "inverse participation ratio", "tau": "Kendall's τ-b", "top_score": "highest score"}
	c := HeatMap(x, y, z).XLabel("α").YLabel("θ").ColorLabel(cmp.Or(names[column], column))
	if c.err == nil && pastRadius > 0 {
		h := c.layers[0].(*heatMap)
		h.blank = "α is at or past the radius of convergence"
		if blanks := len(h.z) - len(slices.DeleteFunc(slices.Clone(h.z), math.IsNaN)); blanks > pastRadius {
			h.blank += ", or there is no value"
		}
	}
	return c
}

// byLabel takes values from the order of their own labels to that of others, with NaN for those that they lack.
func byLabel(labels, own []string, values []float64) (ordered []float64, found int) {
	if slices.Equal(own, labels) {
		return values, len(values)
	}
	index := make(map[string]int, len(own))
	for i, label := range own {
		index[label] = i
	}
	ordered = slices.Repeat([]float64{math.NaN()}, len(labels))
	for i, label := range labels {
		if j, ok := index[label]; ok {
			ordered[i] = values[j]
			found++
		}
	}
	return ordered, found
}
