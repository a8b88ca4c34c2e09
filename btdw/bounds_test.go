package btdw_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/walkbook/walkbook/btdw"
)

// A family draws graphs that are hard in one way.
type family struct {
	name     string
	directed bool
	// mayRefuse says that two eigenvalues can be too close to tell apart, however the vector is found.
	mayRefuse bool
	draw      func(r *rand.Rand, s *sketch)
}

func (s *sketch) ring(first, size int, weight func() float64) {
	for i := range size {
		s.add(first+i, first+(i+1)%size, weight())
	}
}

func twelveOrders(r *rand.Rand) float64 { return math.Pow(10, 12*r.Float64()-6) }

var families = []family{
	{name: "heavy cycle", draw: func(r *rand.Rand, s *sketch) {
		size, heavy := 3+r.IntN(4), math.Pow(10, 1+4*r.Float64())
		s.ring(0, size, func() float64 { return heavy * (1 + r.Float64()) })
		s.ring(size-1, 3+r.IntN(18), func() float64 { return 1 })
		for range r.IntN(3) {
			s.add(r.IntN(s.n), s.n, 1+r.Float64())
		}
	}},
	{name: "heavy cycle in a mesh", draw: func(r *rand.Rand, s *sketch) {
		s.ring(0, 3+r.IntN(3), func() float64 { return 1e3 * (1 + r.Float64()) })
		for i := s.n; i < 16; i++ {
			s.add(i-1, i, 1)
			s.add(i, i-2-r.IntN(min(i-1, 3)), 1+r.Float64())
		}
	}},
	{name: "barbell", mayRefuse: true, draw: func(r *rand.Rand, s *sketch) {
		size, length := 3+r.IntN(4), 1+r.IntN(24)
		s.clique(0, size).path(size-1, size+length).clique(size+length, size)
		if r.IntN(4) > 0 {
			s.add(size+r.IntN(length), s.n, 1)
		}
	}},
	{name: "lollipop", draw: func(r *rand.Rand, s *sketch) {
		size := 4 + r.IntN(4)
		s.clique(0, size).path(size-1, size+r.IntN(50))
	}},
	{name: "nearly acyclic", directed: true, mayRefuse: true, draw: func(r *rand.Rand, s *sketch) {
		n := 10 + r.IntN(30)
		for i := 1; i < n; i++ {
			s.add(i, i-1, 1)
			s.add(i, i-1-r.IntN(min(i, 4)), math.Exp(2*r.NormFloat64()))
		}
		for range 1 + r.IntN(3) {
			low := r.IntN(n - 2)
			s.add(low, low+2+r.IntN(n-2-low), twelveOrders(r))
		}
	}},
	{name: "twelve orders", draw: drawTwelveOrders},
	{name: "twelve orders, directed", directed: true, draw: drawTwelveOrders},
}

func drawTwelveOrders(r *rand.Rand, s *sketch) {
	n := 5 + r.IntN(14)
	s.ring(0, n, func() float64 { return twelveOrders(r) })
	s.add(0, 2, twelveOrders(r))
	for range r.IntN(n) {
		i := r.IntN(n)
		s.add(i, (i+1+r.IntN(n-1))%n, twelveOrders(r))
	}
}

var claimedError = regexp.MustCompile(`relative errors of about (\S+)`)

// allowedError returns the relative error that a result's notes admit, or else the one that needs no note.
func allowedError(s *btdw.Scores) float64 {
	if claim := claimedError.FindStringSubmatch(strings.Join(s.Info().Notes, " ")); claim != nil {
		return sure(strconv.ParseFloat(claim[1], 64))
	}
	return 1e-8
}

// Each result must be right, or have a note whose bound holds. Use -effort for a long run.
func TestBoundsHoldOnHardFamilies(t *testing.T) {
	for k, f := range families {
		for trial := range 7 * *effort {
			t.Run(fmt.Sprint(f.name, "/", trial), func(t *testing.T) {
				r, s := rand.New(rand.NewPCG(uint64(trial), uint64(k))), &sketch{}
				f.draw(r, s)
				weighted := slices.ContainsFunc(s.edges, func(e btdw.Edge) bool { return e.Weight != 1 })
				theta := []float64{0, 1e-9, 1, 0, 1e-6, 1e-3, r.Float64()}[trial%7]
				checkBounds(t, r, s.graph(btdw.Directed(f.directed), btdw.Weighted(weighted)), theta, f.mayRefuse)
			})
		}
	}
}

