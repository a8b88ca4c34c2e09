package vm

import (
	"reflect"
	"runtime"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

type deferStack struct{ calls []deferredCall }

type deferredCall struct {
	call       func()
	mayRecover bool
}

// runDeferred makes the deferred calls of a function that is panicking with f, or exiting if f
// is nil. It returns the panic that is still in flight after them.
func (c *chain) runDeferred(f *Fault) *Fault {
	c.leaveSites()
	if c.deferred == nil {
		return f
	}
	t := c.thread
	if f != nil && !t.panicking {
		t.panicking = true
		t.run.panicking.Add(1)
	}
	for d, ok := c.nextDeferred(); ok; d, ok = c.nextDeferred() {
		if d.mayRecover {
			t.offered = f
		}
		next := c.protect(d.call)
		t.offered = nil
		if next != nil || f != nil && f.recovered {
			f = next
		}
	}
	if f == nil {
		t.endPanic()
	}
	return f
}

func (c *chain) nextDeferred() (d deferredCall, ok bool) {
	if c.deferred == nil || len(c.deferred.calls) == 0 {
		return d, false
	}
	calls := c.deferred.calls
	d, c.deferred.calls = calls[len(calls)-1], calls[:len(calls)-1]
	return d, true
}

// RunDefers makes a function's deferred calls as it returns.
func RunDefers(fr *Frame) {
	for d, ok := fr.chain.nextDeferred(); ok; d, ok = fr.chain.nextDeferred() {
		d.call()
	}
}

// Forward lets the method that a wrapper calls recover in the wrapper's place.
// A wrapper is never called directly, so the chain is its own.
func Forward(fr *Frame) { fr.chain.thread.offered = fr.chain.recoverable }

func frameOf(v reflect.Value) *Frame { return (*Frame)(v.UnsafePointer()) }

// DeferStack is func(*Frame) unsafe.Pointer, for Frame.DeferStack.
func DeferStack(args []reflect.Value) []reflect.Value {
	return results(reflect.ValueOf(frameOf(args[0]).DeferStack()))
}

// DeferStack returns where the function keeps its deferred calls.
// The body of a loop over a function defers onto the stack of the function around it.
func (fr *Frame) DeferStack() unsafe.Pointer {
	if fr.chain.deferred == nil {
		fr.chain.deferred = new(deferStack)
	}
	return unsafe.Pointer(fr.chain.deferred)
}

// Defer is func(stack, f, args...), which defers f(args...).
func Defer(args []reflect.Value) []reflect.Value {
	f := *(*unsafe.Pointer)(rtype.Address(args[1]))
	(*deferStack)(args[0].UnsafePointer()).push(bind(args[1], args[2:]), rtype.SignatureOf(args[1].Type()), f)
	return nil
}

// push defers a call of f. What a compiled f calls back cannot recover. A helper, such as Invoke's,
// only passes the call on.
func (s *deferStack) push(call func(), signature *rtype.Signature, f unsafe.Pointer) {
	mayRecover := f != nil && (signature.ClosureOf(f) != nil || rtype.IsMade(f))
	s.calls = append(s.calls, deferredCall{call, mayRecover})
}

func bind(f reflect.Value, args []reflect.Value) func() {
	return func() {
		if f.IsNil() {
			panic(NilPointer)
		}
		f.Call(args)
	}
}

// Recover is func(*Frame) any, the built-in recover.
func Recover(args []reflect.Value) []reflect.Value {
	var value any
	if f := frameOf(args[0]).chain.recoverable; f != nil && !f.recovered {
		f.recovered, value = true, f.Value
	}
	return results(reflect.ValueOf(&value).Elem())
}

// Panic is func(any), the built-in panic.
func Panic(args []reflect.Value) []reflect.Value {
	value := rtype.WordsOf(args[0]).Any(false)
	if value == nil {
		value = new(runtime.PanicNilError)
	}
	panic(&Fault{Value: value})
}

// MisusedRange returns func(state int), the panic of an iterator that breaks the rules:
// by calling yield again, or else by returning.
func MisusedRange(yields bool) rtype.Implementation {
	const inBody, finished = -1, -2 // SSA's states of a loop
	return func(args []reflect.Value) []reflect.Value {
		fault := "continued iteration after function for loop body returned false"
		switch state := args[0].Int(); {
		case !yields:
			fault = "recovered a loop body panic and did not resume panicking"
		case state == inBody:
			fault = "continued iteration after loop body panic"
		case state == finished:
			fault = "continued iteration after whole loop exit"
		}
		panic(runtimeError("runtime error: range function " + fault))
	}
}

func results(values ...reflect.Value) []reflect.Value { return values }
