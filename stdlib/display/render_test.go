package display_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
	"github.com/walkbook/walkbook/stdlib/display"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type node struct {
	Value int
	Next  *node
}

type celsius float64

func (c celsius) String() string { return fmt.Sprintf("%.1f°C", float64(c)) }

type fragile struct{ n int }

func (f *fragile) String() string { return fmt.Sprint(1 / f.n) }

type ownForms struct{ forms display.Bundle }

func (o ownForms) MIMEBundle() display.Bundle { return o.forms }

func TestSmallValuesReadAsInFmt(t *testing.T) {
	for _, v := range []any{
		nil, 42, int8(-3), uint64(math.MaxUint64), 0.1, float32(0.1), 1e21, math.NaN(), 1 + 2i, true, "two words\nand a line",
		[]int{1, 2}, []int(nil), [2]bool{}, []byte("hi"), [][]float64{{1}, {2.5}}, []any{1, "a", nil}, []string{"a", "b"},
		map[string]int{"b": 2, "a": 1}, map[int]bool{10: true, 9: false, -1: true}, map[[2]int]int{{10, 0}: 1, {9, 5}: 2}, map[int]int(nil),
		node{Value: 1}, &node{Value: 1}, (*node)(nil), struct{ a, b float32 }{0.1, 2}, (*fragile)(nil),
		celsius(20), []celsius{1, 2}, errors.New("bad"), 1500 * time.Millisecond, big.NewRat(1, 3),
	} {
		if got, want := display.Text(v), fmt.Sprintf("%+v", v); got != want {
			t.Errorf("%T: got %q, want %q", v, got, want)
		}
	}
}

