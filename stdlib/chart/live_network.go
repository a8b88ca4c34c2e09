package chart

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/walkbook/walkbook/stdlib/chart/internal/labelling"
)

// A larger network would add megabytes to its notebook, and stays a picture.
const (
	maxLiveNodes = 20_000
	maxLiveEdges = 200_000
)

// A liveNetwork is all that the page's viewer needs to draw a network at any zoom. See [liveFigure].
type liveNetwork struct {
	Key     string `json:"key"`               // the same for two drawings of the same nodes in the same places
	Area    string `json:"area"`              // left, top, right and bottom of the room for the network
	Cropped string `json:"cropped,omitempty"` // and of the part that XRange and YRange leave in view

	// For each node:
	Names   string      `json:"names"`
	X       string      `json:"x"` // blank if it has no place
	Y       string      `json:"y"`
	Radius  string      `json:"radius"`
	Color   string      `json:"color"` // six hexadecimal digits, and "s" for a square
	Fields  []liveField `json:"fields"`
	Targets string      `json:"targets"` // the nodes that its edges lead to, with spaces between them

	Order    string `json:"order"`            // the nodes, from the highest score down
	Inside   bool   `json:"inside,omitempty"` // names are written within the nodes
	Directed bool   `json:"directed,omitempty"`

	Pens   []livePen  `json:"pens"`             // in the order of drawing
	Pen    string     `json:"pen,omitempty"`    // of each edge, if there are several pens
	Weight *liveField `json:"weight,omitempty"` // what sets each edge's width
	Tags   []liveTag  `json:"tags,omitempty"`
}

type livePen struct {
	Color   string  `json:"color"`
	Opacity float64 `json:"opacity"`
	Width   float64 `json:"width"`
	Arrow   float64 `json:"arrow,omitempty"` // the length of its head
}

// A liveTag is a label. Its Place lists the x and y of its mark, of its middle, and then of its line's ends, if it has one.
type liveTag struct {
	Text   string  `json:"text"`
	Width  float64 `json:"width"`
	Place  string  `json:"place"`
	Remark bool    `json:"remark,omitempty"` // it comes from Text, and names no node
}

// isOnlyANetwork reports whether the viewer can draw all of a chart's layers. Lines over a map would not move with it.
func (c *Chart) isOnlyANetwork() bool {
	if len(c.layers) == 0 {
		return false
	}
	n, ok := c.layers[0].(*network)
	return ok && n.graph.NumNodes() > 0 && n.graph.NumNodes() <= maxLiveNodes && n.graph.NumEdges() <= maxLiveEdges &&
		!slices.ContainsFunc(c.layers[1:], func(l layer) bool {
			_, isText := l.(*annotation)
			return !isText
		})
}

func (c *Chart) hasMovableNetwork() bool {
	return c.isOnlyANetwork() || slices.ContainsFunc(c.panels, (*Chart).hasMovableNetwork)
}

// fields returns the values to show beside a node's name.
func (d *networkDrawing) fields(f *frame) (fields []field) {
	if d.scores.numbers != nil && !d.scores.is(d.color) {
		fields = append(fields, field{d.scores.name, d.scores.text})
	}
	if d.color.numbers != nil || d.color.classes != nil {
		fields = append(fields, field{f.color.name("colour"), d.color.text})
	}
	if d.size.numbers != nil && !d.size.is(d.color) && !d.size.is(d.scores) {
		fields = append(fields, field{cmp.Or(d.size.name, "size"), d.size.text})
	}
	return fields
}

// tell gives the viewer the highest nodes of a network that it cannot move, as points.
func (d *networkDrawing) tell(f *frame) {
	if f.live == nil {
		return
	}
	top := d.inView[:min(len(d.inView), f.live.share/4)]
	points := slices.Repeat([]vg.Point{nowhere}, len(d.x))
	for _, i := range top {
		points[i] = d.point(f, i)
	}
	f.live.addPoints(f, "", points, append([]field{{"", d.graph.Label}}, d.fields(f)...)...)
}

