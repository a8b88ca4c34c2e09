package catalogue

import (
	"fmt"
	"go/types"
	"reflect"
	"strings"
)

// An added package may have been edited since it was described. Cells would then pass its functions
// arguments of the wrong types, or compute with the old values of its constants.

// checkCurrent returns an error if the compiled package is not the one that pkg describes.
func (c *Catalogue) checkCurrent(e *entry, pkg *types.Package) error {
	e.compared.Do(func() {
		for key, symbol := range e.Symbols() {
			name, isConstant := strings.CutPrefix(key, ConstantUnchanged)
			if isConstant && symbol != true || !c.describes(pkg.Scope().Lookup(key), reflect.TypeOf(symbol)) {
				e.stale = fmt.Errorf(`%s.%s has changed since this program's packages were linked; run "go generate" and build it again`, pkg.Name(), name)
				return
			}
		}
	})
	return e.stale
}

// describes reports whether an object fits the type of its symbol. Nil fits any.
func (c *Catalogue) describes(obj types.Object, symbol reflect.Type) bool {
	switch obj.(type) {
	case *types.Func:
		return c.fits(obj.Type(), symbol)
	case *types.Var:
		return c.fits(obj.Type(), symbol.Elem())
	case *types.TypeName:
		return c.fitsInside(obj.Type(), symbol.Elem())
	}
	return true
}

// fits compares two types, down to the defined types in them.
func (c *Catalogue) fits(t types.Type, r reflect.Type) bool {
	named, isNamed := types.Unalias(t).(*types.Named)
	if !isNamed {
		return r.PkgPath() == "" && c.fitsStructure(t.Underlying(), r) || r.Kind() == reflect.UnsafePointer
	}
	// A symbol is surer than a name: in a later Go, json.RawMessage is an alias of another type.
	if pkg := named.Obj().Pkg(); pkg != nil && c.Symbols(pkg.Path())[named.Obj().Name()].IsValid() {
		return c.Symbols(pkg.Path())[named.Obj().Name()].Type().Elem() == r
	}
	name, _, _ := strings.Cut(r.Name(), "[")
	return name == named.Obj().Name()
}

// fitsInside compares the structure and the exported methods of a defined type.
func (c *Catalogue) fitsInside(t types.Type, r reflect.Type) bool {
	if named, ok := t.(*types.Named); ok && !types.IsInterface(t) {
		pointer := reflect.Zero(reflect.PointerTo(r))
		for m := range named.Methods() {
			if !m.Exported() || m.Signature().TypeParams().Len() > 0 {
				continue
			}
			compiled := pointer.MethodByName(m.Name())
			if !compiled.IsValid() || !c.fits(m.Type(), compiled.Type()) {
				return false
			}
		}
	}
	return c.fitsStructure(t.Underlying(), r)
}

func (c *Catalogue) fitsStructure(t types.Type, r reflect.Type) bool {
	switch t := t.(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer || types.Typ[t.Kind()].Name() == r.Kind().String()
	case *types.Pointer:
		return r.Kind() == reflect.Pointer && c.fits(t.Elem(), r.Elem())
	case *types.Slice:
		return r.Kind() == reflect.Slice && c.fits(t.Elem(), r.Elem())
	case *types.Chan:
		return r.Kind() == reflect.Chan && c.fits(t.Elem(), r.Elem())
	case *types.Array:
		return r.Kind() == reflect.Array && int64(r.Len()) == t.Len() && c.fits(t.Elem(), r.Elem())
	case *types.Map:
		return r.Kind() == reflect.Map && c.fits(t.Key(), r.Key()) && c.fits(t.Elem(), r.Elem())
	case *types.Signature:
		return r.Kind() == reflect.Func && c.fitsTuple(t.Params(), r.NumIn(), r.In) && c.fitsTuple(t.Results(), r.NumOut(), r.Out)
	case *types.Struct:
		return r.Kind() == reflect.Struct && c.fitsFields(t, r)
	case *types.Interface:
		return r.Kind() == reflect.Interface && c.fitsMethods(t, r)
	}
	return false
}

func (c *Catalogue) fitsTuple(tuple *types.Tuple, n int, at func(int) reflect.Type) bool {
	same := tuple.Len() == n
	for i := 0; same && i < n; i++ {
		same = c.fits(tuple.At(i).Type(), at(i))
	}
	return same
}

// fitsFields looks only at exported fields. Cells find a field by its name, and others differ by system.
func (c *Catalogue) fitsFields(t *types.Struct, r reflect.Type) bool {
	for f := range t.Fields() {
		compiled, found := r.FieldByName(f.Name())
		if f.Exported() && (!found || !c.fits(f.Type(), compiled.Type)) {
			return false
		}
	}
	return true
}

func (c *Catalogue) fitsMethods(t *types.Interface, r reflect.Type) bool {
	for m := range t.Methods() {
		compiled, found := r.MethodByName(m.Name())
		if !found || !c.fits(m.Type(), compiled.Type) {
			return false
		}
	}
	return t.NumMethods() == r.NumMethod()
}
