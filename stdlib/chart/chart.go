// Package chart draws figures in one line each, on gonum/plot.
//
// A function starts a [Chart], and its methods add to it and return it, so that calls chain:
//
//	chart.Line(thetas, radii).XLabel("θ").YLabel("radius").Save("radius.pdf")
//
// A chart that is a cell's last value is shown. A bad argument is kept as the chart's [Chart.Err],
// which [Chart.Save] returns. Values that cannot be drawn, such as NaN, are left out, and a note
// under the chart counts them.
package chart

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// A Chart is a figure. It holds its own copy of the data, and its methods change it in place.
type Chart struct {
	title         string
	notes         []string
	x, y, color   axisOptions
	width, height vg.Length // zero until Size is called
	layers        []layer
	panels        []*Chart   // of Row
	plot          *plot.Plot // of Of
	err           error
}

// A layer is one set of marks on a chart's axes.
type layer interface {
	// prepare tells the scene what the layer needs of it, and returns the function that draws it.
	prepare(s *scene) func(f *frame)
	describe() string
}

// New returns an empty chart, to add lines and points to in a loop.
func New() *Chart { return &Chart{} }

// Of wraps a gonum plot, so that it saves as a chart does: with Greek letters in a PDF too.
func Of(p *plot.Plot) *Chart {
	if p == nil {
		return New().fail("Of: the plot is nil")
	}
	return &Chart{plot: p}
}

// Row sets charts side by side in one figure.
func Row(charts ...*Chart) *Chart {
	row := New()
	for i, c := range charts {
		if c == nil {
			return row.fail("Row: chart %d is nil", i+1)
		}
		row.panels = append(row.panels, c)
	}
	return row
}

func (c *Chart) fail(format string, args ...any) *Chart {
	if c.err == nil {
		c.err = fmt.Errorf("chart."+format, args...)
	}
	return c
}

func (c *Chart) add(l layer) *Chart {
	c.layers = append(c.layers, l)
	return c
}

// latest returns the last layer of type L, or else records that method needs one.
func latest[L any](c *Chart, method, needs string) (L, bool) {
	for i := len(c.layers) - 1; i >= 0; i-- {
		if l, ok := c.layers[i].(L); ok {
			return l, true
		}
	}
	c.fail("%s: it applies to %s, and this chart has none", method, needs)
	var none L
	return none, false
}

// Err returns the first fault in the calls that made the chart.
func (c *Chart) Err() error {
	switch {
	case c == nil:
		return errors.New("chart: the chart is nil")
	case c.err != nil:
		return c.err
	case c.plot != nil || c.panels != nil:
		if len(c.layers) > 0 || [3]axisOptions{c.x, c.y, c.color} != [3]axisOptions{} {
			return errors.New("chart: Row and Of take only a Title, a Note and a Size: set the rest on what they hold")
		}
	}
	for _, p := range c.panels {
		if err := p.Err(); err != nil {
			return err
		}
	}
	for _, l := range c.layers {
		if n, ok := l.(*network); ok && n.check() != nil {
			return n.check()
		}
	}
	return errors.Join(c.x.check("XRange"), c.y.check("YRange"), c.color.check("ColorRange"))
}

// String describes the chart in one line.
func (c *Chart) String() string {
	if err := c.Err(); err != nil {
		return err.Error()
	}
	var parts []string
	for _, p := range c.panels {
		parts = append(parts, strings.TrimPrefix(strings.Trim(p.String(), "[]"), "Chart: "))
	}
	for _, l := range c.layers {
		parts = append(parts, l.describe())
	}
	if len(parts) > 6 {
		parts = append(parts[:5], fmt.Sprintf("%d more", len(parts)-5))
	}
	title, x, y := c.title, c.x.label, c.y.label
	if c.plot != nil {
		parts, x, y = []string{"gonum plot"}, c.plot.X.Label.Text, c.plot.Y.Label.Text
		if title == "" {
			title = c.plot.Title.Text
		}
	}
	if len(parts) == 0 {
		parts = []string{"empty"}
	}
	if x != "" && y != "" {
		parts = append(parts, y+" against "+x)
	}
	if title == "" {
		title = "Chart"
	}
	return "[" + oneLine(title+": "+strings.Join(parts, "; ")) + "]"
}

// Title sets the heading.
func (c *Chart) Title(text string) *Chart { c.title = text; return c }

// Note adds a line of small print under the chart, such as the source of the data.
func (c *Chart) Note(text string) *Chart { c.notes = append(c.notes, text); return c }

// XLabel names the horizontal axis.
func (c *Chart) XLabel(text string) *Chart { c.x.label = text; return c }

// YLabel names the vertical axis.
func (c *Chart) YLabel(text string) *Chart { c.y.label = text; return c }

// ColorLabel names the colour bar of a heat map or a network, or the legend of its categories.
func (c *Chart) ColorLabel(text string) *Chart { c.color.label = text; return c }

// LogX makes the horizontal axis logarithmic.
func (c *Chart) LogX() *Chart { c.x.log = true; return c }

// LogY makes the vertical axis logarithmic.
func (c *Chart) LogY() *Chart { c.y.log = true; return c }

// LogColor makes the colour bar logarithmic.
func (c *Chart) LogColor() *Chart { c.color.log = true; return c }

// XRange fixes the ends of the horizontal axis. On a network it zooms in.
func (c *Chart) XRange(low, high float64) *Chart { c.x.fix(low, high); return c }

// YRange fixes the ends of the vertical axis. On a network it zooms in.
func (c *Chart) YRange(low, high float64) *Chart { c.y.fix(low, high); return c }

// ColorRange fixes the ends of the colour bar, so that two charts can share one scale.
// Values beyond an end take its colour.
func (c *Chart) ColorRange(low, high float64) *Chart { c.color.fix(low, high); return c }

// Size sets the width and height in inches, each from 1 to 30. Most charts start at 6.5 by 4.
// Text keeps its size, so give the size at which the figure will be printed.
func (c *Chart) Size(width, height float64) *Chart {
	if !(min(width, height) >= 1 && max(width, height) <= 30) {
		return c.fail("Size: %v by %v is not valid: want inches, from 1 to 30", width, height)
	}
	c.width, c.height = vg.Length(width)*vg.Inch, vg.Length(height)*vg.Inch
	return c
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// count writes a number with its noun.
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
