package csr

import (
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
)

// Mutual reports for each stored entry (i, j) whether (j, i) is stored too.
// It deals the entries of the transpose into bands, and merges each band with its rows in the cache.
func (m *Matrix) Mutual(ctx context.Context) ([]bool, error) {
	b := newBands(m.N(), len(m.Col))
	b.deal(ctx, len(m.Col), false, func(lo, hi int, spare []int32) (from, to []int32, weights []float64) {
		i, _ := slices.BinarySearch(m.Ptr, lo+1)
		for k := lo; k < hi && spare != nil; i++ {
			for end := min(m.Ptr[i], hi); k < end; k++ {
				spare[k-lo] = int32(i - 1)
			}
		}
		return m.Col[lo:hi], spare, nil
	})
	mutual := mem.Make[bool](len(m.Col))
	par.Workers(b.count(), func() func(int) {
		var next []int
		return func(band int) {
			if ctx.Err() != nil {
				return
			}
			ptr := m.Ptr[band<<b.shift : min((band+1)<<b.shift, m.N())+1]
			next = append(next[:0], ptr...)
			for k := b.start[band]; k < b.start[band+1]; k++ { // each row's columns come in ascending order
				row, col := int(b.row[k]), b.col[k]
				at, end := next[row], ptr[row+1]
				for at < end && m.Col[at] < col {
					at++
				}
				if next[row] = at; at < end {
					mutual[at] = m.Col[at] == col
					next[row] += btoi(m.Col[at] == col)
				}
			}
		}
	})
	return mutual, ctx.Err()
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
