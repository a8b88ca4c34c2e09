package btdw_test

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
)

func TestCSVKeepsTextAsTextAndNumbersInFull(t *testing.T) {
	labels := []string{"=1+1", "@sum", `a "b", c`, "two\nlines", "-3", "Zürich"}
	values := []float64{math.Pi * 1e20, 5, 1.0 / 3, 1e-300, 0, -0.1}
	var out strings.Builder
	if err := sure(btdw.NewScores(labels, values)).WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	rows := sure(csv.NewReader(strings.NewReader(out.String())).ReadAll())
	if !slices.Equal(rows[0], []string{"rank", "node", "score"}) || len(rows) != 7 {
		t.Fatalf("the file is\n%s", &out)
	}
	for i, want := range []string{"'=1+1", "'@sum", `a "b", c`, "two\nlines", "-3", "Zürich"} {
		if row := rows[i+1]; row[0] != labelOf(i) || row[1] != want || sure(strconv.ParseFloat(row[2], 64)) != values[i] {
			t.Errorf("row %d is %q", i+1, row)
		}
	}
}

func TestSortByPutsMissingNumbersLast(t *testing.T) {
	table := sure(btdw.NewTable(
		btdw.TextColumn("name", strings.Fields("e d c b a")),
		btdw.NumberColumn("x", []float64{2, math.NaN(), 1, 2, math.Inf(-1)}),
	))
	for _, c := range []struct {
		column     string
		descending bool
		want       string
	}{{"x", false, "acebd"}, {"x", true, "ebcad"}, {"name", false, "abcde"}} {
		if got := strings.Join(sure(sure(table.SortBy(c.column, c.descending)).Text("name")), ""); got != c.want {
			t.Errorf("%+v gives %s", c, got)
		}
	}
}

func TestTableStringAlignsWideTextAndQuotesControls(t *testing.T) {
	table := sure(btdw.NewTable(
		btdw.TextColumn("city", []string{"東京", "Genève", "a\x1b"}),
		btdw.NumberColumn("n", []float64{123456789, 2.0 / 3, math.NaN()}),
	))
	want := "city             n\n東京     123456789\nGenève   0.6666667\n\"a\\x1b\""
	if got := table.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestEmptyColumnsKeepTheirKind(t *testing.T) {
	none := btdw.LondonStations().Filter(func(int) bool { return false })
	if none.NumRows() != 0 || !none.IsNumeric("lat") || none.IsNumeric("name") || new(btdw.Table).String() != "" {
		t.Errorf("the empty table is\n%v", none)
	}
}

func TestTablesRefuseBadInput(t *testing.T) {
	a := btdw.TextColumn("a", []string{"1", "x"})
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewTable(a, btdw.NumberColumn("b", nil))), `"b"`, `"a"`)
	wantError[*btdw.ParameterError](t, errorOf(btdw.NewTable(a, a)), `"a"`)
	table := sure(btdw.NewTable(a))
	wantError[*btdw.ParameterError](t, errorOf(table.Numbers("a")), "row 2", `"x"`)
	wantError[*btdw.ColumnError](t, errorOf(table.Select("a", "b")), `"b"`)
}
