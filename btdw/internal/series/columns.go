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
//
// It runs the recurrence for several unit seeds at once, so that each arc moves a whole cache line. And it ends
// each series early. Once a column lies between two multiples of the walks of ones, low·q_k·1 ≤ q_k·e_i ≤ high·q_k·1,
// all its later terms do, as B ≥ 0. So the rest of its series lies between those multiples of a tail that is known.

// A columnWalker runs the node recurrence on vec.Width vectors, interleaved, in the order of the layout:
//
//	u′ = Sx − z,  z′ = μ(Dx − μu),  x′ = u′ + (A − S)x.
type columnWalker struct {
	layout  *network.Layout
	mu      float64
	returns []float64 // −μD, for every vector

	x, u, minusZ, spare []float64
}

func newColumnWalker(l *network.Layout, theta float64) *columnWalker {
	size := vec.Width * len(l.Order)
	w := &columnWalker{layout: l, mu: 1 - theta, returns: make([]float64, size)}
	for _, v := range []*[]float64{&w.x, &w.u, &w.minusZ, &w.spare} {
		*v = make([]float64, size)
	}
	for k := range w.returns {
		w.returns[k] = -w.mu * float64(l.Mutual.Length[k/vec.Width])
	}
	return w
}

func (w *columnWalker) clear() {
	clear(w.x)
	clear(w.u)
	clear(w.minusZ)
}

func (w *columnWalker) step() {
	next := w.minusZ
	w.addProduct(next, &w.layout.Mutual)
	if w.mu == 0 {
		clear(w.u)
	} else {
		vec.Mul(w.spare, w.returns, w.x)
		vec.Combine(w.u, w.mu*w.mu, w.u, 1, w.spare)
	}
	w.u, w.minusZ = next, w.u
	copy(w.spare, next)
	w.addProduct(w.spare, &w.layout.OneWay)
	w.x, w.spare = w.spare, w.x
}

// addProduct adds the product of some rows with x to y.
func (w *columnWalker) addProduct(y []float64, m *network.Rows) {
	for k := 0; m.Length != nil && k < w.layout.Grid.Len(); k++ {
		b := w.layout.Grid.Block(k)
		var val []float64
		if m.Val != nil {
			val = m.Val[m.Start[k]:]
		}
		vec.AddRowColumns(y[vec.Width*b.Lo:], w.x, m.Length[b.Lo:b.Hi], m.Columns(b), val)
	}
}

func (w *columnWalker) scale(by float64) {
	for _, v := range [][]float64{w.x, w.u, w.minusZ} {
		if by != 1 {
			vec.Scale(v, by, v)
		}
	}
}

// A rowTerm is one term of the series of ones: coefficient times walks.
type rowTerm struct {
	walks       []float64
	coefficient wide.Float
	scale       float64 // the power of two that was applied at this step, to keep the walks in range
}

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
	terms := []rowTerm{{walks: r.Filled(n, 1), coefficient: wide.Of(1), scale: 1}}
	sums := slices.Repeat([]wide.Float{wide.Of(1)}, n)
	for k := 1; k <= min(mostStored/n, longSeries) && r.Err() == nil; k++ {
		walker.step()
		t, most := rowTerm{walks: make([]float64, n), scale: 1}, vec.Largest(walker.x)
		if _, exponent := math.Frexp(most); exponent < -200 || exponent > 200 {
			t.scale = math.Ldexp(1, -exponent)
		}
		if !vec.Finite(most*t.scale) || !(slices.Min(walker.x) > most/rowRange) {
			return nil
		}
		walker.scale(t.scale)
		t.coefficient = terms[k-1].coefficient.Mul(wide.Of(s.Alpha / float64(k))).Div(wide.Of(t.scale))
		share := 0.0
		for i := range n {
			t.walks[i] = walker.x[vec.Width*i]
			added := t.coefficient.Mul(wide.Of(t.walks[i]))
			sums[i] = sums[i].Add(added)
			share = max(share, added.Div(sums[i]).Float64())
		}
		terms = append(terms, t)
		if share <= lastShare && k >= 2 {
			// Small θ is safe too if the walks grow much faster than the recurrence's rounding errors, as in Katz.
			growth := math.Sqrt(vec.Largest(t.walks) / t.scale / terms[k-1].scale / vec.Largest(terms[k-2].walks))
			if nodesAreStable(w, s) || growth >= 1.5 && 1/growth <= w.Net.NodeFormLimit(w.Theta) {
				return terms
			}
			return nil
		}
	}
	return nil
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
	if terms == nil {
		return nil, 0
	}
	n := w.Net.Size()
	diagonal, lengths := make([]wide.Float, n), make([]int, (n+vec.Width-1)/vec.Width)
	var failed atomic.Bool
	par.Workers(len(lengths), func() func(int) {
		b := &batch{columnWalker: newColumnWalker(l, w.Theta), terms: terms, tolerance: s.Tolerance}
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
			lengths[k] = b.length
			done(count)
		}
	})
	if failed.Load() {
		return nil, 0
	}
	return diagonal, slices.Max(lengths)
}

