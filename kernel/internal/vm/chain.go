package vm

import (
	"reflect"
	"runtime"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/rtype"
)

// A Frame is the hidden first parameter of every lowered function.
type Frame struct {
	Stop bool // the function should call Poll
	Slow bool // the function should not run, but call itself through its Func

	PC      *int   // the function's current site
	Explain func() // checks again the indices of the current site, and panics as Go would
	Next    *Frame // for the functions that it calls directly

	chain *chain
}

// chainLength bounds a sequence of direct calls. yaegi recovers and raises a panic anew in each
// frame without unwinding, which takes quadratic time; each chain really unwinds.
const chainLength = 32

// A chain is one call that came from compiled code, and the direct calls under it.
// Only the first of them can defer or recover.
type chain struct {
	frames [chainLength + 1]Frame
	thread *thread
	body   *Body

	recoverable *Fault
	deferred    *deferStack
	results     []reflect.Value // pointers to the results, for use after a recovery
}

type deferStack struct{ calls []deferredCall }

type deferredCall struct {
	call       func()
	mayRecover bool
}

// raise is the one write that races with the reads of running code, which may see it late.
//
//go:norace
func (c *chain) raise() {
	for i := range c.frames {
		c.frames[i].Stop = true
		if i > 0 {
			c.frames[i].Slow = true
		}
	}
}

func (t *thread) push(b *Body, indirect bool) *chain {
	if t.depth == len(t.chains) {
		t.grow()
	}
	c := t.chains[t.depth]
	t.depth++
	c.body, c.recoverable, t.offered = b, t.offered, nil
	c.frames[1].Slow = indirect
	return c
}

func (t *thread) grow() {
	c := &chain{thread: t}
	for i := range chainLength {
		c.frames[i] = Frame{Next: &c.frames[i+1], chain: c}
	}
	c.frames[chainLength].Slow = true
	t.mu.Lock()
	defer t.mu.Unlock()
	t.chains = append(t.chains, c)
	if t.stopped.Load() {
		c.raise()
	}
}

func (c *chain) pop() {
	c.thread.depth--
	for i := 0; i <= chainLength && c.frames[i].PC != nil; i++ {
		c.frames[i].PC, c.frames[i].Explain = nil, nil
	}
	c.body, c.recoverable, c.deferred, c.results = nil, nil, nil, nil
}

// sites returns the site of each frame in use, outermost first.
func (c *chain) sites() (sites []*Site) {
	for i := range c.frames {
		pc := c.frames[i].PC
		if pc == nil || *pc == 0 {
			break
		}
		site := &c.body.Unit.Sites[*pc]
		sites = append(sites, site)
		if site.Kind != DirectCall {
			break
		}
	}
	return sites
}

// trace adds the chain's calls to what was recovered, making a fault of it if it is a raw panic.
func (c *chain) trace(panicked any) *Fault {
	sites := c.sites()
	f, ok := panicked.(*Fault)
	if !ok {
		if last := len(sites) - 1; last >= 0 {
			panicked = explain(panicked, sites[last], &c.frames[last])
		}
		f = &Fault{Value: panicked}
	}
	for i := len(sites) - 1; i >= 0; i-- {
		f.addCall(sites[i])
	}
	return f
}

// protect calls f and returns its panic, with the stack unwound.
func (c *chain) protect(f func()) (fault *Fault) {
	returned := false
	defer func() {
		if returned {
			return
		}
		if panicked := recover(); panicked != nil {
			fault = c.trace(panicked)
		} else {
			c.exit()
		}
	}()
	f()
	returned = true
	return nil
}

// exit does the chain's part when runtime.Goexit passes through it.
func (c *chain) exit() {
	t := c.thread
	if t.exit != nil {
		c.trace(t.exit)
	}
	var fault *Fault
	if t.exit == nil || t.exit.Kind == Interrupted && time.Now().Before(t.cleanup) {
		fault = c.runDeferred(nil)
	}
	c.pop()
	if fault != nil && t.exit == nil {
		t.abort(fault)
	}
}

// runDeferred makes the deferred calls of a function that is panicking with f, or exiting if f
// is nil. It returns the panic that is still in flight after them.
func (c *chain) runDeferred(f *Fault) *Fault {
	if c.deferred == nil {
		return f
	}
	t := c.thread
	c.frames[0].PC = new(int) // the function is no longer at its last site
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
		t.land()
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

// recoveredResults returns what a function returns after it has recovered.
func (c *chain) recoveredResults() []reflect.Value {
	out := make([]reflect.Value, len(c.body.Results))
	for i, t := range c.body.Results {
		out[i] = reflect.New(t).Elem()
		if i < len(c.results) && c.results[i].IsValid() {
			out[i].Set(rtype.Cast(c.results[i].Elem(), t))
		}
	}
	return out
}

// Poll ends the goroutine if its cell was interrupted.
func Poll(fr *Frame) { fr.chain.thread.poll() }

// RunDefers makes a function's deferred calls as it returns.
func RunDefers(fr *Frame) {
	for d, ok := fr.chain.nextDeferred(); ok; d, ok = fr.chain.nextDeferred() {
		d.call()
	}
}

// Forward lets the method that a wrapper calls recover in the wrapper's place.
func Forward(fr *Frame) {
	if c := fr.chain; c.body.Wrapper && fr == &c.frames[0] {
		c.thread.offered = c.recoverable
	}
}

func frameOf(v reflect.Value) *Frame { return (*Frame)(v.UnsafePointer()) }

// DeferStack is func(*Frame) unsafe.Pointer: where the function keeps its deferred calls.
// The body of a loop over a function defers onto the stack of the function around it.
func DeferStack(args []reflect.Value) []reflect.Value {
	c := frameOf(args[0]).chain
	if c.deferred == nil {
		c.deferred = new(deferStack)
	}
	return results(reflect.ValueOf(c.deferred))
}

// Defer returns func(stack, f, args...), which defers f(args...).
// A compiled function cannot recover, even through a callback.
func Defer(compiled bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		stack := (*deferStack)(args[0].UnsafePointer())
		stack.calls = append(stack.calls, deferredCall{bind(args[1], args[2:]), !compiled})
		return nil
	}
}

func bind(f reflect.Value, args []reflect.Value) func() {
	return func() {
		if f.IsNil() {
			panic(errNilPointer)
		}
		f.Call(args)
	}
}

// KeepResult returns func(*Frame, *T), which records where result i of a function is.
func KeepResult(i int) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		c := frameOf(args[0]).chain
		if c.results == nil {
			c.results = make([]reflect.Value, len(c.body.Results))
		}
		c.results[i] = args[1]
		return nil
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

func results(values ...reflect.Value) []reflect.Value { return values }
