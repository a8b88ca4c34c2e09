package render

import (
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/notebook/render/internal/mathml"
)

// Formulas are taken out before Markdown is parsed, so that their _, *, | and \\ mean nothing to it.
// Each leaves its index between two words that no text has.
const (
	markStart = "wbformula7c1e"
	markEnd   = "e1c7"
)

type formula struct {
	source string // with its delimiters
	tex    string
	block  bool
	stop   string // the punctuation after it, which must not start a line
}

func (f formula) written() string { return f.source }

func (f formula) mathML() string {
	if f.stop != "" {
		return `<span class="wb-unbroken">` + mathml.Convert(f.tex, f.block) + f.stop + "</span>"
	}
	return mathml.Convert(f.tex, f.block)
}

type formulas []formula

// restore replaces each mark in text by a form of its formula.
func (fs formulas) restore(text string, form func(formula) string) string {
	if len(fs) == 0 {
		return text
	}
	parts := strings.Split(text, markStart)
	for i, part := range parts[1:] {
		index, rest, _ := strings.Cut(part, markEnd)
		if n, err := strconv.Atoi(index); err == nil && 0 <= n && n < len(fs) {
			parts[i+1] = form(fs[n]) + rest
		}
	}
	return strings.Join(parts, "")
}

// extractFormulas replaces the formulas outside code by marks.
func extractFormulas(source string) (string, formulas) {
	if strings.Contains(source, markStart) {
		return source, nil
	}
	var out strings.Builder
	var found formulas
	for i := 0; i < len(source); {
		rest, n := source[i:], 1
		switch rest[0] {
		case '`', '~':
			n = codeLength(rest)
		case '$', '\\':
			if f, ok := formulaAt(rest); ok {
				line := source[max(0, i-80):i]
				if line = line[strings.LastIndexByte(line, '\n')+1:]; strings.HasPrefix(line, ">") {
					f.tex = strings.ReplaceAll(f.tex, "\n>", "\n") // the marks of a quotation
				}
				if n := len(f.source); !f.block && n < len(rest) && strings.Contains(",.;:?", rest[n:n+1]) {
					f.source, f.stop = rest[:n+1], rest[n:n+1]
				}
				out.WriteString(markStart + strconv.Itoa(len(found)) + markEnd)
				found = append(found, f)
				i += len(f.source)
				continue
			}
			if rest[0] == '\\' || strings.HasPrefix(rest, "$$") {
				n = min(2, len(rest))
			}
		}
		out.WriteString(rest[:n])
		i += n
	}
	return out.String(), found
}

// codeLength returns the length of the code span or fenced block that starts s, or else of its opening run.
func codeLength(s string) int {
	n := len(s) - len(strings.TrimLeft(s, s[:1]))
	within := s[n:]
	if n < 3 {
		if s[0] == '~' {
			return n
		}
		within = paragraph(within)
	}
	if end := strings.Index(within, s[:n]); end >= 0 {
		return n + end + n
	}
	return n
}

// paragraph cuts s at its first blank line, or at the length of the longest formula.
func paragraph(s string) string {
	s, _, _ = strings.Cut(s[:min(len(s), mathml.MaxLength)], "\n\n")
	return s
}

// formulaAt returns the formula that starts s.
func formulaAt(s string) (formula, bool) {
	between := func(start, end string, block bool) (formula, bool) {
		tex, _, ok := strings.Cut(paragraph(s[len(start):]), end)
		return formula{source: start + tex + end, tex: tex, block: block}, ok && strings.TrimSpace(tex) != ""
	}
	switch {
	case strings.HasPrefix(s, "$$"):
		return between("$$", "$$", true)
	case s[0] == '$':
		return inlineFormula(s)
	case strings.HasPrefix(s, `\(`):
		return between(`\(`, `\)`, false)
	case strings.HasPrefix(s, `\[`):
		f, ok := between(`\[`, `\]`, true)
		return f, ok && strings.ContainsAny(f.tex, `\^_=+<>`) // \[1\] is Markdown for [1]
	case strings.HasPrefix(s, `\begin{`):
		name, _, _ := strings.Cut(s[len(`\begin{`):min(len(s), 40)], "}")
		f, ok := between(`\begin{`+name, `\end{`+name+"}", true)
		f.tex = f.source
		return f, ok
	}
	return formula{}, false
}

// inlineFormula reads $…$. So that prices stay prices, no digit may follow it,
// and it has a space inside both of its dollars or inside neither.
func inlineFormula(s string) (formula, bool) {
	depth := 0
	for i := 1; i < min(len(s), mathml.MaxLength); i++ {
		switch s[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			depth--
		case '`':
			return formula{}, false
		case '\n':
			if s[i-1] == '\n' {
				return formula{}, false
			}
		case '$':
			if depth > 0 && strings.Contains(s[:i], `\text`) {
				continue
			}
			tex := s[1:i]
			digit := i+1 < len(s) && '0' <= s[i+1] && s[i+1] <= '9'
			balanced := (s[1] <= ' ') == (s[i-1] <= ' ')
			return formula{source: s[:i+1], tex: tex}, balanced && !digit && strings.TrimSpace(tex) != ""
		}
	}
	return formula{}, false
}
