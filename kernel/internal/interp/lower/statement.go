package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// statement writes one instruction.
func (f *function) statement(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Jump:
		f.jump(instr.Block(), instr.Block().Succs[0])
	case *ssa.If:
		f.branch(instr)
	case *ssa.Return:
		var moves []move
		for i, v := range instr.Results {
			moves = append(moves, move{f.resultName(i), f.operand(v), f.Body.Results[i]})
		}
		f.moveAll(moves)
		f.emit("return")
	case *ssa.Panic:
		helper, operand := ir.PanicHelper(instr)
		f.callHelper(instr, helper, operand)
		f.emit("return")
	case *ssa.RunDefers:
		f.site(vm.CompiledCall)
		f.emit("%s(fr)", f.source.compiled(vm.RunDefers))
	case *ssa.Call:
		f.call(instr)
	case *ssa.Go, *ssa.Defer:
		f.callLater(instr.(ssa.CallInstruction))
	case *ssa.Alloc:
		f.alloc(instr)
		f.fillLiteral(instr)
	case *ssa.MakeMap:
		f.callHelper(instr, f.Unit.Helper(instr), f.operands(instr)...)
		f.fillLiteral(instr)
	case *ssa.Range:
		f.startRange(instr)
	case *ssa.Next:
		f.emit("%s = %s(%s)", f.targets(instr)[0], f.source.compiled(vm.Next), f.operand(instr.Iter))
	case *ssa.ChangeType:
		f.changeType(instr)
	default:
		if f.isNative(instr) {
			f.operation(instr, f.nativeText(instr))
		} else {
			f.callHelper(instr, f.Unit.Helper(instr), f.operands(instr)...)
		}
	}
}

// operation writes a statement that yaegi runs itself.
func (f *function) operation(instr ssa.Instruction, text string) {
	if f.statementMayPanic(instr) {
		f.site(vm.Operation)
	}
	f.emit("%s", text)
}

func (f *function) nativeText(instr ssa.Instruction) string {
	switch instr := instr.(type) {
	case *ssa.Store:
		if ir.IsInBlankField(instr.Addr) {
			return f.scratch(f.Unit.TypeOf(instr.Val)) + " = " + f.operand(instr.Val)
		}
		return f.place(instr.Addr) + " = " + f.operand(instr.Val)
	case *ssa.MapUpdate:
		// Before storing a constant, yaegi would look the key up.
		return fmt.Sprintf("%s[%s] = %s", primary(f.variableOperand(instr.Map)), f.key(instr.Key), f.variableOperand(instr.Value))
	case *ssa.Lookup:
		targets, key := f.targets(instr), f.key(instr.Index)
		if instr.CommaOk {
			f.emit("%s = %s", targets[0], f.zero(f.Unit.TypeOf(instr.X).Elem())) // yaegi leaves it alone on a miss
		}
		return fmt.Sprintf("%s = %s[%s]", strings.Join(targets, ", "), primary(f.variableOperand(instr.X)), key)
	}
	v := instr.(ssa.Value)
	var text string
	switch v := v.(type) {
	case *ssa.Convert:
		text = fmt.Sprintf("%s(%s)", f.source.typeName(f.Unit.TypeOf(v)), f.variableOperand(v.X))
	case *ssa.Slice:
		text = f.slice(v)
	case *ssa.BinOp:
		f.checkShift(v)
		text = f.expression(v)
		// yaegi takes one step for x += y, and two for x = x + y.
		if right, ok := strings.CutPrefix(text, fmt.Sprintf("%s %s ", f.register(v), v.Op)); ok && isArithmetic(v.Op) {
			return fmt.Sprintf("%s %s= %s", f.register(v), v.Op, right)
		}
	case *ssa.UnOp:
		if v.Op == token.MUL {
			text = f.expression(v)
		} else {
			text = v.Op.String() + f.variableOperand(v.X)
		}
	default:
		text = f.expression(v)
	}
	return f.register(v) + " = " + text
}

func isArithmetic(op token.Token) bool {
	return op == token.ADD || op == token.SUB || op == token.MUL || op == token.QUO || op == token.REM
}

// checkShift panics on a negative count, which yaegi would take for a huge one.
func (f *function) checkShift(v *ssa.BinOp) {
	if !ir.HasSignedCount(v) {
		return
	}
	count, t := f.variableOperand(v.Y), f.Unit.TypeOf(v.Y)
	f.emit("if %s < %s {", count, f.zero(t))
	f.site(vm.CompiledCall)
	f.emit("%s(%s)\n}", f.source.helper([]reflect.Type{t}, nil, vm.CheckShift), count)
}

