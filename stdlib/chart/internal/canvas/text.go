package canvas

import (
	"strings"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// The Liberation fonts lack several of these, the minus of 10⁻³ among them.
// All are drawn as small ordinary characters, above or below the line.
const (
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐᵀ"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙᵢⱼₖₘ"
	scriptSize   = 0.72
)

// eachRun splits s where it leaves the baseline or returns to it, and returns its width.
func eachRun(face font.Face, s string, visit func(face font.Face, offset vg.Point, run string)) (width vg.Length) {
	rise := func(r rune) vg.Length {
		switch {
		case strings.ContainsRune(superscripts, r):
			return 0.38 * face.Font.Size
		case strings.ContainsRune(subscripts, r):
			return -0.18 * face.Font.Size
		}
		return 0
	}
	for runes := []rune(norm.NFC.String(s)); len(runes) > 0; {
		n, y := 1, rise(runes[0])
		for n < len(runes) && rise(runes[n]) == y {
			n++
		}
		run, in := string(runes[:n]), face
		if y != 0 {
			run, in.Font.Size = norm.NFKC.String(run), scriptSize*face.Font.Size
		}
		visit(in, vg.Point{X: width, Y: y}, run)
		width += in.Width(run)
		for _, r := range run { // an SVG viewer takes East Asian letters, an em wide, from its own fonts
			if r >= 0x2e80 {
				width += max(0, in.Font.Size-in.Width(string(r)))
			}
		}
		runes = runes[n:]
	}
	return width
}

// Width returns the width of s on a canvas from [Scripts].
func Width(face font.Face, s string) vg.Length {
	return eachRun(face, s, func(font.Face, vg.Point, string) {})
}

// Scripts returns a canvas that can write Unicode's superscripts and subscripts.
func Scripts(c vg.Canvas) vg.Canvas { return scripts{c} }

type scripts struct{ vg.Canvas }

func (c scripts) FillString(face font.Face, at vg.Point, s string) {
	eachRun(face, s, func(face font.Face, offset vg.Point, run string) {
		c.Canvas.FillString(face, at.Add(offset), run)
	})
}

// drawable replaces each character that a face lacks by a box, so that none vanishes unseen.
func drawable(face font.Face, s string) string {
	return strings.Map(func(r rune) rune {
		if r > 0xffff || !hasGlyph(face, r) {
			return '□'
		}
		return r
	}, s)
}

// hasGlyph reports whether a face can draw r.
func hasGlyph(face font.Face, r rune) bool {
	i, err := face.Face.GlyphIndex(nil, r)
	return err == nil && i != 0
}

// Outlines returns a canvas that draws text as filled shapes. gonum's image canvas
// kerns by the same number of pixels at every size, and blurs text that is rotated.
func Outlines(c vg.Canvas) vg.Canvas { return outlines{c} }

type outlines struct{ vg.Canvas }

func (c outlines) FillString(face font.Face, at vg.Point, s string) {
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(em)
	place := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: at.X + scale*vg.Length(p.X), Y: at.Y - scale*vg.Length(p.Y)}
	}
	var (
		buf      sfnt.Buffer
		path     vg.Path
		previous sfnt.GlyphIndex
	)
	for _, r := range drawable(face, s) { // a damaged glyph is left blank
		glyph, _ := face.Face.GlyphIndex(&buf, r)
		kern, _ := face.Face.Kern(&buf, previous, glyph, em, xfont.HintingNone)
		advance, _ := face.Face.GlyphAdvance(&buf, glyph, em, xfont.HintingNone)
		segments, _ := face.Face.LoadGlyph(&buf, glyph, em, nil)
		at.X += scale * vg.Length(kern)
		for _, seg := range segments {
			switch a := seg.Args; seg.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(place(a[0]))
			case sfnt.SegmentOpLineTo:
				path.Line(place(a[0]))
			case sfnt.SegmentOpQuadTo:
				path.QuadTo(place(a[0]), place(a[1]))
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(place(a[0]), place(a[1]), place(a[2]))
			}
		}
		at.X, previous = at.X+scale*vg.Length(advance), glyph
	}
	c.Fill(path)
}
