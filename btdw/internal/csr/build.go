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
	b := newBuilder(e)
	if b.deal(ctx, e); ctx.Err() != nil {
		return nil, Dropped{}, ctx.Err()
	}
	dropped := Dropped{Loops: len(e.From) - len(b.m.Col)/b.copies}
	bands := len(b.start) - 1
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
	dropped.Repeats = (dealt - len(b.m.Col) - dropped.Zeros) / b.copies
	dropped.Zeros /= b.copies
	return b.m, dropped, nil
}

type builder struct {
	m      *Matrix
	copies int      // arcs for each edge
	shift  int      // row i lies in band i>>shift
	start  []int    // where each band's arcs begin
	row    []uint16 // each arc's row within its band
}

func newBuilder(e Edges) *builder {
	const arcsPerBand, mostBands = 1 << 15, 1 << 11
	b := &builder{m: &Matrix{Ptr: mem.Make[int](e.N + 1)}, copies: 1}
	if e.Symmetric {
		b.copies = 2
	}
	bands := min(len(e.From)*b.copies/arcsPerBand+1, mostBands)
	b.shift = min(bits.Len(uint(e.N/bands)), 16)
	b.start = make([]int, e.N>>b.shift+2)
	return b
}

// deal moves each arc to its band, keeping the order of the edges.
func (b *builder) deal(ctx context.Context, e Edges) {
	const grain = 1 << 19
	shift, mask, bands := uint(b.shift)&31, int32(1)<<b.shift-1, len(b.start)-1
	next := make([][]int, (len(e.From)+grain-1)/grain)
	par.For(len(e.From), grain, func(lo, hi int) {
		count := make([]int, bands)
		next[lo/grain] = count
		for k := lo; k < hi && (k != lo || ctx.Err() == nil); k++ {
			if i, j := e.From[k], e.To[k]; i != j {
				count[i>>shift]++
				if e.Symmetric {
					count[j>>shift]++
				}
			}
		}
	})
	total := 0
	for band := range bands {
		for _, count := range next {
			count[band], total = total, total+count[band]
		}
		b.start[band+1] = total
	}
	b.m.Col, b.row = mem.Make[int32](total), mem.Make[uint16](total)
	if e.Weights != nil {
		b.m.Val = mem.Make[float64](total)
	}
	par.For(len(e.From), grain, func(lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		at, col, row, val := next[lo/grain], b.m.Col, b.row, b.m.Val
		put := func(i, j int32, k int) {
			p := at[i>>shift]
			at[i>>shift]++
			col[p], row[p] = j, uint16(i&mask)
			if val != nil {
				val[p] = e.Weights[k]
			}
		}
		for k := lo; k < hi; k++ {
			if i, j := e.From[k], e.To[k]; i != j {
				put(i, j, k)
				if e.Symmetric {
					put(j, i, k)
				}
			}
		}
	})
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
func trim[T mem.Number](s []T, n int) []T {
	if n >= len(s)-len(s)/4 {
		return s[:n]
	}
	return append(mem.Make[T](n)[:0], s[:n]...)
}
