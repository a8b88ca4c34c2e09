// Package solve computes series in the backtrack-downweighted walk counts of a sparse graph.
//
// With μ = 1 − θ, y_ij the weight of the walks that begin with the arc i→j, and
// x_j = Σ_k y_jk, one more step is the non-negative operator B:
//
//	y′_ij = a_ij (x_j − μ y_ji).
//
// Each task has a form on nodes, which is fast but subtracts, and a form on arcs, which is
// always stable. Iterations are accepted by their residual, entry by entry; where they stall,
// sparse elimination takes over. docs/maths.md derives the forms and their conditions.
package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
)

// A Run is one call's context, progress and work space. It serves one goroutine.
// Once the context is done, any result is meaningless: callers check Err last.
type Run struct {
	ctx    context.Context
	report func(done, total int, residual float64)
	steps  int  // products with the graph, or factorisations
	serial bool // the caller runs in parallel already
	free   [][]float64
	parts  []sums
}

// NewRun returns a run that passes its progress to report. A total of 0 is unknown.
func NewRun(ctx context.Context, report func(done, total int, residual float64)) *Run {
	return &Run{ctx: ctx, report: report}
}

// Err returns the error of the run's context.
func (r *Run) Err() error { return r.ctx.Err() }

// tick counts a step, and returns an error if the run should stop.
func (r *Run) tick(residual float64) error {
	r.steps++
	if r.Err() == nil {
		r.report(r.steps, 0, residual)
	}
	return r.Err()
}

// silence stops the reports of single steps, until restore is called, and returns the reporter.
func (r *Run) silence() (report func(done, total int, residual float64), restore func()) {
	report, r.report = r.report, func(int, int, float64) {}
	return report, func() { r.report = report }
}

// A Result is a value for each node, and how it was found.
type Result struct {
	Values   []float64
	StdErr   []float64 // of an estimate
	Method   string
	Steps    int
	Residual float64
	Doubt    float64 // the relative error that rounding may have caused, where it is notable
	Flushed  bool    // some values were too small to resolve, and count no walks
}

// ErrOverflow reports values past the range of a float64.
var ErrOverflow = errors.New("overflow")

// A StallError reports an iteration that did not reach its accuracy.
type StallError struct {
	Method   string
	Steps    int
	Residual float64
}

func (e *StallError) Error() string { return fmt.Sprintf("%s stalled at %.2g", e.Method, e.Residual) }

func (r *Run) stall(method string, residual float64) error {
	return &StallError{method, r.steps, residual}
}

// pooled is the least length of a vector that is worth reusing.
const pooled = 1 << 12

// vector returns n zeros.
func (r *Run) vector(n int) []float64 {
	if n < pooled {
		return make([]float64, n)
	}
	for i, v := range r.free {
		if n <= cap(v) && cap(v) <= n+n/4 {
			r.free, v = slices.Delete(r.free, i, i+1), v[:n]
			r.each(evenGrid(n), func(b block) { clear(b.of(v)) })
			return v
		}
	}
	return mem.Make[float64](n)
}

// filled returns n copies of value.
func (r *Run) filled(n int, value float64) []float64 {
	v := r.vector(n)
	r.each(evenGrid(n), func(b block) {
		for i := b.lo; i < b.hi; i++ {
			v[i] = value
		}
	})
	return v
}

// release hands back vectors that are no longer used.
func (r *Run) release(vectors ...[]float64) {
	const most = 40
	for _, v := range vectors {
		if cap(v) >= pooled {
			r.free = append(r.free, v)
		}
	}
	r.free = slices.Delete(r.free, 0, max(0, len(r.free)-most))
}

// scratch holds spare space for one block of an even grid, or of nodes.
var scratch = sync.Pool{New: func() any { return new([blockRows]float64) }}

// A grid cuts a range of indices into blocks that fit in the cache: block k is [g[k], g[k+1]).
// It depends on the graph alone, so sums do not depend on the number of processors.
type grid []int

const (
	blockRows = 1 << 12
	blockArcs = 1 << 16
)

func evenGrid(n int) grid {
	g := make(grid, 0, n/blockRows+2)
	for lo := 0; lo < n; lo += blockRows {
		g = append(g, lo)
	}
	return append(g, n)
}

// rowGrid cuts n rows into blocks of bounded work.
func rowGrid(n int, length func(i int) int) grid {
	g, arcs := grid{0}, 0
	for i := range n {
		if arcs += length(i); i == n-1 || arcs >= blockArcs || i+1-g[len(g)-1] == blockRows {
			g, arcs = append(g, i+1), 0
		}
	}
	return g
}

type block struct{ id, lo, hi int }

func (b block) of(v []float64) []float64 { return v[b.lo:b.hi] }

// sums holds what a pass gathers: totals, and maxima of non-negative numbers.
type sums struct {
	add [largestBasis + 1]float64
	max [5]float64
}

// each calls f on every block, in parallel. It skips the rest once the run is cancelled.
func (r *Run) each(g grid, f func(block)) {
	if blocks := len(g) - 1; r.serial || blocks <= 2 {
		for k := 0; k < blocks && r.Err() == nil; k++ {
			f(block{k, g[k], g[k+1]})
		}
		return
	}
	par.Each(len(g)-1, func(k int) {
		if r.Err() == nil {
			f(block{k, g[k], g[k+1]})
		}
	})
}

// pass is like each, and combines the blocks' sums in order.
func (r *Run) pass(g grid, f func(block, *sums)) (total sums) {
	parts := slices.Grow(r.parts[:0], len(g)-1)[:len(g)-1]
	r.parts = parts
	clear(parts)
	r.each(g, func(b block) { f(b, &parts[b.id]) })
	for width := 1; width < len(parts); width *= 2 {
		for k := 0; k+width < len(parts); k += 2 * width {
			to, from := &parts[k], &parts[k+width]
			for i, v := range &from.add {
				to.add[i] += v
			}
			for i, v := range &from.max {
				to.max[i] = max(to.max[i], v)
			}
		}
	}
	if len(parts) > 0 {
		total = parts[0]
	}
	return total
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
