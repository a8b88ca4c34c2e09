package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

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
			moves = append(moves, move{resultName(i), f.operand(v), f.body.Results[i]})
		}
		f.moveAll(moves)
		f.emit("return")
	case *ssa.Panic:
		f.panic(instr)
	case *ssa.RunDefers:
		f.site(vm.CompiledCall)
		f.emit("%s(fr)", f.compiled(vm.RunDefers))
	case *ssa.Call:
		f.call(instr)
	case *ssa.Go, *ssa.Defer:
		f.callLater(instr.(ssa.CallInstruction))
	case *ssa.Alloc:
		f.alloc(instr)
	case *ssa.Range:
		f.startRange(instr)
	case *ssa.Next:
		f.emit("%s = %s(%s)", f.targets(instr)[0], f.compiled(vm.Next), f.operand(instr.Iter))
	case *ssa.ChangeType:
		f.changeType(instr)
	default:
		if f.isNative(instr) {
			f.operation(instr, f.nativeText(instr))
		} else {
			f.callHelper(instr, f.implementation(instr), f.operands(instr)...)
		}
	}
}

// panic writes the user's panic, or one that SSA adds for an iterator that breaks the rules.
// That comes straight after a test of the loop's state.
func (f *function) panic(instr *ssa.Panic) {
	switch b := instr.Block(); b.Comment {
	case "yield-invalid", "rangefunc.resume.busy":
		test := b.Preds[0].Instrs[len(b.Preds[0].Instrs)-1].(*ssa.If).Cond.(*ssa.BinOp)
		f.callHelper(instr, vm.MisusedRange(b.Comment == "yield-invalid"), test.X)
	default:
		f.callHelper(instr, vm.Panic, instr.X)
	}
	f.emit("return")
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
		if isInBlankField(instr.Addr) {
			return f.scratch(f.typeOf(instr.Val)) + " = " + f.operand(instr.Val)
		}
		return f.place(instr.Addr) + " = " + f.operand(instr.Val)
	case *ssa.MapUpdate:
		// Before storing a constant, yaegi would look the key up.
		return fmt.Sprintf("%s[%s] = %s", primary(f.variableOperand(instr.Map)), f.operand(instr.Key), f.variableOperand(instr.Value))
	case *ssa.Lookup:
		targets := f.targets(instr)
		if instr.CommaOk {
			f.emit("%s = %s", targets[0], f.zero(f.typeOf(instr.X).Elem())) // yaegi leaves it alone on a miss
		}
		return fmt.Sprintf("%s = %s[%s]", strings.Join(targets, ", "), primary(f.variableOperand(instr.X)), f.operand(instr.Index))
	}
	v := instr.(ssa.Value)
	var text string
	switch v := v.(type) {
	case *ssa.Convert:
		text = fmt.Sprintf("%s(%s)", f.typeName(f.typeOf(v)), f.variableOperand(v.X))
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

// isInBlankField reports whether an address lies in a field called _. SSA stores a literal's value there, and Go drops it.
func isInBlankField(address ssa.Value) bool {
	switch v := address.(type) {
	case *ssa.FieldAddr:
		holder := v.X.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Struct)
		return holder.Field(v.Field).Name() == "_" || isInBlankField(v.X)
	case *ssa.IndexAddr:
		return isInBlankField(v.X)
	}
	return false
}

func isArithmetic(op token.Token) bool {
	return op == token.ADD || op == token.SUB || op == token.MUL || op == token.QUO || op == token.REM
}

// checkShift panics on a negative count, which yaegi would take for a huge one.
func (f *function) checkShift(v *ssa.BinOp) {
	if !hasSignedCount(v) {
		return
	}
	count, t := f.variableOperand(v.Y), f.typeOf(v.Y)
	f.emit("if %s < %s {", count, f.zero(t))
	f.site(vm.CompiledCall)
	f.emit("%s(%s)\n}", f.helper([]reflect.Type{t}, nil, vm.CheckShift), count)
}

func hasSignedCount(v *ssa.BinOp) bool {
	if v.Op != token.SHL && v.Op != token.SHR {
		return false
	}
	if c, ok := v.Y.(*ssa.Const); ok && c.Int64() >= 0 {
		return false
	}
	return v.Y.Type().Underlying().(*types.Basic).Info()&types.IsUnsigned == 0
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
		in[i+1], bounds[i] = f.typeOf(bound), f.variableOperand(bound)
		text = append(text[:i], bounds[i])
	}
	f.guard(vm.CheckSlice(t.Kind() != reflect.Slice), in, append([]string{limit}, bounds...)...)
	if len(text) == 1 {
		text = append(text, "")
	}
	return base + "[" + strings.Join(text, ":") + "]"
}

