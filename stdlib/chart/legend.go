package chart

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An entry is one line of the legend. Its sample is drawn around a point.
type entry struct {
	name   string
	sample func(c draw.Canvas, at vg.Point)
}

// named is the part of a layer that [Chart.Name] sets.
type named struct{ name string }

func (n *named) setName(name string) { n.name = name }

func (n *named) enter(s *scene, sample func(c draw.Canvas, at vg.Point)) {
	if n.name != "" {
		s.legend = append(s.legend, entry{n.name, sample})
	}
}

// called adds the name, if there is one, to a description.
func (n *named) called(what string) string {
	if n.name == "" {
		return what
	}
	return what + " (" + n.name + ")"
}

// Name enters in the legend whatever was added last: a line, points, a histogram or a rule.
func (c *Chart) Name(name string) *Chart {
	if l, ok := latest[interface{ setName(string) }](c, "Name", "lines, points, histograms and rules"); ok {
		l.setName(name)
	}
	return c
}

func lineSample(style draw.LineStyle) func(draw.Canvas, vg.Point) {
	return func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X-10, at.Y, at.X+10, at.Y) }
}

// drawLegend sets the legend in rows above the axes, where it can hide no data.
func (s *scene) drawLegend(area *draw.Canvas) {
	if len(s.legend) == 0 {
		return
	}
	const sample, gap, rowHeight, maxRows = 24, 12, 13, 4
	at, row := vg.Point{X: area.Min.X, Y: area.Max.Y - 4}, 1
	for i, e := range s.legend {
		name := tickText.fit(e.name, s.width-sample)
		w := sample + tickText.width(name)
		if at.X > area.Min.X && at.X+w > area.Max.X {
			if row++; row > maxRows {
				s.notes = append(s.notes, fmt.Sprintf("The legend has room for %d of its %d names.", i, len(s.legend)))
				break
			}
			at = vg.Point{X: area.Min.X, Y: at.Y - rowHeight}
		}
		e.sample(*area, vg.Point{X: at.X + 10, Y: at.Y})
		tickText.write(area, name, vg.Point{X: at.X + sample, Y: at.Y}, 0, ink)
		at.X += w + gap
	}
	area.Max.Y = at.Y - 12
}

// reserveColorBar takes room for the colour bar, if a layer uses one, from the right of area.
// It returns the function that draws the bar beside a frame.
func (s *scene) reserveColorBar(area *draw.Canvas) func(*frame) {
	a := &s.color
	if !a.used {
		return func(*frame) {}
	}
	value := a.low
	if a.settle(0); a.low != value { // every value is the same, and a scale of others would hide that
		a.ticks = []plot.Tick{{Value: value, Label: fmt.Sprintf("%.4g", value)}}
	}
	a.room = min(8, int(area.Size().Y/28))
	const gap, thickness = 10, 10
	ticks, labels := a.marks(), vg.Length(0)
	for _, t := range ticks {
		labels = max(labels, tickText.width(t.Label))
	}
	area.Max.X -= gap + thickness + 5 + labels
	if a.label != "" {
		area.Max.X -= 16
	}
	left := area.Max.X + gap
	return func(f *frame) {
		bottom, top := f.Min.Y, f.Max.Y
		if s.aspect > 0 {
			half := min(s.outer.Size().Y/2-6, 90)
			bottom, top = f.Center().Y-half, f.Center().Y+half
		}
		height := func(t float64) vg.Length { return bottom + vg.Length(t)*(top-bottom) }
		const bands = 64
		for i := 0.0; i < bands; i++ { // each band lies under the next, which leaves no seam
			fill(f, viridis((i+0.5)/bands), rect(left, height(i/bands), left+thickness, height(min(1, (i+2)/bands))))
		}
		for _, t := range ticks {
			y, length := height(a.position(t.Value)), vg.Length(3)
			if t.IsMinor() {
				length = 1.5
			}
			f.StrokeLine2(draw.LineStyle{Color: muted, Width: 0.6}, left+thickness, y, left+thickness+length, y)
			tickText.write(f, t.Label, vg.Point{X: left + thickness + 5, Y: y}, 0, ink)
		}
		f.Push()
		f.Translate(vg.Point{X: left + thickness + labels + 16, Y: height(0.5)})
		f.Rotate(math.Pi / 2)
		labelText.write(f, labelText.fit(a.label, top-bottom+30), vg.Point{}, 0.5, ink)
		f.Pop()
	}
}
