// Package csr holds square sparse matrices in compressed rows: the storage of a graph.
package csr

import (
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// A Matrix has the entries Val[k] at the columns Col[k] of row i, for Ptr[i] ≤ k < Ptr[i+1].
// Columns ascend within a row. If Val is nil, every entry is 1.
type Matrix struct {
	Ptr []int
	Col []int32
	Val []float64
}

// N returns the number of rows.
func (m *Matrix) N() int { return len(m.Ptr) - 1 }

// Row returns the columns of row i.
func (m *Matrix) Row(i int) []int32 { return m.Col[m.Ptr[i]:m.Ptr[i+1]:m.Ptr[i+1]] }

// Weights returns the entries of row i, or nil if the matrix has only ones.
func (m *Matrix) Weights(i int) []float64 {
	if m.Val == nil {
		return nil
	}
	return m.Val[m.Ptr[i]:m.Ptr[i+1]:m.Ptr[i+1]]
}

// Value returns the k-th stored entry.
func (m *Matrix) Value(k int) float64 {
	if m.Val == nil {
		return 1
	}
	return m.Val[k]
}

// At returns entry (i, j).
func (m *Matrix) At(i, j int) float64 {
	k, ok := slices.BinarySearch(m.Row(i), int32(j))
	if !ok {
		return 0
	}
	return m.Value(m.Ptr[i] + k)
}

// Transpose returns mᵀ.
func (m *Matrix) Transpose() *Matrix {
	t, _ := m.TransposeContext(context.Background()) // fails only if cancelled
	return t
}

// TransposeContext is Transpose that stops when ctx is done.
func (m *Matrix) TransposeContext(ctx context.Context) (*Matrix, error) {
	const checkEvery = 1 << 16
	n := m.N()
	t := &Matrix{Ptr: mem.Make[int](n + 2), Col: mem.Make[int32](len(m.Col))}
	if m.Val != nil {
		t.Val = mem.Make[float64](len(m.Val))
	}
	for k, j := range m.Col {
		if k%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		t.Ptr[j+2]++
	}
	for j := range n {
		t.Ptr[j+2] += t.Ptr[j+1]
	}
	for i := range n {
		for k := m.Ptr[i]; k < m.Ptr[i+1]; k++ {
			if k%checkEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			at := &t.Ptr[m.Col[k]+1]
			t.Col[*at] = int32(i)
			if m.Val != nil {
				t.Val[*at] = m.Val[k]
			}
			*at++
		}
	}
	t.Ptr = t.Ptr[:n+1]
	return t, nil
}
