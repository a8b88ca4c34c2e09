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
	session  *Session
	outline  *outline
	revision *revision

	// What the checker is given.
	file      *ast.File                 // the cell
	body      *ast.FuncDecl             // the cell's function
	again     []*declaration            // the earlier declarations
	nodes     map[*declaration]ast.Decl // the syntax of those and of the cell's own, as it was checked
	carried   map[string]*ast.ValueSpec // earlier variables, declared again with the new types
	shadowing map[string]bool           // variables of the cell that it also uses in their earlier meaning
	taken     map[string]bool           // names that the package's scope has, or must not be given
	aliases   int                       // how many names respell has made up

	// What it finds.
	info      *types.Info
	errors    []types.Error
	oversized []cell.Problem          // a type too large to work with, at which all further work stops
	objects   map[string]types.Object // what each name defined here now means
}

// unmarked returns the user's name x for the checker's xǂ or xǂ2.
func unmarked(name string) string {
	if before, _, _ := strings.Cut(name, mark); before != "" {
		return before
	}
	return name
}

// attempt checks the cell, and again if what it finds calls for other names in the syntax.
func (r *revision) attempt() *attempt {
	a := r.checkChoosingMust(nil)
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
	return r.checkChoosingMust(shadowing)
}

// checkChoosingMust checks the cell until each must has the form that fits its argument.
// The type of one call of must may decide the form of the next, so this can take several rounds.
func (r *revision) checkChoosingMust(shadowing map[string]bool) *attempt {
	for {
		a := r.check(shadowing)
		renamed := a.chooseMust()
		if !renamed {
			return a
		}
	}
}

