package btdw

import (
	"context"
	"fmt"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// A labelSet names the nodes 0…n−1. Results share their graph's, as there may be millions of labels.
type labelSet = *labels.Set

// newLabelList returns the set of names, which must differ.
func newLabelList(names []string) (labelSet, error) {
	set := labels.FromStrings(names)
	for i, name := range names {
		if first, _ := set.Index(name); first != i {
			return nil, &ParameterError{Name: fmt.Sprintf("labels[%d]", i), Value: strconv.Quote(name), Want: fmt.Sprintf("labels that differ, but labels[%d] is the same", first)}
		}
	}
	return set, nil
}

// lookUp returns the index of a label, or a *LabelError.
func lookUp(names labelSet, label string) (int, error) {
	i, ok := names.Index(label)
	if !ok {
		return 0, &LabelError{Label: label, Nearest: names.Nearest(label)}
	}
	return i, nil
}

// find is indicesOf for a call that can be cancelled. The first look-up builds an index of all the labels.
func (g *Graph) find(ctx context.Context, labels ...string) ([]int32, error) {
	return unlessDone(ctx, g.NumNodes(), func() ([]int32, error) { return g.indicesOf(labels) })
}

func (g *Graph) indicesOf(labels []string) ([]int32, error) {
	nodes := make([]int32, len(labels))
	for k, label := range labels {
		i, err := g.Index(label)
		if err != nil {
			return nil, err
		}
		nodes[k] = int32(i)
	}
	return nodes, nil
}

// labelsOf returns the labels of some nodes.
func labelsOf(names labelSet, nodes []int32) []string {
	list := make([]string, len(nodes))
	for k, i := range nodes {
		list[k] = names.At(int(i))
	}
	return list
}

// labelGroups returns the labels in each group of nodes.
func labelGroups(names labelSet, groups [][]int32) [][]string {
	named := make([][]string, len(groups))
	for c, nodes := range groups {
		named[c] = labelsOf(names, nodes)
	}
	return named
}
