package vm

import (
	"reflect"
	"time"
)

// A Frame is the hidden first parameter of every lowered function.
type Frame struct {
	Stop bool // the function should call Poll
	Slow bool // the function should not run, but call itself through its Func

	Looping *bool // a variable that is true while Stop is not, and quicker to test

	PC      *PC    // the function's current site
	Explain func() // checks again the indices of the current site, and panics as Go would
	Next    *Frame // for the functions that it calls directly

	chain *chain
}

// A PC is an index into a unit's Sites.
type PC int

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

// raise is the one write that races with the reads of running code, which may see it late.
//
//go:norace
func (c *chain) raise() {
	for i := range c.frames {
		c.frames[i].Stop = true
		if looping := c.frames[i].Looping; looping != nil {
			*looping = false
		}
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
	c.frames[chainLength] = Frame{Slow: true, chain: c}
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

// Poll ends the goroutine if its cell was interrupted.
func Poll(fr *Frame) { fr.chain.thread.poll() }
