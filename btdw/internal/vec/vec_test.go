package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// Small whole numbers make every order of summation exact.
func wholeNumbers(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(r.IntN(199) - 99)
	}
	return x
}

func TestKernelsAgreeWithPlainLoops(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 600 {
		x, y, counts := wholeNumbers(r, n+1)[1:], wholeNumbers(r, n), make([]int32, n)
		var dot, sum, most float64
		for i := range n {
			dot, sum, most, counts[i] = dot+x[i]*y[i], sum+x[i], max(most, math.Abs(x[i])), int32(y[i])
		}
		if Dot(x, y) != dot || Sum(x) != sum || Largest(x) != most {
			t.Fatalf("n = %d: got %v, %v, %v, want %v, %v, %v", n, Dot(x, y), Sum(x), Largest(x), dot, sum, most)
		}
		check := func(name string, kernel func(z []float64), want func(i int) float64) {
			z := append(slices.Clone(y), 1234)
			kernel(z[:n])
			for i, got := range z {
				if i == n && got != 1234 || i < n && got != want(i) {
					t.Fatalf("%s, n = %d: entry %d is %v", name, n, i, got)
				}
			}
		}
		check("Combine", func(z []float64) { Combine(z, 2, x, -3, y) }, func(i int) float64 { return 2*x[i] - 3*y[i] })
		check("AddScaled", func(z []float64) { AddScaled(z, 2, x) }, func(i int) float64 { return 2*x[i] + y[i] })
		check("Scale", func(z []float64) { Scale(z, 2, x) }, func(i int) float64 { return 2 * x[i] })
		check("Mul", func(z []float64) { Mul(z, x, z) }, func(i int) float64 { return x[i] * y[i] })
		check("Div", func(z []float64) { Div(z, x, y, 0.5) }, func(i int) float64 { return x[i] / (y[i] + 0.5) })
		check("Affine", func(z []float64) { Affine(z, 2, counts, 5) }, func(i int) float64 { return 2*y[i] + 5 })
		if n > 0 {
			if x[r.IntN(n)] = math.NaN(); !math.IsNaN(Largest(x)) {
				t.Fatalf("n = %d: Largest misses a NaN", n)
			}
		}
	}
}

type rowSums func(y []float64, scale float64, x []float64, length, col []int32)

var rowKernels = map[string]rowSums{"best": AddRowSums, "portable": addRowSumsPortable}

func randomRows(r *rand.Rand, n int, rowLength func(i int) int) (length, col []int32) {
	for i := range n {
		length = append(length, int32(rowLength(i)))
		for range length[i] {
			col = append(col, r.Int32N(int32(n)))
		}
	}
	return length, slices.Grow(col, LookAhead)
}

func TestAddRowSums(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for n := range 50 {
		length, col := randomRows(r, n, func(int) int { return r.IntN(14) })
		x, y := wholeNumbers(r, n), wholeNumbers(r, n)
		want, rest := slices.Clone(y), col
		for i, count := range length {
			for _, j := range rest[:count] {
				want[i] += 3 * x[j]
			}
			rest = rest[count:]
		}
		for name, kernel := range rowKernels {
			got := slices.Clone(y)
			if kernel(got, 3, x, length, col); !slices.Equal(got, want) {
				t.Fatalf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}

// BenchmarkAddRowSums multiplies by random rows of 1 to 20 entries, sorted by length.
// The smaller vector fits in the cache, and the larger does not.
func BenchmarkAddRowSums(b *testing.B) {
	for _, n := range []int{1_000_000, 10_000_000} {
		r := rand.New(rand.NewPCG(5, 6))
		length, col := randomRows(r, n, func(i int) int { return 20 - 20*i/n })
		x, y := mem.Make[float64](n), mem.Make[float64](n)
		copy(x, wholeNumbers(r, n))
		for name, kernel := range rowKernels {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					kernel(y, 1, x, length, col)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(col)), "ns/gather")
			})
		}
	}
}
