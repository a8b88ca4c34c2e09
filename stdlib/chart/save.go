package chart

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

const (
	printDPI  = 300
	maxPixels = 100e6
)

// Save writes the chart to a file that ends in .svg, .png or .pdf.
// If the chart cannot be drawn or the disk is full, an existing file is left as it was.
func (c *Chart) Save(path string) error {
	format := strings.TrimPrefix(filepath.Ext(path), ".")
	if strings.EqualFold(format, "json") {
		return fmt.Errorf("saving %s: %w", path, notAFormat(format))
	}
	var data bytes.Buffer
	if err := c.Write(&data, format); err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return atomicfile.Write(path, data.Bytes())
}

// Write writes the chart in a format: "svg", "pdf", or "png" at 300 dots per inch.
// A fourth, "json", is the data from which Walkbook's page makes the SVG respond to a pointer.
func (c *Chart) Write(w io.Writer, format string) error {
	if err := c.Err(); err != nil {
		return err
	}
	var vector *canvas.Vector
	width, height := c.size()
	switch strings.ToLower(format) {
	case "svg":
		vector = canvas.NewSVG(width, height, strings.Trim(c.String(), "[]"))
	case "pdf":
		vector = canvas.NewPDF(width, height)
	case "json":
		return c.writeLive(w)
	case "png":
		img, err := c.Image(printDPI)
		if err != nil {
			return err
		}
		return writePNG(w, img)
	default:
		return notAFormat(format)
	}
	if err := c.drawPage(vector, nil); err != nil {
		return err
	}
	return vector.Finish(w)
}

func notAFormat(format string) error {
	return fmt.Errorf("chart: %q is not a format: want svg, png or pdf", format)
}

// Image draws the chart at a resolution in dots per inch, in up to 100 million pixels.
func (c *Chart) Image(dpi int) (image.Image, error) {
	if err := c.Err(); err != nil {
		return nil, err
	}
	width, height := c.size()
	if dpi < 1 || width.Dots(float64(dpi))*height.Dots(float64(dpi)) > maxPixels {
		return nil, fmt.Errorf("chart.Image: %d dots per inch is not valid: want at least 1, and at most 100 million pixels", dpi)
	}
	img := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
	if err := c.drawPage(canvas.Outlines(img), nil); err != nil {
		return nil, err
	}
	return img.Image(), nil
}

// drawPage turns into errors the panics by which gonum/plot refuses data.
func (c *Chart) drawPage(on vg.Canvas, live *liveFigure) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("chart: the plot cannot be drawn: %v", r)
		}
	}()
	width, height := c.size()
	page := draw.NewCanvas(canvas.Scripts(on), width, height)
	fill(page, white, page.Rectangle)
	c.draw(draw.Crop(page, margin, -margin, margin, -margin), live)
	return nil
}

// writePNG adds the pHYs chunk, by which a word processor places the image at its true size.
func writePNG(w io.Writer, img image.Image) error {
	var data bytes.Buffer
	if err := png.Encode(&data, img); err != nil {
		return err
	}
	const header, perMetre = 33, printDPI * 10000 / 254
	be := binary.BigEndian
	chunk := append(be.AppendUint32(be.AppendUint32([]byte("pHYs"), perMetre), perMetre), 1)
	chunk = be.AppendUint32(append(be.AppendUint32(nil, 9), chunk...), crc32.ChecksumIEEE(chunk))
	_, err := w.Write(slices.Insert(data.Bytes(), header, chunk...))
	return err
}
