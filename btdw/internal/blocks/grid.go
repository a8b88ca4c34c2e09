package blocks

import (
	"math/bits"
	"sync"
)

// A Grid cuts a range of indices into blocks that fit in the cache: block k is [g[k], g[k+1]).
// It depends on the data alone, so sums do not depend on the number of processors.
type Grid []int

const (
	// MostRows is the largest length of a block from [Even] or [ByRows].
	MostRows = 1 << 12
	// mostEntries is the number of a matrix's entries at which a block of its rows is full.
	mostEntries = 1 << 16
)

// Even cuts n indices into blocks of one length.
func Even(n int) Grid {
	g := make(Grid, 0, n/MostRows+2)
	for lo := 0; lo < n; lo += MostRows {
		g = append(g, lo)
	}
	return append(g, n)
}

// ByRows cuts the n rows of a sparse matrix into blocks of bounded work.
func ByRows(n int, length func(i int) int) Grid {
	g, entries := Grid{0}, 0
	for i := range n {
		entries += length(i)
		if i == n-1 || entries >= mostEntries || i+1-g[len(g)-1] == MostRows {
			g, entries = append(g, i+1), 0
		}
	}
	return g
}

// Len returns the number of blocks.
func (g Grid) Len() int { return len(g) - 1 }

// Block returns block k.
func (g Grid) Block(k int) Block { return Block{k, g[k], g[k+1]} }

// A Block is the indices from Lo up to Hi. ID is its place in its grid.
type Block struct{ ID, Lo, Hi int }

// Of returns the block's part of v.
func (b Block) Of(v []float64) []float64 { return v[b.Lo:b.Hi] }

// A Sum adds up one number from each block of a grid. Blocks may set theirs at the same time,
// and a later pass over the grid may use it again.
type Sum []float64

// NewSum returns a sum over the grid.
func (g Grid) NewSum() Sum { return make(Sum, g.Len()) }

// Set gives a block's part of the sum.
func (s Sum) Set(b Block, part float64) { s[b.ID] = part }

// Value adds the parts pairwise, in a fixed order.
func (s Sum) Value() float64 {
	switch len(s) {
	case 0:
		return 0
	case 1:
		return s[0]
	}
	half := 1 << (bits.Len(uint(len(s)-1)) - 1)
	return s[:half].Value() + s[half:].Value()
}

// A Max is like a [Sum], for the largest of some non-negative numbers.
type Max []float64

// NewMax returns a maximum over the grid.
func (g Grid) NewMax() Max { return make(Max, g.Len()) }

// Set gives a block's largest number.
func (m Max) Set(b Block, most float64) { m[b.ID] = most }

// Value returns the largest number, which is NaN if any is.
func (m Max) Value() (most float64) {
	for _, v := range m {
		most = max(most, v)
	}
	return most
}

// A Scratch is spare space for one block, with any values in it.
type Scratch [MostRows]float64

var scratches = sync.Pool{New: func() any { return new(Scratch) }}

// Borrow returns spare space. Any goroutine may call it.
func Borrow() *Scratch { return scratches.Get().(*Scratch) }

// Return hands the space back.
func (s *Scratch) Return() { scratches.Put(s) }
