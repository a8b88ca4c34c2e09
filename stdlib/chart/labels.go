package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A labeller sets labels beside points, each where it covers least of what is there already.
type labeller struct{ obstacles []obstacle }

type obstacle struct {
	vg.Rectangle
	cost float64 // of covering a square point of it
}

func (l *labeller) avoid(r vg.Rectangle, cost float64) {
	l.obstacles = append(l.obstacles, obstacle{r, cost})
}

func (l *labeller) avoidLine(a, b vg.Point, cost float64) {
	for d, length := vg.Length(0), distance(a, b); d < length; d += 4 {
		l.avoid(around(a.Add(b.Sub(a).Scale(d/length)), 1, 1), cost)
	}
}

func around(p vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	return rect(p.X-halfWidth, p.Y-halfHeight, p.X+halfWidth, p.Y+halfHeight)
}

func overlap(a, b vg.Rectangle) float64 {
	return float64(max(0, min(a.Max.X, b.Max.X)-max(a.Min.X, b.Min.X)) * max(0, min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y)))
}

// place writes text near the mark of a radius at p, within bounds. A label that has to stand
// away from its mark is tied to it by a line.
func (l *labeller) place(f *frame, bounds vg.Rectangle, text string, p vg.Point, radius vg.Length) {
	text = smallText.fit(text, 130)
	halfWidth, halfHeight := smallText.width(text)/2+1.5, vg.Length(4.8)
	var best vg.Rectangle
	var tie [2]vg.Point
	least := math.Inf(1)
	reach := around(p, radius+101+2*halfWidth, radius+101+2*halfHeight)
	near := slices.DeleteFunc(slices.Clone(l.obstacles), func(o obstacle) bool {
		return overlap(o.Rectangle, reach) == 0 || o.Rectangle == around(p, radius, radius)
	})
	for _, gap := range []vg.Length{1.5, 10, 20, 32, 46, 62, 80, 100} {
		for turn := range 16 {
			sin, cos := math.Sincos(float64(turn) * math.Pi / 8)
			dir := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
			from, to := p.Add(dir.Scale(radius)), p.Add(dir.Scale(radius+gap))
			side := func(v vg.Length) vg.Length { return max(-1, min(3*v, 1)) }
			box := around(to.Add(vg.Point{X: side(dir.X) * halfWidth, Y: side(dir.Y) * halfHeight}), halfWidth, halfHeight)
			cost := float64(gap) + math.Abs(sin) + 100*(overlap(box, box)-overlap(box, bounds))
			pad := vg.Length(1)
			if gap < 5 { // with no line to its mark, a label must not seem to name another
				pad = 4
			}
			padded := rect(box.Min.X-pad, box.Min.Y-pad, box.Max.X+pad, box.Max.Y+pad)
			for _, o := range near {
				if cost >= least {
					break
				}
				cost += o.cost * overlap(padded, o.Rectangle)
				for d := vg.Length(4); d < gap; d += 4 {
					cost += o.cost * overlap(around(p.Add(dir.Scale(radius+d)), 1, 1), o.Rectangle)
				}
			}
			if cost < least {
				least, best, tie = cost, box, [2]vg.Point{from, to}
			}
		}
	}
	if distance(tie[0], tie[1]) > 5 {
		tieColor := seriesColor(1) // unlike an edge, and unlike any colour of the scale
		f.StrokeLines(draw.LineStyle{Color: tieColor, Width: 0.7}, []vg.Point{p, tie[1]})
		disc(f, tieColor, p, 1.2)
		l.avoidLine(tie[0], tie[1], labelCost/2)
	}
	fill(f, faded(white, 0.8), best)
	smallText.write(f, text, best.Min.Add(best.Max).Scale(0.5), 0.5, ink)
	l.avoid(best, labelCost)
}

const labelCost = 30

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}
