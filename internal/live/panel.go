package live

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
)

// ErrInterrupted stands in place of a result that was never drawn for the controls' values.
var ErrInterrupted = errors.New("interrupted")

// A Panel is some controls, and the outputs that a function draws for their values.
type Panel struct {
	board  *Board
	stage  Stage
	viewer Viewer // nil in a script, where drawing is ordinary code and its outputs are the cell's

	mu      sync.Mutex
	draw    func()
	inputs  []input
	outputs []Output
	version int  // counts the changes to outputs
	due     bool // draw has not been called since it was set
	closed  bool
}

// An input is a control that a panel follows, as it stood when the panel was last drawn.
type input struct {
	control *Control
	drawn   State
	read    bool // by the latest drawing
}

// NewPanel returns a panel for the calling cell. It follows some controls, and any other that its drawing reads.
func (b *Board) NewPanel(controls []*Control) *Panel {
	b.mu.Lock()
	p := &Panel{board: b, stage: b.stage}
	b.mu.Unlock()
	if p.stage != nil {
		p.viewer = p.stage.Viewer()
	}
	for _, c := range controls {
		p.follow(c, c.State())
	}
	return p
}

// HasViewer reports whether a user can move the panel's controls.
func (p *Panel) HasViewer() bool { return p.viewer != nil }

// Start makes draw the function that shows the panel's outputs, and calls it.
func (p *Panel) Start(draw func()) {
	p.mu.Lock()
	p.draw, p.due = draw, true
	p.mu.Unlock()
	p.Refresh()
}

// Refresh draws the panel as part of the calling cell, until it agrees with its controls.
func (p *Panel) Refresh() {
	run := func(draw func()) []Output {
		draw()
		return nil
	}
	if p.viewer != nil {
		run = p.stage.Draw
		defer p.viewer(p)
	}
	for p.drawOnce(run) {
	}
}

// Redraw draws the panel between cells, until it agrees with its controls. Cancelling ctx interrupts it.
func (p *Panel) Redraw(ctx context.Context) {
	for p.drawOnce(func(draw func()) []Output { return p.stage.Redraw(ctx, draw) }) {
	}
}

// drawOnce draws the panel through run, and reports whether that was needed.
func (p *Panel) drawOnce(run func(draw func()) []Output) bool {
	if !p.board.enter(p) {
		return false // the drawing in progress will be followed by another
	}
	defer p.board.leave(p)
	draw := p.begin()
	if draw == nil {
		return false
	}
	// An interrupt ends a cell's goroutine, and must not leave the old result beside the new values.
	outputs := []Output{{Err: ErrInterrupted}}
	defer func() { p.end(outputs) }()
	outputs = run(draw)
	return true
}

// begin returns the function to draw with, or nil if the outputs are up to date.
func (p *Panel) begin() (draw func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	moved := func(in input) bool { return in.control.State().Value != in.drawn.Value }
	if p.closed || !p.due && !slices.ContainsFunc(p.inputs, moved) {
		return nil
	}
	p.due = false
	for i, in := range p.inputs {
		p.inputs[i] = input{control: in.control, drawn: in.control.State()}
	}
	return p.draw
}

func (p *Panel) end(outputs []Output) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outputs = outputs
	p.version++

	// When the cell that made a control runs again, the drawing reads a new one under the old name.
	// The old one no longer does anything, and would give the result a false caption.
	inputs := slices.Clone(p.inputs)
	p.inputs = slices.DeleteFunc(p.inputs, func(old input) bool {
		replaced := !old.read && slices.ContainsFunc(inputs, func(in input) bool {
			return in.read && in.drawn.Label == old.drawn.Label && in.control.maker > old.control.maker
		})
		if replaced {
			old.control.detach(p)
		}
		return replaced
	})
}

func (p *Panel) follow(c *Control, state State) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if at := slices.IndexFunc(p.inputs, func(in input) bool { return in.control == c }); at >= 0 {
		p.inputs[at].read = true
	} else if !p.closed {
		p.inputs = append(p.inputs, input{control: c, drawn: state, read: true})
		c.attach(p)
	}
}

// Close makes the panel stop following its controls.
func (p *Panel) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	for _, in := range p.inputs {
		in.control.detach(p)
	}
}

// A Frame is a panel as it was last drawn.
type Frame struct {
	Controls []*Control
	Caption  string // the values that Outputs were drawn for, as in "θ = 0.5, log = true"
	Outputs  []Output
	Version  int // rises with each drawing
}

// Frame returns the panel as it was last drawn.
func (p *Panel) Frame() Frame {
	p.mu.Lock()
	defer p.mu.Unlock()
	f := Frame{Outputs: p.outputs, Version: p.version}
	var values []string
	for _, in := range p.inputs {
		f.Controls = append(f.Controls, in.control)
		values = append(values, in.drawn.String())
	}
	f.Caption = strings.Join(values, ", ")
	return f
}
