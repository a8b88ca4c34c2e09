package chart

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const maxBins = 1000

// Histogram draws how many of the values fall in each of a row of equal bins.
// With [Chart.LogX] the bins are equal on that scale.
func Histogram(values []float64) *Chart { return New().Histogram(values).YLabel("count") }

// Histogram adds a histogram, in the next colour. The histograms of one chart share their bins.
func (c *Chart) Histogram(values []float64) *Chart {
	h := &histogram{values: slices.Clone(values)}
	for _, l := range c.layers {
		if first, ok := l.(*histogram); ok && h.bins == nil {
			h.bins = first.bins
		}
	}
	if h.bins == nil {
		h.bins = &binning{}
	}
	h.bins.samples = append(h.bins.samples, h.values)
	return c.add(h)
}

// Bins sets the number of a histogram's bins, from 1 to 1000. By default it grows with the cube
// root of the number of values, and whole numbers get bins of whole width.
func (c *Chart) Bins(n int) *Chart {
	if n < 1 || n > maxBins {
		return c.fail("Bins: %d is not valid: want 1 to %d", n, maxBins)
	}
	if h, ok := latest[*histogram](c, "Bins", "a histogram"); ok {
		h.bins.n = n
	}
	return c
}

type histogram struct {
	named
	values []float64
	bins   *binning
}

type binning struct {
	n       int // 0 to choose
	samples [][]float64
}

// edges returns the ends of the bins in rising order, or nil if there is nothing to count.
func (b *binning) edges(options axisOptions) []float64 {
	a, most := axis{axisOptions: options}, 0
	for _, sample := range b.samples {
		a.include(sample...)
		most = max(most, len(sample))
	}
	if !a.used {
		return nil
	}
	n := b.n
	if n == 0 {
		n = max(5, min(int(3*math.Cbrt(float64(most))), 100))
	}
	if b.n == 0 && a.log && !a.fractions { // a bin narrower than 1 could hold no whole number
		n = max(1, int(min(float64(n), math.Log(a.high/a.low)/math.Log1p(1/a.low))))
	}
	if span := a.high - a.low + 1; b.n == 0 && !a.fractions && !a.log && !a.fixed && max(-a.low, a.high) < 1e12 {
		width := math.Ceil(span / float64(max(n, 30)))
		n = int(math.Ceil(span / width))
		a.low, a.high = a.low-0.5, a.low-0.5+float64(n)*width
	}
	low, high := a.low, a.high
	if a.settle(0); a.low != low || a.high != high { // the values are constant
		n |= 1
	}
	edges := make([]float64, n+1)
	for i := range edges {
		edges[i] = a.at(float64(i) / float64(n))
	}
	edges[0], edges[n] = a.low, a.high
	return edges
}

// counts returns how many values each bin holds, from its lower edge up to but not including
// its upper edge. The last bin includes both.
func (h *histogram) counts(edges []float64) []float64 {
	counts := make([]float64, max(0, len(edges)-1))
	for _, v := range h.values {
		if len(counts) > 0 && v >= edges[0] && v <= edges[len(counts)] {
			counts[sort.Search(len(counts)-1, func(i int) bool { return edges[i+1] > v })]++
		}
	}
	return counts
}

func (h *histogram) describe() string {
	return h.called("histogram of " + count(len(h.values), "value"))
}

func (h *histogram) prepare(s *scene) func(*frame) {
	for _, v := range h.values {
		if !s.x.accepts(v) {
			s.skipped++
		}
	}
	edges := h.bins.edges(s.x.axisOptions)
	counts := h.counts(edges)
	s.x.include(edges...)
	s.x.fractions = s.x.log || slices.ContainsFunc(h.values, func(v float64) bool { return finite(v) && v != math.Trunc(v) })
	s.y.include(counts...)
	if s.y.log {
		s.y.include(0.6) // a count of 1 has a bar, and no fraction has a label
	}
	s.y.include(0)
	s.y.tightLow, s.y.fractions, s.noXGrid = true, false, true
	clr := seriesColor(s.nextSeries())
	if len(h.bins.samples) > 1 {
		clr = faded(clr, 0.6)
	}
	h.enter(s, func(c draw.Canvas, at vg.Point) { fill(c, clr, around(at, 7, 4)) })
	return func(f *frame) {
		boxes := make([]vg.Rectangle, len(counts))
		for i, n := range counts {
			if n > 0 {
				a, b := f.clamp(f.point(edges[i], s.y.base())), f.clamp(f.point(edges[i+1], n))
				gap := min(0.3, (b.X-a.X)/10)
				boxes[i] = rect(a.X+gap, a.Y, b.X-gap, b.Y)
				fill(f, clr, boxes[i])
			}
		}
		bin := field{f.x.name("bin"), func(i int) string { return f.x.write(edges[i]) + " to " + f.x.write(edges[i+1]) }}
		f.live.addBoxes(h.name, boxes, bin, f.y.field("count", counts))
	}
}
