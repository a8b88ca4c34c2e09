package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An entry is one item of the legend. Its sample is drawn around a point, within a size.
// An entry with no sample is the heading of those after it.
type entry struct {
	name   string
	sample func(c draw.Canvas, at vg.Point)
	size   vg.Point
}

// named is the part of a layer that [Chart.Name] sets.
type named struct{ name string }

func (n *named) setName(name string) { n.name = name }

func (n *named) enter(s *scene, sample func(c draw.Canvas, at vg.Point)) {
	if n.name != "" {
		s.legend = append(s.legend, entry{n.name, sample, vg.Point{X: 20}})
	}
}

// called adds the name, if there is one, to a description.
func (n *named) called(what string) string {
	if n.name == "" {
		return what
	}
	return what + " (" + n.name + ")"
}

// Name enters in the legend whatever was added last: a line, points, bars, a histogram or a rule.
func (c *Chart) Name(name string) *Chart {
	if l, ok := latest[interface{ setName(string) }](c, "Name", "lines, points, bars, histograms and rules"); ok {
		l.setName(name)
	}
	return c
}

func lineSample(style draw.LineStyle) func(draw.Canvas, vg.Point) {
	return func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X-10, at.Y, at.X+10, at.Y) }
}

// reserveLegend takes room for the legend from the top of area, where it can hide no data.
// It returns the function that draws it.
func (s *scene) reserveLegend(area *draw.Canvas) func(*frame) {
	const maxRows = 6
	rows := s.legendRows()
	if len(rows) > maxRows {
		rows = rows[:maxRows]
		s.notes = append(s.notes, fmt.Sprintf("The legend has room for %d of its %d names.", samples(slices.Concat(rows...)), samples(s.legend)))
	}
	left, middles := area.Min.X, make([]vg.Length, len(rows))
	for r, row := range rows {
		height := vg.Length(13)
		for _, e := range row {
			height = max(height, e.size.Y+2)
		}
		middles[r] = area.Max.Y + 2.5 - height/2
		area.Max.Y -= height
	}
	if len(rows) > 0 {
		area.Max.Y -= 3
	}
	return func(f *frame) {
		for r, row := range rows {
			x := left
			if row[0].sample == nil {
				x -= headingGap
			}
			for _, e := range row {
				if e.sample == nil {
					tickText.write(f, e.name, vg.Point{X: x + headingGap, Y: middles[r]}, 0, muted)
				} else {
					e.sample(f.Canvas, vg.Point{X: x + e.size.X/2, Y: middles[r]})
					tickText.write(f, e.name, vg.Point{X: x + e.size.X + sampleGap, Y: middles[r]}, 0, ink)
				}
				x += e.advance()
			}
		}
	}
}

const sampleGap, entryGap, headingGap = 3, 9, 8

// advance returns the distance from the start of an entry to that of the next.
func (e entry) advance() vg.Length {
	if e.sample == nil {
		return headingGap + tickText.width(e.name) + 6
	}
	return e.size.X + sampleGap + tickText.width(e.name) + entryGap
}

func samples(entries []entry) (n int) {
	for _, e := range entries {
		if e.sample != nil {
			n++
		}
	}
	return n
}

// legendRows fills rows with the entries. A heading starts a row, unless all of its entries fit in this one.
func (s *scene) legendRows() (rows [][]entry) {
	for i := range s.legend {
		s.legend[i].name = tickText.fit(s.legend[i].name, s.width-s.legend[i].size.X-sampleGap)
	}
	var used vg.Length
	for i, e := range s.legend {
		needed := e.advance()
		for _, next := range s.legend[i+1:] {
			if e.sample != nil || next.sample == nil {
				break
			}
			needed += next.advance()
		}
		if i == 0 || used+needed-entryGap > s.width {
			rows, used = append(rows, nil), 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
		used += e.advance()
	}
	return rows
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
	if s.aspect > 0 { // so that a network stays put while a slider changes the ticks
		labels = max(labels, tickText.width("0.000"))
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
			fill(f, s.shadeAt((i+0.5)/bands), rect(left, height(i/bands), left+thickness, height(min(1, (i+2)/bands))))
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
