package conformance

import (
	"fmt"
	"testing"
)

// yaegi reads through a nil pointer without a panic, and only most uses of the result then fail.
// So each use is tried, with each kind of type.
func TestEveryUseOfANilPointerPanics(t *testing.T) {
	anyType := []string{
		"use(*p)", "v := *p; use(v)", "_ = *p", "*q = *p", "*p = *q", "m := map[int]T{0: *q}; m[0] = *p; use(len(m))",
		"use(map[int]T{0: *p})", "use(append([]T(nil), *p))", "s := make([]T, 1); s[0] = *p; use(s)", "use([]T{*p})",
		"use(struct{ f T }{*p})", "c := make(chan T, 1); c <- *p", "use(func() T { return *p }())", "func(T) {}(*p)",
		"defer func(T) {}(*p)", "var h *struct{ f T }; m := map[int]T{}; m[0] = h.f", "var a *[2]T; m := map[int]T{}; m[0] = a[1]",
	}
	comparable := []string{"use(*p == *q)", "if *q != *p { use(0) }", "use(map[T]int{}[*p])", "map[T]int{}[*p] = 1", "delete(map[T]int{}, *p)"}
	nillable := []string{"use(*p == nil)", "if nil != *p { use(0) }"}
	number := []string{"use(-*p)", "use(*q + *p)", "*q = *q * *p", "*p++", "use(float64(*p))", "use(min(*p, *q))", "if *p < *q { use(0) }"}
	sized := []string{"use(len(*p))", "for range *p { use(0) }"}
	var statements []string
	source := "package main\nimport \"fmt\"\nfunc use(any) {}\nfunc try(f func()) { defer func() { fmt.Println(recover()) }(); f() }\nfunc main() {\n"
	for _, c := range []struct {
		typ  string
		uses [][]string
	}{
		{"int", [][]string{comparable, number, {"use([]int{1}[*p])", "use(1 << *p)", "use(make([]int, *p))", "use([]int{1}[*p:])"}}},
		{"float64", [][]string{comparable, number}},
		{"bool", [][]string{comparable, {"if *p { use(0) }", "use(!*p)", "use(*p || *q)"}}},
		{"string", [][]string{comparable, sized, {"use(*p + *q)", "use((*p)[:0])", "use([]byte(*p))"}}},
		{"[]int", [][]string{nillable, sized, {"use(append(*p, 1))", "use((*p)[:0])", "use(cap(*p))", "copy(*p, *q)"}}},
		{"map[int]int", [][]string{nillable, sized, {"use((*p)[0])", "_, ok := (*p)[0]; use(ok)", "(*p)[0] = 1", "clear(*p)"}}},
		{"*int", [][]string{comparable, nillable, {"use(**p)"}}},
		{"[2]int", [][]string{comparable, {"use(p[:0])", "use(&p[0])"}}},
		{"struct{ a int }", [][]string{comparable, {"use(&p.a)"}}},
		{"struct{}", [][]string{comparable}},
		{"any", [][]string{comparable, nillable, {"_, ok := (*p).(int); use(ok)"}}},
		{"func()", [][]string{nillable, {"(*p)()"}}},
		{"chan int", [][]string{comparable, nillable, {"use(len(*p))"}}},
	} {
		for _, uses := range append(c.uses, anyType) {
			for _, use := range uses {
				statements = append(statements, fmt.Sprintf("type T = %s; p, q := *new(*T), new(T); use(p); use(q); %s", c.typ, use))
				source += "try(func() { " + statements[len(statements)-1] + " })\n"
			}
		}
	}
	source += "}\n"
	compareStatements(t, source, statements, "\n")
}
