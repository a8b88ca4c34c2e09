package rtype

import (
	"reflect"
	"sync"
	"unsafe"
)

// value is the layout of reflect.Value.
type value struct {
	typ   *header
	ptr   unsafe.Pointer
	flags uintptr
}

const (
	valueKindMask = 1<<5 - 1
	valueIndirect = 1 << 7
	valueSettable = 1 << 8
)

// Cast returns v as a value of type t, which must have the same layout.
func Cast(v reflect.Value, t reflect.Type) reflect.Value {
	p := (*value)(unsafe.Pointer(&v))
	p.typ = headerOf(t)
	p.flags = p.flags&^valueKindMask | uintptr(p.typ.kind)
	return v
}

// Address returns a pointer through which v's contents can be read.
func Address(v reflect.Value) unsafe.Pointer {
	p := (*value)(unsafe.Pointer(&v))
	if p.flags&valueIndirect != 0 {
		return p.ptr
	}
	held := p.ptr
	return unsafe.Pointer(&held)
}

// At returns the value of type t that is stored at p. It cannot be set, and p must not change.
func At(t reflect.Type, p unsafe.Pointer) reflect.Value {
	h := headerOf(t)
	v := value{h, p, uintptr(h.kind) | valueIndirect}
	if h.flags&flagDirect != 0 {
		v = value{h, *(*unsafe.Pointer)(p), uintptr(h.kind)}
	}
	return *(*reflect.Value)(unsafe.Pointer(&v))
}

// Variable is reflect.NewAt(t, p).Elem(), without making the pointer type.
func Variable(t reflect.Type, p unsafe.Pointer) reflect.Value {
	h := headerOf(t)
	v := value{h, p, uintptr(h.kind) | valueIndirect | valueSettable}
	return *(*reflect.Value)(unsafe.Pointer(&v))
}

// IsDirect reports whether an interface holds values of type t in its data word itself.
func IsDirect(t reflect.Type) bool { return headerOf(t).flags&flagDirect != 0 }

// Words is the layout of an interface value. Tab is the dynamic type if the interface has
// no methods, and otherwise a method table.
type Words struct{ Tab, Data unsafe.Pointer }

type methodTable struct {
	iface, typ *header
	hash       uint32
	code       [1]uintptr
}

// WordsOf returns the words of an interface value, erased or not.
func WordsOf(v reflect.Value) Words { return *(*Words)(Address(v)) }

// Unpack returns the words of v.
func Unpack(v any) Words { return *(*Words)(unsafe.Pointer(&v)) }

// Any returns the interface value as an any.
func (w Words) Any(hasMethods bool) any {
	if hasMethods && w.Tab != nil {
		w.Tab = unsafe.Pointer((*methodTable)(w.Tab).typ)
	}
	return *(*any)(unsafe.Pointer(&w))
}

// Value returns the interface value as a value of type t, erased or not.
func (w Words) Value(t reflect.Type) reflect.Value { return At(t, unsafe.Pointer(&w)) }

var tables sync.Map // [2]*header → unsafe.Pointer

// Tab returns the first word of an interface value of type iface that holds a t,
// or nil if t does not implement iface.
func Tab(iface, t reflect.Type) unsafe.Pointer {
	if iface.NumMethod() == 0 {
		return unsafe.Pointer(headerOf(t))
	}
	key := [2]*header{headerOf(iface), headerOf(t)}
	if tab, ok := tables.Load(key); ok {
		return tab.(unsafe.Pointer)
	}
	var tab unsafe.Pointer
	if t.Implements(iface) {
		tab = WordsOf(reflect.Zero(t).Convert(iface)).Tab
	}
	tables.Store(key, tab)
	return tab
}

// An Implementation is the Go function behind one made by reflect.MakeFunc.
type Implementation = func(args []reflect.Value) []reflect.Value

// Unwrap returns the implementation of f, which reflect.MakeFunc made.
// Calling it saves packing the arguments into registers and out again.
func Unwrap(f reflect.Value) Implementation {
	return *(*Implementation)(unsafe.Add(FuncPointer(f), implementationOffset()))
}

// FuncPointer returns what a variable that holds the function f holds.
func FuncPointer(f reflect.Value) unsafe.Pointer { return *(*unsafe.Pointer)(Address(f)) }

// implementationOffset finds the implementation in what MakeFunc returns: it follows the function's type.
var implementationOffset = sync.OnceValue(func() uintptr {
	t := reflect.TypeFor[func()]()
	closure := FuncPointer(reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value { return nil }))
	return offsetHolding(closure, unsafe.Pointer(headerOf(t)), "made functions") + word
})

var probes sync.Map // Method → the interface with that method alone

// HasMethod reports whether t has a method of an interface, exported or not.
func HasMethod(t reflect.Type, m reflect.Method) bool {
	key := Method{Name: m.Name, PkgPath: m.PkgPath, Type: m.Type}
	probe, ok := probes.Load(key)
	if !ok {
		probe, _ = probes.LoadOrStore(key, InterfaceOf("interface", []Method{key}))
	}
	return t.Implements(probe.(reflect.Type))
}
