package paths

import (
	"context"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/locality"
)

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
func newQuads(ctx context.Context, a *csr.Matrix, order locality.Numbering) *quads {
	q := &quads{start: make([]int, a.N()+1)}
	for v, old := range order.Old {
		q.start[v+1] = q.start[v] + (len(a.Row(int(old)))+3)/4
	}
	q.heads = make([][4]int32, q.start[len(order.Old)])
	for v, old := range order.Old {
		if v%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		row, self := q.row(int32(v)), int32(v)
		if len(row) > 0 {
			row[len(row)-1] = [4]int32{self, self, self, self}
		}
		for k, w := range a.Row(int(old)) {
			row[k/4][k%4] = order.New[w]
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
