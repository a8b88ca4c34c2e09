package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
	"github.com/walkbook/walkbook/stdlib/chart/internal/layout"
)

// A networkDrawing is one drawing of a network.
type networkDrawing struct {
	*network
	edges  []layout.Edge
	x, y   []float64
	order  []int // every node, from the highest score down
	inView []int // in that order
	named  int   // how many of inView have their label
	inside bool  // labels fit within the nodes

	styles            []int     // of each category of colour
	sizes             *axis     // the scale of the nodes' areas
	smallest, largest vg.Length // radii
	heaviest          float64   // the value of the widest edge
	widest            vg.Length
}

// A glyph is how a node looks.
type glyph struct {
	color  color.NRGBA
	radius vg.Length
	square bool
	named  bool
}

func (d *networkDrawing) placed(i int) bool { return finite(d.x[i]) && finite(d.y[i]) }

func (d *networkDrawing) point(f *frame, i int) vg.Point { return f.point(d.x[i], d.y[i]) }

// isCramped reports whether names will find no room within a layout, which is dense, nor beside it on a narrow page.
func (d *networkDrawing) isCramped(s *scene) bool {
	return d.network.x == nil && len(d.inView) > 300 && s.width < 5*vg.Inch
}

// inset returns the room to leave around the nodes' centres.
func (d *networkDrawing) inset(s *scene) vg.Point {
	inset := vg.Point{X: d.largest + 4, Y: d.largest + 4}
	switch {
	case d.isCramped(s): // names go in rows above and below
		const usualWidth, rowHeight = 80, 9
		inset.Y += rowHeight * usualWidth * vg.Length(d.named) / s.width
	case d.network.x == nil && d.named == len(d.inView) && !d.inside: // the outermost nodes have names too
		inset.X += 18
	}
	return inset
}

func (d *networkDrawing) chooseSizes(s *scene) {
	n := len(d.inView)
	switch {
	case d.labels >= 0:
		d.named = min(d.labels, n)
	case n <= 30:
		d.named = n
	case d.ranking() != nil && d.isCramped(s):
		d.named = 5
	case d.ranking() != nil:
		d.named = 8
	}
	d.inside = n <= 30 && d.named == n &&
		!slices.ContainsFunc(d.inView, func(i int) bool { return tickText.width(d.graph.Label(i)) > 12 })
	zoom := vg.Length(math.Min(math.Sqrt(float64(s.width*s.height)/(450*300)), 2))
	spacing := 100 / math.Sqrt(float64(n))
	if d.network.x != nil { // a map has crowded parts, which a layout has not
		spacing *= 0.75
	}
	d.largest = min(zoom*vg.Length(max(4, 1.15*spacing)), 9*max(1, zoom))
	d.smallest = min(zoom*vg.Length(max(0.6, spacing/3)), 3*max(1, zoom))
	if d.width.numbers != nil { // the edges are the subject, and the heaviest are short
		d.shrink(0.75)
	}
	if d.inside {
		d.smallest, d.largest = 8, 13
	}
	if d.size.numbers == nil {
		d.smallest = min(1.6*d.smallest, (d.smallest+d.largest)/2)
		d.largest = d.smallest
	}
}

func (d *networkDrawing) glyph(f *frame, i int) glyph {
	g := glyph{color: seriesColor(0)}
	switch {
	case d.color.numbers != nil:
		g.color = f.shade(d.color.numbers[i])
	case d.color.classes != nil:
		g = classGlyph(d.style(i))
	}
	g.radius = d.radius(i)
	return g
}

// style returns the style of node i's category, or −1 if it has none.
func (d *networkDrawing) style(i int) int {
	if d.color.classes == nil || d.color.classes[i] < 0 {
		return -1
	}
	return d.styles[d.color.classes[i]]
}

func classGlyph(style int) glyph {
	if style < 0 {
		return glyph{color: blankGrey}
	}
	return glyph{color: rgb(classColors[style%len(classColors)]), square: style >= len(classColors)}
}

func (d *networkDrawing) radius(i int) vg.Length {
	if d.size.numbers == nil {
		return d.smallest
	}
	return d.radiusFor(d.size.numbers[i])
}

// radiusFor makes the area rise evenly along the scale of sizes.
func (d *networkDrawing) radiusFor(v float64) vg.Length {
	t := 0.0
	if d.sizes.accepts(v) && d.sizes.used {
		t = max(0, min(d.sizes.position(v), 1))
	}
	return vg.Length(math.Sqrt((1-t)*float64(d.smallest*d.smallest) + t*float64(d.largest*d.largest)))
}

