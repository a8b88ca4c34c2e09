package solve

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// nodeSystem returns N = I − X + μα·diag(Σ_j X_ij a_ji), with X_ij = αa_ij / (1 − μ²α²a_ij a_ji),
// in the order of the layout. Without weights that is the paper's M(α)/(1 − μ²α²).
// α must be within the limit of the node forms.
func nodeSystem(r *blocks.Run, n *network.Network, l *network.Layout, theta, alpha float64) *krylov.System {
	mu, mutual, scale := 1-theta, l.Mutual, alpha
	diagonal := r.Space(n.Size())
	s := &krylov.System{Grid: l.Grid, Symmetric: n.Symmetric, Inverse: r.Space(n.Size()), Owned: [][]float64{diagonal}}
	reweigh := !n.RecurrenceHolds(theta)
	if reweigh {
		mutual.Val, scale = r.Space(2*n.Pairs), 1
		s.Owned = append(s.Owned, mutual.Val)
	} else if n.Pairs > 0 {
		scale = alpha / (1 - mu*alpha*mu*alpha)
	}
	r.Each(l.Grid, func(b blocks.Block) {
		if reweigh {
			l.Reweigh(mutual.Val, b.Of(diagonal), theta, alpha, b)
		} else {
			vec.Affine(b.Of(diagonal), mu*alpha*scale, mutual.Length[b.Lo:b.Hi], 0)
		}
		for i := b.Lo; i < b.Hi; i++ {
			diagonal[i]++
			s.Inverse[i] = 1 / diagonal[i]
		}
	})
	byMutual, byOneWay := l.Multiplier(r, mutual), l.Multiplier(r, l.OneWay)
	s.Apply = func(dst, src []float64, then func(blocks.Block)) {
		byMutual.Begin(src)
		byOneWay.Begin(src)
		r.Each(l.Grid, func(b blocks.Block) {
			y := b.Of(dst)
			vec.Mul(y, b.Of(diagonal), b.Of(src))
			byMutual.Add(y, -scale, b)
			byOneWay.Add(y, -alpha, b)
			then(b)
		})
	}
	return s
}

// arcSystem returns N = I − αB.
func arcSystem(r *blocks.Run, f *network.Arcs, theta, alpha float64) *krylov.System {
	onward := f.Onward(r)
	return &krylov.System{
		Grid: f.Own, Inverse: r.Filled(f.Count(), 1), Owned: [][]float64{onward},
		Apply: func(dst, src []float64, then func(blocks.Block)) {
			f.Multiply(r, dst, -alpha, src, onward, theta, func(b blocks.Block) {
				vec.AddScaled(b.Of(dst), 1, b.Of(src))
				then(b)
			})
		},
	}
}
