package csr

import (
	"context"
	"runtime"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/par"
)

// Mutual reports for each stored entry (i, j) whether (j, i) is stored too.
// Each pair is looked up once, in the shorter of its two rows.
func (m *Matrix) Mutual(ctx context.Context) ([]bool, error) {
	mutual := make([]bool, len(m.Col))
	par.For(m.N(), 1024, func(lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		var batch [256]query
		count := 0
		for i := lo; i < hi; i++ {
			length := m.Ptr[i+1] - m.Ptr[i]
			for k := m.Ptr[i]; k < m.Ptr[i+1]; k++ {
				j := int(m.Col[k])
				from, to := m.Ptr[j], m.Ptr[j+1]
				batch[count] = query{k, from, int32(to - from), int32(i)}
				// The sign bit counts the query if row j comes before row i by length, then number.
				if count += int(uint64((to-from-length)<<32+j-i) >> 63); count == len(batch) {
					m.answer(batch[:], mutual)
					count = 0
				}
			}
		}
		m.answer(batch[:count], mutual)
	})
	return mutual, ctx.Err()
}

// A query asks whether the row stored from start on has the column that mirrors entry arc.
type query struct {
	arc, start     int
	length, column int32
}

// answer touches all the rows before it searches any, so that their cache misses overlap.
func (m *Matrix) answer(batch []query, mutual []bool) {
	touched := int32(0)
	for _, q := range batch {
		touched += m.Col[min(q.start+int(q.length)/2, len(m.Col)-1)]
	}
	runtime.KeepAlive(touched)
	for _, q := range batch {
		if k, ok := slices.BinarySearch(m.Col[q.start:q.start+int(q.length)], q.column); ok {
			mutual[q.arc], mutual[q.start+k] = true, true
		}
	}
}
