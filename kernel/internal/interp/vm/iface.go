package vm

import (
	"fmt"
	"reflect"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// The functions in this file take real types.

// Box returns func(T) I, which puts a value of type t in an interface.
func (m *Machine) Box(t, iface reflect.Type) rtype.Implementation {
	tab := rtype.Tab(iface, t)
	return func(args []reflect.Value) []reflect.Value {
		w := rtype.Words{Tab: tab, Data: rtype.Unpack(rtype.Cast(args[0], t).Interface()).Data}
		if now := m.latest(t); now != t {
			w.Tab = m.tabOf(iface, now)
		}
		return results(w.Value(iface))
	}
}

func (m *Machine) dynamic(v reflect.Value, hasMethods bool) (rtype.Words, reflect.Type) {
	w := rtype.WordsOf(v)
	return w, m.latest(reflect.TypeOf(w.Any(hasMethods)))
}

// Rebox returns func(I) J, which converts between interface types.
func (m *Machine) Rebox(from, to reflect.Type) rtype.Implementation {
	hasMethods := from.NumMethod() > 0
	return func(args []reflect.Value) []reflect.Value {
		w, t := m.dynamic(args[0], hasMethods)
		if t != nil {
			w.Tab = m.tabOf(to, t)
		}
		return results(w.Value(to))
	}
}

// Assert returns func(I) (T, bool), or without commaOK func(I) T: the type assertion.
func (m *Machine) Assert(from, to reflect.Type, commaOK bool) rtype.Implementation {
	hasMethods, toInterface := from.NumMethod() > 0, to.Kind() == reflect.Interface
	return func(args []reflect.Value) []reflect.Value {
		w, t := m.dynamic(args[0], hasMethods)
		var v reflect.Value
		switch {
		case t == nil:
		case toInterface:
			if w.Tab = rtype.Tab(m.latest(to), t); w.Tab != nil {
				v = w.Value(to)
			}
		case t == m.latest(to):
			v = reflect.ValueOf(w.Any(hasMethods))
		default:
			m.refuseNamesake(t, to)
		}
		switch {
		case commaOK && v.IsValid():
			return results(v, reflect.ValueOf(true))
		case commaOK:
			return results(reflect.Zero(to), reflect.ValueOf(false))
		case !v.IsValid():
			panic(assertionError(from, t, to))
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

// Invoke returns func(I, args...) results, which calls method i of an interface value.
// The method has type signature, with the data word as its receiver.
func Invoke(i int, signature reflect.Type) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		w := rtype.WordsOf(args[0])
		if w.Tab == nil {
			panic(errNilPointer)
		}
		args[0] = reflect.ValueOf(w.Data)
		method, impl := w.Method(i, signature)
		if impl != nil {
			return impl(args)
		}
		return method.Call(args)
	}
}

// CheckReceiver is func(I), which panics if the interface is nil.
func CheckReceiver(args []reflect.Value) []reflect.Value {
	if rtype.WordsOf(args[0]).Tab == nil {
		panic(errNilPointer)
	}
	return nil
}

// Equal returns func(T, T) bool for an interface, struct or array type, which tests == or !=.
func (m *Machine) Equal(t reflect.Type, want bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		x, y := rtype.Cast(args[0], t).Interface(), rtype.Cast(args[1], t).Interface()
		return results(reflect.ValueOf((m.renew(x) == m.renew(y)) == want))
	}
}
