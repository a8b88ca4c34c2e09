package mathml

import "strings"

// TeX's spaces around operators. They are stated, as a browser would otherwise guess them from the place in the row.
const (
	noSpace       = `lspace="0" rspace="0"`
	binarySpace   = `lspace="0.2222em" rspace="0.2222em"`
	relationSpace = `lspace="0.2778em" rspace="0.2778em"`
)

func symbol(text string, c class) atom {
	name := `mo stretchy="false" `
	switch c {
	case operator:
		if strings.Contains("∫∬∭∮", text) {
			return atom{xml: leaf(`mo lspace="0.1667em" rspace="0.1667em"`, text), class: c}
		}
		return atom{xml: leaf(`mo movablelimits="true" lspace="0.1667em" rspace="0.1667em"`, text), class: c, limits: true}
	case binary:
		name += binarySpace
	case relation:
		name += relationSpace
	case punctuation:
		name += `lspace="0" rspace="0.1667em"`
	default:
		name += noSpace
	}
	return atom{xml: leaf(name, text), class: c}
}

func namedSymbol(name string) (atom, bool) {
	s, ok := symbols[name]
	if !ok {
		return atom{}, false
	}
	return symbol(s.text, s.class), true
}

// character returns the atom for a sign that is typed as itself.
func character(text string) atom {
	switch text {
	case "-":
		return symbol("−", binary)
	case "*":
		return symbol("∗", binary)
	case "+":
		return symbol(text, binary)
	case "=", "<", ">", ":":
		return symbol(text, relation)
	case ",", ";":
		return symbol(text, punctuation)
	case "(", "[":
		return symbol(text, opening)
	case ")", "]", "!":
		return symbol(text, closing)
	case "|", "‖", ".", "/":
		return symbol(text, ordinary)
	}
	c := ordinary
	for _, s := range symbols {
		if s.text == text {
			c = max(c, s.class)
		}
	}
	return symbol(text, c)
}

var letters = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ϵ", "varepsilon": "ε",
	"zeta": "ζ", "eta": "η", "theta": "θ", "vartheta": "ϑ", "iota": "ι", "kappa": "κ",
	"lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "omicron": "ο", "pi": "π",
	"varpi": "ϖ", "rho": "ρ", "varrho": "ϱ", "sigma": "σ", "varsigma": "ς", "tau": "τ",
	"upsilon": "υ", "phi": "ϕ", "varphi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω",
	"Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Xi": "Ξ", "Pi": "Π",
	"Sigma": "Σ", "Upsilon": "Υ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω", "ell": "ℓ",
	"hbar": "ℏ", "imath": "ı", "jmath": "ȷ", "partial": "∂", "aleph": "ℵ", "Re": "ℜ",
	"Im": "ℑ", "wp": "℘",
}

