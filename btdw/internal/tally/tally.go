// Package tally adds up a vector for each of many items, such as the sources of searches, on all cores.
// The additions come in an order that the number of cores does not change, so neither does the rounding.
package tally

import (
	"context"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw/internal/par"
)

// A Report hears how many steps of a total are done. Calls may come from any goroutine, but never overlap.
type Report func(done, total int)

// An Adder adds one item's vector to sums. It may own scratch space, as each goroutine has its own.
type Adder func(item int, sums []float64)

// maxChunks bounds the number of partial sums. Each costs a pass over the vector, and is one core's work.
const maxChunks = 512

// Sum returns the total of the vectors, of the given length, of the items 0…items−1.
func Sum(ctx context.Context, items, length int, report Report, newAdder func() Adder) ([]float64, error) {
	total := make([]float64, length)
	perChunk := max(1, (items+maxChunks-1)/maxChunks)
	var mu sync.Mutex
	turnEnded := sync.NewCond(&mu)
	turn := 0 // the next chunk to join the total
	var done atomic.Int64
	var reporting sync.Mutex
	par.Workers((items+perChunk-1)/perChunk, func() func(int) {
		add, sums := newAdder(), make([]float64, length)
		return func(chunk int) {
			for item := chunk * perChunk; item < min(items, (chunk+1)*perChunk) && ctx.Err() == nil; item++ {
				add(item, sums)
				done.Add(1)
				if reporting.TryLock() { // a report is not worth waiting for
					report(int(done.Load()), items)
					reporting.Unlock()
				}
			}
			mu.Lock()
			for turn != chunk { // chunks start in order, so the earlier ones are all under way
				turnEnded.Wait()
			}
			if ctx.Err() == nil {
				floats.Add(total, sums)
				clear(sums)
			}
			turn++
			mu.Unlock()
			turnEnded.Broadcast()
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	report(items, items)
	return total, nil
}
