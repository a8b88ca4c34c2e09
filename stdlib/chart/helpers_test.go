package chart_test

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/stdlib/chart"
)

var nan, inf = math.NaN(), math.Inf(1)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A picture is a chart's SVG, read back by an XML parser.
type picture struct {
	size     int
	Elements []element `xml:",any"`
}

type element struct {
	XMLName xml.Name
	Attrs   []xml.Attr `xml:",any,attr"`
	Text    string     `xml:",chardata"`
}

func (e element) attr(name string) string {
	for _, a := range e.Attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) number(name string) float64 { return must(strconv.ParseFloat(e.attr(name), 64)) }

// fataler is a *testing.T or a *rapid.T.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func drawSVG(t fataler, c *chart.Chart) picture {
	t.Helper()
	var out bytes.Buffer
	if err := c.Write(&out, "svg"); err != nil {
		t.Fatalf("%v", err)
	}
	p := picture{size: out.Len()}
	if err := xml.Unmarshal(out.Bytes(), &p); err != nil {
		t.Fatalf("the SVG is not XML: %v", err)
	}
	for _, e := range p.Elements {
		for _, a := range e.Attrs {
			if a.Name.Local != "href" && (strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")) {
				t.Fatalf("<%s %s=%q>", e.XMLName.Local, a.Name.Local, a.Value)
			}
		}
	}
	return p
}

// all returns the elements of a kind that have a fill, or any fill if it is "".
func (p picture) all(kind, fill string) (found []element) {
	for _, e := range p.Elements {
		if e.XMLName.Local == kind && (fill == "" || e.attr("fill") == fill) {
			found = append(found, e)
		}
	}
	return found
}

// words joins the text of the picture with bars.
func (p picture) words() string {
	words := "|"
	for _, e := range p.all("text", "") {
		words += e.Text + "|"
	}
	return words
}

func (p picture) says(t *testing.T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(p.words(), phrase) {
			t.Errorf("%q is not in %s", phrase, p.words())
		}
	}
}

// centre returns the horizontal middle of a label of several characters.
func (p picture) centre(t *testing.T, label string) float64 {
	t.Helper()
	for _, e := range p.all("text", "") {
		if e.Text == label {
			return e.number("x") + e.number("textLength")/2
		}
	}
	t.Fatalf("%q is not in %s", label, p.words())
	return 0
}

// box returns the corners of a path that is a rectangle.
func (e element) box() (left, top, right, bottom float64) {
	f := strings.FieldsFunc(e.attr("d"), func(r rune) bool { return strings.ContainsRune("MHVZ ", r) })
	at := func(i int) float64 { return must(strconv.ParseFloat(f[i], 64)) }
	return at(0), at(3), at(2), at(1)
}

func hex(c color.Color) string {
	r, g, b, _ := c.RGBA()
	return "#" + strconv.FormatUint(uint64(1<<24|r>>8<<16|g>>8<<8|b>>8), 16)[1:]
}

const blue, darkest, brightest, grey = "#0072b2", "#440154", "#fde725", "#d4d4d4"
