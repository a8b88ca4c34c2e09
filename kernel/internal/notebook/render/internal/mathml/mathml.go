// Package mathml turns the LaTeX that people write in notebooks into MathML Core, which browsers draw unaided.
//
// Nothing is dropped in silence: a command that it does not know is shown, marked as an error, where it stands.
package mathml

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits on one formula. Past them it is shown as its source.
const (
	MaxLength = 16 << 10
	maxDepth  = 60
)

// Convert returns one <math> element: a displayed equation if block is set, else one in the line.
func Convert(tex string, block bool) string {
	tex = strings.ToValidUTF8(tex, "\uFFFD")
	open := "<math>"
	if block {
		open = `<math display="block">`
	}
	if len(tex) <= MaxLength {
		p := &parser{src: tex}
		body := p.formula()
		if !p.tooDeep {
			return open + body + "</math>"
		}
	}
	return open + failure(tex).xml + "</math>"
}

// A class is TeX's kind of atom, as far as it affects the space around it.
type class int

const (
	ordinary class = iota
	operator       // a sum or an integral
	function       // log, max
	binary
	relation
	opening
	closing
	punctuation
)

// An atom is one MathML element.
type atom struct {
	xml    string
	class  class
	limits bool // scripts go under and over it
}

type parser struct {
	src     string
	pos     int
	depth   int
	tooDeep bool
	font    string // a key of alphabets, or "" for the usual italics
	tag     string // the equation number of the row being read
}

func element(name string, children ...string) string {
	tag, _, _ := strings.Cut(name, " ")
	return "<" + name + ">" + strings.Join(children, "") + "</" + tag + ">"
}

func leaf(name, text string) string { return element(name, html.EscapeString(text)) }

func failure(text string) atom { return atom{xml: element("merror", leaf("mtext", text))} }

func space(width string) string { return element(`mspace width="` + width + `"`) }

// formula reads the whole source, in which \\ starts a new line.
func (p *parser) formula() string {
	var out strings.Builder
	for {
		rows := p.rows()
		if len(rows) == 1 && len(rows[0]) == 1 {
			out.WriteString(rows[0][0])
		} else {
			out.WriteString(table(rows, environments["gathered"]))
		}
		stray := p.next()
		if stray == "" {
			return out.String()
		}
		out.WriteString(failure(stray).xml)
	}
}

// peek returns the next token, a command or one character, or "" at the end. It skips spaces and comments.
func (p *parser) peek() string {
	for p.pos < len(p.src) {
		rest := p.src[p.pos:]
		r, n := utf8.DecodeRuneInString(rest)
		switch {
		case r == '%':
			comment, _, _ := strings.Cut(rest, "\n")
			p.pos += len(comment)
		case unicode.IsSpace(r):
			p.pos += n
		case r == '\\':
			for n < len(rest) && isLetter(rest[n]) {
				n++
			}
			if n == 1 {
				_, size := utf8.DecodeRuneInString(rest[1:])
				n += size
			}
			return rest[:n]
		default:
			return rest[:n]
		}
	}
	return ""
}

func (p *parser) next() string {
	token := p.peek()
	p.pos += len(token)
	return token
}

