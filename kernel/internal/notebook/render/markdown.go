// Package render turns a notebook's Markdown, formulas, HTML and Go into HTML that is safe to show,
// piece by piece for the browser notebook or whole as a report.
package render

import (
	"bytes"
	"strings"
	"sync"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	markdownhtml "github.com/yuin/goldmark/renderer/html"
	"golang.org/x/net/html"
)

// maxMarkdown is the length past which Markdown is shown as plain text: some inputs take a parser quadratic time.
const maxMarkdown = 256 << 10

// Images maps the address of a picture, as the notebook gives it, to the address to show it from.
// A nil Images changes none.
type Images func(src string) string

var markdown = sync.OnceValue(func() goldmark.Markdown {
	return goldmark.New(
		goldmark.WithExtensions(extension.GFM),
		goldmark.WithRendererOptions(markdownhtml.WithUnsafe()), // the sanitiser sees all of it afterwards
	)
})

// Markdown renders GitHub's dialect, with formulas between $, $$, \( \) or \[ \], or in a LaTeX environment.
func Markdown(source string, images Images) string {
	if len(source) > maxMarkdown {
		return preformatted(source)
	}
	text, formulas := extractFormulas(source)
	var out bytes.Buffer
	if err := markdown().Convert([]byte(text), &out); err != nil {
		return preformatted(source)
	}
	return sanitise(finish(out.String(), formulas, images))
}

// HTML keeps the text, tables, pictures and simple styles of a fragment, and removes all that could run or mislead.
func HTML(source string, images Images) string {
	return sanitise(finish(source, nil, images))
}

// LaTeX renders a text/latex output: text with formulas in it, or else one bare formula.
func LaTeX(source string) string {
	text, formulas := extractFormulas(source)
	if len(formulas) == 0 {
		return sanitise(formula{tex: source, block: true}.mathML())
	}
	return sanitise("<p>" + formulas.restore(html.EscapeString(text), formula.mathML) + "</p>")
}

// preformatted shows text as it is. A parser drops the first newline of a <pre>, so one is given to it.
func preformatted(text string) string { return "<pre>\n" + html.EscapeString(text) + "</pre>" }

// finish puts the formulas back, highlights blocks of Go, and gives pictures their addresses.
func finish(fragment string, formulas formulas, images Images) string {
	var out strings.Builder
	inCode, inGo := 0, false
	z := html.NewTokenizer(strings.NewReader(fragment))
	for z.Next() != html.ErrorToken {
		token := z.Token()
		if token.Type == html.TextToken {
			switch {
			case inGo:
				out.WriteString(highlighted(formulas.restore(token.Data, formula.written)))
			case inCode > 0:
				out.WriteString(html.EscapeString(formulas.restore(token.Data, formula.written)))
			default:
				out.WriteString(formulas.restore(html.EscapeString(token.Data), formula.mathML))
			}
			continue
		}
		inGo = false
		for i, attr := range token.Attr {
			value := formulas.restore(attr.Val, formula.written)
			switch {
			case token.Data == "img" && attr.Key == "src" && images != nil:
				value = images(value)
			case token.Data == "code" && attr.Key == "class":
				inGo = value == "language-go" || value == "language-golang"
			}
			token.Attr[i].Val = value
		}
		if token.Data == "code" || token.Data == "pre" {
			switch token.Type {
			case html.StartTagToken:
				inCode++
			case html.EndTagToken:
				inCode = max(inCode-1, 0)
			}
		}
		if token.Data == "input" { // a task list's box; a notebook gets no form controls
			out.WriteString(checkbox(token))
			continue
		}
		out.WriteString(token.String())
	}
	return out.String()
}

func checkbox(input html.Token) string {
	attrs := map[string]string{}
	for _, attr := range input.Attr {
		attrs[attr.Key] = attr.Val
	}
	if attrs["type"] != "checkbox" {
		return ""
	}
	if _, checked := attrs["checked"]; checked {
		return "☑"
	}
	return "☐"
}
