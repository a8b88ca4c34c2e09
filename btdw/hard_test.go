package btdw_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw"
)

// A sketch collects the edges of a graph on the nodes 0, 1, ….
type sketch struct {
	edges []btdw.Edge
	n     int
}

func (s *sketch) add(i, j int, weight float64) {
	s.edges, s.n = append(s.edges, btdw.Edge{From: strconv.Itoa(i), To: strconv.Itoa(j), Weight: weight}), max(s.n, i+1, j+1)
}

// path joins the nodes from first to last.
func (s *sketch) path(first, last int) *sketch {
	for i := first; i < last; i++ {
		s.add(i, i+1, 1)
	}
	return s
}

func (s *sketch) clique(first, size int) *sketch {
	for i := range size {
		for j := range i {
			s.add(first+j, first+i, 1)
		}
	}
	return s
}

// random adds edges at random among the first n nodes.
func (s *sketch) random(n, edges int, weight func(*rand.Rand) float64) *sketch {
	r := rand.New(rand.NewPCG(uint64(n), uint64(edges)))
	for range edges {
		s.add(r.IntN(n), r.IntN(1+r.IntN(n)), weight(r))
	}
	return s
}

func unitWeight(*rand.Rand) float64 { return 1 }

func (s *sketch) graph(opts ...btdw.Option) *btdw.Graph {
	return sure(btdw.FromEdges(s.edges, append(opts, btdw.Nodes(tabulate(s.n, strconv.Itoa)...))...))
}

func tabulate[T any](n int, at func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = at(i)
	}
	return values
}

