package wide

import (
	"math"
	"slices"
)

// Vector returns the entries of x.
func Vector(x []float64) []Float {
	v := make([]Float, len(x))
	for i, entry := range x {
		v[i] = Of(entry)
	}
	return v
}

// Ones returns n ones.
func Ones(n int) []Float { return slices.Repeat([]Float{Of(1)}, n) }

// Largest returns the largest entry of x, or 0 if there is none.
func Largest(x []Float) (most Float) {
	for _, v := range x {
		most = most.Max(v)
	}
	return most
}

// InUnits returns each x[i]/by as a float64.
func InUnits(x []Float, by Float) []float64 {
	values := make([]float64, len(x))
	for i, v := range x {
		values[i] = v.Over(by)
	}
	return values
}

// Dot returns Σ weights[k]·x[cols[k]], added pairwise if it is long.
func Dot(weights []float64, cols []int32, x []Float) Float {
	if half := len(cols) / 2; half > 32 {
		return Dot(weights[:half], cols[:half], x).Add(Dot(weights[half:], cols[half:], x))
	}
	// Neighbours mostly share an exponent, and then their mantissas add as they are.
	var total Float
	shared := true
	for k, j := range cols {
		v := x[j]
		if v.m != 0 {
			shared = shared && (total.m == 0 || v.e == total.e)
			total = Float{total.m + weights[k]*v.m, v.e}
			shared = shared && total.m > 0x1p-900
		}
	}
	if shared && total.m <= math.MaxFloat64 {
		return total.normal()
	}
	total = Float{}
	for k, j := range cols {
		total = total.Add(Of(weights[k]).Mul(x[j]))
	}
	return total
}
