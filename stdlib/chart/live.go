package chart

import (
	"cmp"
	"encoding/json"
	"image"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/walkbook/walkbook/stdlib/chart/internal/canvas"
)

const (
	maxLivePoints = 6000 // in one figure
	maxLiveCells  = 40_000
)

// A liveFigure tells the page's viewer what lies where in a chart. Notebooks store it, so a change that
// the viewer of an earlier release would misread needs a new Version. The viewer's side is figures/data.js.
//
// Places are in points from the top left corner. A notebook gives each item of a JSON array a line of
// its own, so long lists are strings: numbers with commas between them, and texts with line breaks.
type liveFigure struct {
	Version  int            `json:"version"`
	Width    vg.Length      `json:"width"`
	Height   vg.Length      `json:"height"`
	Marks    []liveMarks    `json:"marks,omitempty"`
	Networks []*liveNetwork `json:"networks,omitempty"`
	Backdrop string         `json:"backdrop,omitempty"` // with Networks: the SVG of all but them

	// Foreign says that the figure holds a gonum plot. A theme must leave its colours alone: any may be data.
	Foreign bool `json:"foreign,omitempty"`

	hasBackdrop bool
	share       int // of maxLivePoints, for each layer
}

// liveMarks are points, or with Right and Bottom, boxes. If Grid is set there is a box for each
// pair of an X and a Y, by rows, and the first two fields have a value for each column and each row.
type liveMarks struct {
	Name   string      `json:"name,omitempty"`
	Grid   bool        `json:"grid,omitempty"`
	X      string      `json:"x"`
	Y      string      `json:"y"`
	Right  string      `json:"right,omitempty"`
	Bottom string      `json:"bottom,omitempty"`
	Fields []liveField `json:"fields"`
}

type liveField struct {
	Name   string `json:"name"`
	Values string `json:"values"`
}

func (c *Chart) writeLive(w io.Writer) error {
	live := &liveFigure{Version: 1, share: maxLivePoints / max(1, c.numLayers())}
	live.Width, live.Height = c.size()
	if c.plot != nil { // there is nothing to learn by drawing it
		live.Foreign = true
		return json.NewEncoder(w).Encode(live)
	}
	backdrop := canvas.NewSVG(live.Width, live.Height, "")
	var on vg.Canvas = backdrop
	live.hasBackdrop = c.hasMovableNetwork()
	if !live.hasBackdrop {
		on = withoutImages{on} // nobody will see this drawing, and they are slow to encode
	}
	if err := c.drawPage(on, live); err != nil {
		return err
	}
	if len(live.Networks) > 0 {
		var svg strings.Builder
		if err := backdrop.Finish(&svg); err != nil {
			return err
		}
		live.Backdrop = svg.String()
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(live)
}

type withoutImages struct{ vg.Canvas }

func (withoutImages) DrawImage(vg.Rectangle, image.Image) {}

func (c *Chart) numLayers() int {
	n := len(c.layers)
	for _, panel := range c.panels {
		n += panel.numLayers()
	}
	return n
}

// A field is a named text for each of a layer's marks.
type field struct {
	name string
	text func(mark int) string
}

func textField(name string, texts []string) field {
	return field{name, func(i int) string { return texts[i] }}
}

// field names values by the axis's label, or by otherwise if it has none.
func (a *axis) field(otherwise string, values []float64) field {
	return field{a.name(otherwise), func(i int) string { return a.write(values[i]) }}
}

func (a *axis) name(otherwise string) string { return cmp.Or(a.label, otherwise) }

func (a *axis) write(v float64) string {
	if a.zone != nil && v >= firstSecond && v <= lastSecond {
		return writeDate(timeAt(v, a.zone))
	}
	return figures(v)
}

// figures writes a number as a table shows it: in full if it is whole, and otherwise to 7 significant figures.
func figures(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 7, 64)
}

// of returns the field's texts for some marks.
func (f field) of(marks []int) liveField {
	texts := make([]string, len(marks))
	for k, i := range marks {
		texts[k] = oneLine(f.text(i))
	}
	return liveField{oneLine(f.name), strings.Join(texts, "\n")}
}

