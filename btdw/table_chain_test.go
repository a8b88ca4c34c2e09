package btdw_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

func tableOfLines(lines ...string) *btdw.Table {
	return sure(btdw.ReadTable(strings.NewReader(strings.Join(lines, "\n")+"\n"), btdw.Header(true), btdw.Delimiter(',')))
}

func wantTable(t *testing.T, table *btdw.Table, lines ...string) {
	t.Helper()
	var got strings.Builder
	if err := table.WriteCSV(&got); err != nil {
		t.Fatal(err)
	}
	if want := strings.Join(lines, "\n") + "\n"; got.String() != want {
		t.Errorf("got\n%swant\n%s", got.String(), want)
	}
}

func wantNotes(t *testing.T, table *btdw.Table, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(table.Notes(), "\n"), part) {
			t.Errorf("no note mentions %q: %q", part, table.Notes())
		}
	}
}

func TestTablesAgreeWithPandas(t *testing.T) {
	python, r := testenv.RecentPython(t, "pandas", "scipy"), rand.New(rand.NewPCG(1, 2))
	const rows = 120
	numbers := func(name string, missing float64, draw func() float64) btdw.Column {
		return btdw.NumberColumn(name, tabulate(rows, func(int) float64 {
			if r.Float64() < missing {
				return math.NaN()
			}
			return draw()
		}))
	}
	table := sure(btdw.NewTable(
		btdw.TextColumn("a", tabulate(rows, func(int) string { return []string{"q", "p", "r", ""}[r.IntN(4)] })),
		numbers("b", 0.1, func() float64 { return float64(3 * r.IntN(6)) }),
		numbers("x", 0, r.NormFloat64), numbers("y", 0.1, func() float64 { return float64(r.IntN(5)) }), numbers("z", 0.6, r.ExpFloat64),
	))
	var file bytes.Buffer
	if err := table.WriteCSV(&file); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(python, "-W", "ignore", "testdata/tables.py")
	cmd.Stdin, cmd.Stderr = &file, os.Stderr
	var theirs map[string]map[string][]string
	if err := json.Unmarshal(sure(cmd.Output()), &theirs); err != nil {
		t.Fatal(err)
	}
	groups := table.GroupBy("a", "B")
	for name, ours := range map[string]*btdw.Table{
		"count": groups.Count(), "sum": groups.Sum(), "mean": groups.Mean(), "median": groups.Median(), "min": groups.Min(), "max": groups.Max(),
		"describe": table.Describe("x", "y", "z"), "merge": table.Merge(groups.Max(), "a", "b"),
		"kendall": table.Drop("b").Correlations("Kendall"), "spearman": table.Correlations("spearman", "x", "y", "z"), "pearson": table.Correlations("pearson", "x", "y", "z"),
	} {
		if len(theirs[name]) == 0 {
			t.Errorf("pandas gave no %s", name)
		}
		for column, cells := range theirs[name] {
			got := sure(ours.Numbers(column))
			want := tabulate(len(cells), func(i int) float64 { return sure(strconv.ParseFloat(cells[i], 64)) })
			for i := range min(len(got), len(want)) {
				if math.IsNaN(got[i]) && math.IsNaN(want[i]) {
					got[i], want[i] = 0, 0
				}
			}
			wantClose(t, name+" of "+column, got, want)
		}
	}
	wantNotes(t, groups.Mean(), `Left out of "z"`)
	wantNotes(t, table.Correlations("kendall"), `each pair with "z"`)
}

