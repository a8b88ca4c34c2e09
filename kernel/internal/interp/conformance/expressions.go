package conformance

import "fmt"

// operand returns an expression of type t that may be a constant.
func (g *generator) operand(t *typ, depth int) string {
	if g.chance(25) {
		return g.literal(t, depth)
	}
	return g.expression(t, depth)
}

// unguarded returns an expression that is safe wherever it stands.
func (g *generator) unguarded(t *typ, depth int) string {
	saved := g.guards
	defer func() { g.guards = saved }()
	g.guards = nil
	return g.expression(t, depth)
}

// expression returns an expression of exactly type t. It is never a constant, which might overflow.
func (g *generator) expression(t *typ, depth int) string {
	var x string
	switch {
	case depth <= 0 || g.chance(20):
	case g.chance(30):
		x = g.ofAnyType(t, depth-1)
	case t.kind == boolean:
		x = fmt.Sprintf("%s(%s)", t, g.condition(depth-1))
	case t.is(signed, unsigned):
		x = g.integer(t, depth-1)
	case t.is(float, complexNumber):
		x = g.inexact(t, depth-1)
	case t.kind == text:
		x = g.text(t, depth-1)
	default:
		x = g.composite(t, depth-1)
	}
	if x == "" {
		x = g.place(t, read)
	}
	if x == "" {
		if x = g.literal(t, min(depth, 0)); t.kind <= text {
			x = "id(" + x + ")"
		}
	}
	return x
}

// binary joins two operands of type t, of which at most one is a constant.
func (g *generator) binary(t *typ, depth int, operators ...string) string {
	a, b := g.expression(t, depth), g.operand(t, depth)
	if t.kind <= text && g.chance(20) {
		b = "(" + g.constant(t) + ")"
	}
	if g.chance(30) {
		a, b = b, a
	}
	return fmt.Sprintf("(%s %s %s)", a, pick(g, operators), b)
}

func (g *generator) ofAnyType(t *typ, depth int) string {
	x := func() string { return g.operand(t, depth) }
	return g.try(
		func() string { return fmt.Sprintf("trace(%q, %s)", g.name("#"), x()) },
		func() string { return fmt.Sprintf("choose(%s, %s, %s)", g.condition(depth), x(), x()) },
		func() string { return fmt.Sprintf("func() %s { return %s }()", t, x()) },
		func() string {
			return g.oneOf(
				fmt.Sprintf("new(Stack[%s]).Push(%s).Top()", t, x()),
				fmt.Sprintf("(Pair[%s, int]{First: %s}).Swap().Second", t, x()))
		},
		func() string {
			if t.is(anything, summer) {
				return ""
			}
			return fmt.Sprintf("any(%s).(%s)", x(), t)
		},
		func() string {
			if t.base == nil {
				return ""
			}
			return fmt.Sprintf("%s((%s)(%s))", t, t.base, g.expression(t, depth))
		},
		func() string {
			f := g.typeWhere(func(f *typ) bool { return f.kind == function && f.elem == t })
			if f == nil {
				return ""
			}
			return g.through(f, func(callee string) string { return callee + "(" + g.operand(f.key, depth) + ")" })
		},
		func() string {
			if !t.ordered() {
				return ""
			}
			return fmt.Sprintf("%s(%s, %s)", g.oneOf("min", "max", "cmp.Or"), g.expression(t, depth), x())
		},
	)
}

// through uses a function or an interface, if there is one, under the guard that it is not nil.
func (g *generator) through(t *typ, use func(x string) string) string {
	if g.leaf || g.guards == nil {
		return ""
	}
	x := g.place(t, read)
	if x == "" {
		return ""
	}
	g.guard(x + " != nil")
	return use(x)
}

func (g *generator) condition(depth int) string {
	switch g.IntN(7) {
	case 0:
		return g.binary(boolType, depth, "&&", "||")
	case 1:
		return "!" + g.expression(boolType, depth)
	case 2, 3:
		return g.binary(g.typeWhere((*typ).comparable), depth, "==", "!=")
	case 4:
		x := g.expression(g.typeOf(slice, table, pointer, function, anything, summer), depth)
		return g.oneOf("("+x+" == nil)", "(nil != "+x+")")
	}
	return g.binary(g.typeWhere((*typ).ordered), depth, "<", "<=", ">", ">=")
}

