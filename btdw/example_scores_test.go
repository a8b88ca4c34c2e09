package btdw_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/walkbook/walkbook/btdw"
)

// This ranks the London Underground, and compares the ranking with passenger numbers.
func Example() {
	scores, err := btdw.London().Walks(0.5).Katz(context.Background(), 0.26)
	if err != nil {
		log.Fatal(err)
	}
	usage, _ := btdw.LondonStations().Numbers("usage_2017")
	tau, _ := btdw.KendallTau(scores.Values(), usage)
	fmt.Println(scores.Top(1))
	fmt.Printf("IPR %.6f, τ %.3f\n", btdw.IPR(scores.Values()), tau)
	// Output:
	// rank  node              score
	//    1  Oxford Circus  11.86893
	// IPR 0.014262, τ 0.384
}

func ExampleNewScores() {
	s, _ := btdw.NewScores([]string{"a", "b"}, []float64{0.5, 2})
	fmt.Println(s)
	// Output:
	// Scores
	// rank  node  score
	//    1  b         2
	//    2  a       0.5
}

func ExampleScores() {
	s := btdw.FiveNode().Degrees()
	fmt.Println(s.Info().Measure, s.Len(), s.Labels(), s.Values(), s.Label(0), s.StdErr() == nil)
	// Output: out-degree 5 [1 2 3 4 5] [1 2 2 1 1] 1 true
}

func ExampleScores_Of() {
	s := btdw.London().Degrees()
	fmt.Println(s.Of("Baker Street"))
	fmt.Println(s.Of("Baker Stret"))
	// Output:
	// 7 <nil>
	// 0 btdw: no node is labelled "Baker Stret": did you mean "Baker Street"?
}

func ExampleScores_Ranks() {
	s, _ := btdw.NewScores([]string{"a", "b", "c", "d"}, []float64{0.9, 0.3, 0.30000000000000004, 0.1})
	fmt.Println(s.Ranks())
	// Output: [1 2 2 4]
}

func ExampleScores_MeanRanks() {
	fmt.Println(btdw.FiveNode().Degrees().MeanRanks())
	// Output: [4 1.5 1.5 4 4]
}

func ExampleScores_RankOf() {
	fmt.Println(btdw.Squid().Degrees().RankOf("7"))
	// Output: 5 <nil>
}

func ExampleScores_Best() {
	fmt.Println(btdw.Squid().Degrees().Best())
	// Output: 1 5
}

func ExampleScores_Top() {
	fmt.Println(btdw.Squid().Degrees().Top(3))
	// Output:
	// rank  node  score
	//    1  1         5
	//    2  6         3
	//    2  8         3
	// Note: 1 of the nodes tied at rank 2 did not fit.
}

func ExampleScores_Table() {
	fmt.Println(btdw.FiveNode().Degrees().Table().Head(2))
	// Output:
	// node  score  rank
	// 1         1     3
	// 2         2     1
}

func ExampleScores_Normalize() {
	s, _ := btdw.FiveNode().Degrees().Normalize(btdw.ByMax)
	fmt.Println(s.Values())
	// Output: [0.5 1 1 0.5 0.5]
}

func ExampleScores_WriteCSV() {
	s, _ := btdw.NewScores([]string{"=1+1", "Bank, City"}, []float64{0.5, 2})
	if err := s.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// rank,node,score
	// 1,"Bank, City",2
	// 2,'=1+1,0.5
}

func ExampleScores_Join() {
	s, _ := btdw.NewScores([]string{"Bank", "Oval"}, []float64{2, 1})
	zones, _ := btdw.NewTable(btdw.TextColumn("station", []string{"Bank"}), btdw.NumberColumn("zone", []float64{1}))
	joined, _ := s.Join(zones, "station")
	fmt.Println(joined)
	// Output:
	// node  score  rank  zone
	// Bank      2     1     1
	// Oval      1     2
	// Note: Nodes with no row (1): "Oval".
}

func ExampleScores_Compare() {
	a, _ := btdw.NewScores([]string{"x", "y", "z"}, []float64{3, 2, 1})
	b, _ := btdw.NewScores([]string{"z", "y", "x"}, []float64{5, 4, 6})
	c, _ := a.Compare(b)
	fmt.Println(c)
	// Output:
	// Kendall's τ-b 0.3333, Spearman's ρ 0.5000, over 3 nodes
	// node  rank_a  rank_b  change  score_a  score_b
	// x          1       1       0        3        6
	// y          2       3      -1        2        4
	// z          3       2       1        1        5
}

func ExampleIPR() {
	fmt.Println(btdw.IPR([]float64{1, 1, 1, 1}), btdw.IPR([]float64{0, 0, 0, 1}))
	// Output: 0.25 1
}

func ExampleKendallTau() {
	fmt.Println(btdw.KendallTau([]float64{1, 2, 2, 3}, []float64{1, 1, 2, 3}))
	// Output: 0.8 <nil>
}

func ExampleSpearman() {
	rho, _ := btdw.Spearman([]float64{1, 2, 3, 4}, []float64{1, 10, 1000, 100})
	fmt.Printf("%.2f\n", rho)
	// Output: 0.80
}

func ExampleNewTable() {
	t, _ := btdw.NewTable(btdw.TextColumn("name", []string{"Bank", "Oval"}), btdw.NumberColumn("zone", []float64{1, 2}))
	fmt.Println(t)
	// Output:
	// name  zone
	// Bank     1
	// Oval     2
}

func ExampleTable() {
	t := btdw.LondonStations().Head(2)
	names, _ := t.Text("name")
	usage, _ := t.Numbers("usage_2017")
	fmt.Printf("%d rows of %v; %q, %v\n", t.NumRows(), t.Columns(), names, usage)
	fmt.Println(t.IsNumeric("lat"), t.Cell(0, 1), t.Notes())
	// Output:
	// 2 rows of [name lat lon usage_2017]; ["West Ham" "Bromley-by-Bow"], [4.407093 3.750698]
	// true 51.52853 []
}

func ExampleTable_SortBy() {
	t, _ := btdw.FiveNode().Degrees().Table().SortBy("score", true)
	fmt.Println(t.Text("node"))
	// Output: [2 3 1 4 5] <nil>
}

func ExampleTable_Filter() {
	s := btdw.Squid().Degrees()
	degrees := s.Values()
	leaves := s.Table().Filter(func(row int) bool { return degrees[row] == 1 })
	fmt.Println(leaves.Text("node"))
	// Output: [2 3 4 5] <nil>
}

func ExampleTable_Select() {
	t, _ := btdw.LondonStations().Head(1).Select("usage_2017", "name")
	if err := t.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// usage_2017,name
	// 4.407093,West Ham
}

func ExampleTable_DropMissing() {
	t, _ := btdw.NewTable(btdw.NumberColumn("x", []float64{1, math.NaN(), 3}))
	t, _ = t.DropMissing("x")
	fmt.Println(t)
	// Output:
	// x
	// 1
	// 3
	// Note: Rows dropped for a missing number: 1.
}
