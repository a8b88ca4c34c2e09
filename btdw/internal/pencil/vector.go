package pencil

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A Mode is the α at which ρ(T) = 1, with the Perron vector.
type Mode struct {
	Alpha    float64
	Vector   []wide.Float
	Residual float64 // the largest relative residual of a row
	// Error bounds the relative error of each entry, in any normalisation. It may be +Inf, with no vector.
	Error float64
}

const (
	// longest is the most rows that paths may pass, on average, on the way to an anchor.
	// Past that, rounding in the solver leaves the count itself in doubt.
	longest = 1e13
	// twiceRounding bounds the rounding in a row's residual.
	twiceRounding = 1e-29
)

// A column is the weight of the paths from each row that meet one anchor before any other.
type column struct {
	u []wide.Twice
	// The mean numbers of rows and of steps that those paths pass.
	rows, steps []float64
	// The relative residual of each row, and the largest.
	residuals []float64
	residual  float64
}

// grow corrects an entry by a share of itself. The lengths are means, so they shrink to keep their totals.
func (c column) grow(i int, share float64) {
	share = max(share, -0.5)
	c.u[i] = c.u[i].Grow(share)
	c.rows[i] /= 1 + share
	c.steps[i] /= 1 + share
}

// anchored is a pencil with the rows of its anchors taken out, and the anchors' columns.
type anchored struct {
	Pencil
	solver  Solver
	anchors []int
	columns []column
	alpha   wide.Twice
}

// Perron returns the mode, given its α to about the precision of a float64.
//
// It fixes u = 1 at an anchor, the row that long paths visit most, and solves for the rest. If each
// row then holds to a relative δ, and α is right to η, a path through k rows has its weight right to
// k(δ + η). So the mean number of rows on the way to the anchor turns residuals into a bound on the
// error. While that is large, Newton's method shrinks δ and η, with residuals at twice the precision.
//
// mirror may be nil. Otherwise it gives for each step's row another, or −1, such that paths from
// each back to itself weigh the same. The two then serve as anchors together, and the answer is
// right however seldom paths cross from one to the other.
func (p Pencil) Perron(solver Solver, alpha float64, mirror []int32) (Mode, error) {
	const goal, mostSetbacks = 1e-14, 2
	best := Mode{Alpha: alpha, Error: math.Inf(1)}
	right, left, err := solver.Estimate(alpha)
	if err != nil {
		return best, err
	}
	a := &anchored{Pencil: p, solver: solver, anchors: p.busiest(right, left, mirror), alpha: wide.Of(alpha).Twice()}
	converges, err := solver.Prepare(alpha, a.anchors)
	if err != nil || !converges {
		return best, err
	}
	length, err := a.solveColumns()
	if err != nil || !(length <= longest) {
		return best, err
	}
	for setbacks := 0; ; {
		residual := a.measure()
		trip := a.roundTrip()
		alphaError := (math.Abs(trip.excess) + residual*trip.rows) / trip.steps
		// The factor is 2 for the normalisation, 2 for the mixture of two columns, and 2 for all that
		// is of second order, which is small while the lengths hold for the α that has been reached.
		bound := 8*length*(residual+alphaError) + 1e-15
		moved := math.Abs(a.alpha.Excess(wide.Of(alpha).Twice()))
		if !(moved*length < 0.1 && vec.Finite(bound)) {
			return best, nil
		}
		if bound < best.Error/2 {
			best = Mode{a.alpha.Float().Float64(), a.mixture(trip.ratio), residual, bound}
		} else {
			setbacks++
		}
		if bound <= goal || setbacks > mostSetbacks {
			return best, nil
		}
		if err := a.improve(); err != nil {
			return best, err
		}
	}
}

// busiest returns the step that long paths take most, and its mirror image if there is one.
func (p Pencil) busiest(right, left []wide.Float, mirror []int32) []int {
	at, most := 0, wide.Float{}
	for i := range p.Steps {
		share := right[i].Mul(left[i])
		if (mirror == nil || mirror[i] >= 0) && most.Max(share) != most {
			at, most = i, share
		}
	}
	if mirror == nil {
		return []int{at}
	}
	return []int{at, int(mirror[at])}
}

// solveColumns finds each anchor's column, and returns the largest mean number of rows on a path.
func (a *anchored) solveColumns() (length float64, err error) {
	for _, anchor := range a.anchors {
		u := make([]wide.Float, a.T.N())
		u[anchor] = wide.Of(1)
		if err := a.solver.Solve(u); err != nil {
			return 0, err
		}
		c := column{u: make([]wide.Twice, len(u)), residuals: make([]float64, len(u))}
		for i, v := range u {
			c.u[i] = v.Twice()
		}
		c.rows, err = a.alongPaths(c, func(int) float64 { return 1 })
		if err != nil {
			return 0, err
		}
		c.steps, err = a.alongPaths(c, func(i int) float64 { return float64(vec.Bit(i < a.Steps)) })
		if err != nil {
			return 0, err
		}
		a.columns = append(a.columns, c)
		length = max(length, vec.Largest(c.rows))
	}
	return length, nil
}

