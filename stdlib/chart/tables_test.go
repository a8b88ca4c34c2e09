package chart_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

// baseline returns the height of a text on the page.
func (p picture) baseline(t *testing.T, text string) float64 {
	t.Helper()
	for _, e := range p.all("text", "") {
		if e.Text == text {
			return e.number("y")
		}
	}
	t.Fatalf("%q is not in %s", text, p.words())
	return 0
}

func TestMatrixPutsValuesUnderTheirNames(t *testing.T) {
	p := drawSVG(t, chart.Matrix(table(btdw.TextColumn("line", []string{"north", "south"}),
		btdw.NumberColumn("am", []float64{0.25, -1}), btdw.NumberColumn("pm", []float64{0, nan}))))
	for value, names := range map[string][2]string{"0.25": {"north", "am"}, "−1.00": {"south", "am"}, "0.00": {"north", "pm"}} {
		if math.Abs(p.baseline(t, value)-p.baseline(t, names[0])) > 3 || math.Abs(p.centre(t, value)-p.centre(t, names[1])) > 3 {
			t.Errorf("%s is not at %v", value, names)
		}
	}
	if p.baseline(t, "north") > p.baseline(t, "south") {
		t.Error("the first row is not on top")
	}
	if len(p.all("path", "#f7f7f7")) == 0 || len(p.all("path", "#2166ac")) == 0 {
		t.Error("zero is not white, or the least value not blue")
	}
	p.says(t, "Grey: NaN")
	drawSVG(t, chart.NamedHeatMap([]string{"a"}, make([]string, 4), [][]float64{{1, 0.9962, -0.99999, 0.994}})).says(t, "|1.00|0.996|−0.999|0.99|")
}

func TestLargeNamedHeatMapKeepsItsFirstRowOnTop(t *testing.T) {
	names, z := make([]string, 100), make([][]float64, 100)
	for i := range z {
		names[i], z[i] = strconv.Itoa(i), slices.Repeat([]float64{float64(i / 50)}, 100)
	}
	c := chart.NamedHeatMap(names, names, z).Size(5, 5)
	if img := must(c.Image(40)); hex(img.At(90, 30)) != darkest || hex(img.At(90, 140)) != brightest {
		t.Errorf("the top is %s and the bottom %s", hex(img.At(90, 30)), hex(img.At(90, 140)))
	}
	drawSVG(t, c).says(t, "One row in 4 is named")
}

func TestBarsGroupByLabel(t *testing.T) {
	p := drawSVG(t, chart.Bar([]string{"aa", "bb"}, []float64{4, 2}).Bar([]string{"cc", "aa"}, []float64{3, 1}))
	first, second := p.all("path", blue), p.all("path", vermilion)
	left, _, right, bottom := first[0].box()
	otherLeft, top, otherRight, _ := second[1].box()
	if math.Abs(top-bottom) > 0.02 || math.Abs((right-left)/(otherRight-otherLeft)-4) > 0.01 || math.Abs(top-p.baseline(t, "aa")) > 4 {
		t.Errorf("the bars of aa are %v and %v", first[0].attr("d"), second[1].attr("d"))
	}
	p.says(t, "|aa|bb|cc|")
}

func TestChartsOfATable(t *testing.T) {
	means := table(btdw.TextColumn("day", []string{"2024-01-01", "2024-01-02"}), btdw.NumberColumn("count", []float64{9, 8}),
		btdw.NumberColumn("x", []float64{1, 2}), btdw.TextColumn("remark", []string{"", ""}), btdw.NumberColumn("y", []float64{3, 4}))
	for want, c := range map[string]*chart.Chart{
		"[Chart: 2 bars (x); 2 bars (y)]":                     chart.Bars(means),
		"[Chart: 2 bars; day against count]":                  chart.Bars(means, "day", "count"),
		"[Chart: line of 2 points (x); line of 2 points (y)]": chart.Lines(means),
		"[Chart: 2 points; x against y]":                      chart.Points(means, "y", "x"),
	} {
		if c.String() != want {
			t.Errorf("got %v, want %s", c, want)
		}
	}
	drawSVG(t, chart.Lines(means)).says(t, "|2 Jan 00:00|")
}

func TestErrorBarsEndAtTheirValues(t *testing.T) {
	// The second and third points mark where the first one's bar must end.
	p := drawSVG(t, chart.Scatter([]float64{0, 1, 2}, []float64{10, 7, 15}).ErrorBars([]float64{3, nan, nan}, []float64{5, nan, nan}))
	dots := p.all("circle", blue)
	want := "M" + dots[0].attr("cx") + " " + dots[1].attr("cy") + "V" + dots[2].attr("cy") + "M"
	if !slices.ContainsFunc(p.all("path", "none"), func(e element) bool {
		return strings.HasPrefix(e.attr("d"), want) && strings.Count(e.attr("d"), "M") == 3
	}) {
		t.Errorf("no bar with two caps starts %s", want)
	}

	p = drawSVG(t, chart.Bar([]string{"a", "b"}, []float64{4, 6}).ErrorBars([]float64{2, nan}))
	_, _, end, _ := p.all("path", blue)[1].box()
	if !slices.ContainsFunc(p.all("path", "none"), func(e element) bool {
		return strings.Contains(e.attr("d"), "H"+strconv.FormatFloat(end, 'f', -1, 64)+"M")
	}) {
		t.Error("4 ± 2 does not end where the bar of 6 does")
	}
}

func TestDatesLieOverTheirTicks(t *testing.T) {
	london := must(time.LoadLocation("Europe/London"))
	for name, test := range map[string]struct {
		dates  any
		labels []string
	}{
		"years":   {[]string{"1990", "2020-01-01T00:00:00Z"}, []string{"1990", "2020"}},
		"months":  {[]string{"2023-11", "2024/03/01"}, []string{"Nov 2023", "Mar"}},
		"days":    {[]float64{1709078400, 1709424000}, []string{"28 Feb 2024", "3 Mar"}},
		"minutes": {[]string{"2024-05-01T23:50+09:00", "2024-05-02 00:10+09:00"}, []string{"1 May 23:50", "00:10"}},
		"the clocks go forward": {
			[]time.Time{time.Date(2024, 3, 30, 23, 0, 0, 0, london), time.Date(2024, 3, 31, 4, 0, 0, 0, london)},
			[]string{"30 Mar 23:00", "04:00"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := drawSVG(t, chart.Scatter(nil, []float64{1, 2}).Dates(test.dates))
			for i, dot := range p.all("circle", blue) {
				if got, want := dot.number("cx"), p.centre(t, test.labels[i]); math.Abs(got-want) > 0.05 {
					t.Errorf("the point at %s is at %v, and its tick at %v", test.labels[i], got, want)
				}
			}
		})
	}
}