func (d *networkDrawing) shrink(by vg.Length) {
	if by < 1 && !d.inside {
		d.smallest, d.largest = max(0.5, by*d.smallest), max(0.8, by*d.largest)
	}
}

// limitInk shrinks the nodes if together they would cover more than a tenth of the frame,
// as when most scores are near the top of the scale.
func (d *networkDrawing) limitInk(f *frame) {
	covered := 0.0
	for _, i := range d.inView {
		covered += math.Pi * float64(d.radius(i)*d.radius(i))
	}
	room := float64(max(f.Size().X, 60)*max(f.Size().Y, 60)) / 10
	d.shrink(vg.Length(math.Sqrt(room / covered)))
}

// limitOverlap shrinks the nodes, by at most two fifths, until the large ones do not touch.
// Moving them instead would make a figure shake when a slider changes the scores.
func (d *networkDrawing) limitOverlap(f *frame) {
	top := slices.DeleteFunc(slices.Clone(d.inView), func(i int) bool { return d.radius(i) < 0.4*d.largest })
	top = top[:min(len(top), 120)]
	points, radii := make([]vg.Point, len(top)), make([]vg.Length, len(top))
	fit := vg.Length(1)
	for k, i := range top {
		points[k], radii[k] = d.point(f, i), d.radius(i)
		for j := range k {
			fit = min(fit, (distance(points[j], points[k])-2*rim)/(radii[j]+radii[k]))
		}
	}
	d.shrink(max(0.6, fit))
}

func (d *networkDrawing) draw(f *frame) {
	d.limitInk(f)
	if d.network.x == nil {
		d.limitOverlap(f)
	}
	if f.live != nil && !f.movable && !f.live.hasBackdrop {
		d.tell(f) // nobody will see this drawing
		return
	}
	d.askForLabels(f)
	if f.movable {
		f.network = d.live(f)
		return
	}
	d.drawEdges(f)
	sharp := d.inView
	if len(sharp) > dense/2 {
		sharp = sharp[:d.named]
		d.paintNodes(f)
	}
	for rank, i := range slices.Backward(sharp) {
		g := d.glyph(f, i)
		g.named = rank < d.named
		g.draw(f, d.point(f, i))
		if d.inside {
			tickText.write(f, oneLine(d.graph.Label(i)), d.point(f, i), 0.5, textOn(g.color))
		}
	}
	d.tell(f)
}

func (d *networkDrawing) askForLabels(f *frame) {
	if d.inside {
		return
	}
	for _, i := range d.inView[:d.named] {
		f.labels.add(label{text: d.graph.Label(i), at: d.point(f, i), radius: d.radius(i) + rim})
	}
	for rank, i := range d.inView {
		// On a map of thousands of specks, a label could stand nowhere if it might cover none.
		if radius := d.radius(i); rank < d.named || radius > 1.5 || len(d.inView) <= dense/2 {
			f.labels.keepOff(d.point(f, i), radius+rim)
		} else {
			f.labels.spare(d.point(f, i), radius, 1)
		}
	}
	if all := len(d.inView) <= 30 && len(d.edges) <= 200; all || d.heaviest > 0 && len(d.edges) <= dense {
		d.eachLine(f, func(edge int, a, b vg.Point) {
			if all || d.pen(edge).width > 1.5 {
				f.labels.spareLine(a, b)
			}
		})
	}
}

// rim is the width of the dark line around a node, which keeps a pale one from fading into the page.
const rim = 0.35

func (g glyph) draw(c vg.Canvas, at vg.Point) {
	shape := func(clr color.NRGBA, radius vg.Length) {
		if g.square {
			half := radius * vg.Length(math.SqrtPi/2) // the same area as the disc
			fill(c, clr, around(at, half, half))
		} else {
			disc(c, clr, at, radius)
		}
	}
	if g.radius > 2 || g.named {
		shape(ink, g.radius+rim)
	}
	shape(g.color, g.radius)
}

// paintNodes draws the nodes as one image, with the highest scores on top.
func (d *networkDrawing) paintNodes(f *frame) {
	width, height := canvas.Pixels(f.outer)
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for _, i := range slices.Backward(d.inView) {
		p, g := d.point(f, i), d.glyph(f, i)
		cx, cy := int((p.X - f.outer.Min.X).Dots(canvas.RasterDPI)), int((f.outer.Max.Y - p.Y).Dots(canvas.RasterDPI))
		r := int(math.Round(g.radius.Dots(canvas.RasterDPI)))
		for y := -r; y <= r; y++ {
			for x := -r; x <= r; x++ {
				if g.square || x*x+y*y <= r*r+r/2 {
					img.SetNRGBA(cx+x, cy+y, g.color)
				}
			}
		}
	}
	f.DrawImage(f.outer, img)
}
