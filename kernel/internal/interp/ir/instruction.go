package ir

import (
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// This file says what SSA's instructions do, in the terms that both engines need.

// BuiltinName returns the name of the built-in function that is called, or "".
func BuiltinName(call *ssa.CallCommon) string {
	if b, ok := call.Value.(*ssa.Builtin); ok {
		return b.Name()
	}
	return ""
}

// NeedsFrame reports whether a built-in function acts on the call that it is in, and so takes a *vm.Frame.
func NeedsFrame(builtin string) bool { return builtin == "recover" || builtin == "ssa:deferstack" }

// IsWrapper reports whether SSA made fn up, to reach a promoted method or to make a method a function.
func IsWrapper(fn *ssa.Function) bool { return fn.Syntax() == nil }

// Phis returns the φ-nodes with which a block begins.
func Phis(b *ssa.BasicBlock) (list []*ssa.Phi) {
	for _, instr := range b.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		list = append(list, phi)
	}
	return list
}

// Component returns the value that stands for part i of a tuple, or nil if it is not used.
func Component(tuple ssa.Value, i int) ssa.Value {
	for _, user := range *tuple.Referrers() {
		if e, ok := user.(*ssa.Extract); ok && e.Index == i {
			return e
		}
	}
	return nil
}

func canonical(v ssa.Value) ssa.Value {
	if e, ok := v.(*ssa.Extract); ok {
		return Component(e.Tuple, e.Index)
	}
	return v
}

// Defined returns the values that a statement writes. An unused part of a tuple is nil.
func Defined(instr ssa.Instruction) []ssa.Value {
	v, ok := instr.(ssa.Value)
	if !ok {
		return nil
	}
	tuple, ok := v.Type().(*types.Tuple)
	if !ok {
		return []ssa.Value{v}
	}
	parts := make([]ssa.Value, tuple.Len())
	for i := range parts {
		parts[i] = Component(v, i)
	}
	return parts
}

// DirectArguments returns a closure's variables, and then the arguments.
func DirectArguments(call *ssa.CallCommon) []ssa.Value {
	if closure, ok := call.Value.(*ssa.MakeClosure); ok {
		return slices.Concat(closure.Bindings, call.Args)
	}
	return call.Args
}

// IsNil reports whether v is the constant nil.
func IsNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

// IsAddress reports whether v is the address of a field or an element.
func IsAddress(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return true
	}
	return false
}

// IsSafeAddress reports whether a pointer cannot be nil.
func IsSafeAddress(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
		return true
	case *ssa.FreeVar:
		return !IsWrapper(v.Parent()) // a captured variable, and not a bound receiver
	}
	return false
}

// IsInBlankField reports whether an address lies in a field called _. SSA stores a literal's value there, and Go drops it.
func IsInBlankField(address ssa.Value) bool {
	switch v := address.(type) {
	case *ssa.FieldAddr:
		holder := v.X.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Struct)
		return holder.Field(v.Field).Name() == "_" || IsInBlankField(v.X)
	case *ssa.IndexAddr:
		return IsInBlankField(v.X)
	}
	return false
}

// MayPanic reports whether an operation on memory or numbers can fail, leaving its operands aside.
func MayPanic(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		if instr.Op != token.QUO && instr.Op != token.REM {
			return HasSignedCount(instr) || mayBeUncomparable(instr.X) && !IsNil(instr.X) && !IsNil(instr.Y)
		}
		divisor, isConstant := instr.Y.(*ssa.Const)
		return instr.X.Type().Underlying().(*types.Basic).Info()&types.IsInteger != 0 &&
			(!isConstant || divisor.Value == nil || constant.Sign(divisor.Value) == 0)
	case *ssa.UnOp:
		return instr.Op == token.MUL && !IsSafeAddress(instr.X)
	case *ssa.Store:
		return !IsSafeAddress(instr.Addr)
	case *ssa.FieldAddr:
		return !IsSafeAddress(instr.X)
	case *ssa.IndexAddr:
		return !isInRange(instr)
	case *ssa.Index, *ssa.Slice:
		return true
	case *ssa.MapUpdate:
		_, isMade := instr.Map.(*ssa.MakeMap)
		return !isMade || mayBeUncomparable(instr.Key)
	case *ssa.Lookup:
		return mayBeUncomparable(instr.Index)
	}
	return false
}

// mayBeUncomparable reports whether v may hold an interface value, which may hold a slice, say.
func mayBeUncomparable(v ssa.Value) bool {
	switch v.Type().Underlying().(type) {
	case *types.Interface, *types.Struct, *types.Array:
		return true
	}
	return false
}