func checkBounds(t *testing.T, r *rand.Rand, g *btdw.Graph, theta float64, mayRefuse bool) {
	ctx, o := t.Context(), newPreciseOracle(g, theta)
	t.Log(g, "θ =", theta)
	radius, vector := o.perron()
	got, err := g.Walks(theta).Radius(ctx)
	checkRadius(t, got, err, radius, 1e-11)

	s, err := g.Walks(theta).Eigenvector(ctx)
	if _, refused := errors.AsType[*btdw.EigenvectorError](err); refused && mayRefuse {
		t.Log("refused")
	} else if err != nil {
		t.Error(err)
	} else {
		checker(t, "eigenvector", vector, allowedError(s), 1e-270)(s, nil)
	}

	for _, seed := range [][]float64{constantVector(o.n, 1), someSeed(r, o.n)} {
		alpha := radius * (1 - math.Pow(10, -10*r.Float64()))
		s, err := g.Walks(theta).Katz(ctx, alpha, btdw.Seed(seed), btdw.LogScale())
		if err != nil {
			t.Fatal(err)
		}
		values := s.Values()
		for i, want := range o.logKatz(alpha, seed) {
			if values[i] != want && !(math.Abs(values[i]-want) <= allowedError(s)) {
				t.Fatalf("Katz at %v of the radius: log score %d is %v, want %v (%+v)", alpha/radius, i, values[i], want, s.Info())
			}
		}
	}
}

func heavyTriangle() *sketch {
	s := &sketch{}
	s.add(0, 1, 80)
	s.add(1, 2, 90)
	s.add(2, 0, 50)
	s.ring(2, 15, func() float64 { return 1 })
	return s
}

// Walks round the triangle turn once in 10²⁷ laps, and that alone decides how its two directions mix.
func TestHeavyCycleAtThetaZero(t *testing.T) {
	s, both := heavyTriangle(), heavyTriangle()
	for _, e := range s.edges {
		both.edges = append(both.edges, btdw.Edge{From: e.To, To: e.From, Weight: e.Weight})
	}
	for _, g := range []*btdw.Graph{s.graph(btdw.Weighted(true)), both.graph(btdw.Weighted(true), btdw.Directed(true))} {
		got := sure(g.Walks(0).Eigenvector(t.Context()))
		if !floats.EqualApprox(got.Values()[:3], []float64{0.5954042, 0.5757831, 0.5602175}, 1e-6) || len(got.Info().Notes) > 0 {
			t.Error(got)
		}
	}

	// The same, with a far core that is too well connected for elimination and too light to matter.
	want := sure(s.graph(btdw.Weighted(true)).Walks(0).Eigenvector(t.Context())).Values()
	const core = 4000
	r := rand.New(rand.NewPCG(1, 1))
	s.add(9, 17, 1e-12)
	for range 5 * core {
		s.add(17+r.IntN(core), 17+r.IntN(core), 1e-3)
	}
	got := sure(s.graph(btdw.Weighted(true)).Walks(0).Eigenvector(t.Context()))
	if !floats.EqualApprox(got.Values()[:3], want[:3], 1e-10) || allowedError(got) > 1e-8 {
		t.Error(got, got.Info())
	}
}

func barbell(size, length int) *sketch {
	return new(sketch).clique(0, size).path(size-1, size+length).clique(size+length, size)
}

func TestFarEndOfALopsidedBarbell(t *testing.T) {
	s := barbell(7, 31)
	s.add(12, 45, 1)
	got := sure(s.graph().Walks(1).Eigenvector(t.Context()))
	if far := sure(got.Of("44")); math.Abs(far/5.75792240121e-15-1) > 1e-10 || len(got.Info().Notes) > 0 {
		t.Errorf("the far end scores %v: %v", far, got)
	}
}

