package chart

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// NamedHeatMap colours the cell in the ith row from the top and the jth column by z[i][j], and writes
// the value in it if there is room. Values of both signs run from blue through white, at zero, to red.
func NamedHeatMap(rows, columns []string, z [][]float64) *Chart {
	if len(z) != len(rows) {
		return New().fail("NamedHeatMap: z has %s but there are %s for them", count(len(z), "row"), count(len(rows), "name"))
	}
	h := &heatMap{x: indices(len(columns)), y: indices(len(rows)), rows: slices.Clone(rows), columns: slices.Clone(columns)}
	for i, row := range z {
		if len(row) != len(columns) {
			return New().fail("NamedHeatMap: z[%d] has %s but there are %s", i, count(len(row), "value"), count(len(columns), "column"))
		}
		h.z = append(h.z, row...)
	}
	return New().add(h)
}

func (h *heatMap) height(*Chart) vg.Length {
	if h.rows == nil {
		return 4 * vg.Inch
	}
	rows := vg.Length(len(h.rows))
	return min(max(min(90+30*rows, 4.5*vg.Inch), 110+11*rows), 9*vg.Inch)
}

// unitEdges returns the boundaries of n cells around 0, 1, 2…, and fits the axis to them.
func unitEdges(a *axis, n int) []float64 {
	edges := indices(n + 1)
	floats.AddConst(-0.5, edges)
	a.include(edges...)
	a.tightLow, a.tightHigh = true, true
	return edges
}

// nameAxes puts the names at the ticks, with the first row on top.
func (h *heatMap) nameAxes(s *scene) {
	s.y.reversed, s.diverging = true, !s.color.log
	var left, widest vg.Length
	s.y.ticks, left = nameTicks(s, h.rows, "row", s.width/3, int((s.height-70)/9))
	across := s.width - left - 60 // the colour bar takes about that
	s.x.ticks, widest = nameTicks(s, h.columns, "column", min(s.width, s.height)/2.5, int(across/11))
	s.x.slanted = widest+4 > across/vg.Length(len(s.x.ticks))
}

// nameTicks labels 0, 1, 2… by names that are cut to a width, and returns the widest.
// If there are more names than room, it takes every second, or third, and so on.
func nameTicks(s *scene, names []string, noun string, width vg.Length, room int) (ticks []plot.Tick, widest vg.Length) {
	room = max(room, 3)
	every := max(1, (len(names)+room-1)/room)
	if every > 1 {
		s.notes = append(s.notes, fmt.Sprintf("One %s in %d is named: a larger Size has room for more.", noun, every))
	}
	ticks = []plot.Tick{}
	for i := 0; i < len(names); i += every {
		name := tickText.fit(names[i], width) + " " // without text it would be a minor tick
		ticks, widest = append(ticks, plot.Tick{Value: float64(i), Label: name}), max(widest, tickText.width(name))
	}
	return ticks, widest
}

func (h *heatMap) drawNamedCells(f *frame) {
	cell := func(k int) vg.Rectangle {
		i, j := float64(k/len(h.x)), float64(k%len(h.x))
		a, b := f.clamp(f.point(j-0.5, i-0.5)), f.clamp(f.point(j+0.5, i+0.5))
		return rect(a.X, a.Y, b.X, b.Y)
	}
	texts := h.cellTexts()
	allFit := func() bool {
		for k, text := range texts {
			if size := cell(k).Size(); size.X*size.Y > 0 && (smallText.width(text)+1 > size.X || size.Y < 9) {
				return false
			}
		}
		return true
	}
	if !allFit() {
		for k := range texts {
			texts[k] = leadingZero().ReplaceAllString(texts[k], "$1.")
		}
	}
	fits := allFit()
	for k, v := range h.z {
		box := cell(k)
		size := box.Size()
		if size.X*size.Y == 0 {
			continue
		}
		gap := min(0.4, size.X/20, size.Y/20)
		fill(f, f.shade(v), rect(box.Min.X+gap, box.Min.Y+gap, box.Max.X-gap, box.Max.Y-gap))
		if fits && f.color.accepts(v) {
			smallText.write(f, texts[k], middle(box), 0.5, textOn(f.shade(v)))
		}
	}
}

var leadingZero = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(−?)0\.`) })

// cellTexts writes whole numbers in full, correlations and shares to two decimals, and the rest to three figures.
func (h *heatMap) cellTexts() []string {
	var a axis
	a.include(h.z...)
	size := max(-a.low, a.high)
	texts := make([]string, len(h.z))
	for k, v := range h.z {
		switch {
		case !a.fractions && size < 1e7, math.Abs(v) >= 999.5 && size < 1e7:
			texts[k] = strconv.FormatFloat(v, 'f', 0, 64)
		case size >= 0.1 && size <= 1+1e-9:
			texts[k] = belowOne(v)
		default:
			texts[k] = strconv.FormatFloat(v, 'g', 3, 64)
		}
		if rest, negative := strings.CutPrefix(texts[k], "-"); negative {
			texts[k] = "−" + rest
		}
	}
	return texts
}

// belowOne writes two decimals, but never rounds up to 1: two rankings that differ must not seem to agree fully.
func belowOne(v float64) string {
	if gap := 1 - math.Abs(v); gap > 1e-9 && gap <= 0.005 {
		return strconv.FormatFloat(math.Copysign(min(math.Abs(v), 0.999), v), 'f', 3, 64)
	}
	return strconv.FormatFloat(v, 'f', 2, 64)
}