// live adds the network to the frame's live figure, and returns it.
func (d *networkDrawing) live(f *frame) *liveNetwork {
	nodes := upTo(len(d.x))
	at := func(i int) vg.Point {
		if !d.placed(i) {
			return nowhere
		}
		return d.point(f, i)
	}
	n := &liveNetwork{
		Area:   f.live.places(vg.Point{X: f.outer.Min.X, Y: f.outer.Max.Y}, vg.Point{X: f.outer.Max.X, Y: f.outer.Min.Y}),
		Names:  field{"", d.graph.Label}.of(nodes).Values,
		X:      lengths(nodes, func(i int) vg.Length { return at(i).X }),
		Y:      lengths(nodes, func(i int) vg.Length { return f.live.Height - at(i).Y }),
		Radius: lengths(nodes, d.radius),
		Color:  strings.Join(d.colors(f), ","),
		Fields: []liveField{},
		Order:  lengths(d.order, func(i int) vg.Length { return vg.Length(i) }),
		Inside: d.inside, Directed: d.graph.IsDirected(),
	}
	if f.x.fixed || f.y.fixed {
		n.Cropped = f.live.places(vg.Point{X: f.Min.X, Y: f.Max.Y}, vg.Point{X: f.Max.X, Y: f.Min.Y})
	}
	n.Key = fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Appendf(nil, "%s %v %v %v %v", n.Names, f.x.low, f.x.high, f.y.low, f.y.high)))
	for _, field := range d.fields(f) {
		n.Fields = append(n.Fields, field.of(nodes))
	}
	d.addEdges(n)
	f.live.Networks = append(f.live.Networks, n)
	return n
}

func (d *networkDrawing) colors(f *frame) []string {
	colors := make([]string, len(d.x))
	for i := range colors {
		g := d.glyph(f, i)
		colors[i] = hexadecimal(g.color)
		if g.square {
			colors[i] += "s"
		}
	}
	return colors
}

func hexadecimal(c color.NRGBA) string { return fmt.Sprintf("%02x%02x%02x", c.R, c.G, c.B) }

func (d *networkDrawing) addEdges(n *liveNetwork) {
	targets, pens := make([][]string, len(d.x)), make([]pen, len(d.edges))
	for k, e := range d.edges {
		targets[e.From] = append(targets[e.From], strconv.Itoa(int(e.To)))
		pens[k] = d.pen(k)
	}
	lists := make([]string, len(targets))
	for i := range targets {
		lists[i] = strings.Join(targets[i], " ")
	}
	n.Targets = strings.Join(lists, ",")

	different := slices.Compact(slices.SortedFunc(slices.Values(pens), comparePens))
	n.Pens = make([]livePen, len(different))
	for k, p := range different {
		clr := d.penColor(p)
		n.Pens[k] = livePen{Color: hexadecimal(clr), Opacity: hundredths(vg.Length(clr.A) / 255), Width: hundredths(p.width)}
		if d.hasArrows() {
			n.Pens[k].Arrow = hundredths(d.arrowSize(p))
		}
	}
	edges := upTo(len(d.edges))
	if len(different) > 1 {
		n.Pen = lengths(edges, func(k int) vg.Length {
			position, _ := slices.BinarySearchFunc(different, pens[k], comparePens)
			return vg.Length(position)
		})
	}
	if d.width.numbers != nil && len(edges) <= dense {
		weight := field{d.width.name, d.width.text}.of(edges)
		n.Weight = &weight
	}
}

func (n *liveNetwork) addTag(live *liveFigure, l label, p *labelling.Place) {
	points := []vg.Point{l.at, middle(p.Box)}
	if p.Tied {
		points = append(points, p.From, p.To)
	}
	n.Tags = append(n.Tags, liveTag{l.text, hundredths(p.Box.Size().X), live.places(points...), l.required})
}

// places lists the x and y of each point.
func (live *liveFigure) places(points ...vg.Point) string {
	return lengths(upTo(2*len(points)), func(k int) vg.Length {
		if k%2 == 0 {
			return points[k/2].X
		}
		return live.Height - points[k/2].Y
	})
}
