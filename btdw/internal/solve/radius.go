package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A mode is the Perron root of B, as a radius, and perhaps the node totals of its vector.
type mode struct {
	radius        float64
	vector        []float64
	method        string
	residual      float64
	relativeError float64 // how far runs from two starts differ
}

// Radius returns 1/ρ(B), the radius of convergence of the Katz series. It is +Inf if walks die out.
func Radius(r *blocks.Run, w *Walks) (float64, error) {
	if radius, _ := w.known(); radius > 0 {
		return radius, nil
	}
	radius, err := findRadius(r, w.Net, w.Theta)
	if err = cmp.Or(r.Err(), err); err != nil {
		return 0, err
	}
	w.learn(radius, 0)
	return radius, nil
}

func findRadius(r *blocks.Run, n *network.Network, theta float64) (float64, error) {
	if n.Symmetric && n.RecurrenceHolds(theta) && !easyToFactor(n) { // needs no split into components
		if least, most := n.Growth(r, theta); least == most {
			return 1 / most, nil
		}
		if m, err := minimise(r, n, theta, nil, radiusResidual, patienceFor(n)); err == nil {
			return m.radius, nil
		}
	}
	c, err := n.Components(r)
	if err != nil {
		return 0, err
	}
	top, _, err := leaders(r, c, theta, 0)
	return top.radius, err
}

// A leader is a strong component with its radius.
type leader struct {
	component int
	radius    float64
}

// leaders returns the component of least radius and, if its radius is within a relative
// distance of that, the next.
func leaders(r *blocks.Run, c *network.Components, theta, within float64) (first, second leader, err error) {
	var candidates []leader // with lower bounds on the radii
	for k := range c.Count() {
		if nodes := c.Members(k); len(nodes) > 1 {
			most := 0.0
			for _, i := range nodes {
				most = max(most, c.Net.Strength(int(i)))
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
		sub, err := c.Extract(r, next.component)
		if err != nil {
			return first, second, err
		}
		if convergesAt(r, sub, theta, cutoff) {
			continue
		}
		m, err := perron(r, sub, theta, false)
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
func convergesAt(r *blocks.Run, n *network.Network, theta, alpha float64) bool {
	if !vec.Finite(alpha) {
		return false
	}
	if _, most := n.Growth(r, theta); 1/most >= alpha {
		return true
	}
	if !easyToFactor(n) {
		_, gain, err := iterateKatz(r, n, theta, alpha, nil, nil, 1e-3, nil, 100)
		return err == nil && gain <= safeGain
	}
	converges, err := (&resolvent{r: r, net: n, theta: theta}).factor(alpha)
	return err == nil && converges
}

// perron returns the mode of a strong component, trying each method in turn.
func perron(r *blocks.Run, n *network.Network, theta float64, vector bool) (mode, error) {
	least, most := n.Growth(r, theta)
	switch {
	case r.Err() != nil:
		return mode{}, r.Err()
	case !vec.Finite(most):
		return mode{}, ErrOverflow
	case theta == 0 && n.Cycles() == 0:
		return mode{radius: math.Inf(1)}, nil
	case theta == 0 && n.Cycles() == 1 && !n.Weighted() && !vector:
		return mode{radius: 1}, nil
	case least == most:
		m := mode{radius: 1 / most, method: "equal row sums"}
		for i := 0; vector && i < n.Size(); i++ {
			m.vector = append(m.vector, n.Strength(i))
		}
		return m, nil
	}
	var quick mode
	if !easyToFactor(n) {
		var err error
		if quick, err = iterateMode(r, n, theta, most, vector, patienceFor(n)); err == nil && quick.relativeError <= trusted {
			return quick, nil
		} else if err != nil {
			quick = mode{}
		}
	}
	m, err := directMode(r, n, theta, 1/most, vector)
	switch {
	case quick.vector != nil && (err != nil || quick.relativeError < m.relativeError):
		return quick, nil
	case errors.Is(err, lu.ErrTooDense):
		return iterateMode(r, n, theta, most, vector, lastResort/4)
	}
	return m, err
}

// thin reports whether the network has few cycles. Its paths may then be long, which makes
// iteration slow, but elimination is cheap.
func thin(n *network.Network) bool { return n.Edges() <= n.Size()+n.Size()/20+20 }

// easyToFactor reports whether elimination is the method to try first.
func easyToFactor(n *network.Network) bool {
	return thin(n) && n.Size() <= 1000 || len(n.Matrix().Col) <= 200
}
