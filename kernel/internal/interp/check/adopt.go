package check

import (
	"go/token"
	"go/types"
	"path"
	"reflect"
	"strings"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// Set defines a variable for the host, and returns its binding.
func (s *Session) Set(name string, t types.Type) *vm.Binding {
	v, old := types.NewVar(token.NoPos, s.pkg, name, t), s.names[name]
	b := s.bindings[old]
	if !successors(nil).keeps(old, v) {
		if b != nil {
			s.retire(b, name, "has been redefined by the host")
		}
		b = new(vm.Binding)
	}
	b.Renew()
	s.disown(name)
	s.names[name], s.bindings[v] = v, b
	return b
}

// An Adopter describes the host program's types to the checker.
type Adopter struct {
	catalogue *catalogue.Catalogue
	adopted   func(types.Type, reflect.Type)
	known     map[reflect.Type]types.Type
	packages  map[string]*types.Package
	unfilled  []func()

	standIns []reflect.Type // the defined types that were described from reflection alone
	sealed   []reflect.Type // the interfaces that have unexported methods
}

// NewAdopter returns an adopter that reports each type it describes.
func (s *Session) NewAdopter(adopted func(types.Type, reflect.Type)) *Adopter {
	return &Adopter{catalogue: s.packages, adopted: adopted, known: map[reflect.Type]types.Type{}, packages: map[string]*types.Package{}}
}

// Type returns the checker's form of t.
func (a *Adopter) Type(t reflect.Type) types.Type {
	described := a.describe(t)
	for len(a.unfilled) > 0 {
		fill := a.unfilled[0]
		a.unfilled = a.unfilled[1:]
		fill()
	}
	for _, iface := range a.sealed {
		for _, t := range a.standIns {
			a.addSealingMethods(t, iface)
		}
	}
	return described
}

// addSealingMethods gives a type the unexported methods of an interface that it implements.
// Reflection does not list a type's own, so this is the only way to learn of them.
func (a *Adopter) addSealingMethods(t, iface reflect.Type) {
	if !reflect.PointerTo(t).Implements(iface) {
		return
	}
	named := a.known[t].(*types.Named)
	var receiver types.Type = named
	if !t.Implements(iface) {
		receiver = types.NewPointer(named)
	}
	for m := range a.known[iface].Underlying().(*types.Interface).Methods() {
		if m.Pkg() != named.Obj().Pkg() {
			continue // it comes from an embedded field, whose own type is given it
		}
		sig := m.Signature()
		// AddMethod ignores a method that the type has already.
		named.AddMethod(types.NewFunc(token.NoPos, m.Pkg(), m.Name(),
			types.NewSignatureType(types.NewParam(token.NoPos, m.Pkg(), "", receiver), nil, nil, sig.Params(), sig.Results(), sig.Variadic())))
	}
}

func isSealed(t reflect.Type) bool {
	// Unexported methods come last.
	return t.Kind() == reflect.Interface && t.NumMethod() > 0 && !t.Method(t.NumMethod()-1).IsExported()
}

func (a *Adopter) describe(t reflect.Type) types.Type {
	if known := a.known[t]; known != nil {
		return known
	}
	var described types.Type
	switch {
	case t.Name() == "":
		described = a.structure(t)
	case t.PkgPath() == "":
		described = types.Universe.Lookup(t.Name()).Type()
	default:
		described = a.named(t)
	}
	a.known[t] = described
	a.adopted(described, t)
	if isSealed(t) {
		a.sealed = append(a.sealed, t)
	}
	return described
}

func (a *Adopter) named(t reflect.Type) types.Type {
	pkg := a.pkg(t.PkgPath())
	if described := a.catalogued(pkg, t); described != nil {
		return described
	}
	named := types.NewNamed(types.NewTypeName(token.NoPos, pkg, t.Name(), nil), nil, nil)
	a.unfilled = append(a.unfilled, func() {
		named.SetUnderlying(a.structure(t))
		if t.Kind() == reflect.Interface {
			return
		}
		a.standIns = append(a.standIns, t)
		a.describeSealed(t.PkgPath())
		for m := range reflect.PointerTo(t).Methods() {
			receiver := a.describe(reflect.PointerTo(t))
			if _, onValue := t.MethodByName(m.Name); onValue {
				receiver = named
			}
			named.AddMethod(types.NewFunc(token.NoPos, pkg, m.Name, a.signature(m.Type, types.NewParam(token.NoPos, pkg, "", receiver))))
		}
	})
	return named
}

// catalogued finds t in its package's type information, or returns nil.
func (a *Adopter) catalogued(pkg *types.Package, t reflect.Type) types.Type {
	name, _, isInstance := strings.Cut(t.Name(), "[")
	obj := pkg.Scope().Lookup(name)
	switch {
	case obj == nil:
		return nil
	case !isInstance:
		return obj.Type()
	case pkg.Path() != "iter":
		return a.aliasedInstance(pkg, t)
	}
	// Reflection does not give type arguments, but an iterator's are the parameters of its yield.
	var args []types.Type
	for arg := range t.In(0).Ins() {
		args = append(args, a.describe(arg))
	}
	instance, _ := types.Instantiate(nil, obj.Type(), args, false)
	return instance
}

// aliasedInstance returns an instance of a generic type that its package has an alias for, or nil.
func (a *Adopter) aliasedInstance(pkg *types.Package, t reflect.Type) types.Type {
	for name, symbol := range a.catalogue.Symbols(pkg.Path()) {
		alias, isType := pkg.Scope().Lookup(name).(*types.TypeName)
		if isType && symbol.Type().Elem() == t {
			return alias.Type()
		}
	}
	return nil
}

// describeSealed describes the interfaces of a catalogued package that only its own types can implement.
func (a *Adopter) describeSealed(importPath string) {
	for _, symbol := range a.catalogue.Symbols(importPath) {
		if symbol.Kind() == reflect.Pointer && isSealed(symbol.Type().Elem()) {
			a.describe(symbol.Type().Elem())
		}
	}
}

// pkg returns a package of the catalogue, or else an empty stand-in. A stand-in has a path of its own,
// so that its private names stay private even if it is the host's main package.
func (a *Adopter) pkg(importPath string) *types.Package {
	if a.packages[importPath] == nil {
		pkg, err := a.catalogue.Import(importPath)
		if err != nil {
			pkg = types.NewPackage("host/"+importPath, path.Base(importPath))
		}
		a.packages[importPath] = pkg
	}
	return a.packages[importPath]
}

func (a *Adopter) structure(t reflect.Type) types.Type {
	switch t.Kind() {
	case reflect.Pointer:
		return types.NewPointer(a.describe(t.Elem()))
	case reflect.Slice:
		return types.NewSlice(a.describe(t.Elem()))
	case reflect.Array:
		return types.NewArray(a.describe(t.Elem()), int64(t.Len()))
	case reflect.Map:
		return types.NewMap(a.describe(t.Key()), a.describe(t.Elem()))
	case reflect.Chan:
		dirs := map[reflect.ChanDir]types.ChanDir{reflect.BothDir: types.SendRecv, reflect.SendDir: types.SendOnly, reflect.RecvDir: types.RecvOnly}
		return types.NewChan(dirs[t.ChanDir()], a.describe(t.Elem()))
	case reflect.Func:
		return a.signature(t, nil)
	case reflect.Struct:
		var fields []*types.Var
		var tags []string
		for f := range t.Fields() {
			fields = append(fields, types.NewField(token.NoPos, a.pkg(f.PkgPath), f.Name, a.describe(f.Type), f.Anonymous))
			tags = append(tags, string(f.Tag))
		}
		return types.NewStruct(fields, tags)
	case reflect.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(token.NoPos, a.pkg(m.PkgPath), m.Name, a.signature(m.Type, nil)))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	}
	for kind, basic := range ir.Basics {
		if basic.Kind() == t.Kind() {
			return types.Typ[kind]
		}
	}
	panic("unknown kind " + t.Kind().String())
}

// signature describes a function, or with a receiver a method whose first parameter that is.
func (a *Adopter) signature(t reflect.Type, receiver *types.Var) *types.Signature {
	var params, results []*types.Var
	for p := range t.Ins() {
		params = append(params, types.NewParam(token.NoPos, nil, "", a.describe(p)))
	}
	for r := range t.Outs() {
		results = append(results, types.NewParam(token.NoPos, nil, "", a.describe(r)))
	}
	if receiver != nil {
		params = params[1:]
	}
	return types.NewSignatureType(receiver, nil, nil, types.NewTuple(params...), types.NewTuple(results...), t.IsVariadic())
}
