package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

// A scene gathers what the layers of a chart need, for one drawing of it.
type scene struct {
	x, y, color      axis
	width, height    vg.Length // of the whole chart, but for its title and notes
	series           int       // how many colours are taken
	lines, rules     int       // and how many patterns of dashes
	labels           labeller
	legend           []entry
	notes            []string
	skipped          int       // values with no place on the axes
	noXGrid, noYGrid bool      // leave out the lines at that axis's ticks
	right            vg.Length // room for labels beyond the axes
	diverging        bool      // values of both signs are coloured outwards from zero

	live    *liveFigure  // nil but for the page's viewer
	movable bool         // the viewer draws the network and its labels, so this drawing leaves them out
	network *liveNetwork // what it draws them from

	// aspect, if it is set, hides the axes, and is the length of a unit of x in units of y.
	// The data then keep inset from the edge.
	aspect float64
	inset  vg.Point
	outer  vg.Rectangle // the room around such a frame, which labels may use
}

// A frame is the rectangle within the axes.
type frame struct {
	draw.Canvas
	*scene
}

func (f *frame) point(x, y float64) vg.Point {
	return vg.Point{X: f.X(f.x.position(x)), Y: f.Y(f.y.position(y))}
}

// clamp returns the point of the frame nearest to p.
func (f *frame) clamp(p vg.Point) vg.Point {
	return vg.Point{X: max(f.Min.X, min(p.X, f.Max.X)), Y: max(f.Min.Y, min(p.Y, f.Max.Y))}
}

// nextSeries returns the number of the next unused style.
func (s *scene) nextSeries() int {
	s.series++
	return s.series - 1
}

// size returns the chart's width and height.
func (c *Chart) size() (w, h vg.Length) {
	if c.width > 0 {
		return c.width, c.height
	}
	w, h = 6.5*vg.Inch, 4*vg.Inch
	if len(c.panels) > 1 {
		w, h = min(30, 4*vg.Length(len(c.panels)))*vg.Inch, 3.4*vg.Inch
	}
	for _, l := range c.layers {
		if l, ok := l.(interface{ height(*Chart) vg.Length }); ok {
			h = l.height(c)
		}
	}
	return w, h
}

// draw works inwards: title, legend, notes, colour bar, axes, and then the layers.
// If live is not nil, the layers also tell it what they have drawn where.
func (c *Chart) draw(area draw.Canvas, live *liveFigure) {
	width := area.Size().X
	for _, line := range titleText.wrap(c.title, width) {
		titleText.write(area, line, vg.Point{X: area.Min.X, Y: area.Max.Y - 6}, 0, ink)
		area.Max.Y -= 14
	}
	area.Max.Y -= 5
	drawNotes(&area, c.notes)
	if c.plot != nil {
		if live != nil {
			live.Foreign = true
		}
		p := *c.plot // drawing changes a plot's ranges
		p.Draw(draw.Canvas{Canvas: canvas.Thin(area.Canvas), Rectangle: area.Rectangle})
		return
	}
	if c.panels != nil {
		tiles := draw.Tiles{Cols: len(c.panels), Rows: 1, PadX: 2 * margin}
		for i, panel := range c.panels {
			panel.draw(tiles.At(area, i, 0), live)
		}
		return
	}

	s := &scene{x: axis{axisOptions: c.x}, y: axis{axisOptions: c.y}, color: axis{axisOptions: c.color}, width: width, height: area.Size().Y, live: live}
	s.x.log = s.x.log && s.x.zone == nil
	s.movable = live != nil && c.isOnlyANetwork()
	painters := make([]func(*frame), len(c.layers))
	for i, l := range c.layers {
		painters[i] = l.prepare(s)
	}
	legend := s.reserveLegend(&area)
	drawNotes(&area, s.allNotes())
	bar := s.reserveColorBar(&area)
	area.Max.X -= s.right
	area.Max.X, area.Max.Y = max(area.Max.X, area.Min.X+40), max(area.Max.Y, area.Min.Y+40)

	f := &frame{scene: s}
	if s.aspect > 0 {
		f.Canvas = s.fitAspect(area)
	} else {
		f.Canvas = s.drawAxes(area)
	}
	for _, paint := range painters {
		paint(f)
	}
	f.drawLabels()
	legend(f)
	if !s.x.used || !s.y.used {
		labelText.write(f, "no data", f.Center(), 0.5, muted)
	}
	bar(f)
}

