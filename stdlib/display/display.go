package display

import (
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

// Progress shows a bar for work of total steps, or of an unknown number if total is 0.
func Progress(label string, total int) *Bar { return console.Progress(label, total) }

// Show is the function [Show] on d.
func (d *Display) Show(values ...any) {
	for _, v := range values {
		if c, ok := v.(Control); ok && !isNil(c) {
			d.Live(c)
		} else {
			d.send(Event{Data: Render(v), Value: v})
		}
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
