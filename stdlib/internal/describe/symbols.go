package describe

import (
	"fmt"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/stdlib/internal/builtin"
)

// Exported returns the objects of the package that cells may name, sorted.
func (p *Package) Exported() (objects []types.Object) {
	only, isPartial := builtin.Partial[p.Path()]
	for _, name := range p.Scope().Names() {
		obj := p.Scope().Lookup(name)
		if obj.Exported() && (!isPartial || slices.Contains(only, name)) {
			objects = append(objects, obj)
		}
	}
	return objects
}

// Symbols returns the entries of a map literal that link in the package's names, when it is imported as alias.
func (p *Package) Symbols(alias string) string {
	var entries strings.Builder
	constantTypes := map[*types.Named]bool{}
	for _, obj := range p.Exported() {
		name := obj.Name()
		switch obj := obj.(type) {
		case *types.Func:
			if obj.Signature().TypeParams().Len() == 0 {
				fmt.Fprintf(&entries, "%q: %s.%[1]s,\n", name, alias)
			}
		case *types.Var:
			fmt.Fprintf(&entries, "%q: &%s.%[1]s,\n", name, alias)
		case *types.TypeName:
			if hasValues(obj.Type()) {
				fmt.Fprintf(&entries, "%q: (*%s.%[1]s)(nil),\n", name, alias)
			}
		case *types.Const:
			t, ok := types.Unalias(obj.Type()).(*types.Named)
			if ok && !constantTypes[t] && (!t.Obj().Exported() || !builtin.Has(t.Obj().Pkg().Path())) {
				constantTypes[t] = true
				fmt.Fprintf(&entries, "%q: %s.%s,\n", catalogue.ConstantOfType+name, alias, name)
			}
		}
	}
	return entries.String()
}

// hasValues reports whether t exists at run time, as generic types and constraints do not.
func hasValues(t types.Type) bool {
	iface, isInterface := t.Underlying().(*types.Interface)
	return !catalogue.IsGeneric(t) && (!isInterface || iface.IsMethodSet())
}

// ConstantChecks returns more entries for that map, which compare each constant with its value now.
func (p *Package) ConstantChecks(alias string) string {
	var entries strings.Builder
	for _, obj := range p.Exported() {
		if c, ok := obj.(*types.Const); ok {
			fmt.Fprintf(&entries, "%q: %s.%s == %s,\n", catalogue.ConstantUnchanged+c.Name(), alias, c.Name(), exactly(c.Val()))
		}
	}
	return entries.String()
}

// exactly returns an expression with just the value of a constant.
func exactly(v constant.Value) string {
	switch v.Kind() {
	case constant.Float:
		if text := v.ExactString(); !strings.Contains(text, "0x") {
			return strings.Replace(text, "/", ".0/", 1) + ".0" // 1/3 would be a division of integers
		}
	case constant.Complex:
		return fmt.Sprintf("complex(%s, %s)", exactly(constant.Real(v)), exactly(constant.Imag(v)))
	}
	return v.ExactString()
}
