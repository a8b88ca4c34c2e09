package mathml

import "strings"

// command reads the arguments of a command. The atom is empty for one that shows nothing.
func (p *parser) command(token string) atom {
	name := token[1:]
	if text, ok := letters[name]; ok {
		return p.identifier(text)
	}
	if a, ok := namedSymbol(name); ok {
		return a
	}
	if width, ok := spaces[name]; ok {
		if width[0] == '-' { // browsers ignore a negative width
			return atom{xml: element(`mspace style="margin-left: ` + width + `"`)}
		}
		return atom{xml: space(width)}
	}
	if font, ok := fonts[name]; ok {
		defer func(font string) { p.font = font }(p.font)
		p.font = font
		return atom{xml: p.argument()}
	}
	if font, ok := textFonts[name]; ok {
		return atom{xml: p.text(p.verbatim(), font)}
	}
	if mark, ok := accents[name]; ok {
		mo := `mo stretchy="false"`
		if name == "vec" {
			mo += ` class="wb-vec"`
		} else if strings.HasPrefix(name, "over") {
			mo = `mo stretchy="true"`
		}
		return atom{xml: element(`mover accent="true"`, p.argument(), leaf(mo, mark))}
	}
	if size, ok := bigSizes[strings.TrimRight(name, "lrm")]; ok {
		return p.big(size)
	}
	if limits, ok := functions[name]; ok {
		return named(name, limits)
	}
	if a, ok := p.construction(name); ok {
		return a
	}
	return failure(token)
}

// construction reads the commands that each have a layout of their own.
func (p *parser) construction(name string) (atom, bool) {
	var a atom
	switch name {
	case "frac":
		a.xml = element("mfrac", p.argument(), p.argument())
	case "dfrac", "cfrac":
		a.xml = element("mstyle "+styles[`\displaystyle`], element("mfrac", p.argument(), p.argument()))
	case "tfrac":
		a.xml = element(`mstyle displaystyle="false"`, element("mfrac", p.argument(), p.argument()))
	case "binom", "dbinom", "tbinom":
		a.xml = binomial(p.argument(), p.argument())
	case "sqrt":
		if index, ok := p.optional(); ok {
			a.xml = element("mroot", p.argument(), p.nested(index))
		} else {
			a.xml = element("msqrt", p.argument())
		}
	case "left":
		left := p.delimiter("prefix")
		inner := p.list(opening)
		right := failure(`\right?`).xml
		if p.accept(`\right`) {
			right = p.delimiter("postfix")
		}
		a.xml = element("mrow", left, inner, right)
	case "middle":
		a.xml = p.delimiter("infix")
	case "begin":
		a.xml = p.environment()
	case "substack":
		if !p.accept("{") {
			return a, false
		}
		a.xml = table(p.rows(), environments["smallmatrix"])
		p.accept("}")
	case "operatorname":
		limits := p.accept("*")
		a = named(plain.Replace(p.verbatim()), limits)
	case "mathop":
		a = atom{xml: p.argument(), class: function}
	case "mathrel", "mathbin":
		a = atom{xml: element("mrow", space("0.25em"), p.argument(), space("0.25em")), class: relation}
	case "overset", "stackrel":
		over := p.argument()
		a = atom{xml: element("mover", p.argument(), over), class: relation}
	case "underset":
		under := p.argument()
		a.xml = element("munder", p.argument(), under)
	case "xrightarrow", "xleftarrow":
		arrow := symbols[name[1:]].text
		a = atom{xml: element("mover", leaf(`mo stretchy="true" minsize="2em"`, arrow), p.argument()), class: relation}
	case "overbrace":
		a = atom{xml: element("mover", p.argument(), leaf(`mo stretchy="true"`, "⏞")), limits: true}
	case "underbrace":
		a = atom{xml: element("munder", p.argument(), leaf(`mo stretchy="true"`, "⏟")), limits: true}
	case "overline", "underline", "boxed":
		a.xml = element(`mrow class="wb-`+name+`"`, p.argument())
	case "phantom":
		a.xml = element("mphantom", p.argument())
	case "textcolor":
		a.xml = element(coloured(p.verbatim()), p.argument())
	case "not":
		if endsList(p.peek()) {
			return a, false
		}
		a = p.atom(false)
		if !strings.HasPrefix(a.xml, "<mo ") {
			a.xml = element("mrow", failure(`\not`).xml, a.xml)
			break
		}
		a.xml = strings.Replace(a.xml, "</mo>", "\u0338</mo>", 1)
	case "bmod":
		a = symbol("mod", binary)
	case "mod":
		a = atom{xml: element("mrow", space("0.6em"), leaf("mi", "mod")), class: function}
	case "pmod":
		a.xml = element("mrow", space("0.5em"), leaf("mtext", "(mod\u00a0"), p.argument(), leaf("mtext", ")"))
	case "hspace":
		p.verbatim()
		a.xml = space("1em")
	case "tag":
		p.tag = p.text("("+p.verbatim()+")", "")
	case "label":
		p.verbatim()
	case "nonumber", "notag", "hline", "allowbreak":
	default:
		return a, false
	}
	return a, true
}

