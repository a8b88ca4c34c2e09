package solve

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// errPastNodeForms reports a radius past the limit of the node forms.
var errPastNodeForms = errors.New("the node forms are not safe")

const (
	// radiusResidual and vectorResidual are the goals of the eigensolvers, relative to the vector's norm.
	radiusResidual = 1e-10
	vectorResidual = 2e-15
	// proven is the residual, relative in each row, that bounds the error of a radius.
	// The looser one serves where symmetry bounds the error, or where nothing better can be had.
	proven, plausible = 5e-12, 2e-10
)

// A mode is the Perron root of B, as a radius, and perhaps the node totals of its vector.
type mode struct {
	radius        float64
	vector        []wide.Float
	method        string
	residual      float64
	relativeError float64 // bounds that of each entry of the vector
}

// A modeSearch finds the mode of a strong component by iteration.
type modeSearch struct {
	r        *blocks.Run
	net      *network.Network
	theta    float64
	most     float64 // bounds ρ(B)
	vector   bool    // the vector is wanted
	patience int
}

// A candidate is an approximate solution of N(radius)·u = 0, on nodes or on arcs.
type candidate struct {
	mode
	u   []float64
	sys *krylov.System
}

// run searches on nodes if that is safe, and otherwise on arcs.
func (s modeSearch) run() (mode, error) {
	if s.net.Symmetric || s.net.RecurrenceHolds(s.theta) {
		m, err := s.onNodes()
		if err != errPastNodeForms {
			return m, err
		}
	}
	return s.onArcs()
}

func (s modeSearch) onNodes() (mode, error) {
	r, n := s.r, s.net
	if n.Symmetric && !s.vector {
		c, err := minimise(r, n, s.theta, radiusResidual, s.patience)
		return c.mode, err
	}
	l, err := n.Layout(r)
	if err != nil {
		return mode{}, err
	}
	c, err := s.candidateOnNodes(l)
	if err != nil {
		return c.mode, err
	}
	defer c.sys.Close(r)
	if !s.vector {
		return c.mode, nil
	}
	x, a := r.Permute(c.u, l.Rank), n.Matrix()
	anchor := floats.MaxIdx(x) // in a symmetric network walks visit a node in proportion to x²
	if !n.Symmetric {
		head := func(arc int) int { return int(a.Col[arc]) }
		anchor = busiest(n, s.theta, anchor, func(arc int) float64 { return a.Value(arc) * x[head(arc)] }, head)
	}
	c.relativeError = anchoredError(r, c, int(l.Rank[anchor]), s.patience)
	dropUnresolved(r, x)
	c.vector = wide.Vector(x)
	return c.mode, nil
}

func (s modeSearch) candidateOnNodes(l *network.Layout) (candidate, error) {
	r, n, size := s.r, s.net, s.net.Size()
	if n.Symmetric {
		c, err := minimise(r, n, s.theta, vectorResidual, s.patience)
		if err != nil {
			return c, err
		}
		c.sys = nodeSystem(r, n, l, s.theta, c.radius)
		err = s.complete(&c, plausible)
		return c, err
	}
	parts := func(v []float64) network.State { return network.State{X: v[:size], Z: v[size : 2*size], U: v[2*size:]} }
	stepper := l.Stepper(r, s.theta)
	defer stepper.Close()
	step := func(dst []float64, scale float64, src []float64) {
		stepper.Step(parts(dst), scale/s.most, parts(src), func(blocks.Block) {})
	}
	start := r.Filled(3*size, 1)
	clear(start[size:])
	return s.dominant(step, start, size, func(alpha float64) (*krylov.System, error) {
		if alpha > n.NodeFormLimit(s.theta) {
			return nil, errPastNodeForms
		}
		return nodeSystem(r, n, l, s.theta, alpha), nil
	})
}

func (s modeSearch) onArcs() (mode, error) {
	r, n := s.r, s.net
	f, err := n.Arcs(r)
	if err != nil {
		return mode{}, err
	}
	onward := f.Onward(r)
	defer r.Release(onward)
	step := func(dst []float64, scale float64, src []float64) {
		f.Multiply(r, dst, scale/s.most, src, onward, s.theta, func(blocks.Block) {})
	}
	// The mirrored vector is computed afresh, so it needs no more of the eigensolver than the radius does.
	mirrored, first := s.vector && n.Symmetric, s
	first.vector = s.vector && !mirrored
	c, err := first.dominant(step, r.Filled(f.Count(), 1), f.Count(), func(alpha float64) (*krylov.System, error) {
		return arcSystem(r, f, s.theta, alpha), nil
	})
	c.method += " on arcs"
	if err != nil {
		return c.mode, err
	}
	defer c.sys.Close(r)
	if !s.vector {
		return c.mode, nil
	}
	start := int(n.Matrix().Col[floats.MaxIdx(c.u)])
	anchor := busiest(n, s.theta, start, func(arc int) float64 { return c.u[arc] }, func(arc int) int { return arc })
	if mirrored {
		c.u, c.residual, c.relativeError, err = mirroredVector(r, f, c.sys, anchor, s.patience)
		if err != nil {
			return c.mode, err
		}
	} else {
		c.relativeError = anchoredError(r, c, anchor, s.patience)
	}
	x := r.Vector(n.Size())
	f.AddTotals(r, x, c.u)
	dropUnresolved(r, x)
	c.vector = wide.Vector(x)
	return c.mode, nil
}

