package display

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/walkbook/walkbook/internal/live"
)

// A Control is a value that the reader of a notebook can change by hand: a [Slider], a [Choice],
// a [Checkbox] or a [TextBox]. [Live] shows controls with an output that follows them.
//
// Each has a Value method, and a Set method that moves it from code and redraws what follows it.
// They may be called from any goroutine. A value that a control cannot take is a panic.
type Control interface {
	// String returns the label and the value, as in "θ = 0.5".
	String() string

	live() *live.Control
}

// Slider returns a control for a number from least to most, in about a hundred steps.
func Slider(label string, least, most, start float64) *SliderControl {
	return console.Slider(label, least, most, start)
}

// Choice returns a control for one of several options. It starts at the first.
func Choice(label string, options ...string) *ChoiceControl { return console.Choice(label, options...) }

// Checkbox returns a control that is on or off.
func Checkbox(label string, start bool) *CheckboxControl { return console.Checkbox(label, start) }

// TextBox returns a control for a line of text.
func TextBox(label, start string) *TextBoxControl { return console.TextBox(label, start) }

// Slider is the function [Slider] on d.
func (d *Display) Slider(label string, least, most, start float64) *SliderControl {
	if !(least < most) || math.IsInf(most-least, 0) {
		panic(fmt.Errorf("display.Slider: %q needs finite ends with the least first, not %v and %v", label, least, most))
	}
	step := math.Pow10(int(math.Floor(math.Log10((most - least) / 50))))
	return &SliderControl{d.newControl(live.State{Kind: live.Slider, Label: label, Least: least, Most: most, Step: step, Value: start})}
}

// Choice is the function [Choice] on d.
func (d *Display) Choice(label string, options ...string) *ChoiceControl {
	if len(options) == 0 {
		panic(fmt.Errorf("display.Choice: %q has no options", label))
	}
	return &ChoiceControl{d.newControl(live.State{Kind: live.Choice, Label: label, Options: slices.Clone(options), Value: 0})}
}

// Checkbox is the function [Checkbox] on d.
func (d *Display) Checkbox(label string, start bool) *CheckboxControl {
	return &CheckboxControl{d.newControl(live.State{Kind: live.Checkbox, Label: label, Value: start})}
}

// TextBox is the function [TextBox] on d.
func (d *Display) TextBox(label, start string) *TextBoxControl {
	return &TextBoxControl{d.newControl(live.State{Kind: live.TextBox, Label: label, Value: start})}
}

func (d *Display) newControl(state live.State) control {
	if d.board.IsDrawing() {
		panic(fmt.Errorf("display: the control %q would start afresh at each redraw; make it before the call of Live", state.Label))
	}
	c, err := d.board.NewControl(state)
	if err != nil {
		panic(fmt.Errorf("display: %w", err))
	}
	return control{c}
}

// control is the part that all controls share.
type control struct{ shared *live.Control }

func (c control) live() *live.Control { return c.shared }

// String returns the label and the value, as in "θ = 0.5".
func (c control) String() string { return c.shared.State().String() }

func (c control) set(value any) {
	if err := c.shared.Set(value); err != nil {
		panic(fmt.Errorf("display: %w", err))
	}
}

func isNil(c Control) bool {
	v := reflect.ValueOf(c)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// A SliderControl is the [Control] that [Slider] makes.
type SliderControl struct{ control }

// Value returns the number that the slider stands at.
func (s *SliderControl) Value() float64 { return s.shared.Read().Value.(float64) }

// Int returns the whole number nearest to Value.
func (s *SliderControl) Int() int { return int(math.Round(s.Value())) }

// Set moves the slider.
func (s *SliderControl) Set(value float64) { s.set(value) }

// Step sets the distance between the slider's stops, and returns the slider. With 1 it gives whole numbers.
func (s *SliderControl) Step(step float64) *SliderControl {
	if state := s.shared.State(); !(step > 0 && step <= state.Most-state.Least) {
		panic(fmt.Errorf("display: the slider %q goes from %v to %v, and cannot have a step of %v", state.Label, state.Least, state.Most, step))
	}
	s.shared.SetStep(step)
	return s
}

// A ChoiceControl is the [Control] that [Choice] makes.
type ChoiceControl struct{ control }

// Value returns the chosen option.
func (c *ChoiceControl) Value() string {
	state := c.shared.Read()
	return state.Options[state.Value.(int)]
}

// Index returns the place of the chosen option, from 0.
func (c *ChoiceControl) Index() int { return c.shared.Read().Value.(int) }

// Set chooses an option.
func (c *ChoiceControl) Set(option string) {
	state := c.shared.State()
	index := slices.Index(state.Options, option)
	if index < 0 {
		panic(fmt.Errorf("display: the choice %q has no option %q", state.Label, option))
	}
	c.set(index)
}

// A CheckboxControl is the [Control] that [Checkbox] makes.
type CheckboxControl struct{ control }

// Value reports whether the box is ticked.
func (c *CheckboxControl) Value() bool { return c.shared.Read().Value.(bool) }

// Set ticks or clears the box.
func (c *CheckboxControl) Set(on bool) { c.set(on) }

// A TextBoxControl is the [Control] that [TextBox] makes.
type TextBoxControl struct{ control }

// Value returns the text in the box.
func (t *TextBoxControl) Value() string { return t.shared.Read().Value.(string) }

// Set replaces the text in the box.
func (t *TextBoxControl) Set(text string) { t.set(text) }
