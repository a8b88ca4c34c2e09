package check

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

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

// effects are the top-level names that code uses, and those of them that it assigns to.
type effects struct{ uses, writes map[string]bool }

func (p *Plan) effectsOf(nodes ...ast.Node) effects {
	e := effects{writes: map[string]bool{}}
	e.uses, _ = p.usesOf(nodes...)
	for _, node := range nodes {
		for n := range ast.Preorder(node) {
			for _, target := range assignedIn(n) {
				if id := rootOf(target); id != nil {
					e.writes[p.topName(p.info.Uses[id])] = true
				}
			}
		}
	}
	delete(e.writes, "")
	return e
}

// noteEffects records what a use of each new function, type or variable may lead to.
// A variable leads to the function literals in the statement that sets it.
func (p *Plan) noteEffects() {
	p.newEffects = map[string]effects{}
	for d, node := range p.nodes {
		for _, name := range d.names {
			p.newEffects[name] = p.effectsOf(node)
		}
	}
	for _, st := range p.steps {
		var literals []ast.Node
		for _, node := range st.nodes() {
			for n := range ast.Preorder(node) {
				if _, ok := n.(*ast.FuncLit); ok {
					literals = append(literals, n)
				}
			}
		}
		for _, id := range st.defines {
			p.newEffects[id.Name] = p.effectsOf(literals...)
		}
		for _, node := range st.nodes() {
			for _, target := range assignedIn(node) {
				if id, ok := target.(*ast.Ident); ok && literals != nil {
					p.newEffects[id.Name] = p.effectsOf(literals...)
				}
			}
		}
	}
}

// follow returns e with the effects of all that it uses.
func (p *Plan) follow(e effects) effects {
	for todo := slices.Collect(maps.Keys(e.uses)); len(todo) > 0; todo = todo[1:] {
		next, isNew := p.newEffects[todo[0]]
		if !isNew {
			next = p.effects[todo[0]]
		}
		maps.Copy(e.writes, next.writes)
		for name := range next.uses {
			if !e.uses[name] {
				e.uses[name], todo = true, append(todo, name)
			}
		}
	}
	return e
}

// noteUses fills in Defines and Reads.
func (p *Plan) noteUses() {
	p.noteEffects()
	var statements []ast.Node
	for _, st := range p.steps {
		statements = append(statements, st.nodes()...)
	}
	defines := p.follow(p.effectsOf(append(statements, p.body)...)).writes
	maps.Copy(defines, p.own)
	p.Defines = slices.Sorted(maps.Keys(defines))
	p.Reads = slices.DeleteFunc(slices.Sorted(maps.Keys(p.follow(p.effectsOf(p.file)).uses)), func(name string) bool {
		return p.names[name] == nil || p.own[name] && !p.shadowing[name]
	})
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
