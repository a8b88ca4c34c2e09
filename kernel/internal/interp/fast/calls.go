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
		site.Prepare()
		f.emit(func(a *vm.Activation) { a.Call(site, target, nil) })
		return
	}
	c := f.callee(common)
	site := f.callSite(call, c.args)
	site.Polls, site.Forwards = f.Unit.MayBlock(common), ir.IsWrapper(f.SSA)
	site.SetSignature(c.signature)
	switch plain := plainCalls[kindsOf(c.signature)]; {
	case common.StaticCallee() == nil:
		site.Prepare()
		f.emit(func(a *vm.Activation) { a.CallValue(site, *at[unsafe.Pointer](a, c.function)) })
	case plain != nil && !site.Forwards:
		f.emit(plain(site, c.function))
	default:
		f.emit(func(a *vm.Activation) { a.CallCompiled(site, *at[unsafe.Pointer](a, c.function)) })
	}
}

// plainCalls has the signatures of compiled functions that take less time than the general way to call them:
// those of math, rand and cmp, locks, and accessors. The key is the kinds of two parameters and a result.
var plainCalls = map[[3]reflect.Kind]func(*vm.CallSite, uintptr) vm.Step{
	{0, 0, reflect.Float64}:                             plainCall[none, none, float64],
	{reflect.Float64, 0, reflect.Float64}:               plainCall[float64, none, float64],
	{reflect.Float64, reflect.Float64, reflect.Float64}: plainCall[float64, float64, float64],
	{reflect.Float64, reflect.Float64, reflect.Int}:     plainCall[float64, float64, int],
	{reflect.Int, 0, reflect.Int}:                       plainCall[int, none, int],
	{reflect.Int, reflect.Int, reflect.Int}:             plainCall[int, int, int],
	{reflect.String, reflect.String, reflect.Int}:       plainCall[string, string, int],
	{reflect.Slice, 0, reflect.Int}:                     plainCall[rtype.Slice, none, int],
	{reflect.Pointer, 0, 0}:                             plainCall[unsafe.Pointer, none, none],
	{reflect.Pointer, 0, reflect.Float64}:               plainCall[unsafe.Pointer, none, float64],
	{reflect.Pointer, 0, reflect.Int}:                   plainCall[unsafe.Pointer, none, int],
	{reflect.Pointer, reflect.Int, reflect.Int}:         plainCall[unsafe.Pointer, int, int],
}

// none stands for a parameter or a result that is not there. It takes no register.
type none struct{}

// kindsOf returns a signature's key in plainCalls, which for a longer one is empty.
func kindsOf(t reflect.Type) (kinds [3]reflect.Kind) {
	if t.NumIn() > 2 || t.NumOut() > 1 {
		return kinds
	}
	for i := range t.NumIn() {
		kinds[i] = t.In(i).Kind()
	}
	if t.NumOut() == 1 {
		kinds[2] = t.Out(0).Kind()
	}
	return kinds
}

//go:noinline
func plainCall[X, Y, Result any](site *vm.CallSite, function uintptr) vm.Step {
	offset := func(slots []vm.Slot, i int) uintptr {
		if i >= len(slots) {
			return 0
		}
		return slots[i].Offset
	}
	to, x, y, pc, polls := offset(site.Out, 0), offset(site.In, 0), offset(site.In, 1), site.PC, site.Polls
	return func(a *vm.Activation) {
		a.PC = pc
		*at[Result](a, to) = (*at[func(X, Y) Result](a, function))(*at[X](a, x), *at[Y](a, y))
		if polls {
			a.Poll()
		}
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
	if !call.IsInvoke() {
		c := f.calleeTaking(call, args)
		c.function = f.offset(call.Value)
		return c
	}
	iface, dispatch, pc := f.offset(call.Value), f.Unit.Dispatch(call), f.site()
	receiver := vm.Slot{Offset: iface + dataOffset, Layout: rtype.LayoutOf(pointerType)}
	c := f.calleeTaking(call, slices.Insert(args, 0, receiver))
	method := f.routine.Variable(pointerType).Offset
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		*at[unsafe.Pointer](a, method) = dispatch.Method(*at[rtype.Words](a, iface))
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
	prototype, to := f.Unit.Prototype(v), f.offset(v)
	capture := vm.Transfer(prototype.Captured, f.slotsOf(v.Bindings))
	f.emit(func(a *vm.Activation) {
		closure, object := prototype.New()
		capture.Do(object, unsafe.Pointer(a))
		*at[unsafe.Pointer](a, to) = closure
	})
}
