package jupyter

import (
	"encoding/base64"
	"html"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/stdlib/display"
)

var imageTypes = []string{"image/svg+xml", "image/png", "image/jpeg", "image/gif"}

// still returns a frame as one output, for a saved notebook and for a client without widgets.
// The values and the result are in one, so that they can never be saved from different moments.
func still(frame live.Frame) Object {
	parts := stillParts(frame)
	var texts, blocks []string
	var pictures []display.Bundle
	joined, markup := display.Bundle{}, ""
	for _, part := range parts {
		text := strings.TrimRight(string(part["text/plain"]), "\n")
		mime, block := richest(part)
		if mime == "" {
			block = "<pre>" + html.EscapeString(text) + "</pre>"
		} else if markup != "text/markdown" { // Markdown can hold HTML, and not the other way round
			markup = mime
		}
		texts, blocks = append(texts, text), append(blocks, block)
		if slices.ContainsFunc(imageTypes, func(image string) bool { return part[image] != nil }) {
			pictures = append(pictures, part)
		}
	}
	if len(pictures) == 1 {
		// PNG is for exports that take no HTML, and the figure's data for Walkbook's page.
		for _, mime := range []string{"image/png", "application/vnd.walkbook.figure+json"} {
			if content, ok := pictures[0][mime]; ok {
				joined[mime] = content
			}
		}
	}
	joined["text/plain"] = []byte(strings.Join(texts, "\n"))
	if markup != "" {
		joined[markup] = []byte(strings.Join(blocks, "\n\n"))
	}
	return nbformat.Encode(joined)
}

func stillParts(frame live.Frame) (parts []display.Bundle) {
	addText := func(text string) { parts = append(parts, display.Bundle{"text/plain": []byte(text)}) }
	if frame.Caption != "" {
		addText(frame.Caption)
	}
	for _, o := range bounded(frame.Outputs) {
		switch {
		case o.Err != nil:
			addText(o.Err.Error())
		case o.Stream != "":
			addText(o.Text)
		default:
			parts = append(parts, o.Data)
		}
	}
	return parts
}

// richest returns the best form of a bundle as a block of HTML or of Markdown, or "" if it has only plain text.
func richest(b display.Bundle) (mime, block string) {
	if markup, ok := b["text/html"]; ok {
		return "text/html", string(markup)
	}
	for _, image := range imageTypes {
		if content, ok := b[image]; ok {
			src := "data:" + image + ";base64," + base64.StdEncoding.EncodeToString(content)
			return "text/html", `<p><img src="` + src + `" alt="` + html.EscapeString(string(b["text/plain"])) + `"></p>`
		}
	}
	for _, prose := range []string{"text/markdown", "text/latex"} {
		if text, ok := b[prose]; ok {
			return "text/markdown", string(text)
		}
	}
	return "", ""
}
