package solve

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// Walks is a network at one θ, with what has been learnt about its radius.
// It is safe to share between goroutines.
type Walks struct {
	Net   *network.Network
	Theta float64

	mu      sync.Mutex
	radius  float64 // 0 until it is known
	safe    safeAlpha
	reverse *Walks
}

// A safeAlpha is well within the radius, as the gain of its solution for the seed of ones has shown.
type safeAlpha struct{ alpha, gain float64 }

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
	w.reverse.learn(w.radius, safeAlpha{})
	return w.reverse, nil
}

func (w *Walks) known() (radius float64, safe safeAlpha) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.radius, w.safe
}

func (w *Walks) learn(radius float64, safe safeAlpha) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.radius = max(w.radius, radius)
	if safe.alpha > w.safe.alpha {
		w.safe = safe
	}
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

// A Problem asks for Σ αᵏ q_k·Seed, each entry to within a relative Tolerance.
type Problem struct {
	Alpha     float64
	Seed      []float64 // nil for ones. It has no negative entry.
	Tolerance float64
	Scale     Scale
}

// KatzScaled is [Katz] on any scale.
func KatzScaled(r *blocks.Run, w *Walks, p Problem) (Result, error) { return katz(r, w, p, nil) }

// Katz returns Σ αᵏ q_k·seed, each entry to within a relative tol. A nil seed is all ones.
func Katz(r *blocks.Run, w *Walks, alpha float64, seed []float64, tol float64) (Result, error) {
	return katz(r, w, Problem{Alpha: alpha, Seed: seed, Tolerance: tol}, nil)
}

// katz takes an optional guess for the seed of ones, in the order of the layout.
//
// A positive solution for the seed of ones proves that the series converges, so the
// radius is computed only if that solution is missing or very large.
func katz(r *blocks.Run, w *Walks, p Problem, guess []float64) (Result, error) {
	n, before, patience := w.Net, r.Steps, patienceFor(w.Net)
	// Strong components are often much easier one by one, and BiCGStab is slow to see that α is too large.
	if !n.Symmetric || p.Alpha > n.NodeFormLimit(w.Theta) {
		patience = min(patience, 300)
	}
	radius, safe := w.known()
	if radius > 0 && p.Alpha >= radius*(1-margin) {
		return Result{}, &RadiusError{p.Alpha, radius}
	}
	var res Result
	var failure error // of the iteration
	gain := safe.gain
	if p.Seed == nil || p.Alpha > safe.alpha {
		res, gain, failure = iterateKatz(r, n, w.Theta, p.Alpha, nil, guess, p.Tolerance, nil, patience)
	}
	// The gain bounds the mean length of the walks, and each step of one adds a rounding.
	relativeError := rowRounding * gain
	if failure == nil && gain <= safeGain {
		w.learn(0, safeAlpha{p.Alpha, gain})
	} else {
		var outside error
		relativeError, outside = checkRadius(r, w, p.Alpha)
		if outside != nil {
			return Result{}, outside
		}
	}
	if p.Seed != nil {
		before = r.Steps
		res, _, failure = iterateKatz(r, n, w.Theta, p.Alpha, p.Seed, nil, p.Tolerance, nil, patience)
	}
	var err error
	lostLogarithms := res.Underflowed && p.Scale == Log
	if failure == nil && vec.Finite(r.Largest(res.Values)) && !lostLogarithms {
		err = res.Rescale(r, p.Scale)
	} else {
		res, err = katzByComponents(r, w, p, relativeError > 1e-12)
	}
	if err != nil {
		return Result{}, err
	}
	// The estimate is for rows that hold to the last bit, and an iteration may stop a few bits short.
	relativeError *= max(1, min(res.Residual/(2*rowRounding), 5))
	res.Steps, res.RelativeError = r.Steps-before, max(res.RelativeError, relativeError)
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
	r.Steps = steps // the result counts its own steps alone
	if err != nil {
		return 0, err
	}
	relativeError, err = NearRadius(alpha, radius)
	if alpha <= w.Net.NodeFormLimit(w.Theta) {
		relativeError *= 1 + w.Net.Cancellation(w.Theta, alpha)
	}
	return relativeError, err
}

// NearRadius is checkRadius for a known radius, and for equations that subtract nothing.
func NearRadius(alpha, radius float64) (relativeError float64, err error) {
	if alpha >= radius*(1-margin) {
		return 0, &RadiusError{alpha, radius}
	}
	return 2 * rowRounding / (1 - alpha/radius), nil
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
	res.Underflowed = DropSmallScores(r, n, alpha, res.Values, seed, unit)
	return res, gain, r.Err()
}

// DropSmallScores sets the scores that an iteration cannot resolve to their seeds, and multiplies
// all by unit. It reports whether that left out any walk.
func DropSmallScores(r *blocks.Run, n *network.Network, alpha float64, x, seed []float64, unit float64) bool {
	g, a := blocks.Even(len(x)), n.Matrix()
	scores := func(j int32) bool { return x[j] > 0 || seed[j] > 0 }
	lost := r.Max(g, func(b blocks.Block) float64 {
		for i := b.Lo; i < b.Hi; i++ {
			small := x[i] < krylov.Unresolved || x[i]*unit < LeastNormal
			if small && alpha > 0 && slices.ContainsFunc(a.Row(i), scores) {
				return 1
			}
		}
		return 0
	})
	r.Each(g, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if x[i] < krylov.Unresolved {
				x[i] = seed[i]
			}
			x[i] *= unit
		}
	})
	return lost > 0
}

// katzByComponents returns the Katz scores on a scale, for an α that is known to be within the radius.
// Near it, a walk may linger in one component after another, so the error is found from the walks' length.
func katzByComponents(r *blocks.Run, w *Walks, p Problem, near bool) (Result, error) {
	c, err := w.Net.Components(r)
	if err != nil {
		return Result{}, err
	}
	x := wide.Vector(p.Seed)
	if p.Seed == nil {
		x = wide.Ones(w.Net.Size())
	}
	s := substitution{r, c, w.Theta, p.Alpha, p.Tolerance, p.Scale == Log}
	res, err := s.solve(0, x)
	if err != nil {
		return Result{}, err
	}
	if near && !w.Net.Symmetric && c.Count() > 1 {
		length, err := s.meanLength(0, x)
		if err != nil {
			return Result{}, err
		}
		res.RelativeError = 2 * rowRounding * length
	}
	err = res.SetWide(r, x, p.Scale)
	return res, err
}