// A batch sums the closed walks of consecutive nodes of the layout.
type batch struct {
	*columnWalker
	terms     []rowTerm
	tolerance float64

	count, length   int
	sums, estimates [vec.Width]wide.Float
	tails           [][vec.Width]wide.Float // of each node's series of ones, after each term
}

// sum sets the estimates for count nodes from first on, and reports whether they are within the tolerance.
func (b *batch) sum(r *blocks.Run, first, count int) bool {
	b.count = count
	b.clear()
	b.tails = slices.Grow(b.tails[:0], len(b.terms))[:len(b.terms)]
	for c := range count {
		b.x[vec.Width*(first+c)+c], b.sums[c] = 1, wide.Of(1)
		var tail wide.Float
		for k, t := range slices.Backward(b.terms) {
			b.tails[k][c] = tail
			tail = tail.Add(t.coefficient.Mul(wide.Of(t.walks[first+c])))
		}
	}
	// The bounds are tested on nodes, but hold on arcs. The recurrence looks three terms back, so three in a row settle that.
	needed, passed := 3, 0
	if b.mu == 0 {
		needed = 1
	}
	for b.length = 1; b.length < len(b.terms) && r.Err() == nil; b.length++ {
		t := b.terms[b.length]
		b.step()
		b.scale(t.scale)
		for c := range count {
			closed := max(b.x[vec.Width*(first+c)+c], 0) // rounding can take a zero below zero
			b.sums[c] = b.sums[c].Add(t.coefficient.Mul(wide.Of(closed)))
		}
		const sample = 61 // a few nodes show at little cost that it is too soon
		passed++
		if !b.isSettled(sample) || !b.isSettled(1) {
			passed = 0
		}
		if passed == needed {
			return true
		}
	}
	return false
}

// isSettled bounds the rest of each series by the walks at every stride-th node, sets the estimates,
// and reports whether the bounds are close enough.
func (b *batch) isSettled(stride int) bool {
	var low, high [vec.Width]float64
	for c := range low {
		low[c] = math.Inf(1)
	}
	ones := b.terms[b.length].walks
	for j := 0; j < len(ones); j += stride {
		inverse := 1 / ones[j]
		for c, v := range (*[vec.Width]float64)(b.x[vec.Width*j:]) {
			ratio := v * inverse
			if ratio < low[c] {
				low[c] = ratio
			}
			if ratio > high[c] {
				high[c] = ratio
			}
		}
	}
	for c := range b.count {
		least, tail := max(low[c], 0), b.tails[b.length][c]
		b.estimates[c] = b.sums[c].Add(tail.Mul(wide.Of((least + high[c]) / 2)))
		unseen := b.tails[0][c].Mul(wide.Of(high[c]*lastShare*float64(len(b.terms)) + lostShare))
		gap := tail.Mul(wide.Of(high[c] - least)).Add(unseen)
		if !(gap.Div(b.estimates[c]).Float64() <= b.tolerance/2) {
			return false
		}
	}
	return true
}
