package rtype

import (
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// Go passes arguments and results in the processor's registers: floats in one sequence, and all other
// words in another (cmd/compile/abi-internal.md). So a function of nearly any type can be called as one
// that takes and returns all of those registers, and nothing need be boxed as reflect would box it.
// These counts are within those of both amd64 and arm64.
const wordRegisters, floatRegisters = 9, 4

// registers holds their contents, in a form that Go itself passes in registers.
//
// The collector sees no pointers here. So whoever fills it keeps those alive in some other way, and
// whoever receives it makes no call until the pointers are stored as such. A goroutine that is stopped
// anywhere but at a call has its whole frame taken for pointers.
type registers struct {
	w0, w1, w2, w3, w4, w5, w6, w7, w8 uint64
	f0, f1, f2, f3                     float64
}

type registerArray = [wordRegisters + floatRegisters]uint64

// A piece is the part of a value that travels in one register.
type piece struct {
	offset    uintptr
	size      uint8
	register  uint8 // an index into a registerArray
	isPointer bool
}

func (p piece) load(base unsafe.Pointer) uint64 {
	switch from := unsafe.Add(base, p.offset); p.size {
	case 8:
		return *(*uint64)(from)
	case 4:
		return uint64(*(*uint32)(from))
	case 2:
		return uint64(*(*uint16)(from))
	default:
		return uint64(*(*uint8)(from))
	}
}

// An assignment gives registers to a list of arguments or results.
type assignment struct {
	values        [][]piece
	words, floats int
	spilled       uintptr // the room that a caller leaves on its stack for the callee to save them in
	usesStack     bool    // some value holds an array, which travels on the stack
}

func (a *assignment) addValue(t reflect.Type) {
	a.values = append(a.values, nil)
	a.add(t, 0)
	align := uintptr(t.Align())
	a.spilled = (a.spilled+align-1)/align*align + t.Size()
}

func (a *assignment) fits(words, floats int) bool {
	return !a.usesStack && a.words <= words && a.floats <= floats
}

func (a *assignment) add(t reflect.Type, at uintptr) {
	switch t.Kind() {
	case reflect.Struct:
		for f := range t.Fields() {
			a.add(f.Type, at+f.Offset)
		}
	case reflect.Array:
		if t.Len() == 1 {
			a.add(t.Elem(), at)
		}
		a.usesStack = a.usesStack || t.Len() > 1
	case reflect.Float32, reflect.Float64:
		a.addFloat(at, t.Size())
	case reflect.Complex64, reflect.Complex128:
		a.addFloat(at, t.Size()/2)
		a.addFloat(at+t.Size()/2, t.Size()/2)
	default:
		pointers := appendPointers(nil, t, at)
		for offset := at; offset < at+t.Size(); offset += word {
			a.addPiece(piece{offset, uint8(min(t.Size(), word)), uint8(a.words), slices.Contains(pointers, offset)})
			a.words++
		}
	}
}

func (a *assignment) addFloat(at, size uintptr) {
	a.addPiece(piece{at, uint8(size), uint8(wordRegisters + a.floats), false})
	a.floats++
}

func (a *assignment) addPiece(p piece) {
	last := len(a.values) - 1
	a.values[last] = append(a.values[last], p)
}

// at returns the pieces of all the values, when those lie at the given offsets.
func (a *assignment) at(offsets []uintptr) (all []piece) {
	for i, pieces := range a.values {
		for _, p := range pieces {
			p.offset += offsets[i]
			all = append(all, p)
		}
	}
	return all
}

// A Signature calls and makes functions of one type.
type Signature struct {
	Type    reflect.Type
	in, out assignment
	adapter adapter // nil if none fits
	capture capture // of the adapter's functions
}

var signatures sync.Map // reflect.Type → *Signature

// SignatureOf returns the signature of a function type that is not variadic.
func SignatureOf(t reflect.Type) *Signature {
	if known, ok := signatures.Load(t); ok {
		return known.(*Signature)
	}
	s := &Signature{Type: t}
	for param := range t.Ins() {
		s.in.addValue(param)
	}
	for result := range t.Outs() {
		s.out.addValue(result)
	}
	s.chooseAdapter()
	signatures.Store(t, s)
	return s
}

// Value returns the function f, which is what a variable of function type holds, as a value.
func (s *Signature) Value(f unsafe.Pointer) reflect.Value { return At(s.Type, unsafe.Pointer(&f)) }

// A Caller calls compiled functions with arguments and results that lie in one object.
type Caller struct{ in, out []piece }

// Caller returns a caller for values at the given offsets, or nil if some do not travel in registers.
func (s *Signature) Caller(in, out []uintptr) *Caller {
	if !s.in.fits(wordRegisters, floatRegisters) || !s.out.fits(wordRegisters, floatRegisters) {
		return nil
	}
	return &Caller{s.in.at(in), s.out.at(out)}
}

// Call calls f. The object at base must be in the heap, where it keeps the arguments alive.
//
//go:norace
//go:nocheckptr
func (c *Caller) Call(f, base unsafe.Pointer) {
	var r registers
	array := (*registerArray)(unsafe.Pointer(&r))
	for _, p := range c.in {
		array[p.register] = p.load(base)
	}
	r = (*(*func(registers) registers)(unsafe.Pointer(&f)))(r)
	for _, p := range c.out { // no calls here, not even the race detector's: see registers
		to := unsafe.Add(base, p.offset)
		switch {
		case p.isPointer:
			*(*unsafe.Pointer)(to) = *(*unsafe.Pointer)(unsafe.Pointer(&array[p.register]))
		case p.size == 8:
			*(*uint64)(to) = array[p.register]
		case p.size == 4:
			*(*uint32)(to) = uint32(array[p.register])
		case p.size == 2:
			*(*uint16)(to) = uint16(array[p.register])
		default:
			*(*uint8)(to) = uint8(array[p.register])
		}
	}
}
