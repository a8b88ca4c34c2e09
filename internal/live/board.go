package live

import (
	"context"
	"slices"
	"sync"
)

// An Output is one thing that a drawing printed or showed, or the error that ended it.
type Output struct {
	Stream, Text string // "stdout" or "stderr", and what was printed there
	Data         map[string][]byte
	Value        any    // that Data shows
	ID           string // of Data that may be updated
	Err          error
}

// A Viewer shows a panel to a user who can move its controls. It is called when the panel has
// first been drawn, and whenever code has made it draw again.
type Viewer func(*Panel)

// A Stage is where drawing runs: a kernel.
type Stage interface {
	// Viewer returns the viewer of the calling cell, or nil if nobody can move a control there.
	Viewer() Viewer

	// Draw calls draw as part of the calling cell, and takes its outputs and any failure from that cell.
	Draw(draw func()) []Output

	// Redraw calls draw between cells, as if it were one. Cancelling ctx interrupts it.
	Redraw(ctx context.Context, draw func()) []Output
}

type (
	viewerKey struct{}
	stageKey  struct{}
)

// WithViewer returns a context for a cell whose panels v shows.
func WithViewer(ctx context.Context, v Viewer) context.Context {
	return context.WithValue(ctx, viewerKey{}, v)
}

// ViewerOf returns the viewer given to WithViewer, or nil.
func ViewerOf(ctx context.Context) Viewer {
	v, _ := ctx.Value(viewerKey{}).(Viewer)
	return v
}

// WithStage returns a context from which a board can learn its stage.
func WithStage(ctx context.Context, s Stage) context.Context {
	return context.WithValue(ctx, stageKey{}, s)
}

// A Board holds the controls and panels of one kernel or program. The zero value is ready, and has no stage.
type Board struct {
	mu      sync.Mutex
	stage   Stage
	cells   int
	drawing []*Panel // more than one if a drawing sets a control
}

// BeginCell notes that a cell begins, on the stage that was given to WithStage, if one was.
func (b *Board) BeginCell(ctx context.Context) {
	if stage, ok := ctx.Value(stageKey{}).(Stage); ok {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.stage = stage
		b.cells++
	}
}

// NewControl returns a control, or an error if it cannot take its first value.
func (b *Board) NewControl(s State) (*Control, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return &Control{board: b, maker: b.cells, state: s}, s.Check(s.Value)
}

// IsDrawing reports whether a panel is being drawn.
func (b *Board) IsDrawing() bool { return b.innermost() != nil }

func (b *Board) innermost() *Panel {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.drawing) == 0 {
		return nil
	}
	return b.drawing[len(b.drawing)-1]
}

// enter notes that p is being drawn. It reports false if it was already.
func (b *Board) enter(p *Panel) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if slices.Contains(b.drawing, p) {
		return false
	}
	b.drawing = append(b.drawing, p)
	return true
}

func (b *Board) leave(p *Panel) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.drawing = slices.DeleteFunc(b.drawing, func(other *Panel) bool { return other == p })
}
