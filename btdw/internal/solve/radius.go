package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/pencil"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// Radius returns 1/ρ(B), the radius of convergence of the Katz series. It is +Inf if walks die out.
func Radius(r *blocks.Run, w *Walks) (float64, error) {
	if radius, _ := w.known(); radius > 0 {
		return radius, nil
	}
	radius, err := findRadius(r, w.Net, w.Theta)
	if err = cmp.Or(r.Err(), err); err != nil {
		return 0, err
	}
	w.learn(radius, safeAlpha{})
	return radius, nil
}

func findRadius(r *blocks.Run, n *network.Network, theta float64) (float64, error) {
	if n.Symmetric && !easyToFactor(n) { // needs no split into components
		if least, most := n.Growth(r, theta); least == most {
			return 1 / most, nil
		}
		if m, err := minimise(r, n, theta, radiusResidual, patienceFor(n)); err == nil {
			return m.radius, nil
		}
	}
	c, err := n.Components(r)
	if err != nil {
		return 0, err
	}
	top, _, err := leaders(r, c, theta, 0, false)
	return top.radius, err
}

// A leader is a strong component with its radius.
type leader struct {
	component int
	mode
}

// leaders returns the component of least radius and, if its radius is within a relative
// distance of that, the next. If asked, it finds the vector of the likeliest too, which saves
// a second search when that one does lead.
func leaders(r *blocks.Run, c *network.Components, theta, within float64, vector bool) (first, second leader, err error) {
	var candidates []leader // with lower bounds on the radii
	for k := range c.Count() {
		if nodes := c.Members(k); len(nodes) > 1 {
			most := 0.0
			for _, i := range nodes {
				most = max(most, c.Net.Strength(int(i)))
			}
			candidates = append(candidates, leader{k, mode{radius: 1 / most}})
		}
	}
	slices.SortStableFunc(candidates, func(a, b leader) int { return cmp.Compare(a.radius, b.radius) })
	first = leader{-1, mode{radius: math.Inf(1)}}
	second = first
	for k, next := range candidates {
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
		next.mode, err = perron(r, sub, theta, vector && k == 0)
		if err != nil {
			return first, second, err
		}
		if next.radius < first.radius {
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

// perron returns the mode of a strong component. Its vector may be missing, with an infinite error.
func perron(r *blocks.Run, n *network.Network, theta float64, vector bool) (mode, error) {
	least, most := n.Growth(r, theta)
	switch {
	case r.Err() != nil:
		return mode{}, r.Err()
	case !vec.Finite(most):
		return mode{}, ErrOverflow
	case theta == 0 && n.Cycles() == 0:
		return mode{radius: math.Inf(1)}, nil
	case theta == 0 && n.Cycles() == 1 && !n.Weighted():
		return mode{radius: 1, relativeError: math.Inf(1)}, nil
	case least == most && (!vector || !n.Weighted()): // sums of weights may be equal by rounding alone
		m := mode{radius: 1 / most, method: "equal row sums"}
		for i := 0; vector && i < n.Size(); i++ {
			m.vector = append(m.vector, wide.Of(n.Strength(i)))
		}
		return m, nil
	}
	return searchMode(modeSearch{r, n, theta, most, vector, patienceFor(n)})
}

// searchMode tries each method in turn, from the quickest to the surest, until one is accurate.
// Failing that, it returns the mode with the least error.
func searchMode(s modeSearch) (best mode, err error) {
	try := func(m mode, failure error) {
		err = failure
		if err == nil && (best.radius == 0 || m.relativeError < best.relativeError || math.IsNaN(best.relativeError)) {
			best = m
		}
	}
	accurate := func() bool { return best.radius > 0 && best.relativeError <= trusted }
	if !easyToFactor(s.net) {
		try(s.run())
		if !accurate() && s.net.NearlyAcyclic(s.r) {
			try(sweptMode(s))
		}
	}
	if !accurate() {
		try(directMode(s.r, s.net, s.theta, cmp.Or(best.radius, 1/s.most), s.vector))
	}
	switch {
	case best.radius > 0:
		return best, nil
	case errors.Is(err, lu.ErrTooDense):
		s.patience = lastResort / 4
		return s.run()
	}
	return mode{}, err
}

// sweptMode finds the mode of a nearly acyclic component.
func sweptMode(s modeSearch) (mode, error) {
	l, sweeps, err := liftForSweeps(s.r, s.net, s.theta)
	if err != nil {
		return mode{}, err
	}
	radius, err := sweeps.Root(1 / s.most)
	if err != nil || !s.vector {
		return mode{radius: radius, method: pencil.SweepsName}, err
	}
	return l.mode(sweeps, radius, pencil.SweepsName)
}

// thin reports whether the network has few cycles. Its paths may then be long, which makes
// iteration slow, but elimination is cheap.
func thin(n *network.Network) bool { return n.Edges() <= n.Size()+n.Size()/20+20 }

// easyToFactor reports whether elimination is the method to try first.
func easyToFactor(n *network.Network) bool {
	return thin(n) && n.Size() <= 1000 || len(n.Matrix().Col) <= 200
}
