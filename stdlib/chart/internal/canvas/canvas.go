// Package canvas holds the surfaces that charts are drawn on.
//
// gonum's own PDF canvas is limited to the Windows-1252 letters, so it has no Greek, and its SVG
// canvas names one font with no fallback and lets through characters that XML forbids.
package canvas

import (
	"image"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A point is a place on the page, in points from its top left corner.
type point struct{ x, y float64 }

// A segment is one step of a path on the page: 'M'ove, 'L'ine, 'C'ubic curve or 'Z' to close.
type segment struct {
	op  byte
	pts [3]point
}

// A pen is the style of a path. A zero width fills it.
type pen struct {
	color  color.NRGBA
	width  float64
	dashes []float64
	offset float64
}

// A format writes shapes that are already placed on the page.
type format interface {
	path(p []segment, with pen)
	circle(centre point, radius float64, with pen)
	text(s string, face font.Face, at point, degrees float64, c color.NRGBA)
	image(img image.Image, topLeft, size point)
	finish(w io.Writer) error
}

// state is what Push saves. The page position of (x, y) is origin + x·ex + y·ey.
type state struct {
	ex, ey, origin point
	pen            pen
}

// A Vector is a [vg.Canvas] that writes SVG or PDF.
type Vector struct {
	state
	saved  []state
	format format
}

func newVector(f format, height vg.Length) *Vector {
	return &Vector{format: f, state: state{
		ex: point{1, 0}, ey: point{0, -1}, origin: point{0, height.Points()},
		pen: pen{color: color.NRGBA{A: 255}, width: 1},
	}}
}

// Finish writes the document.
func (c *Vector) Finish(w io.Writer) error { return c.format.finish(w) }

func (c *Vector) place(p vg.Point) point {
	x, y := p.X.Points(), p.Y.Points()
	return point{c.origin.x + x*c.ex.x + y*c.ey.x, c.origin.y + x*c.ex.y + y*c.ey.y}
}

func (c *Vector) zoom() float64 { return math.Sqrt(math.Abs(c.ex.x*c.ey.y - c.ex.y*c.ey.x)) }

// SetLineWidth implements [vg.Canvas], as do the methods below.
func (c *Vector) SetLineWidth(w vg.Length) { c.pen.width = w.Points() }

func (c *Vector) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.pen.dashes, c.pen.offset = nil, offset.Points()
	for _, d := range pattern {
		c.pen.dashes = append(c.pen.dashes, d.Points())
	}
}

func (c *Vector) SetColor(clr color.Color) {
	if clr == nil {
		clr = color.Black
	}
	c.pen.color = color.NRGBAModel.Convert(clr).(color.NRGBA)
}

func (c *Vector) Rotate(rad float64) {
	sin, cos := math.Sincos(rad)
	c.ex, c.ey = point{cos*c.ex.x + sin*c.ey.x, cos*c.ex.y + sin*c.ey.y},
		point{cos*c.ey.x - sin*c.ex.x, cos*c.ey.y - sin*c.ex.y}
}

func (c *Vector) Translate(p vg.Point) { c.origin = c.place(p) }

func (c *Vector) Scale(x, y float64) {
	c.ex, c.ey = point{c.ex.x * x, c.ex.y * x}, point{c.ey.x * y, c.ey.y * y}
}

func (c *Vector) Push() { c.saved = append(c.saved, c.state) }

func (c *Vector) Pop() {
	last := len(c.saved) - 1
	c.state, c.saved = c.saved[last], c.saved[:last]
}

func (c *Vector) Stroke(p vg.Path) {
	if c.pen.width > 0 {
		with := c.pen
		with.width *= c.zoom()
		c.paint(p, with)
	}
}

func (c *Vector) Fill(p vg.Path) { c.paint(p, pen{color: c.pen.color}) }

func (c *Vector) FillString(face font.Face, at vg.Point, s string) {
	if face.Font.Size > 0 && s != "" {
		face.Font.Size *= vg.Length(c.zoom())
		c.format.text(s, face, c.place(at), math.Atan2(c.ex.y, c.ex.x)*180/math.Pi, c.pen.color)
	}
}

func (c *Vector) DrawImage(r vg.Rectangle, img image.Image) {
	a, b := c.place(r.Min), c.place(r.Max)
	c.format.image(img, point{min(a.x, b.x), min(a.y, b.y)}, point{math.Abs(a.x - b.x), math.Abs(a.y - b.y)})
}

func (c *Vector) paint(p vg.Path, with pen) {
	if len(p) == 0 || with.color.A == 0 {
		return
	}
	if len(p) == 3 && p[1].Type == vg.ArcComp && p[1].Angle == 2*math.Pi && p[2].Type == vg.CloseComp {
		c.format.circle(c.place(p[1].Pos), p[1].Radius.Points()*c.zoom(), with)
		return
	}
	var out []segment
	var at vg.Point
	add := func(op byte, pts ...vg.Point) {
		if op == 'L' && len(out) == 0 {
			op = 'M'
		}
		s := segment{op: op}
		for i, pt := range pts {
			s.pts[i], at = c.place(pt), pt
		}
		out = append(out, s)
	}
	for _, step := range p {
		switch {
		case step.Type == vg.MoveComp:
			add('M', step.Pos)
		case step.Type == vg.LineComp:
			add('L', step.Pos)
		case step.Type == vg.CloseComp:
			add('Z')
		case step.Type == vg.ArcComp:
			arc(step, add)
		case len(step.Control) == 1:
			pull := step.Control[0].Scale(2.0 / 3)
			add('C', at.Scale(1.0/3).Add(pull), step.Pos.Scale(1.0/3).Add(pull), step.Pos)
		default:
			add('C', append(slices.Clone(step.Control[:2]), step.Pos)...)
		}
	}
	c.format.path(out, with)
}

// arc draws a circular arc as cubic curves of at most a quarter turn each.
func arc(a vg.PathComp, add func(op byte, pts ...vg.Point)) {
	on := func(angle, along float64) vg.Point {
		sin, cos := math.Sincos(angle)
		return a.Pos.Add(vg.Point{X: vg.Length(cos - along*sin), Y: vg.Length(sin + along*cos)}.Scale(a.Radius))
	}
	add('L', on(a.Start, 0))
	turn := max(-2*math.Pi, min(a.Angle, 2*math.Pi))
	pieces := math.Ceil(math.Abs(turn) / (math.Pi / 2))
	for i := 0.0; i < pieces; i++ {
		from, to := a.Start+turn*i/pieces, a.Start+turn*(i+1)/pieces
		k := 4.0 / 3 * math.Tan((to-from)/4)
		add('C', on(from, k), on(to, -k), on(to, 0))
	}
}