func TestColumnsInAChain(t *testing.T) {
	table := tableOfLines("Name,x,X", "a,1,4", "b,2,3")
	wantTable(t, table.With(btdw.TextColumn("tag", []string{"t"}), btdw.NumberColumn("x", []float64{7, 8})).Rename("NAME", "node").Sort("X", false).Drop("X").Keep("x", "TAG", "node"),
		"x,tag,node", "8,t,b", "7,t,a")
	wantTable(t, table, "Name,x,X", "a,1,4", "b,2,3")
	wantTable(t, sure(btdw.NewTable(btdw.TextColumn("c", []string{"10", "2", "1"}))).Sort("c", false), "c", "1", "2", "10")

	wantError[*btdw.ColumnError](t, table.Rename("Name", "aB").Rename("x", "Ab").Keep("ab").Err(), "could be any of", `"aB", "Ab"`)
	wantError[*btdw.ParameterError](t, table.Rename("x", "Name").Err(), "names that differ")
	wantError[*btdw.ParameterError](t, table.With(btdw.NumberColumn("y", []float64{1, 2, 3})).Err(), "a cell for each row")
	wantError[*btdw.ParameterError](t, table.GroupBy("x").Mean("Name").Err(), `row 1 holds "a"`)
	wantError[*btdw.ParameterError](t, table.GroupBy().Count().Err(), "keys")
	wantError[*btdw.ParameterError](t, table.Keep("Name").Describe().Err(), "a column of numbers")
	wantError[*btdw.ParameterError](t, table.Correlations("tau").Err(), `"kendall"`)
}

func TestNoCallLosesTheErrorOfAChain(t *testing.T) {
	g, good := sure(btdw.Path(2)), tableOfLines("node,x", "1,1", "2,2")
	bad, path := good.Drop("typo"), filepath.Join(t.TempDir(), "out.csv")
	for _, err := range []error{
		bad.With().Err(), bad.Rename("x", "y").Err(), bad.Drop().Err(), bad.Keep().Err(), bad.Sort("x", true).Err(), bad.Head(1).Err(),
		bad.Filter(func(int) bool { return true }).Err(), bad.Merge(good, "node").Err(), good.Merge(bad, "node").Err(), btdw.Stack(good, bad).Err(),
		bad.GroupBy("x").Count().Err(), bad.GroupBy("x").Mean().Err(), bad.Describe().Err(), bad.Correlations("kendall").Err(),
		errorOf(bad.Select()), errorOf(bad.SortBy("x", true)), errorOf(bad.DropMissing()), errorOf(bad.Numbers("x")), errorOf(bad.Text("x")),
		errorOf(g.Degrees().Join(bad, "node")), errorOf(g.WithAttributes(bad)), bad.WriteCSV(io.Discard), g.Save(path, bad),
	} {
		wantError[*btdw.ColumnError](t, err, `"typo"`)
	}
	for _, call := range []func(){func() { bad.NumRows() }, func() { bad.Columns() }, func() { bad.Notes() }, func() { bad.IsNumeric("x") }, func() { bad.Cell(0, 0) }} {
		func() {
			defer func() {
				err, _ := recover().(error)
				wantError[*btdw.ColumnError](t, err, `"typo"`)
			}()
			call()
		}()
	}
	if !strings.Contains(fmt.Sprint(bad), `"typo"`) {
		t.Errorf("a failed table prints as %v", bad)
	}
	for _, nothing := range []btdw.Tabular{nil, g.Attributes(), (*btdw.Joined)(nil), (*btdw.Scores)(nil), (*btdw.Partition)(nil)} {
		wantError[*btdw.ParameterError](t, good.Merge(nothing, "node").Err())
	}
}

