package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/labelling"
)

// A labeller gathers the labels of all of a chart's layers, and the marks that they should keep off.
type labeller struct {
	labels []label
	marks  []labelling.Disc
}

// A label names the mark of a radius at a point.
type label struct {
	text     string
	at       vg.Point
	radius   vg.Length
	required bool // it is drawn even where there is no room
}

func (l *labeller) add(next label) { l.labels = append(l.labels, next) }

func (l *labeller) keepOff(at vg.Point, radius vg.Length) { l.spare(at, radius, labelling.Forbidden) }

// spare asks labels to avoid a mark, at a cost for each square point covered.
func (l *labeller) spare(at vg.Point, radius vg.Length, cost float64) {
	l.marks = append(l.marks, labelling.Disc{At: at, Radius: radius, Cost: cost})
}

func (l *labeller) spareLine(a, b vg.Point) {
	for d, length := vg.Length(0), distance(a, b); d < length; d += 2 {
		l.spare(a.Add(b.Sub(a).Scale(d/length)), 0.7, 1)
	}
}

// arrange cuts the labels to a length, and returns their places and how many have none.
func (l *labeller) arrange(bounds vg.Rectangle) (places []*labelling.Place, unplaced int) {
	wanted := make([]labelling.Label, len(l.labels))
	for i := range l.labels {
		next := &l.labels[i]
		next.text = smallText.fit(next.text, max(60, min(130, 0.45*bounds.Size().X)))
		wanted[i] = labelling.Label{
			Mark:     labelling.Disc{At: next.at, Radius: next.radius},
			Size:     vg.Point{X: smallText.width(next.text) + 2, Y: 9},
			Required: next.required,
		}
	}
	places = labelling.Arrange(wanted, l.marks, bounds)
	for _, p := range places {
		if p == nil {
			unplaced++
		}
	}
	return places, unplaced
}

func (f *frame) drawLabels() {
	if len(f.labels.labels) == 0 {
		return
	}
	bounds := f.Rectangle
	if f.aspect > 0 {
		bounds = f.outer
	}
	places, unplaced := f.labels.arrange(bounds)
	if unplaced > 0 { // the note needs room too, which may cost another label its place
		corner := bounds.Min
		bounds.Min.Y += 6
		places, unplaced = f.labels.arrange(bounds)
		if unplaced > 0 {
			smallText.write(f, "No room for "+count(unplaced, "more name")+".", corner, 0, muted)
		}
	}
	for i, p := range places {
		switch l := f.labels.labels[i]; {
		case p == nil:
		case f.network != nil:
			f.network.addTag(f.live, l, p)
		default:
			if p.Tied {
				f.StrokeLines(draw.LineStyle{Color: ink, Width: 0.5}, []vg.Point{p.From, p.To})
				disc(f, ink, p.From, 0.8) // an edge has no such end
			}
			fill(f, faded(white, 0.8), p.Box)
			smallText.write(f, l.text, middle(p.Box), 0.5, ink)
		}
	}
}

func around(p vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	return rect(p.X-halfWidth, p.Y-halfHeight, p.X+halfWidth, p.Y+halfHeight)
}

func middle(r vg.Rectangle) vg.Point { return r.Min.Add(r.Max).Scale(0.5) }

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}
