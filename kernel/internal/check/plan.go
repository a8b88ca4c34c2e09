package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/cell"
	"github.com/walkbook/walkbook/kernel/internal/lower"
	"github.com/walkbook/walkbook/kernel/internal/spell"
	"github.com/walkbook/walkbook/kernel/internal/vm"
)

// A Plan is a cell that has passed its checks. The session changes only as the plan is carried out:
// by Begin, then by Define as each variable gets its value, and last by End.
type Plan struct {
	Code *lower.Cell

	// Defined is a func(int) variable, which the code calls with the number to pass to Define.
	Defined *vm.Binding

	// Results receive the values of the last expression.
	Results []Variable
	// Fails is set if the last of them is a call's error result, and Quiet if the others are only byte counts.
	Fails, Quiet bool
	LastPos      token.Pos

	// Unread lists the error variables that the cell sets and does not look at afterwards.
	Unread []Variable

	// Successors pairs each dynamic type that is replaced with its new form, or with nil.
	Successors [][2]types.Type

	Defines, Reads []string

	*attempt
	fresh      map[types.Object]*vm.Binding
	pending    map[int][]string // by the argument of Define
	reachedEnd bool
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
	p := &Plan{Code: new(lower.Cell), attempt: a, fresh: map[types.Object]*vm.Binding{}, pending: map[int][]string{}}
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

// Begin puts the cell's imports, functions, types and constants in force. It returns warnings
// about the earlier declarations that are now out of date.
func (p *Plan) Begin() (warnings []string) {
	for _, d := range slices.Clone(p.Session.decls) {
		if d.receiver != "" && p.superseded(d) && p.objects[d.names[0]] == nil {
			p.replace(d.names[0], nil, fmt.Sprintf("was removed by %s", p.cell.Name))
			p.disown(d.names[0])
		}
	}
	for _, d := range p.failures() {
		if d.outdated == "" {
			warnings = append(warnings, outdatedMessage(strings.Join(d.names, ", "), d, p.failed[d]))
		}
		d.outdated = p.failed[d]
		for _, name := range d.names {
			p.replace(name, nil, "is out of date")
		}
	}
	for name, obj := range p.imports {
		p.disown(name)
		p.replace(name, obj, "is now a package")
	}
	for name, spec := range p.carried {
		p.replace(name, p.info.Defs[spec.Names[0]], "")
	}
	for _, d := range p.outline.decls {
		for _, name := range d.names {
			p.disown(name)
		}
		if len(d.names) > 0 {
			p.Session.decls = append(p.Session.decls, d)
		}
	}
	for d, node := range p.nodes {
		d.outdated, d.retry = "", false
		d.uses, d.imports = p.usesOf(node)
		if fn, ok := node.(*ast.FuncDecl); ok && isGeneric(p.info.Defs[fn.Name]) {
			p.generics[p.info.Defs[fn.Name]] = source{fn, p.info}
		}
	}
	for name, obj := range p.objects {
		if p.variables[name] == nil {
			p.replace(name, obj, p.redefined())
		} else {
			p.bindings[obj] = p.fresh[obj]
		}
	}
	return warnings
}

func isGeneric(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	return ok && fn.Signature().TypeParams().Len()+fn.Signature().RecvTypeParams().Len() > 0
}

func (p *Plan) redefined() string { return "has been redefined by " + p.cell.Name }

// replace gives a name a new meaning, or none. Code that needs the old one is told what happened to it.
func (p *Plan) replace(name string, obj types.Object, what string) {
	if old := p.bindings[p.names[name]]; old != nil && old != p.fresh[obj] && old != p.bindings[p.builtins[name]] {
		p.retire(old, name, what)
	}
	if obj == nil {
		delete(p.names, name)
		return
	}
	b := p.fresh[obj]
	if obj.Name() == name+mark {
		obj = types.NewVar(obj.Pos(), p.pkg, name, obj.Type())
	}
	if p.names[name] = obj; b != nil {
		p.bindings[obj] = b
	}
}

func (s *Session) retire(b *vm.Binding, name, what string) {
	s.machine.Retire(b, fmt.Sprintf("out-of-date function: it uses %s, which %s; run the cell that made the function again", name, what))
}

// Define puts in force the variables that the cell has just set.
func (p *Plan) Define(step int) {
	for _, name := range p.pending[step] {
		p.disown(name)
		p.replace(name, p.objects[name], p.redefined())
	}
	delete(p.pending, step)
	p.reachedEnd = p.reachedEnd || step == endStep
}

// endStep is the argument of Define once the last expression has been evaluated.
const endStep = -1

// ReachedEnd reports whether the cell has set its Results, and not returned before that.
func (p *Plan) ReachedEnd() bool { return p.reachedEnd }

// End deals with the variables whose definitions were never reached. They keep their earlier meanings.
func (p *Plan) End() {
	for _, names := range p.pending {
		for _, name := range names {
			if b := p.fresh[p.objects[name]]; b != p.bindings[p.lookup(name)] {
				p.retire(b, name, fmt.Sprintf("%s stopped before defining", p.cell.Name))
				for d := range p.nodes {
					d.retry = d.retry || d.uses[name]
				}
			}
		}
	}
	clear(p.pending)
}
