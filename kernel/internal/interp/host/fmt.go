package host

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// This file points fmt at the kernel's streams. It also keeps fmt from a map or slice that holds
// itself: fmt would follow that until the stack overflowed, and Go would end the process.

func (h *Host) fmt() symbols {
	fprint := func(w io.Writer, a ...any) (int, error) { return fmt.Fprint(h.direct(w), h.printable(a)...) }
	fprintln := func(w io.Writer, a ...any) (int, error) { return fmt.Fprintln(h.direct(w), h.printable(a)...) }
	fprintf := func(w io.Writer, format string, a ...any) (int, error) {
		return fmt.Fprintf(h.direct(w), format, h.printableAs(format, a)...)
	}
	return symbols{
		"Fprint": fprint, "Fprintln": fprintln, "Fprintf": fprintf,

		"Print":   func(a ...any) (int, error) { return fprint(h.stdout.current(), a...) },
		"Println": func(a ...any) (int, error) { return fprintln(h.stdout.current(), a...) },
		"Printf":  func(format string, a ...any) (int, error) { return fprintf(h.stdout.current(), format, a...) },

		"Sprint":   h.Sprint,
		"Sprintln": func(a ...any) string { return fmt.Sprintln(h.printable(a)...) },
		"Sprintf":  func(format string, a ...any) string { return fmt.Sprintf(format, h.printableAs(format, a)...) },
		"Errorf":   func(format string, a ...any) error { return fmt.Errorf(format, h.printableAs(format, a)...) },

		"Append":   func(b []byte, a ...any) []byte { return fmt.Append(b, h.printable(a)...) },
		"Appendln": func(b []byte, a ...any) []byte { return fmt.Appendln(b, h.printable(a)...) },
		"Appendf": func(b []byte, format string, a ...any) []byte {
			return fmt.Appendf(b, format, h.printableAs(format, a)...)
		},

		"Scan":   func(a ...any) (int, error) { return fmt.Fscan(h.stdin.current(), a...) },
		"Scanln": func(a ...any) (int, error) { return fmt.Fscanln(h.stdin.current(), a...) },
		"Scanf":  func(format string, a ...any) (int, error) { return fmt.Fscanf(h.stdin.current(), format, a...) },
	}
}

// Sprint is fmt.Sprint as cells have it: a value that holds itself ends the calling cell.
func (h *Host) Sprint(a ...any) string { return fmt.Sprint(h.printable(a)...) }

// printable returns the operands of a Print, or ends the cell if fmt would never finish one.
func (h *Host) printable(operands []any) []any {
	for _, operand := range operands {
		if mayNest(operand) {
			h.refuseEndless(operand, &printWalk{verb: 'v'})
		}
	}
	return operands
}

// printableAs is printable for a Printf. How far fmt looks into an operand depends on its verb,
// so fmt itself is asked to pair them, in a trial in which stand-ins print nothing.
func (h *Host) printableAs(format string, operands []any) []any {
	if !slices.ContainsFunc(operands, mayNest) {
		return operands
	}
	var checks []func()
	standIns := slices.Clone(operands)
	for i, operand := range operands {
		if _, isWidth := operand.(int); !isWidth {
			standIns[i] = standIn(func(s fmt.State, verb rune) {
				walk := &printWalk{verb: verb, isGoSyntax: verb == 'v' && s.Flag('#')}
				checks = append(checks, func() { h.refuseEndless(operand, walk) })
			})
		}
	}
	_ = fmt.Errorf(format, standIns...) // Errorf, since only it takes %w
	for _, check := range checks {
		check()
	}
	return operands
}

// A standIn is an operand that is told its verb.
type standIn func(fmt.State, rune)

func (f standIn) Format(s fmt.State, verb rune) { f(s, verb) }
func (standIn) Error() string                   { return "" }

