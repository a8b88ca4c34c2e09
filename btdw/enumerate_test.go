package btdw_test

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

// sure unwraps a result that the test needs in order to go on.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

// wantError fails unless err is an E whose message holds each of the parts.
func wantError[E error](t testing.TB, err error, parts ...string) {
	t.Helper()
	if _, ok := errors.AsType[E](err); !ok {
		t.Errorf("got the error %v, want a %T", err, *new(E))
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error %q does not mention %q", err, part)
		}
	}
}

// drawAdjacency draws a small tree, undirected graph or directed graph, with whole weights up to maxWeight.
func drawAdjacency(t *rapid.T, maxWeight int) *mat.Dense {
	n := rapid.IntRange(1, 6).Draw(t, "n")
	kind := rapid.SampledFrom([]string{"tree", "undirected", "directed"}).Draw(t, "kind")
	a := mat.NewDense(n, n, nil)
	for i := 1; i < n; i++ {
		parent := rapid.IntRange(0, i-1).Draw(t, "parent")
		for j := range i {
			weight := float64(rapid.IntRange(1, maxWeight).Draw(t, "weight"))
			if kind == "tree" && j != parent || kind != "tree" && rapid.Bool().Draw(t, "absent") {
				weight = 0
			}
			a.Set(i, j, weight)
			if kind == "directed" {
				weight = float64(rapid.IntRange(0, maxWeight).Draw(t, "weight back"))
			}
			a.Set(j, i, weight)
		}
	}
	return a
}

// graphOf returns the graph of a, weighted if it needs to be.
func graphOf(a *mat.Dense) *btdw.Graph {
	return sure(btdw.FromMatrix(a, btdw.Weighted(mat.Max(a) > 1)))
}

func labelOf(i int) string { return strconv.Itoa(i + 1) }

// everyWalk tries every sequence of k+1 nodes, in order, and visits those that are walks.
func everyWalk(a *mat.Dense, k int, visit func(nodes []int, backtracks int, weight float64)) {
	n, _ := a.Dims()
	nodes := make([]int, k+1)
	for code := range int(math.Pow(float64(n), float64(k+1))) {
		for s := k; s >= 0; s-- {
			nodes[s], code = code%n, code/n
		}
		backtracks, weight := 0, 1.0
		for s := 1; s <= k; s++ {
			weight *= a.At(nodes[s-1], nodes[s])
			if s >= 2 && nodes[s] == nodes[s-2] {
				backtracks++
			}
		}
		if weight != 0 {
			visit(nodes, backtracks, weight)
		}
	}
}

// enumeratedCounts returns q_k from its definition.
func enumeratedCounts(a *mat.Dense, k int, theta float64) *mat.Dense {
	n, _ := a.Dims()
	q := mat.NewDense(n, n, nil)
	everyWalk(a, k, func(nodes []int, backtracks int, weight float64) {
		q.Set(nodes[0], nodes[k], q.At(nodes[0], nodes[k])+weight*math.Pow(theta, float64(backtracks)))
	})
	return q
}
