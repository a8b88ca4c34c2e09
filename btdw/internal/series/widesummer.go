package series

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A wideSummer sums a series on arcs, with an exponent for each number.
type wideSummer struct {
	Series
	walker *wideWalker
	y      []wide.Float
	parts  [2][]wide.Float // the sums of the positive and of the negative terms
	ways   []wide.Float    // the sum of each way onward, if those are watched

	// What a step finds in each block.
	sizes          []wide.Float
	shares, totals blocks.Max
}

func newWideSummer(r *blocks.Run, w *solve.Walks, s Series) (summer, error) {
	walker, err := newWideWalker(r, w, s.Seed)
	if err != nil {
		return nil, err
	}
	n, c, f := w.Net.Size(), s.Coefficient(0), walker.f
	p := &wideSummer{
		Series: s, walker: walker, y: make([]wide.Float, f.Count()), parts: [2][]wide.Float{make([]wide.Float, n), make([]wide.Float, n)},
		sizes: make([]wide.Float, f.Nodes.Len()), shares: f.Nodes.NewMax(), totals: f.Nodes.NewMax(),
	}
	if s.watchesWays(w.Theta) {
		p.ways = make([]wide.Float, f.Count())
	}
	for i, seed := range walker.totals() {
		p.parts[vec.Bit(c < 0)][i] = seed.Mul(wide.Of(math.Abs(c)))
	}
	return p, nil
}

func (p *wideSummer) add(k int, c float64) (term, error) {
	w, weight, into := p.walker, wide.Of(math.Abs(c)), p.parts[vec.Bit(c < 0)]
	w.advance(p.y)
	w.r.Each(w.f.Nodes, func(b blocks.Block) {
		w.spread(b, wide.Of(p.ratio(k)), p.y)
		share, most := 0.0, 0.0
		for i := b.Lo; i < b.Hi; i++ {
			if added := w.totals()[i].Mul(weight); !added.IsZero() {
				into[i] = into[i].Add(added)
				total := p.parts[0][i].Add(p.parts[1][i])
				share = max(share, added.Div(total).Float64())
				most = max(most, total.Float64())
			}
		}
		for arc := w.f.Own[b.ID]; p.ways != nil && arc < w.f.Own[b.ID+1]; arc++ {
			if added := w.ways()[arc].Mul(weight); !added.IsZero() {
				p.ways[arc] = p.ways[arc].Add(added)
				share = max(share, added.Div(p.ways[arc]).Float64())
			}
		}
		p.sizes[b.ID] = wide.Largest(w.totals()[b.Lo:b.Hi])
		p.shares.Set(b, share)
		p.totals.Set(b, most)
	})
	if p.Scale == solve.Linear && !vec.Finite(p.totals.Value()) {
		return term{}, solve.ErrOverflow
	}
	return term{share: p.shares.Value(), size: wide.Largest(p.sizes).Log()}, nil
}

func (p *wideSummer) finish() (solve.Result, error) {
	unit := wide.Of(1)
	if most := wide.Largest(p.parts[0]).Max(wide.Largest(p.parts[1])); p.Scale != solve.Linear && !most.IsZero() {
		unit = most
	}
	var parts [2][]float64
	for k, part := range p.parts {
		parts[k] = make([]float64, len(part))
		for i, v := range part {
			parts[k][i] = v.Div(unit).Float64()
		}
	}
	res := solve.Result{Values: parts[0], Method: "steps on arcs, with wide exponents", RelativeError: subtract(parts[0], parts[1])}
	if !vec.Finite(vec.Largest(res.Values)) {
		return solve.Result{}, solve.ErrOverflow
	}
	if p.Scale != solve.Log {
		return res, solve.Rescale(p.walker.r, res.Values, p.Scale)
	}
	for i, positive := range p.parts[0] {
		res.Values[i] = positive.Log()
		if negative := p.parts[1][i]; !negative.IsZero() {
			if positive.Max(negative) != positive {
				return solve.Result{}, solve.ErrNegative
			}
			ratio := negative.Div(positive).Float64()
			res.Values[i] += math.Log1p(-ratio)
			res.RelativeError = max(res.RelativeError, cancellation(1, ratio, 0))
		}
	}
	return res, nil
}

func (p *wideSummer) close() {}
