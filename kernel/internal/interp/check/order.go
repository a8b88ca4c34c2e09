package check

import (
	"go/ast"
	"go/types"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// order returns the steps in the order in which they run: as written, but that a var comes before
// the first step to need it, as it would in a package.
func (p *Plan) order() ([]*step, []cell.Problem) {
	if !p.outline.hasStatements {
		return p.packageOrder(), nil
	}
	var ordered []*step
	var problems []cell.Problem
	started := map[*step]bool{}
	var run func(st *step)
	run = func(st *step) {
		if started[st] {
			return
		}
		started[st] = true
		p.eachVariableReached(st, func(from *ast.Ident, name string) {
			switch def := p.outline.variables[name]; {
			case started[def]:
			case def.isVar:
				run(def)
			case p.fresh[p.attempt.objects[name]] != p.session.bindings[p.session.lookup(name)] && problems == nil:
				// With the same binding, the earlier variable would serve until then.
				problems = append(problems, p.session.problem(from.Pos(),
					"%s needs %s, which this cell defines only further down; move that definition up", from.Name, name))
			}
		})
		ordered = append(ordered, st)
	}
	for _, st := range p.outline.steps {
		run(st)
	}
	return ordered, problems
}

// packageOrder is Go's order for a package: variables as they depend on one another, init, main.
func (p *Plan) packageOrder() (ordered []*step) {
	var calls []*step
	for _, st := range p.outline.steps {
		if st.lhs == nil {
			calls = append(calls, st)
		} else if st.rhs == nil {
			ordered = append(ordered, st)
		}
	}
	for _, init := range p.info.InitOrder {
		st := &step{rhs: []ast.Expr{init.Rhs}}
		for _, v := range init.Lhs {
			if v.Name() == "_" {
				st.lhs = append(st.lhs, ast.NewIdent("_"))
				continue
			}
			st.lhs = append(st.lhs, p.use(v, v.Type()))
			st.defines = append(st.defines, ast.NewIdent(unmarked(v.Name())))
		}
		ordered = append(ordered, st)
	}
	return append(ordered, calls...)
}

// eachVariableReached calls f for the cell's variables that a step uses, itself or through functions.
func (p *Plan) eachVariableReached(st *step, f func(from *ast.Ident, name string)) {
	bodies := map[types.Object]ast.Node{}
	for _, node := range p.attempt.nodes {
		if fn, ok := node.(*ast.FuncDecl); ok {
			bodies[p.info.Defs[fn.Name]] = fn
		}
	}
	var reach func(from, id *ast.Ident)
	reach = func(from, id *ast.Ident) {
		obj := origin(p.info.Uses[id])
		if body := bodies[obj]; body != nil {
			delete(bodies, obj) // so that recursion ends
			eachIdent(func(id *ast.Ident) { reach(from, id) }, body)
		} else if p.outline.variables[id.Name] != nil && obj == p.attempt.objects[id.Name] {
			f(from, id.Name)
		}
	}
	eachIdent(func(id *ast.Ident) { reach(id, id) }, st.nodes()...)
}
