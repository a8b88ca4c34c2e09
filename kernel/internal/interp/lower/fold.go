package lower

import (
	"go/token"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
)

// fold finds the instructions that get no statement of their own. Inline values are written out
// where they are used: an element, a field, a load, the comparison of an if, or the arithmetic of a store.
func (f *function) fold() {
	f.usage, f.appended = ir.NewUsage(f.operands), map[*ssa.Call]ssa.Value{}
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok {
				f.foldAppend(call)
			}
		}
	}
	for _, b := range f.Blocks {
		f.foldBlock(b)
	}
}

func (f *function) foldAppend(call *ssa.Call) {
	x, builders := ir.AppendedElement(call)
	if x == nil || f.Unit.TypeOf(x).Size() == 0 { // these can be too many, which yaegi would say in reflect's words
		return
	}
	// yaegi spreads x if it looks like a slice of the same elements.
	if elem := f.Unit.TypeOf(call).Elem(); elem.Kind() == reflect.Slice && elem.Elem() == elem || elem == f.Unit.TypeOf(call) {
		return
	}
	f.appended[call] = x
	for _, instr := range builders {
		f.usage.Dropped[instr] = true
	}
}

// operands returns the values that an instruction's statement reads.
func (f *function) operands(instr ssa.Instruction) []ssa.Value {
	call, isCall := instr.(*ssa.Call)
	switch {
	case isCall && f.appended[call] != nil:
		return []ssa.Value{call.Call.Args[0], f.appended[call]}
	case isCall && f.directCallee(call.Common()) != nil:
		return ir.DirectArguments(call.Common())
	}
	return ir.Operands(instr)
}

// foldBlock moves a value to the statements that use it, where no effect lies in between:
// it then reads the same memory, and a panic still precedes the same effects. A statement has one site,
// so a value that can fail moves only if nothing else can, up to and within those statements.
func (f *function) foldBlock(b *ssa.BasicBlock) {
	position := map[ssa.Instruction]int{}
	roots := map[ssa.Instruction][]ssa.Instruction{} // the statements that an instruction is part of
	nextEffect, nextFailure := len(b.Instrs), len(b.Instrs)
	for i, instr := range slices.Backward(b.Instrs) {
		position[instr], roots[instr] = i, []ssa.Instruction{instr}
		if f.usage.Dropped[instr] {
			continue
		}
		if v, ok := instr.(ssa.Value); ok {
			var users []ssa.Instruction
			local := true
			for _, user := range *v.Referrers() {
				local = local && roots[user] != nil && !f.usage.Dropped[user] && f.accepts(user, v)
				users = append(users, roots[user]...)
			}
			inTime := func(user ssa.Instruction) bool { return position[user] <= nextEffect }
			pastFailure := func(user ssa.Instruction) bool { return position[user] >= nextFailure }
			local = local && (!ir.MayPanic(instr) || !slices.ContainsFunc(users, pastFailure))
			limit := 1
			if ir.IsAddress(v) {
				limit = 2 // as in x[i] += y
			}
			if local && len(users) <= limit && slices.ContainsFunc(users, inTime) && f.mayFold(v, users) {
				f.usage.Inline[v], roots[instr] = true, users
			}
		}
		if ir.HasEffect(instr) {
			nextEffect = i
		}
		if ir.MayPanic(instr) {
			nextFailure = i
		}
	}
}

// accepts reports whether user can have v written out in it.
func (f *function) accepts(user ssa.Instruction, v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.BinOp:
		if _, ok := user.(*ssa.If); ok {
			return f.isNative(v)
		}
		store, ok := user.(*ssa.Store)
		return ok && store.Val == v && f.isNative(v) && !ir.HasSignedCount(v)
	case *ssa.FieldAddr, *ssa.IndexAddr:
		if !f.isNative(v.(ssa.Instruction)) {
			return false
		}
		switch user := user.(type) {
		case *ssa.Store:
			return user.Val != v
		case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.UnOp:
			return true
		}
		return false
	case *ssa.Field, *ssa.Index:
	case *ssa.UnOp:
		// Through a nil pointer yaegi reads a void value, which only an assignment is sure to refuse.
		if v.Op != token.MUL || !ir.IsSafeAddress(v.X) {
			return false
		}
	default:
		return false
	}
	switch user := user.(type) {
	case *ssa.Phi, *ssa.Return, *ssa.MakeClosure:
		return false
	case *ssa.BinOp:
		return !ir.HasSignedCount(user) // it becomes two statements
	}
	return true
}

// mayFold keeps what can panic out of calls, since a site is either an operation or a call.
func (f *function) mayFold(v ssa.Value, users []ssa.Instruction) bool {
	return !ir.MayPanic(v.(ssa.Instruction)) || !slices.ContainsFunc(users, func(user ssa.Instruction) bool { return !f.isNative(user) })
}

// isNative reports whether yaegi does all of an instruction's work itself.
func (f *function) isNative(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		kind := f.Unit.TypeOf(instr.X).Kind()
		return kind != reflect.Struct && kind != reflect.Array || ir.IsNil(instr.X) || ir.IsNil(instr.Y)
	case *ssa.UnOp:
		return instr.Op != token.ARROW
	case *ssa.Convert:
		return isNativeConversion(f.Unit.TypeOf(instr.X), f.Unit.TypeOf(instr))
	case *ssa.Call:
		name := ir.BuiltinName(instr.Common())
		return f.appended[instr] != nil || (name == "len" || name == "cap") && f.Unit.TypeOf(instr.Call.Args[0]).Kind() != reflect.Pointer
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return !pointsToLarge(f.Unit.TypeOf(instr.(ssa.Value))) && !pointsToLarge(f.Unit.TypeOf(ir.Operands(instr)[0]))
	case *ssa.Store, *ssa.If, *ssa.Field, *ssa.Index, *ssa.Lookup, *ssa.MapUpdate, *ssa.Slice:
		return true
	}
	return false
}

// pointsToLarge reports whether yaegi must not be shown what a pointer points to. On every call
// it allocates a value for each expression, so a[i] would cost a copy of all of a.
func pointsToLarge(t reflect.Type) bool { return t.Kind() == reflect.Pointer && t.Elem().Size() > 1024 }

func isNativeConversion(from, to reflect.Type) bool {
	isReal := func(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Float64 }
	isFloat := func(t reflect.Type) bool { return t.Kind() >= reflect.Float32 }
	return isReal(from) && isReal(to) && (isFloat(from) == isFloat(to) || to.Size() == 8) // see vm.Convert for the rest
}

// statementMayPanic is ir.MayPanic for an instruction with all that is folded into it.
func (f *function) statementMayPanic(instr ssa.Instruction) bool {
	return ir.MayPanic(instr) || slices.ContainsFunc(f.operands(instr), func(v ssa.Value) bool {
		return f.usage.Inline[v] && f.statementMayPanic(v.(ssa.Instruction))
	})
}
