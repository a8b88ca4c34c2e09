//go:build !amd64 || purego

package vec

func addRowColumns(y, x []float64, length, col []int32, val []float64) {
	addRowColumnsPortable(y, x, length, col, val)
}

func dotColumns(totals *[Width]float64, x, y []float64) { dotColumnsPortable(totals, x, y) }
