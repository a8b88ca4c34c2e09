package lower

import (
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

func (f *function) call(call *ssa.Call) {
	if f.isNative(call) {
		args := f.operands(call)
		texts := append([]string{f.variableOperand(args[0])}, f.allOperands(args[1:])...)
		f.operation(call, assignment(f.targets(call), ir.BuiltinName(call.Common()), texts))
		return
	}
	if callee := f.directCallee(call.Common()); callee != nil {
		f.callDirectly(call, callee)
		return
	}
	c := f.callee(call.Common())
	if ir.IsWrapper(f.SSA) && ir.BuiltinName(call.Common()) == "" {
		f.emit("%s(fr)", f.source.compiled(vm.Forward))
	}
	text := assignment(f.targets(call), c.text, c.args)
	f.site(vm.CompiledCall)
	f.emit("%s", text)
	if f.Unit.MayBlock(call.Common()) {
		f.poll() // a goroutine that an interrupt left behind in the call must go no further
	}
}

// directCallee returns the function of this unit that yaegi can call itself, if there is one.
func (f *function) directCallee(call *ssa.CallCommon) *function {
	fn := call.StaticCallee()
	if fn == nil || fn.Blocks == nil || f.Unit.IsCompiled(fn) {
		return nil
	}
	callee := f.source.function(f.Unit.Function(fn))
	if callee.OwnsChain || callee.isAccelerated || callee.Body.Large > 0 || ir.IsWrapper(fn) {
		return nil
	}
	return callee
}

func (f *function) callDirectly(call *ssa.Call, callee *function) {
	callee.calledDirectly = true
	f.Body.Callees = append(f.Body.Callees, callee.Body)
	args := []string{"fr"}
	for _, v := range ir.DirectArguments(call.Common()) {
		if byPointer(f.Unit.TypeOf(v)) {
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
}

func (f *function) callee(call *ssa.CallCommon) callee {
	in, out := f.Unit.TypesOf(call.Args), f.Unit.ErasedAll(call.Signature().Results())
	c := callee{args: f.allOperands(call.Args)}
	var impl rtype.Implementation
	switch target := call.Value.(type) {
	case *ssa.Builtin:
		impl = f.Unit.Builtin(target.Name(), f.pos)
		if target.Name() == "delete" {
			c.args[1] = f.key(call.Args[1])
		}
		if ir.NeedsFrame(target.Name()) {
			in, c.args = []reflect.Type{frameType}, []string{"fr"}
		}
	case *ssa.Function:
		c.signature = f.Unit.SignatureOf(target)
		c.text = f.source.once([1]any{target}, func() string { return f.source.symbol("K", f.Unit.FuncValue(target, f.pos)) })
		return c
	default:
		if !call.IsInvoke() {
			c.text, c.signature = primary(f.variableOperand(target))+".F0", rtype.Callable(f.Unit.Real(target.Type()))
			for i, t := range in {
				// SSA passes the body of a loop over a function as it is, even if yield has a defined type.
				if want := c.signature.In(i); !t.AssignableTo(want) {
					converted := f.scratch(want)
					f.emit("%s = %s(%s)", converted, f.source.helper(in[i:i+1], []reflect.Type{want}, vm.Reinterpret), c.args[i])
					c.args[i] = converted
				}
			}
			return c
		}
		impl = f.Unit.Dispatch(call).Invoke(reflect.FuncOf(append([]reflect.Type{pointerType}, in...), out, false))
		in = slices.Insert(in, 0, f.Unit.TypeOf(target))
		c.args = slices.Insert(c.args, 0, f.operand(target))
	}
	c.text, c.signature = f.source.helper(in, out, impl), reflect.FuncOf(in, out, false)
	return c
}

// callLater writes a go or a defer statement.
func (f *function) callLater(instr ssa.CallInstruction) {
	call := instr.Common()
	if call.IsInvoke() {
		f.callHelper(instr, vm.CheckReceiver, call.Value)
	}
	c := f.callee(call)
	in := slices.AppendSeq([]reflect.Type{c.signature}, c.signature.Ins())
	args := slices.Insert(c.args, 0, c.text)
	impl := f.Unit.Machine.Go
	if d, ok := instr.(*ssa.Defer); ok {
		var stack string
		if d.DeferStack != nil {
			stack = f.operand(d.DeferStack)
		} else {
			stack = f.scratch(pointerType)
			f.emit("%s = %s(fr)", stack, f.source.helper([]reflect.Type{frameType}, []reflect.Type{pointerType}, vm.DeferStack))
		}
		impl = vm.Defer
		in = slices.Insert(in, 0, pointerType)
		args = slices.Insert(args, 0, stack)
	}
	f.site(vm.CompiledCall)
	f.emit("%s", assignment(nil, f.source.helper(in, nil, impl), args))
}
