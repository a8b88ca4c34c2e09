package btdw_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw"
)

// Each node of a layer has arcs of one weight into the next. So B's root is the geometric mean of
// the layers' row sums, and scores are equal within a layer. They span far more than a float64 does.
func TestRingOfManyLayers(t *testing.T) {
	ctx := t.Context()
	const layers, width, fan = 300, 40, 3
	r, s := rand.New(rand.NewPCG(1, 1)), &sketch{}
	logSums := tabulate(layers, func(layer int) float64 {
		weight := []float64{1e3, 1e-3}[2*layer/layers] * (1 + r.Float64())
		for i := range width {
			for _, j := range r.Perm(width)[:fan] {
				s.add(layer*width+i, (layer+1)%layers*width+j, weight)
			}
		}
		return math.Log(fan * weight)
	})
	w := s.graph(btdw.Directed(true), btdw.Weighted(true)).Walks(0.5)
	logRoot := floats.SumCompensated(logSums) / layers
	radius, err := w.Radius(ctx)
	checkRadius(t, radius, err, math.Exp(-logRoot), 1e-13)

	heights := make([]float64, layers)
	for layer := 1; layer < layers; layer++ {
		heights[layer] = heights[layer-1] + logRoot - logSums[layer-1]
	}
	vector := unitVector(tabulate(s.n, func(i int) float64 { return math.Exp(heights[i/width]) }))
	checker(t, "eigenvector", vector, 1e-10, 1e-300)(w.Eigenvector(ctx))

	// The walks from a layer are those of one lap, repeated.
	const fraction = 0.99
	katz := tabulate(layers, func(layer int) float64 {
		terms := tabulate(layers, func(k int) float64 { return float64(k)*math.Log(fraction) + heights[layer] - heights[(layer+k)%layers] })
		return floats.LogSumExp(terms) - math.Log1p(-math.Pow(fraction, layers))
	})
	scores, err := w.Katz(ctx, fraction, btdw.OfRadius(), btdw.LogScale())
	checker(t, "Katz", tabulate(s.n, func(i int) float64 { return katz[i/width] }), 0, 1e-12)(scores, err)
	if ranks := scores.Ranks(); !slices.Equal(ranks[:width], constantVector(width, ranks[0])) {
		t.Errorf("the first layer has the ranks %v", ranks[:width])
	}
}

func TestCitationsWithAFewCycles(t *testing.T) {
	const n = 6000
	r, s := rand.New(rand.NewPCG(2, 2)), &sketch{}
	for i := 1; i < n; i++ {
		for range 6 {
			s.add(i, i-1-r.IntN(min(i, 100)), 1)
		}
	}
	for range 10 {
		old := r.IntN(n / 2)
		s.add(old, old+n/4+r.IntN(n/4), 1)
		s.add(old, old+1, 1) // some of these make mutual pairs
	}
	w := s.graph(btdw.Directed(true)).Walks(0.5)
	checkConsistency(t, w)
	if method := sure(w.Eigenvector(t.Context())).Info().Method; !strings.Contains(method, "sweeps") {
		t.Errorf("the method is %s", method)
	}
}

// Walks on a weighted grid circle a few heavy blocks. The weights decide whether the node forms hold.
func TestWeightedRoadsAtThetaZero(t *testing.T) {
	const side = 40
	for _, spread := range []float64{0.3, 1.2} {
		r, s := rand.New(rand.NewPCG(3, 3)), &sketch{}
		for i := range side * (side - 1) {
			for _, j := range []int{i + 1, i + side} {
				if r.Float64() < 0.8 {
					s.add(i, j, math.Exp(spread*r.NormFloat64()))
				}
			}
		}
		w := s.graph(btdw.Weighted(true)).Walks(0)
		checkConsistency(t, w)
		wantError[*btdw.RadiusError](t, errorOf(w.Graph().Walks(0).Katz(t.Context(), 1.001*sure(w.Radius(t.Context())))))
	}
}

// Each triangle of the chain multiplies the scores, and their error, by as much as one alone would.
func TestErrorAlongAChainOfCriticalComponents(t *testing.T) {
	const links = 1000
	alpha := 1 - 3e-7
	var s sketch
	for k := range links {
		s.path(3*k, 3*k+3).add(3*k+2, 3*k, 1)
	}
	scores := sure(s.graph(btdw.Directed(true)).Walks(0.5).Katz(t.Context(), alpha, btdw.SeedNodes(fmt.Sprint(3*links)), btdw.LogScale()))
	want := links * (3*math.Log(alpha) - math.Log((1-alpha)*(1+alpha+alpha*alpha)))
	if got := scores.Values()[0]; math.Abs(got-want) > allowedError(scores) {
		t.Errorf("the first log score is %v, want %v: %+v", got, want, scores.Info())
	}
}
