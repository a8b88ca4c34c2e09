package solve

import (
	"errors"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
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

// startVector returns the entries of start, or ones if it is nil, padded with zeros to a size.
func startVector(r *blocks.Run, n, size int, start func(int) float64) []float64 {
	x := r.Vector(size)
	r.Each(blocks.Even(n), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if x[i] = 1; start != nil {
				x[i] = start(i)
			}
		}
	})
	return x
}

// modeOnNodes finds the mode of a strong component for which the node recurrence holds.
func modeOnNodes(r *blocks.Run, n *network.Network, theta, most float64, start func(int) float64, vector bool, patience int) (mode, error) {
	if n.Symmetric && !vector {
		return minimise(r, n, theta, start, radiusResidual, patience)
	}
	l, err := n.Layout(r)
	if err != nil {
		return mode{}, err
	}
	at := func(alpha float64) (*krylov.System, error) {
		if alpha > n.NodeFormLimit(theta) {
			return nil, errPastNodeForms
		}
		return nodeSystem(r, n, l, theta, alpha), nil
	}
	var m mode
	if n.Symmetric {
		if m, err = minimise(r, n, theta, start, vectorResidual, patience); err == nil {
			err = complete(r, &m, at, true, plausible, patience)
		}
	} else {
		size := n.Size()
		parts := func(v []float64) network.State { return network.State{X: v[:size], Z: v[size : 2*size], U: v[2*size:]} }
		step := func(dst []float64, scale float64, src []float64) {
			r.Each(l.Grid, func(b blocks.Block) { l.Step(parts(dst), scale/most, parts(src), theta, b) })
		}
		m, err = dominant(r, step, most, startVector(r, size, 3*size, start), size, at, vector, patience)
	}
	if err == nil && vector {
		m.vector = r.Permute(m.vector, l.Rank)
	}
	return m, err
}

// modeOnArcs finds the mode of any strong component.
func modeOnArcs(r *blocks.Run, n *network.Network, theta, most float64, start func(int) float64, vector bool, patience int) (mode, error) {
	f, err := n.Arcs(r)
	if err != nil {
		return mode{}, err
	}
	onward := f.Onward(r)
	defer r.Release(onward)
	step := func(dst []float64, scale float64, src []float64) {
		f.Multiply(r, dst, scale/most, src, onward, theta, func(blocks.Block) {})
	}
	at := func(alpha float64) (*krylov.System, error) { return arcSystem(r, f, theta, alpha), nil }
	m, err := dominant(r, step, most, startVector(r, f.Count(), f.Count(), start), f.Count(), at, vector, patience)
	if m.method += " on arcs"; err == nil && vector {
		x := r.Vector(n.Size())
		f.AddTotals(r, x, m.vector)
		m.vector = x
	}
	return m, err
}

// dominant finds the mode of unit·op, starting from v, whose first size entries are the
// unknowns of the systems that at returns.
//
// A small residual norm proves nothing for a matrix far from normal. So a candidate must be
// non-negative and satisfy N(α)u = 0 row by row, which by Collatz and Wielandt bounds the radius
// on both sides. If it fails, the search goes on with the matrix balanced by the candidate.
func dominant(r *blocks.Run, op krylov.Operator, unit float64, v []float64, size int, at func(float64) (*krylov.System, error), vector bool, patience int) (mode, error) {
	until := r.Steps + patience
	m := mode{method: "the power method"}
	enough := proven / 5
	if vector {
		enough = 0
	}
	value, settled := krylov.Power(r, op, v, size, enough)
	var balance []float64
	for round := 0; ; round++ {
		if !settled || round > 0 {
			var err error
			m.method = krylov.ArnoldiName
			if value, err = krylov.Arnoldi(r, op, v, balance, until); err != nil {
				return m, err
			}
		}
		m.radius, m.vector = 1/(value*unit), r.Vector(size)
		if !(m.radius > 0 && vec.Finite(m.radius)) {
			return m, r.Stall(m.method, math.Inf(1))
		}
		copy(m.vector, v)
		err := complete(r, &m, at, vector, []float64{proven, plausible}[round/2], patience)
		if err == nil || err == errPastNodeForms || r.Err() != nil || round == 3 {
			return m, err
		}
		if balance = m.vector; !vec.Finite(r.Largest(balance)) {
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
func complete(r *blocks.Run, m *mode, at func(float64) (*krylov.System, error), vector bool, limit float64, patience int) error {
	const large, meaningless = 1e-2, 1e-13
	sys, err := at(m.radius)
	if err != nil {
		return err
	}
	defer sys.Close(r)
	u := m.vector
	sign := r.Total(u)
	r.Scale(u, math.Copysign(1/r.Largest(u), sign))
	res, zeros := r.Vector(len(u)), r.Vector(len(u))
	defer r.Release(res, zeros)
	holds := func() bool {
		v := krylov.Judge(sys, res, u, zeros, 0)
		m.residual = v.Residual
		return v.Residual <= limit && v.Negative == 0
	}
	if !vector && holds() {
		return nil
	}
	free := r.Vector(len(u))
	defer r.Release(free)
	r.Each(sys.Grid, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			free[i] = float64(vec.Bit(u[i] < large))
			if u[i] < meaningless {
				u[i] = 0
			}
		}
	})
	small := sys.Restrict(r, free)
	defer small.Close(r)
	_, _, err = krylov.Refine(r, small, krylov.MethodFor(sys), u, zeros, 0, 3*patience)
	r.Each(sys.Grid, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			u[i] = max(u[i], 0)
		}
	})
	if ok := holds(); err != nil || !ok {
		return r.Stall(m.method, m.residual)
	}
	for i, v := range u {
		if v < krylov.Unresolved {
			u[i] = 0
		}
	}
	return nil
}

// rough returns entry i of a positive vector that favours a few nodes, whatever their number.
func rough(i int) float64 { return 1 / (1e-7 + float64(blocks.Scramble(uint64(i))>>11)*0x1p-53) }
