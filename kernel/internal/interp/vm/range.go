package vm

import (
	"reflect"
	"unicode/utf8"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// An Iterator is the state of a loop over a map or a string.
type Iterator struct {
	entries   *entryLayouts  // nil for a string
	key, elem unsafe.Pointer // the loop's variables; either may be nil

	inMap rtype.Entries

	text string
	at   int
}

type entryLayouts struct{ key, elem rtype.Layout }

// Ranger returns a function that starts an iterator, new or used, on a map or string of type t.
// It takes the addresses of that and of the loop's variables.
func Ranger(t reflect.Type) func(it *Iterator, collection, key, elem unsafe.Pointer) {
	if t.Kind() == reflect.String {
		return func(it *Iterator, collection, key, elem unsafe.Pointer) {
			it.key, it.elem, it.text, it.at = key, elem, *(*string)(collection), 0
		}
	}
	mapType, entries := rtype.MapOf(t), &entryLayouts{rtype.LayoutOf(t.Key()), rtype.LayoutOf(t.Elem())}
	return func(it *Iterator, collection, key, elem unsafe.Pointer) {
		it.entries, it.key, it.elem = entries, key, elem
		mapType.Start(*(*unsafe.Pointer)(collection), &it.inMap)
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
	if it.entries == nil {
		return it.nextRune()
	}
	key, elem := it.inMap.Next()
	if key == nil {
		return false
	}
	if it.key != nil {
		it.entries.key.Copy(it.key, key)
	}
	if it.elem != nil {
		it.entries.elem.Copy(it.elem, elem)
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
