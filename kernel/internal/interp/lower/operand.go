package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"strings"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

var (
	intType     = reflect.TypeFor[int]()
	pointerType = reflect.TypeFor[unsafe.Pointer]()
)

// The types of the two variables that every lowered function has. On each call yaegi makes several
// pointers to them with reflect.New, which is slow unless the compiler has seen a pointer to each.
var (
	frameType = reflect.TypeFor[**vm.Frame]().Elem()
	pcType    = reflect.TypeFor[**vm.PC]().Elem().Elem()
)

// operand returns an expression for v: a register, a constant, or a place in memory.
func (f *function) operand(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.Const:
		return f.constant(v)
	case *ssa.Global:
		return f.global(v)
	case *ssa.Function:
		return f.source.once(v, func() string { return f.source.symbol("K", rtype.Cast(f.Unit.FuncValue(v, f.pos), f.Unit.TypeOf(v))) })
	case *ssa.Alloc:
		if !v.Heap {
			return "&" + f.register(v)
		}
	}
	if f.usage.Inline[v] {
		return f.expression(v)
	}
	return f.register(v)
}

func (f *function) allOperands(values []ssa.Value) (list []string) {
	for _, v := range values {
		list = append(list, f.operand(v))
	}
	return list
}

// variableOperand is operand, but never a constant, which yaegi would fold or reject by its own rules.
func (f *function) variableOperand(v ssa.Value) string {
	if _, ok := v.(*ssa.Const); !ok {
		return f.operand(v)
	}
	name := f.scratch(f.Unit.TypeOf(v))
	f.emit("%s = %s", name, f.operand(v))
	return name
}

// expression returns the text of a value that can be folded.
func (f *function) expression(v ssa.Value) string {
	if instr := v.(ssa.Instruction); ir.MayPanic(instr) {
		f.pos = f.Pos(instr) // no other part of its statement can fail
	}
	switch v := v.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return "&" + f.element(v)
	case *ssa.Field:
		return primary(f.variableOperand(v.X)) + "." + rtype.FieldName(f.Unit.FieldIndex(v.X.Type(), v.Field))
	case *ssa.Index:
		return f.index(primary(f.variableOperand(v.X)), f.Unit.TypeOf(v.X), v.Index)
	case *ssa.BinOp:
		return f.binary(v)
	default:
		return f.place(v.(*ssa.UnOp).X)
	}
}

// place returns an expression for what a pointer points to.
func (f *function) place(pointer ssa.Value) string {
	text, isAddress := strings.CutPrefix(f.operand(pointer), "&")
	if isAddress {
		return text
	}
	return "*" + primary(text)
}

func primary(expr string) string {
	if strings.HasPrefix(expr, "*") {
		return "(" + expr + ")"
	}
	return expr
}

// element returns the place whose address a FieldAddr or an IndexAddr takes.
func (f *function) element(v ssa.Value) string {
	if field, ok := v.(*ssa.FieldAddr); ok {
		holder := field.X.Type().Underlying().(*types.Pointer).Elem()
		base := strings.TrimPrefix(f.operand(field.X), "&") // a selector follows a pointer by itself
		return primary(base) + "." + rtype.FieldName(f.Unit.FieldIndex(holder, field.Field))
	}
	index := v.(*ssa.IndexAddr)
	base, t := f.sequence(index.X)
	if !ir.MayPanic(index) {
		return base + "[" + f.indexOperand(index.Index, t) + "]"
	}
	return f.index(base, t, index.Index)
}

// sequence returns the string, slice or array that x is or points to, and its type.
func (f *function) sequence(x ssa.Value) (string, reflect.Type) {
	t := f.Unit.TypeOf(x)
	switch {
	case pointsToLarge(t):
		viewType := reflect.SliceOf(t.Elem().Elem())
		view, array := f.scratch(viewType), f.operand(x)
		f.site(vm.CompiledCall)
		f.emit("%s = %s(%s)", view, f.source.helper([]reflect.Type{t}, []reflect.Type{viewType}, vm.ArrayView), array)
		return view, t.Elem()
	case t.Kind() == reflect.Pointer:
		return primary(f.place(x)), t.Elem()
	}
	return primary(f.variableOperand(x)), t
}

