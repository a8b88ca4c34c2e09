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
	if x == nil {
		for i, n := range m.Length[b.Lo:b.Hi] {
			y[i] += scale * float64(n)
		}
		return
	}
	long, at := m.long[b.ID], m.addLongRows(y, scale, x, b)
	addRowSums(y[long:], scale, x, m.Length[b.Lo+long:b.Hi], m.col[at:m.Start[b.ID+1]], from(m.Val, at))
}

// addLongRows is AddProduct for a block's rows up to its last long one. It returns where their entries end.
func (m *Rows) addLongRows(y []float64, scale float64, x []float64, b blocks.Block) int {
	at := m.Start[b.ID]
	for i, n := range m.Length[b.Lo:][:m.long[b.ID]] {
		y[i] += scale * pairwiseSum(x, m.col[at:at+int(n)], from(m.Val, at))
		at += int(n)
	}
	return at
}

// from returns val[at:], where nil stands for ones.
func from(val []float64, at int) []float64 {
	if val == nil {
		return nil
	}
	return val[at:]
}

func addRowSums(y []float64, scale float64, x []float64, length, col []int32, val []float64) {
	if val == nil {
		vec.AddRowSums(y, scale, x, length, col)
	} else {
		vec.AddWeightedRowSums(y, scale, x, length, col, val)
	}
}

// pairwiseSum returns the product of one row with x.
func pairwiseSum(x []float64, col []int32, val []float64) float64 {
	if half := len(col) / 2; len(col) > longRow {
		return pairwiseSum(x, col[:half], val) + pairwiseSum(x, col[half:], from(val, half))
	}
	var total [1]float64
	addRowSums(total[:], 1, x, []int32{int32(len(col))}, col, val)
	return total[0]
}

// Reweigh gives a block of the mutual arcs the weights that the Katz equations on nodes need:
//
//	X_ij = αa_ij / (1 − μ²α²a_ij a_ji),  returns_i = μα·Σ_j X_ij a_ji.
//
// x has a place for each mutual arc, and returns holds the block alone.
func (l *Layout) Reweigh(x, returns []float64, theta, alpha float64, b blocks.Block) {
	at := l.Mutual.Start[b.ID]
	for i, n := range l.Mutual.Length[b.Lo:b.Hi] {
		returns[i] = reweighRow(x[at:at+int(n)], l.Mutual.Val[at:], l.Back[at:], 1-theta, alpha)
		at += int(n)
	}
}

func reweighRow(x, val, back []float64, mu, alpha float64) (returns float64) {
	if half := len(x) / 2; len(x) > longRow/4 {
		return reweighRow(x[:half], val, back, mu, alpha) + reweighRow(x[half:], val[half:], back[half:], mu, alpha)
	}
	val, back = val[:len(x)], back[:len(x)]
	for k := range x {
		there, home := alpha*val[k], mu*alpha*back[k]
		x[k] = there / (1 - mu*there*home)
		returns += x[k] * home
	}
	return returns
}
