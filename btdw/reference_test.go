package btdw_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

// A referenceCase holds values that were computed from the definition, on arcs, to 60 digits.
type referenceCase struct {
	Name        string
	Nodes       int
	Edges       [][]float64
	Directed    bool
	Theta       float64
	Radius      *float64 // nil if infinite
	Eigenvector []float64
	RowSums     map[int][]float64 `json:"row_sums"`
	Katz, Exp   []struct {
		Alpha             float64
		Out, In, Diagonal []float64
	}
}

func (c referenceCase) graph() *btdw.Graph {
	a := mat.NewDense(c.Nodes, c.Nodes, nil)
	for _, e := range c.Edges {
		i, j, weight := int(e[0])-1, int(e[1])-1, append(e, 1)[2]
		if a.Set(i, j, weight); !c.Directed {
			a.Set(j, i, weight)
		}
	}
	return sure(btdw.FromMatrix(a, btdw.Directed(c.Directed), btdw.Weighted(len(c.Edges[0]) == 3)))
}

// checker returns a function that compares scores with want, each to a relative tolerance,
// with a floor relative to the largest.
func checker(t interface {
	Helper()
	Errorf(string, ...any)
}, what string, want []float64, tolerance, floor float64) func(*btdw.Scores, error) {
	return func(s *btdw.Scores, err error) {
		t.Helper()
		if err != nil || s.Len() != len(want) {
			t.Errorf("%s: got %v and the error %v, want %d values", what, s, err, len(want))
			return
		}
		most := 0.0
		for _, v := range want {
			if !math.IsInf(v, 0) {
				most = max(most, math.Abs(v))
			}
		}
		for i, got := range s.Values() {
			if got != want[i] && (math.IsInf(want[i], 0) || !(math.Abs(got-want[i]) <= tolerance*math.Abs(want[i])+floor*most)) {
				t.Errorf("%s: entry %d is %.16g, want %.16g (%+v)", what, i, got, want[i], s.Info())
				return
			}
		}
	}
}

func checkRadius(t interface {
	Helper()
	Errorf(string, ...any)
}, got float64, err error, want, tolerance float64) {
	t.Helper()
	if err != nil || got != want && !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("the radius is %.16g with the error %v, want %.16g", got, err, want)
	}
}

func TestReferenceValues(t *testing.T) {
	var cases []referenceCase
	if err := json.Unmarshal(sure(os.ReadFile("testdata/expected.json")), &cases); err != nil || len(cases) != 38 {
		t.Fatalf("read %d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		t.Run(fmt.Sprintf("%s θ=%v", c.Name, c.Theta), func(t *testing.T) {
			ctx, g := t.Context(), c.graph()
			same := func(what string, want []float64) func(*btdw.Scores, error) { return checker(t, what, want, 1e-11, 0) }
			w := g.Walks(c.Theta)
			for k, want := range c.RowSums {
				same(fmt.Sprint("totals ", k), want)(w.Totals(ctx, k))
			}
			for _, f := range c.Katz {
				same("Katz", f.Out)(w.Katz(ctx, f.Alpha))
				same("arriving Katz", f.In)(w.Katz(ctx, f.Alpha, btdw.Arriving()))
				same("reversed Katz", f.In)(g.Reverse().Walks(c.Theta).Katz(ctx, f.Alpha))
				var diagonal []float64
				for i, label := range g.Labels() {
					diagonal = append(diagonal, sure(w.Katz(ctx, f.Alpha, btdw.SeedNodes(label))).Values()[i])
				}
				same("the resolvent's diagonal", f.Diagonal)(btdw.NewScores(g.Labels(), diagonal))
			}
			for _, f := range c.Exp {
				same("exp", f.Out)(w.Exp(ctx, f.Alpha))
				same("arriving exp", f.In)(w.Exp(ctx, f.Alpha, btdw.Arriving()))
				same("subgraph", f.Diagonal)(w.Subgraph(ctx, f.Alpha))
			}
			want := math.Inf(1)
			if c.Radius != nil {
				want = *c.Radius
				for _, past := range []float64{1, 1.000001, 1.1, 2, 100} {
					wantError[*btdw.RadiusError](t, errorOf(g.Walks(c.Theta).Katz(ctx, past*want)))
				}
			}
			got, err := w.Radius(ctx)
			checkRadius(t, got, err, want, 1e-13)
			if c.Eigenvector == nil {
				wantError[*btdw.EigenvectorError](t, errorOf(w.Eigenvector(ctx)))
			} else {
				checker(t, "eigenvector", c.Eigenvector, 1e-11, 1e-40)(w.Eigenvector(ctx))
			}
		})
	}
}
