package fast

import (
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

type (
	integral interface {
		int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64
	}
	realNumber interface{ integral | float32 | float64 }
	number     interface {
		realNumber | complex64 | complex128
	}
	ordered interface{ realNumber | string }
)

// A test is a comparison.
type test = func(*vm.Activation) bool

// operations write the steps for the operators of one basic type.
type operations struct {
	binary  func(op token.Token, to, x, y uintptr, pc vm.PC) vm.Step
	unary   func(op token.Token, to, x uintptr) vm.Step
	compare func(op token.Token, x, y uintptr) test
	extreme func(name string, to, x, y uintptr) vm.Step
	convert func(kind reflect.Kind, to, x uintptr) vm.Step
}

var numbers = map[reflect.Kind]operations{
	reflect.Int8: integers[int8](), reflect.Int16: integers[int16](), reflect.Int32: integers[int32](),
	reflect.Int64: integers[int64](), reflect.Int: integers[int64](),
	reflect.Uint8: integers[uint8](), reflect.Uint16: integers[uint16](), reflect.Uint32: integers[uint32](),
	reflect.Uint64: integers[uint64](), reflect.Uint: integers[uint64](), reflect.Uintptr: integers[uint64](),
	reflect.Float32: floats[float32](), reflect.Float64: floats[float64](),
	reflect.Complex64: complexes[complex64](), reflect.Complex128: complexes[complex128](),

	// Strings and booleans share some of the operators.
	reflect.String: {binary: concatenate, compare: compare[string], extreme: extreme[string]},
	reflect.Bool:   {unary: not, compare: equate[bool]},
}

func integers[T integral]() operations {
	return operations{integerArithmetic[T], integerUnary[T], compare[T], extreme[T], convert[T]}
}

func floats[T realNumber]() operations {
	return operations{arithmetic[T], negate[T], compare[T], extreme[T], convert[T]}
}

func complexes[T number]() operations {
	return operations{binary: arithmetic[T], unary: negate[T], compare: equate[T]}
}

func isInteger(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uintptr }

func isReal(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Float64 }

//go:noinline
func arithmetic[T number](op token.Token, to, x, y uintptr, _ vm.PC) vm.Step {
	switch op {
	case token.ADD:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) + *at[T](a, y) }
	case token.SUB:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) - *at[T](a, y) }
	case token.MUL:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) * *at[T](a, y) }
	}
	return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) / *at[T](a, y) }
}

// integerArithmetic takes the count of a shift as a word that is not negative.
//
//go:noinline
func integerArithmetic[T integral](op token.Token, to, x, y uintptr, pc vm.PC) vm.Step {
	switch op {
	case token.QUO:
		return func(a *vm.Activation) {
			a.PC = pc
			*at[T](a, to) = *at[T](a, x) / *at[T](a, y)
		}
	case token.REM:
		return func(a *vm.Activation) {
			a.PC = pc
			*at[T](a, to) = *at[T](a, x) % *at[T](a, y)
		}
	case token.AND:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) & *at[T](a, y) }
	case token.OR:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) | *at[T](a, y) }
	case token.XOR:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) ^ *at[T](a, y) }
	case token.AND_NOT:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) &^ *at[T](a, y) }
	case token.SHL:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) << *at[uint](a, y) }
	case token.SHR:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, x) >> *at[uint](a, y) }
	}
	return arithmetic[T](op, to, x, y, pc)
}

//go:noinline
func concatenate(_ token.Token, to, x, y uintptr, _ vm.PC) vm.Step {
	return func(a *vm.Activation) { *at[string](a, to) = *at[string](a, x) + *at[string](a, y) }
}

//go:noinline
func negate[T number](_ token.Token, to, x uintptr) vm.Step {
	return func(a *vm.Activation) { *at[T](a, to) = -*at[T](a, x) }
}

//go:noinline
func integerUnary[T integral](op token.Token, to, x uintptr) vm.Step {
	if op == token.XOR {
		return func(a *vm.Activation) { *at[T](a, to) = ^*at[T](a, x) }
	}
	return negate[T](op, to, x)
}

