// Package rtype makes run-time types that package reflect cannot: named, recursive, and with
// methods. A cell's types are then real Go types, so fmt, encoding/json and every compiled
// interface treat them as they would treat compiled ones.
//
// All that Walkbook assumes about the Go runtime's memory layouts is in this package,
// and Verify tests those assumptions before any cell runs.
package rtype

import (
	"encoding/binary"
	"go/token"
	"reflect"
	"sync"
	"unsafe"
)

// A header is the part that all type descriptors share. The kind's own part, the tail, follows.
// After it come an uncommon record, a function's parameter types, and the methods.
type header struct {
	size, ptrBytes    uintptr
	hash              uint32
	flags             uint8
	align, fieldAlign uint8
	kind              uint8
	equal             func(a, b unsafe.Pointer) bool
	gcData            *byte
	str, ptrToThis    int32
}

const (
	flagUncommon  = 1 << 0
	flagExtraStar = 1 << 1
	flagNamed     = 1 << 2
	flagDirect    = 1 << 5 // an interface holds the value itself, not a pointer to it

	headerSize = unsafe.Sizeof(header{})
	word       = unsafe.Sizeof(uintptr(0))
	maxParams  = 128 // reflect.FuncOf's limit
)

type uncommon struct {
	pkgPath           int32
	methods, exported uint16
	offset            uint32
	_                 uint32
}

type methodEntry struct{ name, signature, viaInterface, direct int32 }

type structTail struct {
	pkgPath *byte
	fields  []fieldEntry
}

type fieldEntry struct {
	name   *byte
	typ    *header
	offset uintptr
}

type interfaceTail struct {
	pkgPath *byte
	methods []struct{ name, signature int32 }
}

// childrenTail is how the tails of pointers, slices, arrays, channels and maps begin:
// with the element type, and for a map the key type before it.
type childrenTail [2]*header

func headerOf(t reflect.Type) *header { return (*header)((*Words)(unsafe.Pointer(&t)).Data) }

func (h *header) reflectType() reflect.Type {
	var v any
	(*Words)(unsafe.Pointer(&v)).Tab = unsafe.Pointer(h)
	return reflect.TypeOf(v)
}

func (h *header) tail() unsafe.Pointer { return unsafe.Add(unsafe.Pointer(h), headerSize) }

func (h *header) tailSize() uintptr { return tailSizes()[reflect.Kind(h.kind)] }

func (h *header) uncommon() *uncommon { return (*uncommon)(unsafe.Add(h.tail(), h.tailSize())) }

// params returns a function type's parameters and results.
func (h *header) params() []*header {
	counts := (*[2]uint16)(h.tail())
	at := unsafe.Add(h.tail(), h.tailSize())
	if h.flags&flagUncommon != 0 {
		at = unsafe.Add(at, unsafe.Sizeof(uncommon{}))
	}
	const variadicBit = 1 << 15
	if n := counts[0] + counts[1]&^variadicBit; n > 0 {
		return unsafe.Slice((**header)(at), n)
	}
	return nil
}

// offsetOf returns the number by which a descriptor outside the executable refers to p.
//
//go:linkname offsetOf reflect.addReflectOff
func offsetOf(p unsafe.Pointer) int32

// kept holds all that descriptors point to. The runtime caches types for good, and the collector
// does not look inside ours.
var kept struct {
	sync.Mutex
	values []any
}

func keep(values ...any) {
	kept.Lock()
	defer kept.Unlock()
	kept.values = append(kept.values, values...)
}

// encodeName returns a name in the runtime's form: flags, text, tag and package.
func encodeName(name, tag, pkgPath string, embedded bool) *byte {
	b := append(binary.AppendUvarint([]byte{0}, uint64(len(name))), name...)
	if token.IsExported(name) {
		b[0] |= 1 << 0
	}
	if tag != "" {
		b[0] |= 1 << 1
		b = append(binary.AppendUvarint(b, uint64(len(tag))), tag...)
	}
	if pkgPath != "" {
		b[0] |= 1 << 2
		b = binary.NativeEndian.AppendUint32(b, uint32(nameOffset(pkgPath, "")))
	}
	if embedded {
		b[0] |= 1 << 3
	}
	keep(b)
	return &b[0]
}

func nameOffset(name, pkgPath string) int32 {
	return offsetOf(unsafe.Pointer(encodeName(name, "", pkgPath, false)))
}

func typeOffset(t reflect.Type) int32 { return offsetOf(unsafe.Pointer(headerOf(t))) }
