package chart_test

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

func TestPointsLieOverTheirTicks(t *testing.T) {
	for name, test := range map[string]struct {
		chart  *chart.Chart
		labels []string
	}{
		"linear": {chart.Scatter([]float64{10, 20, 50}, []float64{1, 2, 3}), []string{"10", "20", "50"}},
		"log":    {chart.Scatter([]float64{0.01, 10, 1000}, []float64{1, 2, 3}).LogX(), []string{"0.01", "10", "1000"}},
		"range":  {chart.Scatter([]float64{-20, 40, 900}, []float64{1, 2, 3}).XRange(-50, 50), []string{"−20", "40"}},
	} {
		p := drawSVG(t, test.chart)
		dots := p.all("circle", blue)
		if len(dots) != len(test.labels) {
			t.Fatalf("%s: %d points, want %d", name, len(dots), len(test.labels))
		}
		for i, label := range test.labels {
			if got, want := dots[i].number("cx"), p.centre(t, label); math.Abs(got-want) > 0.05 {
				t.Errorf("%s: the point at %s is at %v, and its tick at %v", name, label, got, want)
			}
		}
		if dots[1].number("cy") >= dots[0].number("cy") {
			t.Errorf("%s: a greater y is not higher", name)
		}
	}
}

func TestBarsAreInProportion(t *testing.T) {
	p := drawSVG(t, chart.Bar([]string{"a", "b", "c", "d"}, []float64{100, 25, nan, -50}))
	var lengths []float64
	for _, bar := range p.all("path", blue) {
		left, _, right, _ := bar.box()
		lengths = append(lengths, right-left)
	}
	if len(lengths) != 3 || math.Abs(lengths[0]/lengths[1]-4) > 0.01 || math.Abs(lengths[0]/lengths[2]-2) > 0.01 {
		t.Errorf("lengths %v, want 4 : 1 : 2", lengths)
	}
	p.says(t, "|c|", "1 value not drawn")
	drawSVG(t, chart.Bar(make([]string, 500), make([]float64, 500))).says(t, "The first 60 of 500 bars")
}

func TestHistogramCounts(t *testing.T) {
	for name, test := range map[string]struct {
		chart *chart.Chart
		want  []float64
	}{
		"whole numbers": {chart.Histogram([]float64{1, 2, 2, 2, 3, 3, nan}), []float64{1, 3, 2}},
		"both ends":     {chart.Histogram([]float64{0, 0.4, 0.5, 0.9, 1}).Bins(2), []float64{2, 3}},
		"log bins":      {chart.Histogram([]float64{1, 5, 20, 200, 300, 1000, 0}).LogX().Bins(3), []float64{2, 1, 3}},
	} {
		var got []float64
		for _, bar := range drawSVG(t, test.chart).all("path", blue) {
			_, top, _, bottom := bar.box()
			got = append(got, bottom-top)
		}
		if !slices.EqualFunc(got, test.want, func(h, n float64) bool { return math.Abs(h/got[0]-n/test.want[0]) < 0.01 }) {
			t.Errorf("%s: heights %v, want them in proportion to %v", name, got, test.want)
		}
	}
}

// The rows are given from the top down, so the chart has to sort them.
func TestHeatMapPutsEachValueInItsCorner(t *testing.T) {
	for _, n := range []int{2, 200} { // as shapes, and as an image
		y, z := make([]float64, n), make([][]float64, n)
		for i := range z {
			y[i], z[i] = float64(n-i), slices.Repeat([]float64{0}, n)
			for j := n / 2; j < n; j++ {
				if z[i][j] = nan; i < n/2 {
					z[i][j] = 1
				}
			}
		}
		img := must(chart.HeatMap(nil, y, z).Size(5, 5).Image(40))
		got := []string{hex(img.At(50, 50)), hex(img.At(140, 50)), hex(img.At(50, 140)), hex(img.At(140, 140))}
		if want := []string{darkest, brightest, darkest, grey}; !slices.Equal(got, want) {
			t.Errorf("%d × %d: the corners are %v, want %v", n, n, got, want)
		}
	}
}

