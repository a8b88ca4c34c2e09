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
	return described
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
	return described
}

func (a *Adopter) named(t reflect.Type) types.Type {
	if a.catalogue.Has(t.PkgPath()) {
		if pkg, err := a.catalogue.Import(t.PkgPath()); err == nil {
			if builtIn := a.builtIn(pkg, t); builtIn != nil {
				return builtIn
			}
		}
	}
	pkg := a.pkg(t.PkgPath())
	named := types.NewNamed(types.NewTypeName(token.NoPos, pkg, t.Name(), nil), nil, nil)
	a.unfilled = append(a.unfilled, func() {
		named.SetUnderlying(a.structure(t))
		if t.Kind() == reflect.Interface {
			return
		}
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

// builtIn finds t in a built-in package. The only generic types there that values have are iterators.
func (a *Adopter) builtIn(pkg *types.Package, t reflect.Type) types.Type {
	name, _, isInstance := strings.Cut(t.Name(), "[")
	obj := pkg.Scope().Lookup(name)
	if obj == nil || isInstance && pkg.Path() != "iter" {
		return nil
	}
	if !isInstance {
		return obj.Type()
	}
	var args []types.Type
	for arg := range t.In(0).Ins() {
		args = append(args, a.describe(arg))
	}
	instance, _ := types.Instantiate(nil, obj.Type(), args, false)
	return instance
}

// pkg returns a stand-in for a package of the host. Its private names stay private, even in a main package.
func (a *Adopter) pkg(importPath string) *types.Package {
	if a.packages[importPath] == nil {
		a.packages[importPath] = types.NewPackage("host/"+importPath, path.Base(importPath))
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
