package btdw_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

func TestCorrelationsMatchTheirDefinitions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 40).Draw(t, "n")
		vector := rapid.SliceOfN(rapid.Map(rapid.IntRange(-4, 4), func(i int) float64 { return float64(i) / 3 }), n, n)
		x, y := vector.Draw(t, "x"), vector.Draw(t, "y")
		var balance, untiedX, untiedY float64
		ranksX, ranksY := make([]float64, n), make([]float64, n)
		for i := range n {
			for j := range n {
				sx, sy := float64(cmp.Compare(x[i], x[j])), float64(cmp.Compare(y[i], y[j]))
				balance, untiedX, untiedY = balance+sx*sy, untiedX+sx*sx, untiedY+sy*sy
				ranksX[i] += sx // a linear function of the mean rank
				ranksY[i] += sy
			}
		}
		// Rounding must not break ties.
		for i := range x {
			x[i] *= 1 + float64(rapid.IntRange(-8, 8).Draw(t, "noise"))*0x1p-52
		}
		tau, errTau := btdw.KendallTau(x, y)
		rho, errRho := btdw.Spearman(x, y)
		if untiedX == 0 || untiedY == 0 {
			if errTau == nil || errRho == nil {
				t.Fatalf("a constant vector gave τ = %v and ρ = %v", tau, rho)
			}
			return
		}
		if want := balance / math.Sqrt(untiedX*untiedY); errTau != nil || math.Abs(tau-want) > 1e-14 {
			t.Errorf("τ = %v, %v; want %v", tau, errTau, want)
		}
		if want := stat.Correlation(ranksX, ranksY, nil); errRho != nil || math.Abs(rho-want) > 1e-14 {
			t.Errorf("ρ = %v, %v; want %v", rho, errRho, want)
		}
	})
}

func TestKendallTauOnLondonDegrees(t *testing.T) {
	usage := sure(btdw.LondonStations().Numbers("usage_2017"))
	if tau := sure(btdw.KendallTau(btdw.London().Degrees().Values(), usage)); math.Abs(tau-0.343) > 5e-4 {
		t.Errorf("τ-b = %v, but SciPy gives 0.343", tau)
	}
}

// Turning a sorted list by m places makes m(n − m) pairs discordant. There are more pairs than 32 bits can count.
func TestKendallTauOnManyNodes(t *testing.T) {
	const n, m = 300_000, 100_000
	x, y := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i], y[i] = float64(i), float64((i+m)%n)
	}
	if got, want := sure(btdw.KendallTau(x, y)), 1-4.0*m*(n-m)/(n*(n-1)); math.Abs(got-want) > 1e-14 {
		t.Errorf("τ = %v, want %v", got, want)
	}
}

func TestCorrelationsKeepValuesThatReallyDiffer(t *testing.T) {
	for _, x := range [][]float64{
		{1e15, 1e15 + 1, 1e15 + 2},
		{1e-300, 2e-300, 1},
		{1, 1 + 1e-10, 1 + 2e-10},
		{math.Inf(-1), 0.5, math.Inf(1)},
	} {
		if tau, err := btdw.KendallTau(x, []float64{1, 2, 3}); tau != 1 {
			t.Errorf("τ of %v is %v, %v", x, tau, err)
		}
	}
}

func TestCorrelationsRefuseBadInput(t *testing.T) {
	for _, correlate := range []func(x, y []float64) (float64, error){btdw.KendallTau, btdw.Spearman} {
		up := []float64{1, 2, 3}
		wantError[*btdw.ParameterError](t, errorOf(correlate(up, []float64{7, 7, 7})), "constant", "of y")
		wantError[*btdw.ParameterError](t, errorOf(correlate([]float64{1, math.NaN(), 3}, up)), "x[1]", "DropMissing")
		wantError[*btdw.ParameterError](t, errorOf(correlate(up, up[:2])), "length")
		wantError[*btdw.ParameterError](t, errorOf(correlate(nil, nil)), "at least 2")
	}
}

func TestIPR(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   float64
	}{
		{slices.Repeat([]float64{3}, 8), 1.0 / 8},
		{[]float64{0, -5, 0}, 1},
		{[]float64{3e300, 4e300}, (81 + 256) / 625.0},
		{[]float64{3e-300, 4e-300}, (81 + 256) / 625.0},
	} {
		if got := btdw.IPR(c.values); !(math.Abs(got-c.want) < 1e-15) {
			t.Errorf("IPR(%v) = %v, want %v", c.values, got, c.want)
		}
	}
	for _, values := range [][]float64{nil, {0, 0}, {1, math.NaN()}, {1, math.Inf(1)}} {
		if got := btdw.IPR(values); !math.IsNaN(got) {
			t.Errorf("IPR(%v) = %v, want NaN", values, got)
		}
	}
}

func BenchmarkKendallTau(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	x, y := make([]float64, 1_000_000), make([]float64, 1_000_000)
	for i := range x {
		x[i] = random.NormFloat64()
		y[i] = x[i] + random.NormFloat64()
	}
	for b.Loop() {
		sure(btdw.KendallTau(x, y))
	}
}
