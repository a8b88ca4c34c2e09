package vm

import (
	"reflect"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A Prototype makes function values that call one Func. Compiled code can call them as it calls any other.
type Prototype struct {
	function  *Func
	signature *rtype.Signature

	// Captured are the places of the free variables, in the object that New returns.
	Captured []Slot
	layout   rtype.Layout

	receiver *pointerReceiver
}

// A pointerReceiver describes a method of T that is called with a *T.
type pointerReceiver struct {
	layout rtype.Layout
	ifNil  runtimeError
}

// Prototype returns the maker of f's closures. The signature is erased, and leaves out the free variables.
func (f *Func) Prototype(signature reflect.Type, free ...reflect.Type) *Prototype {
	p := &Prototype{function: f, signature: rtype.SignatureOf(signature)}
	var record rtype.Record
	record.Add(reflect.TypeFor[rtype.Closure]())
	for _, t := range free {
		p.Captured = append(p.Captured, Slot{record.Add(t), rtype.LayoutOf(t)})
	}
	p.layout = record.Layout()
	return p
}

// Value returns f as a function of an erased type.
func (f *Func) Value(signature reflect.Type) reflect.Value {
	return f.Prototype(signature).Bind(nil)[0]
}

// ThroughPointer is Value for a method whose receiver, of the named type, arrives as a pointer to it.
func (f *Func) ThroughPointer(signature reflect.Type, typeName, method string) reflect.Value {
	p := f.Prototype(signature)
	p.receiver = &pointerReceiver{rtype.LayoutOf(signature.In(0).Elem()), nilReceiverError(typeName, method)}
	return p.Bind(nil)[0]
}

// New returns a function, and the object in which to put its free variables.
func (p *Prototype) New() (f, object unsafe.Pointer) {
	closure := (*rtype.Closure)(p.layout.New())
	closure.Handler = p
	return p.signature.Func(closure), unsafe.Pointer(closure)
}

// Bind is func(free variables...) F, which makes a closure.
func (p *Prototype) Bind(free []reflect.Value) []reflect.Value {
	f, object := p.New()
	for i, s := range p.Captured {
		s.Copy(unsafe.Add(object, s.Offset), rtype.Address(free[i]))
	}
	return results(p.signature.Value(f))
}

// Call runs a closure on boxed arguments.
func (p *Prototype) Call(closure *rtype.Closure, args []reflect.Value) []reflect.Value {
	all := make([]reflect.Value, 0, len(p.Captured)+len(args))
	for _, s := range p.Captured {
		all = append(all, rtype.At(s.Type(), unsafe.Add(unsafe.Pointer(closure), s.Offset)))
	}
	all = append(all, args...)
	if r := p.receiver; r != nil {
		all[0] = r.layout.Snapshot(r.check(*(*unsafe.Pointer)(rtype.Address(args[0]))))
	}
	return castResults(p.signature.Type, p.function.Call(all))
}

// Enter runs a closure on the arguments of compiled code, without boxing them.
func (p *Prototype) Enter(closure *rtype.Closure, x *rtype.Crossing) {
	m := p.function.machine
	if t := m.thread(); t != nil {
		p.enter(t, closure, x)
	} else {
		m.visit(func(t *thread) { p.enter(t, closure, x) })
	}
}

func (p *Prototype) enter(t *thread, closure *rtype.Closure, x *rtype.Crossing) {
	b := t.admit(p.function)
	if b.routine == nil {
		p.enterBoxed(closure, x)
		return
	}
	a := t.activateFirst(b.routine, 0)
	for i, s := range p.passCaptured(closure, a) {
		if i == 0 && p.receiver != nil {
			var pointer unsafe.Pointer
			x.Argument(0, unsafe.Pointer(&pointer))
			p.passReceiver(pointer, a)
		} else {
			x.Argument(i, a.At(s.Offset))
		}
	}
	t.runRoutine(b)
	for i, s := range b.routine.Results {
		x.SetResult(i, a.At(s.Offset))
	}
	a.end()
}

func (p *Prototype) enterBoxed(closure *rtype.Closure, x *rtype.Crossing) {
	args := make([]reflect.Value, p.signature.Type.NumIn())
	for i := range args {
		t := p.signature.Type.In(i)
		box := rtype.LayoutOf(t).New()
		x.Argument(i, box)
		args[i] = rtype.At(t, box)
	}
	for i, v := range p.Call(closure, args) {
		x.SetResult(i, rtype.Address(v))
	}
}

// passCaptured copies a closure's free variables to its activation, and returns the parameters after them.
func (p *Prototype) passCaptured(closure *rtype.Closure, callee *Activation) []Slot {
	params := callee.routine.Params
	for i := range p.Captured {
		to, from := callee.At(params[i].Offset), unsafe.Add(unsafe.Pointer(closure), p.Captured[i].Offset)
		if params[i].Class == rtype.Pointer { // all but the receiver of a method value
			*(*unsafe.Pointer)(to) = *(*unsafe.Pointer)(from)
		} else {
			params[i].Copy(to, from)
		}
	}
	return params[len(p.Captured):]
}

func (p *Prototype) passReceiver(pointer unsafe.Pointer, callee *Activation) {
	p.receiver.layout.Copy(callee.At(callee.routine.Params[0].Offset), p.receiver.check(pointer))
}

func (r *pointerReceiver) check(pointer unsafe.Pointer) unsafe.Pointer {
	if pointer == nil {
		panic(r.ifNil)
	}
	return pointer
}
