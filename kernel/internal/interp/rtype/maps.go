package rtype

import (
	"reflect"
	"unsafe"
)

// A Map works on maps of one type, through pointers to their keys and elements. The pointer to
// an element is good until the map is next changed.
type Map struct {
	h   *header
	key Class // Word or String if the runtime has quicker code for this map's keys
}

// MapOf returns the operations of the map type t.
func MapOf(t reflect.Type) Map {
	const largestInPlace = 128 // a larger element is kept behind a pointer, which only the general code follows
	m := Map{h: headerOf(t)}
	if t.Elem().Size() <= largestInPlace {
		switch t.Key().Kind() {
		case reflect.Int, reflect.Int64, reflect.Uint, reflect.Uint64:
			m.key = Word
		case reflect.String:
			m.key = String
		}
	}
	return m
}

// Find returns the element for a key, if there is one.
func (t Map) Find(m, key unsafe.Pointer) (elem unsafe.Pointer, ok bool) {
	switch t.key {
	case Word:
		return findWord(t.h, m, *(*uint64)(key))
	case String:
		return findString(t.h, m, *(*string)(key))
	}
	return find(t.h, m, key)
}

// Assign returns the element for a key, which it adds if need be.
func (t Map) Assign(m, key unsafe.Pointer) (elem unsafe.Pointer) {
	switch t.key {
	case Word:
		return assignWord(t.h, m, *(*uint64)(key))
	case String:
		return assignString(t.h, m, *(*string)(key))
	}
	return assign(t.h, m, key)
}

// Delete is the built-in delete.
func (t Map) Delete(m, key unsafe.Pointer) { deleteKey(t.h, m, key) }

// Entries is a loop over a map.
type Entries struct{ iterator reflect.MapIter }

// Start begins a loop over m.
func (t Map) Start(m unsafe.Pointer, e *Entries) {
	e.iterator.Reset(At(t.h.reflectType(), unsafe.Pointer(&m)))
}

// Next moves on to the next entry. Once the loop has ended, the key is nil.
func (e *Entries) Next() (key, elem unsafe.Pointer) {
	e.iterator.Next()
	entry := (*struct {
		_         reflect.Value
		key, elem unsafe.Pointer
	})(unsafe.Pointer(&e.iterator)) // reflect would only give copies
	return entry.key, entry.elem
}

// The runtime keeps these names and signatures for programs that link to them (go.dev/issue/67401).

//go:linkname find runtime.mapaccess2
func find(t *header, m, key unsafe.Pointer) (unsafe.Pointer, bool)

//go:linkname findWord runtime.mapaccess2_fast64
func findWord(t *header, m unsafe.Pointer, key uint64) (unsafe.Pointer, bool)

//go:linkname findString runtime.mapaccess2_faststr
func findString(t *header, m unsafe.Pointer, key string) (unsafe.Pointer, bool)

//go:linkname assign runtime.mapassign
func assign(t *header, m, key unsafe.Pointer) unsafe.Pointer

//go:linkname assignWord runtime.mapassign_fast64
func assignWord(t *header, m unsafe.Pointer, key uint64) unsafe.Pointer

//go:linkname assignString runtime.mapassign_faststr
func assignString(t *header, m unsafe.Pointer, key string) unsafe.Pointer

//go:linkname deleteKey runtime.mapdelete
func deleteKey(t *header, m, key unsafe.Pointer)
