package display

import (
	"crypto/rand"
	"fmt"
	"reflect"
	"sync/atomic"

	"github.com/walkbook/walkbook/internal/live"
)

// Live shows a value that [Output.Update] can replace, also from a later cell.
//
// If the value is a function with no parameters, Live shows the controls and what the function
// prints and returns, and calls it again whenever one of them changes. Any other control that the
// function reads joins them. In a script or a report it shows the values and the result.
//
//	theta := display.Slider("θ", 0, 1, 0.5)
//	display.Live(func() any { return must(g.Walks(theta.Value()).Katz(ctx, 0.26)) }, theta)
func Live(value any, controls ...Control) *Output { return console.Live(value, controls...) }

// An Output is a place in a notebook whose content can be replaced.
type Output struct {
	display *Display
	id      string
	shown   atomic.Bool

	panel   *live.Panel // nil if the output has no controls
	caption *Output     // the controls' values, where the controls themselves cannot be shown
}

// Live is the function [Live] on d.
func (d *Display) Live(value any, controls ...Control) *Output {
	o := d.newOutput()
	draw, isFunc := asFunc(value)
	if c, ok := value.(Control); ok && !isNil(c) {
		controls, draw = append([]Control{c}, controls...), func() any { return nil }
	} else if !isFunc && len(controls) > 0 {
		panic(fmt.Errorf("display.Live: a %T cannot follow a control; pass a function, as in func() any { return ... }", value))
	}
	var followed []*live.Control
	for _, c := range controls {
		if isNil(c) || c.live() == nil {
			panic("display.Live: a control must be made by Slider, Choice, Checkbox or TextBox")
		}
		followed = append(followed, c.live())
	}
	switch {
	case draw == nil:
		o.put(value)
	case d.board.IsDrawing():
		// The outer Live takes the controls, since it will call this one anew each time.
		for _, c := range followed {
			c.Read()
		}
		o.put(drawn(draw()))
	default:
		o.panel, o.caption = d.board.NewPanel(followed), d.newOutput()
		o.start(draw)
	}
	return o
}

func (d *Display) newOutput() *Output { return &Output{display: d, id: rand.Text()} }

// asFunc recognises a function with no parameters and at most one result.
func asFunc(value any) (f func() any, ok bool) {
	v := reflect.ValueOf(value)
	if v.Kind() != reflect.Func || v.IsNil() || v.Type().NumIn() > 0 || v.Type().NumOut() > 1 {
		return nil, false
	}
	return func() any {
		for _, result := range v.Call(nil) {
			return result.Interface()
		}
		return nil
	}, true
}

// drawn returns what to show for a drawing's result. One that returns nil has only what it printed.
func drawn(result any) any {
	if result == nil {
		return plain("")
	}
	return result
}

func (o *Output) start(draw func() any) {
	render := Render
	o.panel.Start(func() {
		result := draw()
		live.Check(result)
		if o.panel.HasViewer() {
			if result != nil {
				o.display.send(Event{Data: render(result), Value: result})
			}
			render = renderFrame // quicker, to keep up with a drag
			return
		}
		if caption := o.panel.Frame().Caption; caption != "" {
			o.caption.put(plain(caption))
		}
		if result != nil || o.shown.Load() {
			o.put(drawn(result))
		}
	})
}

// put shows value in the output's place, which the first call makes.
func (o *Output) put(value any) {
	o.display.send(Event{Data: Render(value), Value: value, ID: o.id, Update: o.shown.Swap(true)})
}

// Update shows value in place of what is there. If that followed controls, value may be a new function for them.
func (o *Output) Update(value any) {
	if o.panel == nil {
		o.put(value)
		return
	}
	draw, isFunc := asFunc(value)
	if !isFunc {
		draw = func() any { return value }
	}
	o.start(draw)
}

// MIMEBundle keeps a cell that ends in Live from showing a second output.
func (o *Output) MIMEBundle() Bundle { return plain("").transient() }
