package krylov

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

const (
	// noise is the residual that rounding alone leaves in a row, relative to N_ii·u_i.
	noise = 4e-15
	// looseNoise is accepted once refinement makes no more headway.
	looseNoise = 1e-13
	// Negligible is the size, relative to the largest input, below which a residual counts as zero.
	Negligible = 1e-290
	// Unresolved is the size below which an entry of a solution has no correct digits.
	Unresolved = Negligible / noise
)

// A Verdict describes the residual r = b − Nu of an approximate solution u.
type Verdict struct {
	Residual float64 // the largest |r_i| / (N_ii·u_i)
	Negative float64 // the largest −u_i
	Gain     float64 // the largest N_ii·u_i / |b_i|

	excess float64 // the largest |r_i| that is not yet acceptable
	room   float64 // the least acceptable |r_i|
	norm   float64 // of b
	loose  bool    // all rows are acceptable at looseNoise
}

// Judge sets res to b − Nu, but to zero in the rows where |r_i| ≤ tol·|b_i| + noise·N_ii·u_i.
func Judge(sys *System, res, u, rhs []float64, tol float64) Verdict {
	parts, squares := make([]Verdict, sys.Grid.Len()), sys.Grid.NewSum()
	sys.Apply(res, u, func(b blocks.Block) {
		parts[b.ID] = judgeRows(b.Of(res), b.Of(u), b.Of(rhs), b.Of(sys.Inverse), tol)
		squares.Set(b, vec.Dot(b.Of(rhs), b.Of(rhs)))
	})
	v := Verdict{room: math.Inf(1), norm: math.Sqrt(squares.Value()), loose: true}
	for _, part := range parts {
		v.Residual = max(v.Residual, part.Residual)
		v.Negative = max(v.Negative, part.Negative)
		v.Gain = max(v.Gain, part.Gain)
		v.excess = max(v.excess, part.excess)
		v.room = min(v.room, part.room)
		v.loose = v.loose && part.loose
	}
	return v
}

// judgeRows is Judge for one block, with Nu in res.
func judgeRows(res, u, rhs, inverse []float64, tol float64) Verdict {
	var residual, excess, gain vec.Peak
	v := Verdict{room: math.Inf(1), loose: true}
	for i, w := range inverse {
		miss := rhs[i] - res[i]
		res[i] = 0
		if w == 0 {
			continue
		}
		size := math.Abs(u[i]) / w
		allowed := tol*math.Abs(rhs[i]) + noise*size + Negligible
		residual = residual.With(miss / (size + Unresolved))
		gain = gain.With(size / (math.Abs(rhs[i]) + Negligible))
		if !(math.Abs(miss) <= allowed) {
			res[i] = miss
			excess = excess.With(miss)
			v.loose = v.loose && math.Abs(miss) <= allowed+looseNoise*size
		}
		if allowed < v.room && (size > 0 || miss != 0) {
			v.room = allowed
		}
		if -u[i] > v.Negative {
			v.Negative = -u[i]
		}
	}
	v.Residual, v.excess, v.Gain = residual.Value(), excess.Value(), gain.Value()
	return v
}

// Refine improves u until every row of Nu = b holds to within tol·|b_i|, or to rounding.
// As N⁻¹ ≥ 0, each u_i then has a relative error of about tol, provided that b ≥ 0.
// A nil u starts from zero. It gives up after about patience steps.
//
// Each round solves for the rows that still fail, and for no others. So the noise in large
// entries does not hide the small ones, and a round gains some twelve orders of magnitude.
func Refine(r *blocks.Run, sys *System, m Method, u, rhs []float64, tol float64, patience int) ([]float64, Verdict, error) {
	const mostSetbacks = 8
	res, until := r.Vector(len(rhs)), r.Steps+patience
	defer r.Release(res)
	if u == nil {
		u = r.Vector(len(rhs))
		if err := firstRound(r, sys, m, u, res, rhs, tol, until); err != nil {
			return u, Verdict{}, err
		}
	}
	for best, setbacks := math.Inf(1), 0; ; {
		v := Judge(sys, res, u, rhs, tol)
		if err := r.Tick(v.Residual); err != nil {
			return u, v, err
		}
		headway := v.excess < best/2
		if v.excess == 0 || v.loose && !headway {
			if v.Negative > Unresolved && slices.Min(rhs) >= 0 {
				return u, v, ErrDiverges
			}
			return u, v, nil
		}
		if !headway {
			setbacks++
		}
		if setbacks > mostSetbacks || r.Steps >= until || !vec.Finite(v.excess) {
			return u, v, r.Stall(m.Name, v.Residual)
		}
		best = min(best, v.excess)
		if err := correct(r, sys, m, u, res, v, tol, until); err != nil {
			return u, v, err
		}
	}
}

// correct adds to u the solution for its residual, which it scales to a largest entry of 1.
func correct(r *blocks.Run, sys *System, m Method, u, res []float64, v Verdict, tol float64, until int) error {
	const mostGain = 1e-12 // what one round can be relied on for
	g := goal{each: max(min(v.room/v.excess/4, 0.01), mostGain), norm: math.Inf(1), until: until, unit: v.excess}
	if tol > 0 {
		g.norm = max(tol/10*v.norm/v.excess, mostGain)
	}
	r.Scale(res, 1/v.excess)
	change := r.Vector(len(u))
	defer r.Release(change)
	err := m.solve(r, sys, change, res, g)
	r.Each(sys.Grid, func(b blocks.Block) { vec.AddScaled(b.Of(u), v.excess, b.Of(change)) })
	return err
}

// firstRound solves from u = 0, where the residual is b and needs no product.
func firstRound(r *blocks.Run, sys *System, m Method, u, res, rhs []float64, tol float64, until int) error {
	most := r.Largest(rhs)
	if most < Negligible {
		return nil
	}
	norm := math.Sqrt(r.Sum(sys.Grid, func(b blocks.Block) float64 {
		vec.Scale(b.Of(res), 1/most, b.Of(rhs))
		return vec.Dot(b.Of(res), b.Of(res))
	}))
	tol = max(tol, 1e-14)
	err := m.solve(r, sys, u, res, goal{each: 0.9 * tol, norm: tol / 10 * norm, until: until, unit: 1})
	if most != 1 {
		r.Scale(u, most)
	}
	return err
}
