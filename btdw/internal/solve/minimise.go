package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

const minimiser = "LOPCG"

// A search minimises xᵀM(α)x, where M(α) = I − αA + α²C and C = μ(D − μI), over the current
// vector x, the scaled residual w and the last step p. After each step it lowers α to the
// least root of xᵀM(α)x = 0. No root lies below the radius, and the roots fall to it.
//
// With weights and θ < 1 there is no such M. A quadratic that equals N at one α stands in for it:
// A is N's X there, and C its diagonal less I. It is fitted again as α moves. Where N's poles
// are too near for a quadratic, α stays put between fits, and the steps lower xᵀNx alone.
type search struct {
	r     *blocks.Run
	l     *network.Layout
	theta float64

	matrix      network.Rows
	product     *network.Multiplier // by the matrix
	scale       float64             // A is the matrix times this
	returns     []float64           // the diagonal of C, if it is fitted
	unit        float64             // the true α where the search's is 1
	limit       float64             // of the node forms, as a true α
	heaviest    float64             // μ times the largest weight
	sensitivity float64             // how fast the miss falls with log α

	v, av   [3][]float64 // x, w, p and their products with A
	i, a, c form         // I, A and C on those
	alpha   float64
	value   float64 // xᵀM(α)x / xᵀx, which is 0 if α is a root
}

// minimise finds the radius of a symmetric network, connected or not, by the locally optimal
// preconditioned conjugate gradient method. The candidate's vector is in the order of the layout,
// and accurate in norm only.
func minimise(r *blocks.Run, n *network.Network, theta, goal float64, patience int) (candidate, error) {
	l, err := n.Layout(r)
	if err != nil {
		return candidate{}, err
	}
	s := &search{r: r, l: l, theta: theta, matrix: l.Mutual, scale: 1 / n.Heaviest, unit: 1 / n.Heaviest, limit: n.NodeFormLimit(theta)}
	s.product = l.Multiplier(r, s.matrix)
	defer func() { s.product.Close() }()
	for k := range 3 {
		s.v[k], s.av[k] = r.Filled(n.Size(), float64(vec.Bit(k == 0))), r.Vector(n.Size())
	}
	defer r.Release(s.v[1], s.v[2], s.av[0], s.av[1], s.av[2])
	if !n.RecurrenceHolds(theta) {
		s.matrix.Val, s.returns = r.Space(2*n.Pairs), r.Space(n.Size())
		defer r.Release(s.matrix.Val, s.returns)
		s.scale, s.heaviest, s.sensitivity = 1, (1-theta)*n.Heaviest, 1
		s.fit(1e-8 * s.limit) // where X is A, to rounding
	}
	residual, err := s.descend(goal, patience)
	if err != nil {
		return candidate{}, err
	}
	s.measureX() // the recurrence for Ax has drifted
	s.refit(1e-15)
	if s.pastLimit() {
		return candidate{}, errPastNodeForms
	}
	// A vector that changes sign belongs to another eigenvalue.
	above, below := slices.Max(s.v[0]), -slices.Min(s.v[0])
	if min(above, below) > 1e-3*max(above, below) || !(s.misfit() <= 1e-13) {
		return candidate{}, r.Stall(minimiser, residual)
	}
	return candidate{mode: mode{radius: s.alpha * s.unit, method: minimiser, residual: residual}, u: s.v[0]}, nil
}

// descend takes steps until the residual reaches the goal, or the level of rounding.
func (s *search) descend(goal float64, patience int) (residual float64, err error) {
	const refreshEvery, acceptable = 64, 1e-13
	until, least, leastAt, floor := s.r.Steps+patience, math.Inf(1), 0, goal
	residual = s.refresh(true, math.Inf(1))
	for step, fresh := 1, true; ; step++ {
		if err := s.r.Tick(residual); err != nil {
			return residual, err
		}
		fits := s.misfit() <= max(residual, 4*floor)
		switch {
		case fits && (residual <= floor && goal > acceptable || residual <= 4*floor && fresh):
			return residual, nil
		case fits && s.pastLimit() && s.value > 100*residual: // M is positive definite at the limit
			return residual, errPastNodeForms
		case s.r.Steps >= until || !vec.Finite(residual):
			return residual, s.r.Stall(minimiser, residual)
		case residual < least:
			least, leastAt = residual, step
		}
		// Once the residual is all rounding, further steps feed on the noise and drift away.
		adrift := least <= acceptable && (residual > 4*least || step > leastAt+refreshEvery)
		if adrift {
			floor, least = max(floor, least), math.Inf(1)
		}
		fresh = adrift || !fits || residual <= floor || step%refreshEvery == 0
		if fresh {
			residual = s.refresh(adrift, residual/10)
		} else {
			residual = s.advance()
		}
	}
}

