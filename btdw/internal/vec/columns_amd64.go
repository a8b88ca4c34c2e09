//go:build !purego

package vec

import "golang.org/x/sys/cpu"

func addRowColumns(y, x []float64, length, col []int32, val []float64) {
	switch {
	case !cpu.X86.HasAVX2:
		addRowColumnsPortable(y, x, length, col, val)
	case val == nil:
		addPatternColumns(y, x, length, col)
	default:
		addWeightedColumns(y, x, length, col, val)
	}
}

//go:noescape
func addPatternColumns(y, x []float64, length, col []int32)

//go:noescape
func addWeightedColumns(y, x []float64, length, col []int32, val []float64)
