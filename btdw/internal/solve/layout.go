package solve

import "github.com/walkbook/walkbook/btdw/internal/mem"

// A layout is the matrix arranged for products, and serves every α and θ. Nodes are sorted
// by degree, so that row lengths are predictable and the hubs' values share cache lines.
type layout struct {
	order, rank    []int32 // the node at each position, and the position of each node
	grid           grid
	mutual, oneWay rows
	back           []float64 // a_ji for each mutual arc, if weighted
}

// rows is a sparse matrix that is read a block at a time.
type rows struct {
	length []int32 // of each row; nil if there are no entries
	start  []int   // of each block, in col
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
	l.mutual.allocate(l.grid, n.weighted())
	l.back = l.mutual.val
	if !n.symmetric {
		l.oneWay.allocate(l.grid, n.weighted())
		if n.weighted() {
			l.back = mem.Make[float64](len(l.mutual.col))
		}
	}
}

func (m *rows) allocate(g grid, weighted bool) {
	m.start = make([]int, len(g))
	for k := range len(g) - 1 {
		m.start[k+1] = m.start[k]
		for _, length := range m.length[g[k]:g[k+1]] {
			m.start[k+1] += int(length)
		}
	}
	total := m.start[len(g)-1]
	m.col = mem.Make[int32](total + lookAhead)[:total]
	if weighted {
		m.val = mem.Make[float64](total)
	}
}

// fill copies the rows of a block. It renumbers their columns in a second loop, where
// no branch keeps the reads of rank from overlapping.
func (l *layout) fill(n *Network, b block) {
	parts := []*rows{&l.mutual, &l.oneWay}[:2-btoi(n.symmetric)]
	var next [2]int
	for p, m := range parts {
		next[p] = m.start[b.id]
	}
	for _, i := range l.order[b.lo:b.hi] {
		if n.symmetric && !n.weighted() {
			next[0] += copy(l.mutual.col[next[0]:], n.a.Row(int(i)))
			continue
		}
		for arc := n.a.Ptr[i]; arc < n.a.Ptr[i+1]; arc++ {
			p := btoi(!n.isMutual(arc))
			m, at := parts[p], next[p]
			m.col[at] = n.a.Col[arc]
			if m.val != nil {
				m.val[at] = n.a.Val[arc]
				if p == 0 {
					l.back[at] = n.back(int(i), arc)
				}
			}
			next[p]++
		}
	}
	for _, m := range parts {
		col := m.col[m.start[b.id]:m.start[b.id+1]]
		for k, j := range col {
			col[k] = l.rank[j]
		}
	}
}
