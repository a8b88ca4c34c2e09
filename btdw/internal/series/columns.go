package series

import (
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A columnWalker runs the node recurrence on vec.Width vectors, interleaved, in the order of the layout:
//
//	u′ = Sx − z,  z′ = μ(Dx − μu),  x′ = u′ + (A − S)x.
type columnWalker struct {
	layout  *network.Layout
	mu      float64
	returns []float64 // −μD, for every vector

	x, u, minusZ []float64
	previous     []float64 // x before the last step
}

func newColumnWalker(l *network.Layout, theta float64) *columnWalker {
	size := vec.Width * len(l.Order)
	w := &columnWalker{layout: l, mu: 1 - theta, returns: make([]float64, size)}
	for _, v := range []*[]float64{&w.x, &w.u, &w.minusZ, &w.previous} {
		*v = make([]float64, size)
	}
	for k := range w.returns {
		w.returns[k] = -w.mu * float64(l.Mutual.Length[k/vec.Width])
	}
	return w
}

func (w *columnWalker) clear() {
	clear(w.x)
	clear(w.u)
	clear(w.minusZ)
}

func (w *columnWalker) step() {
	next := w.minusZ
	w.addProduct(next, &w.layout.Mutual)
	if w.mu == 0 {
		clear(w.u)
	} else {
		vec.Mul(w.previous, w.returns, w.x)
		vec.Combine(w.u, w.mu*w.mu, w.u, 1, w.previous)
	}
	w.u, w.minusZ = next, w.u
	copy(w.previous, next)
	w.addProduct(w.previous, &w.layout.OneWay)
	w.x, w.previous = w.previous, w.x
}

// addProduct adds the product of some rows with x to y.
func (w *columnWalker) addProduct(y []float64, m *network.Rows) {
	for k := 0; m.Length != nil && k < w.layout.Grid.Len(); k++ {
		b := w.layout.Grid.Block(k)
		var val []float64
		if m.Val != nil {
			val = m.Val[m.Start[k]:]
		}
		vec.AddRowColumns(y[vec.Width*b.Lo:], w.x, m.Length[b.Lo:b.Hi], m.Columns(b), val)
	}
}

func (w *columnWalker) scale(by float64) {
	for _, v := range [][]float64{w.x, w.u, w.minusZ} {
		if by != 1 {
			vec.Scale(v, by, v)
		}
	}
}
