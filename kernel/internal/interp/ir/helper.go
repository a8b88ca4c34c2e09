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

// Helper returns a function of package vm that does an instruction's work, given its operands.
// It serves for what an engine does not do itself.
func (u *Unit) Helper(instr ssa.Instruction) rtype.Implementation {
	m := u.Machine
	switch instr := instr.(type) {
	case *ssa.BinOp:
		return m.Equal(u.Real(instr.X.Type()), instr.Op == token.EQL)
	case *ssa.UnOp:
		if instr.CommaOk {
			return m.Receive
		}
		return func(args []reflect.Value) []reflect.Value { return m.Receive(args)[:1] }
	case *ssa.Send:
		return m.Send
	case *ssa.Select:
		var sends []bool
		for _, state := range instr.States {
			sends = append(sends, state.Dir == types.SendOnly)
		}
		return m.Select(sends, instr.Blocking)
	case *ssa.Convert, *ssa.SliceToArrayPointer:
		return vm.Convert(u.TypeOf(instr.(ssa.Value)))
	case *ssa.MakeInterface:
		return m.Box(u.RealDynamic(instr.X.Type()), u.RealDynamic(instr.Type()))
	case *ssa.ChangeInterface:
		return m.Rebox(u.Real(instr.X.Type()), u.RealDynamic(instr.Type()))
	case *ssa.TypeAssert:
		if ChecksMethodValue(instr) {
			return func(args []reflect.Value) []reflect.Value { return append(vm.CheckReceiver(args), args[0]) }
		}
		return m.Assert(u.Real(instr.X.Type()), u.RealDynamic(instr.AssertedType), instr.CommaOk)
	case *ssa.MakeSlice:
		return vm.MakeSlice(u.TypeOf(instr))
	case *ssa.MakeMap:
		return vm.MakeMap(u.TypeOf(instr))
	case *ssa.MakeChan:
		return vm.MakeChan(u.TypeOf(instr))
	case *ssa.MakeClosure:
		return u.Prototype(instr).Bind
	case *ssa.FieldAddr:
		return vm.FieldAt(u.FieldOffset(instr.X.Type().Underlying().(*types.Pointer).Elem(), instr.Field))
	case *ssa.IndexAddr:
		return vm.ElementAt
	}
	panic(fmt.Sprintf("no helper for %T", instr))
}

// Builtin returns the helper for a built-in function that is called at pos.
func (u *Unit) Builtin(name string, pos token.Pos) rtype.Implementation {
	switch name {
	case "print", "println":
		return vm.Print(u.compiler.linker.Stderr(), name == "println")
	case "recover":
		return vm.Recover
	case "ssa:deferstack":
		return vm.DeferStack
	}
	if vm.Builtins[name] == nil {
		refuse(pos, "%s is not available in cells", name)
	}
	return vm.Builtins[name]
}

// PanicHelper returns the helper and the operand for the user's panic, or for one that SSA adds
// for an iterator that breaks the rules. That comes straight after a test of the loop's state.
func PanicHelper(instr *ssa.Panic) (rtype.Implementation, ssa.Value) {
	b := instr.Block()
	if b.Comment != "yield-invalid" && b.Comment != "rangefunc.resume.busy" {
		return vm.Panic, instr.X
	}
	test := b.Preds[0].Instrs[len(b.Preds[0].Instrs)-1].(*ssa.If).Cond.(*ssa.BinOp)
	return vm.MisusedRange(b.Comment == "yield-invalid"), test.X
}

// Prototype returns the maker of a closure's values.
func (u *Unit) Prototype(v *ssa.MakeClosure) *vm.Prototype {
	return u.FuncOf(v.Fn.(*ssa.Function)).Prototype(rtype.Callable(u.Real(v.Type())), u.TypesOf(v.Bindings)...)
}

// SliceCheck returns func(limit, low, high[, max]), which panics as Go would if a slice's bounds are wrong.
func (u *Unit) SliceCheck(v *ssa.Slice) rtype.Implementation {
	if array, ok := v.X.(*ssa.Alloc); ok && array.Comment == "makeslice" {
		return vm.CheckLength // SSA spells make([]T, n, 8) as new([8]T)[:n]
	}
	return vm.CheckSlice(u.TypeOf(v.X).Kind() != reflect.Slice)
}
