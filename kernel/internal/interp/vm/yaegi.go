package vm

import (
	"errors"
	"reflect"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// This file calls what package lower makes of a function.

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

// chainLength bounds a sequence of direct calls. yaegi recovers and raises a panic anew in each
// frame without unwinding, which takes quadratic time; each chain really unwinds.
const chainLength = 32

func (t *thread) runYaegi(b *Body, args []reflect.Value) (out []reflect.Value) {
	indirect := b.reviewed(t.machine.epoch.Load()).indirect
	t.checkStack(t.large)
	t.large += b.Large
	c := t.push(b)
	if c.frames == nil {
		c.makeFrames()
	}
	c.frames[1].Slow = indirect
	in := make([]reflect.Value, 0, 1+len(b.Params))
	in = append(append(in, reflect.ValueOf(&c.frames[0])), args...)
	for i, p := range b.Params {
		if p.ByPointer {
			in[i+1] = reflect.ValueOf(rtype.Address(in[i+1]))
		}
		in[i+1] = rtype.Cast(in[i+1], p.Type)
	}
	c.complete(c.protect(func() { out = b.Call(in) }), func() { out = c.recoveredResults() })
	return out
}

func (c *chain) makeFrames() {
	frames := make([]Frame, chainLength+1)
	for i := range chainLength {
		frames[i] = Frame{Next: &frames[i+1], chain: c}
	}
	frames[chainLength] = Frame{Slow: true, chain: c}
	c.thread.mu.Lock()
	defer c.thread.mu.Unlock()
	c.frames = frames
	if c.thread.flagged.Load() {
		c.flag()
	}
}

// flag has the chain's frames poll, and call through Funcs. It is the one write that races with the reads
// of running code, which may see it late. It is never undone, which costs only time.
//
//go:norace
func (c *chain) flag() {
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

// releaseFrames lets go of the variables of yaegi's frames.
func (c *chain) releaseFrames() {
	for i := 0; i <= chainLength && c.frames[i].PC != nil; i++ {
		c.frames[i].PC, c.frames[i].Explain = nil, nil
	}
	c.results = nil
	c.thread.large -= c.body.Large
}

// frameSites returns the site of each frame in use, outermost first.
func (c *chain) frameSites() (sites []*Site) {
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

// Poll ends the goroutine if its cell was interrupted.
func Poll(fr *Frame) { fr.chain.thread.poll() }

// explain turns the panic of a failed operation into the one that compiled Go would raise.
func explain(panicked any, site *Site, frame *Frame) any {
	if site.Kind != Operation {
		if panicked == "reflect.Value.Call: call of nil function" {
			return NilPointer
		}
		return panicked
	}
	if frame.Explain != nil {
		if again := catch(frame.Explain); again != nil {
			panicked = again
		}
	}
	switch p := panicked.(type) {
	case *reflect.ValueError:
		if p.Kind == reflect.Invalid {
			return NilPointer
		}
	case string:
		// Another goroutine changed the operands before they could be looked at again.
		if strings.HasPrefix(p, "reflect") && strings.Contains(p, "index out of") {
			return runtimeError("runtime error: index out of range")
		}
		return errors.New("internal error in Walkbook's interpreter: " + p)
	}
	return panicked
}
