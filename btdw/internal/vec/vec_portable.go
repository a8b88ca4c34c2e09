//go:build !amd64 || purego

package vec

// lead gives the kernels nothing, so only those on rows are ever called.
func lead(int) int { return 0 }

func dot(_, _ []float64) float64                                { return 0 }
func sum([]float64) float64                                     { return 0 }
func largest([]float64) float64                                 { return 0 }
func combine([]float64, float64, []float64, float64, []float64) {}
func scale([]float64, float64, []float64)                       {}
func mul(_, _, _ []float64)                                     {}
func div(_, _, _ []float64, _ float64)                          {}
func affine([]float64, float64, []int32, float64)               {}

func addRowSums(y []float64, scale float64, x []float64, length, col []int32) {
	addRowSumsPortable(y, scale, x, length, col)
}

func addWeightedRowSums(y []float64, scale float64, x []float64, length, col []int32, val []float64) {
	addWeightedRowSumsPortable(y, scale, x, length, col, val)
}

func recur(c *Recurrence, totals []float64) { recurPortable(c, totals) }
