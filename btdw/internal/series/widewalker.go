package series

import (
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// A wideWalker applies B with an exponent for each number, so that one node's walks can weigh
// e¹⁰⁰⁰⁰⁰ and another's 2, and both are right.
type wideWalker struct {
	r     *blocks.Run
	f     *network.Arcs
	theta wide.Float
	// onward holds x_j − μy_ji for each arc j→i, and after those x_j for each node.
	onward []wide.Float
}

// newWideWalker starts from the walks of length 0: the seed, or ones if that is nil.
func newWideWalker(r *blocks.Run, w *solve.Walks, seed []float64) (*wideWalker, error) {
	f, err := w.Net.Arcs(r)
	if err != nil {
		return nil, err
	}
	a := f.Matrix()
	walker := &wideWalker{r: r, f: f, theta: wide.Of(w.Theta), onward: make([]wide.Float, f.Count()+a.N())}
	for i := range a.N() {
		start := wide.Of(1)
		if seed != nil {
			start = wide.Of(seed[i])
		}
		walker.totals()[i] = start
		for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
			walker.onward[arc] = start
		}
	}
	return walker, nil
}

// totals returns x, and ways the rest of onward.
func (w *wideWalker) totals() []wide.Float { return w.onward[w.f.Count():] }
func (w *wideWalker) ways() []wide.Float   { return w.onward[:w.f.Count()] }

// advance sets y to the walks that are one step longer than those in onward.
func (w *wideWalker) advance(y []wide.Float) {
	w.r.Each(w.f.Own, func(b blocks.Block) {
		for arc := b.Lo; arc < b.Hi; arc++ {
			y[arc] = w.onward[w.f.Leads[arc]].Mul(wide.Of(w.f.Matrix().Value(arc)))
		}
	})
}

// spread sets a block of nodes' part of onward from scale·y. Each way onward is θ times its own
// arc plus the sums before and after it.
func (w *wideWalker) spread(b blocks.Block, scale wide.Float, y []wide.Float) {
	a := w.f.Matrix()
	for i := b.Lo; i < b.Hi; i++ {
		row, ways := y[a.Ptr[i]:a.Ptr[i+1]], w.onward[a.Ptr[i]:a.Ptr[i+1]]
		var before, after wide.Float
		for k, v := range row {
			ways[k] = before.Add(v.Mul(w.theta))
			before = before.Add(v)
		}
		for k, v := range slices.Backward(row) {
			ways[k] = ways[k].Add(after).Mul(scale)
			after = after.Add(v)
		}
		w.totals()[i] = before.Mul(scale)
	}
}

// multiply sets image to By.
func (w *wideWalker) multiply(image, y []wide.Float) {
	w.r.Each(w.f.Nodes, func(b blocks.Block) { w.spread(b, wide.Of(1), y) })
	w.advance(image)
}
