package canvas

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// ThinLine drops the points of a line that cannot be seen. Of each run of points within one
// column of the given width it keeps the first, the lowest, the highest and the last.
func ThinLine(pts []vg.Point, column vg.Length) []vg.Point {
	var out []vg.Point
	for first := 0; first < len(pts); {
		col := math.Floor(float64(pts[first].X / column))
		last, low, high := first, first, first
		for last+1 < len(pts) && math.Floor(float64(pts[last+1].X/column)) == col {
			last++
			if pts[last].Y < pts[low].Y {
				low = last
			}
			if pts[last].Y > pts[high].Y {
				high = last
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			out = append(out, pts[i])
		}
		first = last + 1
	}
	return out
}

// Thin returns a canvas for plots that draw every point of their data, however many. It thins long
// lines, and leaves out a small opaque mark where the same mark already lies within a pixel.
func Thin(c vg.Canvas) vg.Canvas { return &thin{Canvas: c, seen: map[mark]bool{}} }

type thin struct {
	vg.Canvas
	color color.RGBA64
	depth int // of Push: marks under a transformation are not compared
	seen  map[mark]bool
	marks int
}

type mark struct {
	box    image.Rectangle
	steps  int
	filled bool
}

const (
	pixel     = vg.Length(0.75)
	manyMarks = 5000 // fewer are all drawn
)

func (t *thin) Push() { t.depth++; t.Canvas.Push() }
func (t *thin) Pop()  { t.depth--; t.Canvas.Pop() }

func (t *thin) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	if next := color.RGBA64Model.Convert(c).(color.RGBA64); next != t.color {
		t.color = next
		if len(t.seen) > 0 {
			t.seen = map[mark]bool{}
		}
	}
	t.Canvas.SetColor(c)
}

func (t *thin) repeats(p vg.Path, filled bool) bool {
	if t.marks++; t.marks < manyMarks || len(p) > 8 || t.depth > 0 || t.color.A != 0xffff {
		return false
	}
	m := mark{steps: len(p), filled: filled}
	for _, step := range p {
		if step.Type != vg.CloseComp {
			x, y := int(step.Pos.X/pixel), int(step.Pos.Y/pixel)
			m.box = m.box.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	if m.box.Dx() > 12 || m.box.Dy() > 12 {
		return false
	}
	seen := t.seen[m]
	t.seen[m] = true
	return seen
}

func (t *thin) Fill(p vg.Path) {
	if !t.repeats(p, true) {
		t.Canvas.Fill(p)
	}
}

func (t *thin) Stroke(p vg.Path) {
	if t.repeats(p, false) {
		return
	}
	if len(p) > manyMarks && !slices.ContainsFunc(p[1:], func(s vg.PathComp) bool { return s.Type != vg.LineComp }) {
		pts := make([]vg.Point, len(p))
		for i, step := range p {
			pts[i] = step.Pos
		}
		p = vg.Path{p[0]}
		for _, pt := range ThinLine(pts, pixel/2)[1:] {
			p.Line(pt)
		}
	}
	t.Canvas.Stroke(p)
}
