package fast

import (
	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

func (f *function) send(instr *ssa.Send) {
	class := f.layout(instr.X).Class
	if class == rtype.Other {
		f.callHelper(instr, f.Unit.Helper(instr), instr.Chan, instr.X)
		return
	}
	f.emit(movers[class].send(f.offset(instr.Chan), f.offset(instr.X), f.site()))
}

func (f *function) receive(v *ssa.UnOp) {
	class := rtype.LayoutOf(f.Unit.ResultTypes(v)[0]).Class
	if class == rtype.Other {
		f.callHelper(v, f.Unit.Helper(v), v.X)
		return
	}
	to, ok := f.resultAndOK(v)
	f.emit(movers[class].receive(to.Offset, ok, f.offset(v.X), f.site()))
}

//go:noinline
func sendStep[T any](channel, x uintptr, pc vm.PC) vm.Step {
	return func(a *vm.Activation) {
		a.PC = pc
		vm.SendOn(a, *at[chan T](a, channel), *at[T](a, x))
	}
}

//go:noinline
func receiveStep[T any](to, ok, channel uintptr, pc vm.PC) vm.Step {
	return func(a *vm.Activation) {
		a.PC = pc
		*at[T](a, to), *at[bool](a, ok) = vm.ReceiveOn(a, *at[chan T](a, channel))
	}
}
