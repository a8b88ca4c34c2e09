package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// Begin puts the cell's imports, functions, types and constants in force. It returns warnings
// about the cell, and about the earlier declarations that are now out of date.
func (p *Plan) Begin() (warnings []string) {
	maps.Copy(p.session.effects, p.newEffects)
	p.removeLostMethods()
	outdated := p.hideOutdated()
	for name, obj := range p.outline.imports {
		p.session.disown(name)
		p.replace(name, obj, "is now a package")
	}
	for name, spec := range p.attempt.carried {
		p.replace(name, p.info.Defs[spec.Names[0]], "")
	}
	p.keepDeclarations()
	for name, obj := range p.attempt.objects {
		if p.outline.variables[name] == nil {
			p.replace(name, obj, p.redefined())
		} else {
			p.session.bindings[obj] = p.fresh[obj] // the name itself waits for Reach
		}
	}
	return slices.Concat(p.warnings, outdated)
}

// removeLostMethods drops the methods that were written with a type that the cell declares again without them.
func (p *Plan) removeLostMethods() {
	var lost []string
	for _, d := range p.session.decls {
		if d.receiver != "" && p.attempt.revision.superseded(d) && p.attempt.objects[d.names[0]] == nil {
			lost = append(lost, d.names[0])
		}
	}
	for _, method := range lost {
		p.replace(method, nil, "was removed by "+p.outline.cell.Name)
		p.session.disown(method)
	}
}

// hideOutdated takes their meaning from the names whose declarations no longer compile. It warns of each just once.
func (p *Plan) hideOutdated() (warnings []string) {
	r := p.attempt.revision
	for _, d := range r.failures() {
		if d.outdated == "" {
			warnings = append(warnings, outdatedMessage(strings.Join(d.names, ", "), d, r.failed[d]))
		}
		d.outdated = r.failed[d]
		for _, name := range d.names {
			p.replace(name, nil, "is out of date")
		}
	}
	return warnings
}

// keepDeclarations adds the cell's declarations to the session, and notes what all that were checked now use.
func (p *Plan) keepDeclarations() {
	s := p.session
	for _, d := range p.outline.decls {
		for _, name := range d.names {
			s.disown(name)
			s.owners[name] = d
			if isTypeDecl(d) {
				s.used[name] = true // a method in a later cell has it checked again
			}
		}
		if len(d.names) > 0 {
			s.decls = append(s.decls, d)
		}
	}
	for d, node := range p.attempt.nodes {
		d.outdated, d.retry = "", false
		d.uses, d.imports = p.usesOf(node)
		maps.Copy(s.used, d.uses)
		if fn, ok := node.(*ast.FuncDecl); ok && isGeneric(p.info.Defs[fn.Name]) {
			s.generics[p.info.Defs[fn.Name]] = source{fn, p.info}
		}
	}
}

func isGeneric(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	return ok && fn.Signature().TypeParams().Len()+fn.Signature().RecvTypeParams().Len() > 0
}

func (p *Plan) redefined() string { return "has been redefined by " + p.outline.cell.Name }

// replace gives a name a new meaning, or none. Code that needs the old one is told what happened to it.
func (p *Plan) replace(name string, obj types.Object, what string) {
	s := p.session
	old, b := s.bindings[s.names[name]], p.fresh[obj]
	// A predeclared variable, such as ctx, outlives any name that has shared its binding.
	if old != nil && old != b && old != s.bindings[s.builtins[name]] {
		s.retire(old, name, what)
	}
	if obj == nil {
		delete(s.names, name)
		return
	}
	if obj.Name() == name+mark { // it shadowed an earlier variable
		obj = types.NewVar(obj.Pos(), s.pkg, name, obj.Type())
	}
	s.names[name] = obj
	if b != nil {
		s.bindings[obj] = b
	}
}

// retire makes code that still uses a binding fail, and say why.
func (s *Session) retire(b *vm.Binding, name, what string) {
	s.machine.Retire(b, fmt.Sprintf("out-of-date function: it uses %s, which %s; run the cell that made the function again", name, what))
}

// Reach puts in force the variables that the code is about to set, and returns the point.
func (p *Plan) Reach(point int) Point {
	for _, name := range p.points[point].defines {
		p.fresh[p.attempt.objects[name]].Renew()
		p.session.disown(name)
		p.replace(name, p.attempt.objects[name], p.redefined())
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
	for name := range p.outline.variables {
		if b := p.fresh[p.attempt.objects[name]]; !p.defined[name] && b != p.session.bindings[p.session.lookup(name)] {
			p.session.retire(b, name, fmt.Sprintf("%s stopped before defining", p.outline.cell.Name))
			for d := range p.attempt.nodes {
				d.retry = d.retry || d.uses[name]
			}
		}
	}
	p.session.machine.ReleaseRetired()
}