// dominant finds the mode of most·op, starting from v, whose first size entries are the
// unknowns of the systems that at returns.
//
// A small residual norm proves nothing for a matrix far from normal. So a candidate must be
// non-negative and satisfy N(α)u = 0 row by row, which by Collatz and Wielandt bounds the radius
// on both sides. If it fails, the search goes on with the matrix balanced by the candidate.
func (s modeSearch) dominant(op krylov.Operator, v []float64, size int, at func(float64) (*krylov.System, error)) (c candidate, err error) {
	r, until, enough := s.r, s.r.Steps+2*s.patience, proven/5
	if s.vector {
		enough = 0
	}
	c.method = "the power method"
	value, settled := krylov.Power(r, op, v, size, enough)
	if !settled && s.patience < lastResort/4 && s.net.NearlyAcyclic(r) { // sweeps are likely to be quicker
		return c, r.Stall(c.method, math.Inf(1))
	}
	var balance []float64
	for _, limit := range []float64{proven, proven, plausible, plausible} {
		if !settled {
			c.method = krylov.ArnoldiName
			value, err = krylov.FilteredArnoldi(r, op, v, balance, value, vectorResidual, until)
			if err != nil {
				return c, err
			}
		}
		c.radius = 1 / (value * s.most)
		if !(c.radius > 0 && vec.Finite(c.radius)) {
			return c, r.Stall(c.method, math.Inf(1))
		}
		c.sys, err = at(c.radius)
		if err != nil {
			return c, err
		}
		c.u = r.Vector(size)
		copy(c.u, v)
		err = s.complete(&c, limit)
		if err == nil || r.Err() != nil || !vec.Finite(r.Largest(c.u)) {
			return c, err
		}
		c.sys.Close(r)
		balance, settled = c.u, false
		for i, b := range balance {
			balance[i] = max(math.Abs(b), 1e-100)
		}
		copy(v, balance)
	}
	return c, err
}

// complete recomputes the small entries of a candidate, which hold little but noise, from
// the large ones. It returns an error unless every row of N(α)u = 0 then holds to a relative limit.
func (s modeSearch) complete(c *candidate, limit float64) error {
	const large, meaningless = 1e-2, 1e-13
	r, sys, u := s.r, c.sys, c.u
	r.Scale(u, math.Copysign(1/r.Largest(u), r.Total(u)))
	res, zeros := r.Vector(len(u)), r.Vector(len(u))
	defer r.Release(res, zeros)
	v := krylov.Judge(sys, res, u, zeros, 0)
	c.residual = v.Residual
	if !s.vector && v.Residual <= limit && v.Negative == 0 {
		return nil
	}
	free := r.Vector(len(u))
	defer r.Release(free)
	r.Each(sys.Grid, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			free[i] = float64(vec.Bit(u[i] < large))
		}
	})
	small := sys.Restrict(r, free)
	defer small.Close(r)
	if !s.vector && s.bracket(c, small, limit) <= limit {
		return nil
	}
	r.Each(sys.Grid, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if u[i] < meaningless {
				u[i] = 0
			}
		}
	})
	_, _, err := krylov.Refine(r, small, krylov.MethodFor(sys), u, zeros, 0, 3*s.patience)
	r.Each(sys.Grid, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			u[i] = max(u[i], 0)
		}
	})
	c.residual = krylov.Judge(sys, res, u, zeros, 0).Residual
	if err != nil || !(c.residual <= limit) {
		return r.Stall(c.method, c.residual)
	}
	return nil
}

// bracket bounds the relative error of a candidate's radius, although its small entries are noise.
//
// Let z ≥ 0 solve Nz = 1 roughly in the small rows, and be 0 in the large ones. With ε above any
// small row's excess residual, u + εz and u − εz satisfy those rows with a surplus and a deficit.
// So by Collatz and Wielandt, the bound is what the two leave in the large rows.
func (s modeSearch) bracket(c *candidate, small *krylov.System, limit float64) float64 {
	const tol = 0.5
	r, sys, u := s.r, c.sys, c.u
	res, ones := r.Space(len(u)), r.Space(len(u))
	defer r.Release(res, ones)
	excess := sys.Grid.NewMax()
	sys.Apply(res, u, func(b blocks.Block) {
		most := 0.0
		for i := b.Lo; i < b.Hi; i++ {
			ones[i] = float64(vec.Bit(small.Inverse[i] > 0))
			most = max(most, ones[i]*(math.Abs(res[i])-limit/2*u[i]/sys.Inverse[i]))
		}
		excess.Set(b, most)
	})
	z, v, err := krylov.Refine(r, small, krylov.MethodFor(sys), nil, ones, tol, s.patience)
	defer r.Release(z)
	if err != nil || v.Gain > 1e12 { // past that gain, rounding adds to the tolerance
		return math.Inf(1)
	}
	epsilon, image, bound := excess.Value()/(1-1.2*tol), ones, sys.Grid.NewMax()
	sys.Apply(image, z, func(b blocks.Block) {
		most := limit / 2
		for i := b.Lo; i < b.Hi; i++ {
			if small.Inverse[i] == 0 {
				most = max(most, (math.Abs(res[i])+epsilon*math.Abs(image[i]))*sys.Inverse[i]/u[i])
			}
		}
		bound.Set(b, most)
	})
	return bound.Value()
}
