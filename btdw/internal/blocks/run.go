// Package blocks runs loops over long vectors: in parallel, a cache-sized block at a time, and
// with results that do not depend on the number of processors. It knows nothing of graphs.
package blocks

import (
	"context"
	"fmt"

	"github.com/walkbook/walkbook/btdw/internal/par"
)

// A Reporter hears of progress. A total of 0 is unknown.
type Reporter func(done, total int, residual float64)

// A Run is one call's context, progress and work space. It serves one goroutine.
// Once the context is done, any result is meaningless: callers check Err last.
type Run struct {
	// Steps counts the products with the graph, and the factorisations.
	Steps int

	ctx    context.Context
	report Reporter
	serial bool        // the caller runs in parallel already
	free   [][]float64 // vectors that were released
}

// NewRun returns a run that passes its progress to report.
func NewRun(ctx context.Context, report Reporter) *Run { return &Run{ctx: ctx, report: report} }

// Worker returns a run for one of several goroutines. It starts no goroutines of its own.
func (r *Run) Worker() *Run { return &Run{ctx: r.ctx, report: r.report, serial: true} }

// Context returns the run's context.
func (r *Run) Context() context.Context { return r.ctx }

// Err returns the error of the run's context.
func (r *Run) Err() error { return r.ctx.Err() }

// Report passes progress on, unless the run is silenced.
func (r *Run) Report(done, total int, residual float64) { r.report(done, total, residual) }

// Tick counts and reports a step, and returns an error if the run should stop.
func (r *Run) Tick(residual float64) error {
	r.Steps++
	if r.Err() == nil {
		r.report(r.Steps, 0, residual)
	}
	return r.Err()
}

// Silence stops the reports of single steps, until restore is called, and returns the reporter.
func (r *Run) Silence() (report Reporter, restore func()) {
	report = r.report
	r.report = func(int, int, float64) {}
	return report, func() { r.report = report }
}

// A StallError reports an iteration that did not reach its accuracy.
type StallError struct {
	Method   string
	Steps    int
	Residual float64
}

func (e *StallError) Error() string { return fmt.Sprintf("%s stalled at %.2g", e.Method, e.Residual) }

// Stall returns a [*StallError] for the steps so far.
func (r *Run) Stall(method string, residual float64) error {
	return &StallError{method, r.Steps, residual}
}

// Each calls f on every block, in parallel. It skips the rest once the run is cancelled.
func (r *Run) Each(g Grid, f func(Block)) {
	if r.serial || g.Len() <= 2 {
		for k := 0; k < g.Len() && r.Err() == nil; k++ {
			f(g.Block(k))
		}
		return
	}
	par.Each(g.Len(), func(k int) {
		if r.Err() == nil {
			f(g.Block(k))
		}
	})
}

// Sum returns the total of f over the blocks.
func (r *Run) Sum(g Grid, f func(Block) float64) float64 {
	total := g.NewSum()
	r.Each(g, func(b Block) { total.Set(b, f(b)) })
	return total.Value()
}

// Max returns the largest value of f over the blocks, or 0 if that is larger.
func (r *Run) Max(g Grid, f func(Block) float64) float64 {
	most := g.NewMax()
	r.Each(g, func(b Block) { most.Set(b, f(b)) })
	return most.Value()
}
