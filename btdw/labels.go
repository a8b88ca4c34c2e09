package btdw

import (
	"fmt"
	"slices"
	"strings"
)

// A labelSet names the nodes 0…n−1. Results share their graph's, as there may be millions of labels.
type labelSet interface {
	NumNodes() int
	Label(i int) string
	Index(label string) (int, bool)
}

// A labelList is a labelSet that belongs to no graph.
type labelList struct {
	names []string
	index map[string]int
}

func newLabelList(names []string) (*labelList, error) {
	l := &labelList{names: slices.Clone(names), index: make(map[string]int, len(names))}
	for i, name := range names {
		if first, ok := l.index[name]; ok {
			return nil, fmt.Errorf("btdw: the label %q is at both %d and %d; labels must differ", name, first, i)
		}
		l.index[name] = i
	}
	return l, nil
}

func (l *labelList) NumNodes() int      { return len(l.names) }
func (l *labelList) Label(i int) string { return l.names[i] }

func (l *labelList) Index(label string) (int, bool) {
	i, ok := l.index[label]
	return i, ok
}

// A LabelError reports a label that names no node.
type LabelError struct {
	Label   string
	Nearest string // the most similar label, or "" if none is close
}

func (e *LabelError) Error() string {
	if e.Nearest == "" {
		return fmt.Sprintf("btdw: no node is labelled %q; Labels lists them all", e.Label)
	}
	return fmt.Sprintf("btdw: no node is labelled %q; did you mean %q?", e.Label, e.Nearest)
}

func unknownLabel(labels labelSet, label string) error {
	return &LabelError{Label: label, Nearest: nearestLabel(labels, label)}
}

// lookUp returns the index of a label, or a *LabelError.
func lookUp(labels labelSet, label string) (int, error) {
	if i, ok := labels.Index(label); ok {
		return i, nil
	}
	return 0, unknownLabel(labels, label)
}

// nearestLabel returns the label fewest edits from the given one, ignoring case and outer spaces.
// Failing a close one, it returns the shortest label that contains it.
func nearestLabel(labels labelSet, label string) string {
	const longest = 200 // edit distance is quadratic
	folded := strings.ToLower(strings.TrimSpace(label))
	want := []rune(folded)
	if len(want) == 0 || len(want) > longest {
		return ""
	}
	var nearest, containing string
	limit := (len(want) + 2) / 3
	row := make([]int, len(want)+1)
	for i := range labels.NumNodes() {
		name := labels.Label(i)
		lower := strings.ToLower(name)
		if d := editDistance(want, lower, limit, row); d <= limit {
			if d == 0 {
				return name
			}
			nearest, limit = name, d-1
		}
		if len(want) >= 3 && (containing == "" || len(name) < len(containing)) && strings.Contains(lower, folded) {
			containing = name
		}
	}
	// One or two edits are a slip of the hand; more are likelier a name cut short.
	if containing != "" && (nearest == "" || limit >= 2) {
		return containing
	}
	return nearest
}

// editDistance returns the Levenshtein distance, or some larger number once that must exceed limit.
func editDistance(a []rune, b string, limit int, row []int) int {
	for j := range row {
		row[j] = j
	}
	for _, r := range b {
		diagonal := row[0]
		row[0]++
		least := row[0]
		for j, q := range a {
			if q != r {
				diagonal = 1 + min(diagonal, row[j], row[j+1])
			}
			diagonal, row[j+1] = row[j+1], diagonal
			least = min(least, row[j+1])
		}
		if least > limit {
			return least
		}
	}
	return row[len(a)]
}
