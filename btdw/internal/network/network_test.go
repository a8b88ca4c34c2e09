package network

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// randomNetwork has hubs with long rows, several blocks, and some one-way arcs unless it is symmetric.
func randomNetwork(t *testing.T, symmetric, weighted bool) (*blocks.Run, *Network, *Layout) {
	rng, e := rand.New(rand.NewPCG(1, 2)), csr.Edges{N: 10_000, Symmetric: symmetric}
	for k := range 5 * e.N {
		i, j := int32(float64(e.N)*math.Pow(rng.Float64(), 3)), rng.Int32N(int32(e.N))
		if k%3 == 1 {
			i, j = e.To[k-1], e.From[k-1]
		}
		e.From, e.To = append(e.From, i), append(e.To, j)
		if weighted {
			e.Weights = append(e.Weights, 1+4*rng.Float64())
		}
	}
	r := blocks.NewRun(t.Context(), func(int, int, float64) {})
	a, _, err := csr.Build(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	n, err := New(t.Context(), a, symmetric)
	if err != nil {
		t.Fatal(err)
	}
	l, err := n.Layout(r)
	if err != nil {
		t.Fatal(err)
	}
	return r, n, l
}

func eachKind(t *testing.T, check func(t *testing.T, r *blocks.Run, n *Network, l *Layout, x []float64)) {
	for kind := range 4 {
		t.Run(fmt.Sprint(kind), func(t *testing.T) {
			r, n, l := randomNetwork(t, kind%2 == 0, kind/2 == 0)
			x := make([]float64, n.Size())
			for i := range x {
				x[i] = 2 + math.Sin(float64(i))
			}
			check(t, r, n, l, x)
		})
	}
}

func TestProductsWithAndWithoutTiles(t *testing.T) {
	eachKind(t, func(t *testing.T, r *blocks.Run, n *Network, l *Layout, x []float64) {
		a, want := n.Matrix(), make([]float64, len(x))
		for i := range want {
			for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
				want[i] += 3 * a.Value(arc) * x[a.Col[arc]]
			}
		}
		for _, shift := range []int{0, 10} {
			y := make([]float64, len(x))
			for _, rows := range []Rows{l.Mutual, l.OneWay}[:2-vec.Bit(n.Symmetric)] {
				p := l.Multiplier(r, rows)
				p.tile(shift)
				p.Begin(r.Permute(want, l.Order)) // nothing of one product may reach the next
				p.Begin(r.Permute(x, l.Order))
				r.Each(l.Grid, func(b blocks.Block) { p.Add(b.Of(y), 3, b) })
			}
			if !floats.EqualApprox(r.Permute(y, l.Rank), want, 1e-13) {
				t.Errorf("the product is wrong with a shift of %d", shift)
			}
		}
	})
}

func TestWalkersAgree(t *testing.T) {
	eachKind(t, func(t *testing.T, r *blocks.Run, n *Network, l *Layout, x []float64) {
		f, err := n.Arcs(r)
		if err != nil {
			t.Fatal(err)
		}
		for _, theta := range []float64{0, 0.5, 1} {
			onNodes, onArcs := NewNodeWalker(r, n, l, theta, r.Permute(x, l.Order), 2), NewArcWalker(r, f, theta, x)
			got, want := make([]float64, len(x)), make([]float64, len(x))
			for k := 1.0; k <= 6; k++ {
				onNodes.Step(1/k, func(b blocks.Block, x []float64) { copy(b.Of(got), x) })
				onArcs.Step(1/k, func(b blocks.Block, x []float64) { copy(b.Of(want), x) })
				if !floats.EqualApprox(r.Permute(got, l.Rank), want, 1e-9) {
					t.Fatalf("the walkers differ at step %v, with θ = %v", k, theta)
				}
			}
		}
	})
}
