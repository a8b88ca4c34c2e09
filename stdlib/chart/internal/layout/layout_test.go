package layout

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func gap(p, q Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

// A grid drawn flat has its opposite corners about as far apart as their shortest path allows.
func TestGridLiesFlat(t *testing.T) {
	for _, side := range []int32{6, 40} { // by all pairs, and by pivots
		var edges []Edge
		for v := range side * side {
			if v%side > 0 {
				edges = append(edges, Edge{v - 1, v, 1})
			}
			if v >= side {
				edges = append(edges, Edge{v - side, v, 1})
			}
		}
		pos := Place(int(side*side), edges)
		for _, corners := range [][2]int32{{0, side*side - 1}, {side - 1, side * (side - 1)}} {
			if d := gap(pos[corners[0]], pos[corners[1]]) / float64(side-1); d < 1.4 || d > 2.1 {
				t.Errorf("side %d: a diagonal is %.2f sides long, want between √2 and 2", side, d)
			}
		}
		if !slices.Equal(pos, Place(int(side*side), edges)) {
			t.Errorf("side %d: a second run differs", side)
		}
	}
}

func TestComponentsDoNotOverlap(t *testing.T) {
	pos := Place(12, []Edge{{0, 1, 1}, {1, 2, 1}, {2, 0, 1}, {3, 4, 1}, {5, 6, 1}, {6, 7, 1}})
	for i, p := range pos {
		for j, q := range pos[:i] {
			if gap(p, q) < 0.9 {
				t.Errorf("nodes %d and %d are %.2f apart", j, i, gap(p, q))
			}
		}
	}
}

// planted returns groups of a size, whose nodes have about eight edges within their group and two out of it.
func planted(groups, size int32) (edges []Edge) {
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range groups * size {
		for j := range i {
			chance := 2 / float64((groups-1)*size)
			if i/size == j/size {
				chance = 8 / float64(size)
			}
			if rng.Float64() < chance {
				edges = append(edges, Edge{i, j, 1})
			}
		}
	}
	return edges
}

func TestCommunitiesLieApart(t *testing.T) {
	const groups, size = 8, 20
	pos := Place(groups*size, planted(groups, size))
	strangers := 0
	for i, p := range pos {
		nearest := (i + 1) % len(pos)
		for j, q := range pos {
			if j != i && gap(p, q) < gap(p, pos[nearest]) {
				nearest = j
			}
		}
		if nearest/size != i/size {
			strangers++
		}
	}
	if strangers > len(pos)/20 {
		t.Errorf("%d of %d nodes lie nearest to one of another group", strangers, len(pos))
	}
}

// Hubs with the same neighbours are pulled to the same point.
func TestTwinHubsKeepTheirDistance(t *testing.T) {
	var edges []Edge
	for hub := range int32(3) {
		for leaf := int32(3); leaf < 100; leaf++ {
			edges = append(edges, Edge{hub, leaf, 1})
		}
	}
	pos := Place(100, edges)
	width := 0.0
	for _, p := range pos {
		width = max(width, gap(p, pos[3]))
	}
	for hub, p := range pos[:3] {
		for j, q := range pos {
			if j != hub && gap(p, q) < width/15 {
				t.Errorf("hub %d is %.3f of the width from node %d", hub, gap(p, q)/width, j)
			}
		}
	}
}

func TestRepulsionIsNearTheExactSum(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	points, mass := make([]Point, 500), make([]float64, 500)
	for k := range points {
		points[k], mass[k] = Point{rng.NormFloat64(), rng.NormFloat64()}, 1+rng.Float64()
	}
	points[1] = points[0]
	var tree quadtree
	tree.build(points, mass)
	var errors, sizes float64
	for _, p := range points {
		var want Point
		for k, q := range points {
			if d := gap(p, q); d > 0 {
				want.X, want.Y = want.X+mass[k]*(p.X-q.X)/(d*d), want.Y+mass[k]*(p.Y-q.Y)/(d*d)
			}
		}
		errors, sizes = errors+gap(tree.repulsion(p), want), sizes+gap(want, Point{})
	}
	if !(errors < 0.03*sizes) {
		t.Errorf("the mean error is %.3f of the force", errors/sizes)
	}
}

func BenchmarkPlace(b *testing.B) {
	edges := planted(50, 200)
	for b.Loop() {
		Place(50*200, edges)
	}
}
