package display

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
)

// browse returns a function that asks about v, and gives the total and the first cell of each row.
func browse(t *testing.T, v any) func(question string) string {
	ask := Answerer(v)
	return func(question string) string {
		t.Helper()
		text, err := ask(t.Context(), []byte(question))
		if err != nil {
			return err.Error()
		}
		var a answer
		if err := json.Unmarshal(text, &a); err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(a.Total, ":")
		for _, row := range a.Rows {
			got += " " + strings.TrimSpace(row[0])
		}
		return got
	}
}

func TestBrowsingATable(t *testing.T) {
	table, err := btdw.NewTable(
		btdw.TextColumn("name", []string{"n10", "N2", "Émile", "n1", "a"}),
		btdw.NumberColumn("x", []float64{1 + 1e-12, math.NaN(), 1, -20, 1}))
	if err != nil {
		t.Fatal(err)
	}
	ask := browse(t, table)
	for _, c := range [][2]string{
		{`{"count": 9}`, "5: n10 N2 Émile n1 a"},
		{`{"from": 3, "count": 1}`, "5: n1"},
		{`{"from": 7, "count": 1}`, "5:"},
		{`{"from": -1, "count": -1}`, "5:"},
		{`{"sort": 0, "count": 9}`, "5: a n1 N2 n10 Émile"},
		{`{"sort": 1, "count": 9}`, "5: n1 Émile a n10 N2"},
		{`{"sort": 1, "descending": true, "count": 9}`, "5: n10 Émile a n1 N2"},
		{`{"search": " N1", "sort": 1, "count": 9}`, "2: n1 n10"},
		{`{"search": "é", "count": 9}`, "1: Émile"},
		{`{"search": "-2", "count": 9}`, "1: n1"},
		{`{"search": "absent", "count": 9}`, "0:"},
		{`{"sort": 2}`, "the table has no column 2 to sort by"},
	} {
		if got := ask(c[0]); got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestBrowsingScoresReachesEveryNode(t *testing.T) {
	scores := btdw.London().Degrees()
	if html := string(Render(scores)[htmlType]); !strings.Contains(html, `<table aria-rowcount="272">`) {
		t.Errorf("the still form does not count 271 rows and a header: %.200s", html)
	}
	if got := browse(t, scores)(`{"search": "amersham"}`); got != "1:" {
		t.Errorf("a station outside the top ten: %s", got)
	}
}

func TestBrowsingASliceSeesTheRowsThatWereShown(t *testing.T) {
	rows := []struct{ id int64 }{{1<<60 + 1}, {1 << 60}, {-3}}
	ask := browse(t, rows)
	rows[2].id = 7
	if got, want := ask(`{"sort": 0, "count": 3}`), fmt.Sprint("3: ", -3, 1<<60, 1<<60+1); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestGroupsAreTables(t *testing.T) {
	table, err := btdw.NewTable(btdw.TextColumn("community", []string{"10", "9", "10"}))
	if err != nil {
		t.Fatal(err)
	}
	if got := browse(t, table.GroupBy("community"))(`{"sort": 0, "count": 2}`); got != "2: 9 10" {
		t.Errorf("got %q", got)
	}
	failed := table.GroupBy("absent")
	if text := Text(failed); Answerer(failed) != nil || !strings.Contains(text, `no column "absent"`) || strings.Contains(text, "panic") {
		t.Errorf("a table that carries an error shows as %q", text)
	}
}

func TestAPartitionShowsItsCommunities(t *testing.T) {
	p, err := btdw.London().Communities(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := browse(t, p)(`{"sort": 0, "from": 8, "count": 2}`), fmt.Sprint(p.Count(), ": 9 10"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyTablesAnswer(t *testing.T) {
	for _, v := range []any{nil, 1, []int{1}, (*btdw.Table)(nil), []*btdw.Scores{nil}, btdw.London(), Bundle{}} {
		if Answerer(v) != nil {
			t.Errorf("a %T answers", v)
		}
	}
}

func TestAnInterruptedSortIsNotKept(t *testing.T) {
	rows := make([]struct{ N int }, 3*checkEvery)
	for i := range rows {
		rows[i].N = -i
	}
	ask, question := Answerer(rows), []byte(`{"sort": 0, "count": 1}`)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ask(ctx, question); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if got, err := ask(t.Context(), question); string(got) != `{"total":12288,"rows":[["-12287"]]}` {
		t.Errorf("got %s, %v", got, err)
	}
}

func BenchmarkBrowseMillionRows(b *testing.B) {
	names, numbers := make([]string, 1e6), make([]float64, 1e6)
	for i := range names {
		names[i], numbers[i] = fmt.Sprint("node ", i*7919%1_000_003), math.Sin(float64(i))
	}
	table, err := btdw.NewTable(btdw.TextColumn("name", names), btdw.NumberColumn("x", numbers))
	if err != nil {
		b.Fatal(err)
	}
	for name, question := range map[string]string{"text": `{"sort": 0}`, "numbers": `{"sort": 1}`, "search": `{"search": "node 77"}`} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Answerer(table)(b.Context(), []byte(question)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
