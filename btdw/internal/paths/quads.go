package paths

import (
	"context"

	"github.com/walkbook/walkbook/btdw/internal/csr"
)

// A numbering gives the nodes new numbers in breadth-first order, so that neighbours lie close in memory.
type numbering struct {
	old []int32 // by new number
	new []int32 // by old number
}

// numberInBalls numbers the nodes ball by ball. Each ball grows breadth first, through nodes that have no number yet,
// until the count of numbers is a multiple of size.
func numberInBalls(ctx context.Context, a *csr.Matrix, size int) numbering {
	order := numbering{old: make([]int32, 0, a.N()), new: make([]int32, a.N())}
	numbered := make([]bool, a.N())
	give := func(v int32) {
		numbered[v], order.new[v] = true, int32(len(order.old))
		order.old = append(order.old, v)
	}
	var centres []int32 // the rims of earlier balls, so that the next ball lies beside one of them
	for root := range int32(a.N()) {
		centres = append(centres[:0], root)
		for c := 0; c < len(centres); c++ {
			if numbered[centres[c]] {
				continue
			}
			next := len(order.old)
			give(centres[c])
			for ; next < len(order.old); next++ {
				if next%pollEvery == 0 && ctx.Err() != nil {
					return order
				}
				for _, w := range a.Row(int(order.old[next])) {
					switch {
					case numbered[w]:
					case len(order.old)%size == 0:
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

// restore returns values, which are in the new order, in the old one.
func (order numbering) restore(values []float64) []float64 {
	restored := make([]float64, len(order.old))
	for v, old := range order.old {
		restored[old] = values[v]
	}
	return restored
}

// quads holds the neighbours of each node in fours, with the node itself to fill the last four.
// On a sparse graph most rows then have the same length, and the processor predicts the end of each.
// The searches that use quads are those in which a loop at a node changes nothing.
type quads struct {
	start []int
	heads [][4]int32
}

func (q *quads) row(v int32) [][4]int32 { return q.heads[q.start[v]:q.start[v+1]] }
func (q *quads) size(v int32) int       { return q.start[v+1] - q.start[v] }

// newQuads returns the renumbered rows of a. They are incomplete if ctx is done.
func newQuads(ctx context.Context, a *csr.Matrix, order numbering) *quads {
	q := &quads{start: make([]int, a.N()+1)}
	for v, old := range order.old {
		q.start[v+1] = q.start[v] + (len(a.Row(int(old)))+3)/4
	}
	q.heads = make([][4]int32, q.start[len(order.old)])
	for v, old := range order.old {
		if v%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		row, self := q.row(int32(v)), int32(v)
		if len(row) > 0 {
			row[len(row)-1] = [4]int32{self, self, self, self}
		}
		for k, w := range a.Row(int(old)) {
			row[k/4][k%4] = order.new[w]
		}
	}
	return q
}

// gather returns the sum of x over a row.
func gather(row [][4]int32, x []float64) float64 {
	sum := 0.0
	for i := range row {
		four := &row[i]
		sum += (x[four[0]] + x[four[1]]) + (x[four[2]] + x[four[3]])
	}
	return sum
}
