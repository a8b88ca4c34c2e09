package btdw

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/par"
)

// withHeartbeat returns a context for the calls within a long one. Their reports only call beat, which reports on the whole.
func withHeartbeat(ctx context.Context, beat func()) context.Context {
	if ctx.Value(progressKey{}) == nil {
		return ctx
	}
	return WithProgress(ctx, func(Progress) { beat() })
}

// eachTask runs do(0), …, do(n−1) until one fails, in parallel batches.
// It reports the number that have finished, each time one finishes or reports progress of its own.
func eachTask(ctx context.Context, task string, n, batch int, do func(ctx context.Context, i int) error) error {
	var mu sync.Mutex
	done := 0
	advance := func(tasks int) {
		mu.Lock()
		defer mu.Unlock()
		done += tasks
		report(ctx, Progress{Task: task, Done: done, Total: n})
	}
	inner, stop := context.WithCancelCause(withHeartbeat(ctx, func() { advance(0) }))
	defer stop(nil)
	par.For(n, batch, func(lo, hi int) {
		for i := lo; i < hi && inner.Err() == nil; i++ {
			if err := do(inner, i); err != nil {
				stop(err)
				return
			}
			advance(1)
		}
	})
	return cmp.Or(ctx.Err(), context.Cause(inner))
}

// unlessDone waits for f, which works on about size items and may be slow to stop, as a sort or
// a large allocation is. If ctx is done first, f ends on its own, unheeded.
func unlessDone[T any](ctx context.Context, size int, f func() (T, error)) (T, error) {
	const quick = 1 << 16
	if size < quick || ctx.Done() == nil {
		return f()
	}
	var result, none T
	err := errors.New("btdw: a function that was passed in ended its goroutine") // unless f returns
	ended := make(chan any, 1)
	go func() {
		defer func() { ended <- recover() }()
		result, err = f()
	}()
	select {
	case failure := <-ended:
		if failure != nil {
			panic(failure) // of a user's function, so the caller must be able to recover it
		}
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
