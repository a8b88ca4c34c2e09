package chart

import (
	"image/color"
	"math"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

const margin = 8 // points around a figure

// The page swaps these for others in its dark theme, by their values: see its figures/palette.js.
var (
	white     = rgb(0xffffff)
	ink       = rgb(0x1a1a1a)
	muted     = rgb(0x595959)
	edgeGrey  = rgb(0x9a9a9a)
	heavyGrey = rgb(0x707070) // of edges that differ in width
	blankGrey = rgb(0xd4d4d4) // where there is no value
	gridGrey  = rgb(0xebebeb)
)

// textOn returns a colour to write in on a fill. Like the fill, it is the same in the dark theme.
func textOn(fill color.NRGBA) color.NRGBA {
	if 3*int(fill.R)+6*int(fill.G)+int(fill.B) > 1300 {
		return rgb(0x111111)
	}
	return rgb(0xfefefe)
}

func rgb(v uint32) color.NRGBA { return color.NRGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 255} }

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

// seriesColor returns a colour of Okabe and Ito's palette for colour-blind readers,
// without its yellow, which is faint on white.
func seriesColor(i int) color.NRGBA {
	palette := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}
	return rgb(palette[i%len(palette)])
}

// seriesLine varies the dashes with the colour, so that lines differ in greyscale too.
func seriesLine(i int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {6, 2.5}, {1.6, 2}, {7, 2, 1.6, 2}}
	return draw.LineStyle{Color: seriesColor(i), Width: 1.6, Dashes: dashes[i%len(dashes)]}
}

// classColors are Okabe and Ito's, and then five more that stand apart from them.
var classColors = [...]uint32{
	0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9,
	0x6a3d9a, 0x9acd32, 0x8c510a, 0xf0e442, 0xa50f45, 0x5fe0c8,
}

// classStyles is how many categories can be told apart: each colour as a disc, and then as a square.
const classStyles = 2 * len(classColors)

// viridis maps 0…1 to van der Walt and Smith's colour scale, whose lightness rises evenly.
func viridis(t float64) color.NRGBA {
	return blend(t, 0x440154, 0x482878, 0x3e4a89, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6dcd59, 0xb4de2c, 0xfde725)
}

// blueToRed maps 0…1 to Brewer's diverging scale, which is palest at ½.
func blueToRed(t float64) color.NRGBA {
	return blend(t, 0x2166ac, 0x67a9cf, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xef8a62, 0xb2182b)
}

func blend(t float64, stops ...uint32) color.NRGBA {
	t = max(0, min(t, 1)) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	a, b := rgb(stops[i]), rgb(stops[i+1])
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a)))) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

// A typeface is a size and weight of the charts' one font.
type typeface struct {
	size vg.Length
	bold bool
}

var (
	titleText = typeface{11, true}
	labelText = typeface{10, false}
	tickText  = typeface{9, false}
	smallText = typeface{8, false}
)

func (t typeface) font() font.Font {
	f := font.Font{Typeface: "Liberation", Variant: "Sans", Size: t.size}
	if t.bold {
		f.Weight = xfont.WeightBold
	}
	return f
}

func (t typeface) width(s string) vg.Length {
	return canvas.Width(font.DefaultCache.Lookup(t.font(), t.size), s)
}

// axisText is gonum's plain text, measured as the canvas will draw it.
type axisText struct{ text.Plain }

func (h axisText) Box(s string, f font.Font) (width, height, depth vg.Length) {
	_, height, depth = h.Plain.Box(s, f)
	return canvas.Width(h.Fonts.Lookup(f, f.Size), s), height, depth
}

func (h axisText) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	sin, cos := math.Sincos(style.Rotation)
	at = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(vg.Length(style.XAlign) * style.Width(s)))
	style.XAlign = draw.XLeft
	h.Plain.Draw(c, s, style, at)
}

// write draws s with its middle at the height of at. It starts there if align is 0, and ends there if 1.
func (t typeface) write(c vg.Canvas, s string, at vg.Point, align vg.Length, clr color.Color) {
	c.SetColor(clr)
	c.FillString(font.DefaultCache.Lookup(t.font(), t.size), vg.Point{X: at.X - align*t.width(s), Y: at.Y - 0.35*t.size}, s)
}

// fit puts s on one line, and cuts it to a width.
func (t typeface) fit(s string, width vg.Length) string {
	runes := []rune(oneLine(s))
	if len(runes) <= 400 && t.width(string(runes)) <= width {
		return string(runes)
	}
	runes = runes[:min(len(runes), 400, max(1, int(width/t.size*5)))]
	for len(runes) > 1 && t.width(string(runes)+"…") > width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

// wrap breaks s into at most three lines of a width.
func (t typeface) wrap(s string, width vg.Length) []string {
	var lines []string
	for words := strings.Fields(oneLine(s)); len(words) > 0; {
		n := 1
		for n < len(words) && (len(lines) == 2 || t.width(strings.Join(words[:n+1], " ")) <= width) {
			n++
		}
		lines, words = append(lines, t.fit(strings.Join(words[:n], " "), width)), words[n:]
	}
	return lines
}

// oneLine replaces line breaks and other control characters by spaces.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

func rect(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: min(x0, x1), Y: min(y0, y1)}, Max: vg.Point{X: max(x0, x1), Y: max(y0, y1)}}
}

func fill(c vg.Canvas, clr color.Color, r vg.Rectangle) {
	c.SetColor(clr)
	c.Fill(r.Path())
}

func disc(c vg.Canvas, clr color.Color, at vg.Point, radius vg.Length) {
	var p vg.Path
	p.Move(vg.Point{X: at.X + radius, Y: at.Y})
	p.Arc(at, radius, 0, 2*math.Pi)
	p.Close()
	c.SetColor(clr)
	c.Fill(p)
}

// marker draws a point of series i: a disc, a square, a triangle or a diamond.
func marker(c draw.Canvas, i int, clr color.Color, at vg.Point, radius vg.Length) {
	if i%4 == 0 {
		disc(c, clr, at, radius)
		return
	}
	corners := [...]int{1: 4, 2: 3, 3: 4}[i%4]
	first := [...]float64{1: math.Pi / 4, 2: math.Pi / 2, 3: 0}[i%4]
	pts := make([]vg.Point, corners)
	for k := range pts {
		sin, cos := math.Sincos(first + 2*math.Pi*float64(k)/float64(corners))
		pts[k] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(1.25 * radius))
	}
	c.FillPolygon(clr, pts)
}
