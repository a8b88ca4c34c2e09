package btdw

import (
	"fmt"
	"math"
	"slices"
)

// Scores holds one number for each node, with the nodes' labels and an account of how it was computed.
// It never changes, and is safe to share between goroutines.
type Scores struct {
	labels labelSet
	values []float64
	stdErr []float64 // nil unless the values are estimates
	info   Info

	relativeError float64 // bounds the error of each value, or is 0; ties follow it
}

// Info tells what a result is and how it was computed.
type Info struct {
	Measure    string   // such as "Katz"
	Parameters string   // such as "α = 0.2, θ = 0.5"
	Method     string   // the algorithm
	Iterations int      // its steps, or the terms of a series
	Residual   float64  // the relative residual or error estimate at which it stopped
	Log        bool     // the values are the natural logarithms of the scores
	Notes      []string // what to know before relying on the values
	Name       string   // given with Scores.Named, or ""
}

// newScores takes ownership of values.
func newScores(labels labelSet, values []float64, info Info) *Scores {
	return &Scores{labels: labels, values: values, info: info}
}

// NewScores labels values from elsewhere, so that they can be ranked, joined and compared.
func NewScores(labels []string, values []float64) (*Scores, error) {
	if len(labels) != len(values) {
		return nil, &ParameterError{Name: "len(values)", Value: len(values), Want: fmt.Sprintf("%d, one for each label", len(labels))}
	}
	if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
		return nil, &ParameterError{Name: fmt.Sprintf("the score of %q", labels[i]), Value: values[i],
			Want: "a number; Table.DropMissing removes the rows that lack one"}
	}
	list, err := newLabelList(labels)
	if err != nil {
		return nil, err
	}
	return newScores(list, slices.Clone(values), Info{}), nil
}

// Len returns the number of nodes.
func (s *Scores) Len() int { return len(s.values) }

// Values returns a copy of the scores, in the order of the graph's labels.
func (s *Scores) Values() []float64 { return slices.Clone(s.values) }

// StdErr returns the standard error of each score if the scores are estimates, and otherwise nil.
func (s *Scores) StdErr() []float64 { return slices.Clone(s.stdErr) }

// Label returns the label of node i, counting from 0.
func (s *Scores) Label(i int) string { return s.labels.At(i) }

// Labels returns the nodes' labels, in the order of Values.
func (s *Scores) Labels() []string { return s.labels.Strings() }

// Info tells what the scores measure, and the method, iterations and residual behind them.
func (s *Scores) Info() Info {
	info := s.info
	info.Notes = slices.Clone(info.Notes)
	return info
}

// Of returns the score of the node with a label.
func (s *Scores) Of(label string) (float64, error) {
	i, err := lookUp(s.labels, label)
	if err != nil {
		return 0, err
	}
	return s.values[i], nil
}
