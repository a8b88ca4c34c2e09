package vec

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

func TestAddRowColumns(t *testing.T) {
	const nodes = 12
	r := rand.New(rand.NewPCG(1, 2))
	var x, val []float64
	var length, col []int32
	for i := range int32(nodes) {
		length = append(length, i)
		for range i {
			col, val = append(col, r.Int32N(nodes)), append(val, r.Float64())
		}
		for range Width {
			x = append(x, r.Float64())
		}
	}
	for _, val := range [][]float64{nil, val} {
		got, portable, want, at := slices.Clone(x), slices.Clone(x), slices.Clone(x), 0
		AddRowColumns(got, x, length, col, val)
		addRowColumnsPortable(portable, x, length, col, val)
		for i, n := range length {
			for range n {
				weight := 1.0
				if val != nil {
					weight = val[at]
				}
				for c := range Width {
					want[Width*i+c] += weight * x[Width*int(col[at])+c]
				}
				at++
			}
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Errorf("got %v, want %v", got, want)
		}
		if runtime.GOARCH == "amd64" && !slices.Equal(got, portable) {
			t.Error("the kernel and the Go code round differently")
		}
	}
}

func TestDotColumns(t *testing.T) {
	for _, nodes := range []int{0, 1, 7, 1001} {
		var x, y []float64
		var want [Width]float64
		for k := range nodes * Width { // whole numbers, so that no order of addition rounds
			x, y = append(x, float64(k%13)), append(y, float64(k%11-5))
			want[k%Width] += x[k] * y[k]
		}
		if got := DotColumns(x, y); got != want {
			t.Errorf("for %d nodes: got %v, want %v", nodes, got, want)
		}
	}
}
