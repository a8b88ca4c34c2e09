// Package native does in compiled code the work that the interpreted bodies of package generic
// would be slow at, or could not do.
package native

import (
	"iter"
	"reflect"
	"slices"
	"sort"
)

// Sort is slices.Sort for a slice of any ordered type.
func Sort(slice any) {
	v := reflect.ValueOf(slice)
	switch v.Type().Elem().Kind() {
	case reflect.Int:
		slices.Sort(view[int](v))
	case reflect.Int8:
		slices.Sort(view[int8](v))
	case reflect.Int16:
		slices.Sort(view[int16](v))
	case reflect.Int32:
		slices.Sort(view[int32](v))
	case reflect.Int64:
		slices.Sort(view[int64](v))
	case reflect.Uint:
		slices.Sort(view[uint](v))
	case reflect.Uint8:
		slices.Sort(view[uint8](v))
	case reflect.Uint16:
		slices.Sort(view[uint16](v))
	case reflect.Uint32:
		slices.Sort(view[uint32](v))
	case reflect.Uint64:
		slices.Sort(view[uint64](v))
	case reflect.Uintptr:
		slices.Sort(view[uintptr](v))
	case reflect.Float32:
		slices.Sort(view[float32](v))
	case reflect.Float64:
		slices.Sort(view[float64](v))
	case reflect.String:
		slices.Sort(view[string](v))
	default:
		panic("native.Sort: the elements of " + v.Type().String() + " are not ordered")
	}
}

// view returns the elements of a slice as their underlying type E, without copying them.
func view[E any](slice reflect.Value) []E {
	return reflect.SliceAt(reflect.TypeFor[E](), slice.UnsafePointer(), slice.Len()).Interface().([]E)
}

// SortFunc sorts a slice by less. The second argument is the comparison of elements that less calls,
// to which a kernel may know a quicker way.
func SortFunc(slice, _ any, less func(i, j int) bool, isStable bool) {
	if isStable {
		sort.SliceStable(slice, less)
	} else {
		sort.Slice(slice, less)
	}
}

// Reverse is slices.Reverse for any slice.
func Reverse(slice any) {
	n, swap := reflect.ValueOf(slice).Len(), reflect.Swapper(slice)
	for i := range n / 2 {
		swap(i, n-1-i)
	}
}

// CopyMap is maps.Copy for any two maps with the same key and element types. dst must not be nil.
func CopyMap(dst, src any) {
	to, from := reflect.ValueOf(dst), reflect.ValueOf(src)
	key, elem := reflect.New(from.Type().Key()).Elem(), reflect.New(from.Type().Elem()).Elem()
	for entry := from.MapRange(); entry.Next(); {
		key.SetIterKey(entry)
		elem.SetIterValue(entry)
		to.SetMapIndex(key, elem)
	}
}

// Pull is iter.Pull for a sequence that hands over its values by other means.
func Pull(seq func(yield func() bool)) (next func() bool, stop func()) {
	pull, stop := iter.Pull(func(yield func(struct{}) bool) {
		seq(func() bool { return yield(struct{}{}) })
	})
	return func() bool { _, ok := pull(); return ok }, stop
}
