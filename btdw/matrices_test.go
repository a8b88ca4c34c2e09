package btdw_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// sameMatrix compares each entry to a relative 1e-9, beside a floor relative to the largest.
func sameMatrix(t failer, what string, got, want mat.Matrix, floor float64) {
	t.Helper()
	rows, columns := want.Dims()
	if r, c := got.Dims(); r != rows || c != columns {
		t.Fatalf("%s is %d×%d, want %d×%d", what, r, c, rows, columns)
	}
	floor *= max(mat.Max(want), -mat.Min(want))
	for i := range rows {
		for j := range columns {
			if !(math.Abs(got.At(i, j)-want.At(i, j)) <= 1e-9*math.Abs(want.At(i, j))+floor) {
				t.Fatalf("%s has %v at (%d, %d), want %v", what, got.At(i, j), i, j, want.At(i, j))
			}
		}
	}
}

func columnOf(s *btdw.Scores) mat.Matrix { return mat.NewVecDense(s.Len(), s.Values()) }

func identity(n int) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func scaled(s float64, a mat.Matrix) *mat.Dense {
	var b mat.Dense
	b.Scale(s, a)
	return &b
}

// plus returns a + s·b.
func plus(a mat.Matrix, s float64, b mat.Matrix) *mat.Dense {
	sum := scaled(s, b)
	sum.Add(sum, a)
	return sum
}

var anyTheta = rapid.SampledFrom([]float64{0, 0.1, 0.3, 0.5, 0.9, 1})

func TestCountsMatchEnumeration(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		a := drawAdjacency(t, rapid.SampledFrom([]int{1, 3}).Draw(t, "heaviest"))
		g, k, theta := graphOf(a), rapid.IntRange(0, 5).Draw(t, "k"), anyTheta.Draw(t, "θ")
		node := rapid.IntRange(0, g.NumNodes()-1)
		i, j := node.Draw(t, "i"), node.Draw(t, "j")
		w, want := g.Walks(theta), enumeratedCounts(a, k, theta)
		sameMatrix(t, "q_k", sure(w.Counts(ctx, k)), want, 0)
		sameMatrix(t, "the row", columnOf(sure(w.CountsFrom(ctx, k, labelOf(i)))), want.RowView(i), 0)
		sameMatrix(t, "the column", columnOf(sure(w.CountsTo(ctx, k, labelOf(j)))), want.ColView(j), 0)
		entry := []float64{sure(w.Count(ctx, k, labelOf(i), labelOf(j))), sure(g.Polynomial(ctx, k, labelOf(i), labelOf(j))).At(theta)}
		sameMatrix(t, "the entry", mat.NewVecDense(2, entry), mat.NewVecDense(2, []float64{want.At(i, j), want.At(i, j)}), 0)
		if !g.IsWeighted() || theta == 1 {
			sameMatrix(t, "the left recurrence", sure(w.CountsLeft(ctx, k)), want, 1e-12)
			sameMatrix(t, "the right recurrence", sure(w.CountsRight(ctx, k)), want, 1e-12)
		}

		coefficients := rapid.SliceOfN(rapid.Float64Range(0.5, 2), 1, 5).Draw(t, "coefficients")
		want.Zero()
		for k, c := range coefficients {
			want = plus(want, c, enumeratedCounts(a, k, theta))
		}
		sameMatrix(t, "the series", sure(w.SeriesMatrix(ctx, coefficients)), want, 0)
	})
}

func TestThePapersIdentities(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		a := drawAdjacency(t, 1)
		g, theta := graphOf(a), anyTheta.Draw(t, "θ")
		w, n, mu := g.Walks(theta), g.NumNodes(), 1-theta
		eye := identity(n)

		var s, d mat.Dense
		s.MulElem(a, a.T())
		d.MulElem(product(a, a), eye)
		sameMatrix(t, "S", g.S(), &s, 0)
		sameMatrix(t, "D", g.D(), &d, 0)

		alpha := 0.9 * min(1, sure(w.Radius(ctx)))
		m := sure(w.M(alpha))
		formula := plus(plus(plus(eye, -alpha, a), mu*alpha*alpha, plus(&d, -mu, eye)), mu*mu*alpha*alpha*alpha, plus(a, -1, &s))
		sameMatrix(t, "M", m, formula, 1e-14)
		sameMatrix(t, "ΨM", product(sure(w.Resolvent(ctx, alpha)), m), scaled(1-mu*mu*alpha*alpha, eye), 1e-9)

		z := sure(w.Z())
		for _, sparse := range []mat.Matrix{m, z} {
			rest := mat.DenseCopyOf(sparse)
			sparse.(mat.NonZeroDoer).DoNonZero(func(i, j int, v float64) { rest.Set(i, j, rest.At(i, j)-v) })
			if mat.Norm(rest, 1) != 0 {
				t.Fatalf("DoNonZero misses or repeats entries of\n%v", sparse)
			}
		}

		// The first block row, not the last as the paper prints it, of exp(αZ) [I; A; A² − μD].
		var expZ, upper, start mat.Dense
		expZ.Exp(scaled(alpha, z))
		upper.Stack(eye, a)
		start.Stack(&upper, plus(product(a, a), -mu, &d))
		sameMatrix(t, "the exponential", sure(w.ExpMatrix(ctx, alpha)), product(&expZ, &start).Slice(0, n, 0, n), 1e-13)

		// Block (3, 3) of f₀(Z) − μ² f₂(Z).
		c := rapid.SliceOfN(rapid.Float64Range(-1, 1), 0, 6).Draw(t, "coefficients")
		c = append(append([]float64{10}, c...), 0, 0)
		f, power := mat.NewDense(3*n, 3*n, nil), identity(3*n)
		for k := range len(c) - 2 {
			f, power = plus(f, c[k]-mu*mu*c[k+2], power), product(power, z)
		}
		sameMatrix(t, "the series", sure(w.SeriesMatrix(ctx, c)), f.Slice(2*n, 3*n, 2*n, 3*n), 1e-12)
	})
}