// implementation returns the helper that does an instruction's work, given its operands.
func (f *function) implementation(instr ssa.Instruction) rtype.Implementation {
	m := f.machine
	switch instr := instr.(type) {
	case *ssa.BinOp:
		return m.Equal(f.real(instr.X.Type()), instr.Op == token.EQL)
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
		return vm.Convert(f.typeOf(instr.(ssa.Value)))
	case *ssa.MakeInterface:
		return m.Box(f.realDynamic(instr.X.Type()), f.realDynamic(instr.Type()))
	case *ssa.ChangeInterface:
		return m.Rebox(f.real(instr.X.Type()), f.realDynamic(instr.Type()))
	case *ssa.TypeAssert:
		if checksMethodValue(instr) {
			return func(args []reflect.Value) []reflect.Value { return append(vm.CheckReceiver(args), args[0]) }
		}
		return m.Assert(f.real(instr.X.Type()), f.realDynamic(instr.AssertedType), instr.CommaOk)
	case *ssa.MakeSlice:
		return vm.MakeSlice(f.typeOf(instr))
	case *ssa.MakeMap:
		return vm.MakeMap(f.typeOf(instr))
	case *ssa.MakeChan:
		return vm.MakeChan(f.typeOf(instr))
	case *ssa.MakeClosure:
		return f.function(instr.Fn.(*ssa.Function)).body.Func.Closure(rtype.Callable(f.real(instr.Type())))
	}
	panic(fmt.Sprintf("cannot lower %T", instr))
}

// checksMethodValue recognises the assertion by which SSA makes i.M panic if i is nil.
func checksMethodValue(assert *ssa.TypeAssert) bool {
	return !assert.CommaOk && types.Identical(assert.X.Type(), assert.AssertedType) &&
		slices.ContainsFunc(assert.Block().Instrs, func(instr ssa.Instruction) bool {
			closure, ok := instr.(*ssa.MakeClosure)
			return ok && closure.Pos() == assert.Pos() && isWrapper(closure.Fn.(*ssa.Function))
		})
}

// targets returns the variables that receive an instruction's results.
func (f *function) targets(instr ssa.Instruction) (names []string) {
	for i, v := range defined(instr) {
		switch _, isNext := instr.(*ssa.Next); {
		case v != nil:
			names = append(names, f.register(v))
		case !isNext || i == 0:
			names = append(names, f.scratch(f.resultTypes(instr)[i]))
		}
	}
	return names
}

func (f *function) resultTypes(instr ssa.Instruction) []reflect.Type {
	v, ok := instr.(ssa.Value)
	if !ok {
		return nil
	}
	if tuple, ok := v.Type().(*types.Tuple); ok {
		return mapTuple(tuple, f.erased)
	}
	return []reflect.Type{f.typeOf(v)}
}

func (f *function) typesOf(values []ssa.Value) (list []reflect.Type) {
	for _, v := range values {
		list = append(list, f.typeOf(v))
	}
	return list
}

// callHelper writes an instruction as a call of impl.
func (f *function) callHelper(instr ssa.Instruction, impl rtype.Implementation, args ...ssa.Value) {
	text := assignment(f.targets(instr), f.helper(f.typesOf(args), f.resultTypes(instr), impl), f.allOperands(args))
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
	t := f.typeOf(v).Elem()
	switch {
	case v.Heap:
		f.emit("%s = new(%s)", f.register(v), f.typeName(t))
	case v.Block().Index > 0: // the first block runs once, and finds its variables zeroed
		f.emit("%s = %s", f.register(v), f.zero(t))
	}
	if i := slices.Index(recoveredResults(f.fn), ssa.Value(v)); i >= 0 {
		f.emit("%s(fr, %s)", f.helper([]reflect.Type{frameType, f.typeOf(v)}, nil, vm.KeepResult(i)), f.operand(v))
	}
}

// recoveredResults returns the variables whose values a function returns after it recovers.
func recoveredResults(fn *ssa.Function) (variables []ssa.Value) {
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

// startRange tells the iterator which variables the loop's keys and elements go to.
func (f *function) startRange(v *ssa.Range) {
	in := []reflect.Type{f.typeOf(v.X), reflect.PointerTo(intType), reflect.PointerTo(intType)}
	args := []string{f.operand(v.X), "", ""}
	for i := 1; i <= 2; i++ {
		for _, next := range *v.Referrers() {
			if part := component(next.(*ssa.Next), i); part != nil && f.register(part) != "" {
				in[i], args[i] = reflect.PointerTo(f.typeOf(part)), "&"+f.register(part)
			}
		}
		if args[i] == "" {
			args[i] = f.zero(in[i])
		}
	}
	f.emit("%s", assignment(f.targets(v), f.helper(in, f.resultTypes(v), vm.Range), args))
}

func (f *function) changeType(v *ssa.ChangeType) {
	from, to := f.typeOf(v.X), f.typeOf(v)
	switch {
	case from.AssignableTo(to):
		f.emit("%s = %s", f.register(v), f.operand(v.X))
	case types.IsInterface(v.Type()):
		f.callHelper(v, f.machine.Rebox(f.real(v.X.Type()), f.realDynamic(v.Type())), v.X)
	default:
		f.callHelper(v, vm.Reinterpret, v.X)
	}
}