func (f *function) index(base string, t reflect.Type, index ssa.Value) string {
	i := f.indexOperand(index, t)
	f.guard(vm.CheckIndex, []reflect.Type{f.Unit.TypeOf(index), intType}, i, "len("+base+")")
	return base + "[" + i + "]"
}

// indexOperand keeps a constant as it is only if yaegi's compiler cannot find it out of range.
func (f *function) indexOperand(index ssa.Value, t reflect.Type) string {
	if c, ok := index.(*ssa.Const); ok && c.Int64() >= 0 && (t.Kind() != reflect.Array || c.Int64() < int64(t.Len())) {
		return f.operand(c)
	}
	return f.variableOperand(index)
}

// guard adds a check that runs only after the statement has failed, to word its panic.
func (f *function) guard(check rtype.Implementation, in []reflect.Type, args ...string) {
	f.guards = append(f.guards, assignment(nil, f.source.helper(in, nil, check), args))
}

func (f *function) binary(v *ssa.BinOp) string {
	x, y := v.X, v.Y
	if ir.IsNil(x) {
		x, y = y, x
	}
	if ir.IsNil(y) {
		tested := f.variableOperand(x)
		if f.Unit.TypeOf(x).Kind() == reflect.Struct {
			tested = primary(tested) + ".F0"
		}
		return fmt.Sprintf("%s %s nil", tested, v.Op)
	}
	_, xConstant := x.(*ssa.Const)
	yValue, yConstant := y.(*ssa.Const)
	left, right := f.operand, f.operand
	if xConstant && (yConstant || v.Op == token.SHL || v.Op == token.SHR) {
		left = f.variableOperand
	}
	if yConstant && (v.Op == token.QUO || v.Op == token.REM) && ir.ConstantValue(yValue, f.Unit.TypeOf(y)).IsZero() {
		right = f.variableOperand
	}
	return fmt.Sprintf("%s %s %s", left(x), v.Op, right(y))
}

func (f *function) constant(c *ssa.Const) string {
	t := f.Unit.TypeOf(c)
	if c.Value == nil {
		return f.zero(t)
	}
	v := ir.ConstantValue(c, t)
	return f.source.once(v.Interface(), func() string { return f.source.symbol("K", v) })
}

func (f *function) zero(t reflect.Type) string {
	if t.Kind() != reflect.Pointer {
		return f.source.once(t, func() string { return f.source.symbol("K", reflect.Zero(t)) })
	}
	// yaegi takes a symbol that is a nil pointer for a type.
	if f.zeros[t] == "" {
		f.zeros[t] = f.newVariable(t)
	}
	return f.zeros[t]
}

// global returns a pointer to a variable of a cell or of a compiled package.
func (f *function) global(g *ssa.Global) string {
	return f.source.once(g, func() string {
		t := f.Unit.TypeOf(g)
		b := f.Unit.Cell.Binding(g.Object())
		if b == nil {
			return f.source.symbol("G", rtype.Cast(f.Unit.Link(g.Object(), f.pos), t))
		}
		name := fmt.Sprint("V", len(f.source.globals))
		f.source.globals[name] = global{b, t}
		return name
	})
}

// key returns an expression for the key of a map. See vm.RenewWords.
func (f *function) key(v ssa.Value) string {
	if !types.IsInterface(v.Type()) {
		return f.operand(v)
	}
	iface, erased := f.Unit.Real(v.Type()), []reflect.Type{f.Unit.TypeOf(v)}
	renewed, key := f.scratch(erased[0]), f.operand(v)
	f.site(vm.CompiledCall)
	f.emit("%s = %s(%s)", renewed, f.source.helper(erased, erased, f.Unit.Machine.Rebox(iface, iface)), key)
	return renewed
}
