package labelling

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/plot/vg"
)

var page = vg.Rectangle{Min: vg.Point{X: 8, Y: 8}, Max: vg.Point{X: 237, Y: 200}}

func inside(p vg.Point, box vg.Rectangle) bool {
	return p.X > box.Min.X && p.X < box.Max.X && p.Y > box.Min.Y && p.Y < box.Max.Y
}

// samples returns points along a label's line, and all over its box.
func samples(p *Place) (line, box []vg.Point) {
	for t := vg.Length(0); p.Tied && t <= 1; t += 1.0 / 512 {
		line = append(line, p.From.Add(p.To.Sub(p.From).Scale(t)))
	}
	for x := p.Box.Min.X + 0.01; x < p.Box.Max.X; x += 0.5 {
		for y := p.Box.Min.Y + 0.01; y < p.Box.Max.Y; y += 0.5 {
			box = append(box, vg.Point{X: x, Y: y})
		}
	}
	return line, box
}

// crossing solves for the point where two lines meet, and reports whether it lies on both.
func crossing(a, b *Place) bool {
	u, v, w := a.To.Sub(a.From), b.To.Sub(b.From), b.From.Sub(a.From)
	det := u.X*v.Y - u.Y*v.X
	s, t := (w.X*v.Y-w.Y*v.X)/det, (w.X*u.Y-w.Y*u.X)/det
	return a.Tied && b.Tied && s > 0 && s < 1 && t > 0 && t < 1
}

func TestLabelsKeepOffMarksAndOneAnother(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 10 {
		discs, labels := make([]Disc, 150), make([]Label, 8+3*trial)
		for i := range discs {
			discs[i] = Disc{vg.Point{X: vg.Length(120 + 28*rng.NormFloat64()), Y: vg.Length(100 + 22*rng.NormFloat64())}, vg.Length(1 + 3*rng.Float64()), Forbidden}
		}
		for i := range labels {
			labels[i] = Label{Mark: discs[i], Size: vg.Point{X: vg.Length(20 + rng.IntN(40)), Y: 9}}
		}
		places := Arrange(labels, discs, page)
		for i, p := range places {
			if p == nil {
				if i < 8 {
					t.Errorf("trial %d: label %d has no place", trial, i)
				}
				continue
			}
			line, box := samples(p)
			for _, at := range box {
				if !inside(at, page) {
					t.Fatalf("trial %d: label %d is off the page", trial, i)
				}
				for _, d := range discs {
					if gap := at.Sub(d.At); gap.Dot(gap) < d.Radius*d.Radius {
						t.Fatalf("trial %d: label %d covers a mark", trial, i)
					}
				}
			}
			for j, q := range places {
				if j == i || q == nil {
					continue
				}
				for _, at := range append(line, box...) {
					if inside(at, q.Box) {
						t.Fatalf("trial %d: label %d or its line runs into label %d", trial, i, j)
					}
				}
				if crossing(p, q) {
					t.Fatalf("trial %d: the lines of labels %d and %d cross", trial, i, j)
				}
			}
		}
	}
}

func TestOnlyARequiredLabelIsPlacedWithoutRoom(t *testing.T) {
	mark := Disc{vg.Point{X: 100, Y: 100}, 3, Forbidden}
	everywhere := Disc{mark.At.Add(vg.Point{X: 1}), 500, math.Inf(1)}
	size := vg.Point{X: 30, Y: 9}
	places := Arrange([]Label{{mark, size, false}, {mark, size, true}}, []Disc{mark, everywhere}, page)
	if places[0] != nil || places[1] == nil {
		t.Errorf("the places are %v", places)
	}
}