// alongPaths returns for each row the mean, over a column's paths from it, of the total cost of
// the rows that they pass: (I − T)⁻¹(cost∘u) / u. No cost may be negative.
func (a *anchored) alongPaths(c column, cost func(i int) float64) ([]float64, error) {
	z := make([]wide.Float, len(c.u))
	for i, v := range c.u {
		if !slices.Contains(a.anchors, i) {
			z[i] = v.Float().Mul(wide.Of(cost(i)))
		}
	}
	if err := a.solver.Solve(z); err != nil {
		return nil, err
	}
	means := make([]float64, len(z))
	for i, v := range z {
		means[i] = v.Over(c.u[i].Float())
	}
	return means, nil
}

// row returns entry i of T(α)u.
func (a *anchored) row(i int, u []wide.Twice) (total wide.Twice) {
	weights := a.T.Weights(i)
	for k, j := range a.T.Row(i) {
		total = total.Add(wide.Of(weights[k]).Twice().Mul(u[j]))
	}
	if i < a.Steps {
		return total.Mul(a.alpha)
	}
	return total
}

// measure finds the columns' residuals, and returns the largest.
func (a *anchored) measure() (most float64) {
	for k := range a.columns {
		c := &a.columns[k]
		par.For(len(c.u), blocks.MostRows, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				if !slices.Contains(a.anchors, i) {
					c.residuals[i] = a.row(i, c.u).Excess(c.u[i])
				}
			}
		})
		c.residual = vec.Largest(c.residuals) + twiceRounding
		most = max(most, c.residual)
	}
	return most
}

// A trip describes the paths from the anchors back to the anchors.
type trip struct {
	excess      float64    // their Perron root, less 1
	rows, steps float64    // their mean lengths. The second is ∂ log root / ∂ log α.
	ratio       wide.Float // of the Perron vector at the second anchor to that at the first
}

// leg returns F_de, the weight of the paths from anchor d that next meet anchor e, and their mean lengths.
func (a *anchored) leg(d, e int) (weight wide.Twice, rows, steps float64) {
	i, c := a.anchors[d], a.columns[e]
	weight, rows, steps = a.row(i, c.u), 1, 1
	for k, j := range a.T.Row(i) {
		share := a.alpha.Float().Mul(wide.Of(a.T.Weights(i)[k])).Mul(c.u[j].Float()).Over(weight.Float())
		rows += share * c.rows[j]
		steps += share * c.steps[j]
	}
	return weight, rows, steps
}

// roundTrip solves the eigenproblem of F. With one anchor the root is F₁₁. With two, F₂₂ = F₁₁, so
//
//	root = F₁₁ + √(F₁₂F₂₁),  u₂/u₁ = √(F₂₁/F₁₂).
//
// Neither needs the difference F₁₁ − F₂₂, whose rounding error can dwarf F₁₂.
func (a *anchored) roundTrip() trip {
	one := wide.Of(1).Twice()
	home, rows, steps := a.leg(0, 0)
	if len(a.anchors) == 1 {
		return trip{excess: home.Excess(one), rows: rows, steps: steps}
	}
	out, outRows, outSteps := a.leg(0, 1)
	back, backRows, backSteps := a.leg(1, 0)
	across := out.Mul(back).Sqrt()
	if across.Float().IsZero() { // the two never meet, so any mixture will do
		return trip{excess: math.Inf(1), rows: rows, steps: steps}
	}
	root := home.Add(across)
	share := across.Float().Over(root.Float())
	return trip{
		excess: root.Excess(one),
		rows:   (1-share)*rows + share*(outRows+backRows)/2,
		steps:  (1-share)*steps + share*(outSteps+backSteps)/2,
		ratio:  back.Float().Div(out.Float()).Sqrt(),
	}
}

// mixture returns the first column, plus ratio times the second if there is one.
func (a *anchored) mixture(ratio wide.Float) []wide.Float {
	u := make([]wide.Float, a.T.N())
	for i := range u {
		u[i] = a.columns[0].u[i].Float()
		if len(a.columns) > 1 {
			u[i] = u[i].Add(ratio.Mul(a.columns[1].u[i].Float()))
		}
	}
	return u
}

// improve takes a step of Newton's method: in the columns, and then in α.
func (a *anchored) improve() error {
	for _, c := range a.columns {
		// The solver takes no negative number, so add the largest residual to all, and take its effect off.
		shifted, err := a.alongPaths(c, func(i int) float64 { return c.residuals[i] + c.residual })
		if err != nil {
			return err
		}
		for i := range c.u {
			c.grow(i, shifted[i]-c.residual*c.rows[i])
		}
	}
	trip := a.roundTrip()
	change := -trip.excess / trip.steps
	a.alpha = a.alpha.Grow(change)
	for _, c := range a.columns {
		for i := range c.u {
			c.grow(i, change*c.steps[i])
		}
	}
	return nil
}
