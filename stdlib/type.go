package stdlib

import (
	"reflect"
	"sync"
)

// Type returns the runtime type with a package path and name. Besides the exported types of built-in
// packages, it finds all that those packages mention in signatures, fields and methods. An instance of
// a generic type goes by reflect's name for it, such as "Seq[string]".
func Type(path, name string) (reflect.Type, bool) {
	if v, ok := Symbols(path)[name]; ok && v.Kind() == reflect.Pointer && v.IsNil() {
		return v.Type().Elem(), true
	}
	index.Lock()
	defer index.Unlock()
	key := typeName{path, name}
	// The type's own package is the likeliest to mention it.
	index.addPackage(path)
	if index.named[key] == nil {
		for path := range tables() {
			index.addPackage(path)
		}
	}
	t, ok := index.named[key]
	return t, ok
}

type typeName struct{ path, name string }

// A typeIndex holds the named types that can be reached from some packages' symbols.
type typeIndex struct {
	sync.Mutex
	packages map[string]bool
	seen     map[reflect.Type]bool
	named    map[typeName]reflect.Type
}

var index = typeIndex{packages: map[string]bool{}, seen: map[reflect.Type]bool{}, named: map[typeName]reflect.Type{}}

func (x *typeIndex) addPackage(path string) {
	if t := tables()[path]; t != nil && !x.packages[path] {
		x.packages[path] = true
		for _, v := range t.list() {
			x.add(reflect.TypeOf(v))
		}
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
