package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A wideSummer sums a series on arcs with an exponent for each number, so that one node's
// sum can be e¹⁰⁰⁰⁰⁰ and another's 2, and both are right.
type wideSummer struct {
	r            *Run
	f            *arcs
	theta        wide.Float
	onward, next []wide.Float
	parts        [2][]wide.Float // the sums of the positive and of the negative terms
	ways         []wide.Float    // the sum of each way onward, if those are watched
	bounded      bool            // the sums must fit a float64
}

func (r *Run) newWideSummer(w *Walks, s Series) (*wideSummer, error) {
	f, err := r.arcs(w.Net)
	if err != nil {
		return nil, err
	}
	n, c := w.Net.size(), s.Coefficient(0)
	p := &wideSummer{
		r: r, f: f, theta: wide.Of(w.Theta), bounded: s.Scale == Linear,
		onward: make([]wide.Float, f.count()+n), next: make([]wide.Float, f.count()+n),
		parts: [2][]wide.Float{make([]wide.Float, n), make([]wide.Float, n)},
	}
	if s.watchesWays(w.Theta) {
		p.ways = make([]wide.Float, f.count())
	}
	r.each(f.nodes, func(b block) {
		for i := b.lo; i < b.hi; i++ {
			seed := wide.Of(1)
			if s.Seed != nil {
				seed = wide.Of(s.Seed[i])
			}
			p.onward[f.count()+i], p.parts[btoi(c < 0)][i] = seed, seed.Mul(wide.Of(math.Abs(c)))
			for arc := f.a.Ptr[i]; arc < f.a.Ptr[i+1]; arc++ {
				p.onward[arc] = seed
			}
		}
	})
	return p, nil
}

func (p *wideSummer) add(ratio, c float64) (term, error) {
	a, scale, weight, into := p.f.a, wide.Of(ratio), wide.Of(math.Abs(c)), p.parts[btoi(c < 0)]
	sizes := make([]wide.Float, len(p.f.nodes))
	s := p.r.pass(p.f.nodes, func(b block, s *sums) {
		var y []wide.Float
		for i := b.lo; i < b.hi; i++ {
			y = y[:0]
			for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
				y = append(y, p.onward[p.f.leads[arc]].Mul(scale).Mul(wide.Of(a.Value(arc))))
			}
			x := p.spread(p.next[a.Ptr[i]:a.Ptr[i+1]], y)
			p.next[p.f.count()+i], sizes[b.id] = x, sizes[b.id].Max(x)
			if added := x.Mul(weight); !added.IsZero() {
				into[i] = into[i].Add(added)
				total := p.parts[0][i].Add(p.parts[1][i])
				s.max[0], s.max[1] = max(s.max[0], added.Div(total).Float64()), max(s.max[1], total.Float64())
			}
			for arc := a.Ptr[i]; p.ways != nil && arc < a.Ptr[i+1]; arc++ {
				if added := p.next[arc].Mul(weight); !added.IsZero() {
					p.ways[arc] = p.ways[arc].Add(added)
					s.max[0] = max(s.max[0], added.Div(p.ways[arc]).Float64())
				}
			}
		}
	})
	p.onward, p.next = p.next, p.onward
	if p.bounded && !finite(s.max[1]) {
		return term{}, ErrOverflow
	}
	return term{share: s.max[0], size: widest(sizes).Log()}, nil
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

func (p *wideSummer) finish(scale Scale) (values []float64, doubt float64, err error) {
	unit := wide.Of(1)
	if most := widest(p.parts[0]).Max(widest(p.parts[1])); scale != Linear && !most.IsZero() {
		unit = most
	}
	var parts [2][]float64
	for k, part := range p.parts {
		parts[k] = make([]float64, len(part))
		for i, v := range part {
			parts[k][i] = v.Div(unit).Float64()
		}
	}
	values, doubt = parts[0], subtract(parts[0], parts[1])
	if !finite(vec.Largest(values)) {
		return nil, 0, ErrOverflow
	}
	if scale != Log {
		return values, doubt, p.r.Rescale(values, scale)
	}
	for i, positive := range p.parts[0] {
		values[i] = positive.Log()
		if negative := p.parts[1][i]; !negative.IsZero() {
			if positive.Max(negative) != positive {
				return nil, 0, ErrNegative
			}
			ratio := negative.Div(positive).Float64()
			values[i], doubt = values[i]+math.Log1p(-ratio), max(doubt, cancellation(1, ratio, 0))
		}
	}
	return values, doubt, nil
}

func (p *wideSummer) close() {}
