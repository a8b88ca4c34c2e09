package solve

import "github.com/walkbook/walkbook/btdw/internal/vec"

// A system is the matrix N of the Katz equations Nu = b at one α. Its diagonal is positive,
// no other entry is, and N⁻¹ ≥ 0 exactly when α is within the radius.
type system struct {
	grid      grid
	symmetric bool
	// apply sets dst to N·src, and calls then on each block while it is in the cache.
	apply func(dst, src []float64, then func(block, *sums)) sums
	// inverse is about 1/N_ii, as a preconditioner, or 0 for an unknown that is fixed.
	inverse []float64
	owned   [][]float64
}

// restrict returns the system in the unknowns for which free is 1. Where it is 0 they stay fixed.
func (r *Run) restrict(s *system, free []float64) *system {
	part := &system{grid: s.grid, symmetric: s.symmetric, inverse: r.vector(len(free))}
	r.each(s.grid, func(b block) { vec.Mul(b.of(part.inverse), b.of(s.inverse), b.of(free)) })
	part.apply = func(dst, src []float64, then func(block, *sums)) sums {
		return s.apply(dst, src, func(b block, total *sums) {
			vec.Mul(b.of(dst), b.of(dst), b.of(free))
			then(b, total)
		})
	}
	return part
}

func (r *Run) close(s *system) { r.release(append(s.owned, s.inverse)...) }

// nodeSystem returns N = I − X + μα·diag(Σ_j X_ij a_ji), with X_ij = αa_ij / (1 − μ²α²a_ij a_ji),
// in the order of the layout. Without weights that is the paper's M(α)/(1 − μ²α²).
// α must be within the light limit.
func (r *Run) nodeSystem(n *Network, l *layout, theta, alpha float64) *system {
	mu, mutual, scale := 1-theta, l.mutual, alpha
	diagonal := r.vector(n.size())
	s := &system{grid: l.grid, symmetric: n.symmetric, inverse: r.vector(n.size()), owned: [][]float64{diagonal}}
	reweigh := n.weighted() && mu > 0
	if reweigh {
		mutual.val, scale = r.vector(2*n.pairs), 1
		s.owned = append(s.owned, mutual.val)
	} else if n.pairs > 0 {
		scale = alpha / (1 - mu*alpha*mu*alpha)
	}
	r.each(l.grid, func(b block) {
		at := mutual.start[b.id]
		var returns []float64
		for i := b.lo; i < b.hi; i++ {
			if reweigh {
				returns = returns[:0]
				for range mutual.length[i] {
					there, back := alpha*l.mutual.val[at], mu*alpha*l.back[at]
					mutual.val[at] = there / (1 - mu*there*back)
					returns = append(returns, mutual.val[at]*back)
					at++
				}
				diagonal[i] = 1 + vec.Sum(returns)
			} else {
				diagonal[i] = 1 + float64(mutual.length[i])*mu*alpha*scale
			}
			s.inverse[i] = 1 / diagonal[i]
		}
	})
	s.apply = func(dst, src []float64, then func(block, *sums)) sums {
		return r.pass(l.grid, func(b block, total *sums) {
			y := b.of(dst)
			vec.Mul(y, b.of(diagonal), b.of(src))
			mutual.addProduct(y, -scale, src, b)
			l.oneWay.addProduct(y, -alpha, src, b)
			then(b, total)
		})
	}
	return s
}

// arcSystem returns N = I − αB.
func (r *Run) arcSystem(f *arcs, theta, alpha float64) *system {
	onward := f.onward(r)
	return &system{
		grid: f.own, inverse: r.filled(f.count(), 1), owned: [][]float64{onward},
		apply: func(dst, src []float64, then func(block, *sums)) sums {
			return f.multiply(r, dst, -alpha, src, onward, theta, func(b block, s *sums) {
				vec.AddScaled(b.of(dst), 1, b.of(src))
				then(b, s)
			})
		},
	}
}
