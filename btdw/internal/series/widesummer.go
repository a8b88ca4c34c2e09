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
	res := solve.Result{Method: "steps on arcs, with wide exponents"}
	larger, smaller := p.parts[0], p.parts[1]
	sizes := make([]wide.Float, len(larger))
	var negative []int
	for i := range sizes {
		if larger[i].Less(smaller[i]) {
			larger[i], smaller[i] = smaller[i], larger[i]
			negative = append(negative, i)
		}
		sizes[i] = larger[i].Sub(smaller[i])
	}
	var floor wide.Float
	if p.Scale != solve.Log {
		floor = wide.Largest(sizes).Mul(wide.Of(leastShare))
	} else if len(negative) > 0 {
		return res, solve.ErrNegative
	}
	for i, part := range larger {
		res.RelativeError = max(res.RelativeError, cancellation(1, smaller[i].Over(part), floor.Over(part)))
	}
	if err := res.SetWide(p.walker.r, sizes, p.Scale); err != nil {
		return res, err
	}
	for _, i := range negative {
		res.Values[i] = -res.Values[i]
	}
	return res, nil
}

func (p *wideSummer) close() {}
