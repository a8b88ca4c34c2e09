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

// setMethods points the method tables of T and *T at their methods' code.
func (u *Unit) setMethods(draft *rtype.Draft, value, pointer []*types.Selection) {
	var valueMethods, pointerMethods []rtype.Method
	throughPointer := map[types.Object]rtype.Stub{} // the methods that are declared on T itself
	for _, sel := range value {
		m := u.method(sel.Obj(), sel.Type())
		m.Direct, m.ViaInterface = u.stub(sel, false), u.stub(sel, true)
		if len(sel.Index()) == 1 {
			throughPointer[sel.Obj()] = m.ViaInterface
		}
		if rtype.IsDirect(draft.Type()) {
			m.ViaInterface = m.Direct
		}
		valueMethods = append(valueMethods, m)
	}
	for _, sel := range pointer {
		stub, ok := throughPointer[sel.Obj()]
		if !ok {
			stub = u.stub(sel, false)
		}
		m := u.method(sel.Obj(), sel.Type())
		m.Direct, m.ViaInterface = stub, stub
		pointerMethods = append(pointerMethods, m)
	}
	draft.SetMethods(valueMethods, pointerMethods)
}

// A stubKey names a stub. A method that is declared again with the same structure keeps its Func,
// and so its stubs: running a cell again uses no more of them.
type stubKey struct {
	target         *vm.Func
	throughPointer bool
}

// stub returns machine code that calls a method, with its receiver or a pointer to that.
func (u *Unit) stub(sel *types.Selection, throughPointer bool) rtype.Stub {
	key := stubKey{u.FuncOf(u.Cell.Program.MethodValue(sel)), throughPointer}
	if stub, ok := u.compiler.stubs[key]; ok {
		return stub
	}
	sig, receiver := sel.Type().(*types.Signature), u.Erased(sel.Recv())
	taking := func(receiver reflect.Type) reflect.Type {
		return reflect.FuncOf(slices.Insert(u.ErasedAll(sig.Params()), 0, receiver), u.ErasedAll(sig.Results()), false)
	}
	var method reflect.Value
	if throughPointer {
		method = key.target.ThroughPointer(taking(reflect.PointerTo(receiver)), u.Real(sel.Recv()).String(), sel.Obj().Name())
	} else {
		method = key.target.Value(taking(receiver))
	}
	stub, err := rtype.NewStub(method)
	if err != nil {
		refuse(sel.Obj().Pos(), "%v", err)
	}
	u.compiler.stubs[key] = stub
	return stub
}
