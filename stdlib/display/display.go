package display

import (
	"crypto/rand"
	"fmt"
	"strings"
)

// console serves the package-level functions in a compiled program.
var console = New(func(e Event) {
	if !e.Clear && !e.Data.Transient() {
		fmt.Println(strings.TrimSuffix(string(e.Data[plainType]), "\n"))
	}
})

// Show displays each value at once, as it would appear as a cell's last value.
func Show(values ...any) { console.Show(values...) }

// Markdown shows text as Markdown, with formulas between dollar signs.
func Markdown(text string) { console.Markdown(text) }

// HTML shows markup. Walkbook's page removes its scripts and styles.
func HTML(markup string) { console.HTML(markup) }

// Math shows a LaTeX formula, given without dollar signs.
func Math(latex string) { console.Math(latex) }

// Image shows an [image.Image], or a PNG, JPEG, GIF or SVG picture given as a file name or as bytes.
func Image(src any) error { return console.Image(src) }

// Clear removes what the cell has printed and shown so far.
func Clear() { console.Clear() }

// Live shows a value that [Output.Update] can replace, also from a later cell.
func Live(value any) *Output { return console.Live(value) }

// Progress shows a bar for work of total steps, or of an unknown number if total is 0.
func Progress(label string, total int) *Bar { return console.Progress(label, total) }

// Show is the function [Show] on d.
func (d *Display) Show(values ...any) {
	for _, v := range values {
		d.send(Event{Data: Render(v)})
	}
}

// Markdown is the function [Markdown] on d.
func (d *Display) Markdown(text string) { d.send(Event{Data: rich(text, "text/markdown", text)}) }

// HTML is the function [HTML] on d.
func (d *Display) HTML(markup string) { d.send(Event{Data: rich(htmlText(markup), htmlType, markup)}) }

// Math is the function [Math] on d.
func (d *Display) Math(latex string) { d.send(Event{Data: rich(latex, latexType, "$$"+latex+"$$")}) }

// Image is the function [Image] on d.
func (d *Display) Image(src any) error {
	b, err := loadImage(src)
	if err != nil {
		return fmt.Errorf("display.Image: %w", err)
	}
	d.send(Event{Data: b})
	return nil
}

// Clear is the function [Clear] on d.
func (d *Display) Clear() { d.send(Event{Clear: true}) }

// Live is the function [Live] on d.
func (d *Display) Live(value any) *Output {
	o := &Output{d, rand.Text()}
	d.send(Event{Data: Render(value), ID: o.id})
	return o
}

// An Output is a place in a notebook whose content can be replaced.
type Output struct {
	display *Display
	id      string
}

// Update shows value in place of what is there.
func (o *Output) Update(value any) {
	o.display.send(Event{Data: Render(value), ID: o.id, Update: true})
}

// MIMEBundle keeps a cell that ends in Live from showing a second output.
func (o *Output) MIMEBundle() Bundle { return plain("").transient() }
