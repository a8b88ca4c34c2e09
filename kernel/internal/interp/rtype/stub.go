package rtype

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"
)

// A Stub is machine code that calls one closure. A method table holds bare code addresses, so
// the executable carries a row of stubs: stub i loads closures[i] and jumps to it.
type Stub int

// stubCount must agree with the assembly files.
const stubCount = 1 << 16

var closures [stubCount]unsafe.Pointer

// The runtime caches method tables for good, and nothing tells when a type's last value has gone.
// So a released stub may yet be called. It panics until half of all stubs have been used. After that it may
// be given to another method, but only one with the same structure, for which a stray call is still safe.
var stubPool struct {
	sync.Mutex
	structures []string          // of each stub that has been used
	released   map[string][]Stub // by structure, oldest first
}

// ErrNoStubs means that the process has as many methods as it can.
var ErrNoStubs = errors.New("this process has too many methods (the limit is about 30,000); restart the kernel")

// NewStub returns a stub that calls f, a method whose receiver is its first parameter.
func NewStub(f reflect.Value) (Stub, error) {
	structure := structureOf(f.Type())
	pool := &stubPool
	pool.Lock()
	defer pool.Unlock()
	s := Stub(len(pool.structures))
	switch released := pool.released[structure]; {
	case s >= stubCount/2 && len(released) > 0:
		s, pool.released[structure] = released[0], released[1:]
	case s == stubCount:
		return 0, ErrNoStubs
	default:
		pool.structures = append(pool.structures, structure)
	}
	atomic.StorePointer(&closures[s], FuncPointer(f))
	return s, nil
}

// Release lets go of the stub's method, and so of all that it holds.
func (s Stub) Release() {
	atomic.StorePointer(&closures[s], FuncPointer(reflect.ValueOf(calledAfterRelease)))
	pool := &stubPool
	pool.Lock()
	defer pool.Unlock()
	if pool.released == nil {
		pool.released = map[string][]Stub{}
	}
	pool.released[pool.structures[s]] = append(pool.released[pool.structures[s]], s)
}

// calledAfterRelease can stand for a method of any type, since it reads no argument and never returns.
func calledAfterRelease() { panic("walkbook: a function of a closed kernel was called") }

// structureOf returns a digest that two types share only if they are laid out alike, through all their pointers.
func structureOf(t reflect.Type) string {
	var text []byte
	seen := map[reflect.Type]int{}
	var write func(t reflect.Type)
	write = func(t reflect.Type) {
		if number, ok := seen[t]; ok {
			text = fmt.Appendf(text, "#%d ", number)
			return
		}
		seen[t] = len(seen)
		text = fmt.Appendf(text, "%d:%d(", t.Kind(), t.Size())
		switch t.Kind() {
		case reflect.Map:
			write(t.Key())
			write(t.Elem())
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
			write(t.Elem())
		case reflect.Struct:
			for f := range t.Fields() {
				write(f.Type)
			}
		case reflect.Interface:
			for m := range t.Methods() {
				text = append(text, m.Name...)
				write(m.Type)
			}
		case reflect.Func:
			text = fmt.Append(text, t.NumIn(), " ")
			for _, p := range headerOf(t).params() {
				write(p.reflectType())
			}
		}
		text = append(text, ')')
	}
	write(t)
	digest := sha256.Sum256(text)
	return string(digest[:])
}

func (s Stub) code() unsafe.Pointer { return unsafe.Add(firstStub(), int(s)*stubSize) }

// Method returns method i of a non-nil interface value, as a function that takes the data word as its receiver.
func (w Words) Method(i int) unsafe.Pointer {
	code := unsafe.Add(unsafe.Pointer(&(*methodTable)(w.Tab).code), uintptr(i)*word)
	if s := (*(*uintptr)(code) - firstStubAddress) / stubSize; s < stubCount {
		return atomic.LoadPointer(&closures[s])
	}
	return code // a pointer to a code address is a function value
}

var firstStubAddress = uintptr(firstStub())
