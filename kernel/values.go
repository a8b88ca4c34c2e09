package kernel

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/stdlib/display"
)

// Set defines a top-level variable or function, with the type that value has in the host.
// To share a variable, and not a copy of it, pass a pointer.
func (k *Kernel) Set(name string, value any) error {
	if !token.IsIdentifier(name) || name == "_" {
		return fmt.Errorf("cannot set %q: it is not a Go identifier", name)
	}
	if value == nil {
		return fmt.Errorf("cannot set %s to nil, which has no type; pass a typed nil", name)
	}
	k.machine.ExpectEvents() // the host may send on a channel in it
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.session == nil {
		return ErrClosed
	}
	v := reflect.ValueOf(value)
	variable(k.session.Set(name, k.adopter.Type(v.Type())), v.Type()).Set(v)
	return nil
}

// Get returns the value of a top-level variable or function. A function panics in its caller
// as a compiled one would, and no interrupt reaches it.
func (k *Kernel) Get(name string) (any, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.session == nil {
		return nil, false
	}
	switch obj, b := k.session.Lookup(name); obj := obj.(type) {
	case *types.Var:
		return k.valueOf(obj).Interface(), true
	case *types.Func:
		if t := k.compiler.Real(obj.Type()); t != nil && token.IsIdentifier(name) {
			return rtype.Cast(b.Func.Value(rtype.Callable(t)), t).Interface(), true
		}
	}
	return nil, false
}

func (k *Kernel) valueOf(v *types.Var) reflect.Value {
	_, b := k.session.Lookup(v.Name())
	return variable(b, k.compiler.Real(v.Type()))
}

// Variables lists the top-level variables by name. It runs no code of the user's.
// While a cell or a goroutine of one is running, they have no previews.
func (k *Kernel) Variables() []Variable {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.session == nil {
		return nil
	}
	var list []Variable
	variables := k.session.Variables()
	for _, v := range variables {
		list = append(list, Variable{Name: v.Name(), Type: k.session.TypeString(v.Type())})
	}
	k.machine.WhileQuiet(func() { // a cell that is waiting may wake at any moment
		for i, v := range variables {
			list[i].Preview = display.Preview(k.valueOf(v).Interface())
		}
	})
	return list
}
