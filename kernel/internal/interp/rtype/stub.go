package rtype

import (
	"errors"
	"reflect"
	"sync/atomic"
	"unsafe"
)

// A Stub is machine code that calls one closure. A method table holds bare code addresses, so
// the executable carries a row of stubs: stub i loads closures[i] and jumps to it.
type Stub int

// stubCount must agree with the assembly files.
const stubCount = 1 << 16

var (
	closures        [stubCount]unsafe.Pointer
	implementations [stubCount]Implementation
	stubsUsed       atomic.Int64
)

// ErrNoStubs means that the process has defined as many methods as it can.
var ErrNoStubs = errors.New("this process has defined too many methods (the limit is about 30,000); restart the kernel")

// NewStub returns a stub that calls impl as a function of type signature.
// The runtime caches method tables for good, so a stub is never freed.
func NewStub(signature reflect.Type, impl Implementation) (Stub, error) {
	i := stubsUsed.Add(1) - 1
	if i >= stubCount {
		return 0, ErrNoStubs
	}
	closures[i], implementations[i] = closureOf(reflect.MakeFunc(signature, impl)), impl
	return Stub(i), nil
}

func (s Stub) code() unsafe.Pointer { return unsafe.Add(firstStub(), int(s)*stubSize) }

func implementationAt(code uintptr) Implementation {
	if i := (code - uintptr(firstStub())) / stubSize; i < stubCount {
		return implementations[i]
	}
	return nil
}