func (g *generator) integer(t *typ, depth int) string {
	x := func() string { return g.expression(t, depth) }
	switch g.IntN(10) {
	case 0, 1, 2:
		return g.binary(t, depth, "+", "-", "*", "&", "|", "^", "&^")
	case 3:
		return fmt.Sprintf("(%s %s %s)", x(), g.oneOf("/", "%"), g.oneOf("3", "8", "("+x()+" | 1)"))
	case 4:
		count := g.oneOf("1", "7", "33", "64", "("+g.expression(g.typeOf(signed, unsigned), depth)+" & 71)")
		return fmt.Sprintf("(%s %s %s)", x(), g.oneOf("<<", ">>"), count)
	case 5:
		return g.oneOf("(-"+x()+")", "(^"+x()+")", "total("+x()+", 5)", fmt.Sprintf("%s(1<<(%s&15))", t, x()))
	case 6, 7:
		from := g.typeOf(signed, unsigned, float)
		if from.kind == float {
			return fmt.Sprintf("%s(bound(%s, %d))", t, g.expression(from, depth), map[kind]int{signed: -100}[t.kind])
		}
		return fmt.Sprintf("%s(%s)", t, g.expression(from, depth))
	}
	return t.name + "(" + g.try(
		func() string { return "len(" + g.expression(g.typeOf(text, slice, table), depth) + ")" },
		func() string { return "(" + g.expression(g.typeOf(text), depth) + ` + "xyzw")[` + g.index() + "%4]" },
		func() string { return g.through(summerType, func(x string) string { return x + ".Sum()" }) },
		func() string {
			of := g.typeWhere((*typ).ordered)
			return fmt.Sprintf("cmp.Compare(%s, %s)", g.operand(of, depth), g.operand(of, depth))
		},
		func() string {
			of := g.typeWhere(func(t *typ) bool { return t.methods })
			if of == nil {
				return ""
			}
			receiver := g.operand(of, depth)
			return g.oneOf(receiver+".Sum()", of.name+".Sum("+receiver+")", "id("+receiver+".Sum)()", "ptr("+receiver+").Sum()")
		},
	) + ")"
}

func (g *generator) inexact(t *typ, depth int) string {
	switch choice := g.IntN(6); {
	case choice == 0:
		return "(-" + g.expression(t, depth) + ")"
	case choice == 1:
		return fmt.Sprintf("(%s / %s)", g.operand(t, depth), g.expression(t, depth))
	case choice > 3:
		return t.name + g.binary(t, depth, "+", "-", "*")
	case t.kind == complexNumber:
		part := func() string {
			return fmt.Sprintf("float%d(%s)", t.size/2, g.expression(g.typeOf(signed, float), depth))
		}
		return fmt.Sprintf("%s(complex(%s, %s))", t, part(), part())
	}
	from := g.typeOf(signed, unsigned, float, complexNumber)
	if from.kind == complexNumber {
		return fmt.Sprintf("%s(%s(%s))", t, g.oneOf("real", "imag"), g.expression(from, depth))
	}
	return fmt.Sprintf("%s(%s)", t, g.expression(from, depth))
}

func (g *generator) text(t *typ, depth int) string {
	switch g.IntN(6) {
	case 0:
		return fmt.Sprintf("%s(rune(%s))", t, g.expression(g.typeOf(signed, unsigned), depth))
	case 1:
		return fmt.Sprintf("%s(%s(%s))", t, g.oneOf("[]byte", "[]rune"), g.expression(g.typeOf(text), depth))
	case 2:
		return fmt.Sprintf("(%s + \"....\")[%s%%4:]", g.expression(t, depth), g.index())
	case 3:
		return fmt.Sprintf("short(%s(fmt.Sprint(%s)), 20)", t, g.expression(g.typeWhere((*typ).printable), depth))
	}
	return "short(" + g.binary(t, depth, "+") + ", 20)"
}

func (g *generator) composite(t *typ, depth int) string {
	switch {
	case g.chance(35):
	case t.kind == slice:
		x := g.expression(t, depth)
		return g.try(
			func() string { return fmt.Sprintf("fit(append(fit(%s), %s))", x, g.operand(t.elem, depth)) },
			func() string { return fmt.Sprintf("fit(append(fit(%s), %s...))", x, g.expression(t, depth)) },
			func() string { return "fit(slices.Clone(" + x + "))" },
			func() string {
				s := g.simple(t)
				if s[0] != 'v' && s[0] != 'g' {
					return ""
				}
				return fmt.Sprintf(g.oneOf("%s[len(%[1]s)/2:]", "%s[:len(%[1]s)/2]", "%s[:cap(%[1]s)]", "%s[:len(%[1]s)/2:len(%[1]s)]"), s)
			},
			func() string {
				if from := g.typeWhere(func(a *typ) bool { return a.kind == array && a.elem == t.elem }); from != nil {
					if x := g.place(from, address); x != "" {
						return fmt.Sprintf("(%s)(%s[:])", t, x)
					}
				}
				return ""
			},
		)
	case t.kind == table:
		return "maps.Clone(" + g.expression(t, depth) + ")"
	case t.kind == pointer:
		if x := g.place(t.elem, address); x != "" {
			return "(&" + x + ")"
		}
	case t.kind == summer:
		if of := g.typeWhere(func(t *typ) bool { return t.methods }); of != nil {
			if x := g.place(of, address); x != "" {
				return "Summer(&" + x + ")"
			}
		}
	}
	return g.literal(t, depth+1)
}
