package network

import (
	"math/bits"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// tiles holds the short rows of a large matrix again, with each block's entries grouped into ranges
// of columns. A product takes one such tile at a time, across all the blocks. Its part of x then
// stays in the cache, and all else is read in order.
type tiles struct {
	shift   int      // column j lies in tile j>>shift
	count   int      // of tiles
	entries []uint32 // the column within its tile, above rowBits bits of the row within its block
	start   []int    // start[b·(count+1)+t] is where tile t of block b begins
}

const rowBits = 12 // as blocks have at most 1<<12 rows

// tileShift returns the log of the width of a tile, or 0 if tiles would not pay. Each costs a pass
// over the rows, so there are about as many as a row has entries.
func (m *Rows) tileShift() int {
	const fitsTheCache, narrowest, widest = 1 << 22, 19, 32 - rowBits
	n := len(m.Length)
	if n <= fitsTheCache {
		return 0
	}
	perRow := (m.Start[len(m.Start)-1] - m.Start[0]) / n
	shift := min(max(bits.Len(uint(n/(perRow+1))), narrowest), widest)
	if perRow < 3 || n>>shift > 3*perRow {
		return 0
	}
	return shift
}

// shortRows returns the lengths of a block's rows after its last long one, and where their entries begin.
func (m *Rows) shortRows(b blocks.Block) (length []int32, at int) {
	at = m.Start[b.ID]
	for _, n := range m.Length[b.Lo:][:m.long[b.ID]] {
		at += int(n)
	}
	return m.Length[b.Lo+m.long[b.ID] : b.Hi], at
}

// cut builds the tiles.
func (m *Rows) cut(r *blocks.Run, g blocks.Grid, shift int) *tiles {
	t := &tiles{shift: shift, count: (len(m.Length)-1)>>shift + 1, entries: mem.Make[uint32](m.Start[g.Len()] - m.Start[0])}
	t.start = make([]int, g.Len()*(t.count+1))
	r.Each(g, func(b blocks.Block) {
		start := t.startsOf(b)
		_, at := m.shortRows(b)
		for _, j := range m.col[at:m.Start[b.ID+1]] {
			start[j>>shift+1]++
		}
		start[0] = at - m.Start[0]
		for k := range t.count {
			start[k+1] += start[k]
		}
		m.deal(t, b, nil)
	})
	return t
}

func (t *tiles) startsOf(b blocks.Block) []int { return t.start[b.ID*(t.count+1):][:t.count+1] }

// deal puts a block's entries in their tiles or, if val is not nil, puts their weights there.
// It takes a few rows in turn, so that an addition seldom has to wait for the one before.
func (m *Rows) deal(t *tiles, b blocks.Block, val []float64) {
	const together = 4
	next, shift := slices.Clone(t.startsOf(b)), uint(t.shift)&31
	length, first := m.shortRows(b)
	row := m.long[b.ID]
	for group := range slices.Chunk(length, together) {
		for k := range slices.Max(group) {
			at := first + int(k)
			for i, n := range group {
				if k < n {
					j := uint32(m.col[at])
					to := &next[j>>shift]
					if val != nil {
						val[*to] = m.Val[at]
					} else {
						t.entries[*to] = j&(1<<shift-1)<<rowBits | uint32(row+i)
					}
					*to++
				}
				at += int(n)
			}
		}
		for _, n := range group {
			first += int(n)
		}
		row += len(group)
	}
}

// A Multiplier takes many products with one matrix. If that is large, it goes over to tiles
// once a second product suggests that more will follow.
type Multiplier struct {
	r        *blocks.Run
	rows     Rows
	grid     blocks.Grid
	products int
	x        []float64

	tiles *tiles
	val   []float64 // in the order of the tiles
	sums  []float64 // the product in the short rows
}

// Multiplier returns a multiplier for the rows, whose weights must then stay as they are.
func (l *Layout) Multiplier(r *blocks.Run, rows Rows) *Multiplier {
	return &Multiplier{r: r, rows: rows, grid: l.Grid}
}

// Begin starts a product with x. If the matrix has no weights, a nil x stands for ones.
func (p *Multiplier) Begin(x []float64) {
	p.x = x
	if p.products == 1 {
		p.tile(p.rows.tileShift())
	}
	p.products++
	for k := 0; p.tiles != nil && x != nil && k < p.tiles.count; k++ {
		p.r.Each(p.grid, func(b blocks.Block) { p.addTile(k, b) })
	}
}

func (p *Multiplier) tile(shift int) {
	m := &p.rows
	if shift == 0 {
		return
	}
	t, err := cached(m.tiles, func() (*tiles, error) { return m.cut(p.r, p.grid, shift), p.r.Err() })
	if err != nil {
		return
	}
	p.tiles, p.sums = t, p.r.Space(len(m.Length)+blocks.MostRows)
	if m.Val != nil {
		p.val = p.r.Space(len(t.entries))
		p.r.Each(p.grid, func(b blocks.Block) { m.deal(t, b, p.val) })
	}
}

// addTile adds the product with tile k to a block of the sums, which the first tile starts.
func (p *Multiplier) addTile(k int, b blocks.Block) {
	if k == 0 {
		clear(b.Of(p.sums))
	}
	start := p.tiles.startsOf(b)
	entries, x, y := p.tiles.entries[start[k]:start[k+1]], p.x[k<<p.tiles.shift:], (*[1 << rowBits]float64)(p.sums[b.Lo:])
	if p.val == nil {
		for _, e := range entries {
			y[e%(1<<rowBits)] += x[e>>rowBits]
		}
		return
	}
	for at, weight := range p.val[start[k]:start[k+1]][:len(entries)] {
		e := entries[at]
		y[e%(1<<rowBits)] += weight * x[e>>rowBits]
	}
}

// Add adds block b of scale times the product to y, which holds that block alone.
func (p *Multiplier) Add(y []float64, scale float64, b blocks.Block) {
	if p.tiles == nil || p.x == nil {
		p.rows.AddProduct(y, scale, p.x, b)
		return
	}
	p.rows.addLongRows(y, scale, p.x, b)
	vec.AddScaled(y, scale, b.Of(p.sums))
}

// Close releases the multiplier's vectors.
func (p *Multiplier) Close() { p.r.Release(p.val, p.sums) }
