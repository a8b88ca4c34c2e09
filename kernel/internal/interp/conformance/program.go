// Package conformance compares cells with compiled Go. It generates random well-typed programs, and its
// tests run those and the Go distribution's own test programs both ways.
//
// A generated program prints the same under every correct implementation of Go:
//
//   - Expressions have no effects but to print a trace, and the order of calls is specified.
//     Functions with effects are called only by statements of their own.
//   - A statement runs under guards that rule out a panic, unless it is meant to have exactly one.
//   - Capacities that append chooses are cut off, floats are bounded before they become integers,
//     products are rounded so that none is fused, and nothing depends on the order of a map or of goroutines.
package conformance

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

//go:embed testdata/prelude.txt
var prelude string

// A Program is a random program, in parts that can also run in order as cells.
type Program struct {
	Declarations []string
	Statements   []string // the body of main
}

// Source returns the program as one file.
func (p Program) Source() string {
	return "package main\n\n" + strings.Join(p.Declarations, "\n") + "\nfunc main() {\n" + strings.Join(p.Statements, "") + "}\n"
}

// Cells returns the program as a notebook, in which main's variables are top-level ones.
func (p Program) Cells() []string { return slices.Concat(p.Declarations, p.Statements) }

// A variable is a name in scope.
type variable struct {
	name     string
	typ      *typ
	readOnly bool
}

// A procedure is a function that may have effects, and may panic.
type procedure struct {
	name            string
	params, results []*typ
	variadic        bool
}

// A scope is what the code being generated can see and do. Blocks save and restore it by value.
type scope struct {
	variables  []variable
	outer      int // how many of the variables belong to enclosing blocks
	procedures []procedure
	results    []variable
	loops      []string // the labels of the enclosing loops
	depth      int
	inFunction bool // may return and defer
	mayPanic   bool
	leaf       bool // must not call function values or interfaces, which could recur
}

type generator struct {
	*rand.Rand
	scope
	types  []*typ
	guards *[]string // the conditions that the current statement needs, or nil if it can have none
	names  int
}

// Generate returns the program for a seed.
func Generate(seed uint64) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	p := Program{Declarations: append([]string{prelude}, g.declareTypes()...)}
	for range 4 {
		t := pick(g, g.types)
		value := g.literal(t, 0)
		p.Declarations = append(p.Declarations, fmt.Sprintf("var %s %s = %s\n", g.declare("g", t), t, value))
	}
	for range 3 {
		proc := g.signature()
		g.procedures = append(g.procedures, proc)
		p.Declarations = append(p.Declarations, "func "+proc.name+g.function(proc)+"\n")
	}
	for _, t := range g.types {
		if g.chance(60) {
			p.Statements = append(p.Statements, g.declaration(t))
		}
	}
	for range 20 {
		p.Statements = append(p.Statements, g.statement())
	}
	for _, proc := range g.procedures {
		p.Statements = append(p.Statements, "steps = 0\n"+g.call(proc))
	}
	for _, v := range g.variables {
		p.Statements = append(p.Statements, g.dump(v.name, v.typ))
	}
	return p
}

func (g *generator) signature() procedure {
	proc := procedure{name: g.name("f"), variadic: g.chance(25)}
	for range g.IntN(4) {
		proc.params = append(proc.params, pick(g, g.types))
	}
	for range g.IntN(3) {
		proc.results = append(proc.results, pick(g, g.types))
	}
	return proc
}

// function returns a procedure's signature and body. A budget of steps bounds any recursion.
func (g *generator) function(proc procedure) string {
	defer g.enter()()
	g.loops, g.results, g.inFunction, g.mayPanic = nil, nil, true, true
	var params, results []string
	for _, t := range proc.params {
		params = append(params, g.declare("a", t)+" "+t.name)
	}
	body := ""
	if proc.variadic {
		params = append(params, "rest ...int")
		body = g.print("rest, rest == nil")
	}
	for _, t := range proc.results {
		results = append(results, g.declare("r", t)+" "+t.name)
		g.results = append(g.results, g.variables[len(g.variables)-1])
	}
	body += g.statements(2+g.IntN(6)) + g.returns()
	return fmt.Sprintf("(%s) (%s) {\nif steps++; steps > 12 {\nreturn\n}\n%s}", strings.Join(params, ", "), strings.Join(results, ", "), body)
}

// enter opens a block, and returns the function that closes it.
func (g *generator) enter() (leave func()) {
	saved := g.scope
	g.variables, g.procedures, g.loops = slices.Clone(g.variables), slices.Clone(g.procedures), slices.Clone(g.loops)
	g.outer = len(g.variables)
	g.depth++
	return func() { g.scope = saved }
}

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// declare adds a variable. One with the prefix "v" sometimes shadows another.
func (g *generator) declare(prefix string, t *typ) string {
	name := g.name(prefix)
	if prefix == "v" && g.outer > 0 && g.chance(15) {
		if i := g.IntN(g.outer); g.variables[i].name[0] == 'v' {
			name = g.variables[i].name
			g.variables = slices.Delete(g.variables, i, i+1)
			g.outer--
		}
	}
	g.variables = append(g.variables, variable{name: name, typ: t, readOnly: prefix == "i"})
	return name
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

func (g *generator) oneOf(words ...string) string { return pick(g, words) }

// try returns the first text that is not empty, from forms taken at random.
func (g *generator) try(forms ...func() string) string {
	for _, i := range g.Perm(len(forms)) {
		if text := forms[i](); text != "" {
			return text
		}
	}
	return ""
}
