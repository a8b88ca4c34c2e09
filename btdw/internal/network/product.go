package network

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// longRow is the length past which a row is summed pairwise, so that a hub is as accurate as any node.
const longRow = 256

// AddProduct adds block b of scale·Mx to y, which holds that block alone.
// If the matrix has no weights, a nil x stands for ones.
func (m *Rows) AddProduct(y []float64, scale float64, x []float64, b blocks.Block) {
	if len(m.col) == 0 {
		return
	}
	lo, hi := m.Start[b.ID], m.Start[b.ID+1]
	length, col := m.Length[b.Lo:b.Hi], m.col[lo:hi]
	if m.Val != nil {
		val := m.Val[lo:hi]
		for i, n := range length {
			y[i] += scale * weightedSum(x, col[:n], val)
			col, val = col[n:], val[n:]
		}
		return
	}
	if x == nil {
		for i, n := range length {
			y[i] += scale * float64(n)
		}
		return
	}
	long := m.long[b.ID]
	for i, n := range length[:long] {
		y[i] += scale * patternSum(x, col[:n])
		col = col[n:]
	}
	vec.AddRowSums(y[long:], scale, x, length[long:], col)
}

func patternSum(x []float64, col []int32) float64 {
	if len(col) > longRow {
		return patternSum(x, col[:len(col)/2]) + patternSum(x, col[len(col)/2:])
	}
	var total [1]float64
	vec.AddRowSums(total[:], 1, x, []int32{int32(len(col))}, col)
	return total[0]
}

func weightedSum(x []float64, col []int32, val []float64) float64 {
	if half := len(col) / 2; len(col) > longRow/4 {
		return weightedSum(x, col[:half], val) + weightedSum(x, col[half:], val[half:])
	}
	total := 0.0
	for k, w := range val[:len(col)] {
		total += w * x[col[k]]
	}
	return total
}