func (f *function) slice(v *ssa.Slice) string {
	base, t := f.sequence(v.X)
	limit := "cap(" + base + ")"
	if t.Kind() != reflect.Slice {
		limit = "len(" + base + ")"
	}
	in, bounds := []reflect.Type{intType, intType, intType}, []string{f.zero(intType), "len(" + base + ")"}
	text := []string{bounds[0]}
	for i, bound := range []ssa.Value{v.Low, v.High, v.Max} {
		if bound == nil {
			continue
		}
		if i == 2 {
			in, bounds = append(in, nil), append(bounds, "")
		}
		in[i+1], bounds[i] = f.Unit.TypeOf(bound), f.variableOperand(bound)
		text = append(text[:i], bounds[i])
	}
	f.guard(f.Unit.SliceCheck(v), in, append([]string{limit}, bounds...)...)
	if len(text) == 1 {
		text = append(text, "")
	}
	return base + "[" + strings.Join(text, ":") + "]"
}

// targets returns the variables that receive an instruction's results.
func (f *function) targets(instr ssa.Instruction) (names []string) {
	for i, v := range ir.Defined(instr) {
		switch _, isNext := instr.(*ssa.Next); {
		case v != nil:
			names = append(names, f.register(v))
		case !isNext || i == 0:
			names = append(names, f.scratch(f.Unit.ResultTypes(instr)[i]))
		}
	}
	return names
}

// callHelper writes an instruction as a call of impl.
func (f *function) callHelper(instr ssa.Instruction, impl rtype.Implementation, args ...ssa.Value) {
	text := assignment(f.targets(instr), f.source.helper(f.Unit.TypesOf(args), f.Unit.ResultTypes(instr), impl), f.allOperands(args))
	f.site(vm.CompiledCall)
	f.emit("%s", text)
}

func (f *function) branch(instr *ssa.If) {
	b := instr.Block()
	f.operation(instr, "if "+f.variableOperand(instr.Cond)+" {")
	f.jump(b, b.Succs[0])
	f.emit("} else {")
	f.jump(b, b.Succs[1])
	f.emit("}")
}

func (f *function) alloc(v *ssa.Alloc) {
	t := f.Unit.TypeOf(v).Elem()
	switch {
	case v.Heap:
		f.emit("%s = new(%s)", f.register(v), f.source.typeName(t))
	case v.Block().Index > 0: // the first block runs once, and finds its variables zeroed
		f.emit("%s = %s", f.register(v), f.zero(t))
	}
	if i := slices.Index(ir.RecoveredResults(f.SSA), ssa.Value(v)); i >= 0 {
		f.emit("%s(fr, %s)", f.source.helper([]reflect.Type{frameType, f.Unit.TypeOf(v)}, nil, vm.KeepResult(i)), f.operand(v))
	}
}

// fillLiteral gives a new variable or map the constants of its literal, if it is a long one.
func (f *function) fillLiteral(v ssa.Value) {
	if fill := f.Literals[v]; fill != nil {
		helper := f.source.helper([]reflect.Type{f.Unit.TypeOf(v)}, nil, func(args []reflect.Value) []reflect.Value {
			fill(args[0].UnsafePointer())
			return nil
		})
		f.site(vm.CompiledCall)
		f.emit("%s(%s)", helper, f.operand(v))
	}
}

// startRange tells the iterator which variables the loop's keys and elements go to.
func (f *function) startRange(v *ssa.Range) {
	in := []reflect.Type{f.Unit.TypeOf(v.X), reflect.PointerTo(intType), reflect.PointerTo(intType)}
	args := []string{f.operand(v.X), "", ""}
	for i := 1; i <= 2; i++ {
		for _, next := range *v.Referrers() {
			if part := ir.Component(next.(*ssa.Next), i); part != nil && f.register(part) != "" {
				in[i], args[i] = reflect.PointerTo(f.Unit.TypeOf(part)), "&"+f.register(part)
			}
		}
		if args[i] == "" {
			args[i] = f.zero(in[i])
		}
	}
	f.emit("%s", assignment(f.targets(v), f.source.helper(in, f.Unit.ResultTypes(v), vm.Range(in[0])), args))
}

func (f *function) changeType(v *ssa.ChangeType) {
	from, to := f.Unit.TypeOf(v.X), f.Unit.TypeOf(v)
	switch {
	case from.AssignableTo(to):
		f.emit("%s = %s", f.register(v), f.operand(v.X))
	case types.IsInterface(v.Type()):
		f.callHelper(v, f.Unit.Machine.Rebox(f.Unit.Real(v.X.Type()), f.Unit.RealDynamic(v.Type())), v.X)
	default:
		f.callHelper(v, vm.Reinterpret, v.X)
	}
}
