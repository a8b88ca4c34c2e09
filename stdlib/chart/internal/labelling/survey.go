package labelling

import "gonum.org/v1/plot/vg"

// A survey tells quickly what lies under a box. It divides the page into cells a point wide.
type survey struct {
	bounds        vg.Rectangle
	discs         []Disc
	width, height int

	// For each cell, with one more row and column before them: the sum over all cells up to it on both axes.
	forbidden, cost []float32
	crossing        []float32 // for each cell: the cost of a line through it
}

func newSurvey(discs []Disc, bounds vg.Rectangle) *survey {
	s := &survey{bounds: bounds, discs: discs, width: max(0, int(bounds.Size().X)) + 2, height: max(0, int(bounds.Size().Y)) + 2}
	s.forbidden, s.cost, s.crossing = make([]float32, s.width*s.height), make([]float32, s.width*s.height), make([]float32, s.width*s.height)
	for _, d := range discs {
		reach := vg.Point{X: d.Radius, Y: d.Radius}
		left, bottom := s.cell(d.At.Sub(reach))
		right, top := s.cell(d.At.Add(reach))
		for y := bottom; y <= top; y++ {
			for x := left; x <= right; x++ {
				s.mark(x, y, d)
			}
		}
	}
	for _, sums := range [][]float32{s.forbidden, s.cost} {
		for y := 1; y < s.height; y++ {
			var row float32
			for at := y*s.width + 1; at < (y+1)*s.width; at++ {
				row += sums[at]
				sums[at] = sums[at-s.width] + row
			}
		}
	}
	return s
}

// mark enters a disc in a cell, if it touches it.
func (s *survey) mark(x, y int, d Disc) {
	corner := s.bounds.Min.Add(vg.Point{X: vg.Length(x), Y: vg.Length(y)})
	if clearance(vg.Rectangle{Min: corner.Sub(vg.Point{X: 1, Y: 1}), Max: corner}, d) >= 0 {
		return
	}
	at := y*s.width + x
	if d.Cost != Forbidden {
		s.cost[at] = max(s.cost[at], float32(d.Cost))
		return
	}
	s.forbidden[at] = 1
	s.crossing[at] = max(s.crossing[at], float32(d.Radius*d.Radius)) // a line through a large mark seems to end there
}

// cell returns the cell that holds p, or the nearest.
func (s *survey) cell(p vg.Point) (x, y int) {
	p = p.Sub(s.bounds.Min)
	return 1 + int(max(0, min(p.X, vg.Length(s.width-2)))), 1 + int(max(0, min(p.Y, vg.Length(s.height-2))))
}

// under returns the forbidden area under a box, and the cost of covering the rest.
func (s *survey) under(box vg.Rectangle) (forbidden, cost float64) {
	left, bottom := s.cell(box.Min)
	right, top := s.cell(box.Max)
	sum := func(sums []float32) float64 {
		upper, lower := sums[top*s.width:], sums[(bottom-1)*s.width:]
		return float64(upper[right] - upper[left-1] - (lower[right] - lower[left-1]))
	}
	return sum(s.forbidden), sum(s.cost)
}

// along returns the cost of the marks that a line crosses.
func (s *survey) along(from, to vg.Point) (cost float64) {
	const step = 2
	way, length := to.Sub(from), distance(from, to)
	for d := vg.Length(step); d < length; d += step {
		x, y := s.cell(from.Add(way.Scale(d / length)))
		cost += float64(s.crossing[y*s.width+x])
	}
	return cost
}

// near returns the forbidden discs within reach of a mark, but for the mark itself.
func (s *survey) near(mark Disc, reach vg.Length) (discs []Disc) {
	for _, d := range s.discs {
		if d.Cost == Forbidden && d.At != mark.At && clearance(vg.Rectangle{Min: mark.At, Max: mark.At}, d) < mark.Radius+reach {
			discs = append(discs, d)
		}
	}
	return discs
}
