package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// folding records the instructions that get no statement of their own.
type folding struct {
	// inline values are written out where they are used: an element, a field, a load,
	// the comparison of an if, or the arithmetic of a store.
	inline map[ssa.Value]bool

	// appended maps append(s, x) to x. SSA builds a slice for x, whose instructions are dropped.
	appended map[*ssa.Call]ssa.Value
	dropped  map[ssa.Instruction]bool
}

func (f *function) isStatement(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Phi, *ssa.Extract, *ssa.DebugRef:
		return false
	case ssa.Value:
		if f.inline[instr] {
			return false
		}
	}
	return !f.dropped[instr]
}

func (f *function) fold() {
	f.folding = folding{map[ssa.Value]bool{}, map[*ssa.Call]ssa.Value{}, map[ssa.Instruction]bool{}}
	for _, b := range f.blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok && builtinName(call.Common()) == "append" {
				f.foldAppend(call)
			}
		}
	}
	for _, b := range f.blocks {
		f.foldBlock(b)
	}
}

// foldAppend recognises: a = new [1]T; p = &a[0]; *p = x; append(s, a[:]).
func (f *function) foldAppend(call *ssa.Call) {
	slice, ok := call.Call.Args[1].(*ssa.Slice)
	if !ok {
		return
	}
	array, ok := slice.X.(*ssa.Alloc)
	if !ok || array.Comment != "varargs" || len(*array.Referrers()) != 2 {
		return
	}
	// yaegi spreads x if it looks like a slice of the same elements.
	if elem := f.typeOf(call).Elem(); elem.Kind() == reflect.Slice && elem.Elem() == elem || elem == f.typeOf(call) {
		return
	}
	element := (*array.Referrers())[0].(*ssa.IndexAddr)
	store := (*element.Referrers())[0].(*ssa.Store)
	f.appended[call] = store.Val
	for _, instr := range []ssa.Instruction{array, element, store, slice} {
		f.dropped[instr] = true
	}
}

// foldBlock moves a value to the statements that use it, where no effect lies in between:
// it then reads the same memory, and a panic still precedes the same effects.
func (f *function) foldBlock(b *ssa.BasicBlock) {
	position := map[ssa.Instruction]int{}
	roots := map[ssa.Instruction][]ssa.Instruction{} // the statements that an instruction is part of
	nextEffect := len(b.Instrs)
	for i, instr := range slices.Backward(b.Instrs) {
		position[instr], roots[instr] = i, []ssa.Instruction{instr}
		if f.dropped[instr] {
			continue
		}
		if v, ok := instr.(ssa.Value); ok {
			var users []ssa.Instruction
			local := true
			for _, user := range *v.Referrers() {
				local = local && roots[user] != nil && !f.dropped[user] && f.accepts(user, v)
				users = append(users, roots[user]...)
			}
			inTime := func(user ssa.Instruction) bool { return position[user] <= nextEffect }
			limit := 1
			if isAddress(v) {
				limit = 2 // as in x[i] += y
			}
			if local && len(users) <= limit && slices.ContainsFunc(users, inTime) && f.mayFold(v, users) {
				f.inline[v], roots[instr] = true, users
			}
		}
		if hasEffect(instr) {
			nextEffect = i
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
		return ok && store.Val == v && f.isNative(v) && !hasSignedCount(v)
	case *ssa.FieldAddr, *ssa.IndexAddr:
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
		if v.Op != token.MUL || !isSafeAddress(v.X) {
			return false
		}
	default:
		return false
	}
	switch user := user.(type) {
	case *ssa.Phi, *ssa.Return, *ssa.MakeClosure:
		return false
	case *ssa.BinOp:
		return !hasSignedCount(user) // it becomes two statements
	}
	return true
}

// mayFold keeps what can panic out of calls, since a site is either an operation or a call.
func (f *function) mayFold(v ssa.Value, users []ssa.Instruction) bool {
	return !mayPanic(v.(ssa.Instruction)) || !slices.ContainsFunc(users, func(user ssa.Instruction) bool { return !f.isNative(user) })
}

// isNative reports whether yaegi does all of an instruction's work itself.
func (f *function) isNative(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		kind := f.typeOf(instr.X).Kind()
		return kind != reflect.Struct && kind != reflect.Array || isNil(instr.X) || isNil(instr.Y)
	case *ssa.UnOp:
		return instr.Op != token.ARROW
	case *ssa.Convert:
		return isNativeConversion(f.typeOf(instr.X), f.typeOf(instr))
	case *ssa.Call:
		name := builtinName(instr.Common())
		return f.appended[instr] != nil || (name == "len" || name == "cap") && f.typeOf(instr.Call.Args[0]).Kind() != reflect.Pointer
	case *ssa.Store, *ssa.If, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Field, *ssa.Index, *ssa.Lookup, *ssa.MapUpdate, *ssa.Slice:
		return true
	}
	return false
}

