package mathml

import "strings"

// The commands that choose an alphabet: for their argument, for words, and for the rest of the group.
var (
	fonts = map[string]string{
		"mathrm": "rm", "mathbf": "bf", "mathit": "it", "boldsymbol": "bi", "bm": "bi", "pmb": "bi", "mathbb": "bb", "mathbbm": "bb",
		"mathds": "bb", "mathcal": "cal", "mathscr": "cal", "mathfrak": "frak", "mathsf": "sf", "mathtt": "tt",
	}
	textFonts = map[string]string{
		"text": "", "textrm": "", "textnormal": "", "mbox": "", "hbox": "",
		"textbf": "bf", "textit": "it", "emph": "it", "textsf": "sf", "texttt": "tt",
	}
	fontSwitches = map[string]string{`\rm`: "rm", `\bf`: "bf", `\it`: "it", `\cal`: "cal", `\sf`: "sf", `\tt`: "tt"}
)

// An alphabet locates A, 0 and Α among Unicode's mathematical letters, with zero for those it lacks.
// MathML Core has no other way to choose a font.
type alphabet struct {
	latin, digits, greek rune
	elsewhere            string // pairs: a letter, and its form that Unicode encoded earlier
}

var alphabets = map[string]alphabet{
	"bf":   {latin: 0x1D400, digits: 0x1D7CE, greek: 0x1D6A8},
	"it":   {latin: 0x1D434, greek: 0x1D6E2, elsewhere: "hℎ"},
	"bi":   {latin: 0x1D468, digits: 0x1D7CE, greek: 0x1D71C},
	"cal":  {latin: 0x1D49C, elsewhere: "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"},
	"frak": {latin: 0x1D504, elsewhere: "CℭHℌIℑRℜZℨ"},
	"bb":   {latin: 0x1D538, digits: 0x1D7D8, elsewhere: "CℂHℍNℕPℙQℚRℝZℤ"},
	"sf":   {latin: 0x1D5A0, digits: 0x1D7E2},
	"tt":   {latin: 0x1D670, digits: 0x1D7F6},
}

// restyle writes text in the named alphabet.
func restyle(text, font string) string {
	a, ok := alphabets[font]
	if !ok {
		return text
	}
	return strings.Map(func(r rune) rune {
		if i := strings.IndexRune(a.elsewhere, r); i >= 0 && r < 0x80 {
			return []rune(a.elsewhere[i:])[1]
		}
		switch {
		case 'A' <= r && r <= 'Z':
			return a.latin + r - 'A'
		case 'a' <= r && r <= 'z':
			return a.latin + 26 + r - 'a'
		case '0' <= r && r <= '9' && a.digits != 0:
			return a.digits + r - '0'
		case 'Α' <= r && r <= 'Ω' && a.greek != 0:
			return a.greek + r - 'Α'
		case 'α' <= r && r <= 'ω' && a.greek != 0:
			return a.greek + 26 + r - 'α'
		}
		return r
	}, text)
}
