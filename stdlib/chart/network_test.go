package chart_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

func TestNetworkMatchesScoresByLabel(t *testing.T) {
	g := must(btdw.Path(4))
	scores := must(btdw.NewScores([]string{"3", "1", "2"}, []float64{9, 1, 5}))
	p := drawSVG(t, chart.Network(g, scores).At([]float64{0, 1, 2, 3}, []float64{0, 0, 0, 0}))
	low, high, none := p.all("circle", darkest)[0], p.all("circle", brightest)[0], p.all("circle", grey)[0]
	if share := (high.number("cx") - low.number("cx")) / (none.number("cx") - low.number("cx")); math.Abs(share-2.0/3) > 0.001 {
		t.Errorf("the highest score is %v of the way along, want 2/3", share)
	}
	if high.number("r") <= low.number("r") {
		t.Error("the highest score is no larger than the lowest")
	}
	p.says(t, "Grey: no finite score")
}

// At 60° north a degree of longitude is half as long as a degree of latitude.
func TestMapKeepsProportions(t *testing.T) {
	g := must(btdw.Path(3))
	p := drawSVG(t, chart.Network(g, nil).Map([]float64{10, 12, nan}, []float64{59.5, 60.5, nan}))
	dots := p.all("circle", blue)
	if len(dots) != 2 {
		t.Fatalf("%d nodes, want 2", len(dots))
	}
	dx, dy := dots[0].number("cx")-dots[1].number("cx"), dots[0].number("cy")-dots[1].number("cy")
	if math.Abs(dx/dy+1) > 0.001 {
		t.Errorf("the edge runs %v across and %v down, want north-east", dx, dy)
	}
	p.says(t, "1 node not drawn")
}

func TestZoomNamesOnlyWhatIsInView(t *testing.T) {
	g, stations := btdw.London(), btdw.LondonStations()
	usage := must(btdw.NewScores(g.Labels(), must(stations.Numbers("usage_2017"))))
	drawSVG(t, chart.Network(g, usage).Labels(1)).says(t, "|King's Cross St. Pancras|")
	drawSVG(t, chart.Network(g, usage).XRange(-0.03, 0.3).Labels(1)).says(t, "|Stratford|")
}

func TestMissingArrowheadsAreExplained(t *testing.T) {
	var edges []btdw.Edge
	for i := range 1001 {
		edges = append(edges, btdw.Edge{From: strconv.Itoa(i / 40), To: "to " + strconv.Itoa(i%40), Weight: 1})
	}
	for n, want := range map[int]bool{1000: false, 1001: true} {
		g := must(btdw.FromEdges(edges[:n], btdw.Directed(true)))
		if got := strings.Contains(drawSVG(t, chart.Network(g, nil)).words(), "directions are not drawn"); got != want {
			t.Errorf("with %d edges, the note is there: %v", n, got)
		}
	}
}

func TestRanksFollowNodesAcrossTheta(t *testing.T) {
	before := must(btdw.NewScores([]string{"a", "b", "c", "d"}, []float64{4, 3, 2, 1}))
	after := must(btdw.NewScores([]string{"d", "c", "b", "a"}, []float64{9, 1, 5, 2}))
	c := chart.Ranks([]float64{1, 0}, []*btdw.Scores{after, before}, 2)
	drawSVG(t, c).says(t, "|d (4 → 1)|b (2 → 2)|a (1 → 3)|")
}

func TestTiedRanksAreAllSeenOrCounted(t *testing.T) {
	labels := []string{"a", "b", "c", "d"}
	draw := func(before, after []float64) picture {
		return drawSVG(t, chart.Ranks([]float64{0, 1}, []*btdw.Scores{must(btdw.NewScores(labels, before)), must(btdw.NewScores(labels, after))}, 2))
	}
	p := draw([]float64{1, 1, 1, 1}, []float64{1, 1, 1, 1})
	p.says(t, "Not drawn: 2 more nodes tied")
	if dots := p.all("circle", ""); dots[2].number("cy")-dots[0].number("cy") < 2 {
		t.Errorf("the line of b is not below that of a: %v", dots)
	}
	// c misses the top two at θ = 0 by a tie, but has a line for its rank at θ = 1.
	if words := draw([]float64{3, 2, 2, 1}, []float64{3, 1, 2, 1}).words(); strings.Contains(words, "tied") {
		t.Errorf("no node is left out of %s", words)
	}
}

func TestSurfaceGreysWhatDiverges(t *testing.T) {
	sweep := must(btdw.NewTable(
		btdw.NumberColumn("alpha", []float64{0.1, 0.4, 0.1, 0.4}), btdw.NumberColumn("theta", []float64{0, 0, 1, 1}),
		btdw.NumberColumn("converges", []float64{1, 1, 1, 0}), btdw.NumberColumn("ipr", []float64{1, 3, 2, nan})))
	p := drawSVG(t, chart.Surface(sweep, "ipr"))
	p.says(t, "|α|", "|θ|", "inverse participation ratio", "past the radius")
	left, top, _, _ := p.all("path", darkest)[0].box()
	greyLeft, greyTop, _, _ := p.all("path", grey)[0].box()
	brightLeft, brightTop, _, _ := p.all("path", brightest)[0].box()
	if greyLeft <= left || greyTop >= top || brightLeft != greyLeft || brightTop != top {
		t.Error("α does not run to the right and θ upwards")
	}
}
