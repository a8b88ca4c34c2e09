package series

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A batch sums the closed walks of consecutive nodes of the layout, from their columns x_k = q_k·e_i.
type batch struct {
	*columnWalker
	terms     []rowTerm
	tolerance float64
	noise     wide.Float // what the recurrence's rounding may add to any sum
	// mirrored says that a closed walk is two walks from i that meet, so that k steps give 2k terms.
	// That needs an undirected network, and θ ≥ ½, so that taking away the backtracks where they meet loses no digits.
	mirrored bool

	first, count    int // the nodes
	steps, summed   int // the length of x, and of the last term in the sums
	sums, estimates [vec.Width]wide.Float
	tails           [][vec.Width]wide.Float // of each node's series of ones, after each term
	odd, even       [vec.Width]float64      // if mirrored, what the next two terms carry over from earlier steps
}

func newBatch(w *solve.Walks, l *network.Layout, s Series, terms []rowTerm) *batch {
	b := &batch{
		columnWalker: newColumnWalker(l, w.Theta), terms: terms, tolerance: s.Tolerance,
		mirrored: w.Net.Symmetric && w.Theta >= 0.5, tails: make([][vec.Width]wide.Float, len(terms)),
	}
	// A rounding grows like μᵏ. For θ < ½ the closed walks of a node far from any cycle may grow more slowly.
	for k := 0; w.Theta < 0.5 && k < len(terms); k++ {
		b.noise = b.noise.Add(terms[k].coefficient.Mul(wide.Of(2e-16 * math.Pow(b.mu, float64(k)))))
	}
	return b
}

// sum sets the estimates for count nodes from first on, and reports whether they are within the tolerance.
func (b *batch) sum(r *blocks.Run, first, count int) bool {
	b.start(first, count)
	// The bounds are tested on nodes, but must hold on arcs. The recurrence looks three terms back, so three in a row settle that.
	needed, passed := 3, 0
	if b.mu == 0 {
		needed = 1
	}
	for b.summed+2 < len(b.terms) && r.Err() == nil {
		b.step()
		b.steps++
		if b.mirrored {
			b.addMeetings()
		} else {
			b.addReturns()
		}
		b.scale(b.terms[b.steps].scale)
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

func (b *batch) start(first, count int) {
	b.first, b.count, b.steps, b.summed = first, count, 0, 0
	b.clear()
	clear(b.odd[:])
	clear(b.even[:])
	for c := range count {
		b.x[vec.Width*(first+c)+c], b.sums[c] = 1, wide.Of(1)
		var tail wide.Float
		for k, t := range slices.Backward(b.terms) {
			b.tails[k][c] = tail
			tail = tail.Add(t.at(first + c))
		}
	}
}

// addTerm adds the closed walks of the next length.
func (b *batch) addTerm(closed [vec.Width]float64, unit wide.Float) {
	b.summed++
	for c := range b.count {
		weight := wide.Of(max(closed[c], 0)) // rounding can take a zero below zero
		b.sums[c] = b.sums[c].Add(b.terms[b.summed].coefficient.Mul(unit).Mul(weight))
	}
}

// addReturns adds x_k's own entry.
func (b *batch) addReturns() {
	var closed [vec.Width]float64
	for c := range b.count {
		closed[c] = b.x[vec.Width*(b.first+c)+c]
	}
	b.addTerm(closed, b.terms[b.steps-1].unit)
}

// addMeetings adds the closed walks of lengths 2k − 1 and 2k. With m_k the weight of those of length k,
//
//	m_{j+k} = x_j·x_k − x_{j−1}·z_k + μ²m_{j+k−2},
//
// where the last term is left out for j = 1.
func (b *batch) addMeetings() {
	odd, even := vec.DotColumns(b.x, b.previous), vec.DotColumns(b.x, b.x)
	if b.mu > 0 {
		turned, nextTurned := vec.DotColumns(b.previous, b.minusZ), vec.DotColumns(b.x, b.minusZ)
		scale := b.terms[b.steps].scale
		for c := range b.count {
			odd[c] += b.odd[c]
			even[c] += turned[c] + b.even[c]
			b.odd[c] = (nextTurned[c] + b.mu*b.mu*odd[c]) * scale * scale
			b.even[c] = b.mu * b.mu * even[c] * scale * scale
		}
	}
	unit := b.terms[b.steps-1].unit
	b.addTerm(odd, unit.Mul(unit))
	b.addTerm(even, unit.Mul(unit))
}

// isSettled bounds the rest of each series, sets the estimates, and reports whether the bounds are close enough.
//
// Say that x_k is (c ± δ) times q_k·1 at every node. As B ≥ 0, so are all later terms, and the rest of the
// series is (c ± δ)T, where T is that of the node's series of ones. If mirrored, both halves of a walk are
// bounded so, and the rest is 2cT − (c² ± δ²)ΣT, with the sum over all nodes.
func (b *batch) isSettled(stride int) bool {
	low, high := b.ratios(stride)
	for c := range b.count {
		middle, margin := (high[c]+max(low[c], 0))/2, (high[c]-max(low[c], 0))/2
		tail := b.tails[b.summed][c]
		if b.mirrored && !tail.IsZero() {
			all := b.terms[b.summed].later.Div(tail).Float64()
			middle, margin = max(middle*(2-middle*all), 0), margin*margin*all
		}
		b.estimates[c] = b.sums[c].Add(tail.Mul(wide.Of(middle)))
		unseen := b.tails[0][c].Mul(wide.Of(high[c]*lastShare*float64(len(b.terms)) + lostShare))
		doubt := tail.Mul(wide.Of(margin)).Add(unseen).Add(b.noise)
		if !(doubt.Div(b.estimates[c]).Float64() <= b.tolerance/4) {
			return false
		}
	}
	return true
}

// ratios returns the range of each column over the walks of ones, at every stride-th node.
func (b *batch) ratios(stride int) (low, high [vec.Width]float64) {
	for c := range low {
		low[c] = math.Inf(1)
	}
	ones := b.terms[b.steps].walks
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
	return low, high
}
