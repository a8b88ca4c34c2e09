package solve

import (
	"math"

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
	// trusted is the largest doubt in an eigenvector that calls for no second method.
	trusted = 1e-9
	// hopeless is the doubt past which an eigenvector is refused.
	hopeless = 1e-3
)

// Eigenvector returns the node totals of B's Perron vector, with unit 2-norm. It is the mode of
// the leading strong component, carried upstream by the Katz equations at the radius.
func (r *Run) Eigenvector(w *Walks) (Result, error) {
	const tie, near = 1e-10, 1e-5
	c, err := r.components(w.Net)
	if err != nil {
		return Result{}, err
	}
	top, next, err := r.leaders(c, w.Theta, near)
	if err != nil {
		return Result{}, err
	}
	if top.component < 0 {
		return Result{}, &NoEigenvector{Cause: WalksDieOut}
	}
	nodes, gap := c.members(top.component), next.radius/top.radius-1
	involved := []int{int(nodes[0])}
	if gap <= tie {
		return Result{}, &NoEigenvector{EqualComponents, append(involved, int(c.members(next.component)[0]))}
	}
	sub, err := r.extract(c, top.component)
	if err != nil {
		return Result{}, err
	}
	if w.Theta == 0 && sub.symmetric && sub.cycles() == 1 {
		return Result{}, &NoEigenvector{OneRing, involved}
	}
	m, err := r.perron(sub, w.Theta, true)
	if err != nil {
		return Result{}, err
	}
	if !(m.doubt <= hopeless) {
		return Result{}, &NoEigenvector{WeaklyJoined, involved}
	}
	x, most := r.vector(w.Net.size()), r.largest(m.vector)
	for i, node := range nodes {
		x[node] = m.vector[i] / most
	}
	if !w.Net.symmetric {
		upstream, err := r.substitute(c, top.component+1, w.Theta, m.radius, x, 1e-13)
		if err != nil {
			return Result{}, err
		}
		m.residual = max(m.residual, upstream.Residual)
		if next.component > top.component {
			m.doubt = max(m.doubt, 1e-14/gap)
		}
	}
	return Result{Values: x, Method: m.method, Steps: r.steps, Residual: m.residual, Doubt: m.doubt}, r.normalise(x)
}

// normalise scales x to unit 2-norm.
func (r *Run) normalise(x []float64) error {
	most := r.largest(x)
	if !finite(most) {
		return ErrOverflow
	}
	r.scale(x, 1/most)
	r.scale(x, 1/math.Sqrt(r.pass(evenGrid(len(x)), func(b block, s *sums) { s.add[0] = vec.Dot(b.of(x), b.of(x)) }).add[0]))
	return nil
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
func (r *Run) iterateMode(n *Network, theta, most float64, vector bool, patience int) (mode, error) {
	once := func(start func(int) float64) (mode, error) {
		if n.recurs(theta) {
			if m, err := r.modeOnNodes(n, theta, most, start, vector, patience); err != errHeavy {
				return m, err
			}
		}
		return r.modeOnArcs(n, theta, most, start, vector, patience)
	}
	m, err := once(nil)
	if err != nil || !vector {
		return m, err
	}
	other, err := once(rough)
	if err != nil {
		return m, err
	}
	m.doubt = disagreement(m.vector, other.vector)
	return m, nil
}
