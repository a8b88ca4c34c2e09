package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// An assembly gathers what SSA must be told of: the syntax of each function to be built,
// and a bare declaration for everything else that those use. Its size follows the cell's, not the session's.
type assembly struct {
	plan     *Plan
	session  *Session
	syntax   map[*types.Package]*packageSyntax
	included map[types.Object]bool
	visited  map[*types.Named]bool
	merged   map[*types.Info]bool
}

type packageSyntax struct {
	file *ast.File
	info *types.Info
}

func (p *Plan) buildSSA() {
	// SSA instantiates a generic function from its syntax, which the compiled ones do not have.
	for id, obj := range p.info.Uses {
		p.info.Uses[id] = p.session.withBody(obj)
	}
	// Later cells keep p.info for its generic functions, so what is added for SSA goes to a copy.
	main := &packageSyntax{newFile(), newInfo()}
	a := &assembly{plan: p, session: p.session, syntax: map[*types.Package]*packageSyntax{p.session.pkg: main},
		included: map[types.Object]bool{}, visited: map[*types.Named]bool{}, merged: map[*types.Info]bool{}}
	a.merge(main, p.info)

	var funcs []*types.Func
	decls := []*ast.FuncDecl{p.attempt.body}
	for _, node := range p.attempt.nodes {
		if fn, ok := node.(*ast.FuncDecl); ok && fn.Name.Name != "_" {
			decls = append(decls, fn)
		}
	}
	slices.SortFunc(decls, func(x, y *ast.FuncDecl) int { return int(x.Name.Pos() - y.Name.Pos()) })
	for _, fn := range decls {
		obj := p.info.Defs[fn.Name]
		a.included[obj] = true
		main.file.Decls = append(main.file.Decls, fn)
		if fn != p.attempt.body && !isGeneric(obj) {
			funcs = append(funcs, obj.(*types.Func))
			p.Code.Types = append(p.Code.Types, obj.Type())
		}
	}
	for _, fn := range decls {
		a.includeUses(source{fn, p.info})
	}
	for _, t := range p.Code.Types {
		a.includeMethods(t)
	}

	program := ssa.NewProgram(p.session.Cells.Files, ssa.InstantiateGenerics|ssa.BareInits|ssa.BuildSerially)
	for pkg, syntax := range a.syntax {
		program.CreatePackage(pkg, []*ast.File{syntax.file}, syntax.info, false)
	}
	program.Build()
	p.Code.Program, p.Code.Binding, p.Code.Mentions = program, p.binding, a.mentions
	p.Code.Main = program.FuncValue(p.info.Defs[p.attempt.body.Name].(*types.Func))
	for _, fn := range funcs {
		p.Code.Funcs = append(p.Code.Funcs, program.FuncValue(fn))
	}
}

func (a *assembly) syntaxOf(pkg *types.Package) *packageSyntax {
	if a.syntax[pkg] == nil {
		a.syntax[pkg] = &packageSyntax{newFile(), &types.Info{Defs: map[*ast.Ident]types.Object{}}}
	}
	return a.syntax[pkg]
}

// merge adds the type information that a generic function was checked with.
func (a *assembly) merge(into *packageSyntax, from *types.Info) {
	if a.merged[from] {
		return
	}
	a.merged[from] = true
	if into.info.Types == nil {
		// A library: nothing is added to it but bare declarations.
		shared := *from
		shared.Defs = maps.Clone(from.Defs)
		maps.Copy(shared.Defs, into.info.Defs)
		into.info = &shared
		return
	}
	maps.Copy(into.info.Types, from.Types)
	maps.Copy(into.info.Instances, from.Instances)
	maps.Copy(into.info.Defs, from.Defs)
	maps.Copy(into.info.Uses, from.Uses)
	maps.Copy(into.info.Implicits, from.Implicits)
	maps.Copy(into.info.Selections, from.Selections)
}

func (a *assembly) includeUses(src source) {
	eachIdent(func(id *ast.Ident) {
		if obj := src.info.ObjectOf(id); obj != nil && obj.Pkg() != nil {
			a.include(origin(obj))
		}
	}, src.decl)
}

// include tells SSA of an object: with its syntax if it is generic, and else by a bare declaration.
func (a *assembly) include(obj types.Object) {
	if a.included[obj] {
		return
	}
	a.included[obj] = true
	if obj.Pkg() == a.session.pkg || isLibrary(obj.Pkg()) {
		a.includeMethods(obj.Type())
	}
	if src, ok := a.session.sourceOf(obj); ok {
		syntax := a.syntaxOf(obj.Pkg())
		a.merge(syntax, src.info)
		syntax.file.Decls = append(syntax.file.Decls, src.decl)
		a.includeUses(src)
		return
	}
	if !isPackageLevel(obj) {
		return
	}
	syntax, id := a.syntaxOf(obj.Pkg()), ast.NewIdent(obj.Name())
	syntax.info.Defs[id] = obj
	switch obj.(type) {
	case *types.Func:
		syntax.file.Decls = append(syntax.file.Decls, &ast.FuncDecl{Name: id, Type: &ast.FuncType{}})
	case *types.Var:
		syntax.file.Decls = append(syntax.file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{id}}}})
	}
}

// includeMethods includes the methods of every generic type that a value of type t may lead to.
func (a *assembly) includeMethods(t types.Type) {
	if t == nil {
		return
	}
	for _, named := range spell.Mentioned(t) {
		if pkg := named.Obj().Pkg(); a.visited[named] || pkg == nil || pkg != a.session.pkg && !isLibrary(pkg) {
			continue
		}
		a.visited[named] = true
		a.includeMethods(named.Underlying())
		for m := range named.Methods() {
			a.include(m)
		}
	}
}

// mentions returns the bindings of the top-level names in a function's syntax, its own among them.
func (a *assembly) mentions(node ast.Node) (list []*vm.Binding) {
	info := a.syntax[a.session.pkg].info
	eachIdent(func(id *ast.Ident) {
		if b := a.plan.binding(info.ObjectOf(id)); b != nil && !slices.Contains(list, b) {
			list = append(list, b)
		}
	}, node)
	return list
}
