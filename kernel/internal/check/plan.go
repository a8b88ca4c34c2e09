package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/walkbook/walkbook/kernel/internal/cell"
	"github.com/walkbook/walkbook/kernel/internal/lower"
	"github.com/walkbook/walkbook/kernel/internal/spell"
	"github.com/walkbook/walkbook/kernel/internal/vm"
)

// A Plan is a cell that has passed its checks. The session changes only as the plan is carried out:
// by Begin, then by Reach as the code runs, and last by End.
type Plan struct {
	Code *lower.Cell

	// Results receive the values of the last expression.
	Results []Variable
	// Fails is set if the last of them is a call's error result, and Quiet if the others are only byte counts.
	Fails, Quiet bool
	LastPos      token.Pos

	// Successors pairs each dynamic type that is replaced with its new form, or with nil.
	Successors [][2]types.Type

	Defines, Reads []string

	*attempt
	fresh   map[types.Object]*vm.Binding
	points  []Point
	defined map[string]bool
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
	p := &Plan{Code: new(lower.Cell), attempt: a, fresh: map[types.Object]*vm.Binding{}, defined: map[string]bool{}}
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

// usesOf returns the top-level names that syntax depends on, and the packages that it names.
func (p *Plan) usesOf(nodes ...ast.Node) (uses map[string]bool, imports map[string]string) {
	uses, imports = map[string]bool{}, map[string]string{}
	eachIdent(func(id *ast.Ident) {
		obj := p.info.Uses[id]
		if pkg, ok := obj.(*types.PkgName); ok {
			imports[id.Name] = pkg.Imported().Path()
		} else if name := p.topName(obj); name != "" {
			uses[name] = true
			for _, named := range spell.Mentioned(obj.Type()) {
				uses[p.topName(named.Obj())] = true
			}
		}
	}, nodes...)
	delete(uses, "")
	return uses, imports
}

// noteUses fills in Defines and Reads.
func (p *Plan) noteUses() {
	defines := maps.Clone(p.own)
	for n := range ast.Preorder(p.body) {
		for _, target := range assignedIn(n) {
			if id := rootOf(target); id != nil {
				defines[p.topName(p.info.Uses[id])] = true
			}
		}
	}
	reads, _ := p.usesOf(p.file)
	maps.DeleteFunc(reads, func(name string, _ bool) bool { return p.own[name] && !p.shadowing[name] })
	for todo := slices.Collect(maps.Keys(reads)); len(todo) > 0; todo = todo[1:] {
		if d := p.declarationOf(todo[0]); d != nil {
			for name := range d.uses {
				if !reads[name] && !p.own[name] {
					reads[name], todo = true, append(todo, name)
				}
			}
		}
	}
	p.Defines = slices.DeleteFunc(slices.Sorted(maps.Keys(defines)), func(name string) bool { return name == "" })
	p.Reads = slices.DeleteFunc(slices.Sorted(maps.Keys(reads)), func(name string) bool { return p.names[name] == nil })
}

func assignedIn(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	}
	return nil
}

// rootOf returns x in x.f[i], or nil.
func rootOf(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return rootOf(e.X)
	case *ast.IndexExpr:
		return rootOf(e.X)
	case *ast.StarExpr:
		return rootOf(e.X)
	}
	return nil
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
