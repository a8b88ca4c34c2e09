package temporal

import (
	"errors"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// ErrPastRange reports scores that a float64 cannot hold, though their logarithms fit.
var ErrPastRange = errors.New("the scores overflow")

// laterWalks holds Y, for each pair of nodes that ever has an arc.
//
// One Y_ji can outweigh all else at j by any factor, and at θ = 0 a walk from i needs just that rest.
// So each node keeps its largest Y apart from the sum of the others, and no subtraction loses digits.
type laterWalks struct {
	theta   float64
	pair    []int        // for each arc of each snapshot, its place in y
	reverse []int        // for each place, that of the opposite pair, or −1
	y       []wide.Float // Y
	nodes   []exits
}

type exits struct {
	largest int        // the place of the node's largest Y, or −1
	others  wide.Float // its seed, and its other Y
}

func newLaterWalks(c *Contacts, theta float64, seed []float64) *laterWalks {
	l := &laterWalks{theta: theta, nodes: make([]exits, c.Nodes)}
	for i := range l.nodes {
		l.nodes[i] = exits{largest: -1, others: wide.Of(1)}
		if seed != nil {
			l.nodes[i].others = wide.Of(seed[i])
		}
	}
	l.numberPairs(c)
	l.y = make([]wide.Float, len(l.reverse))
	return l
}

// numberPairs sorts the distinct pairs by their ends.
func (l *laterWalks) numberPairs(c *Contacts) {
	heads := make([][]int32, c.Nodes)
	for _, arc := range c.arcs {
		heads[arc.From] = append(heads[arc.From], arc.To)
	}
	start := make([]int, c.Nodes+1)
	for i := range heads {
		slices.Sort(heads[i])
		heads[i] = slices.Compact(heads[i])
		start[i+1] = start[i] + len(heads[i])
	}
	place := func(i, j int32) int {
		if k, found := slices.BinarySearch(heads[i], j); found {
			return start[i] + k
		}
		return -1
	}
	l.pair, l.reverse = make([]int, len(c.arcs)), make([]int, 0, start[c.Nodes])
	for k, arc := range c.arcs {
		l.pair[k] = place(arc.From, arc.To)
	}
	for i := range heads {
		for _, j := range heads[i] {
			l.reverse = append(l.reverse, place(j, int32(i)))
		}
	}
}

func (l *laterWalks) total(i int32) wide.Float {
	node := l.nodes[i]
	if node.largest < 0 {
		return node.others
	}
	return node.others.Add(l.y[node.largest])
}

func (l *laterWalks) totals() []wide.Float {
	totals := make([]wide.Float, len(l.nodes))
	for i := range totals {
		totals[i] = l.total(int32(i))
	}
	return totals
}

// onward returns seed_j + Σ_k Y_jk − μY_ji for the arc i→j, which is the k-th of all.
func (l *laterWalks) onward(arc Arc, k int) wide.Float {
	switch back, head := l.reverse[l.pair[k]], l.nodes[arc.To]; back {
	case -1:
		return l.total(arc.To)
	case head.largest:
		return head.others.Add(l.y[back].Mul(wide.Of(l.theta)))
	default:
		return l.total(arc.To).Sub(l.y[back].Mul(wide.Of(1 - l.theta)))
	}
}

// add adds z to the Y of the k-th arc of all.
func (l *laterWalks) add(arc Arc, k int, z wide.Float) {
	place, tail := l.pair[k], &l.nodes[arc.From]
	before := l.y[place]
	l.y[place] = before.Add(z)
	switch {
	case tail.largest < 0 || tail.largest == place:
		tail.largest = place
	case !l.y[tail.largest].Less(l.y[place]):
		tail.others = tail.others.Add(z)
	default:
		tail.others = l.total(arc.From).Sub(before)
		tail.largest = place
	}
}
