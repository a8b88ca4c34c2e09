package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

// usesOf returns the top-level names that syntax depends on, and the packages that it names.
func (p *Plan) usesOf(nodes ...ast.Node) (uses map[string]bool, imports map[string]string) {
	uses, imports = map[string]bool{}, map[string]string{}
	eachIdent(func(id *ast.Ident) {
		obj := p.info.Uses[id]
		if pkg, ok := obj.(*types.PkgName); ok {
			imports[id.Name] = pkg.Imported().Path()
		} else if name := p.session.topName(obj); name != "" {
			uses[name] = true
			for _, named := range spell.Mentioned(obj.Type()) {
				uses[p.session.topName(named.Obj())] = true
			}
		}
	}, nodes...)
	delete(uses, "")
	return uses, imports
}

// effects are what code may do when it runs. The session keeps them for each name, as what a use of it may lead to.
type effects struct {
	uses   map[string]bool // top-level names
	writes map[string]bool // those of them that it assigns to
	varies bool            // it reads a file, the clock or the like
	sharing
}

func (p *Plan) effectsOf(nodes ...ast.Node) effects {
	e := effects{writes: map[string]bool{}}
	e.uses, _ = p.usesOf(nodes...)
	for _, node := range nodes {
		for n := range ast.Preorder(node) {
			for _, target := range assignedIn(n) {
				if id := rootOf(target); id != nil {
					e.writes[p.session.topName(p.info.Uses[id])] = true
				}
			}
			if id, ok := n.(*ast.Ident); ok && p.isUnrepeatable(p.info.Uses[id]) {
				e.varies = true
			}
			if literal, ok := n.(*ast.FuncLit); ok && p.assignsToCaptured(literal) {
				e.capturesState = true
			}
		}
	}
	delete(e.writes, "")
	return e
}

// assignsToCaptured reports whether a function literal assigns to a local variable from outside it.
func (p *Plan) assignsToCaptured(literal *ast.FuncLit) bool {
	for n := range ast.Preorder(literal) {
		for _, target := range assignedIn(n) {
			v, ok := p.info.Uses[rootOf(target)].(*types.Var)
			if ok && !isPackageLevel(v) && (v.Pos() < literal.Pos() || v.Pos() >= literal.End()) {
				return true
			}
		}
	}
	return false
}

// effectsOfName returns what a use of a name may lead to, once this cell has run.
func (p *Plan) effectsOfName(name string) effects {
	if e, isNew := p.newEffects[name]; isNew {
		return e
	}
	return p.session.effects[name]
}

// noteEffects records what a use of each new function, type or variable may lead to.
// A variable that can hold a function leads to the functions in the statement that sets it.
func (p *Plan) noteEffects() {
	p.newEffects = map[string]effects{}
	functions := map[string]ast.Node{}
	for d, node := range p.attempt.nodes {
		for _, name := range d.names {
			p.newEffects[name] = p.effectsOf(node)
			functions[name] = node
		}
	}
	for _, st := range p.outline.steps {
		targets, values := st.assignment()
		for i, target := range targets {
			id, ok := target.(*ast.Ident)
			if !ok {
				continue
			}
			obj := p.info.ObjectOf(id)
			name := p.session.topName(obj)
			held := p.functionsIn(st.nodes()...)
			if len(values) == len(targets) {
				held = p.functionsIn(values[i])
			}
			switch {
			case name == "":
			case reaches(obj.Type(), mayBeFunction) && held != nil:
				e := p.effectsOf(held...)
				if len(values) == len(targets) && !isCall(values[i]) {
					functions[name] = values[i]
				} else {
					e.hasState = p.follow(p.effectsOf(held...)).capturesState
				}
				p.newEffects[name] = e
			case slices.Contains(st.defines, id):
				p.newEffects[name] = effects{}
			}
		}
	}
	p.summarise(functions)
}

// functionsIn returns the function literals in some syntax, and its names for the session's functions.
func (p *Plan) functionsIn(nodes ...ast.Node) (found []ast.Node) {
	for _, node := range nodes {
		ast.Inspect(node, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncLit:
				found = append(found, n)
				return false
			case *ast.Ident:
				if obj := p.info.Uses[n]; p.session.topName(obj) != "" && isFunction(obj.Type()) {
					found = append(found, n)
				}
			}
			return true
		})
	}
	return found
}

