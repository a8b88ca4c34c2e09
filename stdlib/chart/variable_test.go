package chart_test

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

const vermilion = "#d55e00"

func table(columns ...btdw.Column) *btdw.Table { return must(btdw.NewTable(columns...)) }

// inARow draws a path from left to right, without names.
func inARow(g *btdw.Graph, scores *btdw.Scores) *chart.Chart {
	x := make([]float64, g.NumNodes())
	for i := range x {
		x[i] = float64(i)
	}
	return chart.Network(g, scores).At(x, make([]float64, len(x))).Labels(0)
}

// nodes returns the coloured discs that are level with the lowest, from left to right.
func (p picture) nodes() []element {
	discs := slices.DeleteFunc(p.all("circle", ""), func(e element) bool { return e.attr("fill") == "#1a1a1a" })
	lowest := 0.0
	for _, e := range discs {
		lowest = max(lowest, e.number("cy"))
	}
	discs = slices.DeleteFunc(discs, func(e element) bool { return e.number("cy") != lowest })
	slices.SortFunc(discs, func(a, b element) int { return int(a.number("cx") - b.number("cx")) })
	return discs
}

func fills(elements []element) (colors []string) {
	for _, e := range elements {
		colors = append(colors, e.attr("fill"))
	}
	return colors
}

func TestColorFromEachSource(t *testing.T) {
	g := must(btdw.Read(strings.NewReader(`graph [
		node [ id 1 label "a" side 10 age 1.5 ] node [ id 2 label "b" side 2 age 3 ] node [ id 3 label "c" ]
		edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]`)))
	categories, numbers := []string{vermilion, blue, grey}, []string{darkest, brightest, grey}
	for name, test := range map[string]struct {
		values any
		want   []string
		says   string
	}{
		"a column of codes":   {"side", categories, "|side|2|10|none|"},
		"a column of numbers": {"age", numbers, "|age|"},
		"text":                {[]string{"y", "x", ""}, categories, "|x|y|none|"},
		"whole numbers":       {[]int{10, 2, 2}, []string{vermilion, blue, blue}, "|2|10|"},
		"numbers":             {[]float64{1, 2, nan}, numbers, "Grey: no finite score"},
		"scores":              {must(btdw.NewScores([]string{"b", "a"}, []float64{2, 1})).Named("mine"), numbers, "|mine|"},
		"a table":             {table(btdw.TextColumn("id", []string{"b", "z", "a"}), btdw.TextColumn("kind", []string{"p", "r", "q"})), categories, "|kind|p|q|none|"},
		"nothing":             {nil, []string{blue, blue, blue}, "|"},
	} {
		p := drawSVG(t, inARow(g, g.Degrees()).ColorBy(test.values))
		nodes := p.nodes()
		if !slices.Equal(fills(nodes), test.want) {
			t.Errorf("%s: the colours are %v, want %v", name, fills(nodes), test.want)
		}
		if nodes[1].number("r") <= nodes[0].number("r") {
			t.Errorf("%s: the sizes no longer follow the scores", name)
		}
		if hasBar := len(p.all("path", "")) > 64; hasBar != slices.Equal(test.want, numbers) {
			t.Errorf("%s: there is a colour bar: %v", name, hasBar)
		}
		p.says(t, test.says, "|degree|1|2|")
	}
}

func TestOnlyTheLargestCategoriesHaveStyles(t *testing.T) {
	classes := make([]int, 32)
	for i := range classes {
		classes[i] = min(i, 29)
	}
	drawSVG(t, inARow(must(btdw.Path(32)), nil).ColorBy(classes)).says(t, "|21|22|29|6 others|")
}

func TestAreaRisesEvenlyAndMatchesItsKey(t *testing.T) {
	p := drawSVG(t, inARow(must(btdw.Path(3)), nil).SizeBy([]float64{10, 20, 50}))
	var areas []float64
	for _, e := range p.nodes() {
		areas = append(areas, e.number("r")*e.number("r"))
	}
	if share := (areas[1] - areas[0]) / (areas[2] - areas[0]); math.Abs(share-0.25) > 0.005 {
		t.Errorf("20 is %v of the way from 10 to 50", share)
	}
	p.says(t, "|size|10|30|50|")
	outer, inner := p.all("circle", "#595959")[2].number("r"), p.all("circle", "#ffffff")[2].number("r")
	if math.Abs((outer+inner)/2-math.Sqrt(areas[2])) > 0.02 {
		t.Errorf("the key's ring for 50 is %v to %v, and the node %v", inner, outer, math.Sqrt(areas[2]))
	}
}

func TestWidthsAreInProportion(t *testing.T) {
	edges := []btdw.Edge{{From: "a", To: "b", Weight: 8}, {From: "b", To: "c", Weight: 2}, {From: "c", To: "d", Weight: 4}}
	g := must(btdw.FromEdges(edges, btdw.Weighted(true)))
	shares := table(btdw.TextColumn("source", []string{"c", "b", "a", "d", "a"}), btdw.TextColumn("target", []string{"b", "a", "b", "c", "d"}),
		btdw.NumberColumn("weight", []float64{1, 1, 1, 1, 1}), btdw.NumberColumn("share", []float64{0.1, 0.3, 0.1, 0.2, 9}))
	for _, values := range []any{"weight", shares} {
		lines := slices.DeleteFunc(drawSVG(t, inARow(g, nil).WidthBy(values)).all("path", "none"), func(e element) bool { return e.attr("stroke") != "#707070" })[:3]
		left := func(e element) float64 { return must(strconv.ParseFloat(strings.Fields(e.attr("d"))[0][1:], 64)) }
		slices.SortFunc(lines, func(a, b element) int { return int(left(a) - left(b)) })
		for k, e := range edges {
			if got := lines[k].number("stroke-width") / lines[0].number("stroke-width"); math.Abs(got-e.Weight/8) > 0.01 {
				t.Errorf("%T: edge %d is %v as wide as the first, want %v", values, k, got, e.Weight/8)
			}
		}
	}
	drawSVG(t, inARow(g, nil).WidthBy(shares.Head(1))).says(t, "2 edges with no share")
}

// A slider draws one graph under many scores.
func TestNodesStayPutWhenScoresChange(t *testing.T) {
	g := must(btdw.PreferentialAttachment(100, 2, 1))
	type network struct{ Key, X, Y, Radius string }
	draw := func(theta float64) network {
		var out strings.Builder
		var figure struct{ Networks []network }
		if err := chart.Network(g, must(g.Walks(theta).Katz(t.Context(), 0.13))).Write(&out, "json"); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(out.String()), &figure); err != nil {
			t.Fatal(err)
		}
		return figure.Networks[0]
	}
	if a, b := draw(0), draw(1); a.Key != b.Key || a.X != b.X || a.Y != b.Y || a.Radius == b.Radius {
		t.Errorf("θ = 0 gives %v, and θ = 1 %v", a, b)
	}
}

func TestNamesWithNoRoomAreCounted(t *testing.T) {
	g := btdw.London()
	words := drawSVG(t, chart.Network(g, nil).Labels(100).Size(3.4, 3)).words()
	shown := len(slices.DeleteFunc(g.Labels(), func(label string) bool { return !strings.Contains(words, "|"+label+"|") })) + strings.Count(words, "…")
	if want := "No room for " + strconv.Itoa(100-shown) + " more names"; !strings.Contains(words, want) {
		t.Errorf("%q is not in %s", want, words)
	}
}
