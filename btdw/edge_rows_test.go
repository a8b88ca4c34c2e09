package btdw

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func csvOf(t *testing.T, table *Table) string {
	t.Helper()
	var text strings.Builder
	if err := table.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(strings.TrimSpace(text.String()), "\n", " ")
}

func readText(t *testing.T, text string, opts ...Option) *Graph {
	t.Helper()
	g, err := Read(strings.NewReader(text), opts...)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

const calls = "from,to,weight,day\na,b,1,Mon\nb,a,2,Tue\nb,b,9,Tue\nb,c,4,Wed\na,b,8,Thu\n"

func TestEdgeTableKeepsOtherColumns(t *testing.T) {
	weighted := Weighted(true)
	for name, c := range map[string]struct {
		text, want string
		opt        Option
	}{
		"no other columns": {"1 2\n2 1\n2 3\n", "source,target,weight 1,2,1 2,3,1", nil},
		"only weights":     {"1 2 5\n2 1 4\n2 3 1\n", "source,target,weight 1,2,9 2,3,1", weighted},
		"repeats":          {calls, "source,target,weight,day a,b,1,Mon b,a,2,Tue b,c,4,Wed a,b,8,Thu", weighted},
		"unused weights":   {calls, "source,target,weight,original weight,day a,b,1,1,Mon b,a,1,2,Tue b,c,1,4,Wed a,b,1,8,Thu", nil},
		"time first":       {"20 7 8\n40 8 9\n40 9 7\n", "source,target,weight,column 1 7,8,1,20 8,9,1,40 9,7,1,40", nil},
		"ragged":           {"1\t2\tx\ty\n2\t3\n3\t1\tz\n", "source,target,weight,column 3,column 4 1,2,1,x,y 2,3,1,, 3,1,1,z,", nil},
		"decimal commas":   {"from;to;km\na;b;1,5\nb;c;1.000\n", "source,target,weight,km a,b,1,1.5 b,c,1,1000", nil},
		"mixed directions": {"Source,Target,Type,day\na,b,Undirected,Mon\nb,c,Directed,Tue\n", "source,target,weight,day a,b,1,Mon b,c,1,Tue b,a,1,Mon", nil},
		"dicts":            {"a b {'weight': 2, 'kind': 'x'}\nb c {}\n", "source,target,weight,kind a,b,2,x b,c,1,", weighted},
		"JSON":             {`[{"from": "a", "to": "b"}, {"from": "b", "to": "c", "p": 1, "q": true}]`, "source,target,weight,p,q a,b,1,, b,c,1,1,true", nil},
		"GML":              {`graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 3 line "x" ] ]`, "source,target,weight,line 1,2,3,x", weighted},
		"DOT":              {`graph { edge [color=red]; a -- b; b -- c [color=blue] }`, "source,target,weight,color a,b,1,red b,c,1,blue", nil},
		"GEXF":             {`<gexf><graph><edges><edge source="a" target="b" start="2001"/></edges></graph></gexf>`, "source,target,weight,start a,b,1,2001", nil},
		"GraphML": {`<graphml><key id="k" for="edge" attr.name="line"><default>x</default></key><graph><edge source="a" target="b"/>` +
			`<edge source="b" target="c"><data key="k">y</data></edge></graph></graphml>`, "source,target,weight,line a,b,1,x b,c,1,y", nil},
	} {
		if got := csvOf(t, readText(t, c.text, c.opt).EdgeTable()); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
}

// Long lists of numbers are read by blocks, and odd lines among them one by one.
func TestEdgeTableOfALongList(t *testing.T) {
	var text strings.Builder
	var want []float64
	for k := range 40_000 {
		if k%9000 == 8999 {
			text.WriteString("# remark\n")
		}
		want = append(want, float64(k*7919%100_003))
		fmt.Fprintln(&text, k%200, 200+k*k%777, 1+k%3, want[k])
	}
	got, err := readText(t, text.String(), Weighted(true)).EdgeTable().Numbers("column 4")
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %d numbers, %v", len(got), err)
	}
}

func TestDerivedGraphsKeepTheirRows(t *testing.T) {
	g := readText(t, calls, Directed(true), Weighted(true))
	withoutA, _ := g.Without("a")
	for want, h := range map[string]*Graph{
		"b,a,1,Mon a,b,2,Tue c,b,4,Wed b,a,8,Thu": g.Reverse(),
		"b,c,4,Wed":           withoutA,
		"c,b,4,Wed":           withoutA.Reverse(),
		"b,a,2,Tue b,c,4,Wed": g.FilterEdges(func(e Edge) bool { return e.From == "b" }),
	} {
		if got := csvOf(t, h.EdgeTable()); got != "source,target,weight,day "+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFromTable(t *testing.T) {
	table, _ := NewTable(TextColumn("day", []string{"Mon", "Tue", "Tue"}), TextColumn("who", []string{"007", "7", " x"}),
		TextColumn("whom", []string{"7", " x", "007"}), NumberColumn("calls", []float64{0.1, 1e-30, 3}))
	g, err := FromTable(table, Weighted(true), Directed(true))
	if want := []Edge{{"007", "7", 0.1}, {"7", " x", 1e-30}, {" x", "007", 3}}; err != nil || !slices.Equal(g.Edges(), want) {
		t.Fatalf("got %v, %v", g, err)
	}
	back, err := FromTable(g.EdgeTable(), Weighted(true), Directed(true))
	if err != nil || csvOf(t, back.EdgeTable()) != csvOf(t, g.EdgeTable()) {
		t.Errorf("got %v, %v", back, err)
	}

	matrix, _ := NewTable(TextColumn("node", []string{"a", "b"}), NumberColumn("b", []float64{2, 0}), NumberColumn("a", []float64{0, 2}))
	if g, err := FromTable(matrix, Weighted(true)); err != nil || !slices.Equal(g.Edges(), []Edge{{"a", "b", 2}}) {
		t.Errorf("got %v, %v for a matrix", g, err)
	}

	gap, _ := NewTable(TextColumn("source", []string{"a", "b"}), TextColumn("target", []string{"b", ""}))
	if _, err := FromTable(gap); err == nil || !strings.Contains(err.Error(), "the table, row 2") {
		t.Errorf("got %v for a row with no target", err)
	}
	failure := errors.New("an earlier step failed")
	if _, err := FromTable(failedTable(failure)); err != failure || failedTable(failure).Save("t.csv") != failure {
		t.Errorf("got %v for a failed table", err)
	}
}

func TestContactsHaveEveryRowsTime(t *testing.T) {
	for text, want := range map[string]string{
		calls:                                    `column "day": a-b@Mon b-a@Tue b-b@Tue b-c@Wed a-b@Thu`,
		"20 7 8\n40 8 9\n40 9 7\n":               "column 1: 7-8@20 8-9@40 9-7@40",
		"1 2 5\n2 3 4\n3 1 9\n1 2 2\n":           "column 3: 1-2@5 2-3@4 3-1@9 1-2@2",
		"2024-03-01,a,b\n2024-02-01,b,c\n":       "column 1: a-b@2024-03-01 b-c@2024-02-01",
		"% sym positive\n1 2 1 7\n2 3 2 5\n":     "column 4: 1-2@7 2-3@5",
		"from,to,n,sent\na,b,1,1/2/24\n":         `column "sent": a-b@1/2/24`,
		"from,to,year,travel_time\na,b,1999,5\n": `column "year": a-b@1999`,
		`[{"from": "a", "to": "b", "ts": 5}]`:    `the attribute "ts": a-b@5`,
		"from,to,year,month\na,b,1999,5\n":       "btdw.TimeColumn",
		"from,to\na,b\n":                         "no times",
		"1 2 3\n1 3 1\n2 1 3\n3 2 1\n":           `btdw.Columns("2", "3")`,
	} {
		c, err := readContacts(strings.NewReader(text), nil)
		if err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %s", text, err, want)
			}
			continue
		}
		got := c.timeName + ":"
		for k, time := range c.times {
			got += fmt.Sprintf(" %s-%s@%s", c.names.At(int(c.from[k])), c.names.At(int(c.to[k])), time)
		}
		if got != want {
			t.Errorf("%q:\ngot  %s\nwant %s", text, got, want)
		}
	}
	table, _ := NewTable(TextColumn("from", []string{"a"}), TextColumn("to", []string{"b"}), NumberColumn("year", []float64{1999}), NumberColumn("month", []float64{5}))
	if c, err := tableContacts(table, []Option{TimeColumn("month")}); err != nil || !slices.Equal(c.times, []string{"5"}) {
		t.Errorf("got %v, %v for a column by name", c, err)
	}
}
