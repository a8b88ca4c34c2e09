package ir

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// removeUnreadArrays mends for i := range *p. SSA loads the array, which fails if p is nil, and copies it if not.
// Go does not evaluate an array whose length alone is needed, unless that makes a call or receives.
func (f *Function) removeUnreadArrays() {
	for _, b := range f.Blocks {
		for _, instr := range slices.Clone(b.Instrs) {
			v, ok := instr.(ssa.Value)
			if !ok || len(*v.Referrers()) > 0 || !isArrayOrPointerToOne(v.Type()) || HasEffect(instr) {
				continue
			}
			if x := f.rangedOverForLength(v.Pos()); x != nil {
				f.removeUnused(instr, x)
			}
		}
	}
}

func isArrayOrPointerToOne(t types.Type) bool {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	_, isArray := t.Underlying().(*types.Array)
	return isArray
}

// rangedOverForLength returns the operand around pos of a range with at most one variable, if it has no effects.
func (f *Function) rangedOverForLength(pos token.Pos) ast.Expr {
	if IsWrapper(f.SSA) {
		return nil
	}
	for n := range ast.Preorder(f.SSA.Syntax()) {
		loop, ok := n.(*ast.RangeStmt)
		if !ok || loop.Value != nil || pos < loop.X.Pos() || pos >= loop.X.End() {
			continue
		}
		if !f.hasEffectWithin(loop.X) {
			return loop.X
		}
	}
	return nil
}

func (f *Function) hasEffectWithin(x ast.Expr) bool {
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			_, isCall := instr.(*ssa.Call)
			operation, _ := instr.(*ssa.UnOp)
			if (isCall || operation != nil && operation.Op == token.ARROW) && x.Pos() <= instr.Pos() && instr.Pos() < x.End() {
				return true
			}
		}
	}
	return false
}

// removeUnused removes an instruction whose value is unused, and then the parts of x that only it used.
func (f *Function) removeUnused(instr ssa.Instruction, x ast.Expr) {
	f.remove(map[ssa.Instruction]bool{instr: true})
	for _, v := range Operands(instr) {
		operand, ok := v.(ssa.Instruction)
		if ok && len(*v.Referrers()) == 0 && !HasEffect(operand) && x.Pos() <= v.Pos() && v.Pos() < x.End() {
			f.removeUnused(operand, x)
		}
	}
}
