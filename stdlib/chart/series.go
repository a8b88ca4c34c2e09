package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

// dense is the number of shapes beyond which a layer is drawn as one image.
// Axes and labels stay sharp, and the file stays small enough for a browser.
const dense = 5000

// Line draws a line through the points (x[i], y[i]), with a gap at each NaN. A nil x means 0, 1, 2….
func Line(x, y []float64) *Chart { return New().Line(x, y) }

// Scatter draws the points (x[i], y[i]). A nil x means 0, 1, 2….
func Scatter(x, y []float64) *Chart { return New().Scatter(x, y) }

// Line adds a line, in the next colour and pattern of dashes.
func (c *Chart) Line(x, y []float64) *Chart { return c.addSeries("Line", x, y) }

// Scatter adds points, in the next colour and shape.
func (c *Chart) Scatter(x, y []float64) *Chart { return c.addSeries("Scatter", x, y) }

func (c *Chart) addSeries(method string, x, y []float64) *Chart {
	if x = slices.Clone(x); x == nil {
		x = indices(len(y))
	}
	if len(x) != len(y) {
		return c.fail("%s: x has %s but y has %d", method, count(len(x), "value"), len(y))
	}
	return c.add(&series{x: x, y: slices.Clone(y), joined: method == "Line"})
}

func indices(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i)
	}
	return x
}

type series struct {
	named
	x, y   []float64
	joined bool
	errors errorBars
}

func (l *series) describe() string {
	if l.joined {
		return l.called("line of " + count(len(l.x), "point"))
	}
	return l.called(count(len(l.x), "point"))
}

func (l *series) prepare(s *scene) func(*frame) {
	for i, x := range l.x {
		if l.drawable(s, i) {
			s.x.include(x)
			s.y.include(l.y[i])
			s.y.include(l.errors.ends(i, l.y[i]))
		} else {
			s.skipped++
		}
	}
	style := s.nextSeries()
	if !l.joined {
		l.enter(s, func(c draw.Canvas, at vg.Point) { marker(c, style, seriesColor(style), at, 2.8) })
		return func(f *frame) {
			l.drawErrors(f, seriesColor(style))
			l.drawPoints(f, style)
			l.tell(f)
		}
	}
	line := seriesLine(style)
	line.Dashes = seriesLine(s.lines).Dashes
	s.lines++
	l.enter(s, lineSample(line))
	return func(f *frame) {
		l.drawErrors(f, seriesColor(style))
		l.drawLine(f, line, style)
		l.tell(f)
	}
}

// tell gives the page's viewer the points and their values.
func (l *series) tell(f *frame) {
	if f.live == nil {
		return
	}
	points := make([]vg.Point, len(l.x))
	for i, x := range l.x {
		points[i] = nowhere
		if l.drawable(f.scene, i) {
			points[i] = f.point(x, l.y[i])
		}
	}
	f.live.addPoints(f, l.name, points, f.x.field("x", l.x), l.errors.field(f.y.field("y", l.y)))
}

func (l *series) drawable(s *scene, i int) bool { return s.x.accepts(l.x[i]) && s.y.accepts(l.y[i]) }

func (l *series) drawPoints(f *frame, style int) {
	clr, radius := seriesColor(style), vg.Length(2.8)
	plot := func(p vg.Point) {
		marker(f.Canvas, style, clr, p, radius)
		f.labels.spare(p, radius, 1)
	}
	if len(l.x) > dense {
		raster := canvas.NewRaster(f.Rectangle)
		plot = raster.Dot
		defer raster.Draw(f, clr, 3, 0.3)
	} else if len(l.x) > 60 {
		clr, radius = faded(clr, 0.65), 2.2
	}
	for i, x := range l.x {
		if !l.drawable(f.scene, i) {
			continue
		}
		if p := f.point(x, l.y[i]); f.Contains(p) {
			plot(p)
		}
	}
}

func (l *series) drawLine(f *frame, line draw.LineStyle, style int) {
	var pieces [][]vg.Point
	var run []vg.Point
	points := 0
	for i := 0; i <= len(l.x); i++ {
		if i < len(l.x) && l.drawable(f.scene, i) {
			run = append(run, f.point(l.x[i], l.y[i]))
			continue
		}
		if len(run) > dense/5 {
			run = canvas.ThinLine(run, 0.4)
		}
		if len(run) > 0 && !slices.ContainsFunc(run, func(p vg.Point) bool { return p != run[0] }) {
			if f.Contains(run[0]) {
				pieces = append(pieces, run[:1])
			}
		} else if len(run) > 0 {
			pieces = append(pieces, f.ClipLinesXY(run)...)
		}
		points, run = points+len(run), nil
	}
	if points > dense/2 {
		raster := canvas.NewRaster(f.Rectangle)
		for _, piece := range pieces {
			for i, p := range piece {
				raster.Line(p, piece[min(i+1, len(piece)-1)])
			}
		}
		raster.Draw(f, seriesColor(style), 1, 0.9)
		return
	}
	for _, piece := range pieces {
		if len(piece) == 1 { // a line alone would not show it
			disc(f, line.Color, piece[0], 2)
		} else {
			f.StrokeLines(line, piece)
		}
	}
}

// HLine adds a thin horizontal rule at y.
func (c *Chart) HLine(y float64) *Chart { return c.add(&rule{at: y}) }

// VLine adds a thin vertical rule at x.
func (c *Chart) VLine(x float64) *Chart { return c.add(&rule{at: x, vertical: true}) }

type rule struct {
	named
	at       float64
	vertical bool
}

func (r *rule) describe() string { return r.called(fmt.Sprintf("rule at %.4g", r.at)) }

func (r *rule) prepare(s *scene) func(*frame) {
	a := &s.y
	if r.vertical {
		a = &s.x
	}
	if !a.accepts(r.at) {
		s.skipped++
		return func(*frame) {}
	}
	a.include(r.at)
	style := draw.LineStyle{Color: muted, Width: 0.8, Dashes: [][]vg.Length{{3, 2}, nil, {1, 2}}[s.rules%3]}
	s.rules++
	r.enter(s, lineSample(style))
	return func(f *frame) {
		switch t := a.position(r.at); {
		case t < 0 || t > 1:
		case r.vertical:
			f.StrokeLine2(style, f.X(t), f.Min.Y, f.X(t), f.Max.Y)
		default:
			f.StrokeLine2(style, f.Min.X, f.Y(t), f.Max.X, f.Y(t))
		}
	}
}

// Text writes a label beside the point (x, y).
func (c *Chart) Text(x, y float64, text string) *Chart { return c.add(&annotation{x, y, text}) }

type annotation struct {
	x, y float64
	text string
}

func (a *annotation) describe() string { return "label " + a.text }

func (a *annotation) prepare(s *scene) func(*frame) {
	if !s.x.accepts(a.x) || !s.y.accepts(a.y) {
		s.skipped++
		return func(*frame) {}
	}
	s.x.include(a.x)
	s.y.include(a.y)
	return func(f *frame) {
		if p := f.point(a.x, a.y); f.Contains(p) {
			f.labels.add(label{text: a.text, at: p, radius: 2.5, required: true})
		}
	}
}