//go:noinline
func not(_ token.Token, to, x uintptr) vm.Step {
	return func(a *vm.Activation) { *at[bool](a, to) = !*at[bool](a, x) }
}

//go:noinline
func equate[T comparable](op token.Token, x, y uintptr) test {
	want := op == token.EQL
	return func(a *vm.Activation) bool { return (*at[T](a, x) == *at[T](a, y)) == want }
}

//go:noinline
func compare[T ordered](op token.Token, x, y uintptr) test {
	if op == token.GTR || op == token.GEQ {
		x, y = y, x
	}
	switch op {
	case token.LSS, token.GTR:
		return func(a *vm.Activation) bool { return *at[T](a, x) < *at[T](a, y) }
	case token.LEQ, token.GEQ:
		return func(a *vm.Activation) bool { return *at[T](a, x) <= *at[T](a, y) }
	}
	return equate[T](op, x, y)
}

//go:noinline
func extreme[T ordered](name string, to, x, y uintptr) vm.Step {
	if name == "min" {
		return func(a *vm.Activation) { *at[T](a, to) = min(*at[T](a, x), *at[T](a, y)) }
	}
	return func(a *vm.Activation) { *at[T](a, to) = max(*at[T](a, x), *at[T](a, y)) }
}

func convert[From realNumber](kind reflect.Kind, to, x uintptr) vm.Step {
	switch kind {
	case reflect.Int8:
		return conversion[From, int8](to, x)
	case reflect.Int16:
		return conversion[From, int16](to, x)
	case reflect.Int32:
		return conversion[From, int32](to, x)
	case reflect.Int, reflect.Int64:
		return conversion[From, int64](to, x)
	case reflect.Uint8:
		return conversion[From, uint8](to, x)
	case reflect.Uint16:
		return conversion[From, uint16](to, x)
	case reflect.Uint32:
		return conversion[From, uint32](to, x)
	case reflect.Float32:
		return conversion[From, float32](to, x)
	case reflect.Float64:
		return conversion[From, float64](to, x)
	}
	return conversion[From, uint64](to, x)
}

//go:noinline
func conversion[From, To realNumber](to, x uintptr) vm.Step {
	return func(a *vm.Activation) { *at[To](a, to) = To(*at[From](a, x)) }
}

//go:noinline
func textConversion[From, To string | []byte](to, x uintptr) vm.Step {
	return func(a *vm.Activation) { *at[To](a, to) = To(*at[From](a, x)) }
}

func (f *function) convert(v *ssa.Convert) {
	bytesType := reflect.TypeFor[[]byte]()
	switch from, to := f.Unit.TypeOf(v.X), f.Unit.TypeOf(v); {
	case isReal(from) && isReal(to):
		f.emit(numbers[from.Kind()].convert(to.Kind(), f.offset(v), f.offset(v.X)))
	case from == bytesType:
		f.emit(textConversion[[]byte, string](f.offset(v), f.offset(v.X)))
	case to == bytesType:
		f.emit(textConversion[string, []byte](f.offset(v), f.offset(v.X)))
	case from.Kind() == reflect.Int32:
		to, x := f.offset(v), f.offset(v.X)
		f.emit(func(a *vm.Activation) { *at[string](a, to) = string(*at[rune](a, x)) })
	default:
		f.callHelper(v, f.Unit.Helper(v), v.X)
	}
}

func (f *function) unary(v *ssa.UnOp) {
	switch {
	case v.Op == token.ARROW:
		f.receive(v)
	case v.Op != token.MUL:
		f.emit(numbers[f.Unit.TypeOf(v).Kind()].unary(v.Op, f.offset(v), f.offset(v.X)))
	case len(*v.Referrers()) == 0:
		f.addressOf(f.place(v.X)) // only its panic matters
	default:
		f.load(f.slot(v), f.place(v.X))
	}
}

