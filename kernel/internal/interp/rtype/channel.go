package rtype

import (
	"reflect"
	"sync"
	"unsafe"
)

// A channel remembers the type of its elements. One that cell code makes is given a twin of that type
// with this hash, which the runtime does not use, so that it can be told from any other channel.
const markHash = 0x6d61726b

var markedChans sync.Map // a channel type → the same with marked elements

// MarkedChan is reflect.MakeChan for a channel that IsMarked recognises.
func MarkedChan(t reflect.Type, size int) reflect.Value {
	marked, ok := markedChans.Load(t)
	if !ok {
		elem := clone(t.Elem(), t.Elem().String(), 0)
		elem.hash = markHash
		marked, _ = markedChans.LoadOrStore(t, reflect.ChanOf(reflect.BothDir, elem.reflectType()))
	}
	return Cast(reflect.MakeChan(marked.(reflect.Type), size), t)
}

// IsMarked reports whether MarkedChan made a channel, which must not be nil.
func IsMarked(ch reflect.Value) bool {
	return (*(**header)(unsafe.Add(ch.UnsafePointer(), elementTypeOffset()))).hash == markHash
}

var elementTypeOffset = sync.OnceValue(func() uintptr {
	probe := reflect.ValueOf(make(chan int))
	return offsetHolding(probe.UnsafePointer(), unsafe.Pointer(headerOf(probe.Type().Elem())), "channels")
})

// offsetHolding finds a pointer among the first words of one of the runtime's objects.
func offsetHolding(object, pointer unsafe.Pointer, what string) uintptr {
	for offset := uintptr(0); offset < 8*word; offset += word {
		if *(*uintptr)(unsafe.Add(object, offset)) == uintptr(pointer) {
			return offset
		}
	}
	panic("unknown layout of " + what)
}
