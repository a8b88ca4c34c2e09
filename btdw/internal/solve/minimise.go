package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

const minimiser = "LOPCG"

// A form is a symmetric bilinear form on the search space (x, w, p).
type form [3][3]float64

func (f *form) set(i, j int, v float64) { f[i][j], f[j][i] = v, v }

func (f *form) at(u, v [3]float64) (total float64) {
	for i := range 3 {
		for j := range 3 {
			total += u[i] * f[i][j] * v[j]
		}
	}
	return total
}

// A search minimises xᵀM(α)x, where M(α) = I − αA + α²C and C = μ(D − μI), over the current
// vector x, the scaled residual w and the last step p. After each step it lowers α to the
// least root of xᵀM(α)x = 0. No root lies below the radius, and the roots fall to it.
type search struct {
	r         *blocks.Run
	l         *network.Layout
	mu, scale float64      // A is multiplied by scale
	v, av     [3][]float64 // x, w, p and their products with A
	i, a, c   form         // I, A and C on those
	limit     float64
	alpha     float64
	value     float64 // xᵀM(α)x / xᵀx, which is 0 unless α is at the limit
}

// minimise finds the radius of a symmetric network, connected or not, for which the node
// recurrence holds. The vector of its mode is in the order of the layout, and accurate in norm only.
func minimise(r *blocks.Run, n *network.Network, theta float64, goal float64, patience int) (candidate, error) {
	const refreshEvery, acceptable = 64, 1e-13
	l, err := n.Layout(r)
	if err != nil {
		return candidate{}, err
	}
	s := &search{r: r, l: l, mu: 1 - theta, scale: 1 / n.Heaviest, limit: n.NodeFormLimit(theta) * n.Heaviest}
	for k := range 3 {
		s.v[k], s.av[k] = r.Filled(n.Size(), float64(vec.Bit(k == 0))), r.Vector(n.Size())
	}
	defer r.Release(s.v[1], s.v[2], s.av[0], s.av[1], s.av[2])
	until, least, leastAt, floor := r.Steps+patience, math.Inf(1), 0, goal
	residual := s.refresh(true)
	for step, fresh := 1, true; ; step++ {
		if err := r.Tick(residual); err != nil {
			return candidate{}, err
		}
		if residual <= floor && goal > acceptable || residual <= 4*floor && fresh {
			break
		}
		if r.Steps >= until || !vec.Finite(residual) {
			return candidate{}, r.Stall(minimiser, residual)
		}
		if residual < least {
			least, leastAt = residual, step
		}
		// Once the residual is all rounding, further steps feed on the noise and drift away.
		adrift := least <= acceptable && (residual > 4*least || step > leastAt+refreshEvery)
		if adrift {
			floor, least = max(floor, least), math.Inf(1)
		}
		if fresh = adrift || residual <= floor || step%refreshEvery == 0; fresh {
			residual = s.refresh(adrift)
		} else {
			residual = s.advance()
		}
	}
	r.Each(l.Grid, func(b blocks.Block) { s.multiply(0, b) }) // the recurrence for Ax has drifted
	if s.measure(0, 0); !s.lower() {
		return candidate{}, errPastNodeForms
	}
	// A vector that changes sign belongs to another eigenvalue.
	above, below := slices.Max(s.v[0]), -slices.Min(s.v[0])
	if min(above, below) > 1e-3*max(above, below) {
		return candidate{}, r.Stall(minimiser, residual)
	}
	return candidate{mode: mode{radius: s.alpha * s.scale, method: minimiser, residual: residual}, u: s.v[0]}, nil
}

// lower sets α to the least root for x, and reports whether that is within the limit.
func (s *search) lower() bool {
	i, a, c := s.i[0][0], s.a[0][0], s.c[0][0]
	s.alpha, s.value = 2*i/(a+math.Sqrt(a*a-4*i*c)), 0
	if s.alpha > 0 && s.alpha <= s.limit {
		return true
	}
	s.alpha = s.limit
	s.value = (i - s.alpha*a + s.alpha*s.alpha*c) / i
	return false
}

// multiply sets block b of av[k] to the product with v[k].
func (s *search) multiply(k int, b blocks.Block) {
	clear(b.Of(s.av[k]))
	s.l.Mutual.AddProduct(b.Of(s.av[k]), s.scale, s.v[k], b)
}

// measure computes the forms on v[j] and v[k]. It adds pairwise: in a running total, the
// equal terms of a hub's leaves all round the same way, and the root magnifies that by the cancellation.
func (s *search) measure(j, k int) {
	onI, onA, onC := s.l.Grid.NewSum(), s.l.Grid.NewSum(), s.l.Grid.NewSum()
	s.r.Each(s.l.Grid, func(b blocks.Block) {
		spare := blocks.Borrow()
		defer spare.Return()
		x, y, terms := b.Of(s.v[j]), b.Of(s.v[k]), spare[:b.Hi-b.Lo]
		dot := func(z []float64) float64 {
			vec.Mul(terms, x, z)
			return vec.Sum(terms)
		}
		onI.Set(b, dot(y))
		onA.Set(b, dot(b.Of(s.av[k])))
		vec.Affine(terms, s.mu, s.l.Mutual.Length[b.Lo:b.Hi], -s.mu*s.mu)
		vec.Mul(terms, terms, y)
		onC.Set(b, dot(terms))
	})
	s.i.set(j, k, onI.Value())
	s.a.set(j, k, onA.Value())
	s.c.set(j, k, onC.Value())
}