// named returns an upright operator such as log. With limits, a displayed equation puts its subscript below it.
func named(name string, limits bool) atom {
	if long, ok := functionNames[name]; ok {
		name = long
	}
	if limits {
		return atom{xml: leaf(`mo movablelimits="true" `+noSpace, name), class: function, limits: true}
	}
	return atom{xml: leaf(`mi mathvariant="normal"`, name), class: function}
}

func binomial(n, k string) string {
	return element("mrow", fence("(", "prefix"), element(`mfrac linethickness="0"`, n, k), fence(")", "postfix"))
}

// coloured returns the start of an element in the named colour.
func coloured(colour string) string {
	if strings.Trim(strings.ToLower(colour), "#0123456789abcdefghijklmnopqrstuvwxyz") != "" {
		return "mstyle"
	}
	return `mstyle mathcolor="` + colour + `"`
}

// fence returns a bracket that grows with its neighbours.
func fence(text, form string) string {
	if text == "" {
		return ""
	}
	return leaf(`mo stretchy="true" symmetric="true" form="`+form+`" `+noSpace, text)
}

// bracket reads the bracket after \left or \big, which is "" for a full stop.
func (p *parser) bracket() string {
	if endsList(p.peek()) {
		return ""
	}
	switch token := p.next(); token {
	case ".":
		return ""
	case "<":
		return "⟨"
	case ">":
		return "⟩"
	default:
		if s, ok := symbols[strings.TrimPrefix(token, `\`)]; ok && token[0] == '\\' {
			return s.text
		}
		return token
	}
}

func (p *parser) delimiter(form string) string { return fence(p.bracket(), form) }

func (p *parser) big(size string) atom {
	text := p.bracket()
	name := `mo stretchy="true" symmetric="true" minsize="` + size + `" maxsize="` + size + `" ` + noSpace
	return atom{xml: leaf(name, text), class: character(text).class}
}

// plain undoes the escapes that TeX's text needs, and keeps the spaces that MathML would trim.
var plain = strings.NewReplacer(" ", "\u00a0", "\n", "\u00a0", "~", "\u00a0", `\ `, "\u00a0", `\,`, "\u2009", `\%`, "%", `\&`, "&",
	`\_`, "_", `\#`, "#", `\$`, "$", `\{`, "{", `\}`, "}", "{", "", "}", "", "---", "—", "--", "–")

// text converts words, among which $…$ is a formula again.
func (p *parser) text(words, font string) string {
	var parts []string
	for i, part := range strings.Split(strings.ReplaceAll(words, `\$`, "\uFE69"), "$") {
		if i%2 == 1 {
			parts = append(parts, p.nested(part))
		} else if part != "" {
			parts = append(parts, leaf("mtext", restyle(plain.Replace(strings.ReplaceAll(part, "\uFE69", "$")), font)))
		}
	}
	return element("mrow", parts...)
}
