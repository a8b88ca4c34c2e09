package check

import (
	"go/ast"
	"go/types"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// order returns the steps in the order in which they run.
func (p *Plan) order() ([]*step, []cell.Problem) {
	if !p.hasStatements {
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
			switch def := p.variables[name]; {
			case started[def]:
			case def.isVar:
				run(def)
			case p.fresh[p.objects[name]] != p.bindings[p.lookup(name)] && problems == nil:
				problems = append(problems, p.problem(from.Pos(),
					"%s needs %s, which this cell defines only further down; move that definition up", from.Name, name))
			}
		})
		ordered = append(ordered, st)
	}
	for _, st := range p.steps {
		run(st)
	}
	return ordered, problems
}

// packageOrder is Go's order for a package: variables as they depend on one another, init, main.
func (p *Plan) packageOrder() (ordered []*step) {
	var calls []*step
	for _, st := range p.steps {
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
			st.lhs, st.defines = append(st.lhs, p.use(v, v.Type())), append(st.defines, ast.NewIdent(unmarked(v.Name())))
		}
		ordered = append(ordered, st)
	}
	return append(ordered, calls...)
}

// eachVariableReached calls f for the cell's variables that a step uses, itself or through functions.
func (p *Plan) eachVariableReached(st *step, f func(from *ast.Ident, name string)) {
	bodies := map[types.Object]ast.Node{}
	for _, node := range p.nodes {
		if fn, ok := node.(*ast.FuncDecl); ok {
			bodies[p.info.Defs[fn.Name]] = fn
		}
	}
	var reach func(from, id *ast.Ident)
	reach = func(from, id *ast.Ident) {
		obj := origin(p.info.Uses[id])
		if body := bodies[obj]; body != nil {
			delete(bodies, obj)
			eachIdent(func(id *ast.Ident) { reach(from, id) }, body)
		} else if p.variables[id.Name] != nil && obj == p.objects[id.Name] {
			f(from, id.Name)
		}
	}
	eachIdent(func(id *ast.Ident) { reach(id, id) }, st.nodes()...)
}