func unitVector(x []float64) []float64 {
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

var nearRadius = []float64{0.9, 0.999, 0.999999}

func TestLongPathNearItsRadius(t *testing.T) {
	ctx := t.Context()
	const n = 20_000
	g, angle := sure(btdw.Path(n)), math.Pi/(n+1)
	w := g.Walks(1)
	radius, err := w.Radius(ctx)
	checkRadius(t, radius, err, 1/(2*math.Cos(angle)), 1e-14)
	checker(t, "eigenvector", unitVector(tabulate(n, func(i int) float64 { return math.Sin(float64(i+1) * angle) })), 1e-7, 0)(w.Eigenvector(ctx))

	// Away from the ends x_i = far − c·(rⁱ + rⁿ⁻¹⁻ⁱ), and the row of an end fixes c.
	for _, theta := range []float64{1, 0.5, 0.01, 0} {
		for _, fraction := range nearRadius {
			mu, alpha := 1-theta, fraction/(1+theta)
			middle, end := 1+mu*alpha*alpha*(2-mu), 1+mu*alpha*alpha*(1-mu)
			far := (1 + mu*alpha) / (1 - (1+theta)*alpha)
			r := 2 * alpha / (middle + math.Sqrt((1-mu*alpha)*(1-(1+theta)*alpha)*(middle+2*alpha)))
			decay := func(i int) float64 { return math.Pow(r, float64(i)) + math.Pow(r, float64(n-1-i)) }
			c := ((end-alpha)*far - (1-mu*alpha)*(1+mu*alpha)) / (end*decay(0) - alpha*decay(1))
			want := tabulate(n, func(i int) float64 { return far - c*decay(i) })
			if theta == 0 {
				want = tabulate(n, func(i int) float64 {
					return 1 - alpha*(math.Expm1(float64(i)*math.Log(alpha))+math.Expm1(float64(n-1-i)*math.Log(alpha)))/(1-alpha)
				})
			}
			checker(t, fmt.Sprint("Katz ", theta, fraction), want, 1e-14/(1-fraction)*100, 0)(g.Walks(theta).Katz(ctx, alpha))
		}
	}
	wantError[*btdw.RadiusError](t, errorOf(g.Walks(1).Katz(ctx, radius*(1+1e-9))))
	if notes := sure(w.Katz(ctx, 1-1e-10, btdw.OfRadius())).Info().Notes; len(notes) != 1 {
		t.Errorf("so near the radius the notes are %q, want a warning", notes)
	}
	checker(t, "every walk", constantVector(n, n), 1e-12, 0)(g.Walks(0).Katz(ctx, 1))
	wantError[*btdw.OverflowError](t, errorOf(g.Walks(0).Katz(ctx, 2)), "smaller α")
}

func TestLongRingNearItsRadius(t *testing.T) {
	ctx := t.Context()
	const n = 50_000
	g := sure(btdw.Ring(n))
	for _, theta := range []float64{0, 0.001, 0.5, 1} {
		radius, err := g.Walks(theta).Radius(ctx)
		checkRadius(t, radius, err, 1/(1+theta), 1e-15)
		for _, fraction := range nearRadius {
			want := constantVector(n, 1+2*fraction*radius/(1-fraction))
			checker(t, fmt.Sprint("Katz ", theta, fraction), want, 1e-9, 0)(g.Walks(theta).Katz(ctx, fraction*radius))
		}
		wantError[*btdw.RadiusError](t, errorOf(g.Walks(theta).Katz(ctx, radius)))
		if theta > 0 {
			checker(t, "eigenvector", unitVector(constantVector(n, 1)), 1e-12, 0)(g.Walks(theta).Eigenvector(ctx))
		}
	}
	wantError[*btdw.EigenvectorError](t, errorOf(g.Walks(0).Eigenvector(ctx)), "ring")
}

func TestLargeStarNearItsRadius(t *testing.T) {
	ctx := t.Context()
	const m = 20_000
	g := sure(btdw.Star(m))
	scores := func(hub, leaf float64) []float64 { return append([]float64{hub}, constantVector(m, leaf)...) }
	for _, theta := range []float64{1e-7, 1.1 / m, 1e-3, 0.01, 0.02, 0.1, 0.5, 1} {
		w, back := g.Walks(theta), m-1+theta
		radius, err := w.Radius(ctx)
		checkRadius(t, radius, err, 1/math.Sqrt(theta*back), 1e-13)
		for _, fraction := range nearRadius {
			alpha := fraction * radius
			in := alpha * (1 + alpha*back) / (1 - fraction*fraction)
			want := scores(1+m*alpha*(1+theta*in), 1+in)
			checker(t, fmt.Sprint("Katz ", theta, fraction), want, 1e-13/(1-fraction), 0)(g.Walks(theta).Katz(ctx, alpha))
		}
		checker(t, "eigenvector", unitVector(scores(m*radius*theta, 1)), 1e-10, 0)(w.Eigenvector(ctx))
		bound, err := w.RadiusBound(ctx)
		checkRadius(t, bound, err, 1/max(math.Sqrt(theta*back), 1-theta), 1e-13)
	}
	checker(t, "θ = 0", scores(1+5*m, 6+25*(m-1)), 1e-13, 0)(g.Walks(0).Katz(ctx, 5))
	checker(t, "θ = 0, α < 1", scores(1+0.9*m, 1.9+0.81*(m-1)), 1e-13, 0)(g.Walks(0).Katz(ctx, 0.9))
	checker(t, "exp at θ = 0", scores(1+1.7*m, 2.7+1.445*(m-1)), 1e-13, 0)(g.Walks(0).Exp(ctx, 1.7))
}

func TestLongDirectedCycle(t *testing.T) {
	ctx := t.Context()
	const n = 6000
	for name, weight := range map[string]func(i int) float64{
		"uneven":           func(i int) float64 { return 1 + math.Sin(float64(i*i))/2 },
		"uphill, downhill": func(i int) float64 { return []float64{2, 0.5}[2*i/n] },
	} {
		var s sketch
		logs := tabulate(n, func(i int) float64 { s.add(i, (i+1)%n, weight(i)); return math.Log(weight(i)) })
		w, want := s.graph(btdw.Directed(true), btdw.Weighted(true)).Walks(0.5), math.Exp(-floats.SumCompensated(logs)/n)
		radius, err := w.Radius(ctx)
		checkRadius(t, radius, err, want, 1e-13)
		heights := floats.CumSum(make([]float64, n+1), append([]float64{0}, tabulate(n, func(i int) float64 { return -logs[i] - math.Log(want) })...))
		top := floats.Max(heights)
		checker(t, name, unitVector(tabulate(n, func(i int) float64 { return math.Exp(heights[i] - top) })), 1e-8, 1e-250)(w.Eigenvector(ctx))
	}

	// With a chord the cycles have n and n/2 + 1 arcs, and the radius solves αⁿ + α^(n/2+1) = 1.
	s := new(sketch).path(0, n-1)
	s.add(n-1, 0, 1)
	s.add(n/2, 0, 1)
	w := s.graph(btdw.Directed(true)).Walks(0)
	radius := sure(w.Radius(ctx))
	if miss := math.Pow(radius, n) + math.Pow(radius, n/2+1) - 1; math.Abs(miss) > 1e-10 {
		t.Errorf("the radius %v misses its equation by %v", radius, miss)
	}
	checkByStepping(t, w, 0.999*radius)
}

// checkByStepping compares Katz with its series, summed by steps on arcs.
func checkByStepping(t *testing.T, w *btdw.Walks, alpha float64) {
	t.Helper()
	want := sumByStepping(linkedArcs(w.Graph()), w.Graph().NumNodes(), w.Theta(), func(int) float64 { return alpha })
	checker(t, fmt.Sprint("Katz at ", alpha), want, 2e-9, 0)(w.Katz(t.Context(), alpha))
}

func TestChainOfComponents(t *testing.T) {
	ctx := t.Context()
	const links = 2000
	var s sketch
	for k := range links {
		s.path(3*k, 3*k+3).add(3*k+2, 3*k, 1)
	}
	w := s.graph(btdw.Directed(true)).Walks(0.5)
	radius, err := w.Radius(ctx)
	checkRadius(t, radius, err, 1, 1e-15)
	checkByStepping(t, w, 0.8) // the scores span 40 orders of magnitude
	wantError[*btdw.EigenvectorError](t, errorOf(w.Eigenvector(ctx)), "same leading eigenvalue")
	wantError[*btdw.OverflowError](t, errorOf(w.Katz(ctx, 0.99)))
	wantError[*btdw.RadiusError](t, errorOf(w.Katz(ctx, 1.01)))

	chain := new(sketch).path(0, 900).graph(btdw.Directed(true)).Walks(1)
	checker(t, "a chain", tabulate(901, func(i int) float64 { return math.Exp2(float64(901-i)) - 1 }), 1e-12, 0)(chain.Katz(ctx, 2))
}

// A path whose arcs weigh 2 one way and 1/2 the other is similar to the plain path, but so far
// from normal that any number up to 2.5 looks like an eigenvalue.
func TestFarFromNormal(t *testing.T) {
	const n = 3000
	var s sketch
	for i := range n - 1 {
		s.add(i, i+1, 2)
		s.add(i+1, i, 0.5)
	}
	radius, err := s.graph(btdw.Directed(true), btdw.Weighted(true)).Walks(1).Radius(t.Context())
	checkRadius(t, radius, err, 1/(2*math.Cos(math.Pi/(n+1))), 1e-13)

	// The same on a grid, which is solved by iteration if at all possible.
	const side = 40
	s = sketch{}
	for i := range side * side {
		for _, j := range []int{i + 1, i + side} {
			if j < side*side && (j%side > 0 || j == i+side) {
				s.add(i, j, 2)
				s.add(j, i, 0.5)
			}
		}
	}
	w, angle := s.graph(btdw.Directed(true), btdw.Weighted(true)).Walks(1), math.Pi/(side+1)
	radius, err = w.Radius(t.Context())
	checkRadius(t, radius, err, 1/(4*math.Cos(angle)), 1e-11)
	wave := func(i int) float64 { return math.Exp2(-float64(i)) * math.Sin(float64(i+1)*angle) }
	checker(t, "eigenvector", unitVector(tabulate(side*side, func(i int) float64 { return wave(i/side) * wave(i%side) })), 1e-8, 0)(w.Eigenvector(t.Context()))
}

// Along a long tail, scores fall by a constant factor for hundreds of orders of magnitude.
func TestSmallScoresOnATail(t *testing.T) {
	const core, tail = 5000, 500
	s := new(sketch).random(core, 6*core, unitWeight).path(core-1, core+tail)
	s.add(0, core-1, 1)
	for _, theta := range []float64{0.3, 1} {
		w := s.graph().Walks(theta)
		radius := sure(w.Radius(t.Context()))
		for alpha, scores := range map[float64]*btdw.Scores{
			radius:     sure(w.Eigenvector(t.Context())),
			radius / 2: sure(w.Katz(t.Context(), radius/2, btdw.SeedNodes("0"))),
		} {
			middle := 1 + (1-theta)*(1+theta)*alpha*alpha
			factor, x := 2*alpha/(middle+math.Sqrt(middle*middle-4*alpha*alpha)), scores.Values()[core:]
			for i := 0; x[i]*factor > 1e-260; i++ {
				if math.Abs(x[i+1]/x[i]/factor-1) > 1e-10 {
					t.Fatalf("%+v: %v follows %v on the tail, want a factor of %v", scores.Info(), x[i+1], x[i], factor)
				}
			}
			if x[50] == 0 || slices.Min(x) < 0 {
				t.Errorf("%+v: the tail is %v", scores.Info(), x)
			}
		}
	}
}

func TestEigenvectorNeverDependsOnTheStart(t *testing.T) {
	ctx := t.Context()
	for _, size := range []int{4, 30} {
		for _, theta := range []float64{0, 0.5, 1} {
			apart := new(sketch).clique(0, size).clique(size, size).graph().Walks(theta)
			wantError[*btdw.EigenvectorError](t, errorOf(apart.Eigenvector(ctx)), `"0"`, strconv.Quote(strconv.Itoa(size)))
			barbell := new(sketch).clique(0, size).path(size-1, size+99).clique(size+99, size).graph().Walks(theta)
			wantError[*btdw.EigenvectorError](t, errorOf(barbell.Eigenvector(ctx)), "barely joined")
			near := sure(new(sketch).clique(0, size).path(size-1, size+1).clique(size+1, size).graph().Walks(theta).Eigenvector(ctx))
			mirrored := near.Values()
			slices.Reverse(mirrored)
			checker(t, "a short barbell", mirrored, 1e-9, 0)(near, nil)
		}
	}
}

// These graphs are too well connected for elimination.
func TestLargeRandomGraphs(t *testing.T) {
	for name, weight := range map[string]func(*rand.Rand) float64{
		"plain":  unitWeight,
		"mild":   func(r *rand.Rand) float64 { return 1 + r.Float64() },
		"skewed": func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) },
	} {
		s := new(sketch).random(5000, 20_000, weight)
		directed := &sketch{slices.Clone(s.edges), s.n}
		for k, e := range s.edges[:10_000] {
			directed.edges = append(directed.edges, btdw.Edge{From: e.To, To: e.From, Weight: s.edges[k+1].Weight})
		}
		for _, g := range []*btdw.Graph{s.graph(btdw.Weighted(name != "plain")), directed.graph(btdw.Directed(true), btdw.Weighted(name != "plain"))} {
			for _, theta := range []float64{0, 0.5, 1} {
				t.Run(fmt.Sprint(name, " ", g.IsDirected(), theta), func(t *testing.T) { checkConsistency(t, g.Walks(theta)) })
			}
		}
	}
}

