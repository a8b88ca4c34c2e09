package check

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

// An attempt is one run of the type checker over a cell and the earlier declarations it affects.
type attempt struct {
	*revision
	session   *Session
	info      *types.Info
	errors    []types.Error
	oversized []cell.Problem // a type too large to work with, at which all further work stops
	file      *ast.File      // the cell
	body      *ast.FuncDecl  // the cell's function

	again     []*declaration
	nodes     map[*declaration]ast.Decl // as they were checked
	carried   map[string]*ast.ValueSpec // earlier variables, declared again with the new types
	objects   map[string]types.Object   // what each name defined here now means
	aliases   int
	shadowing map[string]bool // variables of the cell that it also uses in their earlier meaning
}

func unmarked(name string) string {
	if before, _, _ := strings.Cut(name, mark); before != "" {
		return before
	}
	return name
}

// try checks the cell, and again if what it finds calls for other names in the syntax.
func (r *revision) try() *attempt {
	a := r.check(nil)
	for a.chooseMust() {
		a = r.check(nil)
	}
	shadowing, later := a.shadowed()
	if len(shadowing) == 0 {
		return a
	}
	// A statement before "x := ..." means the earlier x, so for one check the new one is xǂ.
	for _, id := range later {
		id.Name += mark
	}
	defer func() {
		for _, id := range later {
			id.Name = unmarked(id.Name)
		}
	}()
	for a = r.check(shadowing); a.chooseMust(); {
		a = r.check(shadowing)
	}
	return a
}

func (r *revision) check(shadowing map[string]bool) *attempt {
	a := &attempt{revision: r, session: r.Session, info: newInfo(), again: r.selected(), shadowing: shadowing,
		nodes: map[*declaration]ast.Decl{}, carried: map[string]*ast.ValueSpec{}, objects: map[string]types.Object{}}
	*a.pkg.Scope() = *types.NewScope(types.Universe, token.NoPos, token.NoPos, "")
	a.file = a.cellFile()
	files := []*ast.File{a.file}
	for _, d := range a.again {
		files = append(files, a.earlierFile(d))
	}
	offer := a.fillScope(files)
	files = append(files, a.carriedFile())

	config := &types.Config{GoVersion: catalogue.Language, Importer: importerFunc(a.Import), Error: func(err error) {
		if e := err.(types.Error); !a.tolerates(e) {
			a.errors = append(a.errors, e)
		}
	}}
	_ = types.NewChecker(config, a.Cells.Files, a.pkg, a.info).Files(files) // the errors are collected above
	a.oversized = a.oversizedType()
	if a.errors != nil {
		a.offerAll(offer) // for the wording of errors, and for completion
	}
	for id, obj := range a.info.Defs {
		if name := a.topName(obj); name != "" && name != "_" && !strings.HasPrefix(name, mark) {
			if spec := a.carried[name]; spec == nil || spec.Names[0] != id {
				a.objects[name] = obj
			}
		}
	}
	return a
}

// newFile returns a file of declarations, but for empty groups, which have no end position.
func newFile(decls ...ast.Decl) *ast.File {
	return &ast.File{Name: ast.NewIdent("main"), Decls: slices.DeleteFunc(decls, func(d ast.Decl) bool {
		group, ok := d.(*ast.GenDecl)
		return ok && len(group.Specs) == 0
	})}
}

func (a *attempt) cellFile() *ast.File {
	a.body = &ast.FuncDecl{Name: ast.NewIdent(mark + "cell"), Type: &ast.FuncType{Params: &ast.FieldList{}}, Body: &ast.BlockStmt{}}
	file := newFile()
	for _, d := range a.outline.decls {
		a.nodes[d], file.Decls = d.node, append(file.Decls, d.node)
	}
	for _, st := range a.steps {
		for _, spec := range st.specs {
			file.Decls = append(file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
		}
		a.body.Body.List = append(a.body.Body.List, st.stmts...)
	}
	file.Decls = append(file.Decls, a.body)
	return file
}

// earlierFile holds a declaration with the imports that it had.
func (a *attempt) earlierFile(d *declaration) *ast.File {
	imports := &ast.GenDecl{Tok: token.IMPORT}
	for name, path := range d.imports {
		imports.Specs = append(imports.Specs, &ast.ImportSpec{Name: ast.NewIdent(name),
			Path: &ast.BasicLit{Kind: token.STRING, Value: strconv.Quote(path)}})
	}
	a.nodes[d] = d.node
	if group, ok := d.node.(*ast.GenDecl); ok && group.Tok == token.CONST {
		a.nodes[d] = blankConstants(group, func(name string) bool { return a.own[name] || !slices.Contains(d.names, name) })
	}
	return newFile(imports, a.nodes[d])
}

// blankConstants returns a group of constants in which some are called _, as iota must not change.
func blankConstants(group *ast.GenDecl, lost func(string) bool) *ast.GenDecl {
	copied := *group
	copied.Specs = nil
	for _, spec := range group.Specs {
		spec := *spec.(*ast.ValueSpec)
		spec.Names = slices.Clone(spec.Names)
		for i, id := range spec.Names {
			if lost(id.Name) {
				spec.Names[i] = &ast.Ident{NamePos: id.Pos(), Name: "_"}
			}
		}
		copied.Specs = append(copied.Specs, &spec)
	}
	return &copied
}

// fillScope gives the package the earlier names that the files need, so that a check does not slow
// down as names gather. It returns a function that adds another.
func (a *attempt) fillScope(files []*ast.File) (offer func(string, types.Object)) {
	hidden := map[string]bool{}
	for name := range a.own {
		hidden[name] = !a.shadowing[name]
	}
	for _, d := range slices.Concat(a.again, a.failures()) {
		for _, name := range d.names {
			hidden[name] = hidden[name] || !a.own[name]
		}
	}
	offer = func(name string, obj types.Object) {
		if hidden[name] || obj == nil {
			return
		}
		hidden[name] = true
		if v, ok := obj.(*types.Var); ok && !a.stranded[name] && a.mentionsReplaced(v.Type()) {
			a.carried[name] = &ast.ValueSpec{Names: []*ast.Ident{ast.NewIdent(name)}, Type: a.respell(v.Type())}
		} else {
			a.pkg.Scope().Insert(obj)
		}
	}
	for name, obj := range a.imports {
		offer(name, obj)
	}
	for name := range a.changed {
		if definedType(a.names[name]) != nil {
			a.offerAll(offer) // any variable may have to be carried
			break
		}
	}
	for _, file := range files {
		eachIdent(func(id *ast.Ident) { offer(id.Name, a.names[id.Name]) }, file)
	}
	for name := range a.builtins {
		offer(name, a.lookup(name))
	}
	for n := range ast.Preorder(a.file) {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := sel.X.(*ast.Ident); ok && a.packages.Preloaded()[id.Name] != "" && !hidden[id.Name] && a.declarationOf(id.Name) == nil {
				if pkg, err := a.Import(a.packages.Preloaded()[id.Name]); err == nil {
					offer(id.Name, types.NewPkgName(token.NoPos, a.pkg, id.Name, pkg))
				}
			}
		}
	}
	return offer
}

