// Package wide gives non-negative numbers with the precision of a float64 and no limit on range.
package wide

import "math"

// A Float is m·2^(512e), where m is 0 or lies in [2^−256, 2^256). The zero value is 0.
type Float struct {
	m float64
	e int
}

const (
	unitBits = 512
	unit     = 0x1p512
	top      = 0x1p256
)

// Of returns x, which must be finite and not negative.
func Of(x float64) Float { return Float{x, 0}.normal() }

func (a Float) normal() Float {
	for a.m >= top && a.m <= math.MaxFloat64 {
		a.m, a.e = a.m/unit, a.e+1
	}
	for a.m < 1/top && a.m > 0 {
		a.m, a.e = a.m*unit, a.e-1
	}
	return a
}

// IsZero reports whether a is 0.
func (a Float) IsZero() bool { return a.m == 0 }

// Mul returns a·b.
func (a Float) Mul(b Float) Float { return Float{a.m * b.m, a.e + b.e}.normal() }

// Div returns a/b, for b > 0.
func (a Float) Div(b Float) Float { return Float{a.m / b.m, a.e - b.e}.normal() }

// Add returns a + b.
func (a Float) Add(b Float) Float {
	switch {
	case a.e == b.e:
		a.m += b.m
	case a.m == 0 || b.m != 0 && b.e > a.e+1:
		return b
	case b.m == 0 || a.e > b.e+1:
		return a
	case a.e > b.e:
		a.m += b.m / unit
	default:
		a = Float{b.m + a.m/unit, b.e}
	}
	if a.m >= top {
		return Float{a.m / unit, a.e + 1}
	}
	return a
}

// Sub returns a − b, for b ≤ a.
func (a Float) Sub(b Float) Float {
	switch a.e {
	case b.e:
		a.m -= b.m
	case b.e + 1:
		a.m -= b.m / unit
	}
	return a.normal()
}

// Less reports whether a < b.
func (a Float) Less(b Float) bool {
	return b.m != 0 && (a.m == 0 || a.e < b.e || a.e == b.e && a.m < b.m)
}

// Max returns the larger of a and b.
func (a Float) Max(b Float) Float {
	if a.Less(b) {
		return b
	}
	return a
}

// Float64 returns the nearest float64, which may be 0 or +Inf.
func (a Float) Float64() float64 {
	if a.e == 0 {
		return a.m
	}
	return math.Ldexp(a.m, unitBits*max(-4, min(4, a.e)))
}

// Log returns the natural logarithm of a.
func (a Float) Log() float64 { return math.Log(a.m) + float64(a.e)*(unitBits*math.Ln2) }

// A Sum adds many numbers with an error that does not grow with their count.
type Sum struct {
	levels [3]Float // each takes in the one before, once that holds a batch
	count  int
}

// Add adds a to the sum.
func (s *Sum) Add(a Float) {
	const batch = 64
	s.levels[0] = s.levels[0].Add(a)
	s.count++
	for level, n := 0, s.count; level < 2 && n%batch == 0; level, n = level+1, n/batch {
		s.levels[level], s.levels[level+1] = Float{}, s.levels[level+1].Add(s.levels[level])
	}
}

// Total returns the sum so far.
func (s *Sum) Total() Float { return s.levels[0].Add(s.levels[1]).Add(s.levels[2]) }

// Exp returns eˣ.
func Exp(x float64) Float {
	e := math.Round(x / (unitBits * math.Ln2))
	return Float{math.Exp(x - e*(unitBits*math.Ln2)), int(e)}.normal()
}

// Sqrt returns √a.
func (a Float) Sqrt() Float {
	if a.e%2 != 0 {
		a.m, a.e = a.m*unit, a.e-1
	}
	return Float{math.Sqrt(a.m), a.e / 2}.normal()
}

// Over returns a/b as a float64, and 0 if a is 0.
func (a Float) Over(b Float) float64 {
	if a.m == 0 {
		return 0
	}
	return a.Div(b).Float64()
}
