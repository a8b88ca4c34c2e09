package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// scaleColors fits the colour bar to the nodes in view, or enters their categories in the legend.
func (d *networkDrawing) scaleColors(s *scene) {
	if d.color.numbers != nil && !d.include(&s.color, d.color) {
		s.notes = append(s.notes, s.greyNote("no finite score"))
	}
	if d.color.classes == nil {
		return
	}
	d.styles = d.color.styles()
	seen, blank := make([]bool, len(d.styles)), false
	for _, i := range d.inView {
		if class := d.color.classes[i]; class >= 0 {
			seen[class] = true
		} else {
			blank = true
		}
	}
	enter := func(name string, style int) {
		g := classGlyph(style)
		g.radius = 3.2
		s.legend = append(s.legend, entry{name, func(c draw.Canvas, at vg.Point) { g.draw(c, at) }, vg.Point{X: 7}})
	}
	if s.color.label != "" {
		s.legend = append(s.legend, entry{name: s.color.label})
	}
	others := 0
	for class, style := range d.styles {
		if seen[class] && style >= 0 {
			enter(d.color.names[class], style)
		} else if seen[class] {
			others++
		}
	}
	switch {
	case others > 0 && blank:
		enter(fmt.Sprintf("%s, or none", count(others, "other")), -1)
	case others > 0:
		enter(count(others, "other"), -1)
	case blank:
		enter("none", -1)
	}
}

// include widens an axis to the values of the nodes in view, and reports whether it accepts them all.
func (d *networkDrawing) include(a *axis, v variable) (all bool) {
	all = true
	for _, i := range d.inView {
		a.include(v.numbers[i])
		all = all && a.accepts(v.numbers[i])
	}
	return all
}

// scaleSizes lets the colour bar explain the sizes too if it can, and otherwise enters a few in the legend.
func (d *networkDrawing) scaleSizes(s *scene) {
	if d.size.numbers == nil {
		return
	}
	if d.size.is(d.color) {
		d.sizes = &s.color
		return
	}
	d.sizes = &axis{}
	if !d.include(d.sizes, d.size) {
		s.notes = append(s.notes, "Nodes with no finite value for their size are drawn smallest.")
	}
	if !d.sizes.used {
		return
	}
	s.legend = append(s.legend, entry{name: cmp.Or(d.size.name, "size")})
	ticks := keyTicks(*d.sizes)
	d.sizes.settle(0)
	for _, t := range ticks {
		side := 2 * d.radiusFor(t.Value) // the nodes may yet shrink, and the sample with them
		sample := func(c draw.Canvas, at vg.Point) {
			radius := d.radiusFor(t.Value)
			disc(c, muted, at, radius+rim)
			disc(c, white, at, radius-rim)
		}
		s.legend = append(s.legend, entry{t.Label, sample, vg.Point{X: side, Y: 2 * d.largest}})
	}
}

func (d *networkDrawing) scaleWidths(s *scene) {
	if d.width.numbers == nil {
		return
	}
	var a axis
	missing := 0
	for k, e := range d.edges {
		if !d.placed(int(e.From)) || !d.placed(int(e.To)) {
			continue
		}
		inView := func(i int32) bool { return s.x.shows(d.x[i]) && s.y.shows(d.y[i]) }
		if inView(e.From) || inView(e.To) {
			a.include(d.width.numbers[k])
			if math.IsNaN(d.width.numbers[k]) {
				missing++
			}
		}
	}
	if missing > 0 {
		s.notes = append(s.notes, fmt.Sprintf("%s with no %s drawn thinnest.", count(missing, "edge"), d.width.name))
	}
	if !a.used || a.high == 0 {
		return
	}
	d.heaviest, d.widest = a.high, max(2, min(s.width/55, 6))
	// Where most edges are nearly as heavy as the heaviest, such widths would blot out the figure.
	mean := 0.0
	for _, v := range d.width.numbers {
		if v > 0 {
			mean += min(v/d.heaviest, 1) / float64(len(d.edges))
		}
	}
	d.widest = min(d.widest, vg.Length(max(0.5, min(25/math.Sqrt(float64(len(d.edges))), 2.5))/mean))

	s.legend = append(s.legend, entry{name: d.width.name})
	for _, t := range keyTicks(a) {
		style := draw.LineStyle{Width: d.widthFor(t.Value)}
		style.Color = d.penColor(pen{-1, style.Width})
		sample := func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X-6, at.Y, at.X+6, at.Y) }
		s.legend = append(s.legend, entry{t.Label, sample, vg.Point{X: 12}})
	}
}

// keyTicks returns up to three round values that span an axis, to stand in the legend.
func keyTicks(a axis) []plot.Tick {
	if a.high-a.low <= 1e-12*math.Abs(a.high) {
		return []plot.Tick{{Value: a.low, Label: strconv.FormatFloat(a.low, 'g', 4, 64)}}
	}
	ticks := linearTicks(a.low, a.high, 7, !a.fractions)
	if len(ticks) > 3 && ticks[0].Value == 0 {
		ticks = ticks[1:]
	}
	key := []plot.Tick{ticks[0], ticks[(len(ticks)-1)/2], ticks[len(ticks)-1]}
	if a.low >= 0 && a.high > 25*a.low && (a.fractions || a.high > 25) { // most values are then small
		for k := 1; k >= 0; k-- {
			below := linearTicks(0, key[k+1].Value/4, 4, !a.fractions)
			key[k] = below[len(below)-1]
		}
	}
	for k, t := range key { // an axis pads its numbers to one length, but these are far apart
		if strings.Contains(t.Label, ".") && !strings.Contains(t.Label, "×") {
			key[k].Label = strings.TrimSuffix(strings.TrimRight(t.Label, "0"), ".")
		}
	}
	return slices.Compact(key)
}
