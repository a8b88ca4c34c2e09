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

	*attempt
	session    *Session
	fresh      map[types.Object]*vm.Binding
	points     []Point
	warnings   []string
	defined    map[string]bool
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
	p := &Plan{Code: new(ir.Cell), attempt: a, session: s, fresh: map[types.Object]*vm.Binding{}, defined: map[string]bool{}}
	p.warnings = a.warnings()
	p.bind()
	p.noteUses()
	if problems := p.writeBody(); problems != nil {
		return nil, problems
	}
	p.findSuccessors(dynamic)
	for _, spec := range p.carried {
		p.Code.Types = append(p.Code.Types, p.info.Defs[spec.Names[0]].Type())
	}
	p.buildSSA()
	return p, nil
}

// bind gives each defined object the binding of the one it replaces if it can, and else a new one.
func (p *Plan) bind() {
	successors := p.successors()
	for name, obj := range p.objects {
		b := p.bindings[p.lookup(name)]
		if b == nil || !successors.keeps(p.lookup(name), obj) {
			b = new(vm.Binding)
			if _, ok := obj.(*types.Func); ok {
				b.Func = p.machine.NewFunc()
			}
		}
		p.fresh[obj] = b
	}
	for name, spec := range p.carried {
		p.fresh[p.info.Defs[spec.Names[0]]] = p.bindings[p.lookup(name)]
	}
}

func (p *Plan) binding(obj types.Object) *vm.Binding {
	if obj == nil {
		return nil
	}
	if b := p.fresh[origin(obj)]; b != nil {
		return b
	}
	return p.bindings[origin(obj)]
}

func (p *Plan) findSuccessors(dynamic []types.Type) {
	successors := p.successors()
	for _, old := range dynamic {
		if !p.mentionsReplaced(old) {
			continue
		}
		expr, info := p.respell(old), newInfo()
		var next types.Type
		if types.CheckExpr(p.Cells.Files, p.pkg, token.NoPos, expr, info) == nil && info.Types[expr].IsType() &&
			successors.same(old, info.TypeOf(expr)) {
			next = info.TypeOf(expr)
			p.Code.Types = append(p.Code.Types, next)
		}
		p.Successors = append(p.Successors, [2]types.Type{old, next})
	}
}
