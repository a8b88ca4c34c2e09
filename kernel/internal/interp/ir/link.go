package ir

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// SignatureOf returns fn's erased type, with its receiver as the first parameter.
func (u *Unit) SignatureOf(fn *ssa.Function) reflect.Type {
	in := u.ErasedAll(fn.Signature.Params())
	if recv := fn.Signature.Recv(); recv != nil {
		in = append([]reflect.Type{u.Erased(recv.Type())}, in...)
	}
	return reflect.FuncOf(in, u.ErasedAll(fn.Signature.Results()), false)
}

// IsCompiled reports whether fn is machine code in the executable, and not a cell's.
func (u *Unit) IsCompiled(fn *ssa.Function) bool {
	return fn.Blocks == nil && u.Cell.Binding(fn.Object()) == nil || u.instance(fn).IsValid()
}

// instance returns the compiled form of an instance of a library's generic function, if there is one.
func (u *Unit) instance(fn *ssa.Function) reflect.Value {
	if fn.Origin() == nil || fn.Parent() != nil || !isLibrary(fn.Object().Pkg()) {
		return reflect.Value{}
	}
	var args []reflect.Type
	for _, arg := range fn.TypeArgs() {
		args = append(args, u.Real(arg))
	}
	v, _ := u.compiler.linker.Instance(fn.Object().Name(), args)
	return v
}

// FuncOf returns the Func of a function of this cell or an earlier one.
func (u *Unit) FuncOf(fn *ssa.Function) *vm.Func {
	if fn.Blocks != nil {
		return u.Function(fn).Body.Func
	}
	if b := u.Cell.Binding(fn.Object()); b != nil && b.Func != nil {
		return b.Func
	}
	return u.Machine.Unavailable(fmt.Sprintf("%s is not available in cells", fn))
}

// FuncValue returns fn as a value of type SignatureOf(fn).
func (u *Unit) FuncValue(fn *ssa.Function, pos token.Pos) reflect.Value {
	signature := u.SignatureOf(fn)
	if !u.IsCompiled(fn) {
		return vm.MakeFunc(signature, u.FuncOf(fn).Call)
	}
	if v := u.instance(fn); v.IsValid() {
		return rtype.Cast(v, signature)
	}
	recv := fn.Signature.Recv()
	if recv == nil {
		return rtype.Cast(u.Link(fn.Object(), pos), signature)
	}
	named := receiverType(recv.Type())
	if v, ok := u.compiler.linker.Symbol(fn.Object().Pkg().Path(), named.Obj().Name()+"."+fn.Object().Name()); ok {
		return rtype.Cast(v, signature)
	}
	if m, ok := u.Real(recv.Type()).MethodByName(fn.Object().Name()); ok && u.compiledType(named) != nil {
		return rtype.Cast(m.Func, signature)
	}
	return vm.MakeFunc(signature, u.FuncOf(fn).Call)
}

func receiverType(t types.Type) *types.Named {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	return types.Unalias(t).(*types.Named)
}

// Link finds a compiled package-level function or variable.
func (u *Unit) Link(obj types.Object, pos token.Pos) reflect.Value {
	v, ok := u.compiler.linker.Symbol(obj.Pkg().Path(), obj.Name())
	if !ok {
		refuse(pos, "%s.%s is not available in cells", obj.Pkg().Name(), obj.Name())
	}
	return v
}

// IsHook reports whether a function value is the cell's Hook.
func (u *Unit) IsHook(v ssa.Value) bool {
	if load, ok := v.(*ssa.UnOp); ok {
		g, ok := load.X.(*ssa.Global)
		return ok && u.Cell.Binding(g.Object()) == u.Cell.Hook
	}
	return false
}

// MethodIndex returns the place, in an interface's method table, of the method that is called.
func (u *Unit) MethodIndex(call *ssa.CallCommon) int {
	iface := u.Real(call.Value.Type())
	for m := range iface.Methods() {
		if m.Name == call.Method.Name() && m.PkgPath == privatePath(call.Method) {
			return m.Index
		}
	}
	panic(fmt.Sprintf("%v has no method %s", iface, call.Method.Name()))
}
