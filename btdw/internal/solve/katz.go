package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Walks is a network at one θ, with what has been learnt about its radius.
// It is safe to share between goroutines.
type Walks struct {
	Net   *Network
	Theta float64

	mu     sync.Mutex
	radius float64 // 0 until it is known
	safe   float64 // an α that is known to be well within the radius

	reverse atomic.Pointer[Walks]
}

// Reverse returns the walks of the reversed network, which has the same radius.
func (w *Walks) Reverse(ctx context.Context) (*Walks, error) {
	net, err := w.Net.Reverse(ctx)
	if err != nil || net == w.Net {
		return w, err
	}
	reverse, _ := cached(&w.reverse, func() (*Walks, error) { return &Walks{Net: net, Theta: w.Theta}, nil })
	radius, _ := w.known()
	reverse.learn(radius, 0)
	return reverse, nil
}

func (w *Walks) known() (radius, safe float64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.radius, w.safe
}

func (w *Walks) learn(radius, safe float64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.radius, w.safe = max(w.radius, radius), max(w.safe, safe)
}

// A RadiusError reports an α at or past the radius.
type RadiusError struct{ Alpha, Radius float64 }

func (e *RadiusError) Error() string { return fmt.Sprintf("α = %v, radius %v", e.Alpha, e.Radius) }

const (
	// margin is the relative distance within which α cannot be told from the radius.
	margin = 1e-11
	// safeGain bounds the gain of a solution that shows α to be well within the radius.
	safeGain = 1e6
	// lastResort is the number of steps after which any iteration gives up.
	lastResort = 100_000
)

// patience returns the number of steps to spend on a linear system before trying elimination.
func (n *Network) patience() int {
	switch {
	case n.thin() && n.size() > 1000 && n.hub <= 3: // mostly paths, where iteration crawls
		return 60
	case n.thin() && n.size() > 1000:
		return 300
	case n.symmetric:
		return 3000
	}
	return 1000
}

// Katz returns Σ αᵏ q_k·seed, each entry to within a relative tol. A nil seed is all ones.
func (r *Run) Katz(w *Walks, alpha float64, seed []float64, tol float64) (Result, error) {
	return r.katz(w, alpha, seed, nil, tol)
}

// katz takes an optional guess for the seed of ones, in the order of the layout.
//
// A positive solution for the seed of ones proves that the series converges, so the
// radius is computed only if that solution is missing or very large.
func (r *Run) katz(w *Walks, alpha float64, seed, guess []float64, tol float64) (Result, error) {
	n, before, patience := w.Net, r.steps, w.Net.patience()
	if !n.symmetric { // strong components are often much easier one by one
		patience = min(patience, 300)
	}
	radius, safeAlpha := w.known()
	safe := alpha <= safeAlpha
	if radius > 0 && alpha >= radius*(1-margin) {
		return Result{}, &RadiusError{alpha, radius}
	}
	var res Result
	var err error
	if seed == nil || !safe {
		var gain float64
		res, gain, err = r.iterateKatz(n, w.Theta, alpha, nil, guess, tol, nil, patience)
		if safe = err == nil && gain <= safeGain; safe {
			w.learn(0, alpha)
		}
	}
	doubt := 0.0
	if !safe {
		var outside error
		if doubt, outside = r.checkRadius(w, alpha); outside != nil {
			return Result{}, outside
		}
	}
	if seed != nil {
		before = r.steps
		res, _, err = r.iterateKatz(n, w.Theta, alpha, seed, nil, tol, nil, patience)
	}
	if err != nil {
		if res, err = r.katzByComponents(n, w.Theta, alpha, seed, tol); err != nil {
			return Result{}, err
		}
	}
	if !finite(r.largest(res.Values)) {
		return Result{}, ErrOverflow
	}
	res.Steps, res.Doubt = r.steps-before, doubt
	return res, nil
}

// checkRadius returns an error if α is not within the radius, or else the relative error
// that its nearness to the radius makes of a few roundings.
func (r *Run) checkRadius(w *Walks, alpha float64) (doubt float64, err error) {
	if _, most := r.growth(w.Net, w.Theta); alpha*most < 0.999 {
		return 0, r.Err()
	}
	steps := r.steps
	radius, err := r.Radius(w)
	if r.steps = steps; err != nil {
		return 0, err
	}
	if alpha >= radius*(1-margin) {
		return 0, &RadiusError{alpha, radius}
	}
	if doubt = 5e-16 / (1 - alpha/radius); alpha <= w.Net.lightLimit(w.Theta) {
		doubt *= max(1, w.Net.echo(w.Theta, alpha))
	}
	return doubt, nil
}

