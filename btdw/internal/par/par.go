// Package par spreads loops over the processors.
//
// Work is cut into pieces whose bounds do not depend on the number of processors.
// A sum that is taken piece by piece, in order, is thus the same on any machine.
package par

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls f(0), …, f(tasks−1), in parallel, and waits for them.
func Each(tasks int, f func(task int)) {
	Workers(tasks, func() func(int) { return f })
}

// For calls f on consecutive ranges of at most grain indices that cover [0, n).
func For(n, grain int, f func(lo, hi int)) {
	Each((n+grain-1)/grain, func(task int) { f(task*grain, min(n, (task+1)*grain)) })
}

// Workers is like Each, but every goroutine gets its own function from start,
// which may therefore own scratch space.
func Workers(tasks int, start func() func(task int)) {
	workers := min(tasks, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		f := start()
		for task := range tasks {
			f(task)
		}
		return
	}
	var next atomic.Int64
	work := func() {
		f := start()
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			f(task)
		}
	}
	var wg sync.WaitGroup
	for range workers - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
}