func (h *Host) refuseEndless(operand any, walk *printWalk) {
	v, isValue := operand.(reflect.Value) // fmt prints what one of those holds
	if !isValue {
		v = reflect.ValueOf(operand)
	}
	if walk.isEndless(v, 0) {
		h.Machine.Abort(vm.Fatal, fmt.Sprintf("stack overflow: cannot print a %v that holds itself, or nests more than %d deep", v.Type(), maxPrintDepth))
	}
}

// mayNest is a quick test that spares most operands the walk, by their types alone.
func mayNest(operand any) bool {
	t := reflect.TypeOf(operand)
	if t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t != nil && (t == reflect.TypeFor[reflect.Value]() || !isShallow(t, 6))
}

// isShallow reports whether all that fmt prints of a t lies within some levels of it.
func isShallow(t reflect.Type, levels int) bool {
	switch t.Kind() {
	case reflect.Interface:
		return false
	case reflect.Array, reflect.Slice, reflect.Map:
		return levels > 0 && isShallow(t.Elem(), levels-1)
	case reflect.Struct:
		for f := range t.Fields() {
			if levels == 0 || !isShallow(f.Type, levels-1) {
				return false
			}
		}
	}
	return true
}

func hasParts(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array, reflect.Slice, reflect.Map, reflect.Struct, reflect.Interface, reflect.Pointer:
		return true
	}
	return false
}

// maxPrintDepth keeps fmt's calls well inside Go's limit on a stack.
const maxPrintDepth = 100_000

// A printWalk visits what fmt would, for one verb.
type printWalk struct {
	verb       rune
	isGoSyntax bool               // %#v
	open       map[container]bool // the maps and slices around the value being visited
}

type container struct {
	at     unsafe.Pointer
	length int
	typ    reflect.Type
}

func (w *printWalk) isEndless(v reflect.Value, depth int) bool {
	if !v.IsValid() || !hasParts(v.Type()) || v.CanInterface() && w.callsMethod(v.Type()) {
		return false
	}
	if depth > maxPrintDepth {
		return true
	}
	switch v.Kind() {
	case reflect.Interface:
		return w.isEndless(v.Elem(), depth+1)
	case reflect.Pointer:
		// fmt follows only the operand's own pointer, and only to a composite value.
		target := v.Type().Elem().Kind()
		return depth == 0 && target != reflect.Pointer && target != reflect.Interface && w.isEndless(v.Elem(), depth+1)
	case reflect.Struct:
		for i := range v.NumField() {
			if w.isEndless(v.Field(i), depth+1) {
				return true
			}
		}
		return false
	}
	return w.hasEndlessElement(v, depth)
}

// hasEndlessElement is isEndless for an array, a slice or a map. A key can hold no map or slice.
func (w *printWalk) hasEndlessElement(v reflect.Value, depth int) bool {
	if !hasParts(v.Type().Elem()) {
		return false
	}
	// A cycle is still there a few levels down, and most values are shallower than that.
	if depth > 3 && v.Kind() != reflect.Array {
		key := container{v.UnsafePointer(), v.Len(), v.Type()}
		if w.open[key] {
			return true
		}
		if w.open == nil {
			w.open = map[container]bool{}
		}
		w.open[key] = true
		defer delete(w.open, key)
	}
	for _, element := range v.Seq2() {
		if w.isEndless(element, depth+1) {
			return true
		}
	}
	return false
}

// callsMethod reports whether fmt leaves a value of type t to print itself.
func (w *printWalk) callsMethod(t reflect.Type) bool {
	switch {
	case t.NumMethod() == 0:
		return false
	case t.Implements(reflect.TypeFor[fmt.Formatter]()):
		return true
	case w.isGoSyntax:
		return t.Implements(reflect.TypeFor[fmt.GoStringer]())
	}
	return strings.ContainsRune("vsxXq", w.verb) && (t.Implements(reflect.TypeFor[error]()) || t.Implements(reflect.TypeFor[fmt.Stringer]()))
}
