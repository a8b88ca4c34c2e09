package chart

import (
	"cmp"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

// A pen is how an edge looks.
type pen struct {
	style int // of the category that holds both of its ends, or −1
	width vg.Length
}

func (d *networkDrawing) hasArrows() bool { return d.graph.IsDirected() && len(d.edges) <= maxArrows }

// sparse reports whether a reader can follow every edge.
func (d *networkDrawing) sparse() bool { return len(d.inView) <= 30 && len(d.edges) <= 100 }

// crowding falls from 1 as the edges grow so many that they would merge into one grey.
func (d *networkDrawing) crowding() float64 {
	return max(0.35, min(math.Sqrt(400/float64(len(d.edges))), 1))
}

// widthFor rounds to a twentieth of a point, so that many edges share a pen.
func (d *networkDrawing) widthFor(v float64) vg.Length {
	thinnest := vg.Length(0.25) // a finer line may not print
	if d.crowding() == 1 {
		thinnest = 0.4
	}
	if !(v > 0) {
		return thinnest
	}
	return max(thinnest, vg.Length(math.Round(20*float64(d.widest)*min(v/d.heaviest, 1))/20))
}

func (d *networkDrawing) pen(edge int) pen {
	p := pen{style: -1, width: vg.Length(0.7 * d.crowding())}
	if from, to := int(d.edges[edge].From), int(d.edges[edge].To); d.style(from) == d.style(to) {
		p.style = d.style(from)
	}
	switch {
	case d.heaviest > 0:
		p.width = d.widthFor(d.width.numbers[edge])
	case d.sparse():
		p.width = 1
	}
	return p
}

func (d *networkDrawing) penColor(p pen) color.NRGBA {
	opacity := 0.2 + 0.8*d.crowding()
	if d.heaviest > 0 { // heavy edges stand out from the many light ones
		opacity = min(1, 0.65*opacity+0.4*float64(p.width))
	}
	switch {
	case p.style >= 0:
		return faded(classGlyph(p.style).color, 0.75*opacity)
	case d.sparse() && d.heaviest == 0:
		return muted
	case d.heaviest > 0:
		return faded(heavyGrey, 0.8*opacity)
	case d.styles != nil: // so as not to outweigh the coloured ones
		return faded(edgeGrey, 0.65*opacity)
	}
	return faded(edgeGrey, opacity)
}

// eachLine visits the part of each edge that is in the frame.
func (d *networkDrawing) eachLine(f *frame, visit func(edge int, a, b vg.Point)) {
	points := make([]vg.Point, len(d.x))
	for i := range points {
		points[i] = d.point(f, i)
	}
	for k, e := range d.edges {
		if !d.placed(int(e.From)) || !d.placed(int(e.To)) {
			continue
		}
		a, b := points[e.From], points[e.To]
		if f.Contains(a) && f.Contains(b) {
			visit(k, a, b)
		} else if pieces := f.ClipLinesXY([]vg.Point{a, b}); len(pieces) > 0 && len(pieces[0]) >= 2 {
			visit(k, pieces[0][0], pieces[0][1])
		}
	}
}

func (d *networkDrawing) drawEdges(f *frame) {
	// Of very many edges, only the widest stay lines. The rest become one image, under them.
	var raster *canvas.Raster
	rasterUpTo := vg.Length(math.Inf(1))
	if len(d.edges) > dense {
		raster = canvas.NewRaster(f.Rectangle)
		if d.heaviest > 0 {
			rasterUpTo = d.widthFor(d.width.numbers[descending(d.width.numbers)[dense/2]])
		}
	}
	lines, heads := map[pen]*vg.Path{}, vg.Path{}
	d.eachLine(f, func(k int, a, b vg.Point) {
		p := d.pen(k)
		if raster != nil && p.width <= rasterUpTo {
			raster.InkedLine(a, b, uint8(1+p.style%len(classColors)))
			return
		}
		if to := int(d.edges[k].To); d.hasArrows() && b == d.point(f, to) {
			b = arrowhead(&heads, a, b, d.radius(to)+0.5, d.arrowSize(p))
		}
		if lines[p] == nil {
			lines[p] = &vg.Path{}
		}
		lines[p].Move(a)
		lines[p].Line(b)
	})
	if raster != nil {
		inks := []color.NRGBA{rgb(0x808080)}
		for style := range min(len(d.styles), len(classColors)) {
			inks = append(inks, classGlyph(style).color)
		}
		raster.DrawInks(f, inks, 0.16, 0.75)
	}
	for _, p := range slices.SortedFunc(maps.Keys(lines), comparePens) {
		f.SetLineStyle(draw.LineStyle{Color: d.penColor(p), Width: p.width})
		for some := range slices.Chunk(*lines[p], 2*64) { // the time to paint a path grows as the square of its length
			f.Stroke(some)
		}
	}
	f.SetColor(muted)
	f.Fill(heads)
}

// comparePens puts wide edges over thin ones, and those within a category over those between two.
func comparePens(a, b pen) int { return cmp.Or(cmp.Compare(a.width, b.width), a.style-b.style) }

func (d *networkDrawing) arrowSize(p pen) vg.Length {
	return max(vg.Length(max(4, min(45/math.Sqrt(float64(len(d.inView))), 8))), 2.4*p.width)
}

// arrowhead adds a head that stops a gap short of b, and returns where the shaft must end to stay within it.
func arrowhead(heads *vg.Path, a, b vg.Point, gap, size vg.Length) vg.Point {
	length := distance(a, b)
	if length <= gap {
		return b
	}
	along := b.Sub(a).Scale(1 / length)
	tip := b.Sub(along.Scale(gap))
	base, across := tip.Sub(along.Scale(size)), vg.Point{X: -along.Y, Y: along.X}.Scale(0.38*size)
	heads.Move(tip)
	heads.Line(base.Add(across))
	heads.Line(base.Sub(across))
	heads.Close()
	return b.Sub(along.Scale(min(length, gap+0.8*size)))
}
