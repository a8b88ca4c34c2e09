package vm

import (
	"reflect"
	"unicode/utf8"
)

// An Iterator is the state of a loop over a map or a string. key and elem are registers of the loop.
type Iterator struct {
	entries   *reflect.MapIter
	text      string
	at        int
	key, elem reflect.Value
}

// Range is func(collection, *Key, *Elem) *Iterator. Either pointer may be nil.
func Range(args []reflect.Value) []reflect.Value {
	it := &Iterator{key: args[1].Elem(), elem: args[2].Elem()}
	if args[0].Kind() == reflect.Map {
		it.entries = args[0].MapRange()
	} else {
		it.text = args[0].String()
	}
	return results(reflect.ValueOf(it))
}

// Next advances a loop, and reports whether it goes on.
func Next(it *Iterator) bool {
	if it.entries != nil {
		more := it.entries.Next()
		if more && it.key.IsValid() {
			it.key.SetIterKey(it.entries)
		}
		if more && it.elem.IsValid() {
			it.elem.SetIterValue(it.entries)
		}
		return more
	}
	r, size := utf8.DecodeRuneInString(it.text[it.at:])
	if it.key.IsValid() {
		it.key.SetInt(int64(it.at))
	}
	if it.elem.IsValid() {
		it.elem.SetInt(int64(r))
	}
	it.at += size
	return size > 0
}