// fit makes the quadratic equal N at a true α.
func (s *search) fit(alpha float64) {
	s.product.Close()
	s.unit, s.product = alpha, s.l.Multiplier(s.r, s.matrix)
	s.r.Each(s.l.Grid, func(b blocks.Block) { s.l.Reweigh(s.matrix.Val, b.Of(s.returns), s.theta, alpha, b) })
}

// pastLimit reports whether x has no root within the limit of the node forms.
func (s *search) pastLimit() bool { return s.value > 0 && s.alpha*s.unit >= s.limit*(1-1e-15) }

// misfit measures how far the search's problem is from N(α)x = 0. The quadratic differs from N
// only in the factors 1/(1 − μ²α²a²).
func (s *search) misfit() float64 {
	fitted, now := s.unit*s.heaviest, s.alpha*s.unit*s.heaviest
	drift := math.Abs(now-fitted) * (now + fitted)
	if s.pastLimit() {
		return drift
	}
	return drift + math.Abs(s.value)
}

// miss estimates log(root/unit), for the root of xᵀN(α)x = 0.
func (s *search) miss() float64 { return math.Log(s.alpha) - math.Log1p(-min(s.value, 0.5)) }

// refit moves the fit to that root, by the secant method on log α, until the misfit is small enough.
// It measures x afresh if it changes anything.
func (s *search) refit(enough float64) {
	const mostTries = 8
	for try := 0; try < mostTries && s.misfit() > enough; try++ {
		miss, from := s.miss(), s.unit
		move := miss
		if math.Abs(miss) < 0.5 { // further away, the slope says little
			move = max(-0.5, min(miss/s.sensitivity, 0.5))
		}
		s.fit(min(from*math.Exp(move), s.limit))
		s.measureX()
		if moved := math.Log(s.unit / from); math.Abs(moved) > 1e-12 && math.Abs(moved) <= 0.5 {
			s.sensitivity = min(max((miss-s.miss())/moved, 0.1), 100)
		}
	}
}

// measureX computes Ax and the forms on x, and lowers α.
func (s *search) measureX() {
	s.multiply(0)
	s.measure(0, 0)
	s.lower()
}

// diagonal sets dst to a block of scale·C.
func (s *search) diagonal(dst []float64, scale float64, b blocks.Block) {
	if s.returns != nil {
		vec.Scale(dst, scale, b.Of(s.returns))
		return
	}
	mu := 1 - s.theta
	vec.Affine(dst, scale*mu, s.matrix.Length[b.Lo:b.Hi], -scale*mu*mu)
}

// lower sets α to the least root for x, as far as the quadratic and the node forms can be trusted.
func (s *search) lower() {
	const curved, tooCurved = 0.2, 0.25 // in μαa, which is 1 at a pole
	i, a, c := s.i[0][0], s.a[0][0], s.c[0][0]
	root, most := 2*i/(a+math.Sqrt(a*a-4*i*c)), min(s.limit, tooCurved/s.heaviest)/s.unit
	switch {
	case s.unit*s.heaviest > curved:
		s.alpha = 1
	case root > 0 && root <= most:
		s.alpha, s.value = root, 0
		return
	default:
		s.alpha = most
	}
	s.value = (i - s.alpha*a + s.alpha*s.alpha*c) / i
}

// multiply sets av[k] to the product with v[k], and returns the dot product of the two.
func (s *search) multiply(k int) float64 {
	s.product.Begin(s.v[k])
	return s.r.Sum(s.l.Grid, func(b blocks.Block) float64 {
		clear(b.Of(s.av[k]))
		s.product.Add(b.Of(s.av[k]), s.scale, b)
		return vec.Dot(b.Of(s.v[k]), b.Of(s.av[k]))
	})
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
		s.diagonal(terms, 1, b)
		vec.Mul(terms, terms, y)
		onC.Set(b, dot(terms))
	})
	s.i.set(j, k, onI.Value())
	s.a.set(j, k, onA.Value())
	s.c.set(j, k, onC.Value())
}

// refresh recomputes what the steps keep by recurrence, with a misfit that is small enough, and
// returns the residual. On a restart it forgets the last step.
func (s *search) refresh(restart bool, enough float64) float64 {
	s.i, s.a, s.c = form{}, form{}, form{}
	if s.misfit() > enough {
		s.refit(enough)
	} else {
		s.measureX()
	}
	if !restart {
		s.multiply(2)
		s.measure(0, 2)
		s.measure(2, 2)
	}
	return s.update(1, 0, float64(vec.Bit(!restart)), 0)
}

// advance moves to the best vector in the search space, and returns its residual.
func (s *search) advance() float64 {
	s.a[1][1] = s.multiply(1)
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
	alpha, shift := s.alpha, s.value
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
		s.diagonal(aw, alpha*alpha, b)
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
