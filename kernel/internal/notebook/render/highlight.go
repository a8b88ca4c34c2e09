package render

import (
	"go/scanner"
	"go/token"
	"html"
	"strings"
)

// A Span marks code[Start:End] as a keyword, string, number, comment, builtin or call.
// The style sheet's class for it is "wb-" and its Kind.
type Span struct {
	Start, End int
	Kind       string
}

const builtins = " any append bool byte cap clear close comparable complex complex64 complex128 copy delete error false" +
	" float32 float64 imag int int8 int16 int32 int64 iota len make max min new nil panic print println real recover" +
	" rune string true uint uint8 uint16 uint32 uint64 uintptr ctx must input "

// Highlight finds the spans to colour in Go source, which need not be valid. They are in order and do not overlap.
func Highlight(code string) []Span {
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	// The scanner drops carriage returns from its literals, which would shorten their spans.
	s.Init(file, []byte(strings.ReplaceAll(code, "\r", " ")), nil, scanner.ScanComments)
	var spans []Span
	var name Span // the last token, if it was a plain name
	for previous := token.ILLEGAL; ; {
		pos, tok, text := s.Scan()
		if tok == token.EOF {
			return spans
		}
		span := Span{Start: file.Offset(pos), End: file.Offset(pos) + len(text)}
		switch {
		case tok.IsKeyword():
			span.Kind = "keyword"
		case tok == token.COMMENT:
			span.Kind = "comment"
		case tok == token.STRING || tok == token.CHAR:
			span.Kind = "string"
		case tok == token.INT || tok == token.FLOAT || tok == token.IMAG:
			span.Kind = "number"
		case tok == token.IDENT && previous != token.PERIOD && strings.Contains(builtins, " "+text+" "):
			span.Kind = "builtin"
		case tok == token.LPAREN && name.Kind != "":
			span = name
		}
		if span.Kind != "" {
			spans = append(spans, span)
		}
		if name, previous = (Span{}), tok; tok == token.IDENT && span.Kind == "" {
			name = Span{span.Start, span.End, "call"}
		}
	}
}

// highlighted returns Go source as HTML.
func highlighted(code string) string {
	var out strings.Builder
	at := 0
	for _, span := range Highlight(code) {
		out.WriteString(html.EscapeString(code[at:span.Start]))
		out.WriteString(`<span class="wb-` + span.Kind + `">` + html.EscapeString(code[span.Start:span.End]) + "</span>")
		at = span.End
	}
	return out.String() + html.EscapeString(code[at:])
}
