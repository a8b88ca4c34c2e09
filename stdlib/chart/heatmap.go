package chart

import (
	"fmt"
	"image"
	"image/color"
	"slices"
	"sort"

	"gonum.org/v1/plot"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

// HeatMap colours a cell at (x[j], y[i]) by z[i][j], and adds a colour bar. A NaN is grey.
// The coordinates may be uneven and in any order; nil means 0, 1, 2….
func HeatMap(x, y []float64, z [][]float64) *Chart {
	c := New()
	if y == nil {
		y = indices(len(z))
	}
	if x == nil && len(z) > 0 {
		x = indices(len(z[0]))
	}
	if len(z) != len(y) {
		return c.fail("HeatMap: z has %s but y has %s: want z[i][j] at (x[j], y[i])", count(len(z), "row"), count(len(y), "value"))
	}
	cols, xs := sorted(x)
	rows, ys := sorted(y)
	for _, v := range [][]float64{xs, ys} {
		for i := range v {
			if !finite(v[i]) || i > 0 && v[i] == v[i-1] {
				return c.fail("HeatMap: the coordinate %v is not valid: want finite values, none repeated", v[i])
			}
		}
	}
	h := &heatMap{x: xs, y: ys}
	for _, i := range rows {
		if len(z[i]) != len(x) {
			return c.fail("HeatMap: z[%d] has %s but x has %d", i, count(len(z[i]), "value"), len(x))
		}
		for _, j := range cols {
			h.z = append(h.z, z[i][j])
		}
	}
	return c.add(h)
}

// sorted returns the indices of values in rising order, and the values in that order.
func sorted(values []float64) ([]int, []float64) {
	order := upTo(len(values))
	sort.Slice(order, func(a, b int) bool { return values[order[a]] < values[order[b]] })
	rising := make([]float64, len(values))
	for k, i := range order {
		rising[k] = values[i]
	}
	return order, rising
}

type heatMap struct {
	x, y  []float64 // rising
	z     []float64 // by rows
	blank string    // why a cell may have no value

	rows, columns []string // names in place of the coordinates, or nil
}

func (h *heatMap) describe() string { return fmt.Sprintf("%d × %d heat map", len(h.x), len(h.y)) }

// cellEdges returns the boundaries of cells around centres, halfway between them on the axis's
// scale, and fits the axis to them.
func cellEdges(a *axis, centres []float64) []float64 {
	n := len(centres)
	edges := make([]float64, n+1)
	for i := 1; i < n; i++ {
		edges[i] = a.backward((a.forward(centres[i-1]) + a.forward(centres[i])) / 2)
	}
	if n == 1 {
		one := axis{axisOptions: axisOptions{log: a.log}}
		one.include(centres[0])
		one.settle(0)
		edges[0], edges[1] = one.low, one.high
	} else {
		edges[0] = a.backward(2*a.forward(centres[0]) - a.forward(edges[1]))
		edges[n] = a.backward(2*a.forward(centres[n-1]) - a.forward(edges[n-1]))
	}
	a.include(edges...)
	a.tightLow, a.tightHigh, a.fractions = true, true, false
	a.include(centres...)
	if n <= 6 && !a.fixed && !crowdedValues(a, centres) {
		for _, v := range centres {
			a.ticks = append(a.ticks, plot.Tick{Value: v, Label: fmt.Sprintf("%.4g", v)})
		}
	}
	return edges
}

// crowdedValues reports whether labels at the values would overlap or read the same.
func crowdedValues(a *axis, values []float64) bool {
	for i := 1; i < len(values); i++ {
		if a.position(values[i])-a.position(values[i-1]) < 0.1 || fmt.Sprintf("%.4g", values[i]) == fmt.Sprintf("%.4g", values[i-1]) {
			return true
		}
	}
	return false
}

func (h *heatMap) prepare(s *scene) func(*frame) {
	if h.rows != nil {
		s.x.log, s.y.log = false, false
	}
	// A logarithmic axis has no place for the first few rows or columns.
	skip := func(a *axis, v []float64) int {
		return sort.Search(len(v), func(i int) bool { return a.accepts(v[i]) })
	}
	j0, i0 := skip(&s.x, h.x), skip(&s.y, h.y)
	x, y := h.x[j0:], h.y[i0:]
	s.skipped += len(h.z) - len(x)*len(y)
	if len(x) == 0 || len(y) == 0 {
		return func(*frame) {}
	}
	var xs, ys []float64
	if h.rows != nil {
		xs, ys = unitEdges(&s.x, len(x)), unitEdges(&s.y, len(y))
		h.nameAxes(s)
	} else {
		xs, ys = cellEdges(&s.x, x), cellEdges(&s.y, y)
	}
	s.noXGrid, s.noYGrid = true, true
	s.color.include(h.z...)
	if slices.ContainsFunc(h.z, func(v float64) bool { return !s.color.accepts(v) }) {
		s.notes = append(s.notes, s.greyNote(h.blank))
	}
	value := func(i, j int) float64 { return h.z[(i0+i)*len(h.x)+j0+j] }
	shade := func(i, j int) color.NRGBA { return s.shade(value(i, j)) }
	across, down := s.x.field("x", x), s.y.field("y", y)
	if h.rows != nil {
		across, down = textField(s.x.name("column"), h.columns), textField(s.y.name("row"), h.rows)
	}

	return func(f *frame) {
		f.live.addGrid(f, xs, ys, across, down, value)
		if h.rows != nil && len(h.z) <= dense {
			h.drawNamedCells(f)
			return
		}
		if len(x)*len(y) <= dense {
			last := f.clamp(f.point(xs[len(x)], ys[len(y)]))
			for i := range y {
				for j := range x { // each cell reaches under the next, which leaves no seam
					a, b := f.clamp(f.point(xs[j], ys[i])), f.clamp(f.point(xs[j+1], ys[i+1]))
					if a.X < b.X && a.Y < b.Y {
						fill(f, shade(i, j), rect(a.X, a.Y, min(b.X+1, last.X), min(b.Y+1, last.Y)))
					}
				}
			}
			return
		}
		width, height := canvas.Pixels(f.Rectangle)
		cols, rows := cellsAt(&s.x, xs, width), cellsAt(&s.y, ys, height)
		img := image.NewNRGBA(image.Rect(0, 0, width, height))
		for py, i := range rows {
			for px, j := range cols {
				if i >= 0 && i < len(y) && j >= 0 && j < len(x) {
					img.SetNRGBA(px, height-1-py, shade(i, j))
				}
			}
		}
		f.DrawImage(f.Rectangle, img)
	}
}

// cellsAt returns the cell under the middle of each of n pixels along an axis.
func cellsAt(a *axis, edges []float64, n int) []int {
	cells := make([]int, n)
	for p := range cells {
		cells[p] = sort.SearchFloat64s(edges, a.at((float64(p)+0.5)/float64(n))) - 1
	}
	if a.reversed {
		slices.Reverse(cells)
	}
	return cells
}

// shade returns the colour of a value on the colour bar.
func (s *scene) shade(v float64) color.NRGBA {
	if !s.color.accepts(v) {
		return blankGrey
	}
	return s.shadeAt(s.color.position(v))
}

// shadeAt returns the colour a fraction t of the way up the colour bar.
func (s *scene) shadeAt(t float64) color.NRGBA {
	if zero := s.color.position(0); s.diverging && zero > 0 && zero < 1 {
		return blueToRed(0.5 + (max(0, min(t, 1))-zero)/(2*max(zero, 1-zero)))
	}
	return viridis(t)
}

func (s *scene) greyNote(why string) string {
	if why == "" {
		why = "NaN or infinite"
	}
	if s.color.log {
		why += ", or not positive on a logarithmic scale"
	}
	return "Grey: " + why + "."
}
