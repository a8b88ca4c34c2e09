package labelling

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// gaps are the distances from a mark at which a label is tried. At the first it needs no line.
var gaps = []vg.Length{1, 6, 10, 15, 21, 28, 36, 45, 55, 66, 80, 96, 115}

// around lists places for a label on rings about its mark, no further away than reach.
func (s *survey) around(l Label, reach vg.Length) (places []Place) {
	const turns = 32
	mark, half := l.Mark, l.Size.Scale(0.5)
	neighbours := s.near(mark, l.Size.X+16)
	for _, gap := range gaps {
		if gap > reach {
			break
		}
		for turn := range turns {
			sin, cos := math.Sincos(2 * math.Pi * float64(turn) / turns)
			way := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
			p := Place{Tied: gap > gaps[0], From: mark.At.Add(way.Scale(mark.Radius)), To: mark.At.Add(way.Scale(mark.Radius + gap))}
			// The box touches the end of the line with a side or a corner, and lies wholly beyond it.
			side := func(v vg.Length) vg.Length { return max(-1, min(3*v, 1)) }
			centre := p.To.Add(vg.Point{X: side(way.X) * half.X, Y: side(way.Y) * half.Y})
			p.Box = vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}

			// With no line, a name that is near another mark may be taken for that mark's,
			// and the more easily if it is not level with its own.
			room := vg.Length(3 + 5*min(3*math.Abs(sin), 1))
			if !p.Tied && !l.Required && slices.ContainsFunc(neighbours, func(d Disc) bool { return clearance(widened(p.Box, 4), d) < room }) {
				continue
			}
			if cost, ok := s.price(p, l); ok {
				p.cost = cost + math.Abs(sin) // level with the mark is best
				places = append(places, p)
			}
		}
	}
	return places
}

// anywhere lists places for a label all over the page, each tied to its mark by the shortest line.
func (s *survey) anywhere(l Label) (places []Place) {
	const hair = 0.01 // keeps rounding from putting a box out of bounds
	first, span := s.bounds.Min.Add(vg.Point{X: hair, Y: hair}), s.bounds.Size().Sub(l.Size).Sub(vg.Point{X: 2 * hair, Y: 2 * hair})
	const columns, rows = 24, 60
	for row := range rows + 1 {
		for column := range columns + 1 {
			corner := first.Add(vg.Point{X: span.X * vg.Length(column) / columns, Y: span.Y * vg.Length(row) / rows})
			p := Place{Box: vg.Rectangle{Min: corner, Max: corner.Add(l.Size)}, Tied: true}
			p.To = nearestIn(p.Box, l.Mark.At)
			length := distance(l.Mark.At, p.To)
			if length < l.Mark.Radius+gaps[1] {
				continue
			}
			p.From = l.Mark.At.Add(p.To.Sub(l.Mark.At).Scale(l.Mark.Radius / length))
			if cost, ok := s.price(p, l); ok {
				p.cost = cost
				places = append(places, p)
			}
		}
	}
	return places
}

// price returns the cost of a place, and whether the label may have it.
func (s *survey) price(p Place, l Label) (cost float64, ok bool) {
	outside := area(p.Box) - area(intersection(p.Box, s.bounds))
	forbidden, covered := s.under(p.Box)
	if !l.Required && (outside > 1e-6 || forbidden > 0) {
		return 0, false
	}
	length := float64(distance(p.From, p.To))
	cost = length + length*length/50 + covered + 100*outside + 10*forbidden
	if p.Tied {
		// A name that starts or ends at another mark seems to be that mark's, whatever its line says.
		beside, level := widened(p.Box, 7), (p.Box.Min.Y+p.Box.Max.Y)/2
		cost += s.along(p.From, p.To)
		cost += 2 * s.along(vg.Point{X: p.Box.Min.X, Y: level}, vg.Point{X: beside.Min.X, Y: level})
		cost += 2 * s.along(vg.Point{X: p.Box.Max.X, Y: level}, vg.Point{X: beside.Max.X, Y: level})
	}
	return cost, true
}
