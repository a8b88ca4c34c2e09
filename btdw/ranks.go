package btdw

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// ties returns the rule for equal scores. A long iteration lets symmetric nodes drift apart by
// about its residual, and an ill-conditioned problem by as much as the result's error.
func (s *Scores) ties() tieRule {
	rule := tiesIn(s.values)
	if s.info.Log { // a relative gap in a score is an absolute gap in its logarithm
		rule = tieRule{relative: tieTolerance, floor: 1}
	}
	if rule.relative > 0 && 10*s.info.Residual > rule.relative {
		rule.relative = min(10*s.info.Residual, 100*tieTolerance)
	}
	if rule.relative > 0 { // two scores may err in opposite directions
		rule.rounding = min(2*s.relativeError, widestTie)
	}
	return rule
}

func (s *Scores) ranking() ranking { return s.ties().rank(s.values, indices(s.Len())) }

// Ranks returns each node's rank, from 1 for the highest score. Ties share their best rank, as in 1, 2, 2, 4.
// Scores within a relative 10⁻¹² of each other are ties, unless all are exact whole numbers.
// If the method stopped at a larger residual, the gap is ten times that, up to 10⁻¹⁰.
// If rounding may have caused a larger error, as it can near the radius, the gap is twice that error.
func (s *Scores) Ranks() []float64 { return s.ranking().bestRanks() }

// MeanRanks is like [Scores.Ranks], but ties share their mean rank, as in 1, 2.5, 2.5, 4.
func (s *Scores) MeanRanks() []float64 { return s.ranking().meanRanks() }

// RankOf returns the rank of the node with a label, as in [Scores.Ranks].
func (s *Scores) RankOf(label string) (int, error) {
	node, err := lookUp(s.labels, label)
	if err != nil {
		return 0, err
	}
	r := s.rankDownTo(s.values[node])
	g, found := slices.BinarySearch(r.starts, slices.Index(r.nodes, node))
	if !found {
		g--
	}
	return r.starts[g] + 1, nil
}

// rankDownTo ranks the nodes that score at least lowest, and those that may tie with them.
func (s *Scores) rankDownTo(lowest float64) ranking {
	rule := s.ties()
	near := tieRule{relative: 1e5 * rule.relative, floor: rule.floor, rounding: 1e5 * rule.rounding}
	var nodes []int
	for i, v := range s.values {
		if v >= lowest || near.tied(v, lowest) {
			nodes = append(nodes, i)
		}
	}
	return rule.rank(s.values, nodes)
}

// Best returns the node with the highest score: the first, if several tie. With no nodes it returns "" and NaN.
func (s *Scores) Best() (label string, score float64) {
	if s.Len() == 0 {
		return "", math.NaN()
	}
	node := s.rankDownTo(floats.Max(s.values)).nodes[0]
	return s.Label(node), s.values[node]
}

// Top returns the k highest scores, with the columns rank, node and score, and std_err for an estimate.
// Tied nodes come in the graph's order, and a note tells if the list ends within a tie.
func (s *Scores) Top(k int) *Table {
	k = max(0, min(k, s.Len()))
	var r ranking
	if k > 0 {
		r = s.rankDownTo(kthLargest(s.values, k))
	}
	ranks := make([]float64, 0, k)
	g := 0
	for ; len(ranks) < k; g++ {
		for range min(len(r.group(g)), k-len(ranks)) {
			ranks = append(ranks, float64(r.starts[g]+1))
		}
	}
	t := s.rows(r.nodes[:k])
	t.columns = slices.Insert(t.columns, 0, Column{name: "rank", numbers: ranks})
	if k > 0 && r.starts[g] > k {
		t.notes = append(t.notes, fmt.Sprintf("%d of the nodes tied at rank %d did not fit.", r.starts[g]-k, r.starts[g-1]+1))
	}
	return t
}

// kthLargest keeps the k largest values seen, in a buffer of 2k that it sorts whenever it fills.
func kthLargest(values []float64, k int) float64 {
	var best []float64
	bar := math.Inf(-1)
	for i, v := range values {
		if len(best) < k || v > bar {
			best = append(best, v)
		}
		if len(best) == 2*k || i+1 == len(values) {
			slices.Sort(best)
			best = slices.Delete(best, 0, len(best)-k)
			bar = best[0]
		}
	}
	return bar
}

