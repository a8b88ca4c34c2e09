package solve

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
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
	trusted = 1e-9
	// hopeless is the relative error past which an eigenvector is refused.
	hopeless = 1e-3
)

// Eigenvector returns the node totals of B's Perron vector, with unit 2-norm. It is the mode of
// the leading strong component, carried upstream by the Katz equations at the radius.
func Eigenvector(r *blocks.Run, w *Walks) (Result, error) {
	const tie, near = 1e-10, 1e-5
	c, err := w.Net.Components(r)
	if err != nil {
		return Result{}, err
	}
	top, next, err := leaders(r, c, w.Theta, near)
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
	sub, err := c.Extract(r, top.component)
	if err != nil {
		return Result{}, err
	}
	if w.Theta == 0 && sub.Symmetric && sub.Cycles() == 1 {
		return Result{}, &NoEigenvector{OneRing, involved}
	}
	m, err := perron(r, sub, w.Theta, true)
	if err != nil {
		return Result{}, err
	}
	if !(m.relativeError <= hopeless) {
		return Result{}, &NoEigenvector{WeaklyJoined, involved}
	}
	x, most := r.Vector(w.Net.Size()), r.Largest(m.vector)
	for i, node := range nodes {
		x[node] = m.vector[i] / most
	}
	if !w.Net.Symmetric {
		upstream, err := substitute(r, c, top.component+1, w.Theta, m.radius, x, 1e-13)
		if err != nil {
			return Result{}, err
		}
		m.residual = max(m.residual, upstream.Residual)
		if next.component > top.component {
			m.relativeError = max(m.relativeError, 1e-14/gap)
		}
	}
	if !r.Normalise(x) {
		return Result{}, ErrOverflow
	}
	return Result{Values: x, Method: m.method, Steps: r.Steps, Residual: m.residual, RelativeError: m.relativeError}, nil
}

// disagreement returns the largest relative difference between the directions of two
// non-negative vectors, in the entries that are not tiny.
func disagreement(x, y []float64) float64 {
	mostX, mostY := vec.Largest(x), vec.Largest(y)
	var worst vec.Peak
	for i := range x {
		a, b := x[i]/mostX, y[i]/mostY
		worst = worst.With((a - b) / (max(a, b) + 1e-4))
	}
	return worst.Value()
}

// iterateMode finds the mode of a strong component by iteration. For a vector it runs from two
// starts, so that an answer that depends on the start cannot pass. most bounds ρ(B).
func iterateMode(r *blocks.Run, n *network.Network, theta, most float64, vector bool, patience int) (mode, error) {
	once := func(start func(int) float64) (mode, error) {
		if n.RecurrenceHolds(theta) {
			if m, err := modeOnNodes(r, n, theta, most, start, vector, patience); err != errPastNodeForms {
				return m, err
			}
		}
		return modeOnArcs(r, n, theta, most, start, vector, patience)
	}
	m, err := once(nil)
	if err != nil || !vector {
		return m, err
	}
	other, err := once(rough)
	if err != nil {
		return m, err
	}
	m.relativeError = disagreement(m.vector, other.vector)
	return m, nil
}
