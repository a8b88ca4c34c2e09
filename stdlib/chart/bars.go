package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const maxBars = 60

// Bar draws a horizontal bar for each label, from the top down. It draws the first 60.
func Bar(labels []string, values []float64) *Chart { return New().Bar(labels, values) }

// Bar adds bars in the next colour. Each joins the group of the earlier bars that have its label.
func (c *Chart) Bar(labels []string, values []float64) *Chart {
	if len(labels) != len(values) {
		return c.fail("Bar: there are %s but %s", count(len(labels), "label"), count(len(values), "value"))
	}
	b := &bars{values: slices.Clone(values), groups: &barGroups{row: map[barKey]int{}}}
	for _, l := range c.layers {
		if earlier, ok := l.(*bars); ok {
			b.groups = earlier.groups
		}
	}
	b.rows = b.groups.rowsOf(labels)
	b.lane = b.groups.series
	b.groups.series++
	return c.add(b)
}

// bars are one series of bars.
type bars struct {
	named
	values []float64
	errors errorBars
	rows   []int // of each value
	lane   int   // the series' place within each group
	groups *barGroups
}

// barGroups are the rows that the series of one chart share.
type barGroups struct {
	labels []string
	row    map[barKey]int
	series int
}

// A barKey is a label and how often it came before in its series, since a repeat needs a row of its own.
type barKey struct {
	label  string
	repeat int
}

// rowsOf returns the row of each label, and adds those that are new.
func (g *barGroups) rowsOf(labels []string) []int {
	rows, seen := make([]int, len(labels)), map[string]int{}
	for i, label := range labels {
		key := barKey{label, seen[label]}
		seen[label]++
		if _, ok := g.row[key]; !ok {
			g.row[key] = len(g.labels)
			g.labels = append(g.labels, label)
		}
		rows[i] = g.row[key]
	}
	return rows
}

func (g *barGroups) shown() int { return min(len(g.labels), maxBars) }

func (b *bars) describe() string { return b.called(count(min(len(b.values), maxBars), "bar")) }

func (b *bars) height(*Chart) vg.Length {
	pitch := vg.Length(max(15, 6+7*b.groups.series))
	return max(2*vg.Inch, min(80+pitch*vg.Length(b.groups.shown()), 14*vg.Inch))
}

// labelRows sets up the vertical axis, for every series.
func (g *barGroups) labelRows(s *scene) {
	s.y.log, s.y.reversed, s.y.tightLow, s.y.tightHigh, s.noYGrid = false, true, true, true, true
	s.y.ticks = []plot.Tick{}
	for i, label := range g.labels[:g.shown()] {
		s.y.include(float64(i)-0.6, float64(i)+0.6)
		s.y.ticks = append(s.y.ticks, plot.Tick{Value: float64(i), Label: tickText.fit(label, s.width/3) + " "})
	}
	if len(g.labels) > maxBars {
		s.notes = append(s.notes, fmt.Sprintf("The first %d of %d bars.", maxBars, len(g.labels)))
	}
}

func (b *bars) prepare(s *scene) func(*frame) {
	if b.lane == 0 {
		b.groups.labelRows(s)
	}
	var drawn []int
	for i, v := range b.values {
		switch {
		case b.rows[i] >= maxBars:
		case s.x.accepts(v):
			drawn = append(drawn, i)
			s.x.include(v)
			s.x.include(b.errors.ends(i, v))
			if s.x.log {
				s.x.include(v / 2) // so that the least bar has a length
			}
		default:
			s.skipped++
		}
		s.x.include(0)
	}
	s.x.tightLow = s.x.log || s.x.low == 0
	clr := seriesColor(s.nextSeries())
	b.enter(s, func(c draw.Canvas, at vg.Point) { fill(c, clr, around(at, 7, 4)) })

	return func(f *frame) {
		thickness := math.Min(0.72+0.04*float64(b.groups.series-1), 0.8) / float64(b.groups.series)
		boxes := make([]vg.Rectangle, len(b.values))
		var whiskers vg.Path
		for _, i := range drawn {
			y := float64(b.rows[i]) + thickness*(float64(b.lane)-float64(b.groups.series-1)/2)
			from, to := f.clamp(f.point(s.x.base(), y-thickness/2)), f.clamp(f.point(b.values[i], y+thickness/2))
			boxes[i] = rect(from.X, from.Y, to.X, to.Y)
			fill(f, clr, boxes[i])
			if low, high := b.errors.ends(i, b.values[i]); low < high {
				f.whisker(&whiskers, f.point(s.x.within(low), y), f.point(high, y), vg.Point{Y: min(2.5, boxes[i].Size().Y/3)})
			}
		}
		f.SetLineStyle(draw.LineStyle{Color: ink, Width: 0.8})
		f.Stroke(whiskers)
		label := field{s.y.label, func(i int) string { return b.groups.labels[b.rows[i]] }}
		f.live.addBoxes(b.name, boxes, label, b.errors.field(s.x.field("value", b.values)))
	}
}

// base returns the value from which bars grow.
func (a *axis) base() float64 {
	if a.log {
		return a.low
	}
	return 0
}
