package series

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A tail ends the exponential series early on a graph with a wide spectral gap. There the
// walks soon grow by one factor λ at every node, q_k·1 ≈ λq_{k−1}·1, and the terms still to
// come add up to a multiple of the last. The error is then that of the defect in this
// relation, which falls much faster than the terms do.
type tail struct {
	r         *blocks.Run
	walker    *network.NodeWalker
	tolerance float64
	total     float64    // of the last term
	growth    float64    // αλ, or 0 until the terms are small enough to watch
	earlier   [2]float64 // the defects of the two steps before
}

// defect returns the largest defect in a block of the newest term, relative to the sum.
func (t *tail) defect(b blocks.Block, sum []float64) float64 {
	if t.growth == 0 {
		return math.Inf(1)
	}
	spare := blocks.Borrow()
	defer spare.Return()
	w, d := t.walker, spare[:b.Hi-b.Lo]
	vec.Combine(d, 1, b.Of(w.Term(w.Length())), -t.growth/float64(w.Length()), b.Of(w.Term(w.Length()-1)))
	return vec.LargestShare(d, b.Of(sum), 0)
}

// close takes the newest term's total, share and defect. If the rest of the series is then
// known well enough, it adds that to sum and returns true. The recurrence looks three terms
// back, so three defects in a row must be small.
func (t *tail) close(sum []float64, total, share, defect float64) bool {
	w, goal, watched := t.walker, t.tolerance/10, t.growth > 0
	settled := watched && share > goal && defect <= goal && t.earlier[0] <= 30*goal && t.earlier[1] <= 1000*goal
	growth := total / t.total * float64(w.Length())
	t.total, t.growth, t.earlier = total, 0, [2]float64{defect, t.earlier[0]}
	if share < 0.1 && growth > 0 && vec.Finite(growth) {
		t.growth = growth
	}
	if !settled || t.growth == 0 || t.growth > float64(w.Length())/2 {
		return false
	}
	factor := 0.0
	for k, term := w.Length()+1, 1.0; term > 1e-17; k++ {
		term *= t.growth / float64(k)
		factor += term
	}
	t.r.Each(w.Grid(), func(b blocks.Block) { vec.AddScaled(b.Of(sum), factor, b.Of(w.Term(w.Length()))) })
	return true
}
