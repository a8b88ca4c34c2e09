package canvas

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

func TestTransformsAndArcs(t *testing.T) {
	c := NewSVG(100, 100, "")
	var line, quarter vg.Path
	line.Move(vg.Point{})
	line.Line(vg.Point{X: 10, Y: 5})
	quarter.Arc(vg.Point{}, 10, 0, math.Pi/2)
	c.Push()
	c.Translate(vg.Point{X: 50, Y: 20})
	c.Rotate(math.Pi / 2)
	c.Scale(2, 2)
	c.Stroke(line)
	c.Pop()
	c.Stroke(quarter)
	var out strings.Builder
	if err := c.Finish(&out); err != nil {
		t.Fatal(err)
	}
	// The handles of a quarter circle are 4(√2 − 1)/3 = 0.552 radii long.
	for _, want := range []string{`d="M50 80L40 60" fill="none" stroke-width="2"`, `d="M10 100C10 94.48 5.52 90 0 90" fill="none" stroke-width="1"`} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s is not in %s", want, &out)
		}
	}
}

func TestThinLineKeepsEndsAndExtremes(t *testing.T) {
	var pts []vg.Point
	for i, y := range []vg.Length{3, 4, 9, 5, 0, 2, 1, 7} {
		pts = append(pts, vg.Point{X: vg.Length(i), Y: y})
	}
	if got, want := ThinLine(pts, 7), []vg.Point{pts[0], pts[2], pts[4], pts[6], pts[7]}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinDropsOnlyHiddenMarks(t *testing.T) {
	for alpha, want := range map[uint8]int{255: manyMarks, 128: 2 * manyMarks} {
		var r recorder.Canvas
		c := Thin(&r)
		c.SetColor(color.NRGBA{A: alpha})
		for range 2 * manyMarks {
			c.Fill(vg.Rectangle{Max: vg.Point{X: 2, Y: 2}}.Path())
		}
		if got := len(r.Actions) - 1; got != want {
			t.Errorf("opacity %d: %d marks, want %d", alpha, got, want)
		}
	}
}
