package btdw_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// showRead prints the edges that Read finds in text.
func showRead(text string, opts ...btdw.Option) {
	g, err := btdw.Read(strings.NewReader(text), opts...)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(g.Edges())
}

func ExampleLoad() {
	g, err := btdw.Load("london/edges.csv")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g)
	// Output:
	// undirected graph: 271 nodes, 312 edges
	//   read as an edge list separated by commas (UTF-8)
	//   edges run from column "source" to column "target"
	//   the file does not state a direction, so it was read as undirected; btdw.Directed(true) reads each edge as an arc
}

func ExampleRead() {
	g, err := btdw.Read(strings.NewReader("digraph { a -> b -> c }"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g)
	// Output:
	// directed graph: 3 nodes, 2 edges
	//   read as DOT (UTF-8)
}

func ExampleLoadTable() {
	stations, err := btdw.LoadTable("london/stations.csv")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stations.NumRows(), stations.Columns())
	// Output: 271 [name lat lon usage_2017]
}

func ExampleReadTable() {
	t, err := btdw.ReadTable(strings.NewReader("agent;score\n007;1,5\n7;2\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Text("agent"))
	fmt.Println(t.Numbers("score"))
	// Output:
	// [007 7] <nil>
	// [1.5 2] <nil>
}

func ExampleGraph_Write() {
	g, err := btdw.FromEdges([]btdw.Edge{{From: "=1+1", To: "two"}})
	if err != nil {
		log.Fatal(err)
	}
	if err := g.Write(os.Stdout, "csv", g.Degrees()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Source,Target,Type,source_degree,target_degree
	// '=1+1,two,Undirected,1,1
}

func ExampleGraph_Save() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	g, path := btdw.London(), filepath.Join(dir, "london.gexf")
	fmt.Println(g.Save(path, g.Degrees()))
	if back, err := btdw.Load(path); err == nil {
		fmt.Println(back.Attributes().Columns())
	}
	// Output:
	// <nil>
	// [node lat lon usage_2017 degree]
}

func ExampleFormat() {
	showRead("a b c\nb c\n", btdw.Format("adjlist"))
	// Output: [{a b 1} {a c 1} {b c 1}]
}

func ExampleEncoding() {
	showRead("\xc4\xe0,\xcd\xe5\xf2\n", btdw.Encoding("windows-1251"))
	// Output: [{Да Нет 1}]
}

func ExampleDelimiter() {
	showRead("a:b\n", btdw.Delimiter(':'))
	// Output: [{a b 1}]
}

func ExampleDecimalComma() {
	showRead("a;b;1.500\n", btdw.Weighted(true), btdw.DecimalComma(true))
	// Output: [{a b 1500}]
}

func ExampleHeader() {
	showRead("wer,wen\nAnna,Ben\n", btdw.Header(true))
	// Output: [{Anna Ben 1}]
}

func ExampleSkipLines() {
	showRead("draft,2\nAnna,Ben\n", btdw.SkipLines(1))
	// Output: [{Anna Ben 1}]
}

func ExampleSheet() {
	showRead("a,b\n", btdw.Sheet("Links"))
	// Output: btdw: the data: btdw.Sheet was given, but the file is not an Excel workbook
}

func ExampleColumns() {
	showRead("day,payee,payer\nMon,Ben,Anna\n", btdw.Columns("payer", "payee"), btdw.Directed(true))
	// Output: [{Anna Ben 1}]
}

func ExampleWeightColumn() {
	showRead("from,to,km,minutes\na,b,3,12\n", btdw.WeightColumn("minutes"))
	// Output: [{a b 12}]
}

func ExampleLabelColumn() {
	showRead(`graph { 1 [label=Anna]; 2 [label=Ben]; 1 -- 2 }`, btdw.LabelColumn("label"))
	// Output: [{Anna Ben 1}]
}

func ExampleBipartite() {
	showRead("user,item\n1,1\n", btdw.Bipartite(true))
	// Output: [{left:1 right:1 1}]
}

func ExampleStrict() {
	const text = "# Nodes: 3 Edges: 2\n1 2\n"
	showRead(text)
	showRead(text, btdw.Strict(false))
	// Output:
	// btdw: the data, line 2: the file declares 2 edges but ends after 1, so it seems to be cut off; btdw.Strict(false) loads it as it is
	// [{1 2 1}]
}
