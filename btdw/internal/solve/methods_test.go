package solve

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

var effort = flag.Int("effort", 1, "multiplies the number of random networks")

func newTestRun(t *testing.T) *blocks.Run {
	return blocks.NewRun(t.Context(), func(int, int, float64) {})
}

// randomNetwork returns a strongly connected network: a core, with loops and dead ends of many lengths.
func randomNetwork(t *testing.T, rng *rand.Rand) *network.Network {
	spread, oneWay := []float64{0, 0, 0.3, 1.5}[rng.IntN(4)], []float64{0, 0, 0.3, 0.9}[rng.IntN(4)]
	e := csr.Edges{N: 10 + rng.IntN(80), Symmetric: oneWay == 0}
	join := func(i, j int, mutual bool) {
		for k := range 1 + vec.Bit(mutual && !e.Symmetric) {
			e.From, e.To = append(e.From, int32([]int{i, j}[k])), append(e.To, int32([]int{j, i}[k]))
			if spread > 0 {
				e.Weights = append(e.Weights, math.Exp(spread*rng.NormFloat64()))
			}
		}
	}
	for i := range e.N {
		join(i, (i+1)%e.N, rng.Float64() > oneWay)
		join(i, rng.IntN(1+rng.IntN(e.N)), rng.Float64() > oneWay)
	}
	for range rng.IntN(6) {
		last, loop := rng.IntN(e.N), rng.IntN(2) == 0
		for range 1 + rng.IntN(60) {
			join(last, e.N, !loop || rng.Float64() > oneWay)
			last, e.N = e.N, e.N+1
		}
		if loop {
			join(last, rng.IntN(10), false)
		}
	}
	return build(t, e)
}

func build(t *testing.T, e csr.Edges) *network.Network {
	a, _, err := csr.Build(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	n, err := network.New(t.Context(), a, e.Symmetric)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func direction(r *blocks.Run, m mode) []float64 {
	x := wide.InUnits(m.vector, wide.Largest(m.vector))
	r.Normalise(x)
	return x
}

func compareVectors(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*want[i]+1e-250) {
			t.Errorf("%s: entry %d is %g, and %g by elimination", what, i, got[i], want[i])
			return
		}
	}
}

// Elimination stands behind every iteration, and would hide its faults. Here each must do the work itself.
func TestIterationsAgreeWithElimination(t *testing.T) {
	for trial := range 60 * *effort {
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(trial), 9))
			r, n, theta := newTestRun(t), randomNetwork(t, rng), []float64{0, 0.01, 0.5, 1}[rng.IntN(4)]
			t.Logf("%d nodes, symmetric %v, weighted %v, θ = %v", n.Size(), n.Symmetric, n.Weighted(), theta)
			_, most := n.Growth(r, theta)
			want, err := directMode(r, n, theta, 1/most, true)
			if err != nil {
				t.Fatal(err)
			}
			for _, vector := range []bool{false, true} {
				got, err := modeSearch{r, n, theta, most, vector, lastResort / 4}.run()
				if err != nil || math.Abs(got.radius/want.radius-1) > 1e-11 {
					t.Fatalf("%s gives the radius %v and the error %v, want %v", got.method, got.radius, err, want.radius)
				}
				if vector {
					compareVectors(t, got.method, direction(r, got), direction(r, want), min(got.relativeError, 1e-8)+want.relativeError)
				}
			}

			alpha, seed := 0.97*want.radius, make([]float64, n.Size())
			seed[rng.IntN(len(seed))] = 3
			exact := wide.Vector(seed)
			if err := directKatz(r, n, theta, alpha, exact); err != nil {
				t.Fatal(err)
			}
			swept := wide.Vector(seed)
			if _, err := (substitution{r: r, theta: theta, alpha: alpha}).sweep(n, swept); err == nil {
				compareVectors(t, "sweeps", wide.InUnits(swept, wide.Of(1)), wide.InUnits(exact, wide.Of(1)), 1e-10)
			} else if !n.Symmetric { // sweeps are only a last resort where half the arcs run backwards
				t.Fatal(err)
			}
			for _, m := range []*krylov.Method{nil, &krylov.Jacobi} {
				got, _, err := iterateKatz(r, n, theta, alpha, seed, nil, 1e-13, m, lastResort)
				if err != nil {
					t.Fatal(err)
				}
				compareVectors(t, got.Method, got.Values, wide.InUnits(exact, wide.Of(1)), 1e-10)
			}
		})
	}
}

// hardNetwork returns a ring with chords, which has what makes eigenvectors hard: a heavy cycle,
// a second part with nearly the same root, or weights of many sizes.
func hardNetwork(t *testing.T, rng *rand.Rand) *network.Network {
	e := csr.Edges{N: 30 + rng.IntN(30), Symmetric: rng.IntN(3) > 0}
	join := func(i, j int, weight float64) {
		e.From, e.To, e.Weights = append(e.From, int32(i%e.N)), append(e.To, int32(j%e.N)), append(e.Weights, weight)
	}
	spread := []float64{0, 0.2, 3}[rng.IntN(3)]
	for i := range e.N {
		join(i, i+1, math.Exp(spread*rng.NormFloat64()))
		join(i+2+rng.IntN(3), i, 0.3*math.Exp(spread*rng.NormFloat64()))
	}
	weight := math.Pow(10, 3*rng.Float64())
	for _, first := range []int{0, e.N / 2}[:1+rng.IntN(2)] {
		weight *= 1 + math.Pow(10, -10*rng.Float64())
		for i := range 3 {
			join(first+i, first+(i+1)%3, weight*float64(1+i))
		}
	}
	return build(t, e)
}

// An iteration may fail on a hard network, but its bound may not. Elimination's is checked against an oracle.
func TestIterationsKeepTheirBounds(t *testing.T) {
	trials, answered := 40**effort, 0
	for trial := range trials {
		rng := rand.New(rand.NewPCG(uint64(trial), 10))
		r, n, theta := newTestRun(t), hardNetwork(t, rng), []float64{0, 0, 1e-9, 1e-3, 0.5, 1}[rng.IntN(6)]
		_, most := n.Growth(r, theta)
		want, err := directMode(r, n, theta, 1/most, true)
		if err != nil {
			t.Fatal(err)
		}
		search := modeSearch{r, n, theta, most, true, 1000}
		for _, find := range []func(modeSearch) (mode, error){modeSearch.run, sweptMode} {
			got, err := find(search)
			if err != nil || !(got.relativeError+want.relativeError < hopeless) {
				continue
			}
			answered++
			what := fmt.Sprintf("trial %d, %s, θ = %v, bound %.1g", trial, got.method, theta, got.relativeError)
			compareVectors(t, what, direction(r, got), direction(r, want), got.relativeError+want.relativeError)
			compareVectors(t, what+", radius", []float64{got.radius}, []float64{want.radius}, plausible)
		}
	}
	if answered < 2*trials*3/4 {
		t.Errorf("only %d of %d searches gave an answer", answered, 2*trials)
	}
}