func (f *function) binary(v *ssa.BinOp) {
	to := f.offset(v)
	if v.Op.Precedence() == token.EQL.Precedence() {
		holds := f.comparison(v)
		f.emit(func(a *vm.Activation) { *at[bool](a, to) = holds(a) })
		return
	}
	if f.isIncrement(v) {
		f.block.Steps, f.block.Counter = allSteps(f.block), to
		return
	}
	var pc vm.PC
	var y uintptr
	if v.Op == token.SHL || v.Op == token.SHR {
		y = f.shiftCount(v)
	} else {
		y = f.offset(v.Y)
	}
	if v.Op == token.QUO || v.Op == token.REM {
		pc = f.site()
	}
	f.emit(numbers[f.Unit.TypeOf(v).Kind()].binary(v.Op, to, f.offset(v.X), y, pc))
}

// isIncrement reports whether v adds 1 to an int in place.
func (f *function) isIncrement(v *ssa.BinOp) bool {
	one, isConstant := v.Y.(*ssa.Const)
	return v.Op == token.ADD && f.Unit.TypeOf(v) == intType && isConstant && one.Int64() == 1 && f.offset(v) == f.offset(v.X)
}

func (f *function) shiftCount(v *ssa.BinOp) uintptr {
	count := f.integer(v.Y)
	if ir.HasSignedCount(v) {
		pc := f.site()
		f.emit(func(a *vm.Activation) {
			if *at[int](a, count.offset) < 0 {
				a.PC = pc
				vm.CheckShift([]reflect.Value{count.boxed(a)})
			}
		})
	}
	return count.offset
}

// isWordComparison reports whether v compares single words by their bits. To compare with nil
// is to compare the first word of a slice, a function or an interface value.
func (f *function) isWordComparison(v *ssa.BinOp) bool {
	t := f.Unit.TypeOf(v.X)
	return (v.Op == token.EQL || v.Op == token.NEQ) && (ir.IsNil(v.X) || ir.IsNil(v.Y) ||
		t.Kind() == reflect.Pointer || t.Kind() == reflect.Chan || isInteger(t) && t.Size() == intType.Size())
}

func (f *function) comparison(v *ssa.BinOp) test {
	t, x, y := f.Unit.TypeOf(v.X), f.offset(v.X), f.offset(v.Y)
	if f.isWordComparison(v) {
		return equate[uint64](v.Op, x, y)
	}
	if basic, ok := numbers[t.Kind()]; ok {
		return basic.compare(v.Op, x, y)
	}
	want, pc := v.Op == token.EQL, f.site() // what is inside an interface may not be comparable
	if types.IsInterface(v.X.Type()) {
		machine, hasMethods := f.Unit.Machine, f.Unit.Real(v.X.Type()).NumMethod() > 0
		return func(a *vm.Activation) bool {
			a.PC = pc
			return machine.AreEqual(at[rtype.Words](a, x).Any(hasMethods), at[rtype.Words](a, y).Any(hasMethods)) == want
		}
	}
	layout := rtype.LayoutOf(f.Unit.Real(v.X.Type()))
	return func(a *vm.Activation) bool {
		a.PC = pc
		return layout.Equal(a.At(x), a.At(y)) == want
	}
}

// branchOn makes a comparison the exit of the block being written.
func (f *function) branchOn(v *ssa.BinOp) {
	f.pos = f.Pos(v)
	b, kind := f.block, f.Unit.TypeOf(v.X).Kind()
	switch {
	case f.isWordComparison(v):
		b.Exit = vm.IfEqual
	case kind == reflect.Int || kind == reflect.Int64:
		b.Exit = vm.IfLess
	default:
		b.Exit, b.Test = vm.IfTest, f.comparison(v)
		return
	}
	b.X, b.Y = f.offset(v.X), f.offset(v.Y)
	if v.Op == token.GTR || v.Op == token.LEQ { // x > y is y < x, and x <= y its opposite
		b.X, b.Y = b.Y, b.X
	}
	if v.Op == token.NEQ || v.Op == token.LEQ || v.Op == token.GEQ {
		b.Then, b.Else = b.Else, b.Then
	}
}
