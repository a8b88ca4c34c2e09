package btdw_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

func TestThePapersFourthCountMatrix(t *testing.T) {
	want := [][]string{
		{"0", "0", "θ + θ²", "0", "1 + θ + θ²"},
		{"0", "1 + 2θ² + 2θ³", "0", "θ + θ²", "0"},
		{"0", "0", "1 + θ + θ³", "0", "2θ + 2θ²"},
		{"0", "θ + θ²", "0", "1", "0"},
		{"0", "0", "2θ²", "0", "1 + θ + θ³"},
	}
	got := sure(btdw.FiveNode().Polynomials(t.Context(), 4))
	for i := range want {
		if fmt.Sprintf("%q", got[i]) != fmt.Sprintf("%q", want[i]) {
			t.Errorf("row %d is %q, want %q", i+1, got[i], want[i])
		}
	}
	if latex := got[1][1].LaTeX(); latex != `1 + 2\theta^{2} + 2\theta^{3}` {
		t.Error(latex)
	}
}

func TestExactCountsAndListedWalksMatchEnumeration(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		a := drawAdjacency(t, 3)
		g := graphOf(a)
		k := rapid.IntRange(0, 5).Draw(t, "k")
		node := rapid.IntRange(0, g.NumNodes()-1)
		from, to := node.Draw(t, "from"), node.Draw(t, "to")
		var walks []btdw.Walk
		var coefficients []int
		everyWalk(a, k, func(nodes []int, backtracks int, weight float64) {
			if nodes[0] != from || nodes[k] != to {
				return
			}
			walk := btdw.Walk{Backtracks: backtracks, Weight: weight}
			for _, i := range nodes {
				walk.Nodes = append(walk.Nodes, labelOf(i))
			}
			walks = append(walks, walk)
			for len(coefficients) <= backtracks {
				coefficients = append(coefficients, 0)
			}
			coefficients[backtracks] += int(weight)
		})
		if got := sure(g.ListWalks(ctx, k, labelOf(from), labelOf(to))); fmt.Sprint(got) != fmt.Sprint(walks) {
			t.Fatalf("the walks are %v, want %v", got, walks)
		}
		for _, p := range []btdw.Polynomial{sure(g.Polynomial(ctx, k, labelOf(from), labelOf(to))), sure(g.Polynomials(ctx, k))[from][to]} {
			if fmt.Sprint(p.Coefficients()) != fmt.Sprint(coefficients) {
				t.Fatalf("the count is %v, want the coefficients %v", p, coefficients)
			}
		}
	})
}

// On a star with m leaves, q_{2k+1} = θᵏ(θ + m − 1)ᵏ A.
func TestExactCountsPastTheRangeOfFloats(t *testing.T) {
	const m, k = 9, 350
	p := sure(sure(btdw.Star(m)).Polynomial(t.Context(), 2*k+1, "1", "2"))
	coefficients := p.Coefficients()
	for j := range int64(k + 1) {
		want := new(big.Int).Exp(big.NewInt(m-1), big.NewInt(k-j), nil)
		if want.Mul(want, new(big.Int).Binomial(k, j)); coefficients[k+j].Cmp(want) != 0 {
			t.Fatalf("the coefficient of θ^%d is %v, want %v", k+j, coefficients[k+j], want)
		}
	}
	if got, want := p.At(0.125), math.Pow(0.125*(0.125+m-1), k); !(math.Abs(got/want-1) < 1e-12) || p.At(0) != 0 || !math.IsInf(p.At(1), 1) {
		t.Errorf("at 0, 1/8 and 1 it is %v, %v and %v; want 0, %v and +Inf", p.At(0), got, p.At(1), want)
	}
}

func TestExactCountsRefuseBadInput(t *testing.T) {
	ctx, g := t.Context(), sure(btdw.Complete(10))
	wantError[*btdw.ParameterError](t, errorOf(g.Polynomial(ctx, -1, "1", "2")), "k")
	wantError[*btdw.ParameterError](t, errorOf(g.ListWalks(ctx, -1, "1", "2")), "k")
	wantError[*btdw.LabelError](t, errorOf(g.Polynomial(ctx, 1, "1", "11")), "11")
	wantError[*btdw.SizeError](t, errorOf(g.Polynomial(ctx, 1e9, "1", "2")), "Count")
	wantError[*btdw.SizeError](t, errorOf(g.ListWalks(ctx, 8, "1", "2")), "4304672", "Polynomial") // (9⁸ − 1)/10
	wantError[*btdw.SizeError](t, errorOf(sure(btdw.Ring(1001)).Polynomials(ctx, 1)), "1000")
	halves := sure(btdw.FromMatrix(mat.NewDense(2, 2, []float64{0, 0.5, 0.5, 0}), btdw.Weighted(true)))
	wantError[*btdw.ParameterError](t, errorOf(halves.Polynomial(ctx, 1, "1", "2")), "whole number")

	ctx, cancel := context.WithCancel(ctx)
	cancel()
	for _, err := range []error{errorOf(g.Polynomials(ctx, 3)), errorOf(g.ListWalks(ctx, 3, "1", "2"))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled call gave %v", err)
		}
	}
}
