package canvas

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// NewSVG returns a canvas that writes SVG. Text stays text, in fonts that every system has, and
// each line is held to the width that it was laid out with.
func NewSVG(width, height vg.Length, title string) *Vector {
	s := &svg{}
	s.printf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%spt" height="%spt" viewBox="0 0 %[1]s %[2]s" font-family="%s" stroke-linejoin="round">`,
		number(width.Points()), number(height.Points()), families["Sans"])
	s.printf("<title>%s</title>", escape(title))
	return newVector(s, height)
}

// The fonts in each list have the same letter widths.
var families = map[font.Variant]string{
	"Sans":  "Liberation Sans,Arial,Helvetica,sans-serif",
	"Serif": "Liberation Serif,Times New Roman,Times,serif",
	"Mono":  "Liberation Mono,Courier New,Courier,monospace",
}

type svg struct {
	out bytes.Buffer
	err error
}

func (s *svg) printf(format string, args ...any) { fmt.Fprintf(&s.out, format, args...) }

func number(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100+0, 'f', -1, 64) }

// escape also replaces the characters that XML cannot hold.
func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder never fails
	return b.String()
}

func (s *svg) paint(attribute string, c color.NRGBA) {
	s.printf(` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		s.printf(` %s-opacity="%s"`, attribute, number(float64(c.A)/255))
	}
}

// endShape writes the style of the open element, and closes it.
func (s *svg) endShape(with pen) {
	if with.width == 0 {
		s.paint("fill", with.color)
	} else {
		s.printf(` fill="none" stroke-width="%s"`, number(with.width))
		s.paint("stroke", with.color)
	}
	if len(with.dashes) > 0 {
		lengths := make([]string, len(with.dashes))
		for i, d := range with.dashes {
			lengths[i] = number(d)
		}
		s.printf(` stroke-dasharray="%s" stroke-dashoffset="%s"`, strings.Join(lengths, " "), number(with.offset))
	}
	s.out.WriteString("/>")
}

func (s *svg) path(p []segment, with pen) {
	s.out.WriteString(`<path d="`)
	var last [2]string
	for _, seg := range p {
		x, y := number(seg.pts[0].x), number(seg.pts[0].y)
		switch {
		case seg.op == 'Z':
			s.out.WriteByte('Z')
			x, y = "", ""
		case seg.op == 'C':
			s.printf("C%s %s %s %s ", x, y, number(seg.pts[1].x), number(seg.pts[1].y))
			x, y = number(seg.pts[2].x), number(seg.pts[2].y)
			s.out.WriteString(x + " " + y)
		case seg.op == 'L' && y == last[1]:
			s.out.WriteString("H" + x)
		case seg.op == 'L' && x == last[0]:
			s.out.WriteString("V" + y)
		default:
			s.out.WriteString(string(seg.op) + x + " " + y)
		}
		last = [2]string{x, y}
	}
	s.out.WriteByte('"')
	s.endShape(with)
}

func (s *svg) circle(centre point, radius float64, with pen) {
	s.printf(`<circle cx="%s" cy="%s" r="%s"`, number(centre.x), number(centre.y), number(radius))
	s.endShape(with)
}

func (s *svg) text(text string, face font.Face, at point, degrees float64, c color.NRGBA) {
	if indent := len(text) - len(strings.TrimLeft(text, " ")); indent > 0 { // a viewer drops outer spaces
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		skip := face.Width(text[:indent]).Points()
		at = point{at.x + cos*skip, at.y + sin*skip}
	}
	if text = strings.Trim(text, " "); text == "" {
		return
	}
	x, y := number(at.x), number(at.y)
	s.printf(`<text x="%s" y="%s" font-size="%s"`, x, y, number(face.Font.Size.Points()))
	if angle := number(degrees); angle != "0" && angle != "-0" {
		s.printf(` transform="rotate(%s %s %s)"`, angle, x, y)
	}
	if family, ok := families[face.Font.Variant]; face.Font.Variant == "" {
		s.printf(` font-family="%s"`, families["Serif"])
	} else if ok && face.Font.Variant != "Sans" {
		s.printf(` font-family="%s"`, family)
	}
	if face.Font.Weight >= xfont.WeightSemiBold {
		s.out.WriteString(` font-weight="bold"`)
	}
	if face.Font.Style != xfont.StyleNormal {
		s.out.WriteString(` font-style="italic"`)
	}
	measured := !strings.ContainsFunc(text, func(r rune) bool { return !hasGlyph(face, r) })
	if measured && utf8.RuneCountInString(text) > 1 {
		s.printf(` textLength="%s" lengthAdjust="spacingAndGlyphs"`, number(face.Width(text).Points()))
	}
	s.paint("fill", c)
	s.printf(">%s</text>", escape(text))
}

func (s *svg) image(img image.Image, at, size point) {
	var data bytes.Buffer
	if err := png.Encode(&data, img); err != nil {
		s.err = err
		return
	}
	s.printf(`<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`,
		number(at.x), number(at.y), number(size.x), number(size.y), base64.StdEncoding.EncodeToString(data.Bytes()))
}

func (s *svg) finish(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.out.WriteString("</svg>\n")
	_, err := s.out.WriteTo(w)
	return err
}