// lengths lists a length for each of some marks, to a hundredth of a point. A NaN is left blank.
func lengths(marks []int, length func(mark int) vg.Length) string {
	var list []byte
	for k, i := range marks {
		if k > 0 {
			list = append(list, ',')
		}
		if v := hundredths(length(i)); finite(v) {
			list = strconv.AppendFloat(list, v, 'f', -1, 64)
		}
	}
	return string(list)
}

func hundredths(v vg.Length) float64 { return math.Round(100*float64(v)) / 100 }

// upTo returns 0…n−1.
func upTo(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

// nowhere is the place of a point that is not drawn.
var nowhere = vg.Point{X: vg.Length(math.NaN())}

// addPoints, like the methods below, does nothing if live is nil.
func (live *liveFigure) addPoints(f *frame, name string, points []vg.Point, fields ...field) {
	if live == nil {
		return
	}
	shown := slices.DeleteFunc(upTo(len(points)), func(i int) bool { return !f.Contains(points[i]) })
	// Of a crowd, one point in each small square answers for the rest. An outlier has a square of its own.
	for side := vg.Length(2); len(shown) > max(live.share, 4); side *= 1.5 {
		taken := map[[2]int32]bool{}
		shown = slices.DeleteFunc(shown, func(i int) bool {
			square := [2]int32{int32(points[i].X / side), int32(points[i].Y / side)}
			repeat := taken[square]
			taken[square] = true
			return repeat
		})
	}
	live.add(shown, fields, liveMarks{
		Name: name,
		X:    lengths(shown, func(i int) vg.Length { return points[i].X }),
		Y:    lengths(shown, func(i int) vg.Length { return live.Height - points[i].Y }),
	})
}

// addBoxes leaves out the boxes that are the zero value.
func (live *liveFigure) addBoxes(name string, boxes []vg.Rectangle, fields ...field) {
	if live == nil {
		return
	}
	shown := slices.DeleteFunc(upTo(len(boxes)), func(i int) bool { return boxes[i] == vg.Rectangle{} })
	live.add(shown, fields, liveMarks{
		Name:   name,
		X:      lengths(shown, func(i int) vg.Length { return boxes[i].Min.X }),
		Right:  lengths(shown, func(i int) vg.Length { return boxes[i].Max.X }),
		Y:      lengths(shown, func(i int) vg.Length { return live.Height - boxes[i].Max.Y }),
		Bottom: lengths(shown, func(i int) vg.Length { return live.Height - boxes[i].Min.Y }),
	})
}

func (live *liveFigure) add(shown []int, fields []field, marks liveMarks) {
	if len(shown) == 0 {
		return
	}
	for _, f := range fields {
		marks.Fields = append(marks.Fields, f.of(shown))
	}
	marks.Name = oneLine(marks.Name)
	live.Marks = append(live.Marks, marks)
}

// addGrid adds the cells of a heat map, whose edges are xs and ys.
func (live *liveFigure) addGrid(f *frame, xs, ys []float64, across, down field, value func(row, column int) float64) {
	columns, rows := upTo(len(xs)-1), upTo(len(ys)-1)
	if live == nil || len(columns)*len(rows) > maxLiveCells {
		return
	}
	x := func(j int) vg.Length { return f.clamp(f.point(xs[j], ys[0])).X }
	y := func(i int) vg.Length { return live.Height - f.clamp(f.point(xs[0], ys[i])).Y }
	cells := field{f.color.name("value"), func(k int) string { return figures(value(k/len(columns), k%len(columns))) }}
	live.Marks = append(live.Marks, liveMarks{
		Grid:   true,
		X:      lengths(columns, x),
		Right:  lengths(columns, func(j int) vg.Length { return x(j + 1) }),
		Y:      lengths(rows, func(i int) vg.Length { return min(y(i), y(i+1)) }),
		Bottom: lengths(rows, func(i int) vg.Length { return max(y(i), y(i+1)) }),
		Fields: []liveField{across.of(columns), down.of(rows), cells.of(upTo(len(columns) * len(rows)))},
	})
}
