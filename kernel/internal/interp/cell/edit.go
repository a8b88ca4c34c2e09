package cell

import (
	"go/format"
	"strings"
)

// Unfinished reports whether more text could cure a syntax error, and how deep the next line is.
func Unfinished(p Problem) (unfinished bool, depth int) {
	openEnded := strings.HasSuffix(p.Message, "raw string literal not terminated") ||
		strings.HasSuffix(p.Message, "comment not terminated")
	if openEnded {
		return true, 0
	}
	return p.isAtEnd(), len(Closers(p.Text))
}

// Format lays out a cell as gofmt would.
func Format(text string) (string, []Problem) {
	c, problems := NewSet().Parse("cell", text)
	if problems != nil {
		return "", problems
	}
	var b strings.Builder
	text = c.Text
	if strings.HasPrefix(text, "#!") {
		var shebang string
		shebang, text, _ = strings.Cut(text, "\n")
		b.WriteString(shebang + "\n")
	}
	tokens, _ := scan(text)
	for i, p := range split(text, tokens) {
		part := strings.TrimSpace(text[p.start:p.end])
		if part == "" {
			continue
		}
		leading := text[p.start : p.start+strings.Index(text[p.start:], part)]
		if i > 0 && strings.Contains(leading, "\n") {
			b.WriteByte('\n')
		}
		formatted, err := format.Source([]byte(part))
		if err != nil {
			return "", []Problem{{Place: Place{c.Source, p.start}, Message: err.Error()}}
		}
		b.WriteString(strings.TrimSpace(string(formatted)) + "\n")
	}
	if !strings.HasSuffix(text, "\n") {
		return strings.TrimSuffix(b.String(), "\n"), nil
	}
	return b.String(), nil
}
