package rtype

import (
	"reflect"
	"sync"
	"unsafe"
)

// A Slice is the layout of a slice. A string has the first two of its words.
type Slice struct {
	Data     unsafe.Pointer
	Len, Cap int
}

// A Class is a set of types that one assignment can copy: they have one size, and pointers in the same places.
type Class uint8

// The classes, each with a type that belongs to it.
const (
	Other      Class = iota
	Byte             // uint8
	HalfWord         // uint32
	Word             // uint64
	TwoWords         // [2]uint64
	ThreeWords       // [3]uint64
	Pointer          // unsafe.Pointer
	String           // string
	SliceWords       // Slice
	Interface        // Words
)

// A Layout works on values of one type where they lie in memory, without boxing them.
type Layout struct {
	Class Class
	h     *header
}

// LayoutOf returns the layout of t.
func LayoutOf(t reflect.Type) Layout {
	h := headerOf(t)
	var class Class
	switch [2]uintptr{h.size, h.ptrBytes} {
	case [2]uintptr{1, 0}:
		class = Byte
	case [2]uintptr{4, 0}:
		class = HalfWord
	case [2]uintptr{word, 0}:
		class = Word
	case [2]uintptr{2 * word, 0}:
		class = TwoWords
	case [2]uintptr{3 * word, 0}:
		class = ThreeWords
	case [2]uintptr{word, word}:
		class = Pointer
	case [2]uintptr{2 * word, word}:
		class = String
	case [2]uintptr{3 * word, word}:
		class = SliceWords
	case [2]uintptr{2 * word, 2 * word}:
		if len(appendPointers(nil, t, 0)) == 2 {
			class = Interface
		}
	}
	return Layout{class, h}
}

// Type returns the type whose layout this is.
func (l Layout) Type() reflect.Type { return l.h.reflectType() }

// Size returns the size of a value in bytes.
func (l Layout) Size() uintptr { return l.h.size }

// Copy is *to = *from.
func (l Layout) Copy(to, from unsafe.Pointer) {
	if l.Class == Word {
		*(*uint64)(to) = *(*uint64)(from) // the commonest case, and all that can be inlined
	} else {
		l.copy(to, from)
	}
}

func (l Layout) copy(to, from unsafe.Pointer) {
	switch l.Class {
	case Byte:
		*(*uint8)(to) = *(*uint8)(from)
	case HalfWord:
		*(*uint32)(to) = *(*uint32)(from)
	case TwoWords:
		*(*[2]uint64)(to) = *(*[2]uint64)(from)
	case ThreeWords:
		*(*[3]uint64)(to) = *(*[3]uint64)(from)
	case Pointer:
		*(*unsafe.Pointer)(to) = *(*unsafe.Pointer)(from)
	case String:
		*(*string)(to) = *(*string)(from)
	case SliceWords:
		*(*Slice)(to) = *(*Slice)(from)
	case Interface:
		*(*Words)(to) = *(*Words)(from)
	default:
		typedmemmove(l.h, to, from)
	}
}

// Clear sets *p to zero.
func (l Layout) Clear(p unsafe.Pointer) { typedmemclr(l.h, p) }

// Equal is *x == *y.
func (l Layout) Equal(x, y unsafe.Pointer) bool { return l.h.equal(x, y) }

// New is new(T).
func (l Layout) New() unsafe.Pointer { return newObject(l.h) }

// NewArray returns n zero values in a row.
func (l Layout) NewArray(n int) unsafe.Pointer { return newArray(l.h, n) }

// Grow returns s with room for n more elements, which it must lack, as append would make it.
func (l Layout) Grow(s Slice, n int) Slice { return growSlice(l.h, s, n) }

// CopyAll is the built-in copy.
func (l Layout) CopyAll(to, from Slice) int { return copySlice(l.h, to, from) }

// Snapshot returns a copy of the value at p.
func (l Layout) Snapshot(p unsafe.Pointer) reflect.Value {
	if l.h.flags&flagDirect != 0 {
		return At(l.Type(), p)
	}
	copied := l.New()
	l.Copy(copied, p)
	return At(l.Type(), copied)
}

// appendPointers adds the offsets of the pointers in a value of type t that lies at an offset.
// It counts both words of an interface, though the collector may ignore the first.
func appendPointers(offsets []uintptr, t reflect.Type, at uintptr) []uintptr {
	if headerOf(t).ptrBytes == 0 {
		return offsets
	}
	switch t.Kind() {
	case reflect.Struct:
		for _, f := range (*structTail)(headerOf(t).tail()).fields {
			offsets = appendPointers(offsets, f.typ.reflectType(), at+f.offset)
		}
	case reflect.Array:
		for i := range uintptr(t.Len()) {
			offsets = appendPointers(offsets, t.Elem(), at+i*t.Elem().Size())
		}
	case reflect.Interface:
		offsets = append(offsets, at, at+word)
	default:
		offsets = append(offsets, at)
	}
	return offsets
}

// A Record lays out values one after another, as a struct would, for an object of the collected heap.
type Record struct {
	Pointers []uintptr // the offset of each pointer, in order
	size     uintptr
}

// Add makes room for a value of type t, and returns its offset.
func (r *Record) Add(t reflect.Type) uintptr {
	offset := r.size
	r.Pointers = appendPointers(r.Pointers, t, offset)
	r.size += max((t.Size()+word-1)/word, 1) * word // even an empty value must lie inside the object
	return offset
}

type recordKey struct {
	size uintptr
	mask string
}

// records holds one descriptor for each size and pattern of pointers. The collector reads an object's
// descriptor but does not keep it alive.
var records sync.Map // recordKey → *header

// Layout returns the layout of what has been added. Only its Size and New may be used.
func (r *Record) Layout() Layout {
	h := &header{size: r.size, align: uint8(word), fieldAlign: uint8(word), kind: uint8(reflect.Struct)}
	var mask []byte // a bit for each word, padded to whole words
	if len(r.Pointers) > 0 {
		h.ptrBytes = r.Pointers[len(r.Pointers)-1] + word
		mask = make([]byte, (h.ptrBytes/word+63)/64*8)
		for _, offset := range r.Pointers {
			mask[offset/word/8] |= 1 << (offset / word % 8)
		}
		h.gcData = &mask[0]
	}
	shared, _ := records.LoadOrStore(recordKey{r.size, string(mask)}, h)
	return Layout{h: shared.(*header)}
}

// The runtime keeps these names and signatures for programs that link to them (go.dev/issue/67401).

//go:linkname newObject reflect.unsafe_New
func newObject(t *header) unsafe.Pointer

//go:linkname newArray reflect.unsafe_NewArray
func newArray(t *header, n int) unsafe.Pointer

//go:linkname typedmemmove reflect.typedmemmove
//go:noescape
func typedmemmove(t *header, to, from unsafe.Pointer)

//go:linkname typedmemclr reflect.typedmemclr
//go:noescape
func typedmemclr(t *header, p unsafe.Pointer)

//go:linkname growSlice reflect.growslice
func growSlice(elem *header, s Slice, n int) Slice

//go:linkname copySlice reflect.typedslicecopy
func copySlice(elem *header, to, from Slice) int
