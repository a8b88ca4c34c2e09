package solve

import (
	"errors"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// errDiverges reports evidence that α is at or past the radius.
var errDiverges = errors.New("the series diverges")

// A goal tells an inner iteration when to stop.
type goal struct {
	each, norm float64 // bounds on the residual's largest entry and on its 2-norm
	until      int     // the run's step count at which to give up
	unit       float64 // a residual of 1, for reports
}

func (g goal) met(s sums) bool { return s.max[0] <= g.each && math.Sqrt(s.add[1]) <= g.norm }

// A method adds to x, which is zero, an approximate solution of Nx = res. It may overwrite res.
// Running out of steps is no error: the caller judges by the true residual.
type method struct {
	name  string
	solve func(r *Run, sys *system, x, res []float64, g goal) error
}

func methodFor(sys *system) method {
	if sys.symmetric {
		return method{"conjugate gradients", (*Run).conjugateGradients}
	}
	return method{"BiCGStab", (*Run).biCGStab}
}

// conjugateGradients is preconditioned by the diagonal. N is positive definite within the radius.
func (r *Run) conjugateGradients(sys *system, x, res []float64, g goal) error {
	p, q := r.vector(len(x)), r.vector(len(x))
	defer r.release(p, q)
	rz := r.pass(sys.grid, func(b block, s *sums) {
		vec.Mul(b.of(p), b.of(sys.inverse), b.of(res))
		s.add[0] = vec.Dot(b.of(p), b.of(res))
	}).add[0]
	for r.steps < g.until {
		curvature := sys.apply(q, p, func(b block, s *sums) { s.add[0] = vec.Dot(b.of(p), b.of(q)) }).add[0]
		if !(curvature > 0) {
			return errDiverges
		}
		step := rz / curvature
		s := r.pass(sys.grid, func(b block, s *sums) {
			res, q := b.of(res), b.of(q)
			vec.AddScaled(res, -step, q)
			vec.Mul(q, b.of(sys.inverse), res)
			s.add[0] = vec.Dot(res, q)
			s.add[1], s.max[0] = vec.Dot(res, res), vec.Largest(res)
		})
		beta := s.add[0] / rz
		rz = s.add[0]
		r.each(sys.grid, func(b block) {
			vec.AddScaled(b.of(x), step, b.of(p))
			vec.Combine(b.of(p), beta, b.of(p), 1, b.of(q))
		})
		if err := r.tick(s.max[0] * g.unit); err != nil || g.met(s) {
			return err
		}
	}
	return nil
}

// biCGStab is van der Vorst's method on the system scaled by its diagonal. At a breakdown it
// returns what it has, and the caller starts it again.
func (r *Run) biCGStab(sys *system, x, res []float64, g goal) error {
	p, v, t, shadow := r.vector(len(x)), r.vector(len(x)), r.vector(len(x)), r.vector(len(x))
	defer r.release(p, v, t, shadow)
	rho := r.pass(sys.grid, func(b block, s *sums) {
		vec.Mul(b.of(res), b.of(sys.inverse), b.of(res))
		copy(b.of(p), b.of(res))
		for i := b.lo; i < b.hi; i++ { // positive like the left Perron vector, and not special to the graph
			shadow[i] = math.Abs(res[i]) + 0x1p-70*float64(scramble(uint64(i))>>1)
		}
		s.add[0] = vec.Dot(b.of(shadow), b.of(res))
	}).add[0]
	// move steps x along a direction whose image is known, and measures the new residual.
	move := func(step float64, direction, image []float64) (sums, bool, error) {
		if !finite(step) || step == 0 {
			return sums{}, true, r.tick(g.unit)
		}
		s := r.pass(sys.grid, func(b block, s *sums) {
			vec.AddScaled(b.of(x), step, b.of(direction))
			vec.AddScaled(b.of(res), -step, b.of(image))
			s.add[0] = vec.Dot(b.of(shadow), b.of(res))
			s.add[1], s.max[0] = unscaledNorms(b.of(res), b.of(sys.inverse))
		})
		err := r.tick(s.max[0] * g.unit)
		return s, err != nil || g.met(s) || !(s.max[0] < 1e12), err
	}
	for r.steps < g.until {
		step := rho / sys.apply(v, p, func(b block, s *sums) {
			vec.Mul(b.of(v), b.of(sys.inverse), b.of(v))
			s.add[0] = vec.Dot(b.of(shadow), b.of(v))
		}).add[0]
		s, stop, err := move(step, p, v)
		if stop {
			return err
		}
		s = sys.apply(t, res, func(b block, s *sums) {
			vec.Mul(b.of(t), b.of(sys.inverse), b.of(t))
			s.add[0], s.add[1] = vec.Dot(b.of(t), b.of(res)), vec.Dot(b.of(t), b.of(t))
		})
		omega := s.add[0] / s.add[1]
		if s, stop, err = move(omega, res, t); stop {
			return err
		}
		beta := s.add[0] / rho * step / omega
		rho = s.add[0]
		r.each(sys.grid, func(b block) {
			vec.Combine(b.of(p), beta, b.of(p), -beta*omega, b.of(v))
			vec.AddScaled(b.of(p), 1, b.of(res))
		})
	}
	return nil
}

// unscaledNorms returns the squared 2-norm and the largest entry of res/inverse.
func unscaledNorms(res, inverse []float64) (squares, most float64) {
	spare := scratch.Get().(*[blockRows]float64)
	defer scratch.Put(spare)
	for lo := 0; lo < len(res); lo += blockRows {
		plain := spare[:min(blockRows, len(res)-lo)]
		vec.Div(plain, res[lo:], inverse[lo:], negligible)
		squares, most = squares+vec.Dot(plain, plain), max(most, vec.Largest(plain))
	}
	return squares, most
}

// jacobi sums the series term by term. It is slow near the radius, but cannot break down.
func (r *Run) jacobi(sys *system, x, res []float64, g goal) error {
	p, q := r.vector(len(x)), r.vector(len(x))
	defer r.release(p, q)
	for r.steps < g.until {
		r.each(sys.grid, func(b block) { vec.Mul(b.of(p), b.of(sys.inverse), b.of(res)) })
		s := sys.apply(q, p, func(b block, s *sums) {
			vec.AddScaled(b.of(x), 1, b.of(p))
			vec.AddScaled(b.of(res), -1, b.of(q))
			s.add[1], s.max[0] = vec.Dot(b.of(res), b.of(res)), vec.Largest(b.of(res))
		})
		if err := r.tick(s.max[0] * g.unit); err != nil || g.met(s) || !finite(s.max[0]) {
			return err
		}
	}
	return nil
}