// iterateKatz solves the Katz equations on nodes if that is safe, and otherwise on arcs.
// A nil m is the Krylov method that suits the system.
func (r *Run) iterateKatz(n *Network, theta, alpha float64, seed, guess []float64, tol float64, m *method, patience int) (Result, float64, error) {
	unit := 1.0
	if seed == nil {
		seed = r.filled(n.size(), 1)
	} else {
		_, exponent := math.Frexp(r.largest(seed))
		unit, seed = math.Ldexp(1, max(exponent-1, -1000)), slices.Clone(seed)
		r.scale(seed, 1/unit)
	}
	defer r.release(seed)
	var res Result
	solve := func(sys *system, u, rhs []float64, where string) ([]float64, float64, error) {
		defer r.close(sys)
		use := methodFor(sys)
		if m != nil {
			use = *m
		}
		u, v, err := r.refine(sys, use, u, rhs, tol, patience)
		res.Method, res.Residual = use.name+where, v.residual
		return u, v.gain, err
	}
	var gain float64
	if alpha <= n.lightLimit(theta) {
		l, err := r.layout(n)
		if err != nil {
			return res, 0, err
		}
		rhs := r.permute(seed, l.order)
		x, g, err := solve(r.nodeSystem(n, l, theta, alpha), guess, rhs, "")
		if err != nil {
			return res, 0, err
		}
		res.Values, gain = r.permute(x, l.rank), g
		r.release(x, rhs)
	} else {
		f, err := r.arcs(n)
		if err != nil {
			return res, 0, err
		}
		rhs := r.vector(f.count())
		r.each(f.own, func(b block) { f.begin(rhs, alpha, seed, b) })
		y, g, err := solve(r.arcSystem(f, theta, alpha), nil, rhs, " on arcs")
		if err != nil {
			return res, 0, err
		}
		res.Values, gain = slices.Clone(seed), g
		f.addTotals(r, res.Values, y)
		r.release(y, rhs)
	}
	res.Flushed = r.pass(evenGrid(n.size()), func(b block, s *sums) {
		for i := b.lo; i < b.hi; i++ {
			if v := res.Values[i]; v < negligible/noise && v != seed[i] {
				res.Values[i], s.max[0] = seed[i], 1
			}
			res.Values[i] *= unit
		}
	}).max[0] > 0
	return res, gain, r.Err()
}

// katzByComponents solves the Katz equations for an α that is known to be within the radius.
func (r *Run) katzByComponents(n *Network, theta, alpha float64, seed []float64, tol float64) (Result, error) {
	c, err := r.components(n)
	if err != nil {
		return Result{}, err
	}
	x := slices.Clone(seed)
	if seed == nil {
		x = r.filled(n.size(), 1)
	}
	return r.substitute(c, 0, theta, alpha, x, tol)
}

// substitute overwrites the seed x with the Katz scores, in the components from first on.
// Those before it hold their scores already. No walk returns to a component that it has left,
// so the scores downstream act as a further seed.
func (r *Run) substitute(c *components, first int, theta, alpha float64, x []float64, tol float64) (Result, error) {
	res, a, biggest := Result{Values: x, Method: "substitution"}, c.net.a, 1
	var terms []float64
	for k := first; k < c.count(); k++ {
		nodes, most := c.members(k), 0.0
		for _, i := range nodes {
			if r.Err() != nil {
				return res, r.Err()
			}
			terms = terms[:0]
			for arc := a.Ptr[i]; arc < a.Ptr[i+1] && !c.net.symmetric; arc++ {
				if j := a.Col[arc]; int(c.of[j]) != k {
					terms = append(terms, alpha*a.Value(arc)*x[j])
				}
			}
			x[i] += vec.Sum(terms)
			most = max(most, x[i])
		}
		if !finite(most) {
			return res, ErrOverflow
		}
		if len(nodes) == 1 || most == 0 {
			continue
		}
		sub, err := r.extract(c, k)
		if err != nil {
			return res, err
		}
		part, err := r.katzOfComponent(sub, theta, alpha, r.permute(x, nodes), tol)
		if err != nil {
			return res, err
		}
		for i, node := range nodes {
			x[node] = part.Values[i]
		}
		res.Flushed = res.Flushed || part.Flushed
		if res.Residual = max(res.Residual, part.Residual); len(nodes) > biggest {
			res.Method, biggest = part.Method, len(nodes)
		}
	}
	if c.count() > 1 && biggest > 1 {
		res.Method += ", by strong components"
	}
	return res, nil
}

// katzOfComponent tries each method in turn, from the quickest to the surest.
func (r *Run) katzOfComponent(n *Network, theta, alpha float64, seed []float64, tol float64) (Result, error) {
	if !n.easyToFactor() {
		if res, _, err := r.iterateKatz(n, theta, alpha, seed, nil, tol, nil, n.patience()); err == nil {
			return res, nil
		}
	}
	res, err := r.directKatz(n, theta, alpha, seed)
	if errors.Is(err, lu.ErrTooDense) {
		if res, _, err = r.iterateKatz(n, theta, alpha, seed, nil, tol, nil, lastResort/4); err != nil {
			res, _, err = r.iterateKatz(n, theta, alpha, seed, nil, tol, &method{"Jacobi iteration", (*Run).jacobi}, lastResort)
		}
	}
	if errors.Is(err, errDiverges) {
		err = r.stall(res.Method, math.Inf(1))
	}
	return res, err
}