var symbols = map[string]struct {
	text  string
	class class
}{
	"infty": {"∞", ordinary}, "nabla": {"∇", ordinary}, "forall": {"∀", ordinary}, "exists": {"∃", ordinary},
	"nexists": {"∄", ordinary}, "emptyset": {"∅", ordinary}, "varnothing": {"∅", ordinary}, "neg": {"¬", ordinary},
	"lnot": {"¬", ordinary}, "top": {"⊤", ordinary}, "bot": {"⊥", ordinary}, "intercal": {"⊺", ordinary},
	"prime": {"′", ordinary}, "angle": {"∠", ordinary}, "triangle": {"△", ordinary}, "square": {"□", ordinary},
	"Box": {"□", ordinary}, "blacksquare": {"■", ordinary}, "checkmark": {"✓", ordinary}, "ldots": {"…", ordinary},
	"dots": {"…", ordinary}, "dotsc": {"…", ordinary}, "dotsb": {"⋯", ordinary}, "cdots": {"⋯", ordinary},
	"vdots": {"⋮", ordinary}, "ddots": {"⋱", ordinary}, "dagger": {"†", ordinary}, "sharp": {"♯", ordinary},
	"backslash": {"\\", ordinary}, "vert": {"|", ordinary}, "Vert": {"‖", ordinary}, "|": {"‖", ordinary},
	"%": {"%", ordinary}, "$": {"$", ordinary}, "#": {"#", ordinary}, "&": {"&", ordinary},
	"_": {"_", ordinary},

	"sum": {"∑", operator}, "prod": {"∏", operator}, "coprod": {"∐", operator}, "bigcup": {"⋃", operator},
	"bigcap": {"⋂", operator}, "bigvee": {"⋁", operator}, "bigwedge": {"⋀", operator}, "bigoplus": {"⨁", operator},
	"bigotimes": {"⨂", operator}, "int": {"∫", operator}, "iint": {"∬", operator}, "iiint": {"∭", operator},
	"oint": {"∮", operator},

	"pm": {"±", binary}, "mp": {"∓", binary}, "times": {"×", binary}, "div": {"÷", binary},
	"cdot": {"⋅", binary}, "ast": {"∗", binary}, "star": {"⋆", binary}, "circ": {"∘", binary},
	"bullet": {"∙", binary}, "oplus": {"⊕", binary}, "ominus": {"⊖", binary}, "otimes": {"⊗", binary},
	"oslash": {"⊘", binary}, "odot": {"⊙", binary}, "cap": {"∩", binary}, "cup": {"∪", binary},
	"sqcup": {"⊔", binary}, "wedge": {"∧", binary}, "land": {"∧", binary}, "vee": {"∨", binary},
	"lor": {"∨", binary}, "setminus": {"∖", binary}, "diamond": {"⋄", binary},

	"le": {"≤", relation}, "leq": {"≤", relation}, "ge": {"≥", relation}, "geq": {"≥", relation},
	"leqslant": {"⩽", relation}, "geqslant": {"⩾", relation}, "lt": {"<", relation}, "gt": {">", relation},
	"ne": {"≠", relation}, "neq": {"≠", relation}, "ll": {"≪", relation}, "gg": {"≫", relation},
	"lesssim": {"≲", relation}, "gtrsim": {"≳", relation}, "approx": {"≈", relation}, "sim": {"∼", relation},
	"simeq": {"≃", relation}, "cong": {"≅", relation}, "equiv": {"≡", relation}, "asymp": {"≍", relation},
	"propto": {"∝", relation}, "doteq": {"≐", relation}, "coloneqq": {":=", relation}, "triangleq": {"≜", relation},
	"prec": {"≺", relation}, "succ": {"≻", relation}, "preceq": {"⪯", relation}, "succeq": {"⪰", relation},
	"in": {"∈", relation}, "notin": {"∉", relation}, "ni": {"∋", relation}, "subset": {"⊂", relation},
	"supset": {"⊃", relation}, "subseteq": {"⊆", relation}, "supseteq": {"⊇", relation}, "subsetneq": {"⊊", relation},
	"mid": {"∣", relation}, "nmid": {"∤", relation}, "parallel": {"∥", relation}, "perp": {"⟂", relation},
	"vdash": {"⊢", relation}, "models": {"⊨", relation}, "therefore": {"∴", relation}, "to": {"→", relation},
	"rightarrow": {"→", relation}, "gets": {"←", relation}, "leftarrow": {"←", relation}, "leftrightarrow": {"↔", relation},
	"Rightarrow": {"⇒", relation}, "Leftarrow": {"⇐", relation}, "Leftrightarrow": {"⇔", relation}, "longrightarrow": {"⟶", relation},
	"longleftarrow": {"⟵", relation}, "longleftrightarrow": {"⟷", relation}, "Longrightarrow": {"⟹", relation}, "Longleftarrow": {"⟸", relation},
	"Longleftrightarrow": {"⟺", relation}, "implies": {"⟹", relation}, "impliedby": {"⟸", relation}, "iff": {"⟺", relation},
	"mapsto": {"↦", relation}, "longmapsto": {"⟼", relation}, "hookrightarrow": {"↪", relation}, "rightleftarrows": {"⇄", relation},
	"rightleftharpoons": {"⇌", relation}, "leadsto": {"⇝", relation}, "nrightarrow": {"↛", relation}, "uparrow": {"↑", relation},
	"downarrow": {"↓", relation}, "nearrow": {"↗", relation}, "searrow": {"↘", relation},

	"{": {"{", opening}, "lbrace": {"{", opening}, "lbrack": {"[", opening}, "langle": {"⟨", opening},
	"lfloor": {"⌊", opening}, "lceil": {"⌈", opening}, "lvert": {"|", opening}, "lVert": {"‖", opening},

	"}": {"}", closing}, "rbrace": {"}", closing}, "rbrack": {"]", closing}, "rangle": {"⟩", closing},
	"rfloor": {"⌋", closing}, "rceil": {"⌉", closing}, "rvert": {"|", closing}, "rVert": {"‖", closing},

	"colon": {":", punctuation},
}

// functions tells, for each upright operator, whether it takes limits.
var functions = map[string]bool{
	"arccos": false, "arcsin": false, "arctan": false, "arg": false, "cos": false, "cosh": false, "cot": false,
	"coth": false, "csc": false, "deg": false, "dim": false, "exp": false, "hom": false, "ker": false,
	"lg": false, "ln": false, "log": false, "sec": false, "sin": false, "sinh": false, "tan": false,
	"tanh": false, "det": false, "gcd": false, "Pr": false, "inf": true, "sup": true, "lim": true,
	"liminf": true, "limsup": true, "max": true, "min": true, "argmax": true, "argmin": true,
}

var functionNames = map[string]string{
	"liminf": "lim\u2009inf", "limsup": "lim\u2009sup", "argmax": "arg\u2009max", "argmin": "arg\u2009min",
}

var accents = map[string]string{
	"hat": "ˆ", "widehat": "ˆ", "tilde": "˜", "widetilde": "˜", "bar": "¯", "vec": "→",
	"overrightarrow": "→", "overleftarrow": "←", "dot": "˙", "ddot": "¨", "check": "ˇ", "breve": "˘",
	"acute": "´", "grave": "`", "mathring": "˚",
}

var spaces = map[string]string{
	",": "0.1667em", ":": "0.2222em", ">": "0.2222em", ";": "0.2778em", "!": "-0.1667em", " ": "0.3333em", "\n": "0.3333em",
	"thinspace": "0.1667em", "enspace": "0.5em", "quad": "1em", "qquad": "2em",
}

var bigSizes = map[string]string{"big": "1.2em", "Big": "1.8em", "bigg": "2.4em", "Bigg": "3em"}

var styles = map[string]string{
	`\displaystyle`: `displaystyle="true" scriptlevel="0"`,
	`\textstyle`:    `displaystyle="false" scriptlevel="0"`,
	`\scriptstyle`:  `displaystyle="false" scriptlevel="1"`,
}