func TestMerge(t *testing.T) {
	people := tableOfLines("id,team,x", "007,red,1", "7,blue,2", "8,,3", "9,red,4")
	merged := people.Merge(tableOfLines("Team,x", "red,10", "green,20", ",30"), "team")
	wantTable(t, merged, "id,team,x,x_2", "007,red,1,10", "7,blue,2,", "8,,3,", "9,red,4,10")
	wantNotes(t, merged, `no match in the other table (2): "blue"`, `left out (2): "green"`)
	wantTable(t, people.Keep("id").Merge(tableOfLines("id,y", "7,a", "007,b"), "id").Head(2), "id,y", "007,b", "7,a")
	wantTable(t, sure(btdw.NewTable(btdw.NumberColumn("θ", []float64{0.5}))).Merge(tableOfLines("θ,y", "0.50,a"), "θ"), "θ,y", "0.5,a")

	joined := sure(scoresOf("007 7", 5, 6).Join(people, "ID"))
	wantTable(t, joined.Keep("node").Merge(joined, "node").Merge(scoresOf("7 007", 1, 2).Named("b"), "node"),
		"node,score,rank,team,x,b", "007,5,2,red,1,2", "7,6,1,blue,2,1")

	wantError[*btdw.ParameterError](t, people.Merge(people, "team").Err(), `"red"`, "rows 1 and 4")
	wantError[*btdw.ParameterError](t, people.Merge(tableOfLines("team", "RED"), "team").Err(), `"red"`, `"RED"`)
	wantError[*btdw.ParameterError](t, people.Merge(people).Err(), "keys")
	wantError[*btdw.ColumnError](t, people.Merge(joined, "id").Err())
}

func TestStack(t *testing.T) {
	var all *btdw.Table
	for _, part := range []*btdw.Table{tableOfLines("a,b", "1,x"), tableOfLines("B,c,a", "2,3.50,4")} {
		all = btdw.Stack(all, part)
	}
	wantTable(t, all, "a,b,c", "1,x,", "4,2,3.50")
	wantNotes(t, all, `has the column "c"`, `"b" is text in some`)
	if !all.IsNumeric("a") || all.IsNumeric("b") || !all.IsNumeric("c") {
		t.Errorf("the columns have the wrong kinds:\n%v", all)
	}
	wantTable(t, btdw.Stack(tableOfLines("x", "1"), tableOfLines("X,x", "2,3")), "x,X", "1,", "3,2")
}

func TestScoresSideBySide(t *testing.T) {
	ctx, g := t.Context(), btdw.FiveNode()
	katz := func(alpha, theta float64, opts ...btdw.WalkOption) *btdw.Scores {
		return sure(g.Walks(theta).Katz(ctx, alpha, opts...))
	}
	for want, scores := range map[string][]*btdw.Scores{
		"katz,out-degree":                    {katz(0.1, 0), g.Degrees()},
		"katz θ=0,katz θ=0.5":                {katz(0.9, 0, btdw.OfRadius()), katz(0.9, 0.5, btdw.OfRadius())},
		"katz α=0.1,katz α=0.2,mine":         {katz(0.1, 1), katz(0.2, 1), katz(0.2, 0).Named("mine")},
		"katz,katz arriving,katz (2)":        {katz(0.1, 1), katz(0.1, 1, btdw.Arriving()), katz(0.1, 1)},
		"log_katz,outbreak,outbreak_std_err": {katz(0.1, 1, btdw.LogScale()), sure(g.Outbreaks(ctx, 0.5, 10, 1))},
	} {
		if got := strings.Join(btdw.SideBySide(scores...).Columns(), ","); got != "node,"+want {
			t.Errorf("got the columns %s, want %s", got, want)
		}
	}
	both := btdw.SideBySide(scoresOf("a b", 1, 2).Named("x"), scoresOf("c b", 3, 4).Named("y"))
	wantTable(t, both, "node,x,y", "a,1,", "b,2,4", "c,,3")
	wantNotes(t, both, "x has no score for 1 node")
	wantNotes(t, btdw.SideBySide(sure(g.Closeness(ctx))), "closeness: not every node")
	wantError[*btdw.ParameterError](t, btdw.SideBySide(g.Degrees(), nil).Err())
}

// Logarithms tie by their absolute gap. As plain numbers, these two would rank apart.
func TestCorrelationsKeepTheTiesOfScores(t *testing.T) {
	ctx, g := t.Context(), sure(btdw.Path(3))
	logs := sure(g.Walks(1).Katz(ctx, 0, btdw.LogScale(), btdw.Seed([]float64{1, 1 + 1e-14, 2})))
	tau := btdw.SideBySide(logs, scoresOf("1 2 3", 1, 2, 3)).Sort("score", true).Correlations("kendall")
	wantClose(t, "τ-b", sure(tau.Numbers("score")), []float64{2 / math.Sqrt(2*3), 1})
}

