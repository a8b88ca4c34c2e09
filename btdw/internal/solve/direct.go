package solve

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

const elimination = "sparse elimination"

// A resolvent applies Ψ(α) = Σ αᵏ q_k by sparse elimination: of the node equations
// where they are safe, and otherwise of the lifted ones.
type resolvent struct {
	r            *blocks.Run
	net          *network.Network
	theta        float64
	nodes, lifts *lu.Factors
	lifted       *lifted
	onNodes      bool // which of the two was factored last
	work         []wide.Float
}

func (p *resolvent) analyse(f **lu.Factors, pattern *csr.Matrix) (err error) {
	if *f == nil {
		*f, err = lu.Analyse(p.r.Context(), pattern, 1e9+50*len(pattern.Col))
	}
	return err
}

// factor prepares Ψ(α), and reports whether its series converges.
func (p *resolvent) factor(alpha float64) (converges bool, err error) {
	if err := p.r.Tick(0); err != nil {
		return false, err
	}
	n, mu, scale := p.net, 1-p.theta, wide.Of(alpha)
	if p.onNodes = alpha <= n.NodeFormLimit(p.theta); p.onNodes {
		if err := p.analyse(&p.nodes, n.Matrix()); err != nil {
			return false, err
		}
		var returns []float64
		return p.nodes.Factor(p.r.Context(), func(i int, put func(wide.Float)) float64 {
			returns = returns[:0]
			for arc := n.Matrix().Ptr[i]; arc < n.Matrix().Ptr[i+1]; arc++ {
				weight := n.Matrix().Value(arc)
				if back := mu * alpha * n.ReverseWeight(i, arc); back > 0 {
					weight /= 1 - mu*alpha*weight*back
					returns = append(returns, alpha*weight*back)
				}
				put(scale.Mul(wide.Of(weight)))
			}
			return 1 + vec.Sum(returns)
		})
	}
	if p.lifted == nil {
		if p.lifted, err = lift(p.r, n, p.theta); err != nil {
			return false, err
		}
	}
	if err := p.analyse(&p.lifts, p.lifted.t); err != nil {
		return false, err
	}
	return p.lifts.Factor(p.r.Context(), func(i int, put func(wide.Float)) float64 {
		for _, weight := range p.lifted.t.Weights(i) {
			if i < p.lifted.steps {
				put(scale.Mul(wide.Of(weight)))
			} else {
				put(wide.Of(weight))
			}
		}
		return 1
	})
}

// apply overwrites x with Ψx, for the α that was factored last.
func (p *resolvent) apply(x []wide.Float) error {
	if p.onNodes {
		return p.nodes.Solve(p.r.Context(), x)
	}
	if p.work == nil {
		p.work = make([]wide.Float, p.lifted.t.N())
	}
	clear(p.work[copy(p.work, x):])
	err := p.lifts.Solve(p.r.Context(), p.work)
	copy(x, p.work[p.lifted.steps:])
	return err
}

func widen(n int, at func(i int) float64) []wide.Float {
	x := make([]wide.Float, n)
	for i := range x {
		x[i] = wide.Of(at(i))
	}
	return x
}

func narrow(x []wide.Float) []float64 {
	values := make([]float64, len(x))
	for i, v := range x {
		values[i] = v.Float64()
	}
	return values
}

func directKatz(r *blocks.Run, n *network.Network, theta, alpha float64, seed []float64) (Result, error) {
	p, res := &resolvent{r: r, net: n, theta: theta}, Result{Method: elimination}
	converges, err := p.factor(alpha)
	if err != nil {
		return res, err
	}
	if !converges {
		return res, krylov.ErrDiverges
	}
	x := widen(len(seed), func(i int) float64 { return seed[i] })
	err = p.apply(x)
	res.Values = narrow(x)
	res.Underflowed = slices.ContainsFunc(x, func(v wide.Float) bool { return !v.IsZero() && v.Float64() == 0 })
	return res, err
}

