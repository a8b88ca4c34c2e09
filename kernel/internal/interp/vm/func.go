package vm

import (
	"reflect"
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A Unit is the code that was compiled for one cell.
type Unit struct {
	Sites []Site // indexed by Frame.PC; the first is unused
}

// A Body is one function of a unit, as yaegi compiled it.
type Body struct {
	Unit *Unit
	Func *Func

	// Call takes a *Frame, the free variables and the parameters.
	Call    rtype.Implementation
	Params  []Param
	Results []reflect.Type

	Uses    []*Binding // the top-level names that it mentions
	Callees []*Body    // what it calls directly

	review atomic.Pointer[review]
}

// A Param is a parameter or free variable of a Body.
type Param struct {
	Type      reflect.Type
	ByPointer bool // Type is a pointer to the argument
}

// A review is what redefinitions up to an epoch mean for a body.
type review struct {
	epoch    int64
	outdated *string // why it must not run
	indirect bool    // its direct calls could reach code that is replaced or outdated
}

// A Func is a function that can be redefined. All calls reach a body through one, but for
// direct calls within a unit.
type Func struct {
	machine *Machine
	body    atomic.Pointer[Body]
}

// NewFunc returns a function that has no body yet.
func (m *Machine) NewFunc() *Func { return &Func{machine: m} }

// Unavailable returns a function that ends the cell that calls it, with a reason.
func (m *Machine) Unavailable(reason string) *Func {
	b, missing := &Body{Func: m.NewFunc()}, new(Binding)
	missing.retired.Store(&reason)
	b.Uses = []*Binding{missing}
	b.Install()
	return b.Func
}

// Install makes b the body of its function.
func (b *Body) Install() {
	if old := b.Func.body.Swap(b); old != nil {
		b.Func.machine.epoch.Add(1)
	}
}

// Release drops the function's body, and so all that it holds. Stubs live for good, and would not.
func (f *Func) Release() { f.body.Store(nil) }

func (b *Body) outdated() *string {
	for _, use := range b.Uses {
		if reason := use.retired.Load(); reason != nil {
			return reason
		}
	}
	return nil
}

func (b *Body) reviewed(epoch int64) *review {
	if r := b.review.Load(); r != nil && r.epoch == epoch {
		return r
	}
	r := &review{epoch: epoch, outdated: b.outdated()}
	seen := map[*Body]bool{b: true}
	for todo := []*Body{b}; len(todo) > 0 && !r.indirect; todo = todo[1:] {
		for _, callee := range todo[0].Callees {
			if !seen[callee] {
				seen[callee], todo = true, append(todo, callee)
				r.indirect = r.indirect || callee.Func.body.Load() != callee || callee.outdated() != nil
			}
		}
	}
	b.review.Store(r)
	return r
}

// Call runs the function. Its arguments need only have the right layout.
func (f *Func) Call(args []reflect.Value) []reflect.Value { return f.call(nil, args) }

func (f *Func) call(bound, args []reflect.Value) (out []reflect.Value) {
	m, b := f.machine, f.body.Load()
	if b == nil {
		panic("walkbook: a function of a closed kernel was called")
	}
	t := m.thread()
	if t == nil {
		m.visit(func() { out = f.call(bound, args) })
		return out
	}
	t.poll()
	t.checkStack()
	r := b.reviewed(m.epoch.Load())
	if r.outdated != nil {
		t.abort(&Fault{Kind: Fatal, Value: *r.outdated})
	}

	c := t.push(b, r.indirect)
	in := make([]reflect.Value, 0, 1+len(b.Params))
	in = append(append(append(in, reflect.ValueOf(&c.frames[0])), bound...), args...)
	for i, p := range b.Params {
		if p.ByPointer {
			in[i+1] = reflect.ValueOf(rtype.Address(in[i+1]))
		}
		in[i+1] = rtype.Cast(in[i+1], p.Type)
	}
	fault := c.protect(func() { out = b.Call(in) })
	// SSA omits RunDefers from a function that defers only in the bodies of loops over functions.
	if fault != nil || c.deferred != nil && len(c.deferred.calls) > 0 {
		if fault = c.runDeferred(fault); fault == nil {
			out = c.recoveredResults()
		}
	}
	c.pop()
	if fault != nil {
		panic(fault)
	}
	return out
}

// visit runs cell code on a goroutine that compiled code started.
func (m *Machine) visit(f func()) {
	r := m.current.Load()
	ours := m.lineage.Includes()
	if r == nil || !ours {
		r = m.newRun(nil) // the host's call, which no interrupt may stop
	}
	t := r.join()
	m.attach(t)
	defer func() {
		defer m.detach(t)
		fault, _ := recover().(*Fault)
		exiting := fault == nil
		if exiting {
			fault = t.exit
		}
		switch {
		case fault == nil:
		case ours:
			fault.InGoroutine = true
			r.fail(fault)
			if !exiting {
				runtime.Goexit()
			}
		default:
			panic(fault.Value)
		}
	}()
	f()
}

// MakeFunc is reflect.MakeFunc for an implementation whose results need only have the right layout.
func MakeFunc(signature reflect.Type, impl rtype.Implementation) reflect.Value {
	return reflect.MakeFunc(signature, Returning(signature, impl))
}

// Returning gives the results of impl the types that signature has.
func Returning(signature reflect.Type, impl rtype.Implementation) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		out := impl(args)
		for i, v := range out {
			out[i] = rtype.Cast(v, signature.Out(i))
		}
		return out
	}
}

// Closure returns func(free variables...) F, which makes a closure of f.
func (f *Func) Closure(signature reflect.Type) rtype.Implementation {
	return func(bound []reflect.Value) []reflect.Value {
		return results(MakeFunc(signature, func(args []reflect.Value) []reflect.Value { return f.call(bound, args) }))
	}
}

// ThroughPointer is Call for a method whose receiver arrives as a pointer to it.
func (f *Func) ThroughPointer(receiver reflect.Type) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		args[0] = rtype.At(receiver, *(*unsafe.Pointer)(rtype.Address(args[0])))
		return f.call(nil, args)
	}
}