// refresh recomputes what the steps keep by recurrence, and returns the residual.
// On a restart it forgets the last step.
func (s *search) refresh(restart bool) float64 {
	s.r.Each(s.l.Grid, func(b blocks.Block) {
		if s.multiply(0, b); !restart {
			s.multiply(2, b)
		}
	})
	s.i, s.a, s.c = form{}, form{}, form{}
	if s.measure(0, 0); !restart {
		s.measure(0, 2)
		s.measure(2, 2)
	}
	s.lower()
	return s.update(1, 0, float64(vec.Bit(!restart)), 0)
}

// advance moves to the best vector in the search space, and returns its residual.
func (s *search) advance() float64 {
	s.a[1][1] = s.r.Sum(s.l.Grid, func(b blocks.Block) float64 {
		s.multiply(1, b)
		return vec.Dot(b.Of(s.v[1]), b.Of(s.av[1]))
	})
	var m form
	for j := range 3 {
		for k := range 3 {
			m[j][k] = s.i[j][k] - s.alpha*s.a[j][k] + s.alpha*s.alpha*s.c[j][k]
		}
	}
	x := lowest(m, s.i)
	p := [3]float64{0, x[1], x[2]}
	for _, f := range []*form{&s.i, &s.a, &s.c} {
		xx, xp, pp := f.at(x, x), f.at(x, p), f.at(p, p)
		f[0][0], f[2][2] = xx, pp
		f.set(0, 2, xp)
	}
	s.lower()
	return s.update(x[0], x[1], x[2], 1)
}

// update sets p ← cw·w + cp·p and x ← cx·x + move·p, then w to the scaled residual, whose
// relative norm it returns. It leaves only wᵀAw to be found.
func (s *search) update(cx, cw, cp, move float64) float64 {
	mu, alpha, shift := s.mu, s.alpha, s.value
	var onI, onA, onC [3]blocks.Sum // the forms on w and each of x, w and p
	for k := range 3 {
		onI[k], onA[k], onC[k] = s.l.Grid.NewSum(), s.l.Grid.NewSum(), s.l.Grid.NewSum()
	}
	s.r.Each(s.l.Grid, func(b blocks.Block) {
		x, w, p := b.Of(s.v[0]), b.Of(s.v[1]), b.Of(s.v[2])
		ax, aw, ap := b.Of(s.av[0]), b.Of(s.av[1]), b.Of(s.av[2])
		vec.Combine(p, cp, p, cw, w)
		vec.Combine(ap, cp, ap, cw, aw)
		vec.Combine(x, cx, x, move, p)
		vec.Combine(ax, cx, ax, move, ap)
		// aw is free until the next product. It holds α²C, and then α²Cw.
		vec.Affine(aw, alpha*alpha*mu, s.l.Mutual.Length[b.Lo:b.Hi], -alpha*alpha*mu*mu)
		vec.Combine(w, alpha, ax, shift, x)
		vec.Div(w, w, aw, 1)
		vec.Combine(w, 1, x, -1, w)
		vec.Mul(aw, aw, w)
		for k, v := range [3][]float64{x, w, p} {
			onI[k].Set(b, vec.Dot(w, v))
			onC[k].Set(b, vec.Dot(aw, v)/(alpha*alpha))
		}
		onA[0].Set(b, vec.Dot(w, ax))
		onA[2].Set(b, vec.Dot(w, ap))
	})
	for k := range 3 {
		s.i.set(1, k, onI[k].Value())
		s.c.set(1, k, onC[k].Value())
		s.a.set(1, k, onA[k].Value())
	}
	return math.Sqrt(s.i[1][1] / s.i[0][0])
}

// lowest returns the v that minimises m(v, v) subject to gram(v, v) = 1. It leaves out
// a direction that depends on the earlier ones.
func lowest(m, gram form) [3]float64 {
	var basis [][3]float64
	for k := range 3 {
		var v [3]float64
		v[k] = 1
		for _, q := range basis {
			vec.AddScaled(v[:], -gram.at(v, q), q[:])
		}
		if norm := gram.at(v, v); norm > 1e-10*gram[k][k] {
			vec.Scale(v[:], 1/math.Sqrt(norm), v[:])
			basis = append(basis, v)
		}
	}
	// Jacobi's rotations keep the small components accurate.
	for range 6 {
		for j := range basis {
			for k := range j {
				u, v := basis[k], basis[j]
				if off := m.at(u, v); off != 0 {
					sin, cos := math.Sincos(math.Atan(2*off/(m.at(u, u)-m.at(v, v))) / 2)
					for i := range 3 {
						basis[k][i], basis[j][i] = cos*u[i]+sin*v[i], cos*v[i]-sin*u[i]
					}
				}
			}
		}
	}
	best := [3]float64{1}
	for k, v := range basis {
		if k == 0 || m.at(v, v) < m.at(best, best) {
			best = v
		}
	}
	return best
}