// isInRange recognises the indices that SSA makes itself: of a literal, and of a loop over a slice.
func isInRange(v *ssa.IndexAddr) bool {
	if _, isArray := v.X.Type().Underlying().(*types.Pointer); isArray {
		i, isConstant := v.Index.(*ssa.Const)
		length := v.X.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Array).Len()
		return isConstant && IsSafeAddress(v.X) && 0 <= i.Int64() && i.Int64() < length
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

// HasEffect reports whether an instruction may write to memory that already exists, or wait.
func HasEffect(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp, *ssa.Convert, *ssa.ChangeType, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Field, *ssa.Index,
		*ssa.Lookup, *ssa.Slice, *ssa.Extract, *ssa.MakeInterface:
		return false
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case *ssa.Call:
		name := BuiltinName(instr.Common())
		return name != "len" && name != "cap"
	}
	return true
}

// HasSignedCount reports whether v is a shift whose count may be negative.
func HasSignedCount(v *ssa.BinOp) bool {
	if v.Op != token.SHL && v.Op != token.SHR {
		return false
	}
	if c, ok := v.Y.(*ssa.Const); ok && c.Int64() >= 0 {
		return false
	}
	return v.Y.Type().Underlying().(*types.Basic).Info()&types.IsUnsigned == 0
}

// ChecksMethodValue recognises the assertion by which SSA makes i.M panic if i is nil.
func ChecksMethodValue(assert *ssa.TypeAssert) bool {
	return !assert.CommaOk && types.Identical(assert.X.Type(), assert.AssertedType) &&
		slices.ContainsFunc(assert.Block().Instrs, func(instr ssa.Instruction) bool {
			closure, ok := instr.(*ssa.MakeClosure)
			return ok && closure.Pos() == assert.Pos() && IsWrapper(closure.Fn.(*ssa.Function))
		})
}

// RecoveredResults returns the variables whose values a function returns after it recovers.
func RecoveredResults(fn *ssa.Function) (variables []ssa.Value) {
	if fn.Recover == nil {
		return nil
	}
	for _, v := range fn.Recover.Instrs[len(fn.Recover.Instrs)-1].(*ssa.Return).Results {
		if load, ok := v.(*ssa.UnOp); ok {
			v = load.X
		}
		variables = append(variables, v)
	}
	return variables
}

// ConstantValue returns c as a value of the erased type t.
func ConstantValue(c *ssa.Const, t reflect.Type) reflect.Value {
	v := reflect.New(t).Elem()
	number := func(x constant.Value) float64 {
		f, _ := constant.Float64Val(x)
		if t.Kind() == reflect.Float32 || t.Kind() == reflect.Complex64 {
			short, _ := constant.Float32Val(x)
			f = float64(short)
		}
		if f == 0 {
			return 0 // a constant that underflows is never -0
		}
		return f
	}
	switch {
	case c.Value == nil:
	case v.CanInt():
		v.SetInt(c.Int64())
	case v.CanUint():
		v.SetUint(c.Uint64())
	case v.CanFloat():
		v.SetFloat(number(constant.Real(c.Value)))
	case v.CanComplex():
		v.SetComplex(complex(number(constant.Real(c.Value)), number(constant.Imag(c.Value))))
	case t.Kind() == reflect.Bool:
		v.SetBool(constant.BoolVal(c.Value))
	default:
		v.SetString(constant.StringVal(c.Value))
	}
	return reflect.ValueOf(v.Interface())
}

// Operands returns the values that an instruction reads, leaving out the function of a built-in call or a closure.
func Operands(instr ssa.Instruction) (list []ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.Call:
		if BuiltinName(instr.Common()) != "" {
			return instr.Call.Args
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

// AppendedElement returns the x of append(s, x), or nil for any other call. SSA builds a slice
// for x, by instructions that an engine may drop: a = new [1]T; p = &a[0]; *p = x; a[:].
func AppendedElement(call *ssa.Call) (x ssa.Value, builders []ssa.Instruction) {
	if BuiltinName(call.Common()) != "append" {
		return nil, nil
	}
	slice, ok := call.Call.Args[1].(*ssa.Slice)
	if !ok {
		return nil, nil
	}
	array, ok := slice.X.(*ssa.Alloc)
	if !ok || array.Comment != "varargs" || len(*array.Referrers()) != 2 {
		return nil, nil
	}
	element := (*array.Referrers())[0].(*ssa.IndexAddr)
	store := (*element.Referrers())[0].(*ssa.Store)
	return store.Val, []ssa.Instruction{array, element, store, slice}
}
