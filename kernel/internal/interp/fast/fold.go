package fast

import (
	"cmp"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
)

// fold finds the instructions that need no step of their own.
func (f *function) fold() {
	f.usage, f.appended = ir.NewUsage(f.operands), map[*ssa.Call]ssa.Value{}
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.Call:
				x, builders := ir.AppendedElement(instr)
				if x != nil {
					f.appended[instr] = x
				}
				for _, builder := range builders {
					f.usage.Dropped[builder] = true
				}
			case *ssa.MakeClosure:
				f.usage.Dropped[instr] = isOnlyCalled(instr)
			}
			if v, ok := instr.(ssa.Value); ok && (f.isPart(v) || ir.IsAddress(v) && isFixedInFrame(v)) {
				f.usage.Inline[v] = true
			}
		}
	}
	for _, b := range f.Blocks {
		f.foldBlock(b)
	}
}

// operands returns the values that an instruction's step reads.
func (f *function) operands(instr ssa.Instruction) []ssa.Value {
	call, isCall := instr.(*ssa.Call)
	switch {
	case isCall && f.appended[call] != nil:
		return []ssa.Value{call.Call.Args[0], f.appended[call]}
	case isCall && call.Call.StaticCallee() != nil:
		return ir.DirectArguments(call.Common())
	}
	return ir.Operands(instr)
}

// isOnlyCalled reports whether a closure need never be made, since its calls pass its variables themselves.
func isOnlyCalled(closure *ssa.MakeClosure) bool {
	return !slices.ContainsFunc(*closure.Referrers(), func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		return !ok || slices.Contains(call.Call.Args, ssa.Value(closure))
	})
}

func (f *function) isPart(v ssa.Value) bool {
	whole, _ := f.partOf(v)
	return whole != nil
}

// partOf returns the value whose slot already holds v, and where in it, or nil.
func (f *function) partOf(v ssa.Value) (whole ssa.Value, offset uintptr) {
	switch v := v.(type) {
	case *ssa.Field:
		return v.X, f.Unit.FieldOffset(v.X.Type(), v.Field)
	case *ssa.ChangeType:
		if !types.IsInterface(v.Type()) || f.Unit.TypeOf(v) == f.Unit.TypeOf(v.X) {
			return v.X, 0
		}
	case *ssa.Convert:
		from, to := f.Unit.TypeOf(v.X), f.Unit.TypeOf(v)
		if from == to || isInteger(from) && isInteger(to) && from.Size() == to.Size() {
			return v.X, 0
		}
	case *ssa.Call:
		return f.builtinPart(v)
	}
	return nil, 0
}

func (f *function) builtinPart(call *ssa.Call) (whole ssa.Value, offset uintptr) {
	name := ir.BuiltinName(call.Common())
	if !slices.Contains([]string{"len", "cap", "real", "imag"}, name) {
		return nil, 0
	}
	whole = call.Call.Args[0]
	switch t := f.Unit.TypeOf(whole); {
	case name == "real":
		return whole, 0
	case name == "imag":
		return whole, t.Size() / 2
	case t.Kind() != reflect.Slice && t.Kind() != reflect.String:
		return nil, 0
	case name == "len":
		return whole, lengthOffset
	}
	return whole, capacityOffset
}

// localOf returns the variable in the activation that an address lies in, or nil.
func localOf(address ssa.Value) *ssa.Alloc {
	switch v := address.(type) {
	case *ssa.Alloc:
		if !v.Heap {
			return v
		}
	case *ssa.FieldAddr:
		return localOf(v.X)
	case *ssa.IndexAddr:
		return localOf(v.X)
	}
	return nil
}

// isFixedInFrame reports whether an address is at a known offset in the activation.
func isFixedInFrame(address ssa.Value) bool {
	switch v := address.(type) {
	case *ssa.FieldAddr:
		return isFixedInFrame(v.X)
	case *ssa.IndexAddr:
		return isConstantElement(v) && isFixedInFrame(v.X)
	}
	return localOf(address) != nil
}

// isConstantElement reports whether an address is that of an array's element at a constant index.
func isConstantElement(v *ssa.IndexAddr) bool {
	pointer, isArray := v.X.Type().Underlying().(*types.Pointer)
	i, isConstant := v.Index.(*ssa.Const)
	return isArray && isConstant && 0 <= i.Int64() && i.Int64() < pointer.Elem().Underlying().(*types.Array).Len()
}

// foldBlock goes backwards through a block, and moves values into their users where nothing in between
// could tell: an address, a comparison, the load of a local, or that of a slice that is indexed.
func (f *function) foldBlock(b *ssa.BasicBlock) {
	end := len(b.Instrs)
	position := map[ssa.Instruction]int{}
	readAt := map[ssa.Instruction]int{} // where an instruction's operands are last read, or end if that is in another block
	nextStore := map[*ssa.Alloc]int{}
	nextEffect := end
	nextBarrier := end // the next effect, or the next chance of a panic
	for i, instr := range slices.Backward(b.Instrs) {
		position[instr], readAt[instr] = i, i
		if v, ok := instr.(ssa.Value); ok && !f.usage.Dropped[instr] {
			users, lastRead := *v.Referrers(), i
			for _, user := range users {
				at, isHere := readAt[user]
				if !isHere || f.usage.Dropped[user] {
					at = end
				}
				lastRead = max(lastRead, at)
			}
			switch load, _ := v.(*ssa.UnOp); {
			case lastRead == end:
			case load != nil && load.Op == token.MUL && isFixedInFrame(load.X):
				f.usage.Inline[v] = lastRead <= cmp.Or(nextStore[localOf(load.X)], end)
			case load != nil && load.Op == token.MUL && len(users) == 1 && isElementOf(users[0], v):
				f.usage.Inline[v] = lastRead <= nextEffect && (isVariable(load.X) || position[users[0]] <= nextBarrier)
			case len(users) == 1 && position[users[0]] <= nextBarrier && f.accepts(users[0], v):
				f.usage.Inline[v] = true
			}
			if f.usage.Inline[v] {
				readAt[instr] = lastRead
			}
		}
		if store, ok := instr.(*ssa.Store); ok {
			nextStore[localOf(store.Addr)] = i
		}
		if ir.HasEffect(instr) {
			nextEffect = i
		}
		if ir.HasEffect(instr) || ir.MayPanic(instr) {
			nextBarrier = i
		}
	}
}

// accepts reports whether user's step can do the work of v too.
func (f *function) accepts(user ssa.Instruction, v ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.If:
		_, isComparison := v.(*ssa.BinOp)
		return isComparison
	case *ssa.Store:
		return ir.IsAddress(v) && user.Val != v
	case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
		return ir.IsAddress(v)
	}
	return false
}

// isVariable reports whether an address takes no working out, and cannot be nil.
func isVariable(address ssa.Value) bool { return ir.IsSafeAddress(address) && !ir.IsAddress(address) }

// isElementOf reports whether an instruction takes the address of an element of a slice.
func isElementOf(instr ssa.Instruction, slice ssa.Value) bool {
	element, ok := instr.(*ssa.IndexAddr)
	_, isSlice := slice.Type().Underlying().(*types.Slice)
	return ok && isSlice && element.X == slice
}
