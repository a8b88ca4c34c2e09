package pencil

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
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
	r     *blocks.Run
	order []int32 // the row at each position
	// rows is T by positions. Its feedback entries refer to copies of the carried unknowns, which follow the rest.
	rows    csr.Matrix
	lengths []int32
	carried []int32      // the positions of the unknowns that a sweep reads before it writes them
	factors []wide.Float // of each position's row: α, 1, or 0 for an anchor
	u       []wide.Float // by position, after the last sweep
	shares  []float64    // work space: an entry for each of T's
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
	n, entries := len(order), len(p.T.Col)
	s := &Sweeps{Pencil: p, r: r, order: order, lengths: make([]int32, n), factors: make([]wide.Float, n), shares: make([]float64, entries)}
	s.rows = csr.Matrix{Ptr: make([]int, 1, n+1), Col: make([]int32, 0, entries+vec.LookAhead), Val: make([]float64, 0, entries)}
	place := slices.Repeat([]int32{-1}, n) // where each unknown is read from, so far
	for at, i := range order {
		for _, j := range p.T.Row(int(i)) {
			if place[j] < 0 {
				place[j] = int32(n + len(s.carried))
				s.carried = append(s.carried, j)
			}
			s.rows.Col = append(s.rows.Col, place[j])
		}
		s.rows.Val = append(s.rows.Val, p.T.Weights(int(i))...)
		s.rows.Ptr = append(s.rows.Ptr, len(s.rows.Col))
		s.lengths[at], place[i] = int32(len(p.T.Row(int(i)))), int32(at)
	}
	for k, j := range s.carried {
		s.carried[k] = place[j]
	}
	s.u = make([]wide.Float, n+len(s.carried))
	return s
}

// Prepare implements [Solver]. It cannot tell whether the series converges, but Solve can.
func (s *Sweeps) Prepare(alpha float64, anchors []int) (bool, error) {
	s.setFactors(alpha, anchors)
	return true, nil
}

func (s *Sweeps) setFactors(alpha float64, anchors []int) {
	scale := wide.Of(alpha)
	for at, i := range s.order {
		s.factors[at] = s.factor(int(i), scale)
		if slices.Contains(anchors, int(i)) {
			s.factors[at] = wide.Float{}
		}
	}
}

// sweep returns Gk + c, where c comes from b. A nil b is zero.
func (s *Sweeps) sweep(k, b []wide.Float) []wide.Float {
	copy(s.u[len(s.order):], k)
	for at, factor := range s.factors {
		lo, hi := s.rows.Ptr[at], s.rows.Ptr[at+1]
		s.u[at] = wide.Dot(s.rows.Val[lo:hi], s.rows.Col[lo:hi], s.u).Mul(factor)
		if b != nil {
			s.u[at] = s.u[at].Add(b[s.order[at]])
		}
	}
	next := make([]wide.Float, len(k))
	for i, at := range s.carried {
		next[i] = s.u[at]
	}
	return next
}

// unknowns copies those of the last sweep to u, in the pencil's order.
func (s *Sweeps) unknowns(u []wide.Float) []wide.Float {
	for at, i := range s.order {
		u[i] = s.u[at]
	}
	return u
}

// balanced returns Δ⁻¹GΔ/unit, for Δ the diagonal of the k that was swept last. Where k is 0, its rows are too.
//
// It measures each unknown in units of its value in that sweep, so that each entry of T becomes its
// share of its row. Those fit a float64, and make a sweep that is quick and takes any signs.
func (s *Sweeps) balanced(unit wide.Float) krylov.Operator {
	n := len(s.order)
	s.r.Each(blocks.Even(n), func(b blocks.Block) {
		for at := b.Lo; at < b.Hi; at++ {
			var scale wide.Float
			if !s.u[at].IsZero() {
				scale = s.factors[at].Div(s.u[at])
			}
			for k := s.rows.Ptr[at]; k < s.rows.Ptr[at+1]; k++ {
				s.shares[k] = wide.Of(s.rows.Val[k]).Mul(scale).Mul(s.u[s.rows.Col[k]]).Float64()
			}
		}
	})
	growths, v := make([]float64, len(s.carried)), make([]float64, len(s.u))
	for i, at := range s.carried {
		if k := s.u[n+i]; !k.IsZero() {
			growths[i] = s.u[at].Over(k.Mul(unit))
		}
	}
	return func(dst []float64, scale float64, src []float64) {
		clear(v[:n])
		copy(v[n:], src)
		vec.AddWeightedRowSums(v, 1, v, s.lengths, s.rows.Col, s.shares)
		for i, at := range s.carried {
			dst[i] = scale * growths[i] * v[at]
		}
	}
}

// Solve implements [Solver]. Plain sweeps find the size of each carried unknown, and BiCGStab
// solves (I − G)k = c in those units.
func (s *Sweeps) Solve(b []wide.Float) error {
	const patience, nearlyReached = 2000, 16
	c := s.sweep(make([]wide.Float, len(s.carried)), b)
	scale := c
	for sweeps := 0; len(c) > 0; sweeps++ {
		if sweeps == patience {
			return s.r.Stall(SweepsName, math.Inf(1))
		}
		if err := s.r.Tick(1); err != nil {
			return err
		}
		next := s.sweep(scale, b)
		if growthOf(next, scale).most <= math.Log(nearlyReached) {
			break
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
	s.unknowns(b)
	return nil
}

func (s *Sweeps) solveCarried(c, scale []wide.Float, patience int) ([]wide.Float, error) {
	r, times := s.r, s.balanced(wide.Of(1))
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
