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

// A wideSummer sums a series on arcs with an exponent for each number, so that one node's
// sum can be e¹⁰⁰⁰⁰⁰ and another's 2, and both are right.
type wideSummer struct {
	r            *blocks.Run
	f            *network.Arcs
	theta        wide.Float
	onward, next []wide.Float
	parts        [2][]wide.Float // the sums of the positive and of the negative terms
	ways         []wide.Float    // the sum of each way onward, if those are watched
	bounded      bool            // the sums must fit a float64
}

func newWideSummer(r *blocks.Run, w *solve.Walks, s Series) (*wideSummer, error) {
	f, err := w.Net.Arcs(r)
	if err != nil {
		return nil, err
	}
	n, c := w.Net.Size(), s.Coefficient(0)
	p := &wideSummer{
		r: r, f: f, theta: wide.Of(w.Theta), bounded: s.Scale == solve.Linear,
		onward: make([]wide.Float, f.Count()+n), next: make([]wide.Float, f.Count()+n),
		parts: [2][]wide.Float{make([]wide.Float, n), make([]wide.Float, n)},
	}
	if s.watchesWays(w.Theta) {
		p.ways = make([]wide.Float, f.Count())
	}
	r.Each(f.Nodes, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			seed := wide.Of(1)
			if s.Seed != nil {
				seed = wide.Of(s.Seed[i])
			}
			p.onward[f.Count()+i], p.parts[vec.Bit(c < 0)][i] = seed, seed.Mul(wide.Of(math.Abs(c)))
			for arc := f.Matrix().Ptr[i]; arc < f.Matrix().Ptr[i+1]; arc++ {
				p.onward[arc] = seed
			}
		}
	})
	return p, nil
}

func (p *wideSummer) add(ratio, c float64) (term, error) {
	a, scale, weight, into := p.f.Matrix(), wide.Of(ratio), wide.Of(math.Abs(c)), p.parts[vec.Bit(c < 0)]
	sizes := make([]wide.Float, len(p.f.Nodes))
	shares, totals := p.f.Nodes.NewMax(), p.f.Nodes.NewMax()
	p.r.Each(p.f.Nodes, func(b blocks.Block) {
		share, most := 0.0, 0.0
		var y []wide.Float
		for i := b.Lo; i < b.Hi; i++ {
			y = y[:0]
			for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
				y = append(y, p.onward[p.f.Leads[arc]].Mul(scale).Mul(wide.Of(a.Value(arc))))
			}
			x := p.spread(p.next[a.Ptr[i]:a.Ptr[i+1]], y)
			p.next[p.f.Count()+i], sizes[b.ID] = x, sizes[b.ID].Max(x)
			if added := x.Mul(weight); !added.IsZero() {
				into[i] = into[i].Add(added)
				total := p.parts[0][i].Add(p.parts[1][i])
				share = max(share, added.Div(total).Float64())
				most = max(most, total.Float64())
			}
			for arc := a.Ptr[i]; p.ways != nil && arc < a.Ptr[i+1]; arc++ {
				if added := p.next[arc].Mul(weight); !added.IsZero() {
					p.ways[arc] = p.ways[arc].Add(added)
					share = max(share, added.Div(p.ways[arc]).Float64())
				}
			}
		}
		shares.Set(b, share)
		totals.Set(b, most)
	})
	p.onward, p.next = p.next, p.onward
	if p.bounded && !vec.Finite(totals.Value()) {
		return term{}, solve.ErrOverflow
	}
	return term{share: shares.Value(), size: widest(sizes).Log()}, nil
}

// spread sets each onward[k] to θ·y[k] plus the sums before and after it, and returns Σy.
func (p *wideSummer) spread(onward, y []wide.Float) wide.Float {
	var before, after wide.Float
	for k, v := range y {
		onward[k], before = before.Add(v.Mul(p.theta)), before.Add(v)
	}
	for k, v := range slices.Backward(y) {
		onward[k], after = onward[k].Add(after), after.Add(v)
	}
	return before
}

func widest(x []wide.Float) (most wide.Float) {
	for _, v := range x {
		most = most.Max(v)
	}
	return most
}

func (p *wideSummer) finish(scale solve.Scale) (values []float64, relativeError float64, err error) {
	unit := wide.Of(1)
	if most := widest(p.parts[0]).Max(widest(p.parts[1])); scale != solve.Linear && !most.IsZero() {
		unit = most
	}
	var parts [2][]float64
	for k, part := range p.parts {
		parts[k] = make([]float64, len(part))
		for i, v := range part {
			parts[k][i] = v.Div(unit).Float64()
		}
	}
	values, relativeError = parts[0], subtract(parts[0], parts[1])
	if !vec.Finite(vec.Largest(values)) {
		return nil, 0, solve.ErrOverflow
	}
	if scale != solve.Log {
		return values, relativeError, solve.Rescale(p.r, values, scale)
	}
	for i, positive := range p.parts[0] {
		values[i] = positive.Log()
		if negative := p.parts[1][i]; !negative.IsZero() {
			if positive.Max(negative) != positive {
				return nil, 0, solve.ErrNegative
			}
			ratio := negative.Div(positive).Float64()
			values[i], relativeError = values[i]+math.Log1p(-ratio), max(relativeError, cancellation(1, ratio, 0))
		}
	}
	return values, relativeError, nil
}

func (p *wideSummer) close() {}
