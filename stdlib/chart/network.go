package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/walkbook/walkbook/btdw"
)

const (
	maxLayoutNodes = 50_000
	maxLayoutEdges = 1_000_000
	maxLabels      = 200
	maxArrows      = 1000
)

// Network draws a graph, with each node's area and colour given by its score. The scores are
// matched by label, and may be nil. [Chart.ColorBy], [Chart.SizeBy] and [Chart.WidthBy] show more.
//
// Nodes lie where [Chart.At] or [Chart.Map] puts them, or else at the graph's attributes x and y,
// or lon and lat. Failing those they are laid out, if there are at most 50,000 with a million edges.
func Network(g *btdw.Graph, scores *btdw.Scores) *Chart {
	c := New()
	if g == nil {
		return c.fail("Network: the graph is nil")
	}
	n := &network{graph: g, labels: -1, aspect: 1}
	c.add(n)
	v, err := nodeVariable(g, scores)
	if err != nil {
		return c.fail("Network: %w", err)
	}
	n.scores, n.color, n.size = v, v, v
	c.color.label, c.notes = v.name, v.notes
	if t := g.Attributes(); t != nil && t.NumRows() == g.NumNodes() {
		for i, names := range [][2]string{{"x", "y"}, {"lon", "lat"}, {"longitude", "latitude"}, {"Longitude", "Latitude"}} {
			x, errX := t.Numbers(names[0])
			y, errY := t.Numbers(names[1])
			if errX == nil && errY == nil && slices.ContainsFunc(x, func(v float64) bool { return finite(v) && v != x[0] }) {
				n.x, n.y, n.aspect = x, y, 1
				if i > 0 && latitudes(y) {
					n.aspect = mapAspect(y)
				}
			}
		}
	}
	return c
}

// At puts a network's nodes at coordinates, given in the order of the graph's labels.
// A node with a NaN is left out. At(nil, nil) asks for a layout, whatever the graph's attributes.
func (c *Chart) At(x, y []float64) *Chart { return c.place("At", x, y, 1) }

// Map is like [Chart.At] for degrees of longitude and latitude, which it keeps in true proportion
// at the middle latitude.
func (c *Chart) Map(lon, lat []float64) *Chart {
	if !latitudes(lat) {
		return c.fail("Map: want latitudes from −90 to 90, after the longitudes; At takes other coordinates")
	}
	return c.place("Map", lon, lat, mapAspect(lat))
}

func latitudes(lat []float64) bool {
	return !slices.ContainsFunc(lat, func(v float64) bool { return math.Abs(v) > 90 })
}

func mapAspect(lat []float64) float64 {
	var a axis
	a.include(lat...)
	return max(0.01, math.Cos((a.low+a.high)/2*math.Pi/180))
}

func (c *Chart) place(method string, x, y []float64, aspect float64) *Chart {
	n, ok := latest[*network](c, method, "a network")
	if !ok {
		return c
	}
	if nodes := n.graph.NumNodes(); (x != nil || y != nil) && (len(x) != nodes || len(y) != nodes) {
		return c.fail("%s: the graph has %s, but there are %d and %d coordinates", method, count(nodes, "node"), len(x), len(y))
	}
	n.x, n.y, n.aspect = slices.Clone(x), slices.Clone(y), aspect
	return c
}

// Labels names the k nodes in view that score highest, up to 200. By default a network of up to
// 30 nodes has all its names, and a larger one with scores has up to eight. Without scores, the nodes
// are ranked by size, colour or degree. A name that has no room is left out, and a note says so.
func (c *Chart) Labels(k int) *Chart {
	if n, ok := latest[*network](c, "Labels", "a network"); ok {
		n.labels = max(0, min(k, maxLabels))
	}
	return c
}

type network struct {
	graph               *btdw.Graph
	scores, color, size variable  // of each node
	width               variable  // of each edge, in the order of edgesOf
	x, y                []float64 // nil for a layout
	aspect              float64
	labels              int // −1 for the default
}

func (n *network) describe() string {
	return "network of " + count(n.graph.NumNodes(), "node") + " and " + count(n.graph.NumEdges(), "edge")
}

func (n *network) check() error {
	if n.x == nil && (n.graph.NumNodes() > maxLayoutNodes || n.graph.NumEdges() > maxLayoutEdges) {
		return fmt.Errorf("chart.Network: a %s is too large to lay out (the limit is %d nodes and %d edges): give coordinates to At, or draw a part from Graph.Induced",
			n.describe(), maxLayoutNodes, maxLayoutEdges)
	}
	return nil
}

// height suits the shape of what is in view.
func (n *network) height(c *Chart) vg.Length {
	if n.graph.NumNodes() <= 12 {
		return 2.8 * vg.Inch
	}
	xs, ys := n.coordinates()
	x, y := axis{axisOptions: c.x}, axis{axisOptions: c.y}
	x.include(xs...)
	y.include(ys...)
	inches := 0.8 + 5.3*(y.high-y.low)/(n.aspect*(x.high-x.low))
	if math.IsNaN(inches) {
		inches = 0
	}
	return vg.Length(max(2.8, min(inches, 5))) * vg.Inch
}

func (n *network) coordinates() (x, y []float64) {
	if n.x != nil {
		return n.x, n.y
	}
	return layoutOf(n.graph)
}

// ranking returns the numbers that decide which nodes are named and lie on top, or nil if there are none.
func (n *network) ranking() []float64 {
	for _, v := range []variable{n.scores, n.size, n.color} {
		if v.numbers != nil {
			return v.numbers
		}
	}
	return nil
}

func (n *network) prepare(s *scene) func(*frame) {
	s.x.log, s.y.log, s.aspect = false, false, n.aspect
	d := &networkDrawing{network: n, edges: edgesOf(n.graph)}
	d.x, d.y = n.coordinates()
	if ranking := n.ranking(); ranking != nil {
		d.order = descending(ranking)
	} else {
		d.order = descending(n.graph.Degrees().Values())
	}
	unplaced := 0
	for _, i := range d.order {
		switch {
		case !d.placed(i):
			unplaced++
		case s.x.shows(d.x[i]) && s.y.shows(d.y[i]):
			s.x.include(d.x[i])
			s.y.include(d.y[i])
			d.inView = append(d.inView, i)
		}
	}
	if unplaced > 0 {
		s.notes = append(s.notes, count(unplaced, "node")+" not drawn: no coordinates.")
	}
	if n.graph.IsDirected() && !d.hasArrows() {
		s.notes = append(s.notes, "The edges' directions are not drawn.")
	}
	d.chooseSizes(s)
	d.scaleColors(s)
	d.scaleSizes(s)
	d.scaleWidths(s)
	s.inset = d.inset(s)
	return d.draw
}