// The exact polynomials show what the counts of long walks on a tree should be, however small.
func TestWholeMatricesAreStableOnTrees(t *testing.T) {
	ctx := t.Context()
	broom := sure(btdw.FromEdges(append(sure(btdw.Path(6)).Edges(), btdw.Edge{From: "3", To: "7"}, btdw.Edge{From: "3", To: "8"})))
	const theta, alpha = 0.01, 40
	w, n := broom.Walks(theta), broom.NumNodes()
	q, exp, coefficient := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), 1.0
	for k := range 61 {
		exact := sure(broom.Polynomials(ctx, k))
		q.Apply(func(i, j int, _ float64) float64 { return exact[i][j].At(theta) }, q)
		sameMatrix(t, "q_k", sure(w.Counts(ctx, k)), q, 0)
		exp, coefficient = plus(exp, coefficient, q), coefficient*alpha/float64(k+1)
	}
	sameMatrix(t, "the exponential", sure(w.ExpMatrix(ctx, alpha)), exp, 0)
	wantError[*btdw.ConvergenceError](t, errorOf(w.CountsLeft(ctx, 60)), "Counts is stable")
	wantError[*btdw.ConvergenceError](t, errorOf(w.CountsRight(ctx, 60)), "Counts is stable")

	// At α = 1/μ, M is singular; but at θ = 0 a tree has one walk between any two nodes.
	ones := mat.NewDense(n, n, slices.Repeat([]float64{1}, n*n))
	sameMatrix(t, "Ψ", sure(broom.Walks(0).Resolvent(ctx, 1)), ones, 0)
}

func TestMatricesRefuseBadInput(t *testing.T) {
	ctx := t.Context()
	squid := btdw.Squid().Walks(0.5)
	large := sure(btdw.Ring(1_000_000)).Walks(0.5)
	weighted := sure(btdw.Ring(3, btdw.Weighted(true))).Walks(0.5)
	for _, err := range []error{errorOf(large.Counts(ctx, 1)), errorOf(large.CountsLeft(ctx, 1)), errorOf(large.Resolvent(ctx, 0.1)), errorOf(large.ExpMatrix(ctx, 1))} {
		wantError[*btdw.SizeError](t, err, "1000000", "sparse")
	}
	if got := sure(large.Z()).At(2_999_999, 1_999_999); got != 0.5*(0.5-2) {
		t.Errorf("Z of a large graph has %v", got)
	}
	for _, err := range []error{errorOf(weighted.M(0.1)), errorOf(weighted.Z()), errorOf(weighted.CountsRight(ctx, 2))} {
		wantError[*btdw.ParameterError](t, err, "unweighted")
	}
	empty := sure(btdw.Path(0))
	for _, w := range []*btdw.Walks{btdw.Squid().Walks(2), empty.Walks(math.NaN())} {
		for _, err := range []error{errorOf(w.M(0.1)), errorOf(w.Z()), errorOf(w.Counts(ctx, 2)), errorOf(w.CountsLeft(ctx, 2))} {
			wantError[*btdw.ParameterError](t, err, "θ")
		}
	}
	if q := sure(empty.Walks(0.5).CountsLeft(ctx, 2)); !q.IsEmpty() {
		t.Errorf("the empty graph has the counts %v", q)
	}
	wantError[*btdw.ParameterError](t, errorOf(squid.M(math.NaN())), "α")
	wantError[*btdw.ParameterError](t, errorOf(squid.Counts(ctx, -1)), "k")
	wantError[*btdw.RadiusError](t, errorOf(squid.Resolvent(ctx, 1)))
	wantError[*btdw.OverflowError](t, errorOf(squid.Counts(ctx, 5000)))
	wantError[*btdw.LabelError](t, errorOf(squid.CountsFrom(ctx, 1, "12")))

	ctx, cancel := context.WithCancel(ctx)
	ctx = btdw.WithProgress(ctx, func(btdw.Progress) { cancel() })
	if err := errorOf(squid.Counts(ctx, 2)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling at the first report gave %v", err)
	}
}

func TestRecurrencesEndAtZeroWithoutCycles(t *testing.T) {
	for n := 1; n <= 12; n++ {
		a := mat.NewDense(n, n, nil)
		for i := range n {
			for j := range i {
				a.Set(i, j, 1)
			}
		}
		for _, theta := range []float64{0.1, 0.3, 0.9} {
			w := graphOf(a).Walks(theta)
			for k := n; k < n+3; k++ {
				sameMatrix(t, "the left recurrence", sure(w.CountsLeft(t.Context(), k)), mat.NewDense(n, n, nil), 0)
				sameMatrix(t, "the right recurrence", sure(w.CountsRight(t.Context(), k)), mat.NewDense(n, n, nil), 0)
			}
		}
	}
}
