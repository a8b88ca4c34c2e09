package canvas

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// RasterDPI is the resolution of the parts of a chart that are too dense to draw shape by shape.
const RasterDPI = 192

// A Raster counts the dots and lines that fall on each pixel of a rectangle.
type Raster struct {
	area  vg.Rectangle
	w, h  int
	count []float32
}

// Pixels returns the size of an image that covers area.
func Pixels(area vg.Rectangle) (w, h int) {
	size := area.Size()
	return max(1, int(size.X.Dots(RasterDPI))), max(1, int(size.Y.Dots(RasterDPI)))
}

// NewRaster returns an empty raster.
func NewRaster(area vg.Rectangle) *Raster {
	w, h := Pixels(area)
	return &Raster{area, w, h, make([]float32, w*h)}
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