// iterate takes a step of the power method on Ψ, scaling x to a largest entry of 1.
// It returns the growth of Σx, and the largest relative change in an entry that a float64 can hold.
func (p *resolvent) iterate(x []wide.Float) (growth, change float64, err error) {
	old := append([]wide.Float(nil), x...)
	if err := p.apply(x); err != nil {
		return 0, 0, err
	}
	var most, before, after wide.Float
	for i, v := range x {
		most, before, after = most.Max(v), before.Add(old[i]), after.Add(v)
	}
	for i := range x {
		x[i] = x[i].Div(most)
		now, then := x[i].Float64(), old[i].Float64()
		change = max(change, math.Abs(now-then)/(now+krylov.Negligible))
	}
	return after.Div(before).Float64(), change, nil
}

// radius brackets the α at which the pivots stop being positive, to the last few bits, and
// returns the lower end. It starts from a bound that is no greater.
//
// The largest eigenvalue of Ψ(α) has a simple pole at the radius, so the secant method on
// its reciprocal proposes the trials. Bisection steps in when they make too little headway.
func (p *resolvent) radius(bound float64) (float64, error) {
	const width = 1e-15
	x := widen(p.net.Size(), func(int) float64 { return 1 })
	lo, hi, height := 0.0, math.Inf(1), 1.0              // height is the reciprocal at lo
	light, stride := p.net.NodeFormLimit(p.theta), bound // stride is the last rise in lo
	for trial := bound * (1 - 1e-3); hi-lo > width*lo; {
		if lo < light && light < trial {
			trial = light
		}
		if !vec.Finite(trial) || trial == 0 {
			return 0, ErrOverflow
		}
		converges, err := p.factor(trial)
		if err != nil {
			return 0, err
		}
		ahead := math.Inf(1)
		if converges {
			growth := 0.0
			for range 2 {
				if growth, _, err = p.iterate(x); err != nil {
					return 0, err
				}
			}
			stride = trial - lo
			lo, height, ahead = trial, 1/growth, stride/(height*growth-1)
		} else {
			hi = trial
		}
		short := min(0.01, max(ahead/stride, 1e-6)) // so that the trial is likely to converge
		switch trial = lo + max((1-short)*ahead, 0.7*width*lo); {
		case ahead > 0 && ahead < stride/4 && trial < hi:
		case lo == 0:
			trial = hi / 2
		case math.IsInf(hi, 1):
			trial = lo + 8*max(stride, math.Sqrt(stride)*math.Sqrt(lo)/8)
		default:
			trial = lo + max(min((hi-lo)/2, math.Sqrt(stride)*math.Sqrt(hi-lo)), 0.5*width*lo)
		}
	}
	return lo, nil
}

// directMode finds the radius of a strong component and, if asked, its eigenvector, by
// inverse iteration. A second, short run from a rough start and a looser shift measures how
// well the vector is determined.
func directMode(r *blocks.Run, n *network.Network, theta, bound float64, vector bool) (mode, error) {
	p, m := &resolvent{r: r, net: n, theta: theta}, mode{method: elimination}
	var err error
	if m.radius, err = p.radius(bound); err != nil || !vector {
		return m, err
	}
	settle := func(alpha float64, start func(int) float64, steps int) (values []float64, change float64, err error) {
		for shift, converges := 1e-15, false; !converges; alpha, shift = alpha*(1-shift), 2*shift {
			if converges, err = p.factor(alpha); err != nil {
				return nil, 0, err
			}
		}
		x := widen(n.Size(), start)
		for change = 1; steps > 0 && change > 1e-14 && err == nil; steps-- {
			_, change, err = p.iterate(x)
		}
		return narrow(x), change, err
	}
	if m.vector, m.residual, err = settle(m.radius, func(int) float64 { return 1 }, 40); err != nil {
		return m, err
	}
	other, _, err := settle(m.radius*(1-2e-14), rough, 8)
	if err != nil {
		return m, err
	}
	m.relativeError = max(m.residual, disagreement(m.vector, other))
	return m, nil
}
