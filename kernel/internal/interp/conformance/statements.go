package conformance

import (
	"fmt"
	"strings"
)

func (g *generator) statements(n int) string {
	var all strings.Builder
	for range n {
		all.WriteString(g.statement())
	}
	return all.String()
}

func (g *generator) statement() string {
	switch choice := g.IntN(100); {
	case choice < 12:
		return g.declaration(pick(g, g.types))
	case choice < 40:
		return g.assignment()
	case choice < 52:
		return g.guarded(g.update)
	case choice < 57:
		return g.call(pick(g, g.procedures))
	case choice < 61:
		return g.catching(g.fault)
	case choice < 68 && (g.loops != nil || g.inFunction):
		return g.jump()
	case g.depth < 3:
		return g.control()
	}
	t := pick(g, g.types)
	return g.guarded(func() string { return g.show(g.expression(t, 3), t) })
}

// show prints the value of an expression.
func (g *generator) show(x string, t *typ) string {
	name := g.name("e")
	return fmt.Sprintf("{\n%s := %s\n%s}\n", name, x, g.dump(name, t))
}

// guarded puts a statement under the conditions that keep it from panicking.
func (g *generator) guarded(statement func() string) string {
	saved := g.guards
	defer func() { g.guards = saved }()
	var guards []string
	g.guards = &guards
	text := statement()
	if guards == nil {
		return text
	}
	return fmt.Sprintf("if %s {\n%s}\n", strings.Join(guards, " && "), text)
}

func (g *generator) declaration(t *typ) string {
	value := g.unguarded(t, 1+g.IntN(2))
	if g.chance(40) && t.kind > text {
		saved := g.guards
		g.guards = nil
		value, g.guards = g.literal(t, 1), saved
	}
	form := g.oneOf("%[1]s := %[3]s", "%[1]s := %[3]s", "var %[1]s %[2]s = %[3]s", "var %[1]s = %[3]s", "var %[1]s %[2]s")
	return fmt.Sprintf(form+"\n_ = %[1]s\n", g.declare("v", t), t, value)
}

// assignment assigns to up to three places at once, and then prints the variable behind the first.
func (g *generator) assignment() string {
	var left, right []string
	text := g.guarded(func() string {
		t := pick(g, g.variables).typ
		for range max(1, g.IntN(5)-1) {
			if g.chance(50) {
				t = pick(g, g.types)
			}
			if x := g.place(t, write); x != "" {
				value := g.operand(t, g.IntN(4))
				if value == x {
					value = g.literal(t, 1)
				}
				left, right = append(left, x), append(right, value)
			}
		}
		if left == nil {
			return ""
		}
		return strings.Join(left, ", ") + " = " + strings.Join(right, ", ") + "\n"
	})
	for _, v := range g.variables {
		if left != nil && !g.leaf && rootOf(left[0]) == v.name {
			text += g.dump(v.name, v.typ)
		}
	}
	return text
}

// rootOf returns the variable with which a place starts.
func rootOf(place string) string {
	return strings.FieldsFunc(place, func(r rune) bool { return strings.ContainsRune("(*).[", r) })[0]
}

// update returns a statement that changes a value in place.
func (g *generator) update() string {
	// on applies a form to a place whose type passes a test.
	on := func(use access, test func(*typ) bool, form func(x string, t *typ) string) func() string {
		return func() string {
			if t := g.typeWhere(test); t != nil {
				if x := g.place(t, use); x != "" {
					return form(x, t) + "\n"
				}
			}
			return ""
		}
	}
	kinds := func(kinds ...kind) func(*typ) bool { return func(t *typ) bool { return t.is(kinds...) } }
	return g.try(
		on(write, kinds(signed, unsigned), func(x string, t *typ) string {
			y := g.expression(t, 2)
			return x + g.oneOf("++", "--", " <<= 3", " >>= "+y+"&7", " /= "+y+"|1", " %= 5", " "+g.oneOf("+", "-", "*", "^", "|", "&^")+"= "+y)
		}),
		on(write, kinds(float, complexNumber), func(x string, t *typ) string {
			return x + g.oneOf("++", " += "+g.operand(t, 2), " /= "+g.expression(t, 1))
		}),
		on(write, kinds(text), func(x string, t *typ) string { return x + " += short(" + g.expression(t, 1) + ", 2)" }),
		on(read, kinds(table), func(x string, t *typ) string {
			key := g.simple(t.key)
			found := fmt.Sprintf("if e, ok := %s[%s]; trace(\"found\", ok) || true {\n%s%s}", x, key, g.print("ok"), g.dump("e", t.elem))
			return g.oneOf("delete("+x+", "+key+")", found, found, "clear("+x+")")
		}),
		on(read, kinds(slice), func(x string, t *typ) string {
			if t.elem.ordered() && g.chance(50) {
				return "slices.Sort(" + x + ")"
			}
			return g.oneOf("clear("+x+")", "slices.Reverse("+x+")", g.print("copy("+x+", "+g.expression(t, 2)+")"),
				fmt.Sprintf("_ = append(%s, %s)\n%s", x, g.simple(t.elem), g.print("len("+x+")")))
		}),
		on(address, func(t *typ) bool { return t.methods }, func(x string, t *typ) string {
			form := g.oneOf("%[1]s.Bump(%[3]s)", "(*%[2]s).Bump(&%[1]s, %[3]s)", "id(%[1]s.Bump)(%[3]s)", "Bumper(&%[1]s).Bump(%[3]s)")
			return fmt.Sprintf(form, x, t, g.operand(intType, 1))
		}),
		on(read, kinds(summer), func(x string, _ *typ) string {
			return fmt.Sprintf("if b, ok := %s.(Bumper); ok {\nb.Bump(%s)\n}", x, g.simple(intType))
		}),
		on(read, kinds(anything), func(x string, _ *typ) string {
			t := g.typeWhere((*typ).boxable)
			return fmt.Sprintf("{\ne, ok := %s.(%s)\n%s}", x, t, g.print("e, ok"))
		}),
	)
}

