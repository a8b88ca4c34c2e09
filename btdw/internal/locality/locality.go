// Package locality renumbers the nodes of a graph so that neighbours lie close in memory.
package locality

import (
	"context"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/csr"
)

// pollEvery is the number of nodes between two looks at a context.
const pollEvery = 1 << 12

// A Numbering gives the nodes new numbers.
type Numbering struct {
	Old []int32 // by new number
	New []int32 // by old number
}

// BreadthFirst numbers the nodes in the order of a search from each that has no number yet.
func BreadthFirst(ctx context.Context, a *csr.Matrix) Numbering {
	return InBalls(ctx, a, math.MaxInt32)
}

// InBalls numbers the nodes ball by ball. Each ball grows breadth first, through nodes that have no number yet,
// until the count of numbers is a multiple of size. The numbering is incomplete if ctx is done.
func InBalls(ctx context.Context, a *csr.Matrix, size int) Numbering {
	order := Numbering{Old: make([]int32, 0, a.N()), New: make([]int32, a.N())}
	numbered := make([]bool, a.N())
	give := func(v int32) {
		numbered[v], order.New[v] = true, int32(len(order.Old))
		order.Old = append(order.Old, v)
	}
	var centres []int32 // the rims of earlier balls, so that the next ball lies beside one of them
	for root := range int32(a.N()) {
		centres = append(centres[:0], root)
		for c := 0; c < len(centres); c++ {
			if numbered[centres[c]] {
				continue
			}
			next := len(order.Old)
			limit := (next/size + 1) * size // the count of numbers at which this ball is full
			give(centres[c])
			for ; next < len(order.Old); next++ {
				if next%pollEvery == 0 && ctx.Err() != nil {
					return order
				}
				for _, w := range a.Row(int(order.Old[next])) {
					switch {
					case numbered[w]:
					case len(order.Old) == limit:
						centres = append(centres, w)
					default:
						give(w)
					}
				}
			}
		}
	}
	return order
}

// Restore returns values, which are in the new order, in the old one.
func (order Numbering) Restore(values []float64) []float64 {
	restored := make([]float64, len(order.Old))
	for v, old := range order.Old {
		restored[old] = values[v]
	}
	return restored
}
