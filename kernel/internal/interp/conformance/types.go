package conformance

import (
	"fmt"
	"slices"
	"strings"
)

type kind int

const (
	boolean kind = iota
	signed
	unsigned
	float
	complexNumber
	text
	array
	slice
	table
	structure
	pointer
	function // pure, from key to elem
	anything // any, which holds only comparable and printable values
	summer   // the prelude's Summer
)

// A typ is a type of the program. Two are identical only if they are the same pointer.
type typ struct {
	name      string
	kind      kind
	size      int // bits of a number, or length of an array
	key, elem *typ
	fields    []variable
	base      *typ // what a defined type converts to
	methods   bool // has Sum, and its pointer has Bump
}

func (t *typ) String() string { return t.name }

func (t *typ) is(kinds ...kind) bool { return slices.Contains(kinds, t.kind) }

func (t *typ) ordered() bool { return t.is(signed, unsigned, float, text) }

// free reports whether none of t's parts has any of the kinds.
func (t *typ) free(kinds ...kind) bool {
	return !t.is(kinds...) && (t.elem == nil || t.elem.free(kinds...)) &&
		!slices.ContainsFunc(t.fields, func(f variable) bool { return !f.typ.free(kinds...) })
}

func (t *typ) printable() bool { return t.free(pointer, function, summer) }

func (t *typ) comparable() bool { return t.kind == pointer || t.free(slice, table, function, summer) }

func (t *typ) boxable() bool { return t.printable() && t.comparable() && t.kind != anything }

var (
	intType    = &typ{name: "int", kind: signed, size: 64}
	boolType   = &typ{name: "bool", kind: boolean}
	stringType = &typ{name: "string", kind: text}
	anyType    = &typ{name: "any", kind: anything}
	summerType = &typ{name: "Summer", kind: summer}
	numbers    = []*typ{
		{name: "int8", kind: signed, size: 8}, {name: "int16", kind: signed, size: 16},
		{name: "int32", kind: signed, size: 32}, {name: "int64", kind: signed, size: 64},
		{name: "uint8", kind: unsigned, size: 8}, {name: "uint16", kind: unsigned, size: 16},
		{name: "uint32", kind: unsigned, size: 32}, {name: "uint64", kind: unsigned, size: 64},
		{name: "uint", kind: unsigned, size: 64}, {name: "uintptr", kind: unsigned, size: 64},
		{name: "float32", kind: float, size: 32}, {name: "float64", kind: float, size: 64},
		{name: "complex64", kind: complexNumber, size: 64}, {name: "complex128", kind: complexNumber, size: 128},
	}
)

// typeWhere picks one of the program's types that passes a test, or returns nil.
func (g *generator) typeWhere(test func(*typ) bool) *typ {
	for _, i := range g.Perm(len(g.types)) {
		if test(g.types[i]) {
			return g.types[i]
		}
	}
	return nil
}

func (g *generator) typeOf(kinds ...kind) *typ {
	return g.typeWhere(func(t *typ) bool { return t.is(kinds...) })
}

// declareTypes chooses the program's types. They are few, so that variables of the same type often meet.
func (g *generator) declareTypes() (declarations []string) {
	g.types = []*typ{intType, boolType, stringType, anyType, summerType}
	for _, i := range g.Perm(len(numbers))[:3] {
		g.types = append(g.types, numbers[i])
	}
	for len(g.types) < 18 {
		t := g.compose()
		if slices.ContainsFunc(g.types, func(u *typ) bool { return u.name == t.name }) {
			continue
		}
		if t.name == "" || !t.is(pointer) && g.chance(35) {
			var declaration string
			t, declaration = g.define(t)
			declarations = append(declarations, declaration)
		}
		g.types = append(g.types, t)
	}
	return declarations
}

// compose returns a type made of earlier ones. It has no name if it must be defined.
func (g *generator) compose() *typ {
	elem, other := pick(g, g.types), pick(g, g.types)
	switch g.IntN(11) {
	case 0, 1:
		return &typ{base: g.typeWhere(func(t *typ) bool { return t.kind <= text })}
	case 2:
		size := 1 + g.IntN(3)
		return &typ{name: fmt.Sprintf("[%d]%s", size, elem), kind: array, size: size, elem: elem}
	case 3, 4:
		return &typ{name: "[]" + elem.name, kind: slice, elem: elem}
	case 5:
		key := g.typeWhere(func(t *typ) bool { return t.boxable() && t.free(float, complexNumber, anything) })
		return &typ{name: fmt.Sprintf("map[%s]%s", key, elem), kind: table, key: key, elem: elem}
	case 6:
		elem = g.types[len(g.types)-1-g.IntN(4)]
		return &typ{name: "*" + elem.name, kind: pointer, elem: elem}
	case 7:
		return &typ{name: fmt.Sprintf("func(%s) %s", other, elem), kind: function, key: other, elem: elem}
	case 8:
		fields := []variable{{name: "First", typ: elem}, {name: "Second", typ: other}}
		return &typ{name: fmt.Sprintf("Pair[%s, %s]", elem, other), kind: structure, fields: fields}
	}
	t := &typ{kind: structure}
	var lines []string
	if embedded := g.typeWhere(func(t *typ) bool { return t.methods }); embedded != nil && g.chance(50) {
		t.fields, lines = append(t.fields, variable{name: embedded.name, typ: embedded}), append(lines, embedded.name)
	}
	for range 1 + g.IntN(3) {
		field := variable{name: g.name(g.oneOf("x", "X")), typ: pick(g, g.types)}
		t.fields, lines = append(t.fields, field), append(lines, field.name+" "+field.typ.name)
	}
	if t.name = "struct{ " + strings.Join(lines, "; ") + " }"; g.chance(75) || t.embeds() {
		return &typ{base: t}
	}
	return t
}

func (t *typ) embeds() bool { return len(t.fields) > 0 && t.fields[0].name == t.fields[0].typ.name }

// define returns a defined type with methods, and its declaration.
func (g *generator) define(base *typ) (*typ, string) {
	if base.name == "" {
		base = base.base
	}
	t := *base
	t.name, t.base = g.name("T"), base
	defer g.enter()()
	g.leaf = true
	g.variables = []variable{{name: "t", typ: &t}}
	source := fmt.Sprintf("type %s %s\n", &t, base)
	if !t.embeds() || g.chance(40) { // or else the methods are promoted
		source += fmt.Sprintf("func (t %s) Sum() int { return %s }\n", &t, g.unguarded(intType, 2))
		g.variables = append(g.variables, variable{name: "n", typ: intType})
		source += fmt.Sprintf("func (p *%s) Bump(n int) {\nt := *p\n%s*p = t\n}\n", &t, g.assignment())
	}
	if g.chance(25) {
		source += fmt.Sprintf("func (t %s) String() string { return fmt.Sprint(\"<\", t.Sum(), \">\") }\n", &t)
	}
	t.methods = true
	return &t, source
}
