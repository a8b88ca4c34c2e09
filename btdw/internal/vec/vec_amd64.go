//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// lead returns how many of n entries the AVX2 kernels take: a multiple of lanes.
func lead(n int) int {
	if cpu.X86.HasAVX2 {
		return n &^ (lanes - 1)
	}
	return 0
}

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func sum(x []float64) float64

//go:noescape
func largest(x []float64) float64

//go:noescape
func combine(z []float64, a float64, x []float64, b float64, y []float64)

//go:noescape
func scale(z []float64, a float64, x []float64)

//go:noescape
func mul(z, x, y []float64)

//go:noescape
func div(z, x, y []float64, shift float64)

//go:noescape
func affine(z []float64, a float64, n []int32, b float64)

//go:noescape
func addRowSums(y []float64, scale float64, x []float64, length, col []int32)

//go:noescape
func addWeightedRowSums(y []float64, scale float64, x []float64, length, col []int32, val []float64)

//go:noescape
func recur(c *Recurrence, totals []float64)
