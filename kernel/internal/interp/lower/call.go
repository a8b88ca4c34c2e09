package lower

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

func builtinName(call *ssa.CallCommon) string {
	if b, ok := call.Value.(*ssa.Builtin); ok {
		return b.Name()
	}
	return ""
}

func (f *function) call(call *ssa.Call) {
	if f.isNative(call) {
		args := f.operands(call)
		texts := append([]string{f.variableOperand(args[0])}, f.allOperands(args[1:])...)
		f.operation(call, assignment(f.targets(call), builtinName(call.Common()), texts))
		return
	}
	if callee := f.directCallee(call.Common()); callee != nil {
		f.callDirectly(call, callee)
		return
	}
	c := f.callee(call.Common())
	if isWrapper(f.fn) && builtinName(call.Common()) == "" {
		f.emit("%s(fr)", f.compiled(vm.Forward))
	}
	text := assignment(f.targets(call), c.text, c.args)
	f.site(vm.CompiledCall)
	f.emit("%s", text)
	if c.mayBlock {
		f.poll() // a goroutine that an interrupt left behind in the call must go no further
	}
}

// directCallee returns the function of this unit that yaegi can call itself, if there is one.
func (f *function) directCallee(call *ssa.CallCommon) *function {
	fn := call.StaticCallee()
	if fn == nil || fn.Blocks == nil || f.instance(fn).IsValid() {
		return nil
	}
	callee := f.function(fn)
	if callee.ownsChain || isWrapper(fn) {
		return nil
	}
	return callee
}

// directArguments returns a closure's variables, and then the arguments.
func directArguments(call *ssa.CallCommon) []ssa.Value {
	if closure, ok := call.Value.(*ssa.MakeClosure); ok {
		return slices.Concat(closure.Bindings, call.Args)
	}
	return call.Args
}

func (f *function) callDirectly(call *ssa.Call, callee *function) {
	callee.calledDirectly = true
	f.body.Callees = append(f.body.Callees, callee.body)
	args := []string{"fr"}
	for _, v := range directArguments(call.Common()) {
		if byPointer(f.typeOf(v)) {
			args = append(args, "&"+primary(f.variableOperand(v)))
		} else {
			args = append(args, f.operand(v))
		}
	}
	f.site(vm.DirectCall)
	f.emit("%s", assignment(f.targets(call), callee.name, args))
}

// A callee is a function value and its arguments: any call can be made through one.
type callee struct {
	text      string
	signature reflect.Type
	args      []string
	mayBlock  bool
}

func (f *function) callee(call *ssa.CallCommon) callee {
	in, out := f.typesOf(call.Args), mapTuple(call.Signature().Results(), f.erased)
	c := callee{args: f.allOperands(call.Args), mayBlock: true}
	var impl rtype.Implementation
	switch target := call.Value.(type) {
	case *ssa.Builtin:
		if impl, c.mayBlock = f.builtin(target.Name()), false; needsFrame(target.Name()) {
			in, c.args = []reflect.Type{frameType}, []string{"fr"}
		}
	case *ssa.Function:
		c.signature = f.signatureOf(target)
		c.mayBlock = f.isCompiled(target) && target.Object().Pkg().Path() != "math"
		c.text = f.once([1]any{target}, func() string { return f.symbol("K", f.funcValue(target, f.pos)) })
		return c
	default:
		if !call.IsInvoke() {
			c.text, c.signature = primary(f.variableOperand(target))+".F0", rtype.Callable(f.real(target.Type()))
			c.mayBlock = !f.isHook(target)
			for i, t := range in {
				// SSA passes the body of a loop over a function as it is, even if yield has a defined type.
				if want := c.signature.In(i); !t.AssignableTo(want) {
					converted := f.scratch(want)
					f.emit("%s = %s(%s)", converted, f.helper(in[i:i+1], []reflect.Type{want}, vm.Reinterpret), c.args[i])
					c.args[i] = converted
				}
			}
			return c
		}
		impl = vm.Invoke(f.methodIndex(call), reflect.FuncOf(append([]reflect.Type{pointerType}, in...), out, false))
		in, c.args = append([]reflect.Type{f.typeOf(target)}, in...), append([]string{f.operand(target)}, c.args...)
	}
	c.text, c.signature = f.helper(in, out, impl), reflect.FuncOf(in, out, false)
	return c
}

func (f *function) isHook(v ssa.Value) bool {
	if load, ok := v.(*ssa.UnOp); ok {
		g, ok := load.X.(*ssa.Global)
		return ok && f.cell.Binding(g.Object()) == f.cell.Hook
	}
	return false
}