// checkConsistency checks Katz against its series, and the radius and the eigenvector against
// the way in which Katz blows up.
func checkConsistency(t *testing.T, w *btdw.Walks) {
	t.Helper()
	ctx := t.Context()
	radius, err := w.Radius(ctx)
	if err != nil {
		t.Fatal(err)
	}
	checkByStepping(t, w, 0.8*radius)
	vector, err := w.Eigenvector(ctx)
	if err != nil {
		t.Fatal(err)
	}
	// Near a simple pole x(1 − ε) − x(1 − 2ε) is v/2ε + O(ε), and x(1 − 2ε) − x(1 − 4ε) half that.
	const eps = 1e-7
	sweep, err := w.KatzSweep(ctx, []float64{1 - eps, 1 - 2*eps, 1 - 4*eps}, btdw.OfRadius())
	if err != nil {
		t.Fatal(err)
	}
	near, far := sweep[0].Values(), sweep[1].Values()
	floats.Sub(near, far)
	floats.Sub(far, sweep[2].Values())
	if ratio := floats.Max(near) / floats.Max(far); math.Abs(ratio-2) > 1e-4 {
		t.Errorf("Katz grows by %v as the distance to the radius halves", ratio)
	}
	checker(t, "eigenvector", unitVector(near), 1e-5, 1e-6)(vector, nil)
}