func (a *attempt) offerAll(offer func(string, types.Object)) {
	for name, obj := range a.names {
		if !strings.Contains(name, ".") {
			offer(name, obj)
		}
	}
}

func (a *attempt) carriedFile() *ast.File {
	variables := &ast.GenDecl{Tok: token.VAR}
	for _, spec := range a.carried {
		variables.Specs = append(variables.Specs, spec)
	}
	return newFile(variables)
}

// respell returns syntax for t in which the types being replaced mean their replacements.
func (a *attempt) respell(t types.Type) ast.Expr {
	text := spell.Type(t, func(n *types.Named) string {
		if a.isReplaced(n) {
			return n.Obj().Name()
		}
		a.aliases++
		alias := types.NewTypeName(token.NoPos, a.pkg, fmt.Sprint(mark, "type", a.aliases), n.Origin())
		a.pkg.Scope().Insert(alias)
		return alias.Name()
	})
	files := token.NewFileSet()
	files.AddFile("", respeltBase, 0)
	expr, _ := parser.ParseExprFrom(files, "", text, parser.SkipObjectResolution)
	if expr == nil {
		return &ast.BadExpr{}
	}
	return expr
}

// respeltBase is where the positions of respelt types start, beyond those of any cell.
const respeltBase = 1 << 29

// chooseMust renames each must whose argument has other than two values, and reports whether any did.
func (a *attempt) chooseMust() (changed bool) {
	if len(a.errors) == 0 {
		return false
	}
	for n := range ast.Preorder(a.file) {
		if call, ok := n.(*ast.CallExpr); ok {
			changed = a.chooseMustFor(call) || changed
		}
	}
	return changed
}

func (a *attempt) chooseMustFor(call *ast.CallExpr) bool {
	id, ok := call.Fun.(*ast.Ident)
	if !ok || len(call.Args) != 1 || a.info.Uses[id] != a.builtins["must"] || a.info.TypeOf(call.Args[0]) == nil {
		return false
	}
	switch tuple, isTuple := a.info.TypeOf(call.Args[0]).(*types.Tuple); {
	case !isTuple && a.info.TypeOf(call.Args[0]) != types.Typ[types.Invalid]:
		id.Name += mark + "0"
	case tuple.Len() == 3:
		id.Name += mark + "2"
	default:
		return false
	}
	return true
}

// shadowed returns the cell's variables that are used before their definitions,
// and the identifiers that do mean the new variables of those names.
func (a *attempt) shadowed() (names map[string]bool, later []*ast.Ident) {
	names = map[string]bool{}
	early, done := map[*ast.Ident]bool{}, map[*step]bool{}
	for _, st := range a.steps {
		eachIdent(func(id *ast.Ident) {
			def := a.variables[id.Name]
			if def == nil || done[def] || a.info.Uses[id] != a.objects[id.Name] || a.info.Uses[id] == nil {
				return
			}
			// As in a package, var may come after its uses. In its own initialiser a name is the earlier one.
			if !def.isVar || def == st && (a.hasStatements || a.cell.Package == "" && a.lookup(id.Name) != nil) {
				names[id.Name], early[id] = true, true
			}
		}, st.nodes()...)
		done[st] = true
	}
	for _, idents := range []map[*ast.Ident]types.Object{a.info.Defs, a.info.Uses} {
		for id, obj := range idents {
			if names[id.Name] && obj == a.objects[id.Name] && !early[id] {
				later = append(later, id)
			}
		}
	}
	return names, later
}