func TestTextOfAwkwardValues(t *testing.T) {
	ring := &node{Value: 1}
	ring.Next = &node{2, ring}
	loop := map[string]any{}
	loop["self"] = loop
	list := []any{1, nil}
	list[1] = list
	shared := &node{Value: 7}
	for want, v := range map[string]any{
		"&{Value:1 Next:&{Value:2 Next:<cycle>}}": ring,
		"map[self:<cycle>]":                       loop,
		"7":                                       big.NewInt(7),
		"[1 <cycle>]":                             list,
		"[&{Value:7 Next:<nil>} &{Value:7 Next:<nil>}]": []*node{shared, shared},
		`[Bank "Oxford Circus" ""]`:                     []string{"Bank", "Oxford Circus", ""},
		"func(string) string":                           strings.ToUpper,
		"<nil>":                                         (*btdw.Graph)(nil),
		"&{n:0} (its method panicked: runtime error: integer divide by zero)": &fragile{},
	} {
		if got := display.Text(v); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLargeValuesAreCut(t *testing.T) {
	var chain *node
	big := map[int]int{}
	for i := range 200_000 {
		chain, big[i] = &node{i, chain}, i
	}
	var doubling any = 1
	for range 100 {
		doubling = []any{doubling, doubling}
	}
	for want, v := range map[string]any{
		"(12500000 elements)":    make([]float64, 12_500_000),
		"(100000000 elements)":   make([]byte, 100_000_000),
		"(3000000 bytes)":        strings.Repeat("東", 1_000_000),
		"(200000 entries)":       big,
		"Next:&{Value:199998":    chain,
		"[[[[":                   doubling,
		"(1000000 elements)":     make([]node, 1_000_000),
		"100000 × 100000 matrix": must(btdw.Path(100_000)).Adjacency(),
		"271 rows":               btdw.LondonStations(),
	} {
		b := display.Render(v)
		if !strings.Contains(string(b["text/plain"]), want) {
			t.Errorf("%T: %q is not in %.300q", v, want, b["text/plain"])
		}
		for mime, data := range b {
			if len(data) > 25_000 || !utf8.Valid(data) {
				t.Errorf("%T: %s has %d bytes, or is not UTF-8", v, mime, len(data))
			}
		}
		if line := display.Preview(v); len(line) > 120 || strings.Contains(line, "\n") {
			t.Errorf("%T: the preview is %q", v, line)
		}
	}
}

func TestRichForms(t *testing.T) {
	g, five := btdw.London(), btdw.FiveNode()
	degrees := btdw.Squid().Degrees()
	for _, test := range []struct {
		value            any
		mime, rich, text string
	}{
		{g, "text/html", "271 nodes, 312 edges", "undirected graph: 271 nodes"},
		{five, "image/svg+xml", "5 nodes, 7 edges", "directed graph: 5 nodes"},
		{degrees, "text/html", `<td align="right">1</td><td align="left">1</td><td align="right">5</td>`, "the top 10 of 11"},
		{[]*btdw.Scores{degrees}, "text/html", "<th align=\"right\">IPR</th>", "0.198"}, // Σd⁴/(Σd²)² = 920/68²
		{must(degrees.Compare(degrees)), "text/html", "rank_a", "τ-b 1.0000"},
		{must(g.Degrees().Join(btdw.LondonStations(), "name")), "text/html", "usage_2017", "West Ham"},
		{mat.NewDense(2, 2, []float64{1, 0.5, -30, 1.0 / 3}), "text/html", ">0.5" + strings.Repeat("\u2007", 6) + "<", "  1        0.5\n-30  0.3333333"},
		{*mat.NewVecDense(2, []float64{1, 2}), "text/html", "2 × 1 matrix", "1\n2"},
		{mat.NewCDense(1, 1, []complex128{1 + 2i}), "text/html", "1+2i", "1+2i"},
		{mat.Dense{}, "text/html", "0 × 0", "0 × 0 matrix"},
		{*big.NewInt(12), "text/plain", "12", "12"},
		{must(five.Polynomial(context.Background(), 4, "1", "5")), "text/latex", `$$1 + \theta + \theta^{2}$$`, "1 + θ + θ²"},
		{must(five.Polynomials(context.Background(), 1)), "text/latex", `\begin{bmatrix} 0 & 1 & 0 & 0 & 0 \\`, "0  1  0  0  0"},
		{[]node{{Value: 3}}, "text/html", `<th align="right">Value</th>`, "[{Value:3 Next:<nil>}]"},
		{chart.Line(nil, []float64{1, 2}).Title("θ"), "image/svg+xml", ">θ</text>", "[θ: line of 2 points]"},
		{plot.New(), "image/png", "PNG", "gonum plot"},
		{image.NewGray(image.Rect(0, 0, 3, 2)), "image/png", "PNG", "[3 × 2 image]"},
		{ownForms{display.Bundle{"text/html": []byte("<b>x</b>")}}, "text/html", "<b>x</b>", "[text/html]"},
		{chart.Line([]float64{1}, nil), "text/plain", "chart.Line: x has", "but y has 0"},
		{&btdw.Graph{}, "text/plain", "", "graph"},
	} {
		b := display.Render(test.value)
		if !strings.Contains(string(b[test.mime]), test.rich) {
			t.Errorf("%T: %q is not in its %s, %.500q", test.value, test.rich, test.mime, b[test.mime])
		}
		if text := string(b["text/plain"]); !strings.Contains(strings.ToLower(text), strings.ToLower(test.text)) || text != display.Text(test.value) {
			t.Errorf("%T: %q is not in its text, %q, or Text differs", test.value, test.text, text)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const label = "<img src=x onerror=alert(1)> $a$"
	edges := []btdw.Edge{{From: label, To: "\x1b[2J"}}
	for i := range 50 {
		edges = append(edges, btdw.Edge{From: label, To: fmt.Sprint(i)})
	}
	g := must(btdw.FromEdges(edges))
	for _, v := range []any{g, g.Degrees(), []*btdw.Scores{g.Degrees()}, must(btdw.NewTable(btdw.TextColumn(label, nil))), []struct{ S string }{{label}}} {
		b := display.Render(v)
		if html := string(b["text/html"]); strings.Contains(html, "<img") || strings.Contains(html, "$a$") || !strings.Contains(html, "&lt;img") {
			t.Errorf("%T: %s", v, html)
		}
		if bytes.Contains(b["text/plain"], []byte("\x1b")) {
			t.Errorf("%T: its text holds a terminal escape", v)
		}
	}
}

func TestChartPNGKeepsItsColours(t *testing.T) {
	g := btdw.London()
	c := chart.Network(g, g.Degrees())
	want, got := must(c.Image(96)), must(png.Decode(bytes.NewReader(display.Render(c)["image/png"])))
	worst := 0.0
	for y := range want.Bounds().Dy() {
		for x := range want.Bounds().Dx() {
			r, g, b, _ := want.At(x, y).RGBA()
			r2, g2, b2, _ := got.At(x, y).RGBA()
			worst = max(worst, math.Abs(float64(r)-float64(r2)), math.Abs(float64(g)-float64(g2)), math.Abs(float64(b)-float64(b2)))
		}
	}
	if worst/257 > 32 {
		t.Errorf("a pixel is off by %.0f of 255", worst/257)
	}
}

func TestPreviewCallsNoMethod(t *testing.T) {
	if got := display.Preview([]celsius{20}); got != "[20]" {
		t.Errorf("got %q", got)
	}
}

func TestPreviews(t *testing.T) {
	for want, v := range map[string]any{
		"1s":                          time.Second,
		"[0.5 1]":                     []float64{0.5, 1},
		"2 values: [0.33333 0.66667]": []float64{1.0 / 3, 2.0 / 3},
		"5 values: [0.33333 0.66667 1 1.3333 …]": []float64{1.0 / 3, 2.0 / 3, 1, 4.0 / 3, 5.0 / 3},
		"btdw: no eigenvector centrality: why":   &btdw.EigenvectorError{Cause: "why"},
		"[[Chart: empty]]":                       []*chart.Chart{chart.New()},
	} {
		if got := display.Preview(v); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
