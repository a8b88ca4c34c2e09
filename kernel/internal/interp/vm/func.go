package vm

import (
	"reflect"
	"sync/atomic"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A Unit is the code that was compiled for one cell.
type Unit struct {
	Sites []Site // indexed by Frame.PC; the first is unused
}

// A Body is one function of a unit, as one of the engines compiled it.
type Body struct {
	Unit *Unit
	Func *Func

	Results []reflect.Type
	Uses    []*Binding // the top-level names that it mentions

	// From yaegi. Call takes a *Frame, the free variables and the parameters.
	Call    rtype.Implementation
	Params  []Param
	Callees []*Body // what it calls directly
	Large   uintptr // the size of its large variables, which count towards the limit of the stack

	// From the accelerator.
	routine  *Routine
	directAt atomic.Int64 // the epoch in which other routines may call it without a chain or a review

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
// yaegi's direct calls within a unit.
type Func struct {
	machine *Machine
	body    atomic.Pointer[Body]
}

// NewFunc returns a function that has no body yet.
func (m *Machine) NewFunc() *Func { return &Func{machine: m} }

// Unavailable returns a function that ends the cell that calls it, with a reason.
func (m *Machine) Unavailable(reason string) *Func {
	f := m.NewFunc()
	f.withdraw(reason)
	return f
}

// withdraw drops the function's code, and all that it holds, for a body that only gives a reason.
func (f *Func) withdraw(reason string) {
	missing := new(Binding)
	missing.retired.Store(&reason)
	f.body.Store(&Body{Func: f, Uses: []*Binding{missing}})
}

// Install makes b the body of its function.
func (b *Body) Install() {
	old := b.Func.body.Swap(b)
	if old != nil {
		b.Func.machine.advance()
	}
}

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
				seen[callee] = true
				todo = append(todo, callee)
				r.indirect = r.indirect || callee.Func.body.Load() != callee || callee.outdated() != nil
			}
		}
	}
	b.review.Store(r)
	return r
}

// admit returns the body to run for a call of f, unless the thread must stop or the body is out of date.
func (t *thread) admit(f *Func) *Body {
	b := f.body.Load()
	if b.directAt.Load() == t.machine.epoch.Load() && !t.flagged.Load() {
		return b
	}
	return t.admitInFull(f)
}

func (t *thread) admitInFull(f *Func) *Body {
	t.poll()
	b, epoch := f.body.Load(), t.machine.epoch.Load()
	if reason := b.reviewed(epoch).outdated; reason != nil {
		t.abort(&Fault{Kind: Fatal, Value: *reason})
	}
	if b.routine != nil && b.routine.Recovered == nil {
		b.directAt.Store(epoch)
	}
	return b
}

// Call runs the function on its free variables and arguments, which need only have the right layout.
func (f *Func) Call(args []reflect.Value) (out []reflect.Value) {
	t := f.machine.thread()
	if t == nil {
		f.machine.visit(func(*thread) { out = f.Call(args) })
		return out
	}
	b := t.admit(f)
	if b.routine == nil {
		return t.runYaegi(b, args)
	}
	a := t.activateFirst(b.routine, 0)
	for i, s := range b.routine.Params {
		s.Copy(a.At(s.Offset), rtype.Address(args[i]))
	}
	t.runRoutine(b)
	for _, s := range b.routine.Results {
		out = append(out, s.Snapshot(a.At(s.Offset)))
	}
	a.end()
	return out
}

// MakeFunc is reflect.MakeFunc for an implementation whose results need only have the right layout.
func MakeFunc(signature reflect.Type, impl rtype.Implementation) reflect.Value {
	return reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value { return castResults(signature, impl(args)) })
}

func castResults(signature reflect.Type, out []reflect.Value) []reflect.Value {
	for i, v := range out {
		out[i] = rtype.Cast(v, signature.Out(i))
	}
	return out
}
