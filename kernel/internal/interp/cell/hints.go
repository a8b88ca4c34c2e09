package cell

import (
	"regexp"
	"strings"
	"sync"
)

// A slip is a habit from Python or IPython that one line of a cell gives away.
type slip struct {
	sign *regexp.Regexp // matched against the line without its strings and comments
	hint string
}

// slips are compiled at the first error, and not at every start.
var slips = sync.OnceValue(func() []slip {
	return []slip{
		{regexp.MustCompile(`^%%?time(it)?\b`), "cells have no magics; to time code, put start := time.Now() before it and time.Since(start) after it"},
		{regexp.MustCompile(`^[%!](pip|conda|go get)\b|^import [\w.]+( as \w+)?$|^from [\w.]+ import\b`),
			`a Go import has quotes, as in import "net/url", and most packages need none; "walkbook build" adds others`},
		{regexp.MustCompile(`^%%?[a-zA-Z]\w*(\s|$)`), "cells are plain Go, and have no magics"},
		{regexp.MustCompile(`^![a-z./][\w./-]*(\s|$)`),
			`cells have no shell escape; import "os/exec" and use string(must(exec.Command("ls", "-l").Output()))`},
		{regexp.MustCompile(`[\w)]\*\*|[\w)\]] ?\*\*[ \d.-]`), "Go has no ** operator; write math.Pow(x, y), or x*x"},
		{regexp.MustCompile(`^def \w+\(`), "a function is written func name(x float64) float64 { ... }"},
		{regexp.MustCompile(`^(} *)?elif\b`), "write } else if condition {, on one line"},
		{regexp.MustCompile(`^while\b`), "Go's while is for: write for condition { ... }"},
		{regexp.MustCompile(`^for [\w, ()]+ in\b`), "write for _, x := range xs { ... }, or for i := range n { ... }"},
		{regexp.MustCompile(`^(} *)?(if|else|for|switch|func)\b[^{\[]*(\[[^{]*\][^{\[]*)?:( .*)?$`), "a block goes between { and }, with no colon: if x > 0 { ... }"},
		{regexp.MustCompile(`#`), "a comment starts with //"},
		{regexp.MustCompile(`\blambda\b.*:`), "a function value is written func(x float64) float64 { return x * x }"},
		{regexp.MustCompile(`[\w)\]] (and|or) [\w(!]|(^|[ (])not [\w(]`), "write && for and, || for or, and ! for not"},
		{regexp.MustCompile(`\bf""`), `write fmt.Sprintf("%v", x), or fmt.Printf to print it`},
		{regexp.MustCompile(`''`), `a string goes between double quotes; single ones hold one character`},
		{regexp.MustCompile(`[=(] *\[[^\[\]]*,.*\]([^\w\[*]|$)|= *\[\] *$`), "a slice is written with its type: []float64{1, 2, 3}"},
	}
})

// quotedText matches a string, a character or a comment of either language.
var quotedText = regexp.MustCompile("\"(\\\\.|[^\"\\\\])*\"|`[^`]*`|'(\\\\.[^']*|[^'\\\\])'|'[^']*'|//.*|#.*")

// PythonHint returns one line of help if the line of a place reads like Python, and else "".
func (p Place) PythonHint() string {
	_, _, line := p.Line()
	const longest = 1000 // anything longer is data, not a slip
	if len(line) > longest {
		return ""
	}
	line = strings.TrimSpace(quotedText.ReplaceAllStringFunc(line, emptied))
	for _, s := range slips() {
		if s.sign.MatchString(line) {
			return s.hint
		}
	}
	return ""
}

var character = regexp.MustCompile(`^'(\\.[^']*|[^'\\])'$`)

// emptied returns what stands for quoted text when slips are looked for.
func emptied(text string) string {
	switch {
	case character.MatchString(text):
		return "0"
	case text[0] == '\'':
		return "''"
	case text[0] == '#':
		return " #"
	case text[0] == '/':
		return ""
	}
	return `""`
}
