package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// Begin puts the cell's imports, functions, types and constants in force. It returns warnings
// about the cell, and about the earlier declarations that are now out of date.
func (p *Plan) Begin() (warnings []string) {
	warnings = p.warnings
	maps.Copy(p.effects, p.newEffects)
	var removed []string
	for _, d := range p.Session.decls {
		if d.receiver != "" && p.superseded(d) && p.objects[d.names[0]] == nil {
			removed = append(removed, d.names[0])
		}
	}
	for _, method := range removed {
		p.replace(method, nil, fmt.Sprintf("was removed by %s", p.cell.Name))
		p.disown(method)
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
			p.owners[name] = d
			p.used[name] = p.used[name] || isTypeDecl(d)
		}
		if len(d.names) > 0 {
			p.Session.decls = append(p.Session.decls, d)
		}
	}
	for d, node := range p.nodes {
		d.outdated, d.retry = "", false
		d.uses, d.imports = p.usesOf(node)
		maps.Copy(p.used, d.uses)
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

// Reach puts in force the variables that the code is about to set, and returns the point.
func (p *Plan) Reach(point int) Point {
	for _, name := range p.points[point].defines {
		p.fresh[p.objects[name]].Renew()
		p.disown(name)
		p.replace(name, p.objects[name], p.redefined())
		p.defined[name] = true
	}
	return p.points[point]
}

// End deals with the variables whose definitions were never reached. They keep their earlier meanings.
// If the code is known to have returned, its functions, which live on, let go of the plan and the results.
func (p *Plan) End(returned bool) {
	if returned {
		p.Code.Hook.Renew()
		for _, v := range p.Results {
			v.Binding.Renew()
		}
	}
	for name := range p.variables {
		if b := p.fresh[p.objects[name]]; !p.defined[name] && b != p.bindings[p.lookup(name)] {
			p.retire(b, name, fmt.Sprintf("%s stopped before defining", p.cell.Name))
			for d := range p.nodes {
				d.retry = d.retry || d.uses[name]
			}
		}
	}
	p.machine.ReleaseRetired()
}
