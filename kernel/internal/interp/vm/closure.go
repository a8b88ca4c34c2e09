package vm

import (
	"reflect"
	"slices"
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

	head                         *Routine       // the start of the function's activation
	captured, arguments, results rtype.Transfer // between that and the closure, or a call from compiled code
}

// A pointerReceiver describes a method of T that is called with a *T.
type pointerReceiver struct {
	Slot  // of the T
	ifNil runtimeError
}

// Prototype returns the maker of f's closures. The signature is erased, and leaves out the free variables.
func (f *Func) Prototype(signature reflect.Type, free ...reflect.Type) *Prototype {
	return f.prototype(signature, free, slices.Collect(signature.Ins()))
}

func (f *Func) prototype(signature reflect.Type, free, params []reflect.Type) *Prototype {
	p := &Prototype{function: f, signature: rtype.SignatureOf(signature)}
	var record rtype.Record
	record.Add(reflect.TypeFor[rtype.Closure]())
	for _, t := range free {
		p.Captured = append(p.Captured, Slot{record.Add(t), rtype.LayoutOf(t)})
	}
	p.layout = record.Layout()

	p.head = headOf(slices.Concat(free, params), slices.Collect(signature.Outs()))
	p.head.Finish()
	p.captured = Transfer(p.head.Params[:len(free)], p.Captured)
	p.arguments, p.results = p.signature.Crossing(offsets(p.head.Params[len(free):]), offsets(p.head.Results))
	return p
}

// Value returns f as a function of an erased type.
func (f *Func) Value(signature reflect.Type) reflect.Value {
	return f.Prototype(signature).Bind(nil)[0]
}

// ThroughPointer is Value for a method whose receiver, of the named type, arrives as a pointer to it.
func (f *Func) ThroughPointer(signature reflect.Type, typeName, method string) reflect.Value {
	params := slices.Collect(signature.Ins())
	params[0] = params[0].Elem()
	p := f.prototype(signature, nil, params)
	p.receiver = &pointerReceiver{p.head.Params[0], nilReceiverError(typeName, method)}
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
		all[0] = r.Snapshot(r.check(*(*unsafe.Pointer)(rtype.Address(args[0]))))
	}
	return castResults(p.signature.Type, p.function.Call(all))
}

// Enter runs a closure on the arguments of compiled code, without boxing them.
func (p *Prototype) Enter(closure *rtype.Closure, crossing unsafe.Pointer) {
	m := p.function.machine
	t := m.thread()
	if t == nil {
		m.visit(func(t *thread) { p.enter(t, closure, crossing) })
		return
	}
	p.enter(t, closure, crossing)
}

func (p *Prototype) enter(t *thread, closure *rtype.Closure, crossing unsafe.Pointer) {
	b := t.admit(p.function)
	if b.routine == nil {
		p.enterBoxed(closure, crossing)
		return
	}
	a := t.activateFirst(b.routine, 0)
	p.pass(unsafe.Pointer(a), closure, crossing, p.arguments)
	t.runRoutine(b)
	p.results.Do(crossing, unsafe.Pointer(a))
	a.end()
}

// enterBoxed goes by way of an object that stands in for an activation.
func (p *Prototype) enterBoxed(closure *rtype.Closure, crossing unsafe.Pointer) {
	object := p.head.layout.New()
	p.pass(object, closure, crossing, p.arguments)
	args := make([]reflect.Value, len(p.head.Params))
	for i, s := range p.head.Params {
		args[i] = rtype.At(s.Type(), unsafe.Add(object, s.Offset))
	}
	for i, v := range p.function.Call(args) {
		s := p.head.Results[i]
		s.Copy(unsafe.Add(object, s.Offset), rtype.Address(v))
	}
	p.results.Do(crossing, object)
}

// pass gives an activation a closure's free variables, and the arguments that its caller holds.
func (p *Prototype) pass(callee unsafe.Pointer, closure *rtype.Closure, caller unsafe.Pointer, arguments rtype.Transfer) {
	if r := p.receiver; r != nil {
		pointer := *(*unsafe.Pointer)(unsafe.Add(caller, arguments[0].From))
		r.Copy(unsafe.Add(callee, r.Offset), r.check(pointer))
		arguments = arguments[1:]
	}
	arguments.Do(callee, caller)
	if p.captured != nil {
		p.captured.Do(callee, unsafe.Pointer(closure))
	}
}

func (r *pointerReceiver) check(pointer unsafe.Pointer) unsafe.Pointer {
	if pointer == nil {
		panic(r.ifNil)
	}
	return pointer
}