func TestUndefinedCorrelationsAreMissing(t *testing.T) {
	table := tableOfLines("x,flat,vast,x_std_err", "1,5,1e300,1", "2,5,2e300,1", "4,5,4e300,2").Correlations("pearson")
	wantTable(t, table.Keep("pearson", "flat"), "pearson,flat", "x,", "flat,", "vast,")
	wantClose(t, "x with a multiple of itself", sure(table.Numbers("vast"))[:1], []float64{1})
	wantNotes(t, table, "constant")
}

func TestGroupsLeaveAColumnNamedCountItsName(t *testing.T) {
	calls := tableOfLines("who,count", "a,10", "a,20", "b,5")
	wantTable(t, calls.GroupBy("who").Sum("count"), "who,row_count,count", "a,2,30", "b,1,5")
	wantTable(t, calls.GroupBy("who").Count(), "who,count", "a,2", "b,1")
	wantTable(t, calls.Head(1).GroupBy("count").Count(), "count,row_count", "10,1")
	wantError[*btdw.ParameterError](t, calls.GroupBy("who", "WHO").Count().Err(), "names that differ")
}

func TestGroupsTellOfANumberSpeltInTwoWays(t *testing.T) {
	wantNotes(t, tableOfLines("zone,x", "2.5,1", "3,1", "2.50,1").GroupBy("zone").Sum(), "2.5 and 2.50")
	if notes := tableOfLines("zone,x", "2.5,1", "2.5,2", ",3", ",4").GroupBy("zone", "x").Count().Notes(); len(notes) > 0 {
		t.Errorf("got the notes %q", notes)
	}
}

func TestSummariesOfNumbersOfAnySize(t *testing.T) {
	for _, unit := range []float64{1e-200, 1, 1e200, 5e307} {
		summary := sure(btdw.NewTable(btdw.NumberColumn("x", []float64{unit, 2 * unit, 3 * unit}))).Describe()
		wantClose(t, "mean and std", []float64{sure(summary.Numbers("mean"))[0] / unit, sure(summary.Numbers("std"))[0] / unit}, []float64{2, 1})
	}
}

func TestSortKeepsTiedScoresInOrder(t *testing.T) {
	s := scoresOf("a b c d", 0.3, 0.1, math.Nextafter(0.3, 1), math.Nextafter(0.1, 0))
	wantTable(t, s.Table().Sort("score", true).Keep("node"), "node", "a", "c", "b", "d")
	wantTable(t, btdw.SideBySide(scoresOf("e", 1).Named("x"), s).Sort("score", false).Keep("node"), "node", "b", "d", "a", "c", "e")
}

func TestStackIgnoresTheTypeOfAnEmptyColumn(t *testing.T) {
	stacked := btdw.Stack(sure(btdw.NewTable(btdw.TextColumn("x", nil))), tableOfLines("x", "1", "2"))
	wantClose(t, "x", sure(stacked.Numbers("x")), []float64{1, 2})
}

func TestDegreesOfAReversedGraphAreNamedForTheOriginal(t *testing.T) {
	g := sure(btdw.Path(2, btdw.Directed(true)))
	wantTable(t, btdw.SideBySide(g.Degrees(), g.Reverse().Degrees(), g.Reverse().Strengths(), g.Reverse().Reverse().Strengths()),
		"node,out-degree,in-degree,in-strength,out-strength", "1,1,0,0,1", "2,0,1,1,0")
}

func TestSortTellsLongIdentifiersApart(t *testing.T) {
	tweets := tableOfLines("id", "1234567890123456789", "1234567890123456788", "99")
	wantTable(t, tweets.Sort("id", false), "id", "99", "1234567890123456788", "1234567890123456789")
}
