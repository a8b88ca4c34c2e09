package solve

import (
	"cmp"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/lu"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/pencil"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

const elimination = "sparse elimination"

// A resolvent applies Ψ(α) = Σ αᵏ q_k by sparse elimination: of the node equations
// where they are safe, and otherwise of the lifted ones.
type resolvent struct {
	r       *blocks.Run
	net     *network.Network
	theta   float64
	nodes   *lu.Factors
	lifted  *lifted
	lifts   *pencil.Elimination
	onNodes bool // which of the two was factored last
}

// factor prepares Ψ(α), and reports whether its series converges.
func (p *resolvent) factor(alpha float64) (converges bool, err error) {
	p.onNodes = alpha <= p.net.NodeFormLimit(p.theta)
	if p.onNodes {
		return p.factorNodes(alpha)
	}
	if err := p.lift(); err != nil {
		return false, err
	}
	return p.lifts.Prepare(alpha, nil)
}

// factorNodes factors the N of [nodeSystem].
func (p *resolvent) factorNodes(alpha float64) (converges bool, err error) {
	n, a, mu, scale := p.net, p.net.Matrix(), 1-p.theta, wide.Of(alpha)
	if p.nodes == nil {
		p.nodes, err = lu.Analyse(p.r.Context(), a)
	}
	if err := cmp.Or(err, p.r.Tick(0)); err != nil {
		return false, err
	}
	var returns []float64
	return p.nodes.Factor(p.r.Context(), func(i int, put func(wide.Float)) float64 {
		returns = returns[:0]
		for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
			weight := a.Value(arc)
			if back := mu * alpha * n.ReverseWeight(i, arc); back > 0 {
				weight /= 1 - mu*alpha*weight*back
				returns = append(returns, alpha*weight*back)
			}
			put(scale.Mul(wide.Of(weight)))
		}
		return 1 + vec.Sum(returns)
	})
}

// lift builds the lifted equations and orders their pivots, once.
func (p *resolvent) lift() error {
	if p.lifted != nil {
		return nil
	}
	l, err := lift(p.r, p.net, p.theta)
	if err != nil {
		return err
	}
	lifts, err := pencil.NewElimination(p.r, l.Pencil)
	if err != nil {
		return err
	}
	p.lifted, p.lifts = l, lifts
	return nil
}

// apply overwrites x with Ψx, for the α that was factored last.
func (p *resolvent) apply(x []wide.Float) error {
	if p.onNodes {
		return p.nodes.Solve(p.r.Context(), x)
	}
	return p.lifted.solve(p.lifts, x)
}

// directKatz overwrites the seed x with the Katz scores.
func directKatz(r *blocks.Run, n *network.Network, theta, alpha float64, x []wide.Float) error {
	p := &resolvent{r: r, net: n, theta: theta}
	converges, err := p.factor(alpha)
	if err != nil {
		return err
	}
	if !converges {
		return krylov.ErrDiverges
	}
	return p.apply(x)
}

// iterate takes two steps of the power method on Ψ, and returns the growth of Σx in the second.
func (p *resolvent) iterate(x []wide.Float) (growth float64, err error) {
	var totals [2]wide.Float
	for step := range totals {
		if err := p.apply(x); err != nil {
			return 0, err
		}
		for _, v := range x {
			totals[step] = totals[step].Add(v)
		}
	}
	return totals[1].Over(totals[0]), nil
}

// radius brackets the α at which the pivots stop being positive, to the last few bits, and
// returns the lower end. It starts from just below a guess, which is best if it is no greater.
//
// The largest eigenvalue of Ψ(α) has a simple pole at the radius, so the secant method on
// its reciprocal proposes the trials. Bisection steps in when they make too little headway.
func (p *resolvent) radius(guess float64) (float64, error) {
	const width = 1e-15
	x := wide.Ones(p.net.Size())
	lo, hi, height := 0.0, math.Inf(1), 1.0              // height is the reciprocal at lo
	limit, stride := p.net.NodeFormLimit(p.theta), guess // stride is the last rise in lo
	for trial := guess * (1 - 1e-3); hi-lo > width*lo; {
		if lo < limit && limit < trial {
			trial = limit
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
			growth, err := p.iterate(x)
			if err != nil {
				return 0, err
			}
			stride = trial - lo
			lo, height, ahead = trial, 1/growth, stride/(height*growth-1)
		} else {
			hi = trial
		}
		short := min(0.01, max(ahead/stride, 1e-6)) // so that the trial is likely to converge
		trial = lo + max((1-short)*ahead, 0.7*width*lo)
		switch {
		case ahead > 0 && ahead < stride/4 && trial < hi: // the secant is making headway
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

// directMode finds the radius of a strong component, given a guess or a lower bound, and if asked its vector.
func directMode(r *blocks.Run, n *network.Network, theta, guess float64, vector bool) (mode, error) {
	p := &resolvent{r: r, net: n, theta: theta}
	if vector { // if this is too dense, find out before spending time on the radius
		if err := p.lift(); err != nil {
			return mode{}, err
		}
	}
	radius, err := p.radius(guess)
	if err != nil || !vector {
		return mode{radius: radius, method: elimination}, err
	}
	return p.lifted.mode(p.lifts, radius, elimination)
}