// follow returns e with the effects of all that it uses.
func (p *Plan) follow(e effects) effects {
	for todo := slices.Collect(maps.Keys(e.uses)); len(todo) > 0; todo = todo[1:] {
		next := p.effectsOfName(todo[0])
		maps.Copy(e.writes, next.writes)
		e.varies = e.varies || next.varies
		e.capturesState = e.capturesState || next.capturesState
		e.changes = append(e.changes, next.changes...)
		for name := range next.uses {
			if !e.uses[name] {
				e.uses[name] = true
				todo = append(todo, name)
			}
		}
	}
	return e
}

// noteUses fills in Defines, Reads, Needs, Changes and Varies.
func (p *Plan) noteUses() {
	p.noteEffects()
	var statements []ast.Node
	for _, st := range p.outline.steps {
		statements = append(statements, st.nodes()...)
	}
	defines := p.follow(p.effectsOf(append(statements, p.attempt.body)...)).writes
	maps.Copy(defines, p.outline.own)
	p.Defines = slices.Sorted(maps.Keys(defines))
	p.Reads = p.earlier(p.follow(p.effectsOf(p.attempt.file)).uses)

	run, assigned := p.effectsOfRunning()
	inPlace := p.changedInPlace(run.changes, assigned)
	needs := run.uses
	maps.Copy(needs, inPlace)
	for _, name := range p.Reads {
		if _, isVariable := p.session.names[name].(*types.Var); !isVariable {
			needs[name] = true
		}
	}
	p.addMethods(needs)
	maps.Copy(assigned, inPlace)
	p.Needs, p.Changes, p.Varies = p.earlier(needs), p.earlier(assigned), run.varies
}

// earlier lists those of some names whose meaning comes from an earlier cell.
func (p *Plan) earlier(names map[string]bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(names)), func(name string) bool {
		return p.session.names[name] == nil || p.outline.own[name] && !p.attempt.shadowing[name]
	})
}

// effectsOfRunning returns the effects of the cell's statements, and all that they declare or assign to.
// A variable does not count as used if a statement has overwritten it first.
func (p *Plan) effectsOfRunning() (run effects, assigned map[string]bool) {
	run.uses = map[string]bool{}
	assigned = maps.Clone(p.outline.own)
	overwritten := map[string]bool{}
	t := p.newTracer()
	for _, st := range p.outline.steps {
		evaluated, set := st.split()
		e := p.follow(p.effectsOf(evaluated...))
		for name := range e.uses {
			if !overwritten[name] {
				run.uses[name] = true
			}
		}
		for _, id := range set {
			overwritten[p.session.topName(p.info.ObjectOf(id))] = true
		}
		targets, values := st.assignment()
		for _, target := range targets {
			if id := rootOf(target); id != nil {
				assigned[p.session.topName(p.info.ObjectOf(id))] = true
			}
		}
		maps.Copy(assigned, e.writes)
		run.varies = run.varies || e.varies
		run.changes = append(run.changes, e.changes...)
		t.assign(targets, values)
		t.trace(evaluated...)
	}
	run.changes = append(run.changes, t.changesOutside()...)
	p.noteAliases(t)
	return run, assigned
}

// assignment returns the two sides of a step that is a definition or a plain assignment.
func (st *step) assignment() (targets, values []ast.Expr) {
	if st.lhs != nil {
		return st.lhs, st.rhs
	}
	if s, ok := st.stmts[0].(*ast.AssignStmt); ok && len(st.stmts) == 1 && s.Tok == token.ASSIGN {
		return s.Lhs, s.Rhs
	}
	return nil, nil
}

// split returns the syntax that a step evaluates, and the variables that it is sure to overwrite.
// A function literal that is only stored in a variable is not evaluated.
func (st *step) split() (evaluated []ast.Node, overwritten []*ast.Ident) {
	targets, values := st.assignment()
	if targets == nil {
		return st.nodes(), nil
	}
	for _, target := range targets {
		if id, ok := target.(*ast.Ident); ok {
			overwritten = append(overwritten, id)
		} else {
			evaluated = append(evaluated, target)
		}
	}
	for _, value := range values {
		if _, isLiteral := value.(*ast.FuncLit); !isLiteral || len(overwritten) < len(targets) {
			evaluated = append(evaluated, value)
		}
	}
	return evaluated, overwritten
}

// addMethods adds the methods of the types among some names. Printing a value, or putting it in an interface,
// may call one that the code does not name.
func (p *Plan) addMethods(names map[string]bool) {
	for name := range p.session.owners {
		if receiver, _, isMethod := strings.Cut(name, "."); isMethod && names[receiver] {
			names[name] = true
		}
	}
}

func isCall(e ast.Expr) bool {
	_, ok := ast.Unparen(e).(*ast.CallExpr)
	return ok
}

func assignedIn(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		if n.Tok == token.ASSIGN {
			return []ast.Expr{n.Key, n.Value}
		}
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
