//go:build !amd64 || purego

package vec

func addRowColumns(y, x []float64, length, col []int32, val []float64) {
	addRowColumnsPortable(y, x, length, col, val)
}
