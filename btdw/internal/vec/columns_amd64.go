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

func dotColumns(totals *[Width]float64, x, y []float64) {
	if cpu.X86.HasAVX2 {
		dotColumnsAVX2(totals, x, y)
	} else {
		dotColumnsPortable(totals, x, y)
	}
}

//go:noescape
func dotColumnsAVX2(totals *[Width]float64, x, y []float64)