func TestMirrorImagesTie(t *testing.T) {
	ctx := t.Context()
	for _, size := range []int{5, 10, 30} {
		for _, length := range []int{2, 4, 6} {
			for _, theta := range []float64{0, 0.5, 1} {
				w := barbell(size, length).graph().Walks(theta)
				results := []*btdw.Scores{sure(w.Eigenvector(ctx))}
				for _, fraction := range []float64{0.9999, 1 - 1e-6, 1 - 1e-9} {
					results = append(results, sure(w.Katz(ctx, fraction, btdw.OfRadius())), sure(w.Katz(ctx, fraction, btdw.OfRadius(), btdw.LogScale())))
				}
				for _, s := range results {
					ranks, mirrored := s.Ranks(), sure(s.Normalize(btdw.ByMax)).Ranks()
					slices.Reverse(mirrored)
					// The clique and each step along the path differ by far more than any error.
					if distinct := len(slices.Compact(slices.Sorted(slices.Values(ranks)))); !slices.Equal(ranks, mirrored) || distinct < 1+length/2 {
						t.Errorf("barbell %d, %d: %+v ranks %v", size, length, s.Info(), ranks)
					}
				}
			}
		}
	}
}

// So near the radius the error is large, yet scores that are far apart must not tie through those between.
func TestWideTiesDoNotChain(t *testing.T) {
	s := sure(sure(btdw.Path(4000)).Walks(1).Katz(t.Context(), 1-3e-11, btdw.OfRadius()))
	ranks, values := s.Ranks(), s.Values()
	for i, rank := range ranks {
		if rank == 1 && values[i] < floats.Max(values)*(1-20*allowedError(s)) {
			t.Fatalf("node %d ties for first place with %v, far below %v", i, values[i], floats.Max(values))
		}
		if rank != ranks[len(ranks)-1-i] {
			t.Fatalf("node %d does not tie with its mirror image", i)
		}
	}
}

func TestKatzPassesTheRangeOfAFloat(t *testing.T) {
	ctx := t.Context()
	const n = 400
	chain := sure(btdw.Path(n, btdw.Directed(true))).Walks(0.5)
	// Node i scores 1 + 10 + … + 10^(n−1−i).
	logs := tabulate(n, func(i int) float64 { return float64(n-i)*math.Ln10 + math.Log((1-math.Pow(10, float64(i-n)))/9) })
	checker(t, "logarithms", logs, 1e-13, 1e-16)(chain.Katz(ctx, 10, btdw.LogScale()))
	checker(t, "shares", tabulate(n, func(i int) float64 { return 0.9 * math.Pow(10, -float64(i)) }), 1e-12, 1e-300)(chain.Katz(ctx, 10, btdw.Normalized()))
	checker(t, "a sweep", logs, 1e-13, 1e-16)(sure(chain.KatzSweep(ctx, []float64{0.1, 0.5, 2, 10}, btdw.LogScale()))[3], nil)
	wantError[*btdw.OverflowError](t, errorOf(chain.Katz(ctx, 10)), "LogScale")

	// At θ = 0 one walk joins any two nodes of a path, in a single strong component or in many.
	for _, w := range []*btdw.Walks{chain, sure(btdw.Path(n)).Walks(0)} {
		last := btdw.SeedNodes(w.Graph().Label(n - 1))
		for _, alpha := range []float64{1e-100, 0.01, 100} {
			want := tabulate(n, func(i int) float64 { return float64(n-1-i) * math.Log(alpha) })
			checker(t, fmt.Sprint("seeded ", alpha), want, 1e-13, 1e-16)(w.Katz(ctx, alpha, last, btdw.LogScale()))
		}
		if s := sure(w.Katz(ctx, 1e-100, last)); len(s.Info().Notes) == 0 {
			t.Errorf("scores underflow with no note: %v", s)
		}
	}
}

func TestZeroSeedHasANote(t *testing.T) {
	ctx, w := t.Context(), btdw.FiveNode().Walks(0.5)
	for _, seed := range []btdw.WalkOption{btdw.SeedNodes(), btdw.Seed(make([]float64, 5))} {
		for _, s := range []*btdw.Scores{
			sure(w.Katz(ctx, 0.1, seed)), sure(w.Katz(ctx, 0.1, seed, btdw.LogScale())), sure(w.Katz(ctx, 0.1, seed, btdw.Normalized())),
			sure(w.KatzSweep(ctx, []float64{0.1}, seed))[0], sure(w.Exp(ctx, 1, seed)), sure(w.Totals(ctx, 2, seed)),
		} {
			if !strings.Contains(s.String(), "the seed is 0") {
				t.Errorf("no note on %v", s)
			}
		}
	}
}