func isNativeConversion(from, to reflect.Type) bool {
	isReal := func(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Float64 }
	isFloat := func(t reflect.Type) bool { return t.Kind() >= reflect.Float32 }
	return isReal(from) && isReal(to) && (isFloat(from) == isFloat(to) || to.Size() == 8) // see vm.Convert for the rest
}

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

func isAddress(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return true
	}
	return false
}

// isSafeAddress reports whether a pointer cannot be nil.
func isSafeAddress(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
		return true
	case *ssa.FreeVar:
		return !isWrapper(v.Parent()) // a captured variable, and not a bound receiver
	}
	return false
}

// mayPanic reports whether a native instruction can fail, leaving its operands aside.
func mayPanic(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		if instr.Op != token.QUO && instr.Op != token.REM {
			return false
		}
		divisor, isConstant := instr.Y.(*ssa.Const)
		return instr.X.Type().Underlying().(*types.Basic).Info()&types.IsInteger != 0 &&
			(!isConstant || divisor.Value == nil || constant.Sign(divisor.Value) == 0)
	case *ssa.UnOp:
		return instr.Op == token.MUL && !isSafeAddress(instr.X)
	case *ssa.Store:
		return !isSafeAddress(instr.Addr)
	case *ssa.FieldAddr:
		return !isSafeAddress(instr.X)
	case *ssa.IndexAddr:
		return !isInRange(instr)
	case *ssa.Index, *ssa.Slice:
		return true
	case *ssa.MapUpdate:
		_, isMade := instr.Map.(*ssa.MakeMap)
		return !isMade || mayBeUnhashable(instr.Key)
	case *ssa.Lookup:
		return mayBeUnhashable(instr.Index)
	}
	return false
}

func mayBeUnhashable(key ssa.Value) bool {
	_, isBasic := key.Type().Underlying().(*types.Basic)
	return !isBasic
}

// isInRange recognises the indices that SSA makes itself: of a literal, and of a loop over a slice.
func isInRange(v *ssa.IndexAddr) bool {
	if _, isArray := v.X.Type().Underlying().(*types.Pointer); isArray {
		i, isConstant := v.Index.(*ssa.Const)
		length := v.X.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Array).Len()
		return isConstant && isSafeAddress(v.X) && 0 <= i.Int64() && i.Int64() < length
	}
	next, ok := v.Index.(*ssa.BinOp)
	if !ok || next.Block().Comment != "rangeindex.loop" || len(next.Block().Succs) != 2 || next.Block().Succs[0] != v.Block() {
		return false
	}
	counter, isPhi := next.X.(*ssa.Phi)
	test, ok := next.Block().Instrs[len(next.Block().Instrs)-1].(*ssa.If).Cond.(*ssa.BinOp)
	if !ok {
		return false
	}
	length, isCall := test.Y.(*ssa.Call)
	return isPhi && counter.Comment == "rangeindex" && test.X == next && isCall && length.Call.Args[0] == v.X
}

func hasEffect(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp, *ssa.Convert, *ssa.ChangeType, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Field, *ssa.Index,
		*ssa.Lookup, *ssa.Slice, *ssa.Extract, *ssa.MakeInterface:
		return false
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case *ssa.Call:
		name := builtinName(instr.Common())
		return name != "len" && name != "cap"
	}
	return true
}

// operands returns the values that an instruction reads.
func (f *function) operands(instr ssa.Instruction) (list []ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.Call:
		if f.appended[instr] != nil {
			return []ssa.Value{instr.Call.Args[0], f.appended[instr]}
		} else if builtinName(instr.Common()) != "" {
			return instr.Call.Args
		} else if f.directCallee(instr.Common()) != nil {
			return directArguments(instr.Common())
		}
	case *ssa.MakeClosure:
		return instr.Bindings
	}
	for _, v := range instr.Operands(nil) {
		if *v != nil {
			list = append(list, *v)
		}
	}
	return list
}

// statementMayPanic is mayPanic for an instruction with all that is folded into it.
func (f *function) statementMayPanic(instr ssa.Instruction) bool {
	return mayPanic(instr) || slices.ContainsFunc(f.operands(instr), func(v ssa.Value) bool {
		return f.inline[v] && f.statementMayPanic(v.(ssa.Instruction))
	})
}
