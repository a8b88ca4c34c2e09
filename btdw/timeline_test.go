package btdw_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/walkbook/walkbook/btdw"
)

// spelt lists each snapshot's time and edges.
func spelt(t *btdw.Timeline, err error) string {
	if err != nil {
		return err.Error()
	}
	var parts []string
	for k, g := range t.Snapshots() {
		part := t.Times()[k] + ":"
		for _, e := range g.Edges() {
			part += fmt.Sprintf(" %s%s%v", e.From, e.To, e.Weight)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

func TestTimelinesFromFiles(t *testing.T) {
	const dated = "source,target,date,weight\na,b,2024-02-01,2\nb,c,2024-01-31,1\nc,b,2024-01-02,3\na,a,2024-01-02,1\n"
	for _, c := range []struct {
		file, every string
		opts        []btdw.Option
		want        string
	}{
		{dated, "month", nil, "2024-01-01: bc1; 2024-02-01: ab1"},
		{dated, "month", []btdw.Option{btdw.Weighted(true)}, "2024-01-01: bc4; 2024-02-01: ab2"},
		{dated, "week", []btdw.Option{btdw.Directed(true)}, "2024-01-01: cb1; 2024-01-29: ab1 bc1"},
		{"140 a b\n160 b c\n160 a c\n500 a b\n", "each", nil, "140: ab1; 160: ac1 bc1; 500: ab1"},
		{"140 a b\n160 b c\n160 a c\n500 a b\n", "300", nil, "0: ab1 ac1 bc1; 300: ab1"},
		{"from;to;time\na;b;13.01.2024 09:15\nb;c;13.01.2024 10:00\n", "hour", nil, "2024-01-13 09:00:00: ab1; 2024-01-13 10:00:00: bc1"},
		{"from,to,timestamp\na,b,1700000000\nb,c,1700006400\n", "day", nil, "2023-11-14: ab1; 2023-11-15: bc1"},
		{"from,to,x\na,b,01/02/2024\nb,c,02/01/2024\n", "day", []btdw.Option{btdw.TimeColumn("x"), btdw.TimeFormat("day first")}, "2024-01-02: bc1; 2024-02-01: ab1"},
	} {
		if got := spelt(btdw.ReadTimeline(strings.NewReader(c.file), c.every, c.opts...)); got != c.want {
			t.Errorf("%q by %s gives %s, want %s", c.file, c.every, got, c.want)
		}
	}
	summary := sure(btdw.ReadTimeline(strings.NewReader(dated), "month")).String()
	for _, want := range []string{"undirected timeline: 3 nodes, 2 contacts in 2 snapshots, from 2024-01-01 to 2024-02-01", `times are from column "date"`, "1 loop dropped", "1 row merged"} {
		if !strings.Contains(summary, want) {
			t.Errorf("the summary lacks %q:\n%s", want, summary)
		}
	}

	read := func(file, every string) error { return errorOf(btdw.ReadTimeline(strings.NewReader(file), every)) }
	wantError[*btdw.ParameterError](t, read("from,to,date\na,b,01/02/2024\nb,c,03/02/2024\n", "day"), "swapped", `btdw.TimeFormat("day first")`)
	wantError[*btdw.ParameterError](t, read("from,to,date\na,b,2024-01-01\nb,c,\n", "day"), "edge 2")
	wantError[*btdw.ParameterError](t, read(dated, "fortnight"), "calendar unit")
	wantError[*btdw.FileError](t, read("a,b\nb,c\n", "day"), "time")
}

func TestTimelineFromAWorkbook(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "contacts.xlsx")
	// Format 14 shows the day and month in the reader's own order. 45323 is 1 February 2024.
	style := sure(book.NewStyle(&excelize.Style{NumFmt: 14}))
	err := errors.Join(
		book.SetSheetRow("Sheet1", "A1", &[]any{"from", "to", "date"}), book.SetSheetRow("Sheet1", "A2", &[]any{"a", "b", 45323}),
		book.SetSheetRow("Sheet1", "A3", &[]any{"b", "c", 45293.75}), book.SetCellStyle("Sheet1", "C2", "C3", style), book.SaveAs(path))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := spelt(btdw.LoadTimeline(path, "each")), "2024-01-02 18:00:00: bc1; 2024-02-01 00:00:00: ab1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, err := btdw.LoadTimeline(path+"x", "day"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestTimelineOfATable(t *testing.T) {
	ctx := t.Context()
	timeline := sure(btdw.TimelineFromTable(sure(btdw.NewTable(
		btdw.TextColumn("source", []string{"c", "a", "b", "a"}), btdw.TextColumn("target", []string{"d", "b", "c", "c"}),
		btdw.NumberColumn("time", []float64{10, 2, 9, 9}),
	)), "each"))
	// At θ = 0 the walks from a are ab, abc, abca, abcd, ac, acb and acd, and those from b are like them.
	checker(t, "Katz", []float64{1 + 3, 1 + 1, 1 + 7, 1 + 7}, 1e-14, 0)(timeline.Walks(0).Katz(ctx, 1))
	degrees := sure(timeline.Each(ctx, func(g *btdw.Graph) (*btdw.Scores, error) { return g.Degrees(), nil }))
	var got strings.Builder
	if err := degrees.Keep("time", "node", "score").WriteCSV(&got); err != nil || got.String() != "time,node,score\n2,a,1\n2,b,1\n9,c,2\n9,a,1\n9,b,1\n10,c,1\n10,d,1\n" {
		t.Errorf("got %v and\n%s", err, &got)
	}
	if union := timeline.Union(); union.NumEdges() != 4 || !slices.Equal(union.Labels(), []string{"c", "d", "a", "b"}) {
		t.Errorf("the union is %v, on %v", union, union.Labels())
	}

	_, err := timeline.Each(ctx, func(g *btdw.Graph) (*btdw.Scores, error) { return g.Walks(1).Katz(ctx, 0.9) })
	wantError[*btdw.RadiusError](t, err, "snapshot 1, at time 9")
	cancelled, cancel := context.WithCancel(ctx)
	if _, err := timeline.Each(cancelled, func(g *btdw.Graph) (*btdw.Scores, error) { cancel(); return g.Degrees(), nil }); err != context.Canceled {
		t.Errorf("cancelling gives %v", err)
	}
}

func TestTimelineMatchesLabelsHoweverAnAccentIsStored(t *testing.T) {
	const composed, apart = "Zo\u00eb", "Zoe\u0308"
	timeline := sure(btdw.NewTimeline([]*btdw.Graph{edgeGraph("a", apart), edgeGraph(composed, "b")}))
	checker(t, "Katz", []float64{3, 3, 2}, 0, 0)(timeline.Walks(0).Katz(t.Context(), 1))
}

func TestNotesOfEachSnapshotSayWhen(t *testing.T) {
	whole, broken := edgeGraph("a", "b", "b", "c"), edgeGraph("a", "b", "c", "d")
	timeline := sure(btdw.NewTimeline([]*btdw.Graph{whole, broken, whole, broken}))
	table := sure(timeline.Each(t.Context(), func(g *btdw.Graph) (*btdw.Scores, error) { return g.Distances(t.Context(), "a") }))
	if want := []string{"at time 1 and in 1 later snapshot, there is no path for 2 nodes, whose distance is +Inf"}; !slices.Equal(table.Notes(), want) {
		t.Errorf("got the notes %q", table.Notes())
	}
}

func TestMirrorImagesTieOnALongTimeline(t *testing.T) {
	// The second copy lists its nodes in another order, so it rounds differently, and in the same way every time.
	g := edgeGraph("a", "b", "a", "c", "a", "d", "b", "c", "d", "e", "a", "f", "F", "A", "E", "D", "C", "B", "D", "A", "C", "A", "B", "A")
	w := sure(btdw.NewTimeline(slices.Repeat([]*btdw.Graph{g}, 40000))).Walks(0.7)
	s := sure(w.Katz(t.Context(), 0.9, btdw.OfRadius(), btdw.Normalized()))
	if sure(s.RankOf("a")) != 1 || sure(s.RankOf("A")) != 1 {
		t.Errorf("%v and %v do not tie", sure(s.Of("a")), sure(s.Of("A")))
	}
}
