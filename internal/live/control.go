// Package live holds what lies between a control and the output that follows it. Package display
// makes controls and panels, the kernel runs their drawing, and a notebook's protocol shows them
// and moves them. None of the three knows how the others do their part.
package live

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
)

// A Kind tells how a control looks, and the type of its value.
type Kind int

// The kinds of control.
const (
	Slider   Kind = iota // a float64
	Choice               // an int, the index of an option
	Checkbox             // a bool
	TextBox              // a string
)

// A State is all that a client needs to show a control.
type State struct {
	Kind              Kind
	Label             string
	Least, Most, Step float64  // of a Slider
	Options           []string // of a Choice
	Value             any
}

// String returns the label and the value, as in "θ = 0.5".
func (s State) String() string {
	switch s.Kind {
	case Choice:
		return s.Label + " = " + s.Options[s.Value.(int)]
	case TextBox:
		return s.Label + " = " + strconv.Quote(s.Value.(string))
	case Slider:
		if x := s.Value.(float64); x == math.Trunc(x) && math.Abs(x) < 1e15 {
			return fmt.Sprintf("%s = %d", s.Label, int64(x))
		}
	}
	return fmt.Sprint(s.Label, " = ", s.Value)
}

// Check returns an error if the control cannot take a value.
func (s State) Check(value any) error {
	fits := false
	switch v := value.(type) {
	case float64:
		fits = s.Kind == Slider
		if fits && !(s.Least <= v && v <= s.Most) {
			return fmt.Errorf("the slider %q goes from %v to %v, and cannot be %v", s.Label, s.Least, s.Most, v)
		}
	case int:
		fits = s.Kind == Choice && 0 <= v && v < len(s.Options)
	case bool:
		fits = s.Kind == Checkbox
	case string:
		fits = s.Kind == TextBox
	}
	if !fits {
		return fmt.Errorf("the control %q cannot be %v", s.Label, value)
	}
	return nil
}

// A Control is a value that the user can change.
type Control struct {
	board *Board
	maker int // the number of the cell that made it

	mu     sync.Mutex
	state  State
	panels []*Panel // that follow it
}

// State returns the control as it now stands.
func (c *Control) State() State {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state
}

// Read is State for the user's code. A panel that is being drawn will follow the control from now on.
func (c *Control) Read() State {
	state := c.State()
	if p := c.board.innermost(); p != nil {
		p.follow(c, state)
	}
	return state
}

// SetStep changes the distance between a slider's stops.
func (c *Control) SetStep(step float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.state.Step = step
}

// Move changes the value, and draws nothing.
func (c *Control) Move(value any) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.state.Check(value); err != nil {
		return err
	}
	c.state.Value = value
	return nil
}

// Set changes the value for the user's code, and draws the panels that follow it.
func (c *Control) Set(value any) error {
	if err := c.Move(value); err != nil {
		return err
	}
	c.mu.Lock()
	panels := slices.Clone(c.panels)
	c.mu.Unlock()
	for _, p := range panels {
		p.Refresh()
	}
	return nil
}

func (c *Control) attach(p *Panel) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.panels = append(c.panels, p)
}

func (c *Control) detach(p *Panel) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.panels = slices.DeleteFunc(c.panels, func(other *Panel) bool { return other == p })
}
