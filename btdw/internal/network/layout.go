package network

import (
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A Layout is the matrix arranged for products, and serves every α and θ. Nodes are sorted
// by degree, so that row lengths are predictable and the hubs' values share cache lines.
type Layout struct {
	Order, Rank    []int32 // the node at each position, and the position of each node
	Grid           blocks.Grid
	Mutual, OneWay Rows
	Back           []float64 // a_ji for each mutual arc, if weighted
}

// Rows is a sparse matrix that is read a block at a time. The two of a layout share col and val.
type Rows struct {
	Length []int32 // of each row; nil if there are no entries
	Start  []int   // of each block, in col
	long   []int   // for each block, the number of rows up to its last long one
	col    []int32
	Val    []float64              // nil for ones
	tiles  *atomic.Pointer[tiles] // built on first use, and shared by copies
}

// Layout returns the layout of the network, which is built once.
func (n *Network) Layout(r *blocks.Run) (*Layout, error) {
	return cached(&n.layout, func() (*Layout, error) {
		l := &Layout{}
		mutual := mutualDegrees(r, n)
		if r.Err() != nil {
			return nil, r.Err()
		}
		l.sort(n, mutual)
		l.measure(r, n, mutual)
		r.Each(l.Grid, func(b blocks.Block) { l.fill(n, b) })
		return l, r.Err()
	})
}

func mutualDegrees(r *blocks.Run, n *Network) []int32 {
	degrees := mem.Make[int32](n.Size())
	r.Each(blocks.Even(n.Size()), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			if n.Symmetric {
				degrees[i] = int32(n.Degree(i))
			} else {
				degrees[i] = int32(countTrue(n.mutual[n.a.Ptr[i]:n.a.Ptr[i+1]]))
			}
		}
	})
	return degrees
}

// sort orders the nodes by falling mutual degree, then by falling one-way degree.
func (l *Layout) sort(n *Network, mutual []int32) {
	mostMutual, mostOneWay := min(n.Size(), 1<<12), 0
	if !n.Symmetric {
		mostMutual, mostOneWay = min(n.Size(), 255), min(n.Size(), 63)
	}
	l.Order, l.Rank = mem.Make[int32](n.Size()), mem.Make[int32](n.Size())
	next := make([]int32, (mostMutual+1)*(mostOneWay+1))
	for i, d := range mutual {
		key := min(int(d), mostMutual)*(mostOneWay+1) + min(n.Degree(i)-int(d), mostOneWay)
		l.Rank[i] = int32(key)
		next[key]++
	}
	total := int32(0)
	for key := len(next) - 1; key >= 0; key-- {
		next[key], total = total, total+next[key]
	}
	for i, key := range l.Rank {
		l.Rank[i], l.Order[next[key]] = next[key], int32(i)
		next[key]++
	}
}

// measure finds the row lengths and the blocks, and allocates the entries.
func (l *Layout) measure(r *blocks.Run, n *Network, mutual []int32) {
	l.Mutual.Length = mem.Make[int32](n.Size())
	if !n.Symmetric {
		l.OneWay.Length = mem.Make[int32](n.Size())
	}
	r.Each(blocks.Even(n.Size()), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			l.Mutual.Length[i] = mutual[l.Order[i]]
			if !n.Symmetric {
				l.OneWay.Length[i] = int32(n.Degree(int(l.Order[i]))) - l.Mutual.Length[i]
			}
		}
	})
	l.Grid = blocks.ByRows(n.Size(), func(i int) int {
		if n.Symmetric {
			return int(l.Mutual.Length[i])
		}
		return int(l.Mutual.Length[i] + l.OneWay.Length[i])
	})
	total := l.Mutual.place(l.Grid, 0)
	col := mem.Make[int32](len(n.a.Col) + vec.LookAhead)[:len(n.a.Col)]
	var val []float64
	if n.Weighted() {
		val = mem.Make[float64](len(col))
	}
	l.Mutual.col, l.Mutual.Val, l.Back = col, val, val
	if !n.Symmetric {
		l.OneWay.place(l.Grid, total)
		l.OneWay.col, l.OneWay.Val = col, val
		if n.Weighted() {
			l.Back = mem.Make[float64](total)
		}
	}
}

// place puts the blocks one after another from a position, and returns where they end.
func (m *Rows) place(g blocks.Grid, at int) int {
	m.tiles = new(atomic.Pointer[tiles])
	m.Start, m.long = make([]int, len(g)), make([]int, len(g))
	for k := range len(g) - 1 {
		m.Start[k] = at
		for i, length := range m.Length[g[k]:g[k+1]] {
			at += int(length)
			if length > longRow {
				m.long[k] = i + 1
			}
		}
	}
	m.Start[len(g)-1] = at
	return at
}

// fill copies the rows of a block. Its loops are arranged so that cache misses overlap:
// it touches a batch of rows before it copies any, and renumbers the columns afterwards.
func (l *Layout) fill(n *Network, b blocks.Block) {
	a, col := n.a, l.Mutual.col
	mutual, oneWay := l.Mutual.Start[b.ID], 0
	if !n.Symmetric {
		oneWay = l.OneWay.Start[b.ID]
	}
	for batch := range slices.Chunk(l.Order[b.Lo:b.Hi], 128) {
		n.touch(batch)
		for _, i := range batch {
			lo, hi := a.Ptr[i], a.Ptr[i+1]
			switch {
			case n.Symmetric:
				if n.Weighted() {
					copy(l.Mutual.Val[mutual:], a.Val[lo:hi])
				}
				mutual += copy(col[mutual:], a.Col[lo:hi])
			case n.Weighted():
				for arc := lo; arc < hi; arc++ {
					at := &oneWay
					if n.mutual[arc] {
						at, l.Back[mutual] = &mutual, n.ReverseWeight(int(i), arc)
					}
					col[*at], l.Mutual.Val[*at] = a.Col[arc], a.Val[arc]
					*at++
				}
			default:
				mutual, oneWay = split(col, mutual, oneWay, a.Col[lo:hi], n.mutual[lo:hi])
			}
		}
	}
	renumber(col[l.Mutual.Start[b.ID]:mutual], l.Rank)
	if !n.Symmetric {
		renumber(col[l.OneWay.Start[b.ID]:oneWay], l.Rank)
	}
}

// touch brings the starts of some rows into the cache.
func (n *Network) touch(nodes []int32) {
	touched, last := 0, len(n.a.Col)-1
	for _, i := range nodes {
		if at := min(n.a.Ptr[i], last); at >= 0 {
			touched += int(n.a.Col[at]+n.a.Col[min(at+15, last)]) + vec.Bit(n.IsMutual(at))
		}
	}
	runtime.KeepAlive(touched)
}

// split writes the flagged entries of row from dst[yes] on, and the others from dst[no] on.
func split(dst []int32, yes, no int, row []int32, flags []bool) (int, int) {
	for k, j := range row {
		f := vec.Bit(flags[k])
		dst[no+(yes-no)&-f] = j
		yes, no = yes+f, no+1-f
	}
	return yes, no
}

func renumber(col, rank []int32) {
	for k, j := range col {
		col[k] = rank[j]
	}
}
