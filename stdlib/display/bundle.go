// Package display shows rich output from a cell: Markdown, HTML, images and progress bars.
package display

import (
	"context"
	"fmt"
)

// A Bundle holds one value in several forms, keyed by MIME type. Every bundle has "text/plain".
// Images are raw bytes, not base64.
type Bundle map[string][]byte

// An Event is one change to a cell's rich output.
type Event struct {
	Data   Bundle
	ID     string // names an output that later events may update
	Update bool   // replace the output named ID, and add none
	Clear  bool   // remove the cell's outputs; Data is empty
	Wait   bool   // with Clear: only when the next output arrives
}

// A Display sends rich output to one place. Each package-level function that shows something
// is also a method, and in a cell the function is that method of the kernel's own Display.
type Display struct {
	send func(Event)
}

// New returns a Display that hands every event to send, which may be called from any goroutine.
func New(send func(Event)) *Display { return &Display{send: send} }

// Show displays each value as it would appear as a cell's last value.
func (d *Display) Show(values ...any) {
	for _, v := range values {
		d.send(Event{Data: Render(v)})
	}
}

// Watch returns a context under which long btdw calls show their progress.
// Call done when the work is over.
func (d *Display) Watch(ctx context.Context) (watched context.Context, done func()) {
	return ctx, func() {}
}

// Render returns the forms in which v is shown.
func Render(v any) Bundle {
	return Bundle{"text/plain": fmt.Append(nil, v)}
}

// transientType marks the bundles of a progress bar that nobody asked for.
const transientType = "application/vnd.walkbook.transient+json"

// Transient reports whether b matters only while its cell runs.
// Such a bundle belongs in no stored notebook and in no program's standard output.
func (b Bundle) Transient() bool {
	_, ok := b[transientType]
	return ok
}

// Text returns the plain-text form of v.
func Text(v any) string { return fmt.Sprint(v) }

// Preview describes v in one short line.
func Preview(v any) string { return fmt.Sprintf("%.60v", v) }
