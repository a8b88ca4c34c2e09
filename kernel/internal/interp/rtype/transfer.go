package rtype

import "unsafe"

// A Transfer copies some values from one object to another, as a call does its arguments.
// It is one flat list, since to follow a pointer takes as long as to copy a value.
type Transfer []Move

// A Move is the copying of one value, between two offsets.
type Move struct {
	To, From uintptr
	Layout
}

// Do makes the moves.
func (t Transfer) Do(to, from unsafe.Pointer) {
	for i := range t {
		m := &t[i]
		to, from := unsafe.Add(to, m.To), unsafe.Add(from, m.From)
		switch m.Class { // the commonest need no call
		case Word:
			*(*uint64)(to) = *(*uint64)(from)
		case Pointer:
			*(*unsafe.Pointer)(to) = *(*unsafe.Pointer)(from)
		case Byte:
			*(*uint8)(to) = *(*uint8)(from)
		default:
			m.copy(to, from)
		}
	}
}
