package conformance

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// constant returns an untyped constant that fits a basic type. It favours the ends of the range.
func (g *generator) constant(t *typ) string {
	switch t.kind {
	case boolean:
		return g.oneOf("true", "false")
	case text:
		return g.oneOf(`""`, `"a"`, `"go"`, `"héé"`, `"世界"`, `"\xff\x00z"`, "`q\"\\`", `"walk book"`)
	case float:
		return g.oneOf("0", "1", "-2", "0.1", "2.5", "-0.75", "1e10", "3e38", "1e-40", "1.0/3", "16777217", "'a'")
	case complexNumber:
		return g.oneOf("0", "1", "2i", "1.5-0.1i", "-3+4i")
	}
	if g.chance(60) {
		return strconv.Itoa(g.IntN(9))
	}
	if t.kind == signed {
		return g.oneOf("-1", "-7", "100", fmt.Sprintf("1<<%d-1", t.size-1), fmt.Sprintf("-1<<%d", t.size-1), fmt.Sprint(int64(g.Uint64())>>(64-t.size)))
	}
	return g.oneOf("200", "'z'", fmt.Sprintf("1<<%d-1", t.size), fmt.Sprintf("1<<%d", t.size-1), fmt.Sprintf("%#x", g.Uint64()>>(64-t.size)))
}

// literal returns a new value of exactly type t, made of expressions of the given depth.
// For a basic type it is a constant.
func (g *generator) literal(t *typ, depth int) string {
	part := func(t *typ) string {
		if depth <= 0 {
			return g.literal(t, depth-1)
		}
		return g.operand(t, depth-1)
	}
	if t.kind <= text {
		return fmt.Sprintf("%s(%s)", t, g.constant(t))
	}
	if depth < -3 || g.chance(8) {
		return fmt.Sprintf("zero[%s]()", t)
	}
	var parts []string
	switch t.kind {
	case array:
		if g.chance(25) {
			return fmt.Sprintf("(%s{%d: %s})", t, g.IntN(t.size), part(t.elem))
		}
		for range t.size {
			parts = append(parts, part(t.elem))
		}
	case slice:
		if g.chance(20) {
			return fmt.Sprintf("make(%s, %d, %d)", t, g.IntN(3), 2+g.IntN(3))
		}
		for range g.IntN(4) {
			parts = append(parts, part(t.elem))
		}
	case table:
		if g.chance(20) {
			return fmt.Sprintf("make(%s)", t)
		}
		parts = append(parts, part(t.key)+": "+part(t.elem))
	case structure:
		keyed := g.chance(50)
		for _, f := range t.fields {
			if !keyed {
				parts = append(parts, part(f.typ))
			} else if g.chance(70) {
				parts = append(parts, f.name+": "+part(f.typ))
			}
		}
	case pointer:
		return fmt.Sprintf("%s(%s)", g.oneOf("ptr", "new"), part(t.elem))
	case function:
		defer g.enter()()
		g.leaf = true
		param := g.declare("a", t.key)
		return fmt.Sprintf("(%s)(func(%s %s) %s { return %s })", t, param, t.key, t.elem, g.unguarded(t.elem, depth))
	case anything:
		return "any(" + part(g.typeWhere((*typ).boxable)) + ")"
	case summer:
		if held := g.typeWhere(func(t *typ) bool { return t.methods }); held != nil {
			return fmt.Sprintf("Summer(%s(%s))", g.oneOf("", "ptr"), part(held))
		}
		return "Summer(nil)"
	}
	return "(" + t.name + "{" + strings.Join(parts, ", ") + "})"
}

// An access is what is to be done with a place.
type access int

const (
	read access = iota
	write
	address
)

// place returns a variable of type t, or a part of one, and adds the guards that it needs.
// It returns "" if there is none.
func (g *generator) place(t *typ, use access) string {
	for _, i := range g.Perm(len(g.variables)) {
		if v := g.variables[i]; use == read || !v.readOnly {
			if text, guards := g.descend(v.name, v.typ, t, use, 3); text != "" && (g.guards != nil || guards == nil) {
				g.guard(guards...)
				return text
			}
		}
	}
	return ""
}

