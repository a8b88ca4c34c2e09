package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// NewPDF returns a canvas that writes a one-page PDF, with the letters that it uses embedded.
func NewPDF(width, height vg.Length) *Vector {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetAutoPageBreak(false, 0)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return newVector(&pdf{doc: doc, fonts: map[string]bool{}, alpha: 255}, height)
}

type pdf struct {
	doc    *fpdf.Fpdf
	fonts  map[string]bool
	images int
	alpha  uint8
}

// use selects a pen, and returns fpdf's name for the way to paint with it.
func (p *pdf) use(with pen) string {
	c := with.color
	if c.A != p.alpha {
		p.alpha = c.A
		p.doc.SetAlpha(float64(c.A)/255, "Normal")
	}
	if with.width == 0 {
		p.doc.SetFillColor(int(c.R), int(c.G), int(c.B))
		return "F"
	}
	p.doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
	p.doc.SetLineWidth(with.width)
	p.doc.SetDashPattern(with.dashes, with.offset)
	return "D"
}

func (p *pdf) path(path []segment, with pen) {
	style := p.use(with)
	for _, s := range path {
		switch a := s.pts; s.op {
		case 'M':
			p.doc.MoveTo(a[0].x, a[0].y)
		case 'L':
			p.doc.LineTo(a[0].x, a[0].y)
		case 'C':
			p.doc.CurveBezierCubicTo(a[0].x, a[0].y, a[1].x, a[1].y, a[2].x, a[2].y)
		case 'Z':
			p.doc.ClosePath()
		}
	}
	p.doc.DrawPath(style)
}

func (p *pdf) circle(centre point, radius float64, with pen) {
	p.doc.Circle(centre.x, centre.y, radius, p.use(with))
}

func (p *pdf) text(s string, face font.Face, at point, degrees float64, c color.NRGBA) {
	name := face.Name()
	if !p.fonts[name] {
		var ttf bytes.Buffer
		if _, err := face.Face.WriteSourceTo(nil, &ttf); err != nil {
			p.doc.SetError(err)
			return
		}
		p.doc.AddUTF8FontFromBytes(name, "", ttf.Bytes())
		p.fonts[name] = true
	}
	p.use(pen{color: c})
	p.doc.SetFont(name, "", face.Font.Size.Points())
	p.doc.SetTextColor(int(c.R), int(c.G), int(c.B))
	p.doc.TransformBegin()
	p.doc.TransformRotate(-degrees, at.x, at.y)
	p.doc.Text(at.x, at.y, drawable(face, s))
	p.doc.TransformEnd()
}

func (p *pdf) image(img image.Image, at, size point) {
	eightBit := image.NewNRGBA(img.Bounds()) // fpdf reads no deeper PNG
	draw.Draw(eightBit, eightBit.Rect, img, eightBit.Rect.Min, draw.Src)
	var data bytes.Buffer
	if err := png.Encode(&data, eightBit); err != nil {
		p.doc.SetError(err)
		return
	}
	p.images++
	name, opts := strconv.Itoa(p.images), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	p.use(pen{color: color.NRGBA{A: 255}})
	p.doc.RegisterImageOptionsReader(name, opts, &data)
	p.doc.ImageOptions(name, at.x, at.y, size.x, size.y, false, opts, 0, "")
}

func (p *pdf) finish(w io.Writer) error { return p.doc.Output(w) }
