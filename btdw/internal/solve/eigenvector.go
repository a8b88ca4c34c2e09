package solve

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A NoEigenvector tells why a network has no single eigenvector.
type NoEigenvector struct {
	Cause Cause
	Nodes []int // one in each part of the network that is involved
}

// A Cause is a reason for a NoEigenvector.
type Cause int

// The causes.
const (
	WalksDieOut     Cause = iota // the radius is infinite
	EqualComponents              // two strong components share the least radius
	OneRing                      // at θ = 0, the two ways round a ring never meet
	WeaklyJoined                 // the two largest eigenvalues are too close to tell apart
)

func (e *NoEigenvector) Error() string { return "no eigenvector" }

const (
	// trusted is the largest relative error in an eigenvector that calls for no second method.
	trusted = 1e-8
	// hopeless is the relative error past which an eigenvector is refused.
	hopeless = 1e-3
)

// Eigenvector returns the node totals of B's Perron vector, with unit 2-norm. It is the mode of
// the leading strong component, carried upstream by the Katz equations at the radius.
// The result's RelativeError is a bound, and is always given.
func Eigenvector(r *blocks.Run, w *Walks) (Result, error) {
	const tie, near = 1e-10, 1e-5
	c, err := w.Net.Components(r)
	if err != nil {
		return Result{}, err
	}
	top, next, err := leaders(r, c, w.Theta, near, true)
	if err != nil {
		return Result{}, err
	}
	if top.component < 0 {
		return Result{}, &NoEigenvector{Cause: WalksDieOut}
	}
	nodes, gap := c.Members(top.component), next.radius/top.radius-1
	involved := []int{int(nodes[0])}
	if gap <= tie {
		return Result{}, &NoEigenvector{EqualComponents, append(involved, int(c.Members(next.component)[0]))}
	}
	m := top.mode
	if m.vector == nil {
		m, err = leadingMode(r, c, top, w.Theta)
		if err != nil {
			return Result{}, err
		}
	}
	if !(m.relativeError <= hopeless) {
		return Result{}, &NoEigenvector{WeaklyJoined, involved}
	}
	x := make([]wide.Float, w.Net.Size())
	for i, node := range nodes {
		x[node] = m.vector[i]
	}
	if !w.Net.Symmetric && top.component+1 < c.Count() {
		upstream := substitution{r: r, components: c, theta: w.Theta, alpha: m.radius}
		if err := carry(upstream, top.component+1, x, &m); err != nil {
			return Result{}, err
		}
	}
	values := wide.InUnits(x, wide.Largest(x))
	r.Normalise(values)
	// An entry with too few bits to keep the bound is better as 0, of which users are told.
	for i, v := range values {
		if v < LeastNormal {
			values[i] = 0
		}
	}
	return Result{Values: values, Method: m.method, Steps: r.Steps, Residual: m.residual, RelativeError: m.relativeError}, nil
}

// leadingMode returns the mode of the leader with its vector, which the search for it did not give.
func leadingMode(r *blocks.Run, c *network.Components, top leader, theta float64) (mode, error) {
	sub, err := c.Extract(r, top.component)
	switch {
	case err != nil:
		return mode{}, err
	case theta == 0 && sub.Symmetric && sub.Cycles() == 1:
		return mode{}, &NoEigenvector{OneRing, []int{int(c.Members(top.component)[0])}}
	case math.IsInf(top.relativeError, 1): // it was tried
		return top.mode, nil
	}
	return perron(r, sub, theta, true)
}

// carry extends the mode in x to the components from first on, and adds the error of that to m.
// Each step of a walk there adds α's error and a row's.
func carry(s substitution, first int, x []wide.Float, m *mode) error {
	s.tol = 1e-15
	res, err := s.solve(first, x)
	if err != nil {
		return err
	}
	m.residual = max(m.residual, res.Residual)
	length, err := s.meanLength(first, x)
	m.relativeError += 4 * length * (m.residual + 2*rowRounding)
	return err
}