func (r *revision) check(shadowing map[string]bool) *attempt {
	a := &attempt{session: r.session, outline: r.outline, revision: r, info: newInfo(), again: r.affected(), shadowing: shadowing,
		nodes: map[*declaration]ast.Decl{}, carried: map[string]*ast.ValueSpec{}, objects: map[string]types.Object{}}
	// Types from all cells must belong to one package, so it is kept, and only its scope is new.
	*r.session.pkg.Scope() = *types.NewScope(types.Universe, token.NoPos, token.NoPos, "")
	a.file = a.cellFile()
	files := []*ast.File{a.file}
	for _, d := range a.again {
		files = append(files, a.earlierFile(d))
	}
	a.fillScope(files)
	files = append(files, a.carriedFile())

	config := &types.Config{GoVersion: catalogue.Language, Importer: importerFunc(r.session.Import), Error: func(err error) {
		if e := err.(types.Error); !a.tolerates(e) {
			a.errors = append(a.errors, e)
		}
	}}
	_ = types.NewChecker(config, r.session.Cells.Files, r.session.pkg, a.info).Files(files) // the errors are collected above
	a.oversized = a.oversizedType()
	if a.errors != nil {
		a.offerAll() // for the wording of errors, and for completion
	}
	for id, obj := range a.info.Defs {
		if name := r.session.topName(obj); name != "" && name != "_" && !strings.HasPrefix(name, mark) {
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

// cellFile holds the cell's declarations, its variables at package level, and a function of its statements.
func (a *attempt) cellFile() *ast.File {
	a.body = &ast.FuncDecl{Name: ast.NewIdent(mark + "cell"), Type: &ast.FuncType{Params: &ast.FieldList{}}, Body: &ast.BlockStmt{}}
	file := newFile()
	for _, d := range a.outline.decls {
		a.nodes[d] = d.node
		file.Decls = append(file.Decls, d.node)
	}
	for _, st := range a.outline.steps {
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
		a.nodes[d] = blankConstants(group, func(name string) bool { return a.outline.own[name] || !slices.Contains(d.names, name) })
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

// fillScope gives the package only the earlier names that the files need, so that a check does not
// slow down as names gather. The first object to be offered for a name gets it.
func (a *attempt) fillScope(files []*ast.File) {
	s := a.session
	a.reserveDeclaredNames()
	for name, obj := range a.outline.imports {
		a.offer(name, obj)
	}
	for name := range a.revision.changed {
		if definedType(s.names[name]) != nil {
			a.offerAll() // any variable may have to be carried
			break
		}
	}
	for _, file := range files {
		eachIdent(func(id *ast.Ident) { a.offer(id.Name, s.names[id.Name]) }, file)
	}
	for name := range s.builtins {
		a.offer(name, s.lookup(name))
	}
	for n := range ast.Preorder(a.file) {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			a.offerPreloaded(sel.X)
		}
	}
}

// reserveDeclaredNames keeps earlier objects from the names that the files declare, and from those that are out of date.
func (a *attempt) reserveDeclaredNames() {
	own := a.outline.own
	a.taken = map[string]bool{}
	for name := range own {
		a.taken[name] = !a.shadowing[name]
	}
	for _, d := range slices.Concat(a.again, a.revision.failures()) {
		for _, name := range d.names {
			if !own[name] {
				a.taken[name] = true
			}
		}
	}
}

// offer gives a name its meaning in the package, unless it has one. A variable of a type that is being
// replaced is declared again instead.
func (a *attempt) offer(name string, obj types.Object) {
	if a.taken[name] || obj == nil {
		return
	}
	a.taken[name] = true
	if v, ok := obj.(*types.Var); ok && !a.revision.stranded[name] && a.revision.mentionsReplaced(v.Type()) {
		a.carried[name] = &ast.ValueSpec{Names: []*ast.Ident{ast.NewIdent(name)}, Type: a.respell(v.Type())}
	} else {
		a.session.pkg.Scope().Insert(obj)
	}
}

func (a *attempt) offerAll() {
	for name, obj := range a.session.names {
		if isMethod := strings.Contains(name, "."); !isMethod {
			a.offer(name, obj)
		}
	}
}

// offerPreloaded imports the package x of "x.Name", if it needs no import and nothing else has its name.
func (a *attempt) offerPreloaded(x ast.Expr) {
	s := a.session
	id, ok := x.(*ast.Ident)
	if !ok || a.taken[id.Name] || s.declarationOf(id.Name) != nil || s.packages.Preloaded()[id.Name] == "" {
		return
	}
	if pkg, err := s.Import(s.packages.Preloaded()[id.Name]); err == nil {
		a.offer(id.Name, types.NewPkgName(token.NoPos, s.pkg, id.Name, pkg))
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
		if a.revision.isReplaced(n) {
			return n.Obj().Name()
		}
		a.aliases++
		alias := types.NewTypeName(token.NoPos, a.session.pkg, fmt.Sprint(mark, "type", a.aliases), n.Origin())
		a.session.pkg.Scope().Insert(alias)
		return alias.Name()
	})
	// An error in this syntax is nobody's fault, and is known by its position.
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
		call, ok := n.(*ast.CallExpr)
		if !ok {
			continue
		}
		if suffix := a.mustSuffix(call); suffix != "" {
			call.Fun.(*ast.Ident).Name += suffix
			changed = true
		}
	}
	return changed
}

// mustSuffix returns what turns a call of must into one of the form for its number of values, or "".
func (a *attempt) mustSuffix(call *ast.CallExpr) string {
	id, ok := call.Fun.(*ast.Ident)
	if !ok || len(call.Args) != 1 || a.info.Uses[id] != a.session.builtins["must"] {
		return ""
	}
	argument := a.info.TypeOf(call.Args[0])
	switch tuple, isTuple := argument.(*types.Tuple); {
	case argument == nil, argument == types.Typ[types.Invalid]:
		return ""
	case !isTuple:
		return mark + "0"
	case tuple.Len() == 3:
		return mark + "2"
	}
	return ""
}

// shadowed returns the cell's variables that are used before their definitions,
// and the identifiers that do mean the new variables of those names.
func (a *attempt) shadowed() (names map[string]bool, later []*ast.Ident) {
	names = map[string]bool{}
	early, done := map[*ast.Ident]bool{}, map[*step]bool{}
	for _, st := range a.outline.steps {
		eachIdent(func(id *ast.Ident) {
			def := a.outline.variables[id.Name]
			if def == nil || done[def] || a.info.Uses[id] != a.objects[id.Name] || a.info.Uses[id] == nil {
				return
			}
			// As in a package, var may come after its uses. In its own initialiser a name is the earlier one.
			mayBeEarlier := a.outline.hasStatements || a.outline.cell.Package == "" && a.session.lookup(id.Name) != nil
			if !def.isVar || def == st && mayBeEarlier {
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
