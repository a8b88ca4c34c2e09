// Package labelling finds places for labels beside their marks, off other marks and off one another.
package labelling

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// A Disc is a mark on the page.
type Disc struct {
	At     vg.Point
	Radius vg.Length
	Cost   float64 // of covering a square point of it, beside 1 for each point that a label stands away
}

// Forbidden is the cost of a disc that no label may cover.
var Forbidden = math.Inf(1)

// A Label asks for a box of a size, near a mark.
type Label struct {
	Mark     Disc
	Size     vg.Point
	Required bool // it is placed even where there is no room
}

// A Place is where a label goes. A label that stands away from its mark is tied to it by a line.
type Place struct {
	Box      vg.Rectangle
	Tied     bool
	From, To vg.Point // of the line
	cost     float64
}

// Arrange places labels within bounds, the first with the first choice. No label covers a forbidden
// disc, another label or its line, and no two lines cross. A label for which there is no room gets nil.
func Arrange(labels []Label, discs []Disc, bounds vg.Rectangle) []*Place {
	page := newSurvey(discs, bounds)
	a := arrangement{choices: make([][]Place, len(labels)), chosen: make([]*Place, len(labels))}
	for i, l := range labels {
		// Many long lines would be a tangle, though none crossed.
		a.choices[i] = page.choices(l, 24+2400/vg.Length(len(labels)))
		a.chosen[i] = a.firstFree(i, math.Inf(1))
	}
	for range 3 {
		for i := range labels {
			a.improve(i)
		}
	}
	for i, l := range labels {
		if a.chosen[i] == nil && l.Required {
			a.chosen[i] = &a.choices[i][0]
		}
	}
	return a.chosen
}

type arrangement struct {
	choices [][]Place // for each label, the cheapest first
	chosen  []*Place
}

// cost returns the cost of a label's place. To have none is worse than any.
func cost(p *Place) float64 {
	if p == nil {
		return 1e9
	}
	return p.cost
}

// rivals returns how many other labels are in the way of a place for label i, counting up to 2, and one of them.
func (a *arrangement) rivals(i int, p *Place) (n, rival int) {
	for j, other := range a.chosen {
		if j != i && other != nil && clash(p, other) {
			n, rival = n+1, j
			if n == 2 {
				break
			}
		}
	}
	return n, rival
}

// firstFree returns the cheapest place for label i that nothing is in the way of, if it costs less than limit.
func (a *arrangement) firstFree(i int, limit float64) *Place {
	for k := range a.choices[i] {
		p := &a.choices[i][k]
		if p.cost >= limit {
			break
		}
		if n, _ := a.rivals(i, p); n == 0 {
			return p
		}
	}
	return nil
}

// improve moves label i to a cheaper place. It may push one other label elsewhere, if they gain on the whole.
func (a *arrangement) improve(i int) {
	tries := 2000 / len(a.chosen)
	for k := range a.choices[i] {
		p, old := &a.choices[i][k], a.chosen[i]
		if p.cost >= cost(old) {
			return
		}
		n, rival := a.rivals(i, p)
		if n == 0 {
			a.chosen[i] = p
			return
		}
		if n > 1 || tries == 0 {
			continue
		}
		tries--
		a.chosen[i] = p
		if moved := a.firstFree(rival, cost(a.chosen[rival])+cost(old)-p.cost); moved != nil {
			a.chosen[rival] = moved
			return
		}
		a.chosen[i] = old
	}
}

var gaps = []vg.Length{1, 6, 10, 15, 21, 28, 36, 45, 55, 66, 80, 96, 115, 140, 170}

// choices lists the places for a label that are no further from its mark than reach, the cheapest first.
func (s *survey) choices(l Label, reach vg.Length) []Place {
	const turns = 32
	mark, half := l.Mark, l.Size.Scale(0.5)
	neighbours := s.near(mark, l.Size.X+12)
	var places []Place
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

			outside := area(p.Box) - area(intersection(p.Box, s.bounds))
			forbidden, covered := s.under(p.Box)
			if !l.Required && (outside > 1e-6 || forbidden > 0) {
				continue
			}
			p.cost = float64(gap) + math.Abs(sin) + covered + 100*outside + 10*forbidden
			// A name just beside another mark may be taken for that mark's, most of all if it has no line.
			beside := widened(p.Box, 4)
			if p.Tied {
				crowding, _ := s.under(beside)
				p.cost += s.along(p.From, p.To) + crowding/2
			} else if !l.Required && slices.ContainsFunc(neighbours, func(d Disc) bool { return clearance(beside, d) < 3 }) {
				continue
			}
			places = append(places, p)
		}
	}
	slices.SortStableFunc(places, func(a, b Place) int { return cmp.Compare(a.cost, b.cost) })
	return places
}
