// Package display shows rich output from a cell: Markdown, HTML, images, progress bars and controls.
// It also decides how a cell's last value is shown.
//
// In a compiled program the package's functions print plain text to standard output.
package display

import "github.com/walkbook/walkbook/internal/live"

// A Bundle holds one value in several forms, keyed by MIME type. Every bundle has "text/plain".
// Images are raw bytes, not base64.
type Bundle map[string][]byte

const (
	plainType = "text/plain"
	htmlType  = "text/html"
	latexType = "text/latex"
	svgType   = "image/svg+xml"
	pngType   = "image/png"

	// transientType marks the passing states of a progress bar.
	transientType = "application/vnd.walkbook.transient+json"
)

// Transient reports whether b matters only while its cell runs.
// Such a bundle belongs in no stored notebook and in no program's standard output.
func (b Bundle) Transient() bool {
	_, ok := b[transientType]
	return ok
}

func (b Bundle) transient() Bundle {
	b[transientType] = []byte("{}")
	return b
}

func plain(text string) Bundle { return Bundle{plainType: []byte(text)} }

func rich(text, mime, markup string) Bundle {
	return Bundle{plainType: []byte(text), mime: []byte(markup)}
}

// An Event is one change to a cell's rich output.
type Event struct {
	Data   Bundle
	Value  any    // what Data shows, if it came from [Render]
	ID     string // names an output that later events may update
	Update bool   // replace the output named ID, and add none
	Clear  bool   // remove the cell's outputs; Data is empty
	Wait   bool   // with Clear: only when the next output arrives
}

// A Display sends rich output to one place. Each package-level function that shows something
// is also a method, and in a cell the function is that method of the kernel's own Display.
type Display struct {
	send  func(Event)
	board *live.Board
}

// New returns a Display that hands every event to send, which may be called from any goroutine.
func New(send func(Event)) *Display { return &Display{send: send, board: new(live.Board)} }
