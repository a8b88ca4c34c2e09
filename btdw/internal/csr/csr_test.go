package csr

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomEdges(r *rand.Rand, n, m int, weighted bool) Edges {
	e := Edges{N: n, Symmetric: r.IntN(2) == 0}
	for range m {
		e.From, e.To = append(e.From, r.Int32N(int32(n))), append(e.To, r.Int32N(1+r.Int32N(int32(n))))
		if weighted {
			e.Weights = append(e.Weights, float64(r.IntN(4)))
		}
	}
	return e
}

func TestBuildAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{0, 0}, {1, 3}, {2, 9}, {7, 20}, {64, 900}, {300, 70000}, {200000, 50}, {70000, 70000}, {1500, 400000}} {
		for _, weighted := range []bool{false, true} {
			e := randomEdges(r, size[0], size[1], weighted)
			want, count := map[[2]int32]float64{}, Dropped{}
			for k, i := range e.From {
				key := [2]int32{i, e.To[k]}
				if e.Symmetric {
					slices.Sort(key[:])
				}
				if _, seen := want[key]; seen {
					count.Repeats++
				}
				switch {
				case key[0] == key[1]:
					count.Loops++
				case weighted:
					want[key] += e.Weights[k]
				default:
					want[key] = 1
				}
			}
			m, dropped, err := Build(t.Context(), e)
			if err != nil {
				t.Fatal(err)
			}
			transpose := m.Transpose()
			for key, w := range want {
				i, j := int(key[0]), int(key[1])
				if w == 0 {
					count.Zeros++
				}
				if m.At(i, j) != w || transpose.At(j, i) != w || e.Symmetric && m.At(j, i) != w {
					t.Fatalf("%v: entry %v is %v, want %v", size, key, m.At(i, j), w)
				}
			}
			mutual, _ := m.Mutual(t.Context())
			for i := range e.N {
				for k, j := range m.Row(i) {
					if mutual[m.Ptr[i]+k] != (m.At(int(j), i) > 0) {
						t.Fatalf("%v: entry (%d, %d) is marked wrongly", size, i, j)
					}
				}
			}
			arcs := len(want) - count.Zeros
			if e.Symmetric {
				arcs *= 2
			}
			if dropped != count || len(m.Col) != arcs || m.Ptr[e.N] != arcs {
				t.Fatalf("%v: %d arcs and %+v, want %d and %+v", size, len(m.Col), dropped, arcs, count)
			}
		}
	}
}

func TestStrongComponentsAgreeWithReachability(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		n := 1 + r.IntN(12)
		e := randomEdges(r, n, r.IntN(3*n), false)
		m, _, _ := Build(t.Context(), e)
		var reach [12][12]bool
		for i := range n {
			for j := range n {
				reach[i][j] = i == j || m.At(i, j) > 0
			}
		}
		for k := range n {
			for i := range n {
				for j := range n {
					reach[i][j] = reach[i][j] || reach[i][k] && reach[k][j]
				}
			}
		}
		comp, count := m.StrongComponents()
		for i := range n {
			for j := range n {
				if (comp[i] == comp[j]) != (reach[i][j] && reach[j][i]) || reach[i][j] && comp[j] > comp[i] {
					t.Fatalf("%+v: components %v", e, comp)
				}
			}
		}
		if int(slices.Max(comp)) != count-1 || slices.Min(comp) != 0 {
			t.Fatalf("%d components are numbered %v", count, comp)
		}
	}
}
