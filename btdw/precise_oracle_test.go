package btdw_test

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/walkbook/walkbook/btdw"
)

// precision, in bits, resolves two eigenvalues that differ in the 150th digit.
const precision = 700

func precise(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func times(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return new(big.Float).Quo(a, b) }

// A preciseOracle works on the matrix B of the definition, by Gaussian elimination in big numbers.
type preciseOracle struct {
	n    int
	arcs []testArc
	b    [][]*big.Float // nil for 0
}

func newPreciseOracle(g *btdw.Graph, theta float64) preciseOracle {
	o := preciseOracle{n: g.NumNodes(), arcs: linkedArcs(g)}
	for _, e := range o.arcs {
		row := make([]*big.Float, len(o.arcs))
		for k, f := range o.arcs {
			switch {
			case f.from != e.to:
			case f.to != e.from:
				row[k] = precise(e.weight)
			case theta > 0:
				row[k] = times(precise(e.weight), precise(theta))
			}
		}
		o.b = append(o.b, row)
	}
	return o
}

// solve returns y with (shift·I − B)y = rhs, or nil if the shift is not above ρ(B).
func (o preciseOracle) solve(shift *big.Float, rhs []*big.Float) []*big.Float {
	m, term := len(rhs), precise(0)
	add := func(to **big.Float, a, b *big.Float) {
		if *to == nil {
			*to = precise(0)
		}
		(*to).Add(*to, term.Mul(a, b))
	}
	rows, pivots := make([][]*big.Float, m), make([]*big.Float, m)
	for i := range rows { // each ends with its right-hand side
		rows[i] = append(slices.Clone(o.b[i]), rhs[i])
		for j, v := range rows[i] {
			if v != nil {
				rows[i][j] = new(big.Float).Copy(v)
			}
		}
	}
	for k, pivotRow := range rows {
		pivots[k] = new(big.Float).Sub(shift, cmp.Or(pivotRow[k], precise(0)))
		if pivots[k].Sign() <= 0 {
			return nil
		}
		for _, row := range rows[k+1:] {
			if row[k] == nil {
				continue
			}
			factor := over(row[k], pivots[k])
			for j := k + 1; j <= m; j++ {
				if pivotRow[j] != nil {
					add(&row[j], factor, pivotRow[j])
				}
			}
		}
	}
	y := make([]*big.Float, m)
	for k, row := range slices.Backward(rows) {
		for j := k + 1; j < m; j++ {
			if row[j] != nil {
				add(&row[m], row[j], y[j])
			}
		}
		y[k] = over(row[m], pivots[k])
	}
	return y
}

// totals returns start_i + Σ_j y_ij.
func (o preciseOracle) totals(start []float64, y []*big.Float) []*big.Float {
	x := tabulate(o.n, func(i int) *big.Float { return precise(start[i]) })
	for k, arc := range o.arcs {
		x[arc.from].Add(x[arc.from], y[k])
	}
	return x
}

// logKatz returns the logarithms of the Katz scores.
func (o preciseOracle) logKatz(alpha float64, seed []float64) []float64 {
	first := tabulate(len(o.arcs), func(k int) *big.Float { return times(precise(o.arcs[k].weight), precise(seed[o.arcs[k].to])) })
	x := o.totals(seed, o.solve(over(precise(1), precise(alpha)), first))
	return tabulate(o.n, func(i int) float64 {
		var mantissa big.Float
		exponent := x[i].MantExp(&mantissa)
		m, _ := mantissa.Float64()
		return math.Log(m) + float64(exponent)*math.Ln2
	})
}

// perron returns the radius and the eigenvector, for a B that has a cycle. It is Noda's iteration:
// inverse iteration from above, with the Collatz–Wielandt bound as the next shift.
func (o preciseOracle) perron() (radius float64, vector []float64) {
	y := tabulate(len(o.arcs), func(int) *big.Float { return precise(1) })
	lo, hi := precise(1e-40), precise(1e40)
	for range 24 { // bisection, since Noda's iteration is slow until it is close
		middle := new(big.Float).Sqrt(times(lo, hi))
		if o.solve(middle, y) == nil {
			lo = middle
		} else {
			hi = middle
		}
	}
	for settled := 0; settled < 4; {
		hi = times(hi, new(big.Float).Add(precise(1), precise(0x1p-640))) // room for rounding
		next := o.solve(hi, y)
		fall := over(y[0], next[0])
		for k := range y {
			if ratio := over(y[k], next[k]); ratio.Cmp(fall) < 0 {
				fall = ratio
			}
		}
		if over(fall, hi).Cmp(precise(0x1p-600)) < 0 {
			settled++
		}
		hi, y = new(big.Float).Sub(hi, fall), next
	}
	x := o.totals(make([]float64, o.n), y)
	most := slices.MaxFunc(x, (*big.Float).Cmp)
	radius, _ = over(precise(1), hi).Float64()
	return radius, unitVector(tabulate(o.n, func(i int) float64 {
		v, _ := over(x[i], most).Float64()
		return v
	}))
}