func TestAwkwardDataIsExplained(t *testing.T) {
	for _, test := range []struct {
		chart *chart.Chart
		says  []string
	}{
		{chart.New(), []string{"no data"}},
		{chart.Line(nil, nil).LogY(), []string{"no data"}},
		{chart.Bar(nil, nil), []string{"no data"}},
		{chart.Histogram(nil), []string{"no data"}},
		{chart.HeatMap(nil, nil, nil), []string{"no data"}},
		{chart.Ranks(nil, nil, 5), []string{"no data"}},
		{chart.Scatter(nil, []float64{nan, inf}), []string{"no data", "2 values not drawn"}},
		{chart.Line(nil, []float64{1, 0, -1, 100}).LogY(), []string{"2 values not drawn", "not positive"}},
		{chart.Line(nil, []float64{7, 7, 7}), []string{"|6|7|8|"}},
		{chart.Line(nil, []float64{0.3, 0.30000000000000004}), []string{"|0.27|0.28|0.29|0.30|"}},
		{chart.Line(nil, []float64{1e-9, 1}).LogY(), []string{"|10|−9|10|−8|"}},
		{chart.HeatMap(nil, nil, [][]float64{{1, nan}}), []string{"Grey: NaN"}},
		{chart.HeatMap(nil, nil, [][]float64{{1.4286, 1.4286}}), []string{"|0|1|0|1.429|"}},
		{chart.Histogram(slices.Repeat([]float64{7}, 9)).LogY(), []string{"|count|1|2|5|10|"}},
	} {
		drawSVG(t, test.chart).says(t, test.says...)
	}
}

func TestLineBreaksAtNaNAndKeepsLonePoints(t *testing.T) {
	p := drawSVG(t, chart.Line(nil, []float64{1, 2, nan, 3, nan, 4, 5}))
	pieces := slices.DeleteFunc(p.all("path", "none"), func(e element) bool { return e.attr("stroke") != blue })
	if len(pieces) != 2 || len(p.all("circle", blue)) != 1 {
		t.Errorf("%d lines and %d dots, want 2 and 1", len(pieces), len(p.all("circle", blue)))
	}
}

func TestAnyNumbersDraw(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3),
		rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 1 + 1e-11, nan, inf, -inf, 5e-324, 1e-300, math.MaxFloat64, -math.MaxFloat64}))
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 4).Draw(t, "n")
		x, y := rapid.SliceOfN(number, n, n).Draw(t, "x"), rapid.SliceOfN(number, n, n).Draw(t, "y")
		charts := []*chart.Chart{chart.Line(x, y), chart.Scatter(x, y), chart.Histogram(x), chart.Bar(make([]string, n), x),
			chart.HeatMap(nil, nil, [][]float64{x, y}), chart.NamedHeatMap([]string{"x", "y"}, make([]string, n), [][]float64{x, y}),
			chart.Line(x, y).Dates(nil), chart.Histogram(x).Dates(nil)}
		sizes := slices.Clone(y)
		for i, v := range sizes {
			sizes[i] = min(math.Abs(v), math.MaxFloat64)
		}
		charts = append(charts, chart.Line(y, x).ErrorBars(sizes), chart.Bar(make([]string, n), x).ErrorBars(sizes))
		if c := chart.HeatMap(x, nil, [][]float64{y}); c.Err() == nil {
			charts = append(charts, c)
		}
		if n > 1 {
			charts = append(charts, chart.Network(must(btdw.Path(n)), nil).At(x, y), chart.Network(must(btdw.Path(n)), nil).ColorBy(x).SizeBy(y))
			edges := table(btdw.TextColumn("source", strings.Fields("1 2 3")[:n-1]), btdw.TextColumn("target", strings.Fields("2 3 4")[:n-1]), btdw.NumberColumn("w", sizes[1:]))
			if c := chart.Network(must(btdw.Path(n)), nil).WidthBy(edges); c.Err() == nil {
				charts = append(charts, c)
			}
		}
		log := rapid.Bool().Draw(t, "log")
		for _, c := range charts {
			if log {
				c.LogX().LogY().LogColor()
			}
			drawSVG(t, c)
		}
		if err := rapid.SampledFrom(charts).Draw(t, "live").Write(io.Discard, "json"); err != nil {
			t.Fatalf("%v", err)
		}
	})
}

