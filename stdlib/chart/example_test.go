package chart_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

// A notebook draws each of these charts. Printed, a chart describes itself.
func ExampleLine() {
	thetas := []float64{0, 0.5, 1}
	fmt.Println(chart.Line(thetas, []float64{0.415, 0.317, 0.264}).XLabel("θ").YLabel("radius"))
	// Output: [Chart: line of 3 points; radius against θ]
}

func ExampleNew() {
	c := chart.New().Title("Powers").LogY()
	for _, base := range []float64{2, 3} {
		c.Line(nil, []float64{1, base, base * base}).Name(fmt.Sprint(base, "ᵏ"))
	}
	fmt.Println(c)
	// Output: [Powers: line of 3 points (2ᵏ); line of 3 points (3ᵏ)]
}

func ExampleScatter() {
	fmt.Println(chart.Scatter([]float64{1, 2}, []float64{3, 5}).Text(2, 5, "outlier").HLine(4).Name("mean"))
	// Output: [Chart: 2 points; label outlier; rule at 4 (mean)]
}

func ExampleBar() {
	fmt.Println(chart.Bar([]string{"Bank", "Waterloo"}, []float64{30.9, 91.3}).XLabel("million passengers"))
	// Output: [Chart: 2 bars]
}

func ExampleTop() {
	fmt.Println(chart.Top(btdw.London().Degrees(), 7))
	// Output: [Chart: 7 bars]
}

func ExampleHistogram() {
	fmt.Println(chart.Histogram(btdw.London().Degrees().Values()).XLabel("degree").LogY())
	// Output: [Chart: histogram of 271 values; count against degree]
}

func ExampleHeatMap() {
	fmt.Println(chart.HeatMap([]float64{1, 2, 3}, []float64{1, 2}, [][]float64{{1, 2, 3}, {2, 4, 6}}).ColorLabel("product"))
	// Output: [Chart: 3 × 2 heat map]
}

func ExampleSurface() {
	sweep := must(btdw.Squid().Sweep(context.Background(), btdw.Steps(0.1, 0.5, 5), btdw.Steps(0, 1, 3)))
	fmt.Println(chart.Surface(sweep, "ipr"))
	// Output: [Chart: 5 × 3 heat map; θ against α]
}

func ExampleKatzRanks() {
	fmt.Println(chart.KatzRanks(context.Background(), btdw.Squid(), 0.38, 4))
	// Output: [Chart: ranks of 4 nodes; Katz rank (α = 0.38) against θ]
}

func ExampleRanks() {
	thetas := btdw.Steps(0, 1, 5)
	var scores []*btdw.Scores
	for _, theta := range thetas {
		scores = append(scores, must(btdw.Squid().Walks(theta).Exp(context.Background(), 1)))
	}
	fmt.Println(chart.Ranks(thetas, scores, 4))
	// Output: [Chart: ranks of 4 nodes; rank against θ]
}

func ExampleNetwork() {
	g := btdw.London() // its attributes lon and lat place the stations
	fmt.Println(chart.Network(g, g.Degrees()).XRange(-0.2, -0.07).YRange(51.48, 51.54).Labels(5))
	// Output: [Chart: network of 271 nodes and 312 edges]
}

func ExampleRow() {
	y := []float64{1, 10, 100}
	fmt.Println(chart.Row(chart.Line(nil, y).Title("Linear"), chart.Line(nil, y).LogY().Title("Log")))
	// Output: [Chart: Linear: line of 3 points; Log: line of 3 points]
}

func ExampleOf() {
	p := plot.New()
	p.Title.Text = "Spread of θ"
	p.Add(must(plotter.NewBoxPlot(20, 0, plotter.Values{0.1, 0.2, 0.4, 0.9})))
	fmt.Println(chart.Of(p))
	// Output: [Spread of θ: gonum plot]
}

func ExampleChart_Save() {
	dir := must(os.MkdirTemp("", "figures"))
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(chart.Line(nil, []float64{1, 4, 9}).Size(3.4, 2.4).Save(filepath.Join(dir, "squares.pdf")))
	// Output: <nil>
}

func ExampleChart_Err() {
	fmt.Println(chart.Line([]float64{1, 2, 3}, []float64{1, 4}).Title("Squares").Err())
	// Output: chart.Line: x has 3 values but y has 2
}

func ExampleChart_ColorBy() {
	g := btdw.London()
	fmt.Println(chart.Network(g, g.Degrees()).ColorBy("usage_2017").Size(3.4, 3.4))
	// Output: [Chart: network of 271 nodes and 312 edges]
}

func ExampleChart_Dates() {
	days := []string{"2024-03-01", "2024-03-08", "2024-03-15"}
	fmt.Println(chart.Line(nil, []float64{3.1, 3.4, 2.9}).Dates(days).ErrorBars([]float64{0.2, 0.3, 0.2}))
	// Output: [Chart: line of 3 points]
}

func ExampleChart_Bar() {
	stations := []string{"Bank", "Waterloo"}
	fmt.Println(chart.Bar(stations, []float64{3, 5}).Name("θ = 0").Bar(stations, []float64{4, 7}).Name("θ = 1"))
	// Output: [Chart: 2 bars (θ = 0); 2 bars (θ = 1)]
}
