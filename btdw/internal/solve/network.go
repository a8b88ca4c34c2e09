package solve

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A Network is an adjacency matrix, with the forms of it that solvers build on first use.
// It is safe to share between goroutines.
type Network struct {
	a         *csr.Matrix
	symmetric bool
	mutual    []bool  // whether each arc has a reverse; nil if symmetric
	pairs     int     // the number of mutual pairs of arcs
	heaviest  float64 // the largest weight of a mutual arc, or 0
	hub       float64 // bounds each node's Σ_j a_ij·a_ji, in units of heaviest²

	layout  atomic.Pointer[layout]
	arcs    atomic.Pointer[arcs]
	reverse atomic.Pointer[Network]
}

// NewNetwork returns the network of a, which has no diagonal and no stored zeros.
func NewNetwork(ctx context.Context, a *csr.Matrix, symmetric bool) (*Network, error) {
	if symmetric {
		return newNetwork(a, nil), nil
	}
	mutual, err := a.Mutual(ctx)
	if err != nil {
		return nil, err
	}
	return newNetwork(a, mutual), nil
}

func newNetwork(a *csr.Matrix, mutual []bool) *Network {
	n := &Network{a: a, mutual: mutual, pairs: len(a.Col) / 2}
	if mutual != nil {
		n.pairs = countTrue(mutual) / 2
	}
	n.symmetric = mutual == nil || a.Val == nil && 2*n.pairs == len(a.Col)
	if a.Val == nil && n.pairs > 0 {
		n.heaviest = 1
	}
	for k, w := range a.Val {
		if w > n.heaviest && n.isMutual(k) {
			n.heaviest = w
		}
	}
	for i := range n.size() {
		if n.pairs > 0 && float64(n.degree(i)) > n.hub {
			n.hub = max(n.hub, n.returns(i))
		}
	}
	return n
}

// returns bounds Σ_j a_ij·a_ji, in units of heaviest².
func (n *Network) returns(i int) (total float64) {
	for arc := n.a.Ptr[i]; arc < n.a.Ptr[i+1]; arc++ {
		if w := n.a.Value(arc) / n.heaviest; n.symmetric {
			total += w * w
		} else if n.mutual[arc] {
			total += w
		}
	}
	return total
}

