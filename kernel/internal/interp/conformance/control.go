package conformance

import (
	"fmt"
	"strings"
)

// control returns a statement that holds others.
func (g *generator) control() string {
	return g.try(g.branch, g.branch, g.loop, g.loop, g.rangeLoop, g.rangeLoop,
		g.valueSwitch, g.typeSwitch, g.gotos, g.closure, g.channels)
}

func (g *generator) block() string {
	defer g.enter()()
	return "{\n" + g.statements(1+g.IntN(3)) + "}"
}

func (g *generator) branch() string {
	text := fmt.Sprintf("if %s %s", g.unguarded(boolType, 3), g.block())
	if g.chance(30) {
		text += fmt.Sprintf(" else if %s %s", g.unguarded(boolType, 2), g.block())
	}
	if g.chance(50) {
		text += " else " + g.block()
	}
	return text + "\n"
}

// labelled returns a loop with a label that its body may use. The body starts with first.
func (g *generator) labelled(header, first string) string {
	label := g.name("L")
	g.loops = append(g.loops, label)
	return fmt.Sprintf("%s:\nfor %s {\n%sif steps < 0 {\nbreak %[1]s\n}\n%[4]s}\n", label, header, first, g.statements(1+g.IntN(4)))
}

func (g *generator) loop() string {
	defer g.enter()()
	t := g.typeOf(signed, unsigned)
	i := g.declare("i", t)
	header := fmt.Sprintf(g.oneOf("%s := %s(0); %[1]s < 3; %[1]s++", "%s := %s(4); %[1]s > 0; %[1]s -= 2", "%s := range %s(3)"), i, t)
	return g.labelled(header, "_ = "+i+"\n")
}

func (g *generator) rangeLoop() string {
	t := g.typeOf(array, slice, table, text)
	x, key, elem := g.unguarded(t, 1), intType, t.elem
	defer g.enter()()
	switch {
	case g.chance(20):
		x, elem = fmt.Sprintf("count(%d)", g.IntN(4)), nil
	case t.kind == text:
		k, r := g.declare("k", intType), g.name("e")
		return g.labelled(fmt.Sprintf("%s, %s := range short(%s, 5)", k, r, x), g.print(k+", "+r))
	case t.kind == table && t.key.ordered():
		x, elem = "fit(slices.Sorted(maps.Keys("+x+")))", t.key
	case t.kind == table:
		return fmt.Sprintf("{\nn := 0\nfor range %s {\nn++\n}\n%s}\n", x, g.print("n"))
	case t.kind == slice:
		x = fmt.Sprintf(g.oneOf("%s", "%s", "slices.All(%s)", "slices.Backward(%s)"), x)
	case g.chance(40):
		x = "ptr(" + x + ")"
	}
	names := g.declare("k", key)
	first := "_ = " + names + "\n"
	if elem != nil && g.chance(80) {
		e := g.declare("k", elem)
		names, first = names+", "+e, first+g.dump(e, elem)
	}
	return g.labelled(names+" := range "+x, first)
}

func (g *generator) valueSwitch() string {
	t, tag := boolType, ""
	if g.chance(70) {
		t = g.typeWhere((*typ).comparable)
		tag = g.unguarded(t, 1)
	}
	text := "switch " + tag + " {\n"
	n := 2 + g.IntN(3)
	otherwise := g.IntN(n + 1)
	for i := range n {
		switch {
		case i == otherwise:
			text += "default:\n"
		case g.chance(40):
			text += fmt.Sprintf("case %s, %s:\n", g.unguarded(t, 1), g.unguarded(t, 1))
		default:
			text += fmt.Sprintf("case %s:\n", g.unguarded(t, 1))
		}
		if text += g.print("true") + g.block() + "\n"; i < n-1 && g.chance(30) {
			text += "fallthrough\n"
		}
	}
	return text + "}\n"
}

func (g *generator) typeSwitch() string {
	order := g.Perm(len(g.types))
	e := g.name("k")
	text := fmt.Sprintf("switch %s := any(%s).(type) {\n", e, g.unguarded(g.types[order[g.IntN(5)]], 1))
	for _, i := range order[:2] {
		leave := g.enter()
		g.variables = append(g.variables, variable{name: e, typ: g.types[i]})
		if g.types[i] != anyType {
			text += fmt.Sprintf("case %s:\n%s%s", g.types[i], g.dump(e, g.types[i]), g.statement())
		}
		leave()
	}
	for _, types := range []string{g.types[order[2]].name + ", " + g.types[order[3]].name, "nil", "fmt.Stringer, error"} {
		text += fmt.Sprintf("case %s:\nfmt.Printf(\"%s %%T\\n\", %s)\n", types, g.name("#"), e)
	}
	return text + "}\n"
}

func (g *generator) gotos() string {
	label, n := g.name("L"), g.name("n")
	if g.chance(50) {
		return fmt.Sprintf("{\nif %s {\ngoto %s\n}\n%s\n%[2]s:\n}\n", g.unguarded(boolType, 2), label, g.block())
	}
	return fmt.Sprintf("{\n%s := 0\n%s:\n%s\nif %[1]s++; %[1]s < 2 {\ngoto %[2]s\n}\n}\n", n, label, g.block())
}

func (g *generator) closure() string {
	proc := g.signature()
	text := fmt.Sprintf("%s := func%s\n", proc.name, g.function(proc))
	g.procedures = append(g.procedures, proc)
	return text + g.call(proc)
}

// channels returns a block whose goroutines and selects can go only one way.
func (g *generator) channels() string {
	t := pick(g, g.types)
	a, b := g.unguarded(t, 1), g.unguarded(t, 1)
	c := g.name("c")
	var lines []string
	switch g.IntN(3) {
	case 0:
		lines = []string{
			fmt.Sprintf("%s := make(chan %s, %d)", c, t, g.IntN(3)),
			fmt.Sprintf("go func(out chan<- %s, values ...%[1]s) {\ndefer close(out)\nfor _, e := range values {\nout <- e\n}\n}(%s, %s, %s)", t, c, a, b),
			fmt.Sprintf("for e := range %s {\n%s}", c, g.dump("e", t)),
			fmt.Sprintf("e, ok := <-%s\n%s%s", c, g.print("ok"), g.dump("e", t)),
		}
	case 1:
		lines = []string{
			fmt.Sprintf("%s, never := make(chan %s, 1), (chan int)(nil)", c, t),
			fmt.Sprintf("for range 3 {\nselect {\ncase %s <- %s:\n%s", c, a, g.print("len("+c+")")),
			fmt.Sprintf("case e := <-%s:\n%scase never <- %s:", c, g.dump("e", t), g.unguarded(intType, 1)),
			fmt.Sprintf("}\n}\nselect {\ncase <-never:\ndefault:\n%s\n}", g.block()),
		}
	default:
		defer g.enter()()
		g.loops, g.results, g.inFunction, g.mayPanic = nil, nil, true, true
		lines = []string{
			fmt.Sprintf("var %s sync.WaitGroup\n%[1]s.Add(1)", c),
			fmt.Sprintf("go func() {\ndefer %s.Done()\ndefer catch(%q)\n%s}()\n%[1]s.Wait()", c, g.name("#"), g.statements(2)),
		}
	}
	return "{\n" + strings.Join(lines, "\n") + "\n}\n"
}