func TestAMillionPointsMakeASmallFile(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	x, y := make([]float64, 1e6), make([]float64, 1e6)
	for i := range x {
		x[i], y[i] = rng.NormFloat64(), rng.NormFloat64()
	}
	for _, c := range []*chart.Chart{chart.Scatter(x, y), chart.Line(nil, y), chart.Histogram(x)} {
		if p := drawSVG(t, c); p.size > 500_000 || len(p.Elements) > 500 {
			t.Errorf("%v: %d bytes and %d elements", c, p.size, len(p.Elements))
		}
		var live strings.Builder
		if err := c.Write(&live, "json"); err != nil || live.Len() > 250_000 {
			t.Errorf("%v: %d bytes for the page, and %v", c, live.Len(), err)
		}
	}
}

func TestThinningKeepsASpike(t *testing.T) {
	y := make([]float64, 200_000)
	y[100_001] = 1
	img := must(chart.Line(nil, y).Image(96))
	for x := 300; x < 350; x++ {
		if r, _, b, _ := img.At(x, 100).RGBA(); b > r+0x3000 {
			return
		}
	}
	t.Error("the one high point is not drawn")
}

func TestBadArgumentsNameTheirCause(t *testing.T) {
	one, g := []float64{1}, btdw.Squid()
	for want, c := range map[string]*chart.Chart{
		"x has 1 value but y has 0":      chart.Line(one, nil).Title("the first fault is kept").Bins(0),
		"0 labels but 1 value":           chart.Bar(nil, one),
		"z[1] has 0 values":              chart.HeatMap(nil, nil, [][]float64{one, nil}),
		"z has 0 rows":                   chart.HeatMap(one, one, nil),
		"none repeated":                  chart.HeatMap([]float64{1, 1}, nil, [][]float64{{1, 2}}),
		"the lower first":                chart.Line(one, one).XRange(2, 1),
		"cannot start at 0":              chart.Line(one, one).YRange(0, 1).LogY(),
		"want inches":                    chart.New().Size(800, 600),
		"applies to a histogram":         chart.Line(one, one).Bins(3),
		"applies to a network":           chart.Line(one, one).At(one, one),
		"11 nodes, but there are 1":      chart.Network(g, nil).At(one, one),
		"want latitudes":                 chart.Network(g, nil).Map(one, []float64{120}),
		"name none of the graph's":       chart.Network(g, btdw.London().Degrees()),
		"too large to lay out":           chart.Network(must(btdw.Path(50_001)), nil),
		"the graph is nil":               chart.Network(nil, nil),
		`no column "alpha"`:              chart.Surface(btdw.LondonStations(), "lat"),
		"top = 0":                        chart.Ranks(nil, nil, 0),
		"Scatter: x has":                 chart.Row(chart.New(), chart.Scatter(one, nil)),
		"set the rest on what they hold": chart.Of(plot.New()).LogX(),
		"has no attributes":              chart.Network(g, nil).ColorBy("side"),
		`no column "side"`:               chart.Network(btdw.London(), nil).SizeBy("side"),
		"11 nodes but is given 1 value":  chart.Network(g, nil).ColorBy(one),
		"a size needs numbers":           chart.Network(g, nil).SizeBy(g.Labels()),
		"the type int is not valid":      chart.Network(g, nil).ColorBy(3),
		"Select two":                     chart.Network(g, nil).ColorBy(btdw.LondonStations()),
		"has no weights":                 chart.Network(g, nil).WidthBy("weight"),
		`no column "source"`:             chart.Network(g, nil).WidthBy(btdw.LondonStations()),
		"none negative":                  chart.Line(one, one).ErrorBars([]float64{-1}),
		"1 value but 0 distances":        chart.Line(one, one).ErrorBars(nil),
		`"03/04/2024" is not a date`:     chart.Line(one, one).Dates([]string{"03/04/2024"}),
		"divide milliseconds":            chart.Line(one, one).Dates([]float64{1.7e12}),
		"needs numbers or dates":         chart.Lines(btdw.LondonStations(), "name", "lat"),
		"the table has no columns":       chart.Bars((*btdw.Table)(nil)),
		"z[0] has 1 value":               chart.NamedHeatMap([]string{"a"}, nil, [][]float64{one}),
		"the chart is nil":               nil,
	} {
		if err := c.Write(&strings.Builder{}, "svg"); err == nil || !strings.Contains(err.Error(), want) || c.String() != err.Error() {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestChartKeepsItsOwnData(t *testing.T) {
	y := []float64{1, 2, 3}
	c := chart.Line(nil, y)
	before := drawSVG(t, c).words()
	y[2] = 1000
	if after := drawSVG(t, c).words(); after != before {
		t.Errorf("the axes changed from %s to %s", before, after)
	}
}
