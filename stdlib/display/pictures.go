package display

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	_ "image/gif" // formats that Image accepts
	_ "image/jpeg"
	"image/png"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	xdraw "golang.org/x/image/draw"
	"golang.org/x/net/html"

	"github.com/walkbook/walkbook/stdlib/chart"
)

const (
	screenDPI    = 96
	maxSVG       = 1 << 20  // a browser is slow to draw more
	maxImageFile = 32 << 20 // bytes
	maxImageSide = 2000     // pixels; a larger image.Image is scaled down
)

// figureType is the data from which Walkbook's page makes a chart respond to the pointer.
const figureType = "application/vnd.walkbook.figure+json"

// chartBundle has SVG for its sharpness, and PNG because JupyterLab shows no SVG in a notebook
// that it has not run.
func chartBundle(c *chart.Chart, pictures bool) Bundle {
	if !pictures || c.Err() != nil {
		return plain(c.String())
	}
	return chartForms(c, true)
}

// renderFrame is Render for a value that a control has just changed. A chart goes without its PNG,
// which takes five times as long as the rest, and which no client with a running kernel needs.
func renderFrame(v any) Bundle {
	if c, ok := v.(*chart.Chart); ok && c.Err() == nil {
		return chartForms(c, false)
	}
	return Render(v)
}

func chartForms(c *chart.Chart, alwaysPNG bool) Bundle {
	var svg, figure bytes.Buffer
	if err := cmp.Or(c.Write(&svg, "svg"), c.Write(&figure, "json")); err != nil {
		return plain(err.Error())
	}
	b := plain(c.String())
	b[figureType] = figure.Bytes()
	if svg.Len() <= maxSVG {
		b[svgType] = svg.Bytes()
		if !alwaysPNG {
			return b
		}
	}
	img, err := c.Image(screenDPI)
	if err == nil {
		b[pngType], err = encodePNG(fewColors(img))
	}
	if err != nil {
		return plain(err.Error())
	}
	return b
}

func encodePNG(img image.Image) ([]byte, error) {
	var data bytes.Buffer
	err := png.Encode(&data, img)
	return data.Bytes(), err
}

// fewColors redraws an opaque chart in at most 256 colours, which makes its PNG a third of the size.
// From the commonest colour down, each joins the palette unless one there is close to it.
func fewColors(img image.Image) image.Image {
	src, ok := img.(*image.RGBA)
	if !ok || src.Stride != 4*src.Rect.Dx() {
		return img
	}
	counts := map[[3]uint8]int{}
	eachRun(src.Pix, func(c [3]uint8, from, to int) { counts[c] += to - from })
	colors := slices.SortedFunc(maps.Keys(counts), func(a, b [3]uint8) int {
		return cmp.Or(counts[b]-counts[a], slices.Compare(a[:], b[:]))
	})
	for tolerance := 3; ; tolerance += 2 {
		var palette [][3]uint8
		index := make(map[[3]uint8]uint8, len(colors))
		for _, c := range colors {
			near, gap := nearest(palette, c)
			if gap > tolerance*tolerance && (counts[c] > 20 || gap > 9*tolerance*tolerance) {
				near, palette = len(palette), append(palette, c)
			}
			if index[c] = uint8(near); len(palette) > 256 {
				break
			}
		}
		if len(palette) > 256 {
			continue
		}
		out := image.NewPaletted(src.Rect, nil)
		for _, c := range palette {
			out.Palette = append(out.Palette, color.RGBA{c[0], c[1], c[2], 255})
		}
		eachRun(src.Pix, func(c [3]uint8, from, to int) {
			out.Pix[from] = index[c]
			for i := from + 1; i < to; i++ {
				out.Pix[i] = out.Pix[from]
			}
		})
		return out
	}
}

