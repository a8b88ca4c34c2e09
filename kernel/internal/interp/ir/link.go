package ir

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"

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
		return u.FuncOf(fn).Value(signature)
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
	if m, ok := u.Real(recv.Type()).MethodByName(fn.Object().Name()); ok && (fn.Origin() == nil || u.compiledType(named) != nil) {
		return rtype.Cast(m.Func, signature)
	}
	if impl := u.privateMethod(fn, signature); impl != nil {
		return vm.MakeFunc(signature, impl)
	}
	return u.FuncOf(fn).Value(signature)
}

// privateMethod returns an unexported method of a compiled type, which a cell's type has by embedding that,
// or nil. Reflection cannot call one, but an interface that has just that method can.
func (u *Unit) privateMethod(fn *ssa.Function, signature reflect.Type) rtype.Implementation {
	if fn.Object().Exported() {
		return nil
	}
	receiver := u.Real(fn.Signature.Recv().Type())
	iface := rtype.InterfaceOf("interface { "+fn.Object().Name()+" }", []rtype.Method{u.method(fn.Object(), fn.Signature)})
	if rtype.Tab(iface, receiver) == nil {
		return nil // the linker has left it out
	}
	in := append([]reflect.Type{pointerType}, slices.Collect(signature.Ins())[1:]...)
	box, invoke := u.Machine.Box(receiver, iface), new(vm.Dispatch).Invoke(reflect.FuncOf(in, slices.Collect(signature.Outs()), false))
	return func(args []reflect.Value) []reflect.Value { return invoke(slices.Concat(box(args[:1]), args[1:])) }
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

// Dispatch returns how a call through an interface finds its method.
func (u *Unit) Dispatch(call *ssa.CallCommon) *vm.Dispatch {
	d := &vm.Dispatch{Index: u.methodIndex(call)}
	for receiver, f := range u.compiler.linker.StandIns(call.Method.Name()) {
		if receiver.Implements(u.Real(call.Value.Type())) {
			d.Replace(receiver, f)
		}
	}
	return d
}

// MayBlock reports whether a call may stay in compiled code so long that an interrupt leaves it behind.
// The caller must then look for an interrupt as soon as it returns.
func (u *Unit) MayBlock(call *ssa.CallCommon) bool {
	switch target := call.Value.(type) {
	case *ssa.Builtin:
		return false
	case *ssa.Function:
		return u.IsCompiled(target) && target.Object().Pkg().Path() != "math"
	case *ssa.UnOp:
		g, isGlobal := target.X.(*ssa.Global)
		return !isGlobal || u.Cell.Binding(g.Object()) != u.Cell.Hook
	}
	return true
}

// methodIndex returns the place, in an interface's method table, of the method that is called.
func (u *Unit) methodIndex(call *ssa.CallCommon) int {
	iface := u.Real(call.Value.Type())
	for m := range iface.Methods() {
		if m.Name == call.Method.Name() && m.PkgPath == privatePath(call.Method) {
			return m.Index
		}
	}
	panic(fmt.Sprintf("%v has no method %s", iface, call.Method.Name()))
}