func (f *function) builtin(name string) rtype.Implementation {
	switch name {
	case "print", "println":
		return vm.Print(f.linker.Stderr(), name == "println")
	case "recover":
		return vm.Recover
	case "ssa:deferstack":
		return vm.DeferStack
	}
	if vm.Builtins[name] == nil {
		refuse(f.pos, "%s is not available in cells", name)
	}
	return vm.Builtins[name]
}

func (f *function) methodIndex(call *ssa.CallCommon) int {
	iface := f.real(call.Value.Type())
	for m := range iface.Methods() {
		if m.Name == call.Method.Name() && m.PkgPath == privatePath(call.Method) {
			return m.Index
		}
	}
	panic(fmt.Sprintf("%v has no method %s", iface, call.Method.Name()))
}

// callLater writes a go or a defer statement.
func (f *function) callLater(instr ssa.CallInstruction) {
	call := instr.Common()
	if call.IsInvoke() {
		f.callHelper(instr, vm.CheckReceiver, call.Value)
	}
	c := f.callee(call)
	in, args := append([]reflect.Type{c.signature}, slices.Collect(c.signature.Ins())...), append([]string{c.text}, c.args...)
	impl := f.machine.Go
	if d, ok := instr.(*ssa.Defer); ok {
		var stack string
		if d.DeferStack != nil {
			stack = f.operand(d.DeferStack)
		} else {
			stack = f.scratch(pointerType)
			f.emit("%s = %s(fr)", stack, f.helper([]reflect.Type{frameType}, []reflect.Type{pointerType}, vm.DeferStack))
		}
		impl, in, args = vm.Defer, append([]reflect.Type{pointerType}, in...), append([]string{stack}, args...)
	}
	f.site(vm.CompiledCall)
	f.emit("%s", assignment(nil, f.helper(in, nil, impl), args))
}

// signatureOf returns fn's erased type, with its receiver as the first parameter.
func (u *unit) signatureOf(fn *ssa.Function) reflect.Type {
	in := mapTuple(fn.Signature.Params(), u.erased)
	if recv := fn.Signature.Recv(); recv != nil {
		in = append([]reflect.Type{u.erased(recv.Type())}, in...)
	}
	return reflect.FuncOf(in, mapTuple(fn.Signature.Results(), u.erased), false)
}

func (u *unit) isCompiled(fn *ssa.Function) bool {
	return fn.Blocks == nil && u.cell.Binding(fn.Object()) == nil || u.instance(fn).IsValid()
}

// instance returns the compiled form of an instance of a library's generic function, if there is one.
func (u *unit) instance(fn *ssa.Function) reflect.Value {
	if fn.Origin() == nil || fn.Parent() != nil || fn.Object().Pkg().Name() != "generic" {
		return reflect.Value{}
	}
	var args []reflect.Type
	for _, arg := range fn.TypeArgs() {
		args = append(args, u.real(arg))
	}
	v, _ := u.linker.Instance(fn.Object().Name(), args)
	return v
}

// funcOf returns the Func of a function of this cell or an earlier one.
func (u *unit) funcOf(fn *ssa.Function) *vm.Func {
	if fn.Blocks != nil {
		return u.function(fn).body.Func
	}
	if b := u.cell.Binding(fn.Object()); b != nil && b.Func != nil {
		return b.Func
	}
	return u.machine.Unavailable(fmt.Sprintf("%s is not available in cells", fn))
}

// funcValue returns fn as a value of type signatureOf(fn).
func (u *unit) funcValue(fn *ssa.Function, pos token.Pos) reflect.Value {
	signature := u.signatureOf(fn)
	if !u.isCompiled(fn) {
		return vm.MakeFunc(signature, u.funcOf(fn).Call)
	}
	if v := u.instance(fn); v.IsValid() {
		return rtype.Cast(v, signature)
	}
	recv := fn.Signature.Recv()
	if recv == nil {
		return rtype.Cast(u.link(fn.Object(), pos), signature)
	}
	if v, ok := u.linker.Symbol(fn.Object().Pkg().Path(), receiverName(recv.Type())+"."+fn.Object().Name()); ok {
		return rtype.Cast(v, signature)
	}
	if m, ok := u.real(recv.Type()).MethodByName(fn.Object().Name()); ok && fn.Origin() == nil {
		return rtype.Cast(m.Func, signature)
	}
	return vm.MakeFunc(signature, u.funcOf(fn).Call)
}

func receiverName(t types.Type) string {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	return types.Unalias(t).(*types.Named).Obj().Name()
}

// link finds a compiled package-level function or variable.
func (u *unit) link(obj types.Object, pos token.Pos) reflect.Value {
	v, ok := u.linker.Symbol(obj.Pkg().Path(), obj.Name())
	if !ok {
		refuse(pos, "%s.%s is not available in cells", obj.Pkg().Name(), obj.Name())
	}
	return v
}