// rows returns the labels and scores of some nodes.
func (s *Scores) rows(nodes []int) *Table {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = s.Label(node)
	}
	score := Column{name: "score", numbers: s.values, ties: new(s.ties())}
	if s.info.Log {
		score.name = "log_score"
	}
	t := &Table{columns: []Column{{name: "node", text: names}, score.pick(nodes)}, notes: slices.Clone(s.info.Notes)}
	if s.stdErr != nil {
		t.columns = append(t.columns, Column{name: "std_err", numbers: s.stdErr}.pick(nodes))
	}
	return t
}

// Table returns every node in the graph's order, with the columns node, score and rank, and std_err for an estimate.
// On a log scale the score column is named log_score.
func (s *Scores) Table() *Table {
	t := s.rows(indices(s.Len()))
	t.columns = append(t.columns, Column{name: "rank", numbers: s.Ranks()})
	return t
}

// WriteCSV writes every node from the highest score down, with the columns of [Scores.Top]. See [Table.WriteCSV].
func (s *Scores) WriteCSV(w io.Writer) error { return s.Top(s.Len()).WriteCSV(w) }

// String returns a heading, the ten highest scores and any notes.
func (s *Scores) String() string {
	heading := "Scores"
	if s.info.Measure != "" {
		heading = s.info.Measure
	}
	if s.info.Parameters != "" {
		heading += " (" + s.info.Parameters + ")"
	}
	if s.info.Name != "" {
		heading = s.info.Name + ": " + heading
	}
	const shown = 10
	if s.Len() > shown {
		heading += fmt.Sprintf(": the top %d of %d nodes", shown, s.Len())
	}
	return heading + "\n" + s.Top(shown).String()
}

// A Norm is a way to scale scores.
type Norm int

// The norms. Each is taken over the scores' absolute values.
const (
	BySum    Norm = iota + 1 // the scores sum to 1, as in the paper's plots
	ByLength                 // their squares sum to 1, as in NetworkX
	ByMax                    // the highest is 1, as in igraph
)

// Normalize returns the scores divided by a norm. Logarithms become plain scores, even ones that would have overflowed.
func (s *Scores) Normalize(by Norm) (*Scores, error) {
	var order float64
	var name string
	switch by {
	case BySum:
		order, name = 1, "sum"
	case ByLength:
		order, name = 2, "length"
	case ByMax:
		order, name = math.Inf(1), "maximum"
	default:
		return nil, &ParameterError{Name: "norm", Value: int(by), Want: "BySum, ByLength or ByMax"}
	}
	scaled := &Scores{labels: s.labels, values: s.Values(), stdErr: s.StdErr(), info: s.info, relativeError: s.relativeError}
	scaled.info.Log = false
	scaled.info.Parameters = strings.TrimPrefix(s.info.Parameters+", scaled to "+name+" 1", ", ")
	if s.Len() == 0 {
		return scaled, nil
	}
	if s.info.Log {
		top := floats.Max(s.values)
		for i, v := range s.values {
			scaled.values[i] = math.Exp(v - top)
		}
		if scaled.stdErr != nil {
			floats.Mul(scaled.stdErr, scaled.values)
		}
	}
	// Dividing by the maximum first keeps the sum finite.
	for _, order := range []float64{math.Inf(1), order} {
		norm := floats.Norm(scaled.values, order)
		if !(norm > 0) || math.IsInf(norm, 0) {
			return nil, &ParameterError{Name: "the highest score", Value: floats.Max(s.values), Want: "a finite score other than zero to scale by"}
		}
		for _, list := range [][]float64{scaled.values, scaled.stdErr} {
			for i := range list {
				list[i] /= norm
			}
		}
	}
	zero := 0.0
	if s.info.Log {
		zero = math.Inf(-1)
	}
	for i, v := range scaled.values {
		if math.Abs(v) < solve.LeastNormal && s.values[i] != zero {
			scaled.info.Notes = append(slices.Clip(s.info.Notes), vanishedNote+": rank them before they are scaled")
			break
		}
	}
	return scaled, nil
}

// Order returns the labels from the highest score down. Tied nodes come in the graph's order.
func (s *Scores) Order() []string { return s.labelsInOrder(s.ranking()) }

func (s *Scores) labelsInOrder(r ranking) []string {
	order := make([]string, s.Len())
	for k, node := range r.nodes {
		order[k] = s.Label(node)
	}
	return order
}
