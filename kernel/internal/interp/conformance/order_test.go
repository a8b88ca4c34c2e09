package conformance

import (
	"math/rand/v2"
	"regexp"
	"testing"
)

// orderPrelude has a function, step, that changes every variable.
const orderPrelude = `package main

import "fmt"

type P struct{ a, b int }

func (p P) Value(n int) int    { return p.a + n }
func (p *P) Pointer(n int) int { return p.a + n }

var g, k int
var s, m, p, ptr, text = []int{0, 0}, map[int]int{}, P{}, &P{}, ""
var f = func(n int) int { return n }

func step(n int) int {
	g = (g*31 + n + 1) % 1009
	now := g
	k, s, m, p, ptr, text = 1-k, []int{g, g + 1}, map[int]int{0: g, 1: -g}, P{g, 2 * g}, &P{3 * g, g}, fmt.Sprint(g)
	f = func(n int) int { return n + now }
	return g
}

func sum(xs ...int) (total int) {
	for _, x := range xs {
		total = total*7 + x
	}
	return total % 1009
}

func count(b bool, n int) int {
	if b {
		return n + 1
	}
	return n
}

func main() {
	local := 0
	bump := func() int { local++; return step(local) }
	_ = bump
`

// orderForms gives the forms of a statement, an int, a bool and an index, and of an int with no parts.
var orderForms = map[string][]string{
	"$S": {"fmt.Println($I, $B, $I, text)", "g = $I", "g += $I", "s[$K] = $I", "s[$K] += $I", "m[$K] = $I", "m[$K] -= $I",
		"ptr.a = $I", "p = P{$I, $I}", "g, local = $I, $I", "s[$K], ptr.b = $I, $I", "s = append(s, $I)", "s = []int{$I, $I}",
		"if $B { g++ }", "{ x, y := $I, $I; fmt.Println(x, y) }", "{ var x = P{$I, $I}; fmt.Println(x.Pointer(0), x) }",
		"fmt.Println(func() (int, int) { return $I, $I }())", "text = text + fmt.Sprint($I) + text",
		"switch $I % 2 { case $K: g++ }", "for _, x := range []int{$I, $I} { fmt.Println(x) }", "fmt.Println(&P{$I, $I}, map[int]int{$K: $I})"},
	"$I": {"$L", "$L", "step($I)", "($I + $I)", "($I - $I)", "-($I)", "s[$K]", "m[$K]", "sum($I, $I)", "sum([]int{$I, $I}...)", "f($I)",
		"p.Value($I)", "ptr.Pointer($I)", "ptr.Value($I)", "(P{$I, $I}).Value($I)", "min($I, $I)", "count($B, $I)", "int(float64($I))", "s[$K:][0]"},
	"$B": {"$I < $I", "($I < $I && $B)", "($B || $I < $I)", "$I%2 == k"},
	"$K": {"k", "0", "step(0)&1"},
	"$L": {"g", "local", "p.a", "ptr.b", "s[0]", "len(text)", "step(1)", "bump()"},
}

var orderHole = regexp.MustCompile(`\$[A-Z]`)

func expand(r *rand.Rand, text string, depth int) string {
	return orderHole.ReplaceAllStringFunc(text, func(hole string) string {
		forms := orderForms[hole]
		if depth <= 0 && (hole == "$I" || hole == "$B") {
			forms = forms[:1]
		}
		return expand(r, forms[r.IntN(len(forms))], depth-1)
	})
}

// The language leaves open whether a statement reads a variable before or after a call changes it.
// Cells follow the compiler.
func TestOrderOfReadsAndCalls(t *testing.T) {
	r := rand.New(rand.NewPCG(*firstSeed, 0))
	var statements []string
	source := orderPrelude
	for range 10 * *programs {
		statements = append(statements, expand(r, "$S", 3))
		source += "g, k, local = 1, 0, 0\nstep(0)\n" + statements[len(statements)-1] + "\nfmt.Println(g, local, s, m, p, *ptr, text, \";\")\n"
	}
	source += "}\n"
	compareStatements(t, source, statements, ";")
}