func countTrue(flags []bool) (count int) {
	for _, f := range flags {
		count += btoi(f)
	}
	return count
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Matrix returns the adjacency matrix.
func (n *Network) Matrix() *csr.Matrix { return n.a }

// Reverse returns the network of the transposed matrix.
func (n *Network) Reverse(ctx context.Context) (*Network, error) {
	if n.symmetric {
		return n, nil
	}
	return cached(&n.reverse, func() (*Network, error) {
		t, err := n.a.TransposeContext(ctx)
		if err != nil {
			return nil, err
		}
		return NewNetwork(ctx, t, false)
	})
}

// cached returns what slot holds, building it if need be. Callers that race each build
// their own, so that none waits on another's context.
func cached[T any](slot *atomic.Pointer[T], build func() (*T, error)) (*T, error) {
	if v := slot.Load(); v != nil {
		return v, nil
	}
	v, err := build()
	if err != nil {
		return nil, err
	}
	slot.Store(v)
	return v, nil
}

func (n *Network) size() int             { return n.a.N() }
func (n *Network) weighted() bool        { return n.a.Val != nil }
func (n *Network) isMutual(arc int) bool { return n.symmetric || n.mutual[arc] }
func (n *Network) degree(i int) int      { return n.a.Ptr[i+1] - n.a.Ptr[i] }

// edges counts a mutual pair once.
func (n *Network) edges() int { return len(n.a.Col) - n.pairs }

// back returns a_ji for the arc i→j, which is 0 for a one-way arc.
func (n *Network) back(i, arc int) float64 {
	switch {
	case !n.isMutual(arc):
		return 0
	case n.symmetric || !n.weighted():
		return n.a.Value(arc)
	}
	return n.a.At(int(n.a.Col[arc]), i)
}

// strength returns the total weight of the arcs that leave i.
func (n *Network) strength(i int) float64 {
	if n.weighted() {
		return vec.Sum(n.a.Weights(i))
	}
	return float64(n.degree(i))
}

// echo bounds the weight of the backtracks that the node equations count and then take away,
// Σ_j μα²a_ij·a_ji / (1 − μ²α²a_ij·a_ji), relative to a node's score. Their rounding errors grow by
// that factor. It is large near α = 1/μ, and at the hub of a star when θ is small.
func (n *Network) echo(theta, alpha float64) float64 {
	mu, step := 1-theta, alpha*n.heaviest
	return mu * step * step * n.hub / (1 - mu*step*mu*step)
}

// lightLimit is the largest α at which the node forms are safe: there the echo is 64.
func (n *Network) lightLimit(theta float64) float64 {
	mu := 1 - theta
	return 1 / (n.heaviest * math.Sqrt(mu*(mu+n.hub/64)))
}

// recurs reports whether the node recurrence holds.
func (n *Network) recurs(theta float64) bool { return !n.weighted() || theta == 1 }

// thin reports whether the network has few cycles. Its paths may then be long, which makes
// iteration slow, but elimination is cheap.
func (n *Network) thin() bool { return n.edges() <= n.size()+n.size()/20+20 }

// easyToFactor reports whether elimination is the method to try first.
func (n *Network) easyToFactor() bool { return n.thin() && n.size() <= 1000 || len(n.a.Col) <= 200 }

// growth bounds ρ(B) by the least and the greatest factor by which a step multiplies y_ij = a_ij.
func (r *Run) growth(n *Network, theta float64) (least, most float64) {
	s := r.pass(evenGrid(n.size()), func(b block, s *sums) {
		for i := b.lo; i < b.hi; i++ {
			if n.degree(i) == 0 {
				s.max[0] = math.Inf(1)
				continue
			}
			lightest, heaviest := 1.0, n.heaviest
			if w := n.a.Weights(i); w != nil {
				lightest, heaviest = slices.Min(w), min(slices.Max(w), heaviest)
			}
			out := n.strength(i)
			s.max[0] = max(s.max[0], 1/(out-heaviest+theta*heaviest))
			if n.symmetric {
				out = out - lightest + theta*lightest
			}
			s.max[1] = max(s.max[1], out)
		}
	})
	if least, most = 1/s.max[0], s.max[1]; s.max[0] == 1/most {
		least = most
	}
	return least, most
}

// components lists the strong components, sinks first.
type components struct {
	net   *Network
	of    []int32 // each node's component
	local []int32 // each node's position in its component
	nodes []int32 // grouped by component, ascending in each
	start []int32
}

func (r *Run) components(n *Network) (*components, error) {
	of, count, err := n.a.StrongComponentsContext(r.ctx)
	if err != nil {
		return nil, err
	}
	c := &components{n, of, mem.Make[int32](len(of)), mem.Make[int32](len(of)), make([]int32, count+1)}
	for i, k := range of {
		c.local[i] = c.start[k+1]
		c.start[k+1]++
	}
	for k := range count {
		c.start[k+1] += c.start[k]
	}
	r.each(evenGrid(len(of)), func(b block) {
		for i := b.lo; i < b.hi; i++ {
			c.nodes[c.start[of[i]]+c.local[i]] = int32(i)
		}
	})
	return c, r.Err()
}

func (c *components) count() int            { return len(c.start) - 1 }
func (c *components) members(k int) []int32 { return c.nodes[c.start[k]:c.start[k+1]] }

// extract returns the network within component k.
func (r *Run) extract(c *components, k int) (*Network, error) {
	if c.count() == 1 {
		return c.net, nil
	}
	whole, nodes := c.net.a, c.members(k)
	g := rowGrid(len(nodes), func(i int) int { return c.net.degree(int(nodes[i])) })
	a := &csr.Matrix{Ptr: mem.Make[int](len(nodes) + 1)}
	r.each(g, func(b block) {
		for i := b.lo; i < b.hi; i++ {
			inside := 0
			for _, j := range whole.Row(int(nodes[i])) {
				inside += btoi(c.of[j] == int32(k))
			}
			a.Ptr[i+1] = inside
		}
	})
	for i := range nodes {
		a.Ptr[i+1] += a.Ptr[i]
	}
	a.Col = mem.Make[int32](a.Ptr[len(nodes)])
	if c.net.weighted() {
		a.Val = mem.Make[float64](len(a.Col))
	}
	var mutual []bool
	if !c.net.symmetric {
		mutual = mem.Make[bool](len(a.Col))
	}
	r.each(g, func(b block) {
		at := a.Ptr[b.lo]
		for _, i := range nodes[b.lo:b.hi] {
			for arc := whole.Ptr[i]; arc < whole.Ptr[i+1]; arc++ {
				if j := whole.Col[arc]; c.of[j] == int32(k) {
					a.Col[at] = c.local[j]
					if a.Val != nil {
						a.Val[at] = whole.Val[arc]
					}
					if mutual != nil {
						mutual[at] = c.net.mutual[arc]
					}
					at++
				}
			}
		}
	})
	if r.Err() != nil {
		return nil, r.Err()
	}
	return newNetwork(a, mutual), nil
}
