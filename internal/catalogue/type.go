package catalogue

import (
	"reflect"
	"strings"
	"sync"
)

// Type returns the run-time type with a package path and name. Besides the exported types of c's
// packages, it finds all that those mention in signatures, fields and methods. An instance of a
// generic type goes by reflect's name for it, such as "Seq[string]". So does a struct or interface
// type that has no name, such as "struct { X int }", under the path of a package that writes it.
func (c *Catalogue) Type(path, name string) (reflect.Type, bool) {
	if v, ok := c.Symbols(path)[name]; ok && v.Kind() == reflect.Pointer && v.IsNil() {
		return v.Type().Elem(), true
	}
	x := c.index
	x.Lock()
	defer x.Unlock()
	key := typeName{path, name}
	if strings.HasSuffix(name, "}") {
		key.path = ""
	}
	// The type's own package is the likeliest to mention it.
	x.addPackage(c.entries[path])
	if x.named[key] == nil {
		for _, e := range c.entries {
			x.addPackage(e)
		}
	}
	t, ok := x.named[key]
	return t, ok
}

type typeName struct{ path, name string }

// A typeIndex holds the types that can be reached from some packages' symbols.
type typeIndex struct {
	sync.Mutex
	packages map[*entry]bool
	seen     map[reflect.Type]bool
	named    map[typeName]reflect.Type
}

func newTypeIndex() *typeIndex {
	return &typeIndex{packages: map[*entry]bool{}, seen: map[reflect.Type]bool{}, named: map[typeName]reflect.Type{}}
}

func (x *typeIndex) addPackage(e *entry) {
	if e == nil || x.packages[e] {
		return
	}
	x.packages[e] = true
	for _, v := range e.Symbols() {
		x.add(reflect.TypeOf(v))
	}
}

func (x *typeIndex) add(t reflect.Type) {
	if x.seen[t] {
		return
	}
	x.seen[t] = true
	if t.PkgPath() != "" {
		x.named[typeName{t.PkgPath(), t.Name()}] = t
		if t.Kind() != reflect.Interface {
			x.addMethods(reflect.PointerTo(t))
		}
	}
	if t.Name() == "" && (t.Kind() == reflect.Struct || t.Kind() == reflect.Interface) {
		x.named[typeName{"", t.String()}] = t
	}
	switch t.Kind() {
	case reflect.Map:
		x.add(t.Key())
		x.add(t.Elem())
	case reflect.Array, reflect.Chan, reflect.Pointer, reflect.Slice:
		x.add(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			x.add(field.Type)
		}
	case reflect.Func:
		for in := range t.Ins() {
			x.add(in)
		}
		for out := range t.Outs() {
			x.add(out)
		}
	case reflect.Interface:
		for method := range t.Methods() {
			x.add(method.Type)
		}
	}
}

// addMethods goes through a value, since asking the type would build a new function type for each method.
func (x *typeIndex) addMethods(pointer reflect.Type) {
	v := reflect.Zero(pointer)
	for i := range v.NumMethod() {
		x.add(v.Method(i).Type())
	}
}
