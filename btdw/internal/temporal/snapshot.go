package temporal

import (
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// A snapshot is some arcs of one time, among only the nodes that they touch. One is reused for all times.
type snapshot struct {
	*Contacts
	theta  float64
	arcs   []Arc
	matrix csr.Matrix // entry k is arcs[k]
	leads  []int      // each arc's place in onward: that of its reverse, or else that of its head
	onward []float64  // x_j − μy_ji for each arc j→i, and then x_j for each node

	local []int32 // one more than each node's number here, or 0
	nodes []int32
}

func newSnapshot(c *Contacts, theta float64) *snapshot {
	return &snapshot{Contacts: c, theta: theta, local: make([]int32, c.Nodes)}
}

// load makes s the snapshot of arcs, which are sorted by their ends.
func (s *snapshot) load(arcs []Arc) {
	for _, node := range s.nodes {
		s.local[node] = 0
	}
	s.arcs, s.nodes = arcs, s.nodes[:0]
	for _, arc := range s.arcs {
		s.meet(arc.From)
		s.meet(arc.To)
	}
	slices.Sort(s.nodes) // so that the arcs stay sorted
	for i, node := range s.nodes {
		s.local[node] = int32(i + 1)
	}
	m := &s.matrix
	m.Ptr, m.Col, m.Val = zeros(m.Ptr, len(s.nodes)+1), m.Col[:0], m.Val[:0]
	for _, arc := range s.arcs {
		m.Ptr[s.local[arc.From]]++
		m.Col = append(m.Col, s.local[arc.To]-1)
		m.Val = append(m.Val, arc.Weight)
	}
	for i := range s.nodes {
		m.Ptr[i+1] += m.Ptr[i]
	}
	s.leads, s.onward = s.leads[:0], zeros(s.onward, len(s.arcs)+len(s.nodes))
	for k, arc := range s.arcs {
		j := int(m.Col[k])
		lead := len(s.arcs) + j
		if place, mutual := slices.BinarySearch(m.Row(j), s.local[arc.From]-1); mutual {
			lead = m.Ptr[j] + place
		}
		s.leads = append(s.leads, lead)
	}
}

func (s *snapshot) meet(node int32) {
	if s.local[node] == 0 {
		s.local[node] = 1
		s.nodes = append(s.nodes, node)
	}
}

// zeros returns n zeros, in the space of v if it has enough.
func zeros[T any](v []T, n int) []T {
	v = slices.Grow(v[:0], n)[:n]
	clear(v)
	return v
}

// step overwrites y with αBy. Most snapshots are tiny, and it spares them the set-up of the general solvers.
func (s *snapshot) step(y []float64, alpha float64) {
	s.spread(y)
	for k, lead := range s.leads {
		y[k] = alpha * s.matrix.Val[k] * s.onward[lead]
	}
}

// spread sets onward from y.
func (s *snapshot) spread(y []float64) {
	for j := range s.nodes {
		lo, hi := s.matrix.Ptr[j], s.matrix.Ptr[j+1]
		before, after := 0.0, 0.0
		for k := lo; k < hi; k++ {
			s.onward[k] = before + s.theta*y[k]
			before += y[k]
		}
		for k := hi - 1; k >= lo; k-- {
			s.onward[k] += after
			after += y[k]
		}
		s.onward[len(y)+j] = before
	}
}

// walks returns the snapshot for the general solvers. It is valid until the next load.
func (s *snapshot) walks(r *blocks.Run) (*solve.Walks, error) {
	matrix := s.matrix
	if !s.Weighted {
		matrix.Val = nil
	}
	net, err := network.New(r.Context(), &matrix, !s.Directed)
	return &solve.Walks{Net: net, Theta: s.theta}, err
}
