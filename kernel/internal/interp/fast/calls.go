package fast

import (
	"reflect"
	"slices"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

func (f *function) callSite(instr ssa.Instruction, in []vm.Slot) *vm.CallSite {
	return &vm.CallSite{PC: f.site(), In: in, Out: f.results(instr)}
}

// callHelper writes an instruction as a call of one of vm's helpers, which takes boxed values.
func (f *function) callHelper(instr ssa.Instruction, helper rtype.Implementation, args ...ssa.Value) {
	site := f.callSite(instr, f.slotsOf(args))
	f.emit(func(a *vm.Activation) { a.CallHelper(site, helper) })
}

func (f *function) call(call *ssa.Call) {
	common := call.Common()
	if name := ir.BuiltinName(common); name != "" {
		f.builtin(call, name)
		return
	}
	if fn := common.StaticCallee(); fn != nil && !f.Unit.IsCompiled(fn) {
		site, target := f.callSite(call, f.slotsOf(ir.DirectArguments(common))), f.Unit.FuncOf(fn)
		site.Forwards = ir.IsWrapper(f.SSA)
		f.emit(func(a *vm.Activation) { a.Call(site, target, nil) })
		return
	}
	c := f.callee(common)
	site := f.callSite(call, c.args)
	site.Polls, site.Forwards = f.Unit.MayBlock(common), ir.IsWrapper(f.SSA)
	site.SetSignature(c.signature)
	switch {
	case common.StaticCallee() == nil:
		f.emit(func(a *vm.Activation) { a.CallValue(site, *at[unsafe.Pointer](a, c.function)) })
	case !site.Polls && c.signature == reflect.TypeFor[func(float64) float64]():
		// Most of package math has this type, never panics, and takes less time than the general way to call it.
		to, x := site.Out[0].Offset, site.In[0].Offset
		f.emit(func(a *vm.Activation) {
			*at[float64](a, to) = (*at[func(float64) float64](a, c.function))(*at[float64](a, x))
		})
	default:
		f.emit(func(a *vm.Activation) { a.CallCompiled(site, *at[unsafe.Pointer](a, c.function)) })
	}
}

// A callee is a function value and its arguments: any call can be made through one.
type callee struct {
	function  uintptr
	signature reflect.Type
	args      []vm.Slot
}

func (f *function) callee(call *ssa.CallCommon) callee {
	if name := ir.BuiltinName(call); name != "" {
		c := f.calleeTaking(call, f.builtinArguments(call))
		if name == "delete" {
			c.args[1].Offset = f.key(call.Args[1])
		}
		c.function = f.routine.Constant(vm.MakeFunc(c.signature, f.Unit.Builtin(name, f.pos))).Offset
		return c
	}
	args := f.slotsOf(call.Args)
	if standIn := f.Unit.StandIn(call); standIn.IsValid() {
		c := f.calleeTaking(call, slices.Insert(args, 0, f.slot(call.Value)))
		c.function = f.routine.Constant(standIn).Offset
		return c
	}
	if !call.IsInvoke() {
		c := f.calleeTaking(call, args)
		c.function = f.offset(call.Value)
		return c
	}
	iface, index, pc := f.offset(call.Value), f.Unit.MethodIndex(call), f.site()
	receiver := vm.Slot{Offset: iface + dataOffset, Layout: rtype.LayoutOf(pointerType)}
	c := f.calleeTaking(call, slices.Insert(args, 0, receiver))
	method := f.routine.Variable(pointerType).Offset
	f.emit(func(a *vm.Activation) {
		w := at[rtype.Words](a, iface)
		if w.Tab == nil {
			a.PC = pc
			panic(vm.NilPointer)
		}
		*at[unsafe.Pointer](a, method) = w.Method(index)
	})
	c.function = method
	return c
}

func (f *function) calleeTaking(call *ssa.CallCommon, args []vm.Slot) callee {
	var in []reflect.Type
	for _, arg := range args {
		in = append(in, arg.Type())
	}
	return callee{signature: reflect.FuncOf(in, f.Unit.ErasedAll(call.Signature().Results()), false), args: args}
}

// callLater writes a go or a defer statement.
func (f *function) callLater(instr ssa.CallInstruction) {
	c := f.callee(instr.Common())
	later := vm.NewLater(c.signature, c.args)
	deferred, isDefer := instr.(*ssa.Defer)
	if !isDefer {
		f.emit(func(a *vm.Activation) { later.Go(a, *at[unsafe.Pointer](a, c.function)) })
		return
	}
	var stack uintptr
	if deferred.DeferStack != nil {
		stack = f.offset(deferred.DeferStack)
	} else {
		stack = f.routine.Variable(pointerType).Offset
		f.deferStack(stack)
	}
	f.emit(func(a *vm.Activation) {
		later.Defer(a, *at[unsafe.Pointer](a, stack), *at[unsafe.Pointer](a, c.function))
	})
}

func (f *function) deferStack(to uintptr) {
	f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = a.Frame().DeferStack() })
}

func (f *function) makeClosure(v *ssa.MakeClosure) {
	prototype, free, to := f.Unit.Prototype(v), f.slotsOf(v.Bindings), f.offset(v)
	f.emit(func(a *vm.Activation) {
		closure, object := prototype.New()
		for i, s := range prototype.Captured {
			s.Copy(unsafe.Add(object, s.Offset), a.At(free[i].Offset))
		}
		*at[unsafe.Pointer](a, to) = closure
	})
}
