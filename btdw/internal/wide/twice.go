package wide

import "math"

// A Twice is a Float with about twice the digits: lead·(1 + excess), where the excess is a few
// roundings. Each operation finds its own rounding error exactly, and adds it to the excess.
type Twice struct {
	lead   Float
	excess float64
}

// Twice returns a.
func (a Float) Twice() Twice { return Twice{lead: a} }

// Float returns a, rounded.
func (a Twice) Float() Float { return Float{a.lead.m + a.lead.m*a.excess, a.lead.e}.normal() }

// Mul returns a·b.
func (a Twice) Mul(b Twice) Twice {
	product := float64(a.lead.m * b.lead.m) // the conversion forbids fusing
	if product == 0 {
		return Twice{}
	}
	rounding := math.FMA(a.lead.m, b.lead.m, -product)
	return Twice{Float{product, a.lead.e + b.lead.e}.normal(), a.excess + b.excess + rounding/product}
}

// Add returns a + b.
func (a Twice) Add(b Twice) Twice {
	if a.lead.Max(b.lead) != a.lead {
		a, b = b, a
	}
	if b.lead.m == 0 {
		return a
	}
	large, small := a.lead.m, b.lead.inExponent(a.lead.e)
	sum := large + small
	rounding := small - (sum - large)
	return Twice{Float{sum, a.lead.e}.normal(), (rounding + large*a.excess + small*b.excess) / sum}
}

// inExponent returns the mantissa that a would have with the exponent e.
func (a Float) inExponent(e int) float64 { return Float{a.m, a.e - e}.Float64() }

// Grow returns a·(1 + share), for a share between −1 and 1.
func (a Twice) Grow(share float64) Twice {
	factor := 1 + share
	grown := a.Mul(Twice{Of(factor), (share - (factor - 1)) / factor})
	// Move the excess into the lead, so that it stays small however often a number grows.
	m := grown.lead.m
	if m == 0 {
		return Twice{}
	}
	extra := float64(m * grown.excess)
	sum := m + extra
	return Twice{Float{sum, grown.lead.e}.normal(), (extra - (sum - m)) / sum}
}

// Excess returns a/b − 1, with an absolute error of about 1e-30 if that is small. It is 0 if both are 0.
func (a Twice) Excess(b Twice) float64 {
	if a.lead.m == 0 && b.lead.m == 0 {
		return 0
	}
	x, y := a.lead.inExponent(b.lead.e), b.lead.m
	return ((x - y) + x*(a.excess-b.excess)) / y
}

// Sqrt returns √a.
func (a Twice) Sqrt() Twice {
	root := a.lead.Sqrt().Twice()
	root.excess = a.Excess(root.Mul(root)) / 2
	return root
}
