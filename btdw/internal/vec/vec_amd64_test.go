//go:build !purego

package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestKernelsRoundLikeTheirFallbacks(t *testing.T) {
	// A compiler that may fuse a product with a sum rounds once where the kernels round twice.
	near := []float64{1 + 0x1p-30, 1 - 0x1p-30}
	if !cpu.X86.HasAVX2 || near[0]*near[1]-1 != 0 {
		t.Skip("needs AVX2, and a build without fused multiply-add")
	}
	defer func() { cpu.X86.HasAVX2 = true }()
	r := rand.New(rand.NewPCG(7, 8))
	for n := range 700 {
		x, y := make([]float64, n), make([]float64, n)
		for i := range x {
			x[i], y[i] = r.NormFloat64(), r.NormFloat64()
		}
		length, col := randomRows(r, n, func(int) int { return r.IntN(14) })
		results := func(fast bool, addRows rowSums) []float64 {
			cpu.X86.HasAVX2 = fast
			z := make([]float64, n)
			Affine(z, 0.3, length, 0.7)
			Combine(z, 0.1, z, 0.9, x)
			Div(z, z, y, 0.1)
			addRows(z, 0.3, x, length, col)
			return append(z, Dot(x, y), Sum(x))
		}
		if !slices.Equal(results(true, AddRowSums), results(false, addRowSumsPortable)) {
			t.Fatalf("n = %d: the two paths differ", n)
		}

		val := make([]float64, len(col)+1)
		for k := range val {
			val[k] = r.NormFloat64()
		}
		weighted := func(addRows func([]float64, float64, []float64, []int32, []int32, []float64), step func(*Recurrence, []float64)) []float64 {
			sums, totals := slices.Clone(y), make([]float64, n)
			addRows(sums, 0.3, x, length, col, val)
			c := Recurrence{Length: length, Col: col, Val: val, Back: val[1:], Y: slices.Clone(val), X: x, Own: y, Scale: 0.3, Return: 0.7, Mu: 0.9}
			step(&c, totals)
			return slices.Concat(sums, totals, c.Y)
		}
		if !slices.Equal(weighted(AddWeightedRowSums, (*Recurrence).Step), weighted(addWeightedRowSumsPortable, recurPortable)) {
			t.Fatalf("n = %d: the two paths differ with weights", n)
		}
	}
}

// BenchmarkKernels times each kernel on a block that is in the cache, with AVX2 and without.
func BenchmarkKernels(b *testing.B) {
	const n = 1 << 12
	x, y, z, counts := slices.Repeat([]float64{2}, n), slices.Repeat([]float64{3}, n), make([]float64, n), make([]int32, n)
	kernels := map[string]func(){
		"Dot":     func() { Dot(x, y) },
		"Sum":     func() { Sum(x) },
		"Largest": func() { Largest(x) },
		"Combine": func() { Combine(z, 2, x, 3, y) },
		"Scale":   func() { Scale(z, 2, x) },
		"Mul":     func() { Mul(z, x, y) },
		"Div":     func() { Div(z, x, y, 1) },
		"Affine":  func() { Affine(z, 2, counts, 3) },
	}
	has := cpu.X86.HasAVX2
	defer func() { cpu.X86.HasAVX2 = has }()
	for name, kernel := range kernels {
		for path, fast := range map[string]bool{"best": has, "portable": false} {
			b.Run(name+"/"+path, func(b *testing.B) {
				cpu.X86.HasAVX2 = fast
				for b.Loop() {
					kernel()
				}
			})
		}
	}
}
