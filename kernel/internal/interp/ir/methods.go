package ir

import (
	"go/types"
	"reflect"
	"slices"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// methodSet returns t's methods, but for private ones of embedded compiled types whose
// signatures mention types that no exported name leads to. No interface of a cell's can ask for those.
func (u *Unit) methodSet(t types.Type) []*types.Selection {
	unknown := func(n *types.Named) bool {
		_, known := u.compiler.linker.Type(n.Obj().Pkg().Path(), n.Obj().Name())
		return !known
	}
	return slices.DeleteFunc(slices.Collect(types.NewMethodSet(t).Methods()), func(sel *types.Selection) bool {
		return !sel.Obj().Exported() && sel.Obj().Pkg().Path() != "main" &&
			slices.ContainsFunc(spell.Mentioned(sel.Type()), func(n *types.Named) bool { return n.Obj().Pkg() != nil && unknown(n) })
	})
}

func (u *Unit) method(m types.Object, signature types.Type) rtype.Method {
	return rtype.Method{Name: m.Name(), PkgPath: privatePath(m), Type: u.Real(signature)}
}

func (u *Unit) interfaceMethods(t *types.Interface) (methods []rtype.Method) {
	for m := range t.Methods() {
		methods = append(methods, u.method(m, m.Type()))
	}
	return methods
}

// setMethods points the method tables of T and *T at their lowered methods.
func (u *Unit) setMethods(draft *rtype.Draft, value, pointer []*types.Selection) {
	var valueMethods, pointerMethods []rtype.Method
	for _, sel := range pointer {
		m := u.method(sel.Obj(), sel.Type())
		m.Direct = u.stub(sel, false)
		m.ViaInterface = m.Direct
		pointerMethods = append(pointerMethods, m)
	}
	for _, sel := range value {
		m := u.method(sel.Obj(), sel.Type())
		m.Direct = u.stub(sel, false)
		if m.ViaInterface = m.Direct; !rtype.IsDirect(draft.Type()) {
			m.ViaInterface = u.stub(sel, true)
		}
		valueMethods = append(valueMethods, m)
	}
	draft.SetMethods(valueMethods, pointerMethods)
}

// stub returns machine code that calls a method, with its receiver or a pointer to that.
func (u *Unit) stub(sel *types.Selection, throughPointer bool) rtype.Stub {
	target := u.FuncOf(u.Cell.Program.MethodValue(sel))
	u.compiler.stubbed = append(u.compiler.stubbed, target)
	receiver, impl := u.Erased(sel.Recv()), target.Call
	if throughPointer {
		receiver, impl = pointerType, target.ThroughPointer(receiver)
	}
	sig := sel.Type().(*types.Signature)
	signature := reflect.FuncOf(append([]reflect.Type{receiver}, u.ErasedAll(sig.Params())...),
		u.ErasedAll(sig.Results()), false)
	stub, err := rtype.NewStub(signature, vm.Returning(signature, impl))
	if err != nil {
		refuse(sel.Obj().Pos(), "%v", err)
	}
	return stub
}
