package csr

import (
	"context"
	"math/bits"

	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
)

// bands holds entries grouped into ranges of rows that fit in the cache.
type bands struct {
	shift int      // row i lies in band i>>shift
	start []int    // where each band's entries begin
	row   []uint16 // each entry's row within its band
	col   []int32
	val   []float64 // nil for ones
}

func newBands(rows, entries int) *bands {
	const entriesPerBand, mostBands = 1 << 15, 1 << 11
	shift := min(bits.Len(uint(rows/min(entries/entriesPerBand+1, mostBands))), 16)
	return &bands{shift: shift, start: make([]int, rows>>shift+2)}
}

func (b *bands) count() int { return len(b.start) - 1 }

// A source returns the edges from lo to hi. It may use spare for their heads, and may then
// return no heads when spare is nil, provided that it has no loops.
type source func(lo, hi int, spare []int32) (from, to []int32, weights []float64)

// deal moves each edge but the loops to its band, keeping their order.
// If symmetric, it deals each edge's mirror image too.
func (b *bands) deal(ctx context.Context, edges int, symmetric bool, read source) {
	grain := min(max(edges/16, 1<<14), 1<<18) // the result does not depend on it
	shift, mask := uint(b.shift)&31, int32(1)<<b.shift-1
	next := make([][]int, (edges+grain-1)/grain)
	par.For(edges, grain, func(lo, hi int) {
		count := make([]int, b.count())
		if next[lo/grain] = count; ctx.Err() != nil {
			return
		}
		from, to, _ := read(lo, hi, nil)
		for k, i := range from {
			if to == nil || i != to[k] {
				if count[i>>shift]++; symmetric {
					count[to[k]>>shift]++
				}
			}
		}
	})
	total := 0
	for band := range b.count() {
		for _, count := range next {
			count[band], total = total, total+count[band]
		}
		b.start[band+1] = total
	}
	b.col, b.row = mem.Make[int32](total), mem.Make[uint16](total)
	if _, _, weights := read(0, 0, nil); weights != nil {
		b.val = mem.Make[float64](total)
	}
	par.Workers(len(next), func() func(int) {
		spare := mem.Make[int32](min(grain, edges))
		return func(piece int) {
			if ctx.Err() != nil {
				return
			}
			from, to, weights := read(piece*grain, min(edges, (piece+1)*grain), spare)
			at, col, row, val := next[piece], b.col, b.row, b.val
			put := func(i, j int32, k int) {
				p := at[i>>shift]
				at[i>>shift]++
				if col[p], row[p] = j, uint16(i&mask); val != nil {
					val[p] = weights[k]
				}
			}
			for k, i := range from {
				if j := to[k]; i != j {
					if put(i, j, k); symmetric {
						put(j, i, k)
					}
				}
			}
		}
	})
}
