package solve_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/series"
	"github.com/walkbook/walkbook/btdw/internal/solve"
)

// social draws the model of the benchmarks' social graph, with no file to write and load.
func social(b *testing.B, n int) *csr.Matrix {
	e := csr.Edges{N: n, Symmetric: true, From: make([]int32, 10*n), To: make([]int32, 10*n)}
	least := math.Cbrt(10 / float64(n))
	end := func(bits uint32) int32 { // node i has a chance of (i + 10)^(−2/3), and then its number is scattered
		u := least + (1-least)*float64(bits)/(1<<32)
		return int32(int64(u*u*u*float64(n-1)) * 7_368_787 % int64(n))
	}
	par.For(len(e.From), 1<<16, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			bits := blocks.Scramble(uint64(k))
			e.From[k], e.To[k] = end(uint32(bits>>32)), end(uint32(bits))
		}
	})
	a, _, err := csr.Build(b.Context(), e)
	if err != nil {
		b.Fatal(err)
	}
	return a
}

// BenchmarkScale shows how Katz and Exp grow from a million nodes to ten, each with its own layout to build.
func BenchmarkScale(b *testing.B) {
	for _, job := range []string{"Katz", "Exp"} {
		for _, n := range []int{1e6, 1e7} {
			b.Run(fmt.Sprint(job, "/", n), func(b *testing.B) {
				a, radius := social(b, n), 0.0041*math.Pow(1e6/float64(n), 0.4) // roughly, and from below
				for b.Loop() {
					r := blocks.NewRun(b.Context(), func(int, int, float64) {})
					net, err := network.New(b.Context(), a, true)
					if err != nil {
						b.Fatal(err)
					}
					w := &solve.Walks{Net: net, Theta: 0.5}
					if job == "Katz" {
						_, err = solve.Katz(r, w, 0.9*radius, nil, 1e-9)
					} else {
						_, err = series.Sum(r, w, series.Exponential(5*radius, nil, 1e-9, solve.Linear))
					}
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(r.Steps), "steps")
				}
			})
		}
	}
}
