package series

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// This file finds the diagonal of the exponential quickly, on a strong component where the node recurrence holds.
// It sums the series of ones first. That bounds the tail of each node's own series, which can then end early.

// A rowTerm is one term of the series of ones: αᵏ/k! times q_k·1.
type rowTerm struct {
	coefficient wide.Float
	walks       []float64  // in the unit
	unit        wide.Float // a power of two that keeps the walks in range
	scale       float64    // the previous unit over this one
	later       wide.Float // the total of all later terms, at all nodes
}

func (t rowTerm) at(i int) wide.Float { return t.coefficient.Mul(t.unit).Mul(wide.Of(t.walks[i])) }

const (
	// rowRange bounds the ratio of two nodes' walks of ones. With the scaling of each step, it keeps what
	// a column loses by underflow under lostShare of its row sum.
	rowRange  = 1e100
	lostShare = 1e-160
	// lastShare is the share of every row sum at which the series of ones ends. It must also be negligible beside the diagonal.
	lastShare = 1e-30
)

// rowTerms returns the terms of the series of ones, or nil if the quick method does not suit the network.
func rowTerms(r *blocks.Run, w *solve.Walks, l *network.Layout, s Series) []rowTerm {
	const mostStored = 1 << 26
	n := w.Net.Size()
	walker := newColumnWalker(l, w.Theta)
	for k := range walker.x {
		walker.x[k] = 1
	}
	terms := []rowTerm{{walks: r.Filled(n, 1), coefficient: wide.Of(1), unit: wide.Of(1), scale: 1}}
	sums := slices.Repeat([]wide.Float{wide.Of(1)}, n)
	for k := 1; k <= min(mostStored/n, longSeries) && r.Err() == nil; k++ {
		walker.step()
		t, most := rowTerm{walks: make([]float64, n), scale: 1}, vec.Largest(walker.x)
		if _, exponent := math.Frexp(most); exponent < -60 || exponent > 60 {
			t.scale = math.Ldexp(1, -exponent)
		}
		if !(most < rowRange && most > 1/rowRange) || !(slices.Min(walker.x) > most/rowRange) {
			return nil
		}
		walker.scale(t.scale)
		t.coefficient = terms[k-1].coefficient.Mul(wide.Of(s.Alpha / float64(k)))
		t.unit = terms[k-1].unit.Div(wide.Of(t.scale))
		share := 0.0
		for i := range n {
			t.walks[i] = walker.x[vec.Width*i]
			added := t.at(i)
			sums[i] = sums[i].Add(added)
			share = max(share, added.Div(sums[i]).Float64())
		}
		terms = append(terms, t)
		if share <= lastShare && k >= 8 {
			return withTotals(terms)
		}
	}
	return nil
}

func withTotals(terms []rowTerm) []rowTerm {
	for k := len(terms) - 1; k > 0; k-- {
		t := terms[k]
		terms[k-1].later = t.later.Add(t.coefficient.Mul(t.unit).Mul(wide.Of(vec.Sum(t.walks))))
	}
	return terms
}

// outgrowsRounding reports whether the walks grow so fast that the recurrence is safe at any θ, by the test that Katz uses.
func outgrowsRounding(w *solve.Walks, terms []rowTerm) bool {
	last, earlier := terms[len(terms)-1], terms[len(terms)-3]
	growth := math.Sqrt(vec.Largest(last.walks) / vec.Largest(earlier.walks) * last.unit.Div(earlier.unit).Float64())
	return growth >= 1.5 && 1/growth <= w.Net.NodeFormLimit(w.Theta)
}

// quickDiagonal returns the diagonal of a strong component's exponential, or nil if it cannot vouch for every entry.
// It calls done with the number of entries in each batch that it finishes.
func quickDiagonal(r *blocks.Run, w *solve.Walks, s Series, done func(entries int)) (diagonal []wide.Float, steps int) {
	if !w.Net.RecurrenceHolds(w.Theta) {
		return nil, 0
	}
	l, err := w.Net.Layout(r)
	if err != nil {
		return nil, 0
	}
	terms := rowTerms(r, w, l, s)
	if terms == nil || !nodesAreStable(w, s) && !outgrowsRounding(w, terms) {
		return nil, 0
	}
	n := w.Net.Size()
	diagonal, lengths := make([]wide.Float, n), make([]int, (n+vec.Width-1)/vec.Width)
	var failed atomic.Bool
	par.Workers(len(lengths), func() func(int) {
		b := newBatch(w, l, s, terms)
		return func(k int) {
			first := k * vec.Width
			count := min(vec.Width, n-first)
			if failed.Load() || !b.sum(r, first, count) {
				failed.Store(true)
				return
			}
			for c := range count {
				diagonal[l.Order[first+c]] = b.estimates[c]
			}
			lengths[k] = b.summed
			done(count)
		}
	})
	if failed.Load() {
		return nil, 0
	}
	return diagonal, slices.Max(lengths)
}