// descend looks for a part of type want within the value x of type t.
func (g *generator) descend(x string, t, want *typ, use access, steps int) (text string, guards []string) {
	if t == want {
		return x, nil
	}
	if steps == 0 {
		return "", nil
	}
	next, guard := t.elem, ""
	switch t.kind {
	case structure:
		field := pick(g, t.fields)
		if next = field.typ; t.embeds() && field == t.fields[0] && next.kind == structure && !next.embeds() && g.chance(50) {
			field = pick(g, next.fields) // promoted
			next = field.typ
		}
		x += "." + field.name
	case array:
		x = fmt.Sprintf("%s[%s%%%d]", x, g.index(), t.size)
	case slice:
		x, guard = fmt.Sprintf("%s[%s%%uint(len(%[1]s))]", x, g.index()), "len("+x+") > 0"
	case pointer:
		x, guard = "(*"+x+")", x+" != nil"
	case table:
		if use == address || use == write && next != want {
			return "", nil
		}
		if use == write {
			guard = x + " != nil"
		}
		x += "[" + g.simple(t.key) + "]"
	default:
		return "", nil
	}
	text, guards = g.descend(x, next, want, use, steps-1)
	if guard != "" {
		guards = slices.Insert(guards, 0, guard)
	}
	return text, guards
}

// simple returns a variable or a literal, which can be evaluated twice.
func (g *generator) simple(t *typ) string {
	for _, i := range g.Perm(len(g.variables)) {
		if g.variables[i].typ == t && g.chance(60) {
			return g.variables[i].name
		}
	}
	if t.kind <= text {
		return "id(" + g.literal(t, 0) + ")"
	}
	return g.literal(t, 0)
}

func (g *generator) index() string {
	if g.chance(40) {
		return strconv.Itoa(g.IntN(4))
	}
	return "uint(" + g.simple(g.typeOf(signed, unsigned)) + ")"
}

func (g *generator) guard(conditions ...string) {
	for _, condition := range conditions {
		if !slices.Contains(*g.guards, condition) {
			*g.guards = append(*g.guards, condition)
		}
	}
}

// print returns a statement that prints values after a label, by which a difference can be traced.
func (g *generator) print(values string) string {
	return fmt.Sprintf("fmt.Println(%q, %s)\n", g.name("#"), values)
}

// dump returns statements that print all that can be seen of x.
func (g *generator) dump(x string, t *typ) string {
	switch {
	case t.printable() && t.kind == slice:
		return g.print(fmt.Sprintf("%s, %[1]s == nil, %[1]s[:cap(%[1]s)]", x))
	case t.printable():
		return fmt.Sprintf("fmt.Printf(\"%s %s\\n\", %s)\n", g.name("#"), g.oneOf("%v", "%v", "%+v", "%#v", "%T %[1]v"), x)
	case t.kind == structure:
		var all string
		for _, f := range t.fields {
			all += g.dump(x+"."+f.name, f.typ)
		}
		return all
	case t.is(array, slice):
		e := g.name("e")
		return fmt.Sprintf("for _, %s := range %s {\n%s}\n", e, x, g.dump(e, t.elem))
	case t.kind == table:
		return g.print("len(" + x + ")")
	case t.kind == pointer:
		return fmt.Sprintf("if %s != nil {\n%s}\n", x, g.dump("(*"+x+")", t.elem))
	case t.kind == summer:
		return fmt.Sprintf("if %s != nil {\nfmt.Printf(\"%s %%T %%d\\n\", %[1]s, %[1]s.Sum())\n}\n", x, g.name("#"))
	}
	r := g.name("e")
	return fmt.Sprintf("if %s != nil {\n%s := %[1]s(%[3]s)\n%s}\n", x, r, g.literal(t.key, 0), g.dump(r, t.elem))
}
