package solve

import (
	"errors"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/pencil"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A substitution solves the Katz equations one strong component at a time, sinks first, for an α
// within their radii. No walk returns to a component that it has left, so the scores downstream
// act as a further seed. Scores are wide: along an acyclic graph they can grow without limit.
type substitution struct {
	r            *blocks.Run
	components   *network.Components
	theta, alpha float64
	tol          float64
	// everyScore asks for scores that are too small for an iteration to resolve, too.
	everyScore bool
}

// solve overwrites the seed x with the scores, in the components from first on. Those before it
// hold their scores already. The result describes the work, and has no values.
func (s substitution) solve(first int, x []wide.Float) (Result, error) {
	c, res, biggest := s.components, Result{Method: "substitution"}, 1
	for k := first; k < c.Count(); k++ {
		nodes, most := c.Members(k), wide.Float{}
		for _, i := range nodes {
			x[i] = x[i].Add(s.downstream(int(i), x))
			most = most.Max(x[i])
		}
		if s.r.Err() != nil {
			return res, s.r.Err()
		}
		if len(nodes) == 1 || most.IsZero() {
			continue
		}
		sub, err := c.Extract(s.r, k)
		if err != nil {
			return res, err
		}
		own := make([]wide.Float, len(nodes))
		for i, node := range nodes {
			own[i] = x[node]
		}
		part, err := s.component(sub, own)
		if err != nil {
			return res, err
		}
		for i, node := range nodes {
			x[node] = own[i]
		}
		res.Include(part)
		if len(nodes) > biggest {
			res.Method, biggest = part.Method, len(nodes)
		}
	}
	if c.Count() > 1 && biggest > 1 {
		res.Method += ", by strong components"
	}
	return res, nil
}

// meanLength returns the largest mean number of nodes, in the components from first on, of the
// walks that make up a score in x. That is max_i (Ψx)_i / x_i, so it takes one more rough solve.
func (s substitution) meanLength(first int, x []wide.Float) (length float64, err error) {
	z := make([]wide.Float, len(x))
	for i, k := range s.components.Of {
		if int(k) >= first {
			z[i] = x[i]
		}
	}
	s.tol = 1e-2
	if _, err := s.solve(first, z); err != nil {
		return 0, err
	}
	for i, v := range z {
		if !x[i].IsZero() {
			length = max(length, v.Over(x[i]))
		}
	}
	return length, nil
}

// downstream returns α·Σ a_ij x_j over the arcs that leave i's component.
func (s substitution) downstream(i int, x []wide.Float) wide.Float {
	c, a := s.components, s.components.Net.Matrix()
	var sum wide.Sum
	for arc := a.Ptr[i]; arc < a.Ptr[i+1] && !c.Net.Symmetric; arc++ {
		if j := a.Col[arc]; c.Of[j] != c.Of[i] {
			sum.Add(wide.Of(a.Value(arc)).Mul(x[j]))
		}
	}
	return sum.Total().Mul(wide.Of(s.alpha))
}

// component overwrites the seed x with the scores of one strong component. It tries each method
// in turn, from the quickest to the surest.
func (s substitution) component(n *network.Network, x []wide.Float) (Result, error) {
	if !easyToFactor(n) {
		if n.NearlyAcyclic(s.r) {
			if res, err := s.sweep(n, x); err == nil {
				return res, nil
			}
		} else if res, err := s.iterate(n, x, nil, patienceFor(n)); err == nil {
			return res, nil
		}
	}
	res, err := Result{Method: elimination}, directKatz(s.r, n, s.theta, s.alpha, x)
	if errors.Is(err, lu.ErrTooDense) {
		res, err = s.iterate(n, x, nil, lastResort/4)
		if err != nil {
			res, err = s.sweep(n, x)
		}
		if err != nil {
			res, err = s.iterate(n, x, &krylov.Jacobi, lastResort)
		}
	}
	if errors.Is(err, krylov.ErrDiverges) {
		err = s.r.Stall(res.Method, math.Inf(1))
	}
	return res, err
}

// iterate is like component, by an iteration in float64. After an error x is unchanged.
func (s substitution) iterate(n *network.Network, x []wide.Float, m *krylov.Method, patience int) (Result, error) {
	unit := wide.Largest(x)
	res, _, err := iterateKatz(s.r, n, s.theta, s.alpha, wide.InUnits(x, unit), nil, s.tol, m, patience)
	switch {
	case err != nil:
		return res, err
	case !vec.Finite(s.r.Largest(res.Values)) || s.everyScore && res.Underflowed:
		return res, ErrOverflow
	}
	for i, v := range res.Values {
		x[i] = wide.Of(v).Mul(unit)
	}
	return res, nil
}

// sweep is like component, by Gauss–Seidel sweeps. After an error x is unchanged.
func (s substitution) sweep(n *network.Network, x []wide.Float) (Result, error) {
	res := Result{Method: pencil.SweepsName}
	l, sweeps, err := liftForSweeps(s.r, n, s.theta)
	if err != nil {
		return res, err
	}
	if _, err := sweeps.Prepare(s.alpha, nil); err != nil {
		return res, err
	}
	return res, l.solve(sweeps, x)
}
