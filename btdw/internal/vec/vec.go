// Package vec holds the inner loops of the solvers. On amd64 they are in assembly, with AVX2
// where the processor has it. Elsewhere, or with the build tag purego, they are in Go.
package vec

import "math"

// Each function passes a leading part of its vectors, which may be empty, to a fast kernel,
// and finishes the rest itself.

// lanes is the number of running totals that a kernel keeps. Without a kernel, Dot and Sum keep
// the same ones, so that they round alike on every processor.
const lanes = 16

// fold adds the running totals in the kernels' order.
func fold(t *[lanes]float64) float64 {
	part := func(k int) float64 { return (t[k] + t[k+4]) + (t[k+8] + t[k+12]) }
	return (part(0) + part(2)) + (part(1) + part(3))
}

// Dot returns x·y.
func Dot(x, y []float64) (total float64) {
	y = y[:len(x)]
	i := lead(len(x))
	if i > 0 {
		total = dot(x[:i], y)
	} else if len(x) >= lanes {
		var t [lanes]float64
		for ; i+lanes <= len(x); i += lanes {
			x, y := (*[lanes]float64)(x[i:]), (*[lanes]float64)(y[i:])
			for k := range t {
				t[k] += x[k] * y[k]
			}
		}
		total = fold(&t)
	}
	for ; i < len(x); i++ {
		total += x[i] * y[i]
	}
	return total
}

// Sum adds x pairwise, so that its error hardly grows with the length.
func Sum(x []float64) (total float64) {
	if len(x) > lanes*lanes {
		return Sum(x[:len(x)/2]) + Sum(x[len(x)/2:])
	}
	i := lead(len(x))
	if i > 0 {
		total = sum(x[:i])
	} else if len(x) >= lanes {
		var t [lanes]float64
		for ; i+lanes <= len(x); i += lanes {
			for k, v := range (*[lanes]float64)(x[i:]) {
				t[k] += v
			}
		}
		total = fold(&t)
	}
	for _, v := range x[i:] {
		total += v
	}
	return total
}

// Combine sets z to a·x + b·y.
func Combine(z []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(z)], y[:len(z)]
	i := lead(len(z))
	if i > 0 {
		combine(z[:i], a, x, b, y)
	}
	for ; i < len(z); i++ {
		z[i] = a*x[i] + b*y[i]
	}
}

// AddScaled adds a·x to y.
func AddScaled(y []float64, a float64, x []float64) { Combine(y, a, x, 1, y) }

// Scale sets y to a·x.
func Scale(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	i := lead(len(y))
	if i > 0 {
		scale(y[:i], a, x)
	}
	for ; i < len(y); i++ {
		y[i] = a * x[i]
	}
}

// Mul sets each z[i] to x[i]·y[i].
func Mul(z, x, y []float64) {
	x, y = x[:len(z)], y[:len(z)]
	i := lead(len(z))
	if i > 0 {
		mul(z[:i], x, y)
	}
	for ; i < len(z); i++ {
		z[i] = x[i] * y[i]
	}
}

// Div sets each z[i] to x[i] / (y[i] + shift).
func Div(z, x, y []float64, shift float64) {
	x, y = x[:len(z)], y[:len(z)]
	i := lead(len(z))
	if i > 0 {
		div(z[:i], x, y, shift)
	}
	for ; i < len(z); i++ {
		z[i] = x[i] / (y[i] + shift)
	}
}

// Affine sets each z[i] to a·n[i] + b.
func Affine(z []float64, a float64, n []int32, b float64) {
	n = n[:len(z)]
	i := lead(len(z))
	if i > 0 {
		affine(z[:i], a, n, b)
	}
	for ; i < len(z); i++ {
		z[i] = a*float64(n[i]) + b
	}
}

// Largest returns max |x[i]|, which is NaN if any entry is, or 0 if there is none.
func Largest(x []float64) float64 {
	var p Peak
	i := lead(len(x))
	if i > 0 {
		p = p.With(largest(x[:i]))
	}
	for _, v := range x[i:] {
		p = p.With(v)
	}
	return p.Value()
}

// A Peak tracks the largest magnitude of some numbers by their bits, with no branch.
// NaN counts as the largest.
type Peak uint64

// With returns the peak that also covers x.
func (p Peak) With(x float64) Peak { return max(p, Peak(math.Float64bits(x)&^(1<<63))) }

// Value returns the largest magnitude so far.
func (p Peak) Value() float64 { return math.Float64frombits(uint64(p)) }

// LargestShare returns the largest |x[i] / (total[i] + floor)|.
func LargestShare(x, total []float64, floor float64) (most float64) {
	var spare [256]float64
	for lo := 0; lo < len(x); lo += len(spare) {
		shares := spare[:min(len(spare), len(x)-lo)]
		Div(shares, x[lo:], total[lo:], floor)
		most = max(most, Largest(shares))
	}
	return most
}

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Bit returns 1 for true and 0 for false. It compiles to no branch.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
