package rtype

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

var erased = struct {
	sync.Mutex
	types map[reflect.Type]reflect.Type
}{types: map[reflect.Type]reflect.Type{}}

var basics = func() (byKind [reflect.UnsafePointer + 1]reflect.Type) {
	for _, v := range []any{false, "", 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0),
		uint32(0), uint64(0), uintptr(0), float32(0), 0.0, complex64(0), 0i, unsafe.Pointer(nil)} {
		byKind[reflect.TypeOf(v).Kind()] = reflect.TypeOf(v)
	}
	return byKind
}()

// Erase returns the twin of t that yaegi works with. It has t's memory layout and calling
// convention, and nothing that yaegi mishandles: no methods, no unexported fields, no variadic
// functions. Fields are called F0, F1 and so on. An interface or a function is the one field, F0,
// of a struct, which yaegi merely copies.
func Erase(t reflect.Type) reflect.Type {
	erased.Lock()
	defer erased.Unlock()
	return erase(t)
}

func erase(t reflect.Type) reflect.Type {
	if basic := basics[t.Kind()]; basic != nil {
		return basic
	}
	if e, ok := erased.types[t]; ok {
		return e
	}
	like := t
	switch t.Kind() {
	case reflect.Interface:
		like = wrap(t)
	case reflect.Func:
		like = wrap(reflect.TypeFor[func()]())
	case reflect.Struct, reflect.Map:
	default:
		if t.Name() == "" {
			e := eraseElem(t)
			erased.types[t] = e
			return e
		}
	}

	// The type may refer to itself, so it is registered before its parts are erased.
	d := Declare(Spec{String: fmt.Sprint("erased.T", len(erased.types)), Named: true, PkgPath: "erased", Like: like})
	erased.types[t] = d.Type()
	switch t.Kind() {
	case reflect.Interface:
	case reflect.Func:
		d.SetUnderlying(wrap(eraseSignature(t)))
	case reflect.Struct:
		var tail structTail
		for i, f := range (*structTail)(headerOf(t).tail()).fields {
			tail.fields = append(tail.fields,
				fieldEntry{encodeName(FieldName(i), "", "", false), headerOf(erase(f.typ.reflectType())), f.offset})
		}
		keep(tail)
		*(*structTail)(d.value.tail()) = tail
	case reflect.Map:
		// The rest of the tail stays, so that both twins hash keys alike.
		*(*childrenTail)(d.value.tail()) = childrenTail{headerOf(erase(t.Key())), headerOf(erase(t.Elem()))}
	default:
		d.SetUnderlying(eraseElem(t))
	}
	return d.Type()
}

func wrap(t reflect.Type) reflect.Type {
	return reflect.StructOf([]reflect.StructField{{Name: FieldName(0), Type: t}})
}

func eraseElem(t reflect.Type) reflect.Type {
	elem := erase(t.Elem())
	switch t.Kind() {
	case reflect.Pointer:
		return reflect.PointerTo(elem)
	case reflect.Slice:
		return reflect.SliceOf(elem)
	case reflect.Array:
		return reflect.ArrayOf(t.Len(), elem)
	default:
		return reflect.ChanOf(reflect.BothDir, elem)
	}
}

func eraseSignature(t reflect.Type) reflect.Type {
	var in, out []reflect.Type
	for p := range t.Ins() {
		in = append(in, erase(p))
	}
	for p := range t.Outs() {
		out = append(out, erase(p))
	}
	return reflect.FuncOf(in, out, false)
}

// Callable returns the erased form of a function type, without the struct around it.
func Callable(t reflect.Type) reflect.Type { return Erase(t).Field(0).Type }
