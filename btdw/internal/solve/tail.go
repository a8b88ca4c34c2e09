package solve

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A tail ends the exponential series early on a graph with a wide spectral gap. There the
// walks soon grow by one factor λ at every node, q_k·1 ≈ λq_{k−1}·1, and the terms still to
// come add up to a multiple of the last. The error is then that of the defect in this
// relation, which falls much faster than the terms do.
type tail struct {
	walker    *nodeWalker
	tolerance float64
	total     float64    // of the last term
	growth    float64    // αλ, or 0 until the terms are small enough to watch
	earlier   [2]float64 // the defects of the two steps before
}

// defect returns the largest defect in a block of the newest term, relative to the sum.
func (t *tail) defect(b block, sum []float64) float64 {
	if t.growth == 0 {
		return math.Inf(1)
	}
	spare := scratch.Get().(*[blockRows]float64)
	defer scratch.Put(spare)
	w, d := t.walker, spare[:b.hi-b.lo]
	vec.Combine(d, 1, b.of(w.now.x), -t.growth/float64(w.k), b.of(w.past[(w.k-1)%len(w.past)]))
	return largestShare(d, b.of(sum), 0)
}

// close takes the newest term's total, share and defect. If the rest of the series is then
// known well enough, it adds that to sum and returns true. The recurrence looks three terms
// back, so three defects in a row must be small.
func (t *tail) close(sum []float64, total, share, defect float64) bool {
	w, goal, watched := t.walker, t.tolerance/10, t.growth > 0
	settled := watched && share > goal && defect <= goal && t.earlier[0] <= 30*goal && t.earlier[1] <= 1000*goal
	growth := total / t.total * float64(w.k)
	t.total, t.growth, t.earlier = total, 0, [2]float64{defect, t.earlier[0]}
	if share < 0.1 && growth > 0 && finite(growth) {
		t.growth = growth
	}
	if !settled || t.growth == 0 || t.growth > float64(w.k)/2 {
		return false
	}
	factor := 0.0
	for k, term := w.k+1, 1.0; term > 1e-17; k++ {
		term *= t.growth / float64(k)
		factor += term
	}
	w.r.each(w.l.grid, func(b block) { vec.AddScaled(b.of(sum), factor, b.of(w.now.x)) })
	return true
}
