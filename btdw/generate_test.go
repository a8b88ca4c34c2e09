package btdw_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

func TestFixedShapes(t *testing.T) {
	for _, c := range []struct {
		g    *btdw.Graph
		want string
	}{
		{sure(btdw.Path(0)), "0:"},
		{sure(btdw.Path(1)), "1:"},
		{sure(btdw.Path(3)), "3: 12 23"},
		{sure(btdw.Ring(4)), "4: 12 14 23 34"},
		{sure(btdw.Ring(3, btdw.Directed(true), btdw.Nodes("a", "b", "c"))), "3: ab bc ca"},
		{sure(btdw.Star(0)), "1:"},
		{sure(btdw.Star(3)), "4: 12 13 14"},
		{sure(btdw.Grid(2, 3)), "6: 12 14 23 25 36 45 56"},
		{sure(btdw.Grid(3, 1)), "3: 12 23"},
		{sure(btdw.Complete(0)), "0:"},
		{sure(btdw.Complete(4)), "4: 12 13 14 23 24 34"},
		{sure(btdw.ErdosRenyi(3, 0, 1)), "3:"},
		{sure(btdw.ErdosRenyi(3, 1e-300, 1)), "3:"},
		{sure(btdw.ErdosRenyi(3, 1, 1)), "3: 12 13 23"},
		{sure(btdw.ErdosRenyi(3, 1, 1, btdw.Directed(true))), "3: 12 13 21 23 31 32"},
		{sure(btdw.ErdosRenyi(0, 0.5, 1)), "0:"},
		{sure(btdw.PreferentialAttachment(3, 2, 1)), "3: 12 13"},
	} {
		got := fmt.Sprint(c.g.NumNodes(), ":")
		for _, e := range c.g.Edges() {
			got += " " + e.From + e.To
		}
		if s := c.g.Summary(); got != c.want || s.LoopsDropped+s.RepeatsMerged > 0 {
			t.Errorf("got %q, want %q, from the %v", got, c.want, c.g)
		}
	}
}

func TestRandomRegularHasEveryPossibleDegree(t *testing.T) {
	for n := 1; n <= 24; n++ {
		for d := range n {
			g, err := btdw.RandomRegular(n, d, int64(n))
			if n*d%2 == 1 {
				wantError[*btdw.ParameterError](t, err, "even")
			} else if degrees := sure(g, err).Degrees().Values(); floats.Min(degrees) != float64(d) || floats.Max(degrees) != float64(d) {
				t.Errorf("n = %d and d = %d give the degrees %v", n, d, degrees)
			}
		}
	}
}

func TestErdosRenyiGivesEachPairItsChance(t *testing.T) {
	const n, p, trials = 5, 0.3, 4000
	for _, directed := range []bool{false, true} {
		total := mat.NewDense(n, n, nil)
		for seed := range int64(trials) {
			total.Add(total, sure(btdw.ErdosRenyi(n, p, seed, btdw.Directed(directed))).Adjacency())
		}
		for i := range n {
			for j := range n {
				if share := total.At(i, j) / trials; i != j && math.Abs(share-p) > 4*math.Sqrt(p*(1-p)/trials) {
					t.Errorf("directed = %v: the edge %d–%d is in %v of the graphs", directed, i, j, share)
				}
			}
		}
	}
}

// In the limit, the share of nodes with degree k is 2m(m+1) / (k(k+1)(k+2)).
func TestPreferentialAttachmentHasItsDegreeLaw(t *testing.T) {
	const n, m = 50_000, 3
	g := sure(btdw.PreferentialAttachment(n, m, 1))
	if g.NumEdges() != m*(n-m) || len(g.Components()) != 1 {
		t.Fatal(g)
	}
	for k := float64(m); k < 10; k++ {
		share := float64(floats.Count(func(d float64) bool { return d == k }, g.Degrees().Values())) / n
		if want := 2 * m * (m + 1) / (k * (k + 1) * (k + 2)); math.Abs(share-want) > 0.01 {
			t.Errorf("%v of the nodes have degree %v, want %v", share, k, want)
		}
	}
}

func TestTheSeedDecidesTheGraph(t *testing.T) {
	for name, generate := range map[string]func(seed int64) (*btdw.Graph, error){
		"regular":      func(seed int64) (*btdw.Graph, error) { return btdw.RandomRegular(50, 4, seed) },
		"Erdős–Rényi":  func(seed int64) (*btdw.Graph, error) { return btdw.ErdosRenyi(50, 0.1, seed) },
		"preferential": func(seed int64) (*btdw.Graph, error) { return btdw.PreferentialAttachment(50, 2, seed) },
	} {
		if first := sure(generate(1)).Edges(); !slices.Equal(first, sure(generate(1)).Edges()) || slices.Equal(first, sure(generate(2)).Edges()) {
			t.Error(name)
		}
	}
}

func TestGeneratorsRefuseBadInput(t *testing.T) {
	for _, err := range []error{
		errorOf(btdw.Path(-1)), errorOf(btdw.Ring(2)), errorOf(btdw.Star(-1)), errorOf(btdw.Grid(3, 0)),
		errorOf(btdw.ErdosRenyi(3, math.NaN(), 1)), errorOf(btdw.PreferentialAttachment(3, 3, 1)),
		errorOf(btdw.RandomRegular(4, 4, 1)), errorOf(btdw.Grid(2, 2, btdw.Directed(true))),
	} {
		wantError[*btdw.ParameterError](t, err)
	}
	for _, err := range []error{
		errorOf(btdw.Complete(1e6)), errorOf(btdw.Grid(math.MaxInt, math.MaxInt)), errorOf(btdw.Star(math.MaxInt)), errorOf(btdw.ErdosRenyi(1e6, 0.5, 1)),
	} {
		wantError[*btdw.SizeError](t, err)
	}
}
