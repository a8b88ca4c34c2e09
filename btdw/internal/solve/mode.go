package solve

import (
	"errors"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// errHeavy reports a radius past the limit of the node forms.
var errHeavy = errors.New("the node forms are not safe")

const (
	// radiusResidual and vectorResidual are the goals of the eigensolvers, relative to the vector's norm.
	radiusResidual = 1e-10
	vectorResidual = 2e-15
	// proven is the residual, relative in each row, that bounds the error of a radius.
	// The looser one serves where symmetry bounds the error, or where nothing better can be had.
	proven, plausible = 5e-12, 2e-10
)

// startVector returns the entries of start, or ones if it is nil, padded with zeros to a size.
func (r *Run) startVector(n, size int, start func(int) float64) []float64 {
	x := r.vector(size)
	r.each(evenGrid(n), func(b block) {
		for i := b.lo; i < b.hi; i++ {
			if x[i] = 1; start != nil {
				x[i] = start(i)
			}
		}
	})
	return x
}

// modeOnNodes finds the mode of a strong component for which the node recurrence holds.
func (r *Run) modeOnNodes(n *Network, theta, most float64, start func(int) float64, vector bool, patience int) (mode, error) {
	if n.symmetric && !vector {
		return r.minimise(n, theta, start, radiusResidual, patience)
	}
	l, err := r.layout(n)
	if err != nil {
		return mode{}, err
	}
	at := func(alpha float64) (*system, error) {
		if alpha > n.lightLimit(theta) {
			return nil, errHeavy
		}
		return r.nodeSystem(n, l, theta, alpha), nil
	}
	var m mode
	if n.symmetric {
		if m, err = r.minimise(n, theta, start, vectorResidual, patience); err == nil {
			err = r.complete(&m, at, true, plausible, patience)
		}
	} else {
		size := n.size()
		parts := func(v []float64) state { return state{x: v[:size], z: v[size : 2*size], u: v[2*size:]} }
		step := func(dst []float64, scale float64, src []float64) {
			r.each(l.grid, func(b block) { l.step(parts(dst), scale/most, parts(src), theta, b) })
		}
		m, err = r.dominant(step, most, r.startVector(size, 3*size, start), size, at, vector, patience)
	}
	if err == nil && vector {
		m.vector = r.permute(m.vector, l.rank)
	}
	return m, err
}

// modeOnArcs finds the mode of any strong component.
func (r *Run) modeOnArcs(n *Network, theta, most float64, start func(int) float64, vector bool, patience int) (mode, error) {
	f, err := r.arcs(n)
	if err != nil {
		return mode{}, err
	}
	onward := f.onward(r)
	defer r.release(onward)
	step := func(dst []float64, scale float64, src []float64) {
		f.multiply(r, dst, scale/most, src, onward, theta, func(block, *sums) {})
	}
	at := func(alpha float64) (*system, error) { return r.arcSystem(f, theta, alpha), nil }
	m, err := r.dominant(step, most, r.startVector(f.count(), f.count(), start), f.count(), at, vector, patience)
	if m.method += " on arcs"; err == nil && vector {
		x := r.vector(n.size())
		f.addTotals(r, x, m.vector)
		m.vector = x
	}
	return m, err
}

// An operator sets dst to scale times its product with src.
type operator func(dst []float64, scale float64, src []float64)

// dominant finds the mode of unit·op, starting from v, whose first size entries are the
// unknowns of the systems that at returns.
//
// A small residual norm proves nothing for a matrix far from normal. So a candidate must be
// non-negative and satisfy N(α)u = 0 row by row, which by Collatz and Wielandt bounds the radius
// on both sides. If it fails, the search goes on with the matrix balanced by the candidate.
func (r *Run) dominant(op operator, unit float64, v []float64, size int, at func(float64) (*system, error), vector bool, patience int) (mode, error) {
	until := r.steps + patience
	m := mode{method: "the power method"}
	value, settled := r.power(op, v, size, vector)
	var balance []float64
	for round := 0; ; round++ {
		if !settled || round > 0 {
			var err error
			m.method = arnoldi
			if value, err = r.balancedArnoldi(op, v, balance, until); err != nil {
				return m, err
			}
		}
		m.radius, m.vector = 1/(value*unit), r.vector(size)
		if !(m.radius > 0 && finite(m.radius)) {
			return m, r.stall(m.method, math.Inf(1))
		}
		copy(m.vector, v)
		err := r.complete(&m, at, vector, []float64{proven, plausible}[round/2], patience)
		if err == nil || err == errHeavy || r.Err() != nil || round == 3 {
			return m, err
		}
		if balance = m.vector; !finite(r.largest(balance)) {
			return m, err
		}
		for i, b := range balance {
			balance[i] = max(math.Abs(b), 1e-100)
		}
		copy(v, balance)
	}
}

// complete recomputes the small entries of a mode's vector, which hold little but noise, from
// the large ones. It returns an error unless every row of N(α)u = 0 then holds to a relative limit.
func (r *Run) complete(m *mode, at func(float64) (*system, error), vector bool, limit float64, patience int) error {
	const large, meaningless = 1e-2, 1e-13
	sys, err := at(m.radius)
	if err != nil {
		return err
	}
	defer r.close(sys)
	u := m.vector
	sign := r.pass(sys.grid, func(b block, s *sums) { s.add[0] = vec.Sum(b.of(u)) }).add[0]
	r.scale(u, math.Copysign(1/r.largest(u), sign))
	res, zeros := r.vector(len(u)), r.vector(len(u))
	defer r.release(res, zeros)
	holds := func() bool {
		v := r.judge(sys, res, u, zeros, 0)
		m.residual = v.residual
		return v.residual <= limit && v.negative == 0
	}
	if !vector && holds() {
		return nil
	}
	free := r.vector(len(u))
	defer r.release(free)
	r.each(sys.grid, func(b block) {
		for i := b.lo; i < b.hi; i++ {
			free[i] = float64(btoi(u[i] < large))
			if u[i] < meaningless {
				u[i] = 0
			}
		}
	})
	small := r.restrict(sys, free)
	defer r.close(small)
	_, _, err = r.refine(small, methodFor(sys), u, zeros, 0, 3*patience)
	r.each(sys.grid, func(b block) {
		for i := b.lo; i < b.hi; i++ {
			u[i] = max(u[i], 0)
		}
	})
	if ok := holds(); err != nil || !ok {
		return r.stall(m.method, m.residual)
	}
	for i, v := range u {
		if v < negligible/noise {
			u[i] = 0
		}
	}
	return nil
}

// power runs the power method on v for as long as it converges quickly, and reports whether
// it got there. It watches the first size entries.
func (r *Run) power(op operator, v []float64, size int, vector bool) (value float64, settled bool) {
	const window, goal = 8, 3e-15
	x, y := v, r.vector(len(v))
	defer r.release(y)
	g := evenGrid(size)
	total := r.pass(g, func(b block, s *sums) { s.add[0] = vec.Sum(b.of(x)) }).add[0]
	var history []float64
	for value = 1; ; {
		op(y, 1/value, x)
		s := r.pass(g, func(b block, s *sums) {
			spare := scratch.Get().(*[blockRows]float64)
			defer scratch.Put(spare)
			y, change := b.of(y), spare[:b.hi-b.lo]
			vec.Combine(change, 1, y, -1, b.of(x))
			s.add[0], s.max[0], s.max[1] = vec.Sum(y), vec.Largest(change), vec.Largest(y)
			s.max[2] = largestShare(change, y, negligible)
		})
		change := s.max[0] / s.max[1]
		if r.tick(change) != nil || !(s.add[0] > 0 && finite(change)) {
			break
		}
		value, total = value*s.add[0]/total, s.add[0]
		x, y, history = y, x, append(history, change)
		k := len(history) - 1
		slow := k >= window+2 && change > history[k-window]/16
		if settled = change <= goal || !vector && s.max[2] <= proven/5 || slow && change <= 10*goal; settled || slow {
			break
		}
	}
	copy(v, x)
	return value, settled
}
