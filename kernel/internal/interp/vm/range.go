package vm

import (
	"reflect"
	"unicode/utf8"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// An Iterator is the state of a loop over a map or a string.
type Iterator struct {
	// The loop's variables. Either pointer may be nil.
	key, elem             unsafe.Pointer
	keyLayout, elemLayout rtype.Layout

	text string
	at   int

	mapType rtype.Map
	entries rtype.Entries
	m       unsafe.Pointer // nil for a string, and so a nil map is taken for an empty one
	started bool
}

// Ranger returns a function that starts an iterator, new or used, on a map or string of type t.
// It takes the addresses of that and of the loop's variables.
func Ranger(t reflect.Type) func(it *Iterator, collection, key, elem unsafe.Pointer) {
	if t.Kind() == reflect.String {
		return func(it *Iterator, collection, key, elem unsafe.Pointer) {
			it.key, it.elem, it.m, it.text, it.at = key, elem, nil, *(*string)(collection), 0
		}
	}
	mapType, keyLayout, elemLayout := rtype.MapOf(t), rtype.LayoutOf(t.Key()), rtype.LayoutOf(t.Elem())
	return func(it *Iterator, collection, key, elem unsafe.Pointer) {
		*it = Iterator{key: key, elem: elem, keyLayout: keyLayout, elemLayout: elemLayout,
			mapType: mapType, m: *(*unsafe.Pointer)(collection)}
	}
}

// Range returns func(collection, *Key, *Elem) *Iterator, which is Ranger for yaegi.
func Range(t reflect.Type) rtype.Implementation {
	start := Ranger(t)
	return func(args []reflect.Value) []reflect.Value {
		it := new(Iterator)
		start(it, rtype.Address(args[0]), args[1].UnsafePointer(), args[2].UnsafePointer())
		return results(reflect.ValueOf(it))
	}
}

// Next advances a loop, and reports whether it goes on.
func Next(it *Iterator) bool {
	if it.m == nil {
		return it.nextRune()
	}
	if it.started {
		it.entries.Next()
	} else {
		it.mapType.First(it.m, &it.entries)
		it.started = true
	}
	if it.entries.Key == nil {
		return false
	}
	if it.key != nil {
		it.keyLayout.Copy(it.key, it.entries.Key)
	}
	if it.elem != nil {
		it.elemLayout.Copy(it.elem, it.entries.Elem)
	}
	return true
}

func (it *Iterator) nextRune() bool {
	r, size := utf8.DecodeRuneInString(it.text[it.at:])
	if it.key != nil {
		*(*int)(it.key) = it.at
	}
	if it.elem != nil {
		*(*rune)(it.elem) = r
	}
	it.at += size
	return size > 0
}
