// Package network holds a graph in the forms that its walks are counted on, and takes their steps.
//
// With μ = 1 − θ, y_ij the weight of the walks that begin with the arc i→j, and
// x_j = Σ_k y_jk, one more step is the non-negative operator B:
//
//	y′_ij = a_ij (x_j − μ y_ji).
//
// [Arcs] applies B as it stands. A [Layout] multiplies by the adjacency matrix, for the forms on nodes.
package network

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A Network is an adjacency matrix, with the forms of it that solvers build on first use.
// It is safe to share between goroutines.
type Network struct {
	// These describe the matrix, and never change.
	Symmetric   bool
	Pairs       int     // the number of mutual pairs of arcs
	Heaviest    float64 // the largest weight of a mutual arc, or 0
	MostReturns float64 // bounds each node's Σ_j a_ij·a_ji, in units of Heaviest²

	a      *csr.Matrix
	mutual []bool // whether each arc has a reverse; nil if symmetric

	layout        atomic.Pointer[Layout]
	arcs          atomic.Pointer[Arcs]
	reverse       atomic.Pointer[Network]
	nearlyAcyclic atomic.Pointer[bool]
}

// New returns the network of a, which has no diagonal and no stored zeros.
func New(ctx context.Context, a *csr.Matrix, symmetric bool) (*Network, error) {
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
	n := &Network{a: a, mutual: mutual, Pairs: len(a.Col) / 2}
	if mutual != nil {
		n.Pairs = countTrue(mutual) / 2
	}
	n.Symmetric = mutual == nil || 2*n.Pairs == len(a.Col) && weighsAlikeBothWays(a)
	if a.Val == nil && n.Pairs > 0 {
		n.Heaviest = 1
	}
	for k, w := range a.Val {
		if w > n.Heaviest && n.IsMutual(k) {
			n.Heaviest = w
		}
	}
	for i := range n.Size() {
		if n.Pairs > 0 && float64(n.Degree(i)) > n.MostReturns {
			n.MostReturns = max(n.MostReturns, n.returns(i))
		}
	}
	return n
}

func weighsAlikeBothWays(a *csr.Matrix) bool {
	for i := 0; a.Val != nil && i < a.N(); i++ {
		for k, j := range a.Row(i) {
			if a.At(int(j), i) != a.Weights(i)[k] {
				return false
			}
		}
	}
	return true
}

// returns bounds Σ_j a_ij·a_ji, in units of heaviest².
func (n *Network) returns(i int) (total float64) {
	for arc := n.a.Ptr[i]; arc < n.a.Ptr[i+1]; arc++ {
		if w := n.a.Value(arc) / n.Heaviest; n.Symmetric {
			total += w * w
		} else if n.mutual[arc] {
			total += w
		}
	}
	return total
}

func countTrue(flags []bool) (count int) {
	for _, f := range flags {
		count += vec.Bit(f)
	}
	return count
}

// Matrix returns the adjacency matrix.
func (n *Network) Matrix() *csr.Matrix { return n.a }

// Reverse returns the network of the transposed matrix.
func (n *Network) Reverse(ctx context.Context) (*Network, error) {
	if n.Symmetric {
		return n, nil
	}
	return cached(&n.reverse, func() (*Network, error) {
		t, err := n.a.TransposeContext(ctx)
		if err != nil {
			return nil, err
		}
		return New(ctx, t, false)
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

// Size returns the number of nodes.
func (n *Network) Size() int { return n.a.N() }

// Weighted reports whether arcs have weights.
func (n *Network) Weighted() bool { return n.a.Val != nil }

// IsMutual reports whether an arc has a reverse.
func (n *Network) IsMutual(arc int) bool { return n.Symmetric || n.mutual[arc] }

// Degree returns the number of arcs that leave i.
func (n *Network) Degree(i int) int { return n.a.Ptr[i+1] - n.a.Ptr[i] }

// Edges counts a mutual pair once.
func (n *Network) Edges() int { return len(n.a.Col) - n.Pairs }

// ReverseWeight returns a_ji for the arc i→j, which is 0 for a one-way arc.
func (n *Network) ReverseWeight(i, arc int) float64 {
	switch {
	case !n.IsMutual(arc):
		return 0
	case n.Symmetric || !n.Weighted():
		return n.a.Value(arc)
	}
	return n.a.At(int(n.a.Col[arc]), i)
}

// Strength returns the total weight of the arcs that leave i.
func (n *Network) Strength(i int) float64 {
	if n.Weighted() {
		return vec.Sum(n.a.Weights(i))
	}
	return float64(n.Degree(i))
}

// Cancellation bounds the weight of the backtracks that the node equations count and then take away,
// Σ_j μα²a_ij·a_ji / (1 − μ²α²a_ij·a_ji), relative to a node's score. Their rounding errors grow by
// that factor. It is large near α = 1/μ, and at the hub of a star when θ is small.
func (n *Network) Cancellation(theta, alpha float64) float64 {
	mu, step := 1-theta, alpha*n.Heaviest
	return mu * step * step * n.MostReturns / (1 - mu*step*mu*step)
}

// NodeFormLimit is the largest α at which the node forms are safe: there the cancellation is 64.
func (n *Network) NodeFormLimit(theta float64) float64 {
	mu := 1 - theta
	return 1 / (n.Heaviest * math.Sqrt(mu*(mu+n.MostReturns/64)))
}

// RecurrenceHolds reports whether the node recurrence holds: it needs equal weights, or no downweighting.
func (n *Network) RecurrenceHolds(theta float64) bool { return !n.Weighted() || theta == 1 }

// Growth bounds ρ(B) by the least and the greatest factor by which a step multiplies y_ij = a_ij.
func (n *Network) Growth(r *blocks.Run, theta float64) (least, most float64) {
	g := blocks.Even(n.Size())
	slowest, fastest := g.NewMax(), g.NewMax() // the first holds reciprocals
	r.Each(g, func(b blocks.Block) {
		slow, fast := 0.0, 0.0
		for i := b.Lo; i < b.Hi; i++ {
			if n.Degree(i) == 0 {
				slow = math.Inf(1)
				continue
			}
			lightest, heaviest := 1.0, n.Heaviest
			if w := n.a.Weights(i); w != nil {
				lightest, heaviest = slices.Min(w), min(slices.Max(w), heaviest)
			}
			out := n.Strength(i)
			slow = max(slow, 1/(out-heaviest+theta*heaviest))
			if n.Symmetric {
				out = out - lightest + theta*lightest
			}
			fast = max(fast, out)
		}
		slowest.Set(b, slow)
		fastest.Set(b, fast)
	})
	least, most = 1/slowest.Value(), fastest.Value()
	if slowest.Value() == 1/most { // equal, but for the rounding of the reciprocals
		least = most
	}
	return least, most
}

// Cycles returns the number of independent cycles in a strong component whose arcs are
// all mutual, or −1 if some are not.
func (n *Network) Cycles() int {
	if 2*n.Pairs != len(n.a.Col) {
		return -1
	}
	return n.Pairs - n.Size() + 1
}

// NearlyAcyclic reports whether some order of the nodes has all but a tenth of the arcs run one way.
func (n *Network) NearlyAcyclic(r *blocks.Run) bool {
	few := len(n.a.Col) / 10
	if n.Pairs > few { // one arc of each mutual pair runs the other way
		return false
	}
	answer, err := cached(&n.nearlyAcyclic, func() (*bool, error) {
		_, feedback, err := n.a.FeedbackOrder(r.Context())
		return new(feedback <= few), err
	})
	return err == nil && *answer
}
