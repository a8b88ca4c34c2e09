// Package check gives cells their meaning. It keeps a notebook's top-level names, type-checks each
// new cell against them, works out which earlier declarations a redefinition affects, and builds
// the SSA form of all that must be compiled.
//
// Every cell is checked as the same package, main. Its top-level variables become package-level
// ones, and its statements the body of a function. Names with the letter ǂ are the checker's own.
//
// [Session.Check] takes a cell through four forms, each with a file of its own:
//
//   - an outline sorts it into declarations and steps;
//   - a revision gathers which earlier declarations its definitions affect;
//   - an attempt is one run of go/types over the cell and those, and is repeated until the revision is whole;
//   - a [Plan] holds the code to run, and changes the session as that runs.
//
// When a type is declared again, an earlier variable that holds it is carried over to the new type
// if the structure is the same, and is otherwise stranded: it keeps the old type.
package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// mark is in every name that the checker makes up.
const mark = "ǂ"

// A Session holds the names of one kernel. It is not safe for concurrent use.
type Session struct {
	Cells *cell.Set

	machine  *vm.Machine
	packages *catalogue.Catalogue
	allow    func(path string) bool
	pkg      *types.Package

	names    map[string]types.Object // what each top-level name means now; a method's is "Type.Method"
	builtins map[string]types.Object // ctx and the like, which names may hide
	decls    []*declaration          // of the functions, methods, types and constants in force, or out of date
	owners   map[string]*declaration // of each name in decls
	effects  map[string]effects      // of using each name
	used     map[string]bool         // every name whose redefinition has ever mattered to a declaration

	// Code that was checked earlier still refers to the objects of its time.
	bindings map[types.Object]*vm.Binding
	generics map[types.Object]source
}

// A declaration is kept as syntax, to be checked again when something that it uses is redefined.
type declaration struct {
	node     ast.Decl
	cell     *cell.Cell
	names    []string // those it still defines; a method's is "Type.Method"
	receiver string

	uses    map[string]bool   // top-level names
	imports map[string]string // package name → path

	outdated string // why it no longer compiles; its names are then hidden
	retry    bool   // it uses a variable whose definition never ran, so is checked again when that is defined
}

// A source is a function that is built anew for each cell that instantiates it.
type source struct {
	decl *ast.FuncDecl
	info *types.Info
}

// New returns a session with no names. allow tells which of the packages cells may use.
func New(machine *vm.Machine, packages *catalogue.Catalogue, allow func(path string) bool) *Session {
	s := &Session{Cells: cell.NewSet(), machine: machine, packages: packages, allow: allow, pkg: types.NewPackage("main", "main"),
		names: map[string]types.Object{}, builtins: map[string]types.Object{},
		owners: map[string]*declaration{}, effects: map[string]effects{}, used: map[string]bool{},
		bindings: map[types.Object]*vm.Binding{}, generics: map[types.Object]source{}}
	for _, name := range []string{"must", "must" + mark + "0", "must" + mark + "2", "numbers" + mark} {
		s.builtins[name] = s.mustLibrary().pkg.Scope().Lookup(name)
	}
	return s
}

// Predeclare adds a variable that every cell sees unless it is hidden.
func (s *Session) Predeclare(name string, t types.Type) *vm.Binding {
	v := types.NewVar(token.NoPos, s.pkg, name, t)
	s.builtins[name], s.bindings[v] = v, new(vm.Binding)
	return s.bindings[v]
}

func (s *Session) lookup(name string) types.Object {
	if obj := s.names[name]; obj != nil {
		return obj
	}
	return s.builtins[name]
}

// Lookup returns a top-level object of the user's and its binding, or nil.
func (s *Session) Lookup(name string) (types.Object, *vm.Binding) {
	if b := s.bindings[s.names[name]]; b != nil {
		return s.names[name], b
	}
	return nil, nil
}

// Variables returns the top-level variables, sorted by name.
func (s *Session) Variables() (list []*types.Var) {
	for _, name := range slices.Sorted(maps.Keys(s.names)) {
		if v, ok := s.names[name].(*types.Var); ok && v.Pkg() == s.pkg {
			list = append(list, v)
		}
	}
	return list
}

// TypeString spells a type as a cell would.
func (s *Session) TypeString(t types.Type) string { return types.TypeString(t, s.qualify) }

func (s *Session) qualify(pkg *types.Package) string {
	if pkg == s.pkg || pkg == s.mustLibrary().pkg {
		return ""
	}
	return pkg.Name()
}

// declarationOf returns the declaration that defines a name, or nil.
func (s *Session) declarationOf(name string) *declaration { return s.owners[name] }

// disown takes a name from the declaration that defines it.
func (s *Session) disown(name string) {
	if d := s.declarationOf(name); d != nil {
		delete(s.owners, name)
		d.names = slices.DeleteFunc(slices.Clone(d.names), func(n string) bool { return n == name })
		if len(d.names) == 0 {
			s.decls = slices.DeleteFunc(s.decls, func(other *declaration) bool { return other == d })
		}
	}
}

func newInfo() *types.Info {
	return &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Instances: map[*ast.Ident]types.Instance{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Scopes: map[ast.Node]*types.Scope{}, FileVersions: map[*ast.File]string{},
	}
}

// eachIdent calls f for the identifiers in the nodes.
func eachIdent(f func(*ast.Ident), nodes ...ast.Node) {
	for _, node := range nodes {
		for n := range ast.Preorder(node) {
			if id, ok := n.(*ast.Ident); ok {
				f(id)
			}
		}
	}
}

// isPackageLevel reports whether obj is a package's own function, variable, constant or type.
func isPackageLevel(obj types.Object) bool {
	if obj == nil || obj.Pkg() == nil {
		return false
	}
	switch obj := obj.(type) {
	case *types.Func:
		return obj.Signature().Recv() == nil
	case *types.Var:
		return obj.Kind() == types.PackageVar
	case *types.Const, *types.TypeName:
		return obj.Parent() == obj.Pkg().Scope()
	}
	return false
}

// topName returns the name of a top-level object of the session, "Type.Method" for a method, or "".
func (s *Session) topName(obj types.Object) string {
	if obj == nil || obj.Pkg() != s.pkg {
		return ""
	}
	if isPackageLevel(obj) {
		return unmarked(obj.Name())
	}
	if fn, ok := obj.(*types.Func); ok {
		if named := receiverOf(fn); named != nil && !types.IsInterface(named) {
			return named.Obj().Name() + "." + fn.Name()
		}
	}
	return ""
}

func receiverOf(fn *types.Func) *types.Named {
	if fn.Signature().Recv() == nil {
		return nil
	}
	t := types.Unalias(fn.Signature().Recv().Type())
	if p, ok := t.(*types.Pointer); ok {
		t = types.Unalias(p.Elem())
	}
	named, _ := t.(*types.Named)
	return named
}

func origin(obj types.Object) types.Object {
	if fn, ok := obj.(*types.Func); ok {
		return fn.Origin()
	}
	return obj
}
