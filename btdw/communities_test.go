package btdw_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

func modularityByDefinition(a *mat.Dense, membership []int, resolution float64) float64 {
	total, q := mat.Sum(a), 0.0
	for i, own := range membership {
		for j, other := range membership {
			if own == other && total > 0 {
				q += (a.At(i, j) - resolution*mat.Sum(a.RowView(i))*mat.Sum(a.ColView(j))/total) / total
			}
		}
	}
	return q
}

// Leiden promises no best partition, but that no node gains by moving, and no two communities by merging.
func TestCommunitiesCannotBeImprovedByOneStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, resolution := drawAdjacency(t, 4), rapid.SampledFrom([]float64{0, 0.5, 1, 2}).Draw(t, "resolution")
		p := sure(graphOf(a).Communities(t.Context(), rapid.Int64().Draw(t, "seed"), btdw.Resolution(resolution)))
		wantClose(t, "modularity", []float64{p.Modularity()}, []float64{modularityByDefinition(a, p.Membership(), resolution)})
		for i, own := range p.Membership() {
			for target := range p.Count() + 1 {
				moved, merged := p.Membership(), p.Membership()
				moved[i] = target
				for j := range merged {
					if merged[j] == own {
						merged[j] = target
					}
				}
				if best := max(modularityByDefinition(a, moved, resolution), modularityByDefinition(a, merged, resolution)); best > p.Modularity()+1e-6 {
					t.Fatalf("%v has modularity %v, but %v or %v has %v", p.Membership(), p.Modularity(), moved, merged, best)
				}
			}
		}
	})
}

func TestCommunitiesRecoverPlantedBlocks(t *testing.T) {
	for _, directed := range []bool{false, true} {
		p := [][]float64{{0.3, 0.01, 0.01}, {0.01, 0.4, 0.01}, {0.01, 0.01, 0.5}}
		g := sure(btdw.BlockModel([]int{60, 50, 40}, p, 1, btdw.Directed(directed)))
		found, blocks := sure(g.Communities(t.Context(), 1)), sure(g.Attributes().Text("block"))
		if got := sure(found.Table().Text("community")); !slices.Equal(got, blocks) {
			t.Errorf("found %v", got)
		}
		wantClose(t, "modularity", []float64{found.Modularity()}, []float64{sure(g.Modularity(blocks))})
		if found.Count() != 3 || found.Len() != 150 || sure(found.Of("61")) != 2 || found.Groups()[2][0] != "111" || !strings.HasPrefix(found.String(), "3 communities") {
			t.Errorf("got %v", found)
		}
	}
}

func TestCommunitiesAreConnectedAtAnyScaleOfWeights(t *testing.T) {
	plain := sure(btdw.PreferentialAttachment(3000, 2, 1))
	want := sure(plain.Communities(t.Context(), 1))
	for _, nodes := range want.Groups() {
		if parts := sure(plain.Induced(nodes)).Components(); len(parts) != 1 {
			t.Errorf("a community is in %d parts", len(parts))
		}
	}
	for _, weight := range []float64{1e-310, 1e308} {
		edges := plain.Edges()
		for k := range edges {
			edges[k].Weight = weight
		}
		got := sure(sure(btdw.FromEdges(edges, btdw.Nodes(plain.Labels()...), btdw.Weighted(true))).Communities(t.Context(), 1))
		if !slices.Equal(got.Membership(), want.Membership()) || got.Modularity() != want.Modularity() {
			t.Errorf("weights of %g give %v", weight, got)
		}
	}
}

// These are the highest modularities known for the networks.
func TestCommunitiesNearTheKnownBest(t *testing.T) {
	for file, best := range map[string]float64{"karate.gml": 0.4198, "dolphins.gml": 0.5285, "polbooks.gml": 0.5272, "football.gml": 0.6046} {
		g := sure(btdw.Load(testenv.Shared(t, "data", "networks", file)))
		for seed := range int64(5) {
			if got := sure(g.Communities(t.Context(), seed)).Modularity(); math.Abs(got-best) > 0.002 {
				t.Errorf("%s, seed %d: modularity %.4f, want %.4f", file, seed, got, best)
			}
		}
	}
}
