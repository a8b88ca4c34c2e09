package solve

import (
	"runtime"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A layout is the matrix arranged for products, and serves every α and θ. Nodes are sorted
// by degree, so that row lengths are predictable and the hubs' values share cache lines.
type layout struct {
	order, rank    []int32 // the node at each position, and the position of each node
	grid           grid
	mutual, oneWay rows
	back           []float64 // a_ji for each mutual arc, if weighted
}

// rows is a sparse matrix that is read a block at a time. The two of a layout share col and val.
type rows struct {
	length []int32 // of each row; nil if there are no entries
	start  []int   // of each block, in col
	long   []int   // for each block, the number of rows up to its last long one
	col    []int32
	val    []float64 // nil for ones
}

func (r *Run) layout(n *Network) (*layout, error) {
	return cached(&n.layout, func() (*layout, error) {
		l := &layout{}
		mutual := r.mutualDegrees(n)
		if r.Err() != nil {
			return nil, r.Err()
		}
		l.sort(n, mutual)
		l.measure(r, n, mutual)
		r.each(l.grid, func(b block) { l.fill(n, b) })
		return l, r.Err()
	})
}

func (r *Run) mutualDegrees(n *Network) []int32 {
	degrees := mem.Make[int32](n.size())
	r.each(evenGrid(n.size()), func(b block) {
		for i := b.lo; i < b.hi; i++ {
			if n.symmetric {
				degrees[i] = int32(n.degree(i))
			} else {
				degrees[i] = int32(countTrue(n.mutual[n.a.Ptr[i]:n.a.Ptr[i+1]]))
			}
		}
	})
	return degrees
}

// sort orders the nodes by falling mutual degree, then by falling one-way degree.
func (l *layout) sort(n *Network, mutual []int32) {
	mostMutual, mostOneWay := min(n.size(), 1<<12), 0
	if !n.symmetric {
		mostMutual, mostOneWay = min(n.size(), 255), min(n.size(), 63)
	}
	l.order, l.rank = mem.Make[int32](n.size()), mem.Make[int32](n.size())
	next := make([]int32, (mostMutual+1)*(mostOneWay+1))
	for i, d := range mutual {
		key := min(int(d), mostMutual)*(mostOneWay+1) + min(n.degree(i)-int(d), mostOneWay)
		l.rank[i] = int32(key)
		next[key]++
	}
	total := int32(0)
	for key := len(next) - 1; key >= 0; key-- {
		next[key], total = total, total+next[key]
	}
	for i, key := range l.rank {
		l.rank[i], l.order[next[key]] = next[key], int32(i)
		next[key]++
	}
}

// measure finds the row lengths and the blocks, and allocates the entries.
func (l *layout) measure(r *Run, n *Network, mutual []int32) {
	l.mutual.length = mem.Make[int32](n.size())
	if !n.symmetric {
		l.oneWay.length = mem.Make[int32](n.size())
	}
	r.each(evenGrid(n.size()), func(b block) {
		for i := b.lo; i < b.hi; i++ {
			l.mutual.length[i] = mutual[l.order[i]]
			if !n.symmetric {
				l.oneWay.length[i] = int32(n.degree(int(l.order[i]))) - l.mutual.length[i]
			}
		}
	})
	l.grid = rowGrid(n.size(), func(i int) int {
		if n.symmetric {
			return int(l.mutual.length[i])
		}
		return int(l.mutual.length[i] + l.oneWay.length[i])
	})
	total := l.mutual.place(l.grid, 0)
	col := mem.Make[int32](len(n.a.Col) + vec.LookAhead)[:len(n.a.Col)]
	var val []float64
	if n.weighted() {
		val = mem.Make[float64](len(col))
	}
	l.mutual.col, l.mutual.val, l.back = col, val, val
	if !n.symmetric {
		l.oneWay.place(l.grid, total)
		if l.oneWay.col, l.oneWay.val = col, val; n.weighted() {
			l.back = mem.Make[float64](total)
		}
	}
}

// place puts the blocks one after another from a position, and returns where they end.
func (m *rows) place(g grid, at int) int {
	m.start, m.long = make([]int, len(g)), make([]int, len(g))
	for k := range len(g) - 1 {
		m.start[k] = at
		for i, length := range m.length[g[k]:g[k+1]] {
			if at += int(length); length > longRow {
				m.long[k] = i + 1
			}
		}
	}
	m.start[len(g)-1] = at
	return at
}

// fill copies the rows of a block. Its loops are arranged so that cache misses overlap:
// it touches a batch of rows before it copies any, and renumbers the columns afterwards.
func (l *layout) fill(n *Network, b block) {
	a, col := n.a, l.mutual.col
	mutual, oneWay := l.mutual.start[b.id], 0
	if !n.symmetric {
		oneWay = l.oneWay.start[b.id]
	}
	for batch := range slices.Chunk(l.order[b.lo:b.hi], 128) {
		n.touch(batch)
		for _, i := range batch {
			lo, hi := a.Ptr[i], a.Ptr[i+1]
			switch {
			case n.symmetric:
				if n.weighted() {
					copy(l.mutual.val[mutual:], a.Val[lo:hi])
				}
				mutual += copy(col[mutual:], a.Col[lo:hi])
			case n.weighted():
				for arc := lo; arc < hi; arc++ {
					at := &oneWay
					if n.mutual[arc] {
						at, l.back[mutual] = &mutual, n.back(int(i), arc)
					}
					col[*at], l.mutual.val[*at] = a.Col[arc], a.Val[arc]
					*at++
				}
			default:
				mutual, oneWay = split(col, mutual, oneWay, a.Col[lo:hi], n.mutual[lo:hi])
			}
		}
	}
	renumber(col[l.mutual.start[b.id]:mutual], l.rank)
	if !n.symmetric {
		renumber(col[l.oneWay.start[b.id]:oneWay], l.rank)
	}
}

// touch brings the starts of some rows into the cache.
func (n *Network) touch(nodes []int32) {
	touched, last := 0, len(n.a.Col)-1
	for _, i := range nodes {
		if at := min(n.a.Ptr[i], last); at >= 0 {
			touched += int(n.a.Col[at]+n.a.Col[min(at+15, last)]) + btoi(n.isMutual(at))
		}
	}
	runtime.KeepAlive(touched)
}

// split writes the flagged entries of row from dst[yes] on, and the others from dst[no] on.
func split(dst []int32, yes, no int, row []int32, flags []bool) (int, int) {
	for k, j := range row {
		f := btoi(flags[k])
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
