package krylov

import (
	"errors"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// ErrDiverges reports evidence that N⁻¹ has negative entries, or does not exist.
var ErrDiverges = errors.New("the series diverges")

// A goal tells an inner iteration when to stop.
type goal struct {
	each, norm float64 // bounds on the residual's largest entry and on its 2-norm
	until      int     // the run's step count at which to give up
	unit       float64 // a residual of 1, for reports
}

// norms gathers the size of a residual, block by block.
type norms struct {
	squares blocks.Sum
	largest blocks.Max
}

func newNorms(g blocks.Grid) norms { return norms{g.NewSum(), g.NewMax()} }

func (n norms) set(b blocks.Block, res []float64) {
	n.squares.Set(b, vec.Dot(res, res))
	n.largest.Set(b, vec.Largest(res))
}

// setUnscaled measures res/inverse: the residual of the system before it was preconditioned.
func (n norms) setUnscaled(b blocks.Block, res, inverse []float64) {
	spare := blocks.Borrow()
	defer spare.Return()
	squares, most := 0.0, 0.0
	for lo := 0; lo < len(res); lo += len(spare) {
		plain := spare[:min(len(spare), len(res)-lo)]
		vec.Div(plain, res[lo:], inverse[lo:], Negligible)
		squares += vec.Dot(plain, plain)
		most = max(most, vec.Largest(plain))
	}
	n.squares.Set(b, squares)
	n.largest.Set(b, most)
}

func (g goal) met(n norms) bool {
	return n.largest.Value() <= g.each && math.Sqrt(n.squares.Value()) <= g.norm
}

// A Method is an inner iteration for [Refine].
type Method struct {
	Name string
	// solve adds to x, which is zero, an approximate solution of Nx = res. It may overwrite res.
	// Running out of steps is no error: the caller judges by the true residual.
	solve func(r *blocks.Run, sys *System, x, res []float64, g goal) error
}

// Jacobi sums the series term by term. It is slow where that barely converges, but cannot break down.
var Jacobi = Method{"Jacobi iteration", jacobi}

// MethodFor returns the Krylov method that suits a system.
func MethodFor(sys *System) Method {
	if sys.Symmetric {
		return Method{"conjugate gradients", conjugateGradients}
	}
	return Method{"BiCGStab", biCGStab}
}

// conjugateGradients is preconditioned by the diagonal. N is positive definite if N⁻¹ ≥ 0.
func conjugateGradients(r *blocks.Run, sys *System, x, res []float64, g goal) error {
	p, q := r.Vector(len(x)), r.Vector(len(x))
	defer r.Release(p, q)
	// With z the preconditioned residual, these gather pᵀNp and resᵀz.
	curvature, resZ, size := sys.Grid.NewSum(), sys.Grid.NewSum(), newNorms(sys.Grid)
	r.Each(sys.Grid, func(b blocks.Block) {
		vec.Mul(b.Of(p), b.Of(sys.Inverse), b.Of(res))
		resZ.Set(b, vec.Dot(b.Of(p), b.Of(res)))
	})
	for r.Steps < g.until {
		sys.Apply(q, p, func(b blocks.Block) { curvature.Set(b, vec.Dot(b.Of(p), b.Of(q))) })
		if !(curvature.Value() > 0) {
			return ErrDiverges
		}
		rho := resZ.Value()
		step := rho / curvature.Value()
		r.Each(sys.Grid, func(b blocks.Block) {
			res, q := b.Of(res), b.Of(q)
			vec.AddScaled(res, -step, q)
			vec.Mul(q, b.Of(sys.Inverse), res) // q now holds z
			resZ.Set(b, vec.Dot(res, q))
			size.set(b, res)
		})
		beta := resZ.Value() / rho
		r.Each(sys.Grid, func(b blocks.Block) {
			vec.AddScaled(b.Of(x), step, b.Of(p))
			vec.Combine(b.Of(p), beta, b.Of(p), 1, b.Of(q))
		})
		err := r.Tick(size.largest.Value() * g.unit)
		if err != nil || g.met(size) {
			return err
		}
	}
	return nil
}

// biCGStab is van der Vorst's method on the system scaled by its diagonal. At a breakdown it
// returns what it has, and the caller starts it again.
func biCGStab(r *blocks.Run, sys *System, x, res []float64, g goal) error {
	p, v, t, shadow := r.Vector(len(x)), r.Vector(len(x)), r.Vector(len(x)), r.Vector(len(x))
	defer r.Release(p, v, t, shadow)
	shadowRes, shadowV, tRes, tT := sys.Grid.NewSum(), sys.Grid.NewSum(), sys.Grid.NewSum(), sys.Grid.NewSum()
	size := newNorms(sys.Grid)
	r.Each(sys.Grid, func(b blocks.Block) {
		vec.Mul(b.Of(res), b.Of(sys.Inverse), b.Of(res))
		copy(b.Of(p), b.Of(res))
		for i := b.Lo; i < b.Hi; i++ { // positive like the left Perron vector, and not special to the matrix
			shadow[i] = math.Abs(res[i]) + 0x1p-70*float64(blocks.Scramble(uint64(i))>>1)
		}
		shadowRes.Set(b, vec.Dot(b.Of(shadow), b.Of(res)))
	})
	// Near a breakdown the residual can stop falling for good. Once it has come far, a new start loses little.
	const plateau, far = 100, 1e-6
	least, leastAt := math.Inf(1), r.Steps
	// move steps x along a direction whose image is known, and reports whether to stop.
	move := func(step float64, direction, image []float64) (bool, error) {
		if !vec.Finite(step) || step == 0 {
			return true, r.Tick(g.unit)
		}
		r.Each(sys.Grid, func(b blocks.Block) {
			vec.AddScaled(b.Of(x), step, b.Of(direction))
			vec.AddScaled(b.Of(res), -step, b.Of(image))
			shadowRes.Set(b, vec.Dot(b.Of(shadow), b.Of(res)))
			size.setUnscaled(b, b.Of(res), b.Of(sys.Inverse))
		})
		most := size.largest.Value()
		err := r.Tick(most * g.unit)
		if most < least/2 {
			least, leastAt = most, r.Steps
		}
		stuck := least < far && r.Steps > leastAt+plateau
		return err != nil || g.met(size) || stuck || !(most < 1e12), err
	}
	for r.Steps < g.until {
		rho := shadowRes.Value()
		sys.Apply(v, p, func(b blocks.Block) {
			vec.Mul(b.Of(v), b.Of(sys.Inverse), b.Of(v))
			shadowV.Set(b, vec.Dot(b.Of(shadow), b.Of(v)))
		})
		step := rho / shadowV.Value()
		if stop, err := move(step, p, v); stop {
			return err
		}
		sys.Apply(t, res, func(b blocks.Block) {
			vec.Mul(b.Of(t), b.Of(sys.Inverse), b.Of(t))
			tRes.Set(b, vec.Dot(b.Of(t), b.Of(res)))
			tT.Set(b, vec.Dot(b.Of(t), b.Of(t)))
		})
		omega := tRes.Value() / tT.Value()
		if stop, err := move(omega, res, t); stop {
			return err
		}
		beta := shadowRes.Value() / rho * step / omega
		r.Each(sys.Grid, func(b blocks.Block) {
			vec.Combine(b.Of(p), beta, b.Of(p), -beta*omega, b.Of(v))
			vec.AddScaled(b.Of(p), 1, b.Of(res))
		})
	}
	return nil
}

func jacobi(r *blocks.Run, sys *System, x, res []float64, g goal) error {
	p, q := r.Vector(len(x)), r.Vector(len(x))
	defer r.Release(p, q)
	size := newNorms(sys.Grid)
	for r.Steps < g.until {
		r.Each(sys.Grid, func(b blocks.Block) { vec.Mul(b.Of(p), b.Of(sys.Inverse), b.Of(res)) })
		sys.Apply(q, p, func(b blocks.Block) {
			vec.AddScaled(b.Of(x), 1, b.Of(p))
			vec.AddScaled(b.Of(res), -1, b.Of(q))
			size.set(b, b.Of(res))
		})
		most := size.largest.Value()
		err := r.Tick(most * g.unit)
		if err != nil || g.met(size) || !vec.Finite(most) {
			return err
		}
	}
	return nil
}
