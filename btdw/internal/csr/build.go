package csr

import (
	"context"
	"math/bits"

	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
)

// Edges lists the entries of an N×N matrix, in any order.
type Edges struct {
	N         int
	From, To  []int32
	Weights   []float64 // nil for ones
	Symmetric bool      // each edge gives (i, j) and (j, i)
}

// Dropped counts the edges that Build left out or merged.
type Dropped struct{ Loops, Repeats, Zeros int }

// Build returns the matrix of e without its diagonal and its zeros. Repeats add their weights.
//
// It deals the arcs into bands of rows that fit in the cache, then sorts each band there.
// Beyond the result it needs two bytes an arc.
func Build(ctx context.Context, e Edges) (*Matrix, Dropped, error) {
	copies := 1 + btoi(e.Symmetric)
	b := &builder{bands: newBands(e.N, copies*len(e.From))}
	b.deal(ctx, len(e.From), e.Symmetric, func(lo, hi int, _ []int32) (from, to []int32, weights []float64) {
		if e.Weights != nil {
			weights = e.Weights[lo:hi]
		}
		return e.From[lo:hi], e.To[lo:hi], weights
	})
	b.m = &Matrix{Ptr: mem.Make[int](e.N + 1), Col: b.col, Val: b.val}
	dropped, bands := Dropped{Loops: len(e.From) - len(b.col)/copies}, b.count()
	kept, zeros := make([]int, bands), make([]int, bands)
	par.Workers(bands, func() func(int) {
		var s sorter
		return func(band int) {
			if ctx.Err() == nil {
				kept[band], zeros[band] = b.sortBand(band, &s)
			}
		}
	})
	if ctx.Err() != nil {
		return nil, Dropped{}, ctx.Err()
	}
	dealt := len(b.m.Col)
	b.closeGaps(kept)
	for _, z := range zeros {
		dropped.Zeros += z
	}
	dropped.Repeats = (dealt - len(b.m.Col) - dropped.Zeros) / copies
	dropped.Zeros /= copies
	return b.m, dropped, nil
}

// A builder turns bands into a matrix, in place.
type builder struct {
	*bands
	m *Matrix
}

// sortBand orders a band's arcs, merges its repeats and puts each row's length in Ptr.
func (b *builder) sortBand(band int, s *sorter) (kept, zeros int) {
	lo, hi := b.start[band], b.start[band+1]
	col, length := b.m.Col[lo:hi], b.m.Ptr[band<<b.shift+1:]
	colBits := uint(bits.Len(uint(b.m.N()))) & 63
	var val []float64
	if b.m.Val != nil {
		val = b.m.Val[lo:hi]
	}
	keys := s.reset(len(col), val)
	for k, r := range b.row[lo:hi] {
		keys[k] = uint64(r)<<colBits | uint64(col[k])
	}
	keys, sorted := s.sort(int(colBits) + b.shift)
	for k := 0; k < len(keys); {
		key, first := keys[k], k
		for k++; k < len(keys) && keys[k] == key; {
			k++
		}
		if val != nil {
			sum := 0.0
			for _, w := range sorted[first:k] {
				sum += w
			}
			if sum == 0 {
				zeros++
				continue
			}
			val[kept] = sum
		}
		col[kept] = int32(key & (1<<colBits - 1))
		length[key>>colBits]++
		kept++
	}
	return kept, zeros
}

// closeGaps moves the bands together and turns the row lengths into offsets.
func (b *builder) closeGaps(kept []int) {
	m, total := b.m, 0
	for band, count := range kept {
		if lo := b.start[band]; lo != total {
			copy(m.Col[total:], m.Col[lo:lo+count])
			if m.Val != nil {
				copy(m.Val[total:], m.Val[lo:lo+count])
			}
		}
		total += count
	}
	m.Col = trim(m.Col, total)
	if m.Val != nil {
		m.Val = trim(m.Val, total)
	}
	for i := range m.N() {
		m.Ptr[i+1] += m.Ptr[i]
	}
}

// trim returns s[:n], copied if that frees much memory.
func trim[T mem.Plain](s []T, n int) []T {
	if n >= len(s)-len(s)/4 {
		return s[:n]
	}
	return append(mem.Make[T](n)[:0], s[:n]...)
}