func (s *scene) allNotes() []string {
	if s.skipped > 0 {
		why := "NaN or infinite"
		if s.x.log || s.y.log {
			why = "NaN, infinite, or not positive on a logarithmic axis"
		}
		s.notes = append(s.notes, fmt.Sprintf("%s not drawn: %s.", count(s.skipped, "value"), why))
	}
	return s.notes
}

func drawNotes(area *draw.Canvas, notes []string) {
	var lines []string
	for i, note := range notes {
		if slices.Index(notes, note) == i {
			lines = append(lines, smallText.wrap(note, area.Size().X)...)
		}
	}
	for _, line := range slices.Backward(lines) {
		smallText.write(area, line, vg.Point{X: area.Min.X, Y: area.Min.Y + 3}, 0, muted)
		area.Min.Y += 11
	}
}

// drawAxes has gonum draw the axes, and returns the rectangle within them.
func (s *scene) drawAxes(area draw.Canvas) draw.Canvas {
	size := area.Size()
	s.x.settle(0.03)
	s.y.settle(0.05)
	s.y.room = min(10, int(size.Y/26))
	for s.x.room = min(10, int(size.X/34)); s.x.room > 3 && crowded(s.x.marks(), size.X-50); {
		s.x.room--
	}
	p := plot.New()
	p.BackgroundColor = nil
	s.x.configure(&p.X, size.X)
	s.y.configure(&p.Y, size.Y)
	p.X.Label.Padding, p.Y.Label.Padding = 3, 5
	inner := p.DataCanvas(area)
	if inner.Size().X < 10 || inner.Size().Y < 10 {
		panic("its labels leave no room for the data: give it a larger Size")
	}
	var grid vg.Path
	for _, t := range s.x.marks() {
		if x := inner.X(s.x.position(t.Value)); !s.noXGrid && !t.IsMinor() {
			grid.Move(vg.Point{X: x, Y: inner.Min.Y})
			grid.Line(vg.Point{X: x, Y: inner.Max.Y})
		}
	}
	for _, t := range s.y.marks() {
		if y := inner.Y(s.y.position(t.Value)); !s.noYGrid && !t.IsMinor() {
			grid.Move(vg.Point{X: inner.Min.X, Y: y})
			grid.Line(vg.Point{X: inner.Max.X, Y: y})
		}
	}
	area.SetLineStyle(draw.LineStyle{Color: gridGrey, Width: 0.6})
	area.Stroke(grid)
	p.Draw(area)
	return inner
}

func crowded(ticks []plot.Tick, length vg.Length) bool {
	for _, t := range ticks {
		if !t.IsMinor() {
			length -= tickText.width(t.Label) + 12
		}
	}
	return length < 0
}

// configure gives gonum the axis as the interval from 0 to 1, on which no data can upset it.
func (a *axis) configure(g *plot.Axis, length vg.Length) {
	ticks := slices.Clone(a.marks())
	for i := range ticks {
		ticks[i].Value = a.position(ticks[i].Value)
	}
	g.Min, g.Max, g.Tick.Marker = 0, 1, plot.ConstantTicks(ticks)
	g.Label.Text = labelText.fit(a.label, length-10)
	g.Label.TextStyle.Font, g.Label.TextStyle.Color = labelText.font(), ink
	g.Tick.Label.Font, g.Tick.Label.Color = tickText.font(), ink
	g.Tick.Label.Handler = axisText{text.Plain{Fonts: font.DefaultCache}}
	g.Label.TextStyle.Handler = g.Tick.Label.Handler
	if a.slanted {
		g.Tick.Label.Rotation, g.Tick.Label.XAlign, g.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YTop
	}
	g.LineStyle = draw.LineStyle{Color: muted, Width: 0.6}
	g.Tick.LineStyle, g.Tick.Length, g.Padding = g.LineStyle, 3.5, 0
}

// fitAspect returns the largest frame in area that does not distort the data.
func (s *scene) fitAspect(area draw.Canvas) draw.Canvas {
	s.x.fractions, s.y.fractions = true, true
	s.x.settle(0)
	s.y.settle(0)
	span := func(a *axis) float64 { return a.forward(a.high) - a.forward(a.low) }
	shape := vg.Length(math.Max(1e-6, math.Min(s.aspect*span(&s.x)/span(&s.y), 1e6)))
	w, h := area.Size().X, area.Size().Y
	w, h = max(w-2*s.inset.X, w/2), max(h-2*s.inset.Y, h/2)
	w, h = min(w, h*shape), min(h, w/shape)
	mid := area.Center()
	s.outer = area.Rectangle
	return draw.Canvas{Canvas: area.Canvas, Rectangle: rect(mid.X-w/2, mid.Y-h/2, mid.X+w/2, mid.Y+h/2)}
}
