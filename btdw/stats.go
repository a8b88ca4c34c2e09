package btdw

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// IPR returns the inverse participation ratio, Σ vᵢ⁴ / (Σ vᵢ²)².
// It runs from 1/n, when all nodes score alike, to 1, when one node has everything.
// It is NaN if values is empty, is all zero, or holds a NaN or an infinity.
func IPR(values []float64) float64 {
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(v))
	}
	var squares, fourths float64
	for _, v := range values {
		v /= largest // or v⁴ could overflow
		squares += v * v
		fourths += v * v * v * v
	}
	return fourths / (squares * squares)
}

// KendallTau returns Kendall's τ-b, (C − D) / √((P − Tx)(P − Ty)), in O(n log n).
// Of the P pairs of nodes, x and y order C alike and D oppositely; Tx are tied in x, and Ty in y.
//
// Values within a relative 10⁻¹² of each other are ties, unless the whole vector holds exact whole numbers.
// A NaN, a constant vector or unequal lengths give a *ParameterError.
func KendallTau(x, y []float64) (float64, error) {
	rx, ry, err := rankBoth(x, y)
	if err != nil {
		return 0, err
	}
	return kendall(rx, ry), nil
}

// Spearman returns Spearman's ρ: the Pearson correlation of the ranks, where ties share their mean rank.
// Ties and errors are as in [KendallTau].
func Spearman(x, y []float64) (float64, error) {
	rx, ry, err := rankBoth(x, y)
	if err != nil {
		return 0, err
	}
	return spearman(rx, ry), nil
}

func rankBoth(x, y []float64) (rx, ry ranking, err error) {
	if len(x) != len(y) {
		return rx, ry, &ParameterError{Name: "len(y)", Value: len(y), Want: fmt.Sprintf("%d, the length of x", len(x))}
	}
	if len(x) < 2 {
		return rx, ry, &ParameterError{Name: "len(x)", Value: len(x), Want: "at least 2 values to correlate"}
	}
	if rx, err = rankVarying("x", x); err != nil {
		return rx, ry, err
	}
	ry, err = rankVarying("y", y)
	return rx, ry, err
}

// rankVarying ranks a vector that can be correlated.
func rankVarying(name string, values []float64) (ranking, error) {
	for i, v := range values {
		if math.IsNaN(v) {
			return ranking{}, &ParameterError{Name: fmt.Sprintf("%s[%d]", name, i), Value: v,
				Want: "a number; Table.DropMissing removes the rows that lack one"}
		}
	}
	r := tiesIn(values).rank(values, indices(len(values)))
	return r, r.checkVaries(name, values)
}

func (r ranking) checkVaries(name string, values []float64) error {
	if r.numGroups() == 1 {
		return &ParameterError{Name: "every entry of " + name, Value: values[0],
			Want: "values that differ, as a constant vector has no ranking to correlate"}
	}
	return nil
}

// kendall takes the nodes in the order of x, and counts the earlier nodes above and below each in y with a Fenwick tree.
func kendall(x, y ranking) float64 {
	levelOf := make([]int32, len(y.nodes))
	for g := range y.numGroups() {
		for _, node := range y.group(g) {
			levelOf[node] = int32(g + 1)
		}
	}
	levels := pickRows(levelOf, x.nodes, 0)
	tree := make([]int32, y.numGroups()+1)
	atLevel := make([]int32, len(tree))
	var balance int64 // C − D
	for g := range x.numGroups() {
		earlier, group := x.starts[g], levels[x.starts[g]:x.starts[g+1]]
		for _, level := range group {
			above := 0
			for i := level - 1; i > 0; i &= i - 1 {
				above += int(tree[i])
			}
			below := earlier - above - int(atLevel[level])
			balance += int64(above - below)
		}
		for _, level := range group {
			atLevel[level]++
			for i := int(level); i < len(tree); i += i & -i {
				tree[i]++
			}
		}
	}
	pairs := pairsOf(len(x.nodes))
	return clampCorrelation(float64(balance) / math.Sqrt(float64(pairs-x.tiedPairs())*float64(pairs-y.tiedPairs())))
}

func spearman(x, y ranking) float64 {
	return clampCorrelation(stat.Correlation(x.meanRanks(), y.meanRanks(), nil))
}

func clampCorrelation(r float64) float64 { return max(-1, min(r, 1)) }

// meanAndError returns the mean of some draws, and its standard error, from their sum and the sum of their squares.
func meanAndError(sum, squares float64, draws int) (mean, stdErr float64) {
	n := float64(draws)
	mean = sum / n
	return mean, math.Sqrt(max(0, squares-sum*mean) / (n - 1) / n)
}
