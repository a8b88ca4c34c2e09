package btdw

import (
	"context"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// Progress tells how far a long call has come.
type Progress struct {
	Task        string  // such as "Katz"
	Done, Total int     // in the task's own steps; Total is 0 if unknown
	Residual    float64 // of an iterative method, or 0
}

// Fraction returns the share of the work that is done, or −1 if that is unknown.
func (p Progress) Fraction() float64 {
	if p.Total <= 0 {
		return -1
	}
	return min(1, float64(p.Done)/float64(p.Total))
}

type progressKey struct{}

// WithProgress returns a context under which long calls report to f after each step.
// Calls of f never overlap. They can be frequent, so f should be quick. A nil f turns reports off.
func WithProgress(ctx context.Context, f func(Progress)) context.Context {
	if f == nil {
		return context.WithValue(ctx, progressKey{}, nil)
	}
	var mu sync.Mutex
	return context.WithValue(ctx, progressKey{}, func(p Progress) {
		mu.Lock()
		defer mu.Unlock()
		f(p)
	})
}

func report(ctx context.Context, p Progress) {
	if f, ok := ctx.Value(progressKey{}).(func(Progress)); ok {
		f(p)
	}
}

// reporter returns the function by which a task reports its progress.
func reporter(ctx context.Context, task string) tally.Report {
	return func(done, total int) { report(ctx, Progress{Task: task, Done: done, Total: total}) }
}
