package solve

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

const (
	// noise is the residual that rounding alone leaves in a row, relative to N_ii·u_i.
	noise = 4e-15
	// looseNoise is accepted once refinement makes no more headway.
	looseNoise = 1e-13
	// negligible is the size, relative to the largest input, below which a value counts as zero.
	negligible = 1e-290
)

// A verdict describes the residual of an approximate solution u.
type verdict struct {
	residual float64 // the largest |r_i| / (N_ii·u_i)
	excess   float64 // the largest |r_i| that is not yet acceptable
	room     float64 // the least acceptable |r_i|
	norm     float64 // of b
	loose    bool    // all rows are acceptable at looseNoise
	negative float64 // the largest −u_i
	gain     float64 // the largest N_ii·u_i / b_i
}

// judge sets res to b − Nu, but to zero in the rows where |r_i| ≤ tol·b_i + noise·N_ii·u_i.
func (r *Run) judge(sys *system, res, u, rhs []float64, tol float64) verdict {
	s := sys.apply(res, u, func(b block, s *sums) {
		res, u, rhs := b.of(res), b.of(u), b.of(rhs)
		var residual, excess, gain vec.Peak
		room := math.Inf(1)
		for i, w := range b.of(sys.inverse) {
			if w == 0 {
				res[i] = 0
				continue
			}
			miss, size := rhs[i]-res[i], math.Abs(u[i])/w
			allowed := tol*rhs[i] + noise*size + negligible
			residual, gain = residual.With(miss/(size+negligible/noise)), gain.With(size/(rhs[i]+negligible))
			if res[i] = 0; !(math.Abs(miss) <= allowed) {
				res[i], excess = miss, excess.With(miss)
				s.add[1] += float64(btoi(!(math.Abs(miss) <= allowed+looseNoise*size)))
			}
			if allowed < room && (size > 0 || miss != 0) {
				room = allowed
			}
			if -u[i] > s.max[3] {
				s.max[3] = -u[i]
			}
		}
		s.add[0] = vec.Dot(rhs, rhs)
		s.max[0], s.max[1], s.max[2], s.max[4] = residual.Value(), excess.Value(), 1/room, gain.Value()
	})
	return verdict{
		residual: s.max[0], excess: s.max[1], room: 1 / s.max[2], norm: math.Sqrt(s.add[0]),
		loose: s.add[1] == 0, negative: s.max[3], gain: s.max[4],
	}
}

// refine improves u until every row of Nu = b holds to within tol·b_i, or to rounding.
// As N⁻¹ ≥ 0, each u_i then has a relative error of about tol. A nil u starts from zero.
//
// Each round solves for the rows that still fail, and for no others. So the noise in large
// entries does not hide the small ones, and a round gains some twelve orders of magnitude.
func (r *Run) refine(sys *system, m method, u, rhs []float64, tol float64, patience int) ([]float64, verdict, error) {
	res, until := r.vector(len(rhs)), r.steps+patience
	defer r.release(res)
	if u == nil {
		var err error
		if u, err = r.firstRound(sys, m, res, rhs, tol, until); err != nil {
			return u, verdict{}, err
		}
	}
	for best, setbacks := math.Inf(1), 0; ; {
		v := r.judge(sys, res, u, rhs, tol)
		if err := r.tick(v.residual); err != nil {
			return u, v, err
		}
		headway := v.excess < best/2
		if v.excess == 0 || v.loose && !headway {
			if v.negative > negligible/noise {
				return u, v, errDiverges
			}
			return u, v, nil
		}
		if setbacks += btoi(!headway); setbacks > 8 || r.steps >= until || !finite(v.excess) {
			return u, v, r.stall(m.name, v.residual)
		}
		best = min(best, v.excess)
		r.scale(res, 1/v.excess)
		change := r.vector(len(u))
		g := goal{each: max(min(v.room/v.excess/4, 0.01), 1e-12), norm: max(tol/10*v.norm/v.excess, 1e-12), until: until, unit: v.excess}
		if tol == 0 {
			g.norm = math.Inf(1)
		}
		err := m.solve(r, sys, change, res, g)
		r.each(sys.grid, func(b block) { vec.AddScaled(b.of(u), v.excess, b.of(change)) })
		if r.release(change); err != nil {
			return u, v, err
		}
	}
}

// firstRound solves from zero, where the residual is b and needs no product.
func (r *Run) firstRound(sys *system, m method, res, rhs []float64, tol float64, until int) ([]float64, error) {
	u, most := r.vector(len(rhs)), r.largest(rhs)
	if most < negligible {
		return u, nil
	}
	norm := math.Sqrt(r.pass(sys.grid, func(b block, s *sums) {
		vec.Scale(b.of(res), 1/most, b.of(rhs))
		s.add[0] = vec.Dot(b.of(res), b.of(res))
	}).add[0])
	tol = max(tol, 1e-14)
	err := m.solve(r, sys, u, res, goal{each: 0.9 * tol, norm: tol / 10 * norm, until: until, unit: 1})
	if most != 1 {
		r.scale(u, most)
	}
	return u, err
}
