package layout

import (
	"math"
	"slices"
	"testing"
)

func gap(p, q Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

// A grid drawn flat has its opposite corners about as far apart as their shortest path allows.
func TestGridLiesFlat(t *testing.T) {
	for _, side := range []int32{6, 40} { // by all pairs, and by pivots
		var edges [][2]int32
		for v := range side * side {
			if v%side > 0 {
				edges = append(edges, [2]int32{v - 1, v})
			}
			if v >= side {
				edges = append(edges, [2]int32{v - side, v})
			}
		}
		pos := Stress(int(side*side), edges)
		for _, corners := range [][2]int32{{0, side*side - 1}, {side - 1, side * (side - 1)}} {
			if d := gap(pos[corners[0]], pos[corners[1]]) / float64(side-1); d < 1.4 || d > 2.1 {
				t.Errorf("side %d: a diagonal is %.2f sides long, want between √2 and 2", side, d)
			}
		}
		if !slices.Equal(pos, Stress(int(side*side), edges)) {
			t.Errorf("side %d: a second run differs", side)
		}
	}
}

func TestComponentsDoNotOverlap(t *testing.T) {
	pos := Stress(12, [][2]int32{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {5, 6}, {6, 7}})
	for i, p := range pos {
		for j, q := range pos[:i] {
			if gap(p, q) < 0.9 {
				t.Errorf("nodes %d and %d are %.2f apart", j, i, gap(p, q))
			}
		}
	}
}