// eachRun visits each run of RGBA pixels of one colour. Most of a chart is long runs of white.
func eachRun(pix []uint8, visit func(c [3]uint8, from, to int)) {
	for from, n := 0, len(pix)/4; from < n; {
		c, to := [3]uint8(pix[4*from:]), from+1
		for to < n && [3]uint8(pix[4*to:]) == c {
			to++
		}
		visit(c, from, to)
		from = to
	}
}

// nearest returns the closest colour in a palette, and its squared distance.
func nearest(palette [][3]uint8, c [3]uint8) (index, least int) {
	least = 1 << 30
	for i, p := range palette {
		r, g, b := int(p[0])-int(c[0]), int(p[1])-int(c[1]), int(p[2])-int(c[2])
		if gap := r*r + g*g + b*b; gap < least {
			index, least = i, gap
		}
	}
	return index, least
}

func imageText(width, height int) string { return fmt.Sprintf("[%d × %d image]", width, height) }

func imageBundle(img image.Image, pictures bool) Bundle {
	size := img.Bounds().Size()
	b := plain(imageText(size.X, size.Y))
	if !pictures || img.Bounds().Empty() {
		return b
	}
	if side := max(size.X, size.Y); side > maxImageSide {
		scale := float64(maxImageSide) / float64(side)
		small := image.NewNRGBA(image.Rect(0, 0, max(1, int(float64(size.X)*scale)), max(1, int(float64(size.Y)*scale))))
		xdraw.ApproxBiLinear.Scale(small, small.Rect, img, img.Bounds(), xdraw.Src, nil)
		img = small
	}
	if data, err := encodePNG(img); err == nil {
		b[pngType] = data
	}
	return b
}

func loadImage(src any) (Bundle, error) {
	switch src := src.(type) {
	case image.Image:
		return Render(src), nil
	case []byte:
		return pictureBundle(src)
	case string:
		if strings.HasPrefix(strings.TrimSpace(src), "<") {
			return pictureBundle([]byte(src))
		}
		f, err := os.Open(src)
		if err != nil {
			return nil, err
		}
		data, err := io.ReadAll(io.LimitReader(f, maxImageFile+1))
		if err := errors.Join(err, f.Close()); err != nil {
			return nil, err
		}
		return pictureBundle(data)
	}
	return nil, fmt.Errorf("a %T is not an image: want a file name, bytes or an image.Image", src)
}

func pictureBundle(data []byte) (Bundle, error) {
	if len(data) > maxImageFile {
		return nil, fmt.Errorf("the picture is over the limit of %d MB: scale it down", maxImageFile>>20)
	}
	if size, kind, err := image.DecodeConfig(bytes.NewReader(data)); err == nil && slices.Contains([]string{"png", "jpeg", "gif"}, kind) {
		return rich(imageText(size.Width, size.Height), "image/"+kind, string(data)), nil
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		if start, ok := token.(xml.StartElement); ok {
			if start.Name.Local == "svg" {
				return rich("[SVG image]", svgType, string(data)), nil
			}
			break
		}
	}
	return nil, errors.New("the picture is not PNG, JPEG, GIF or SVG")
}

// htmlText returns the words of a piece of HTML, with a line for each block and table row.
func htmlText(markup string) string {
	var lines []string
	var line strings.Builder
	endLine := func() {
		if words := strings.Fields(line.String()); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
		line.Reset()
	}
	tokens, hidden := html.NewTokenizer(strings.NewReader(markup)), false
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind == html.TextToken && !hidden {
			line.Write(tokens.Text())
		}
		switch name, _ := tokens.TagName(); string(name) {
		case "script", "style":
			hidden = kind == html.StartTagToken
		case "td", "th":
			line.WriteByte(' ')
		case "p", "div", "br", "tr", "li", "pre", "caption", "h1", "h2", "h3", "h4", "h5", "h6":
			endLine()
		}
	}
	endLine()
	return cut(cmp.Or(strings.Join(lines, "\n"), "[HTML]"), fullText.total)
}