func (g *generator) call(proc procedure) string {
	return g.catching(func() string {
		return g.guarded(func() string {
			var args, results []string
			for _, t := range proc.params {
				args = append(args, g.operand(t, 2))
			}
			if proc.variadic {
				args = append(args, g.oneOf("", "4", "5, "+g.simple(intType), "[]int{}..."))
			}
			call := fmt.Sprintf("%s(%s)\n", proc.name, strings.Join(args, ", "))
			if proc.results == nil {
				return call
			}
			var after string
			for _, t := range proc.results {
				results = append(results, g.name("e"))
				after += g.dump(results[len(results)-1], t)
			}
			return fmt.Sprintf("{\n%s := %s%s}\n", strings.Join(results, ", "), call, after)
		})
	})
}

// catching returns statements that may panic, in a function that recovers unless a caller will.
func (g *generator) catching(statements func() string) string {
	if g.mayPanic && g.chance(50) {
		return statements()
	}
	defer g.enter()()
	g.loops, g.results, g.inFunction, g.mayPanic = nil, nil, true, true
	return fmt.Sprintf("func() {\ndefer catch(%q)\n%s}()\n", g.name("#"), statements())
}

// fault returns a statement with one chance to panic.
func (g *generator) fault() string {
	n, whole, t := g.simple(intType), g.typeOf(signed, unsigned), pick(g, g.types)
	// bare applies a form to a place, without the guards that it needs.
	bare := func(use access, form func(x string) string) func() string {
		return func() string {
			saved := g.guards
			defer func() { g.guards = saved }()
			g.guards = new([]string)
			if x := g.place(t, use); x != "" && len(*g.guards) == 1 {
				return form(x)
			}
			return ""
		}
	}
	return g.try(
		bare(read, func(x string) string { return g.show(x, t) }),
		bare(write, func(x string) string { return x + " = " + g.simple(t) + "\n" }),
		func() string { return g.print(g.simple(whole) + g.oneOf(" / ", " % ", " << ") + g.simple(whole)) },
		func() string {
			return g.print(g.oneOf("[]int{1, 2, 3}", `"abc"`, "new([3]int)") + fmt.Sprintf(g.oneOf("[%s%%8]", "[%s%%8:]", "[:%s%%8]", "[2:%s%%8]"), n))
		},
		func() string { return g.print(fmt.Sprintf("%s.(%s)", g.simple(anyType), g.typeWhere((*typ).boxable))) },
		func() string { return g.print(g.simple(summerType) + ".Sum()") },
		func() string {
			return g.print(fmt.Sprintf(g.oneOf("make([]int, %s%%3-1)", "[2]int(make([]int, %s&3))", "any([]int{%s}) == any([]int{})"), n))
		},
		func() string {
			value := g.oneOf(n, `"boom"`, "Fault{"+n+"}", `fmt.Errorf("wrapped: %w", Fault{1})`, `errors.New("plain")`)
			return fmt.Sprintf("if %s {\npanic(%s)\n}\n", g.unguarded(boolType, 1), value)
		},
	)
}

func (g *generator) returns() string {
	if g.results == nil || g.chance(25) {
		return "return\n"
	}
	var values []string
	for _, result := range g.results {
		values = append(values, g.unguarded(result.typ, g.IntN(3)))
	}
	return "return " + strings.Join(values, ", ") + "\n"
}

func (g *generator) jump() string {
	if g.inFunction && (g.loops == nil || g.chance(30)) {
		if g.chance(65) {
			return g.deferral()
		}
		return fmt.Sprintf("if %s {\n%s}\n", g.unguarded(boolType, 2), g.returns())
	}
	return fmt.Sprintf("if %s {\n%s %s\n}\n", g.unguarded(boolType, 2), g.oneOf("break", "continue"), g.oneOf("", pick(g, g.loops)))
}

func (g *generator) deferral() string {
	if g.chance(30) || g.depth > 3 {
		return "defer " + g.print(g.unguarded(g.typeWhere((*typ).printable), 1))
	}
	defer g.enter()()
	g.loops, g.results = nil, nil
	return fmt.Sprintf("defer func() {\n%s%s}()\n", g.oneOf("", g.print("recover()")), g.statements(2))
}
