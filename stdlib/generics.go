package stdlib

import (
	"cmp"
	"embed"
	"reflect"
	"slices"
	"sync"
)

//go:embed internal/generic/cmp.go internal/generic/errors.go internal/generic/iter.go internal/generic/maps.go
//go:embed internal/generic/rand.go internal/generic/reflect.go internal/generic/slices.go internal/generic/sync.go
var bodies embed.FS

// bodiesOf returns the bodies of a package's generic functions, or "" if it has none.
func bodiesOf(path string) string {
	if path == "math/rand/v2" {
		path = "rand"
	}
	text, _ := bodies.ReadFile("internal/generic/" + path + ".go")
	return string(text)
}

// instance returns a compiled instance of a generic function, or nil if there is none for the type arguments.
// There are for cmp and slices at the commonest element types, except where a function takes part.
func instance(path, name string, typeArgs []reflect.Type) any {
	key := instanceKey{name: path + "." + name}
	if len(typeArgs) > len(key.args) {
		return nil
	}
	copy(key.args[:], typeArgs)
	return instances()[key]
}

type instanceKey struct {
	name string
	args [3]reflect.Type
}

var instances = sync.OnceValue(func() map[instanceKey]any {
	all := map[instanceKey]any{}
	addInstances[int](all)
	addInstances[int32](all)
	addInstances[int64](all)
	addInstances[uint8](all)
	addInstances[uint64](all)
	addInstances[float64](all)
	addInstances[string](all)
	return all
})

func addInstances[E cmp.Ordered](all map[instanceKey]any) {
	slice, elem := reflect.TypeFor[[]E](), reflect.TypeFor[E]()
	for name, f := range map[string]any{"Compare": cmp.Compare[E], "Less": cmp.Less[E], "Or": cmp.Or[E]} {
		all[instanceKey{"cmp." + name, [3]reflect.Type{elem}}] = f
	}
	for name, f := range map[string]any{
		"BinarySearch": slices.BinarySearch[[]E], "Clip": slices.Clip[[]E], "Clone": slices.Clone[[]E],
		"Compact": slices.Compact[[]E], "Compare": slices.Compare[[]E], "Concat": slices.Concat[[]E],
		"Contains": slices.Contains[[]E], "Delete": slices.Delete[[]E], "Equal": slices.Equal[[]E],
		"Grow": slices.Grow[[]E], "Index": slices.Index[[]E], "Insert": slices.Insert[[]E],
		"IsSorted": slices.IsSorted[[]E], "Max": slices.Max[[]E], "Min": slices.Min[[]E],
		"Repeat": slices.Repeat[[]E], "Replace": slices.Replace[[]E], "Reverse": slices.Reverse[[]E],
		"Sort": slices.Sort[[]E],
	} {
		all[instanceKey{"slices." + name, [3]reflect.Type{slice, elem}}] = f
	}
}
