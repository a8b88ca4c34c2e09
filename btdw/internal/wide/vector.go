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
	if len(cols) == 0 {
		return Float{}
	}
	// Neighbours mostly share an exponent, and then their mantissas add as they are.
	total, differences := Float{e: x[cols[0]].e}, 0
	for k, weight := range weights[:len(cols)] {
		v := x[cols[k]]
		total.m += weight * v.m
		differences |= v.e ^ total.e
	}
	if differences == 0 && total.m > 0x1p-900 && total.m <= math.MaxFloat64 {
		return total.normal()
	}
	total = Float{}
	for k, j := range cols {
		total = total.Add(Of(weights[k]).Mul(x[j]))
	}
	return total
}
