package temporal

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// Katz returns the total weight of the walks that leave each node, where one that ends at j counts
// seed[j] times, or once if the seed is nil. α must be within the radius of every snapshot.
//
// It goes backwards in time, with Y_ij the weight of the walks that begin with i→j in any later snapshot.
// Those that begin with i→j now, z_ij, either take no other step now or go on as B says:
//
//	z = first + αBz,   first_ij = αa_ij (seed_j + Σ_k Y_jk − μY_ji).
//
// Products over many snapshots leave the range of a float64, so Y has wide exponents.
func Katz(r *blocks.Run, c *Contacts, theta, alpha float64, seed []float64, tol float64, scale solve.Scale) (solve.Result, error) {
	report, restore := r.Silence()
	defer restore()
	later := newLaterWalks(c, theta, seed)
	// Each snapshot's error carries into all the earlier ones.
	p := &pass{r: r, snapshot: newSnapshot(c, theta), alpha: alpha, tol: max(tol/float64(c.Len()), 1e-15)}
	p.result.Method = "a series on arcs for each snapshot"
	groups := newGrouper(c.Nodes)
	for t := c.Len() - 1; t >= 0 && r.Err() == nil; t-- {
		report(c.Len()-1-t, c.Len(), p.result.Residual)
		// No walk passes between groups, and each has its own size of walks and speed of convergence.
		for group := range groups.of(c.Of(t)) {
			if err := p.prepend(later, c.start(t), group); err != nil {
				return p.result, &SnapshotError{t, err}
			}
		}
	}
	if r.Err() != nil {
		return p.result, r.Err()
	}
	if err := p.result.SetWide(r, later.totals(), scale); err != nil {
		return p.result, ErrPastRange
	}
	return p.result, nil
}

// A pass solves the equations of one snapshot after another.
type pass struct {
	*snapshot
	r          *blocks.Run
	alpha, tol float64
	result     solve.Result // all but its values; its steps are the most for any snapshot

	group            []Arc
	begun, left      []wide.Float
	lost             []wide.Float // for each arc, about the most that the solvers could not resolve
	first, term, sum []float64
}

// prepend adds to later the walks that begin with some arcs, given by their places from start on.
func (p *pass) prepend(later *laterWalks, start int, places []int) error {
	p.group, p.begun = p.group[:0], p.begun[:0]
	for _, k := range places {
		arc := p.All()[start+k]
		step := wide.Of(p.alpha).Mul(wide.Of(arc.Weight))
		p.group = append(p.group, arc)
		p.begun = append(p.begun, step.Mul(later.onward(arc, start+k)))
	}
	p.load(p.group)
	if err := p.extend(p.begun); err != nil {
		return err
	}
	for i, k := range places {
		later.add(p.group[i], start+k, p.begun[i])
	}
	return nil
}

// extend overwrites first with z. The solvers work in float64, so it solves for one band of
// magnitudes at a time, from the largest down, and adds up the solutions.
func (p *pass) extend(first []wide.Float) error {
	const band = 0x1p-256
	p.left = append(p.left[:0], first...)
	p.lost = zeros(p.lost, len(first))
	clear(first)
	for unit := wide.Largest(p.left); !unit.IsZero(); unit = wide.Largest(p.left) {
		p.first = zeros(p.first, len(first))
		for k, v := range p.left {
			if share := v.Div(unit).Float64(); share >= band {
				p.first[k], p.left[k] = share, wide.Float{}
			}
		}
		z, err := p.solve()
		if err != nil {
			return err
		}
		for k, v := range z {
			first[k] = first[k].Add(wide.Of(v).Mul(unit))
		}
		p.markLost(z, unit)
	}
	for k, lost := range p.lost {
		p.result.Underflowed = p.result.Underflowed || lost.Over(first[k]) > p.tol
	}
	return nil
}

// markLost records the arcs that have walks to go on with, but too small a z to hold them.
func (p *pass) markLost(z []float64, unit wide.Float) {
	if slices.Min(z) >= krylov.Unresolved || p.alpha == 0 {
		return
	}
	p.spread(z)
	for k, v := range z {
		if v < krylov.Unresolved && p.onward[p.leads[k]] > 0 {
			p.lost[k] = p.lost[k].Max(unit.Mul(wide.Of(krylov.Unresolved)))
		}
	}
}

// solve returns z for p.first.
func (p *pass) solve() ([]float64, error) {
	const mostArcs = 1 << 14 // past this the parallel solvers are worth their set-up
	if len(p.arcs) <= mostArcs && p.sumSeries() {
		return p.sum, nil
	}
	w, err := p.walks(p.r)
	if err != nil {
		return nil, err
	}
	before := p.r.Steps
	res, err := solve.OnArcs(p.r, w, p.alpha, p.first, p.tol)
	p.result.Steps = max(p.result.Steps, p.r.Steps-before)
	p.result.Method = "a series on arcs for each snapshot, or " + res.Method
	p.result.Residual = max(p.result.Residual, res.Residual)
	return res.Values, err
}

// sumSeries sets p.sum to Σ (αB)ᵏ·first, and reports whether that settled soon.
// As B ≥ 0, a k-th term that is at most a share ε of every sum leaves a tail of at most (k+1)ε.
func (p *pass) sumSeries() bool {
	const mostTerms = 400
	p.term = append(p.term[:0], p.first...)
	p.sum = append(p.sum[:0], p.first...)
	for k := 1; k <= mostTerms; k++ {
		p.step(p.term, p.alpha)
		limit, settled := p.tol/float64(k+1), true
		for arc, v := range p.term {
			p.sum[arc] += v
			if v > limit*p.sum[arc] {
				settled = false
			}
		}
		if settled {
			p.result.Steps = max(p.result.Steps, k)
			share := vec.LargestShare(p.term, p.sum, math.SmallestNonzeroFloat64)
			p.result.Residual = max(p.result.Residual, share*float64(k+1))
			return vec.Finite(vec.Largest(p.sum))
		}
	}
	return false
}
