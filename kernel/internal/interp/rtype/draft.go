package rtype

import (
	"cmp"
	"fmt"
	"go/token"
	"math/rand/v2"
	"reflect"
	"slices"
	"unsafe"
)

// A Spec describes a type before its parts are known, so that the parts can refer to it.
type Spec struct {
	String  string // as %T prints it
	Named   bool
	PkgPath string

	// Like has the new type's kind, size, pointer layout and equality.
	Like reflect.Type

	// Methods and PointerMethods are the sizes of the method sets of T and *T.
	Methods, PointerMethods int
}

// A Draft is a type under construction. No value of it may exist until it is complete.
type Draft struct{ value, pointer *header }

// Declare starts a type. Until SetUnderlying is called, its parts are those of spec.Like.
func Declare(spec Spec) *Draft {
	d := &Draft{value: clone(spec.Like, spec.String, spec.Methods)}
	if spec.Named {
		d.value.flags |= flagNamed
		d.value.uncommon().pkgPath = nameOffset(spec.PkgPath, "")
	}
	if spec.PointerMethods > 0 {
		d.pointer = clone(reflect.TypeFor[*byte](), "*"+spec.String, spec.PointerMethods)
		*(**header)(d.pointer.tail()) = d.value
		d.value.ptrToThis = offsetOf(unsafe.Pointer(d.pointer))
	}
	return d
}

// clone copies a descriptor under a new identity, with room for methods.
func clone(like reflect.Type, str string, methods int) *header {
	from := headerOf(like)
	methodsAt := unsafe.Sizeof(uncommon{})
	if like.Kind() == reflect.Func {
		methodsAt += maxParams * word
	}
	size := headerSize + from.tailSize() + methodsAt + uintptr(methods)*unsafe.Sizeof(methodEntry{})
	memory := make([]uintptr, size/word+1)
	keep(memory, like)

	h := (*header)(unsafe.Pointer(&memory[0]))
	*h = *from
	h.flags = h.flags&^(flagExtraStar|flagNamed) | flagUncommon
	h.hash, h.str, h.ptrToThis = rand.Uint32(), nameOffset(str, ""), 0
	h.uncommon().offset = uint32(methodsAt)
	h.copyTail(from)
	return h
}

func (h *header) copyTail(from *header) {
	if n := h.tailSize(); n > 0 {
		copy(unsafe.Slice((*byte)(h.tail()), n), unsafe.Slice((*byte)(from.tail()), n))
	}
	if reflect.Kind(h.kind) == reflect.Func {
		copy(h.params(), from.params())
	}
}

// Type returns the type, complete or not.
func (d *Draft) Type() reflect.Type { return d.value.reflectType() }

// SetUnderlying gives the type the parts of u.
func (d *Draft) SetUnderlying(u reflect.Type) {
	keep(u)
	d.value.copyTail(headerOf(u))
}

// A Method is one method of a type or an interface.
type Method struct {
	Name    string
	PkgPath string       // empty if the name is exported
	Type    reflect.Type // without the receiver

	// ViaInterface takes an interface's data word as its receiver, and Direct the receiver itself.
	ViaInterface, Direct Stub
}

// sorted orders methods as the runtime needs them: exported ones first, then by name.
func sorted(methods []Method) []Method {
	return slices.SortedFunc(slices.Values(methods), func(a, b Method) int {
		return cmp.Or(cmp.Compare(min(len(a.PkgPath), 1), min(len(b.PkgPath), 1)),
			cmp.Compare(a.Name, b.Name), cmp.Compare(a.PkgPath, b.PkgPath))
	})
}

// SetMethods gives T and *T their method sets, of the sizes that were declared.
func (d *Draft) SetMethods(value, pointer []Method) {
	d.value.setMethods(value)
	d.pointer.setMethods(pointer)
}

func (h *header) setMethods(methods []Method) {
	if len(methods) == 0 {
		return
	}
	u := h.uncommon()
	entries := unsafe.Slice((*methodEntry)(unsafe.Add(unsafe.Pointer(u), u.offset)), len(methods))
	for i, m := range sorted(methods) {
		entries[i] = methodEntry{nameOffset(m.Name, m.PkgPath), typeOffset(m.Type),
			offsetOf(m.ViaInterface.code()), offsetOf(m.Direct.code())}
		if token.IsExported(m.Name) {
			u.exported++
		}
	}
	u.methods = uint16(len(methods))
}

// InterfaceOf returns a new interface type with at least one method.
func InterfaceOf(str string, methods []Method) reflect.Type {
	h := clone(reflect.TypeFor[error](), str, 0)
	tail := interfaceTail{}
	for _, m := range sorted(methods) {
		tail.methods = append(tail.methods,
			struct{ name, signature int32 }{nameOffset(m.Name, m.PkgPath), typeOffset(m.Type)})
	}
	keep(tail)
	*(*interfaceTail)(h.tail()) = tail
	return h.reflectType()
}

// StructOf returns a new struct type. Unlike reflect.StructOf, it takes any embedded field,
// promotes no methods, and leaves blank fields out of comparisons.
func StructOf(fields []reflect.StructField) reflect.Type {
	plain := make([]reflect.StructField, len(fields))
	for i, f := range fields {
		plain[i] = reflect.StructField{Name: FieldName(i), Type: f.Type}
	}
	layout := reflect.StructOf(plain)
	h := clone(layout, layout.String(), 0)

	var tail structTail
	var compared []fieldEntry
	for i, f := range fields {
		entry := fieldEntry{encodeName(f.Name, string(f.Tag), "", f.Anonymous), headerOf(f.Type), layout.Field(i).Offset}
		tail.fields = append(tail.fields, entry)
		if f.PkgPath != "" {
			tail.pkgPath = encodeName(f.PkgPath, "", "", false)
		}
		if f.Name != "_" {
			compared = append(compared, entry)
		}
	}
	*(*structTail)(h.tail()) = tail
	if h.equal != nil && len(compared) < len(fields) {
		h.equal = equalFields(compared)
	}
	keep(tail, h.equal)
	return h.reflectType()
}

func equalFields(fields []fieldEntry) func(a, b unsafe.Pointer) bool {
	return func(a, b unsafe.Pointer) bool {
		for _, f := range fields {
			if f.typ.size > 0 && !f.typ.equal(unsafe.Add(a, f.offset), unsafe.Add(b, f.offset)) {
				return false
			}
		}
		return true
	}
}

// FieldName is the name of field i in an erased struct.
func FieldName(i int) string { return fmt.Sprint("F", i) }
