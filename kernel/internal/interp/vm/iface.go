package vm

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// The functions in this file take real types. Each operation comes in two forms: one on the words
// of interface values, for the accelerator, and the same on boxed values, for yaegi.

// TabOf returns a function that gives the first word of an interface value that holds a t.
func (m *Machine) TabOf(t, iface reflect.Type) func() unsafe.Pointer {
	tab := rtype.Tab(iface, t)
	return func() unsafe.Pointer {
		if now := m.latest(t); now != t {
			return m.latestTab(iface, now)
		}
		return tab
	}
}

// Box returns func(T) I, which puts a value of type t in an interface.
func (m *Machine) Box(t, iface reflect.Type) rtype.Implementation {
	tab := m.TabOf(t, iface)
	return func(args []reflect.Value) []reflect.Value {
		return results(rtype.Words{Tab: tab(), Data: rtype.Unpack(rtype.Cast(args[0], t).Interface()).Data}.Value(iface))
	}
}

// ReboxWords returns the conversion between two interface types.
func (m *Machine) ReboxWords(from, to reflect.Type) func(rtype.Words) rtype.Words {
	hasMethods := from.NumMethod() > 0
	return func(w rtype.Words) rtype.Words {
		if w.Tab != nil {
			w.Tab = m.latestTab(to, m.latest(reflect.TypeOf(w.Any(hasMethods))))
		}
		return w
	}
}

// Rebox returns func(I) J, which converts between interface types.
func (m *Machine) Rebox(from, to reflect.Type) rtype.Implementation {
	convert := m.ReboxWords(from, to)
	return func(args []reflect.Value) []reflect.Value { return results(convert(rtype.WordsOf(args[0])).Value(to)) }
}

// RenewWords returns a function that gives an interface value the latest form of its type. The key of
// a map needs that: the runtime compares keys, and a goroutine or a closure may have kept an older form.
func (m *Machine) RenewWords(iface reflect.Type) func(rtype.Words) rtype.Words {
	convert := m.ReboxWords(iface, iface)
	return func(w rtype.Words) rtype.Words {
		if m.generations.Load() == nil {
			return w
		}
		return convert(w)
	}
}

// AssertWords returns a type assertion. Without commaOK it panics where it would return false.
// If the asserted type is no interface, only the data word of the result has a meaning.
func (m *Machine) AssertWords(from, to reflect.Type, commaOK bool) func(rtype.Words) (rtype.Words, bool) {
	hasMethods, toInterface := from.NumMethod() > 0, to.Kind() == reflect.Interface
	var usual unsafe.Pointer
	if !toInterface {
		usual = rtype.Tab(from, to)
	}
	return func(w rtype.Words) (rtype.Words, bool) {
		if w.Tab == usual && usual != nil {
			return w, true
		}
		t := m.latest(reflect.TypeOf(w.Any(hasMethods)))
		switch {
		case t == nil:
		case toInterface:
			w.Tab = rtype.Tab(m.latest(to), t)
			if w.Tab != nil {
				return w, true
			}
		case t == m.latest(to):
			return w, true
		default:
			m.refuseNamesake(t, to)
		}
		if !commaOK {
			panic(assertionError(from, t, to))
		}
		return rtype.Words{}, false
	}
}

// Assert returns func(I) (T, bool), or without commaOK func(I) T: the type assertion.
func (m *Machine) Assert(from, to reflect.Type, commaOK bool) rtype.Implementation {
	assert := m.AssertWords(from, to, commaOK)
	return func(args []reflect.Value) []reflect.Value {
		w, ok := assert(rtype.WordsOf(args[0]))
		var v reflect.Value
		switch {
		case !ok:
			v = reflect.Zero(to)
		case to.Kind() == reflect.Interface:
			v = w.Value(to)
		default:
			v = reflect.ValueOf(w.Any(from.NumMethod() > 0))
		}
		if commaOK {
			return results(v, reflect.ValueOf(ok))
		}
		return results(v)
	}
}

func assertionError(from, have, want reflect.Type) runtimeError {
	var text string
	switch {
	case have == nil && want.Kind() == reflect.Interface:
		text = fmt.Sprintf("interface is nil, not %v", want)
	case have == nil:
		text = fmt.Sprintf("%v is nil, not %v", from, want)
	case want.Kind() == reflect.Interface:
		text = fmt.Sprintf("%v is not %v: missing method %s", have, want, missingMethod(have, want))
	case have.String() == want.String():
		text = fmt.Sprintf("%v is %v, not %v (types from different scopes)", from, have, want)
	default:
		text = fmt.Sprintf("%v is %v, not %v", from, have, want)
	}
	return runtimeError("interface conversion: " + text)
}

func missingMethod(t, iface reflect.Type) string {
	for m := range iface.Methods() {
		if !rtype.HasMethod(t, m) {
			return m.Name
		}
	}
	return ""
}

// A Dispatch finds the method for a call through an interface.
type Dispatch struct {
	Index    int // in the method table
	standIns []standIn
}

type standIn struct {
	receiver reflect.Type
	method   unsafe.Pointer
}

// Replace has calls on a pointer type go to the kernel's own version of the method.
// The kernel must be able to interrupt a Lock, say, however it is called.
func (d *Dispatch) Replace(receiver reflect.Type, method reflect.Value) {
	d.standIns = append(d.standIns, standIn{receiver, rtype.FuncPointer(method)})
}

// Method returns a function that takes the data word of w as its receiver.
func (d *Dispatch) Method(w rtype.Words) unsafe.Pointer {
	if w.Tab == nil {
		panic(NilPointer)
	}
	for _, s := range d.standIns {
		if reflect.TypeOf(w.Any(true)) == s.receiver {
			return s.method
		}
	}
	return w.Method(d.Index)
}

// Invoke returns func(I, args...) results, which calls the method. That has type signature.
func (d *Dispatch) Invoke(signature reflect.Type) rtype.Implementation {
	s := rtype.SignatureOf(signature)
	return func(args []reflect.Value) []reflect.Value {
		w := rtype.WordsOf(args[0])
		method := d.Method(w)
		args[0] = reflect.ValueOf(w.Data)
		if closure := s.ClosureOf(method); closure != nil {
			return closure.Handler.Call(closure, args)
		}
		return s.Value(method).Call(args)
	}
}

// CheckReceiver is func(I), which panics if the interface is nil.
func CheckReceiver(args []reflect.Value) []reflect.Value {
	if rtype.WordsOf(args[0]).Tab == nil {
		panic(NilPointer)
	}
	return nil
}

// Equal returns func(T, T) bool for an interface, struct or array type, which tests == or !=.
func (m *Machine) Equal(t reflect.Type, want bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		x, y := rtype.Cast(args[0], t).Interface(), rtype.Cast(args[1], t).Interface()
		return results(reflect.ValueOf(m.AreEqual(x, y) == want))
	}
}

// AreEqual is x == y, where a type that was declared again counts as its latest form.
func (m *Machine) AreEqual(x, y any) bool { return m.renew(x) == m.renew(y) }
