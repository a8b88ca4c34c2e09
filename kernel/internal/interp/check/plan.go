package check

import (
	"go/token"
	"go/types"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A Plan is a cell that has passed its checks. The session changes only as the plan is carried out:
// by Begin, then by Reach as the code runs, and last by End.
type Plan struct {
	Code *ir.Cell

	// Results receive the values of the last expression.
	Results []Variable
	// Fails is set if the last of them is a call's error result, and Quiet if the others are only byte counts.
	Fails, Quiet bool
	LastPos      token.Pos

	// Successors pairs each dynamic type that is replaced with its new form, or with nil.
	Successors [][2]types.Type

	Defines, Reads []string

	// Needs, Changes and Varies are as in kernel.Result.
	Needs, Changes []string
	Varies         bool

	session *Session
	outline *outline
	attempt *attempt    // the last, which found no error
	info    *types.Info // the attempt's, to which the plan adds the syntax that it makes

	fresh      map[types.Object]*vm.Binding // of the objects that the cell defines
	points     []Point
	warnings   []string
	defined    map[string]bool // the variables whose definitions have run
	newEffects map[string]effects
}

// A Point is a place at which the running code calls Code.Hook, a func(int), with a number for Reach.
type Point struct {
	// Unread lists error variables that were set and have not been looked at, and now never will be.
	Unread []Variable
	// IsEnd means that the Results have been set.
	IsEnd bool

	defines []string
}

// A Variable is where running code leaves a value.
type Variable struct {
	Name    string
	Pos     token.Pos
	Type    types.Type
	Binding *vm.Binding
}

// Check checks a cell. dynamic lists the types that may be inside interface values.
func (s *Session) Check(c *cell.Cell, dynamic []types.Type) (*Plan, []cell.Problem) {
	o := s.outline(c)
	if o.problems != nil {
		return nil, o.problems
	}
	a := s.revise(o)
	if problems := a.typeProblems(); problems != nil {
		return nil, problems
	}
	p := &Plan{Code: new(ir.Cell), session: s, outline: o, attempt: a, info: a.info,
		fresh: map[types.Object]*vm.Binding{}, defined: map[string]bool{}}
	p.warnings = a.warnings()
	p.bind()
	p.noteUses()
	problems := p.writeBody()
	if problems != nil {
		return nil, problems
	}
	p.findSuccessors(dynamic)
	for _, spec := range a.carried {
		p.Code.Types = append(p.Code.Types, a.info.Defs[spec.Names[0]].Type())
	}
	p.buildSSA()
	return p, nil
}

// bind gives each defined object the binding of the one it replaces if it can, and else a new one.
func (p *Plan) bind() {
	successors := p.attempt.successors()
	for name, obj := range p.attempt.objects {
		b := p.session.bindings[p.session.lookup(name)]
		if b == nil || !successors.keeps(p.session.lookup(name), obj) {
			b = new(vm.Binding)
			if _, ok := obj.(*types.Func); ok {
				b.Func = p.session.machine.NewFunc()
			}
		}
		p.fresh[obj] = b
	}
	for name, spec := range p.attempt.carried {
		p.fresh[p.info.Defs[spec.Names[0]]] = p.session.bindings[p.session.lookup(name)]
	}
}

// binding returns where the value of a top-level object is, of this cell or an earlier one, or nil.
func (p *Plan) binding(obj types.Object) *vm.Binding {
	if obj == nil {
		return nil
	}
	if b := p.fresh[origin(obj)]; b != nil {
		return b
	}
	return p.session.bindings[origin(obj)]
}

// findSuccessors fills in Successors. A type such as []T or Pair[T] has no declaration,
// so each is spelt out and checked in the new scope.
func (p *Plan) findSuccessors(dynamic []types.Type) {
	successors := p.attempt.successors()
	for _, old := range dynamic {
		if !p.attempt.revision.mentionsReplaced(old) {
			continue
		}
		expr, info := p.attempt.respell(old), newInfo()
		err := types.CheckExpr(p.session.Cells.Files, p.session.pkg, token.NoPos, expr, info)
		var next types.Type
		if err == nil && info.Types[expr].IsType() && successors.same(old, info.TypeOf(expr)) {
			next = info.TypeOf(expr)
			p.Code.Types = append(p.Code.Types, next)
		}
		p.Successors = append(p.Successors, [2]types.Type{old, next})
	}
}
