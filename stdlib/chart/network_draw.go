package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

// A networkDrawing is one drawing of a network.
type networkDrawing struct {
	*network
	x, y              []float64
	inView            []int     // from the highest score down
	smallest, largest vg.Length // radii
	named             int       // how many of inView have their label
	inside            bool      // labels fit within the nodes
}

func (d *networkDrawing) placed(i int) bool { return finite(d.x[i]) && finite(d.y[i]) }

func (d *networkDrawing) chooseSizes() {
	n := len(d.inView)
	switch {
	case d.labels >= 0:
		d.named = min(d.labels, n)
	case n <= 30:
		d.named = n
	case d.scores != nil:
		d.named = 8
	}
	d.inside = n <= 30 && d.named == n &&
		!slices.ContainsFunc(d.inView, func(i int) bool { return tickText.width(d.graph.Label(i)) > 12 })
	d.largest = vg.Length(max(3.5, min(90/math.Sqrt(float64(n)), 9)))
	d.smallest = vg.Length(max(0.6, min(24/math.Sqrt(float64(n)), 3)))
	if d.inside {
		d.smallest, d.largest = 8, 13
	}
	if d.scores == nil {
		d.smallest = min(1.6*d.smallest, (d.smallest+d.largest)/2)
		d.largest = d.smallest
	}
}

// look returns a node's colour, and its radius: the area rises evenly along the colour bar.
func (d *networkDrawing) look(f *frame, i int) (color.NRGBA, vg.Length) {
	if d.scores == nil {
		return seriesColor(0), d.smallest
	}
	t := 0.0
	if f.color.accepts(d.scores[i]) {
		t = max(0, min(f.color.position(d.scores[i]), 1))
	}
	return f.shade(d.scores[i]), vg.Length(math.Sqrt((1-t)*float64(d.smallest*d.smallest) + t*float64(d.largest*d.largest)))
}

// limitInk shrinks the nodes if together they would cover more than a tenth of the frame,
// as when most scores are near the top of the scale.
func (d *networkDrawing) limitInk(f *frame) {
	covered := 0.0
	for _, i := range d.inView {
		_, radius := d.look(f, i)
		covered += math.Pi * float64(radius*radius)
	}
	room := float64(max(f.Size().X, 60)*max(f.Size().Y, 60)) / 10
	if covered > room && !d.inside {
		shrink := vg.Length(math.Sqrt(room / covered))
		d.smallest, d.largest = max(0.5, shrink*d.smallest), max(0.8, shrink*d.largest)
	}
}

func (d *networkDrawing) draw(f *frame) {
	d.limitInk(f)
	d.drawEdges(f)
	sharp := d.inView
	if len(sharp) > dense/2 {
		sharp = sharp[:d.named]
		d.paintNodes(f)
	}
	for _, i := range slices.Backward(sharp) {
		p := f.point(d.x[i], d.y[i])
		clr, radius := d.look(f, i)
		if radius > 3.5 {
			disc(f, ink, p, radius+0.4)
		}
		disc(f, clr, p, radius)
		f.labels.avoid(around(p, radius, radius), float64(radius)/2)
		if d.inside {
			text := white
			if 3*int(clr.R)+6*int(clr.G)+int(clr.B) > 1300 {
				text = ink
			}
			tickText.write(f, oneLine(d.graph.Label(i)), p, 0.5, text)
		}
	}
	for _, i := range d.inView[:d.named] {
		if _, radius := d.look(f, i); !d.inside {
			f.labels.place(f, f.outer, d.graph.Label(i), f.point(d.x[i], d.y[i]), radius)
		}
	}
}

func (d *networkDrawing) drawEdges(f *frame) {
	var raster *canvas.Raster
	if d.graph.NumEdges() > dense {
		raster = canvas.NewRaster(f.Rectangle)
	}
	arrows := d.graph.IsDirected() && d.graph.NumEdges() <= maxArrows
	var lines, heads vg.Path
	d.eachEdge(func(i, j int) {
		if !d.placed(i) || !d.placed(j) {
			return
		}
		a, b := f.point(d.x[i], d.y[i]), f.point(d.x[j], d.y[j])
		arrives := f.Contains(b)
		if !arrives || !f.Contains(a) {
			pieces := f.ClipLinesXY([]vg.Point{a, b})
			if len(pieces) == 0 || len(pieces[0]) < 2 {
				return
			}
			a, b = pieces[0][0], pieces[0][1]
		}
		if raster != nil {
			raster.Line(a, b)
			return
		}
		lines.Move(a)
		lines.Line(b)
		if len(d.inView) <= 30 && d.graph.NumEdges() <= 200 {
			f.labels.avoidLine(a, b, 5)
		}
		if _, radius := d.look(f, j); arrows && arrives && distance(a, b) > radius {
			along := b.Sub(a).Scale(1 / distance(a, b))
			size := vg.Length(max(4.5, min(45/math.Sqrt(float64(len(d.inView))), 8)))
			tip := b.Sub(along.Scale(radius + 0.5))
			base, across := tip.Sub(along.Scale(size)), vg.Point{X: -along.Y, Y: along.X}.Scale(0.38*size)
			heads.Move(tip)
			heads.Line(base.Add(across))
			heads.Line(base.Sub(across))
			heads.Close()
		}
	})
	if raster != nil {
		raster.Draw(f, rgb(0x707070), 0, 0.4)
		return
	}
	thinning := max(0.4, min(500/float64(len(lines)/2+1), 1)) // many edges would merge into one grey
	style := draw.LineStyle{Color: faded(edgeGrey, (1+2*thinning)/3), Width: vg.Length(0.7 * thinning)}
	if len(d.inView) <= 30 && d.graph.NumEdges() <= 100 {
		style = draw.LineStyle{Color: muted, Width: 1}
	}
	f.SetLineStyle(style)
	f.Stroke(lines)
	f.SetColor(muted)
	f.Fill(heads)
}

// paintNodes draws the nodes as one image, with the highest scores on top.
func (d *networkDrawing) paintNodes(f *frame) {
	width, height := canvas.Pixels(f.outer)
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for _, i := range slices.Backward(d.inView) {
		p := f.point(d.x[i], d.y[i])
		clr, radius := d.look(f, i)
		cx, cy := int((p.X - f.outer.Min.X).Dots(canvas.RasterDPI)), int((f.outer.Max.Y - p.Y).Dots(canvas.RasterDPI))
		r := int(math.Round(radius.Dots(canvas.RasterDPI)))
		for y := -r; y <= r; y++ {
			for x := -r; x <= r; x++ {
				if x*x+y*y <= r*r+r/2 {
					img.SetNRGBA(cx+x, cy+y, clr)
				}
			}
		}
	}
	f.DrawImage(f.outer, img)
}
