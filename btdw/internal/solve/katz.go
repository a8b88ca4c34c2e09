package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Walks is a network at one θ, with what has been learnt about its radius.
// It is safe to share between goroutines.
type Walks struct {
	Net   *network.Network
	Theta float64

	mu      sync.Mutex
	radius  float64 // 0 until it is known
	safe    float64 // an α that is known to be well within the radius
	reverse *Walks
}

// Reverse returns the walks of the reversed network, which has the same radius.
func (w *Walks) Reverse(ctx context.Context) (*Walks, error) {
	net, err := w.Net.Reverse(ctx)
	if err != nil || net == w.Net {
		return w, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.reverse == nil {
		w.reverse = &Walks{Net: net, Theta: w.Theta}
	}
	w.reverse.learn(w.radius, 0)
	return w.reverse, nil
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

// patienceFor returns the number of steps to spend on a linear system before trying elimination.
func patienceFor(n *network.Network) int {
	switch {
	case thin(n) && n.Size() > 1000 && n.MostReturns <= 3: // mostly paths, where iteration crawls
		return 60
	case thin(n) && n.Size() > 1000:
		return 300
	case n.Symmetric:
		return 3000
	}
	return 1000
}

// Katz returns Σ αᵏ q_k·seed, each entry to within a relative tol. A nil seed is all ones.
func Katz(r *blocks.Run, w *Walks, alpha float64, seed []float64, tol float64) (Result, error) {
	return katz(r, w, alpha, seed, nil, tol)
}

// KatzSigned is like [Katz] for a seed of any signs: it solves Nx = seed, as the difference of the
// solutions for the positive and the negative entries. Each of the two is within a relative tol.
// The walks of [Walks.Reverse] give the transposed system.
func KatzSigned(r *blocks.Run, w *Walks, alpha float64, seed []float64, tol float64) (Result, error) {
	positive, negative := r.Vector(len(seed)), r.Vector(len(seed))
	defer r.Release(positive, negative)
	for i, v := range seed {
		positive[i], negative[i] = max(v, 0), max(-v, 0)
	}
	res, err := Katz(r, w, alpha, positive, tol)
	if err != nil || r.Largest(negative) == 0 {
		return res, err
	}
	less, err := Katz(r, w, alpha, negative, tol)
	if err != nil {
		return Result{}, err
	}
	vec.AddScaled(res.Values, -1, less.Values)
	res.Steps += less.Steps
	res.Residual = max(res.Residual, less.Residual)
	res.Underflowed = res.Underflowed || less.Underflowed
	return res, nil
}

// katz takes an optional guess for the seed of ones, in the order of the layout.
//
// A positive solution for the seed of ones proves that the series converges, so the
// radius is computed only if that solution is missing or very large.
func katz(r *blocks.Run, w *Walks, alpha float64, seed, guess []float64, tol float64) (Result, error) {
	n, before, patience := w.Net, r.Steps, patienceFor(w.Net)
	if !n.Symmetric { // strong components are often much easier one by one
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
		res, gain, err = iterateKatz(r, n, w.Theta, alpha, nil, guess, tol, nil, patience)
		if safe = err == nil && gain <= safeGain; safe {
			w.learn(0, alpha)
		}
	}
	relativeError := 0.0
	if !safe {
		var outside error
		if relativeError, outside = checkRadius(r, w, alpha); outside != nil {
			return Result{}, outside
		}
	}
	if seed != nil {
		before = r.Steps
		res, _, err = iterateKatz(r, n, w.Theta, alpha, seed, nil, tol, nil, patience)
	}
	if err != nil {
		if res, err = katzByComponents(r, n, w.Theta, alpha, seed, tol); err != nil {
			return Result{}, err
		}
	}
	if !vec.Finite(r.Largest(res.Values)) {
		return Result{}, ErrOverflow
	}
	res.Steps, res.RelativeError = r.Steps-before, relativeError
	return res, nil
}

// checkRadius returns an error if α is not within the radius, or else the relative error
// that its nearness to the radius makes of a few roundings.
func checkRadius(r *blocks.Run, w *Walks, alpha float64) (relativeError float64, err error) {
	if _, most := w.Net.Growth(r, w.Theta); alpha*most < 0.999 {
		return 0, r.Err()
	}
	steps := r.Steps
	radius, err := Radius(r, w)
	if r.Steps = steps; err != nil {
		return 0, err
	}
	if alpha >= radius*(1-margin) {
		return 0, &RadiusError{alpha, radius}
	}
	if relativeError = 5e-16 / (1 - alpha/radius); alpha <= w.Net.NodeFormLimit(w.Theta) {
		relativeError *= max(1, w.Net.Cancellation(w.Theta, alpha))
	}
	return relativeError, nil
}

// iterateKatz solves the Katz equations on nodes if that is safe, and otherwise on arcs.
// A nil m is the Krylov method that suits the system.
func iterateKatz(r *blocks.Run, n *network.Network, theta, alpha float64, seed, guess []float64, tol float64, m *krylov.Method, patience int) (Result, float64, error) {
	unit := 1.0
	if seed == nil {
		seed = r.Filled(n.Size(), 1)
	} else {
		_, exponent := math.Frexp(r.Largest(seed))
		unit, seed = math.Ldexp(1, max(exponent-1, -1000)), slices.Clone(seed)
		r.Scale(seed, 1/unit)
	}
	defer r.Release(seed)
	var res Result
	solve := func(sys *krylov.System, u, rhs []float64, where string) ([]float64, float64, error) {
		defer sys.Close(r)
		use := krylov.MethodFor(sys)
		if m != nil {
			use = *m
		}
		u, v, err := krylov.Refine(r, sys, use, u, rhs, tol, patience)
		res.Method, res.Residual = use.Name+where, v.Residual
		return u, v.Gain, err
	}
	var gain float64
	if alpha <= n.NodeFormLimit(theta) {
		l, err := n.Layout(r)
		if err != nil {
			return res, 0, err
		}
		rhs := r.Permute(seed, l.Order)
		x, g, err := solve(nodeSystem(r, n, l, theta, alpha), guess, rhs, "")
		if err != nil {
			return res, 0, err
		}
		res.Values, gain = r.Permute(x, l.Rank), g
		r.Release(x, rhs)
	} else {
		f, err := n.Arcs(r)
		if err != nil {
			return res, 0, err
		}
		rhs := r.Vector(f.Count())
		r.Each(f.Own, func(b blocks.Block) { f.Begin(rhs, alpha, seed, b) })
		y, g, err := solve(arcSystem(r, f, theta, alpha), nil, rhs, " on arcs")
		if err != nil {
			return res, 0, err
		}
		res.Values, gain = slices.Clone(seed), g
		f.AddTotals(r, res.Values, y)
		r.Release(y, rhs)
	}
	res.Underflowed = r.Max(blocks.Even(n.Size()), func(b blocks.Block) (lost float64) {
		for i := b.Lo; i < b.Hi; i++ {
			if v := res.Values[i]; v < krylov.Unresolved && v != seed[i] {
				res.Values[i], lost = seed[i], 1
			}
			res.Values[i] *= unit
		}
		return lost
	}) > 0
	return res, gain, r.Err()
}

// katzByComponents solves the Katz equations for an α that is known to be within the radius.
func katzByComponents(r *blocks.Run, n *network.Network, theta, alpha float64, seed []float64, tol float64) (Result, error) {
	c, err := n.Components(r)
	if err != nil {
		return Result{}, err
	}
	x := slices.Clone(seed)
	if seed == nil {
		x = r.Filled(n.Size(), 1)
	}
	return substitute(r, c, 0, theta, alpha, x, tol)
}

// substitute overwrites the seed x with the Katz scores, in the components from first on.
// Those before it hold their scores already. No walk returns to a component that it has left,
// so the scores downstream act as a further seed.
func substitute(r *blocks.Run, c *network.Components, first int, theta, alpha float64, x []float64, tol float64) (Result, error) {
	res, a, biggest := Result{Values: x, Method: "substitution"}, c.Net.Matrix(), 1
	var terms []float64
	for k := first; k < c.Count(); k++ {
		nodes, most := c.Members(k), 0.0
		for _, i := range nodes {
			if r.Err() != nil {
				return res, r.Err()
			}
			terms = terms[:0]
			for arc := a.Ptr[i]; arc < a.Ptr[i+1] && !c.Net.Symmetric; arc++ {
				if j := a.Col[arc]; int(c.Of[j]) != k {
					terms = append(terms, alpha*a.Value(arc)*x[j])
				}
			}
			x[i] += vec.Sum(terms)
			most = max(most, x[i])
		}
		if !vec.Finite(most) {
			return res, ErrOverflow
		}
		if len(nodes) == 1 || most == 0 {
			continue
		}
		sub, err := c.Extract(r, k)
		if err != nil {
			return res, err
		}
		part, err := katzOfComponent(r, sub, theta, alpha, r.Permute(x, nodes), tol)
		if err != nil {
			return res, err
		}
		for i, node := range nodes {
			x[node] = part.Values[i]
		}
		res.Underflowed = res.Underflowed || part.Underflowed
		if res.Residual = max(res.Residual, part.Residual); len(nodes) > biggest {
			res.Method, biggest = part.Method, len(nodes)
		}
	}
	if c.Count() > 1 && biggest > 1 {
		res.Method += ", by strong components"
	}
	return res, nil
}

// katzOfComponent tries each method in turn, from the quickest to the surest.
func katzOfComponent(r *blocks.Run, n *network.Network, theta, alpha float64, seed []float64, tol float64) (Result, error) {
	if !easyToFactor(n) {
		if res, _, err := iterateKatz(r, n, theta, alpha, seed, nil, tol, nil, patienceFor(n)); err == nil {
			return res, nil
		}
	}
	res, err := directKatz(r, n, theta, alpha, seed)
	if errors.Is(err, lu.ErrTooDense) {
		if res, _, err = iterateKatz(r, n, theta, alpha, seed, nil, tol, nil, lastResort/4); err != nil {
			res, _, err = iterateKatz(r, n, theta, alpha, seed, nil, tol, &krylov.Jacobi, lastResort)
		}
	}
	if errors.Is(err, krylov.ErrDiverges) {
		err = r.Stall(res.Method, math.Inf(1))
	}
	return res, err
}
