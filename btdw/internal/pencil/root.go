package pencil

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A growth brackets log ρ(G). By Collatz and Wielandt, ρ(G) lies between the least and the
// greatest factor by which G multiplies an entry of a positive vector.
type growth struct{ least, most float64 }

func (g growth) middle() float64 { return (g.least + g.most) / 2 }
func (g growth) width() float64  { return g.most - g.least }

// growthOf compares next = Gk with k, in the entries that paths do not leave for a dead end.
func growthOf(next, k []wide.Float) growth {
	g := growth{math.Inf(1), math.Inf(-1)}
	for i, v := range next {
		if !v.IsZero() {
			factor := v.Div(k[i]).Log()
			g = growth{min(g.least, factor), max(g.most, factor)}
		}
	}
	return g
}

// settle moves k towards the Perron vector of G, until its growth is good enough.
func (s *Sweeps) settle(k []wide.Float, enough func(growth) bool) (growth, error) {
	const patience, balancedWidth, smallest = 1000, 5, 1e-12
	previous := math.Inf(1)
	for until := s.r.Steps + patience; ; {
		next := s.sweep(k, nil)
		g := growthOf(next, k)
		if err := s.r.Tick(g.width()); err != nil {
			return g, err
		}
		if s.r.Steps > until || !vec.Finite(g.width()) {
			return g, s.r.Stall(SweepsName, g.width())
		}
		unit := wide.Exp(g.middle())
		switch {
		case enough(g):
			return g, nil
		case g.width() < previous/8: // the power method is doing well
			for i := range k {
				k[i] = next[i].Div(unit)
			}
		case g.width() > balancedWidth: // a geometric mean damps a periodic G, over any range
			for i := range k {
				k[i] = next[i].Div(unit).Mul(k[i]).Sqrt()
			}
		default:
			v := s.r.Filled(len(k), 1)
			goal := max(1e-5*min(1, g.width())*min(1, g.width()), 1e-15)
			if _, err := krylov.Arnoldi(s.r, s.balanced(unit), v, nil, goal, until); err != nil {
				return g, err
			}
			most := s.r.Largest(v)
			for i := range k {
				k[i] = k[i].Mul(wide.Of(max(math.Abs(v[i])/most, smallest)))
			}
		}
		previous = g.width()
	}
}

// Root returns the α at which ρ(T) = 1, given a lower bound.
//
// There ρ(G) = 1 too. The entries of G are polynomials in α with no negative coefficient, so log ρ(G)
// is convex in log α (Kingman), and nearly straight where cycles are long. The secant method finds its root.
func (s *Sweeps) Root(bound float64) (float64, error) {
	const mostTrials = 100
	k := wide.Ones(len(s.carried))
	lo, hi := bound/2, math.Inf(1)
	last, lastGrowth, slope := 0.0, 0.0, 0.0
	for trials, alpha := 0, bound; trials < mostTrials; trials++ {
		s.setFactors(alpha, nil)
		// What rounding leaves in a sweep, or a last bit of α makes of it.
		rounding := 2e-14 + 1e-15*slope
		g, err := s.settle(k, func(g growth) bool {
			distance := math.Abs(g.middle()) // the further from the root, the rougher a value will do
			return g.width() <= max(distance*min(0.5, max(distance/20, 0.01)), rounding)
		})
		if err != nil {
			return 0, err
		}
		if g.middle() < 0 {
			lo = alpha
		} else {
			hi = alpha
		}
		if rise := g.middle() - lastGrowth; trials > 0 && math.Abs(rise) > 1000*rounding {
			slope = rise / math.Log(alpha/last)
		}
		last, lastGrowth = alpha, g.middle()
		if math.Abs(g.middle()) <= rounding {
			return alpha * math.Exp(-g.middle()/max(slope, 1)), nil
		}
		alpha *= math.Exp(min(-g.middle()/slope, 1))
		if trials == 0 {
			alpha = 1.1 * bound
		}
		if !(lo < alpha && alpha < hi) {
			alpha = min(math.Sqrt(lo)*math.Sqrt(hi), 2*lo)
		}
	}
	return 0, s.r.Stall(SweepsName, math.Abs(lastGrowth))
}

// Estimate implements [Solver]. The left vector is the right one of the transpose, swept backwards.
func (s *Sweeps) Estimate(alpha float64) (right, left []wide.Float, err error) {
	transpose, err := s.T.TransposeContext(s.r.Context())
	if err != nil {
		return nil, nil, err
	}
	order := slices.Clone(s.order)
	slices.Reverse(order)
	backwards := sweepsInOrder(s.r, Pencil{transpose, s.Steps}, order)
	for _, side := range []*Sweeps{s, backwards} {
		side.setFactors(alpha, nil)
		if _, err := side.settle(wide.Ones(len(side.carried)), func(g growth) bool { return g.width() < 1e-6 }); err != nil {
			return nil, nil, err
		}
	}
	return s.unknowns(make([]wide.Float, len(order))), backwards.unknowns(make([]wide.Float, len(order))), nil
}
