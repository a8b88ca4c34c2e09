package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

// ErrorBars adds error bars to the last line, points or bars. One slice gives the distance on both
// sides of each value; two give the distances below and above it. A NaN leaves a value without one.
// On a line of more than 40 points they merge into a band.
func (c *Chart) ErrorBars(distances ...[]float64) *Chart {
	l, ok := latest[interface{ uncertainty() (*errorBars, int) }](c, "ErrorBars", "lines, points and bars")
	if !ok {
		return c
	}
	if len(distances) != 1 && len(distances) != 2 {
		return c.fail("ErrorBars: want one slice of distances, or two for below and above, but there are %d", len(distances))
	}
	errors, n := l.uncertainty()
	for _, d := range distances {
		if len(d) != n {
			return c.fail("ErrorBars: there are %s but %s", count(n, "value"), count(len(d), "distance"))
		}
		if i := slices.IndexFunc(d, func(v float64) bool { return v < 0 || math.IsInf(v, 0) }); i >= 0 {
			return c.fail("ErrorBars: %v is not valid: want finite distances from the values, none negative", d[i])
		}
	}
	*errors = errorBars{slices.Clone(distances[0]), slices.Clone(distances[len(distances)-1])}
	return c
}

// errorBars are distances from a layer's values. They are nil if it has none.
type errorBars struct{ below, above []float64 }

func (l *series) uncertainty() (*errorBars, int) { return &l.errors, len(l.y) }
func (b *bars) uncertainty() (*errorBars, int)   { return &b.errors, len(b.values) }

// ends returns the ends of the bar around the ith value, which are both v if there is no bar.
func (e errorBars) ends(i int, v float64) (low, high float64) {
	if e.below == nil || math.IsNaN(e.below[i]+e.above[i]) {
		return v, v
	}
	return max(v-e.below[i], -math.MaxFloat64), min(v+e.above[i], math.MaxFloat64)
}

// field adds the distances to the text of the values.
func (e errorBars) field(values field) field {
	return field{values.name, func(i int) string {
		low, high := e.ends(i, 0)
		switch low {
		case high:
			return values.text(i)
		case -high:
			return values.text(i) + " ± " + figures(high)
		default:
			return values.text(i) + " −" + figures(math.Abs(low)) + " +" + figures(high)
		}
	}}
}

// within returns v, or a value off the bottom of a logarithmic axis that has no place for it.
func (a *axis) within(v float64) float64 {
	if a.accepts(v) {
		return v
	}
	return math.SmallestNonzeroFloat64
}

// whisker adds a level or upright line to a path. An end that is in view gets a cap,
// so a bar that runs off the axes does not seem to stop there.
func (f *frame) whisker(path *vg.Path, from, to, halfCap vg.Point) {
	if f.clamp(from) == f.clamp(to) {
		return
	}
	if level := from.Y == to.Y; level && !f.ContainsY(from.Y) || !level && !f.ContainsX(from.X) {
		return
	}
	path.Move(f.clamp(from))
	path.Line(f.clamp(to))
	for _, end := range []vg.Point{from, to} {
		if f.Contains(end) {
			path.Move(end.Sub(halfCap))
			path.Line(end.Add(halfCap))
		}
	}
}

func (l *series) drawErrors(f *frame, clr color.NRGBA) {
	if l.errors.below == nil {
		return
	}
	var lows, highs []vg.Point
	var whiskers vg.Path
	band := l.joined && len(l.x) > 40 && slices.IsSorted(l.x)
	for i, x := range l.x {
		low, high := l.errors.ends(i, l.y[i])
		if !l.drawable(f.scene, i) || math.IsNaN(l.errors.below[i]+l.errors.above[i]) {
			f.band(lows, highs, clr)
			lows, highs = nil, nil
			continue
		}
		from, to := f.point(x, f.y.within(low)), f.point(x, high)
		if band {
			lows, highs = append(lows, from), append(highs, to)
		} else {
			f.whisker(&whiskers, from, to, vg.Point{X: 2.5})
		}
	}
	f.band(lows, highs, clr)
	if len(l.x) <= dense {
		f.SetLineStyle(draw.LineStyle{Color: clr, Width: 0.8})
		f.Stroke(whiskers)
		return
	}
	raster := canvas.NewRaster(f.Rectangle)
	for k := 0; k < len(whiskers); k += 2 {
		raster.Line(whiskers[k].Pos, whiskers[k+1].Pos)
	}
	raster.Draw(f, clr, 0, 0.2)
}

// band shades the room between two lines that run from left to right.
func (f *frame) band(lows, highs []vg.Point, clr color.NRGBA) {
	if len(lows) == 0 {
		return
	}
	lows, highs = canvas.ThinLine(lows, 0.4), canvas.ThinLine(highs, 0.4)
	slices.Reverse(highs)
	f.FillPolygon(faded(clr, 0.22), f.ClipPolygonXY(append(lows, highs...)))
}
