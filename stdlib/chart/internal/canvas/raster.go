package canvas

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// RasterDPI is the resolution of the parts of a chart that are too dense to draw shape by shape.
const RasterDPI = 192

// A Raster counts the dots and lines that fall on each pixel of a rectangle.
type Raster struct {
	area  vg.Rectangle
	w, h  int
	count []float32
	votes []vote // nil while every line has ink 0
}

// A vote finds the ink of most of the lines through a pixel, as Boyer and Moore find a majority.
type vote struct {
	ink  uint8
	lead float32
}

func (v *vote) add(ink uint8, weight float32) {
	switch {
	case ink == v.ink:
		v.lead += weight
	case weight > v.lead:
		v.ink, v.lead = ink, weight-v.lead
	default:
		v.lead -= weight
	}
}

// Pixels returns the size of an image that covers area.
func Pixels(area vg.Rectangle) (w, h int) {
	size := area.Size()
	return max(1, int(size.X.Dots(RasterDPI))), max(1, int(size.Y.Dots(RasterDPI)))
}

// NewRaster returns an empty raster.
func NewRaster(area vg.Rectangle) *Raster {
	w, h := Pixels(area)
	return &Raster{area: area, w: w, h: h, count: make([]float32, w*h)}
}

func (r *Raster) pixel(p vg.Point) (x, y float64) {
	size := r.area.Size()
	return float64((p.X-r.area.Min.X)/size.X) * float64(r.w), float64((r.area.Max.Y-p.Y)/size.Y) * float64(r.h)
}

func (r *Raster) hit(x, y float64) {
	if x >= 0 && y >= 0 && x <= float64(r.w) && y <= float64(r.h) {
		r.count[min(int(y), r.h-1)*r.w+min(int(x), r.w-1)]++
	}
}

// Dot adds a point.
func (r *Raster) Dot(p vg.Point) { r.hit(r.pixel(p)) }

// Line adds a line whose ends lie in the raster's rectangle.
func (r *Raster) Line(a, b vg.Point) {
	x, y := r.pixel(a)
	dx, dy := r.pixel(b)
	dx, dy = dx-x, dy-y
	steps := math.Ceil(max(math.Abs(dx), math.Abs(dy), 1))
	dx, dy = dx/steps, dy/steps
	for range int(steps) {
		r.hit(x, y)
		x, y = x+dx, y+dy
	}
}

// InkedLine adds a smooth line, for [Raster.DrawInks]. Its ends lie in the raster's rectangle.
func (r *Raster) InkedLine(a, b vg.Point, ink uint8) {
	if r.votes == nil && ink != 0 {
		r.votes = make([]vote, len(r.count))
		for i, n := range r.count {
			r.votes[i].lead = n
		}
	}
	// The line takes a pixel a step along u, and shares its weight between the two nearest across it.
	u, v := r.pixel(a)
	u2, v2 := r.pixel(b)
	uSize, vSize, uStride, vStride := r.w, r.h, 1, r.w
	if math.Abs(v2-v) > math.Abs(u2-u) {
		u, v, u2, v2 = v, u, v2, u2
		uSize, vSize, uStride, vStride = r.h, r.w, r.w, 1
	}
	if u > u2 {
		u, v, u2, v2 = u2, v2, u, v
	}
	slope := (v2 - v) / max(u2-u, 1e-9)
	for along := max(0, int(u)); along <= min(int(u2), uSize-1) && vSize > 1; along++ {
		across := max(0, min(v+slope*(float64(along)+0.5-u)-0.5, float64(vSize)-1.001))
		at, share := along*uStride+int(across)*vStride, float32(across-float64(int(across)))
		r.count[at] += 1 - share
		r.count[at+vStride] += share
		if r.votes != nil {
			r.votes[at].add(ink, 1-share)
			r.votes[at+vStride].add(ink, share)
		}
	}
}

// DrawInks paints the lines of [Raster.InkedLine] in up to 15 inks. The opacity is faintest for a lone
// line, and rises with the logarithm of the count to strongest.
func (r *Raster) DrawInks(c vg.Canvas, inks []color.NRGBA, faintest, strongest float64) {
	const levels = 16
	// Sparse lines, such as roads, seldom cross, and would be too faint at the opacity that suits a crowd.
	var lines, inked float64
	for _, n := range r.count {
		if n > 0 {
			lines, inked = lines+float64(n), inked+1
		}
	}
	if lines == 0 {
		return
	}
	faintest = max(faintest, min(strongest, 0.45*inked/lines))
	shades := color.Palette{color.NRGBA{}}
	for _, ink := range inks {
		for level := 1; level <= levels; level++ {
			ink.A = uint8(255 * strongest * float64(level) / levels)
			shades = append(shades, ink)
		}
	}
	img := image.NewPaletted(image.Rect(0, 0, r.w, r.h), shades)
	perLog := (strongest - faintest) / math.Log(float64(max(slices.Max(r.count), 2)))
	for i, n := range r.count {
		opacity := faintest * float64(n)
		if n > 1 {
			opacity = faintest + perLog*math.Log(float64(n))
		}
		img.Pix[i] = uint8(math.Round(levels * opacity / strongest))
		if img.Pix[i] > 0 && r.votes != nil {
			img.Pix[i] += r.votes[i].ink * levels
		}
	}
	c.DrawImage(r.area, img)
}

// Draw paints every mark with a radius in pixels. The opacity rises with the logarithm of the
// count from faintest to 1, so that both a lone mark and the shape of a crowd can be seen.
func (r *Raster) Draw(c vg.Canvas, ink color.NRGBA, radius int, faintest float64) {
	spread, most := make([]float32, len(r.count)), float32(2)
	for i, n := range r.count {
		if n == 0 {
			continue
		}
		cx, cy := i%r.w, i/r.w
		for y := max(cy-radius, 0); y <= min(cy+radius, r.h-1); y++ {
			for x := max(cx-radius, 0); x <= min(cx+radius, r.w-1); x++ {
				if (x-cx)*(x-cx)+(y-cy)*(y-cy) <= radius*radius+radius/2 {
					spread[y*r.w+x] += n
					most = max(most, spread[y*r.w+x])
				}
			}
		}
	}
	const levels = 16 // few levels compress well
	shades := color.Palette{color.NRGBA{}}
	for i := range levels {
		ink.A = uint8(255 * (faintest + (1-faintest)*float64(i)/(levels-1)))
		shades = append(shades, ink)
	}
	img := image.NewPaletted(image.Rect(0, 0, r.w, r.h), shades)
	perLog := (levels - 1) / math.Log(float64(most))
	for i, n := range spread {
		if n > 0 {
			img.Pix[i] = 1 + uint8(math.Round(perLog*math.Log(float64(n))))
		}
	}
	c.DrawImage(r.area, img)
}
