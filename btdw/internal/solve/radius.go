package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/lu"
)

// A mode is the Perron root of B, as a radius, and perhaps the node totals of its vector.
type mode struct {
	radius   float64
	vector   []float64
	method   string
	residual float64
	doubt    float64 // how far runs from two starts differ
}

// Radius returns 1/ρ(B), the radius of convergence of the Katz series. It is +Inf if walks die out.
func (r *Run) Radius(w *Walks) (float64, error) {
	if radius, _ := w.known(); radius > 0 {
		return radius, nil
	}
	radius, err := r.radius(w.Net, w.Theta)
	if err = cmp.Or(r.Err(), err); err != nil {
		return 0, err
	}
	w.learn(radius, 0)
	return radius, nil
}

func (r *Run) radius(n *Network, theta float64) (float64, error) {
	if n.symmetric && n.recurs(theta) && !n.easyToFactor() { // needs no split into components
		if least, most := r.growth(n, theta); least == most {
			return 1 / most, nil
		}
		if m, err := r.minimise(n, theta, nil, radiusResidual, n.patience()); err == nil {
			return m.radius, nil
		}
	}
	c, err := r.components(n)
	if err != nil {
		return 0, err
	}
	top, _, err := r.leaders(c, theta, 0)
	return top.radius, err
}

// A leader is a strong component with its radius.
type leader struct {
	component int
	radius    float64
}

// leaders returns the component of least radius and, if its radius is within a relative
// distance of that, the next.
func (r *Run) leaders(c *components, theta, within float64) (first, second leader, err error) {
	var candidates []leader // with lower bounds on the radii
	for k := range c.count() {
		if nodes := c.members(k); len(nodes) > 1 {
			most := 0.0
			for _, i := range nodes {
				most = max(most, c.net.strength(int(i)))
			}
			candidates = append(candidates, leader{k, 1 / most})
		}
	}
	slices.SortStableFunc(candidates, func(a, b leader) int { return cmp.Compare(a.radius, b.radius) })
	first = leader{-1, math.Inf(1)}
	second = first
	for _, next := range candidates {
		cutoff := min(first.radius*(1+within), second.radius)
		if next.radius >= cutoff {
			break
		}
		sub, err := r.extract(c, next.component)
		if err != nil {
			return first, second, err
		}
		if r.convergesAt(sub, theta, cutoff) {
			continue
		}
		m, err := r.perron(sub, theta, false)
		if err != nil {
			return first, second, err
		}
		if next.radius = m.radius; next.radius < first.radius {
			first, second = next, first
		} else if next.radius < second.radius {
			second = next
		}
	}
	return first, second, r.Err()
}

// convergesAt reports whether a quick test shows that a strong component's radius is at least α.
func (r *Run) convergesAt(n *Network, theta, alpha float64) bool {
	if !finite(alpha) {
		return false
	}
	if _, most := r.growth(n, theta); 1/most >= alpha {
		return true
	}
	if !n.easyToFactor() {
		_, gain, err := r.iterateKatz(n, theta, alpha, nil, nil, 1e-3, nil, 100)
		return err == nil && gain <= safeGain
	}
	converges, err := (&resolvent{r: r, net: n, theta: theta}).factor(alpha)
	return err == nil && converges
}

// cycles returns the number of independent cycles in a strong component whose arcs are
// all mutual, or −1 if some are not.
func (n *Network) cycles() int {
	if 2*n.pairs != len(n.a.Col) {
		return -1
	}
	return n.pairs - n.size() + 1
}

// perron returns the mode of a strong component, trying each method in turn.
func (r *Run) perron(n *Network, theta float64, vector bool) (mode, error) {
	least, most := r.growth(n, theta)
	switch {
	case r.Err() != nil:
		return mode{}, r.Err()
	case !finite(most):
		return mode{}, ErrOverflow
	case theta == 0 && n.cycles() == 0:
		return mode{radius: math.Inf(1)}, nil
	case theta == 0 && n.cycles() == 1 && !n.weighted() && !vector:
		return mode{radius: 1}, nil
	case least == most:
		m := mode{radius: 1 / most, method: "equal row sums"}
		for i := 0; vector && i < n.size(); i++ {
			m.vector = append(m.vector, n.strength(i))
		}
		return m, nil
	}
	var quick mode
	if !n.easyToFactor() {
		var err error
		if quick, err = r.iterateMode(n, theta, most, vector, n.patience()); err == nil && quick.doubt <= trusted {
			return quick, nil
		} else if err != nil {
			quick = mode{}
		}
	}
	m, err := r.directMode(n, theta, 1/most, vector)
	switch {
	case quick.vector != nil && (err != nil || quick.doubt < m.doubt):
		return quick, nil
	case errors.Is(err, lu.ErrTooDense):
		return r.iterateMode(n, theta, most, vector, lastResort/4)
	}
	return m, err
}
