package vm

import (
	"reflect"
	"time"
)

// A PC is an index into a unit's Sites.
type PC int

// A chain is one call that catches panics, and the direct calls under it, all on one engine. A call from
// compiled code starts a chain, and so does a function that defers or recovers: no other in a chain can.
type chain struct {
	thread *thread
	body   *Body

	frames  []Frame         // yaegi's calls, made when first needed
	results []reflect.Value // pointers to the results of the first of them, for use after a recovery

	first  *Activation // the accelerator's calls
	handle Frame       // stands for the first of them in Recover and DeferStack

	recoverable *Fault
	deferred    *deferStack
}

// nextChain returns the chain that push will use.
func (t *thread) nextChain() *chain {
	if t.depth == len(t.chains) {
		t.grow()
	}
	return t.chains[t.depth]
}

func (t *thread) grow() {
	if t.depth > 0 {
		t.checkStack(0)
	}
	c := &chain{thread: t}
	c.handle.chain = c
	t.mu.Lock()
	defer t.mu.Unlock()
	t.chains = append(t.chains, c)
}

func (t *thread) push(b *Body) *chain {
	if t.depth == 0 && t.entry.Load() != b {
		t.entry.Store(b)
	}
	c := t.nextChain()
	t.depth++
	c.body, c.recoverable, t.offered = b, t.offered, nil
	return c
}

func (c *chain) pop() {
	c.thread.depth--
	if c.body.routine == nil {
		c.releaseFrames()
	}
	c.body, c.recoverable, c.deferred = nil, nil, nil
}

// activateFirst returns the activation that runRoutine will run, for its arguments to be put in.
// The callers take at least some bytes.
func (t *thread) activateFirst(r *Routine, bytes uintptr) *Activation {
	c := t.nextChain()
	if c.first != nil && c.first.routine == r {
		return c.first
	}
	return t.activate(&c.first, r, max(bytes, t.bytesInUse()))
}

// bytesInUse returns how much the activations in progress take, at the least.
func (t *thread) bytesInUse() uintptr {
	if t.depth == 0 || t.chains[t.depth-1].first == nil {
		return 0
	}
	return t.chains[t.depth-1].first.bytes
}

func (t *thread) runRoutine(b *Body) {
	c := t.push(b)
	fault := c.protect(nil)
	if fault == nil && c.deferred == nil {
		c.pop() // the usual end, kept short for the sake of callbacks
		return
	}
	c.complete(fault, func() { b.routine.Recovered(c.first) })
}

// complete ends a chain whose function has returned, or has panicked with a fault.
// If deferred calls run and no panic outlasts them, it calls setResults.
func (c *chain) complete(fault *Fault, setResults func()) {
	// SSA omits RunDefers from a function that defers only in the bodies of loops over functions.
	if fault != nil || c.deferred != nil && len(c.deferred.calls) > 0 {
		fault = c.runDeferred(fault)
		if fault == nil {
			setResults()
		}
	}
	c.pop()
	if fault != nil {
		panic(fault)
	}
}

// sites returns the site of each call in progress, outermost first.
func (c *chain) sites() (sites []*Site) {
	if c.body.routine == nil {
		return c.frameSites()
	}
	for a := c.first; a != nil && a.PC != 0; a = a.callee {
		sites = append(sites, &a.routine.unit.Sites[a.PC])
	}
	return sites
}

// leaveSites records that the chain's calls are over, though they did not return.
func (c *chain) leaveSites() {
	if c.body.routine == nil {
		c.frames[0].PC = new(PC)
	} else {
		c.first.PC, c.first.callee = 0, nil
	}
}

// trace adds the chain's calls to what was recovered, making a fault of it if it is a raw panic.
func (c *chain) trace(panicked any) *Fault {
	sites := c.sites()
	f, ok := panicked.(*Fault)
	if !ok {
		if last := len(sites) - 1; last >= 0 && c.body.routine == nil {
			panicked = explain(panicked, sites[last], &c.frames[last])
		}
		f = &Fault{Value: panicked}
	}
	for i := len(sites) - 1; i >= 0; i-- {
		f.addCall(sites[i])
	}
	return f
}

// protect calls f, or if that is nil runs the first activation. It returns the panic, with the stack unwound.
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
	if f == nil {
		c.first.run()
	} else {
		f()
	}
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