func (p *parser) accept(token string) bool {
	if p.peek() != token {
		return false
	}
	p.pos += len(token)
	return true
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

func endsList(token string) bool {
	switch token {
	case "", "}", "&", `\\`, `\cr`, `\right`, `\end`:
		return true
	}
	return false
}

// list reads atoms up to the end of their group, cell or fence, and returns them as one element.
// It starts as if an atom of class prev stood before it.
func (p *parser) list(prev class) string {
	if !p.descend() {
		return element("mrow")
	}
	defer func(font string) { p.font = font; p.depth-- }(p.font)
	var parts []string
	for !endsList(p.peek()) {
		token := p.peek()
		if font, ok := fontSwitches[token]; ok {
			p.next()
			p.font = font
			continue
		}
		if style, ok := styles[token]; ok {
			p.next()
			parts = append(parts, element("mstyle "+style, p.list(prev)))
			continue
		}
		switch token {
		case `\over`:
			p.next()
			return element("mfrac", element("mrow", parts...), p.list(opening))
		case `\choose`:
			p.next()
			return binomial(element("mrow", parts...), p.list(opening))
		case `\color`:
			p.next()
			parts = append(parts, element(coloured(p.verbatim()), p.list(prev)))
			continue
		}
		a := p.scripted()
		if a.xml == "" {
			continue
		}
		if a.class == binary && prev != ordinary && prev != closing { // a sign
			a.xml, a.class = strings.Replace(a.xml, binarySpace, noSpace, 1), ordinary
		}
		if prev == function && (a.class == ordinary || a.class == function) ||
			a.class == function && (prev == ordinary || prev == closing) {
			parts = append(parts, space("0.1667em"))
		}
		parts, prev = append(parts, a.xml), a.class
	}
	return element("mrow", parts...)
}

// descend counts one more level of nesting, or gives the formula up.
func (p *parser) descend() bool {
	if p.depth >= maxDepth {
		p.tooDeep, p.pos = true, len(p.src)
		return false
	}
	p.depth++
	return true
}

// tight takes the spaces from around a script's operators.
var tight = strings.NewReplacer(binarySpace, noSpace, relationSpace, noSpace)

// scripted reads an atom with its subscript, superscript and primes.
func (p *parser) scripted() atom {
	base := atom{xml: element("mrow")}
	if token := p.peek(); token != "^" && token != "_" && token != "'" {
		if base = p.atom(true); base.xml == "" {
			return base
		}
	}
	var sub, sup, primes string
	for more := true; more; {
		switch {
		case p.accept(`\limits`):
			base.limits, base.xml = true, strings.Replace(base.xml, `movablelimits="true"`, `movablelimits="false"`, 1)
		case p.accept(`\nolimits`):
			base.limits = false
		case sup == "" && p.accept("'"):
			primes += "′"
		case sub == "" && p.accept("_"):
			sub = tight.Replace(p.argument())
		case sup == "" && p.accept("^"):
			sup = tight.Replace(p.argument())
		default:
			more = false
		}
	}
	if primes != "" { // the font has raised them already
		base.xml = element("mrow", base.xml, leaf("mo "+noSpace, primes))
	}
	names := [3]string{"msub", "msup", "msubsup"}
	if base.limits {
		names = [3]string{"munder", "mover", "munderover"}
	}
	if sub != "" && strings.HasPrefix(base.xml, "<mi") { // TeX does not lower a subscript for the tail of a q
		base.xml = element(`mpadded depth="0"`, base.xml)
	}
	switch {
	case sub != "" && sup != "":
		base.xml = element(names[2], base.xml, sub, sup)
	case sub != "":
		base.xml = element(names[0], base.xml, sub)
	case sup != "":
		base.xml = element(names[1], base.xml, sup)
	}
	return base
}

// argument reads a group or a single token, and always returns one element.
func (p *parser) argument() string {
	if endsList(p.peek()) {
		return failure("?").xml
	}
	a := p.atom(false)
	if a.class == binary { // it has no neighbours to keep away from
		a.xml = strings.Replace(a.xml, binarySpace, noSpace, 1)
	}
	return element("mrow", a.xml)
}

// verbatim reads a group or a single token as it is written.
func (p *parser) verbatim() string {
	if endsList(p.peek()) {
		return ""
	}
	if !p.accept("{") {
		return p.next()
	}
	start := p.pos
	for depth := 1; p.pos < len(p.src); p.pos++ {
		switch p.src[p.pos] {
		case '\\':
			p.pos++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				p.pos++
				return p.src[start : p.pos-1]
			}
		}
	}
	p.pos = len(p.src)
	return p.src[start:]
}

// optional reads an argument in square brackets that follows at once.
func (p *parser) optional() (string, bool) {
	rest, ok := strings.CutPrefix(p.src[p.pos:], "[")
	inside, _, closed := strings.Cut(rest, "]")
	if !ok || !closed {
		return "", false
	}
	p.pos += len(inside) + 2
	return inside, true
}

// nested converts a formula that stands inside this one.
func (p *parser) nested(tex string) string {
	inner := &parser{src: tex, depth: p.depth}
	xml := element("mrow", inner.formula())
	p.tooDeep = p.tooDeep || inner.tooDeep
	return xml
}

// atom reads one atom. With runs set, neighbouring digits or upright letters make one atom.
func (p *parser) atom(runs bool) atom {
	if !p.descend() {
		return atom{xml: element("mrow")}
	}
	defer func() { p.depth-- }()
	token := p.next()
	start := p.pos - len(token)
	switch c := token[0]; {
	case c == '{':
		inner := p.list(opening)
		if !p.accept("}") {
			inner = element("mrow", failure("{").xml, inner)
		}
		return atom{xml: inner}
	case c == '\\':
		return p.command(token)
	case c == '~':
		return atom{xml: space("0.3333em")}
	case c == ':' && runs && p.accept("="):
		return symbol(":=", relation)
	case isDigit(c):
		for rest := p.src[p.pos:]; runs && rest != "" && (isDigit(rest[0]) || rest[0] == '.' && len(rest) > 1 && isDigit(rest[1])); rest = rest[1:] {
			p.pos++
		}
		return atom{xml: leaf("mn", restyle(p.src[start:p.pos], p.font))}
	case isLetter(c):
		for runs && p.font == "rm" && p.pos < len(p.src) && isLetter(p.src[p.pos]) {
			p.pos++
		}
		return p.identifier(p.src[start:p.pos])
	}
	if r, _ := utf8.DecodeRuneInString(token); unicode.IsLetter(r) {
		return p.identifier(token)
	}
	return character(token)
}

func (p *parser) identifier(name string) atom {
	r, _ := utf8.DecodeRuneInString(name)
	if p.font == "rm" || p.font == "" && unicode.Is(unicode.Greek, r) && unicode.IsUpper(r) {
		return atom{xml: leaf(`mi mathvariant="normal"`, name)}
	}
	return atom{xml: leaf("mi", restyle(name, p.font))}
}
