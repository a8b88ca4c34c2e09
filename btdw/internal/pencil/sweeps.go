package pencil

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// SweepsName names the method of [Sweeps] in results and errors.
const SweepsName = "Gauss–Seidel sweeps"

// Sweeps is a [Solver] for a pencil that is nearly acyclic.
//
// In an order with few feedback entries, one Gauss–Seidel sweep follows a path of any length until
// it meets one. All that a sweep takes from the last is the unknowns that those entries read, so it
// maps them by k ↦ Gk + c. G is small, and has none of the long chains that stall a Krylov method on T.
type Sweeps struct {
	Pencil
	r       *blocks.Run
	order   []int32
	carried []int32 // the unknowns that a sweep reads before it writes them
	u       []wide.Float
	alpha   wide.Float
	anchors []int
}

// NewSweeps orders the rows of p.
func NewSweeps(r *blocks.Run, p Pencil) (*Sweeps, error) {
	order, _, err := p.T.FeedbackOrder(r.Context())
	if err != nil {
		return nil, err
	}
	return sweepsInOrder(r, p, order), nil
}

func sweepsInOrder(r *blocks.Run, p Pencil, order []int32) *Sweeps {
	s := &Sweeps{Pencil: p, r: r, order: order, u: make([]wide.Float, len(order))}
	seen := make([]bool, len(order))
	for _, i := range order {
		seen[i] = true
		for _, j := range p.T.Row(int(i)) {
			if !seen[j] {
				seen[j] = true
				s.carried = append(s.carried, j)
			}
		}
	}
	return s
}

// Prepare implements [Solver]. It cannot tell whether the series converges, but Solve can.
func (s *Sweeps) Prepare(alpha float64, anchors []int) (bool, error) {
	s.alpha, s.anchors = wide.Of(alpha), anchors
	return true, nil
}

// sweep returns Gk + c, and leaves all the unknowns in s.u. A nil b is zero.
func (s *Sweeps) sweep(k, b []wide.Float) []wide.Float {
	for at, i := range s.carried {
		s.u[i] = k[at]
	}
	for _, row := range s.order {
		i := int(row)
		var total wide.Float
		if !slices.Contains(s.anchors, i) {
			total = wide.Dot(s.T.Weights(i), s.T.Row(i), s.u)
		}
		if i < s.Steps {
			total = total.Mul(s.alpha)
		}
		if b != nil {
			total = total.Add(b[i])
		}
		s.u[i] = total
	}
	next := make([]wide.Float, len(k))
	for at, i := range s.carried {
		next[at] = s.u[i]
	}
	return next
}

// balanced returns Δ⁻¹GΔ/unit, for Δ = diag(scale), as an operator on float64s of either sign.
// Where the scale is 0, its rows and columns are too.
func (s *Sweeps) balanced(scale []wide.Float, unit wide.Float) krylov.Operator {
	// shifted sets dst to the product with v + shift ≥ 0.
	shifted := func(dst, v []float64, shift float64) {
		k := make([]wide.Float, len(v))
		for i := range k {
			k[i] = scale[i].Mul(wide.Of(v[i] + shift))
		}
		for i, image := range s.sweep(k, nil) {
			dst[i] = 0
			if !scale[i].IsZero() {
				dst[i] = image.Over(scale[i].Mul(unit))
			}
		}
	}
	rowSums := make([]float64, len(scale))
	shifted(rowSums, rowSums, 1)
	return func(dst []float64, factor float64, src []float64) {
		shift := max(0, -slices.Min(src))
		shifted(dst, src, shift)
		vec.Combine(dst, factor, dst, -factor*shift, rowSums)
	}
}

// Solve implements [Solver]. Plain sweeps find the size of each carried unknown, and BiCGStab
// solves (I − G)k = c in those units.
func (s *Sweeps) Solve(b []wide.Float) error {
	const patience = 2000
	c := s.sweep(make([]wide.Float, len(s.carried)), b)
	scale := c
	for sweeps, doubling := 0, len(c) > 0; doubling; sweeps++ {
		if sweeps == patience {
			return s.r.Stall(SweepsName, math.Inf(1))
		}
		if err := s.r.Tick(1); err != nil {
			return err
		}
		next := s.sweep(scale, b)
		doubling = false
		for i, v := range next {
			doubling = doubling || v.Over(scale[i]) > 4
		}
		scale = next
	}
	if len(c) > 0 {
		k, err := s.solveCarried(c, scale, patience)
		if err != nil {
			return err
		}
		s.sweep(k, b)
	}
	copy(b, s.u)
	return nil
}

func (s *Sweeps) solveCarried(c, scale []wide.Float, patience int) ([]wide.Float, error) {
	r, times := s.r, s.balanced(scale, wide.Of(1))
	sys := &krylov.System{Grid: blocks.Even(len(c)), Inverse: r.Filled(len(c), 1)}
	sys.Apply = func(dst, src []float64, then func(blocks.Block)) {
		times(dst, -1, src)
		r.Each(sys.Grid, func(b blocks.Block) {
			vec.AddScaled(b.Of(dst), 1, b.Of(src))
			then(b)
		})
	}
	rhs, guess := make([]float64, len(c)), make([]float64, len(c))
	for i := range c {
		rhs[i], guess[i] = c[i].Over(scale[i]), scale[i].Over(scale[i])
	}
	// Sweeps treat symmetric rows differently, so only a tolerance near rounding keeps them equal.
	v, _, err := krylov.Refine(r, sys, krylov.MethodFor(sys), guess, rhs, 1e-14, patience)
	if err != nil {
		return nil, err
	}
	k := make([]wide.Float, len(c))
	for i := range k {
		k[i] = scale[i].Mul(wide.Of(max(v[i], 0)))
	}
	return k, nil
}
