package btdw_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
)

func scoresOf(labels string, values ...float64) *btdw.Scores {
	return sure(btdw.NewScores(strings.Fields(labels), values))
}

func TestRanksMatchTheirDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		levels := rapid.SliceOfN(rapid.IntRange(-3, 6), 0, 30).Draw(t, "levels")
		var labels []string
		var values, best, mean []float64
		for i, level := range levels {
			noise := float64(rapid.IntRange(-8, 8).Draw(t, "noise")) * 0x1p-52
			labels, values = append(labels, labelOf(i)), append(values, float64(level)/7*(1+noise))
			var above, equal float64
			for _, other := range levels {
				if other > level {
					above++
				} else if other == level {
					equal++
				}
			}
			best, mean = append(best, above+1), append(mean, above+(equal+1)/2)
		}
		s := sure(btdw.NewScores(labels, values))
		if !slices.Equal(s.Ranks(), best) || !slices.Equal(s.MeanRanks(), mean) {
			t.Fatalf("the ranks are %v and %v, want %v and %v", s.Ranks(), s.MeanRanks(), best, mean)
		}
		for i, label := range labels {
			if got := sure(s.RankOf(label)); float64(got) != best[i] || sure(s.Of(label)) != values[i] {
				t.Fatalf("node %s has rank %d, want %v", label, got, best[i])
			}
		}
		k := rapid.IntRange(-1, len(levels)+1).Draw(t, "k")
		want := sure(s.Table().SortBy("rank", false)).Head(k)
		for _, column := range []string{"rank", "node", "score"} {
			if got, want := sure(s.Top(k).Text(column)), sure(want.Text(column)); !slices.Equal(got, want) {
				t.Fatalf("the top %d has the column %s = %v, want %v", k, column, got, want)
			}
		}
	})
}

func TestTopTellsWhenItCutsATie(t *testing.T) {
	s := scoresOf("a b c d", 1, 5, 1, 1)
	if notes := s.Top(2).Notes(); !slices.Equal(notes, []string{"2 of the nodes tied at rank 2 did not fit."}) {
		t.Errorf("the notes are %q", notes)
	}
	if notes := append(s.Top(1).Notes(), s.Top(4).Notes()...); len(notes) > 0 {
		t.Errorf("the notes are %q", notes)
	}
}

func TestScoresCannotBeChanged(t *testing.T) {
	values := []float64{1, 2}
	s := scoresOf("a b", values...)
	values[0], s.Values()[0], sure(s.Table().Numbers("score"))[0] = 9, 9, 9
	sure(s.Normalize(btdw.BySum))
	if got := s.Values(); !slices.Equal(got, []float64{1, 2}) {
		t.Errorf("the scores became %v", got)
	}
}

func TestNormalize(t *testing.T) {
	for _, scale := range []float64{1, 4e307, 1e-310} {
		s := scoresOf("a b", 3*scale, 4*scale)
		for by, want := range map[btdw.Norm][]float64{btdw.BySum: {3.0 / 7, 4.0 / 7}, btdw.ByLength: {0.6, 0.8}, btdw.ByMax: {0.75, 1}} {
			if got := sure(s.Normalize(by)).Values(); !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("norm %d at scale %g gives %v, want %v", by, scale, got, want)
			}
		}
	}
	wantError[*btdw.ParameterError](t, errorOf(scoresOf("a b", 0, 0).Normalize(btdw.BySum)), "zero")
	wantError[*btdw.ParameterError](t, errorOf(scoresOf("a", 1).Normalize(0)), "BySum")
}

func TestScoresRefuseBadInput(t *testing.T) {
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewScores([]string{"a", "a"}, []float64{1, 2})), `"a"`, "differ")
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewScores([]string{"a"}, nil)), "one for each")
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewScores([]string{"a"}, []float64{math.NaN()})), `"a"`)
	degrees := btdw.London().Degrees()
	wantError[*btdw.LabelError](t, errorOf(degrees.Of("oxford circs")), `"Oxford Circus"`)
	wantError[*btdw.LabelError](t, errorOf(degrees.RankOf("Baker St")), "Baker St")
}

