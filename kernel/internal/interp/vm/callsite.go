package vm

import (
	"reflect"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A CallSite is a call in a routine, with the slots of its arguments and results.
type CallSite struct {
	PC      PC
	In, Out []Slot

	// Polls is set unless the callee is sure to return soon, or no interrupt may follow it.
	Polls bool

	// Forwards is set in a wrapper, whose callee may recover in its place.
	Forwards bool

	arguments, results rtype.Transfer // to and from the activation of a cell's function

	signature *rtype.Signature
	caller    *rtype.Caller
}

// Prepare readies the site for Call.
func (site *CallSite) Prepare() {
	callee := headOf(typesOf(site.In), typesOf(site.Out))
	site.arguments, site.results = Transfer(callee.Params, site.In), Transfer(site.Out, callee.Results)
}

func typesOf(slots []Slot) (list []reflect.Type) {
	for _, s := range slots {
		list = append(list, s.Type())
	}
	return list
}

// SetSignature readies the site for CallCompiled. CallValue needs both this and Prepare.
func (site *CallSite) SetSignature(t reflect.Type) {
	site.signature = rtype.SignatureOf(t)
	site.caller = site.signature.Caller(offsets(site.In), offsets(site.Out))
}

func offsets(slots []Slot) (list []uintptr) {
	for _, s := range slots {
		list = append(list, s.Offset)
	}
	return list
}

// Call calls a function of a cell. The closure is nil if the function is called by name.
func (a *Activation) Call(site *CallSite, f *Func, closure *rtype.Closure) {
	a.PC = site.PC
	t, b := a.thread, f.body.Load()
	if b.directAt.Load() != f.machine.epoch.Load() || t.flagged.Load() || site.Forwards && a.forward() {
		a.callInChain(site, f, closure)
		return
	}
	callee := a.callee
	if callee == nil || callee.routine != b.routine {
		callee = t.activate(&a.callee, b.routine, a.bytes)
	}
	a.passArguments(site, callee, closure)
	callee.run()
	site.results.Do(unsafe.Pointer(a), unsafe.Pointer(callee))
	callee.end()
}

// forward offers the callee the panic that this activation could recover, and reports whether there is one.
func (a *Activation) forward() bool {
	c := a.Frame().chain
	if c.first != a || c.recoverable == nil {
		return false
	}
	a.thread.offered = c.recoverable
	return true
}

// callInChain makes a call with all the checks, and in a chain of its own.
func (a *Activation) callInChain(site *CallSite, f *Func, closure *rtype.Closure) {
	if site.Forwards {
		a.forward()
	}
	t := a.thread
	b := t.admit(f)
	if b.routine == nil {
		a.CallHelper(site, func(args []reflect.Value) []reflect.Value {
			if closure != nil {
				return closure.Handler.Call(closure, args)
			}
			return f.Call(args)
		})
		return
	}
	callee := t.activateFirst(b.routine, a.bytes)
	a.passArguments(site, callee, closure)
	t.runRoutine(b)
	site.results.Do(unsafe.Pointer(a), unsafe.Pointer(callee))
	callee.end()
}

func (a *Activation) passArguments(site *CallSite, callee *Activation, closure *rtype.Closure) {
	if closure == nil {
		site.arguments.Do(unsafe.Pointer(callee), unsafe.Pointer(a))
	} else {
		closure.Handler.(*Prototype).pass(unsafe.Pointer(callee), closure, unsafe.Pointer(a), site.arguments)
	}
}

// CallValue calls any function, given what a variable of function type holds.
func (a *Activation) CallValue(site *CallSite, f unsafe.Pointer) {
	if f == nil {
		a.PC = site.PC
		panic(NilPointer)
	}
	if closure := site.signature.ClosureOf(f); closure != nil {
		if p := closure.Handler.(*Prototype); p.function.machine == a.thread.machine {
			a.Call(site, p.function, closure)
			return
		}
	}
	a.CallCompiled(site, f)
}

// CallCompiled calls a function as compiled code would.
func (a *Activation) CallCompiled(site *CallSite, f unsafe.Pointer) {
	a.PC = site.PC
	if site.Forwards {
		a.forward()
	}
	if site.caller != nil {
		site.caller.Call(f, unsafe.Pointer(a))
	} else {
		a.CallHelper(site, site.signature.Value(f).Call)
	}
	if site.Polls {
		a.thread.poll() // a goroutine that an interrupt left behind in the call must go no further
	}
}

// CallHelper calls impl with boxed copies of the arguments.
func (a *Activation) CallHelper(site *CallSite, impl rtype.Implementation) {
	a.PC = site.PC
	for i, v := range impl(a.box(site.In, site.signature)) {
		site.Out[i].Copy(a.At(site.Out[i].Offset), rtype.Address(v))
	}
}

// box returns copies of some slots, with the types of a signature's parameters if one is given.
func (a *Activation) box(slots []Slot, signature *rtype.Signature) []reflect.Value {
	values := make([]reflect.Value, len(slots))
	for i, s := range slots {
		values[i] = s.Snapshot(a.At(s.Offset))
		if signature != nil {
			values[i] = rtype.Cast(values[i], signature.Type.In(i))
		}
	}
	return values
}

// A Later is a go or a defer statement in a routine.
type Later struct {
	in     []Slot   // the arguments, in the activation
	copied CallSite // the same call, from an object that holds copies of them
	copy   rtype.Transfer
	layout rtype.Layout
}

// NewLater prepares calls of functions of an erased type.
func NewLater(signature reflect.Type, in []Slot) *Later {
	l := &Later{in: in}
	var record rtype.Record
	for t := range signature.Ins() {
		l.copied.In = append(l.copied.In, Slot{record.Add(t), rtype.LayoutOf(t)})
	}
	for t := range signature.Outs() {
		l.copied.Out = append(l.copied.Out, Slot{record.Add(t), rtype.LayoutOf(t)})
	}
	l.copied.SetSignature(signature)
	l.copy, l.layout = Transfer(l.copied.In, in), record.Layout()
	return l
}

// bind returns the call of f on the arguments as they are now.
func (l *Later) bind(a *Activation, f unsafe.Pointer) func() {
	site := &l.copied
	if site.caller == nil || f == nil {
		return bind(site.signature.Value(f), a.box(l.in, site.signature))
	}
	object := l.layout.New()
	l.copy.Do(object, unsafe.Pointer(a))
	return func() { site.caller.Call(f, object) }
}

// Go calls f on a new goroutine.
func (l *Later) Go(a *Activation, f unsafe.Pointer) {
	a.thread.machine.Starter()(l.bind(a, f), func() {})
}

// Defer puts a call of f on what DeferStack has returned.
func (l *Later) Defer(a *Activation, stack, f unsafe.Pointer) {
	(*deferStack)(stack).push(l.bind(a, f), l.copied.signature, f)
}
