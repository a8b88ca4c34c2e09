package labelling

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// clash reports whether two labels, or their lines, would touch.
func clash(a, b *Place) bool {
	const space = 5 // two labels that are closer in a row read as one
	return area(intersection(widened(a.Box, space), b.Box)) > 0 ||
		a.Tied && cuts(a.From, a.To, b.Box) ||
		b.Tied && cuts(b.From, b.To, a.Box) ||
		a.Tied && b.Tied && straddles(a.From, a.To, b.From, b.To) && straddles(b.From, b.To, a.From, a.To)
}

func widened(r vg.Rectangle, by vg.Length) vg.Rectangle {
	r.Min.X, r.Max.X = r.Min.X-by, r.Max.X+by
	return r
}

func intersection(a, b vg.Rectangle) vg.Rectangle {
	return vg.Rectangle{
		Min: vg.Point{X: max(a.Min.X, b.Min.X), Y: max(a.Min.Y, b.Min.Y)},
		Max: vg.Point{X: min(a.Max.X, b.Max.X), Y: min(a.Max.Y, b.Max.Y)},
	}
}

func area(r vg.Rectangle) float64 { return float64(max(0, r.Max.X-r.Min.X) * max(0, r.Max.Y-r.Min.Y)) }

// clearance returns the distance from a box to a disc, which is negative if they overlap.
func clearance(box vg.Rectangle, d Disc) vg.Length {
	return distance(d.At, nearestIn(box, d.At)) - d.Radius
}

func nearestIn(box vg.Rectangle, p vg.Point) vg.Point {
	return vg.Point{X: max(box.Min.X, min(p.X, box.Max.X)), Y: max(box.Min.Y, min(p.Y, box.Max.Y))}
}

func distance(a, b vg.Point) vg.Length {
	way := b.Sub(a)
	return vg.Length(math.Sqrt(float64(way.Dot(way))))
}

// straddles reports whether p and q lie on opposite sides of the line through a and b.
func straddles(a, b, p, q vg.Point) bool {
	side := func(p vg.Point) vg.Length { return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X) }
	return side(p)*side(q) < 0
}

// cuts reports whether the line from a to b enters a box: it is not wholly to one side, and parts two opposite corners.
func cuts(a, b vg.Point, box vg.Rectangle) bool {
	if max(a.X, b.X) < box.Min.X || min(a.X, b.X) > box.Max.X || max(a.Y, b.Y) < box.Min.Y || min(a.Y, b.Y) > box.Max.Y {
		return false
	}
	return straddles(a, b, box.Min, box.Max) || straddles(a, b, vg.Point{X: box.Min.X, Y: box.Max.Y}, vg.Point{X: box.Max.X, Y: box.Min.Y})
}