func TestJoin(t *testing.T) {
	s := scoresOf("Bank Oval 7", 3, 1, 2)
	attributes := sure(btdw.NewTable(
		btdw.TextColumn("name", []string{"7", "oval ", "Bank"}),
		btdw.NumberColumn("score", []float64{70, 10, 30}),
		btdw.TextColumn("zone", []string{"C", "B", "A"}),
	))
	joined := sure(s.Join(attributes, "name"))
	want := `node  score  rank  score_2  zone
Bank      3     1       30  A
Oval      1     3
7         2     2       70  C
Note: Nodes with no row (1): "Oval".
Note: Rows that name no node (1): "oval ".
Note: "oval " may be the node "Oval".`
	if got := joined.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if !slices.Equal(joined.UnmatchedNodes, []string{"Oval"}) || !slices.Equal(joined.UnmatchedRows, []string{"oval "}) {
		t.Errorf("unmatched: %q and %q", joined.UnmatchedNodes, joined.UnmatchedRows)
	}
	if got := sure(sure(joined.DropMissing("score_2")).Numbers("score")); !slices.Equal(got, []float64{3, 2}) {
		t.Errorf("the complete rows have the scores %v", got)
	}

	byNumber := sure(s.Join(sure(btdw.NewTable(btdw.NumberColumn("id", []float64{7}))), "id"))
	if len(byNumber.UnmatchedRows) > 0 {
		t.Error("the number 7 did not match the label 7")
	}
	wantError[*btdw.ColumnError](t, errorOf(s.Join(attributes, "title")), `"name", "score"`)
	wantError[*btdw.ParameterError](t, errorOf(s.Join(attributes, "zone")), `"Bank"`, `"C"`)
	wantError[*btdw.ParameterError](t, errorOf(s.Join(btdw.Squid().Attributes(), "name")), "table")
	twice := sure(btdw.NewTable(btdw.TextColumn("name", []string{"Bank", "Oval", "Bank"})))
	wantError[*btdw.ParameterError](t, errorOf(s.Join(twice, "name")), "Bank", "rows 1 and 3")
}

func TestCompareMatchesByLabel(t *testing.T) {
	c := sure(scoresOf("a b c x", 3, 2, 1, 9).Compare(scoresOf("y c b a", 9, 20, 10, 30)))
	want := `Kendall's τ-b 0.3333, Spearman's ρ 0.5000, over 3 nodes
node  rank_a  rank_b  change  score_a  score_b
a          1       1       0        3       30
b          2       3      -1        2       10
c          3       2       1        1       20
Note: Only in a, and left out (1): "x".
Note: Only in b, and left out (1): "y".`
	if got := c.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	wantError[*btdw.ParameterError](t, errorOf(scoresOf("a b", 1, 2).Compare(scoresOf("b c", 1, 2))), "shared")
	wantError[*btdw.ParameterError](t, errorOf(scoresOf("a b", 1, 2).Compare(scoresOf("a b", 1, 1))), "constant")
}

// Long lists are sorted by their bits, so this one has both signs, both zeros and every size.
func TestRanksOfALongList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), 5e-324, -5e-324}
	for len(values) < 5000 {
		values = append(values, math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000), 1+random.Float64()*1e-3, float64(random.IntN(9)-4))
	}
	ranks := sure(btdw.NewScores(sure(btdw.Path(len(values))).Labels(), values)).Ranks()
	for i, v := range values {
		if want := 1 + floats.Count(func(other float64) bool { return other > v }, values); ranks[i] != float64(want) {
			t.Fatalf("%v has rank %v, want %d", v, ranks[i], want)
		}
	}
}

func TestLondonIsWhatItsFilesHold(t *testing.T) {
	g := sure(btdw.Load("london/edges.csv"))
	if !slices.Equal(g.Edges(), btdw.London().Edges()) {
		t.Error("the edges differ")
	}
	joined := sure(g.Degrees().Join(sure(btdw.LoadTable("london/stations.csv")), "name"))
	for _, column := range []string{"lat", "lon", "usage_2017"} {
		if !slices.Equal(sure(joined.Numbers(column)), sure(btdw.LondonStations().Numbers(column))) {
			t.Errorf("the column %s differs", column)
		}
	}
	if notes := joined.Notes(); len(notes) > 0 {
		t.Errorf("a clean join has the notes %q", notes)
	}
}

func TestLabelsMatchHoweverAnAccentIsStored(t *testing.T) {
	const composed, apart = "Z\u00fcrich", "Zu\u0308rich"
	for _, pair := range [][2]string{{composed, apart}, {apart, composed}} {
		s := sure(btdw.NewScores([]string{"Bern", pair[0]}, []float64{1, 2}))
		table := sure(btdw.NewTable(btdw.TextColumn("name", []string{pair[1], "Bern"}), btdw.NumberColumn("size", []float64{40, 13})))
		joined := sure(s.Join(table, "name"))
		if got := sure(joined.Numbers("size")); !slices.Equal(got, []float64{13, 40}) || joined.UnmatchedRows != nil {
			t.Errorf("%+q joined with %+q gives %v, and leaves %+q", pair[0], pair[1], got, joined.UnmatchedRows)
		}
	}
	both := sure(btdw.NewScores([]string{composed, apart}, []float64{1, 2}))
	if a, b := sure(both.Of(composed)), sure(both.Of(apart)); a != 1 || b != 2 {
		t.Errorf("where both spellings are labels, they score %v and %v, want 1 and 2", a, b)
	}
}
