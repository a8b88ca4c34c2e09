package vm

import (
	"reflect"
	"slices"
	"sort"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A sort or a heap calls Less and Swap many times over, and each takes less time than does a call from
// compiled code. So this file sets those calls up once: they share a chain, and keep their activations.

// An Order is a sort.Interface that is quick to call while InOrder runs.
type Order struct {
	data       sort.Interface
	chain      *chain
	less, swap callback
	args       pairArguments
}

type pairArguments struct {
	receiver unsafe.Pointer
	i, j     int
}

// A callback is a function of an Order. It has an activation only if that can be run directly.
type callback struct {
	closure    *rtype.Closure
	prototype  *Prototype
	body       *Body
	activation *Activation
}

// A callbackKind is the type of a function that takes two indices.
type callbackKind struct {
	signature *rtype.Signature
	arguments rtype.Transfer // from pairArguments
}

var (
	lessFunction = newCallbackKind(reflect.TypeFor[func(i, j int) bool]())
	lessMethod   = newCallbackKind(reflect.TypeFor[func(_ unsafe.Pointer, i, j int) bool]())
	swapMethod   = newCallbackKind(reflect.TypeFor[func(_ unsafe.Pointer, i, j int)]())
)

func newCallbackKind(t reflect.Type) *callbackKind {
	var args pairArguments
	from := []Slot{{Offset: unsafe.Offsetof(args.receiver)}, {Offset: unsafe.Offsetof(args.i)}, {Offset: unsafe.Offsetof(args.j)}}
	callee := headOf(slices.Collect(t.Ins()), slices.Collect(t.Outs()))
	return &callbackKind{rtype.SignatureOf(t), Transfer(callee.Params, from[len(from)-t.NumIn():])}
}

// InOrder makes o stand for data, and calls use. That must not recover, keep o, or share it with another goroutine.
func (m *Machine) InOrder(o *Order, data sort.Interface, use func()) {
	const lessIndex, swapIndex = 1, 2 // in the method table, which is sorted by name
	o.data = data
	if w := *(*rtype.Words)(unsafe.Pointer(&o.data)); w.Tab != nil {
		o.args.receiver = w.Data
		o.less = callbackOf(lessMethod.signature, w.Method(lessIndex))
		o.swap = callbackOf(swapMethod.signature, w.Method(swapIndex))
	}
	o.run(m.thread(), use)
}

// ByLess is InOrder for a lone function. It hands use a quicker form of that.
func (m *Machine) ByLess(less func(i, j int) bool, use func(less func(i, j int) bool)) {
	o := &Order{less: callbackOf(lessFunction.signature, rtype.FuncPointer(reflect.ValueOf(less)))}
	quicker := func(i, j int) bool {
		if o.callOnIndices(&o.less, lessFunction, i, j) {
			return *(*bool)(o.less.activation.At(firstResult))
		}
		return less(i, j)
	}
	o.run(m.thread(), func() { use(quicker) })
}

// ByComparison is ByLess where less(i, j) is compare(slice[i], slice[j]) < 0.
func (m *Machine) ByComparison(slice, compare reflect.Value, less func(i, j int) bool, use func(less func(i, j int) bool)) {
	o := &Order{less: callbackOf(rtype.SignatureOf(rtype.Callable(compare.Type())), rtype.FuncPointer(compare))}
	elements, size := slice.UnsafePointer(), slice.Type().Elem().Size()
	quicker := func(i, j int) bool {
		a := o.ready(&o.less)
		if a == nil {
			return less(i, j)
		}
		p := o.less.prototype
		pair := p.head.Params[len(p.Captured):]
		pair[0].Copy(a.At(pair[0].Offset), unsafe.Add(elements, uintptr(i)*size))
		pair[1].Copy(a.At(pair[1].Offset), unsafe.Add(elements, uintptr(j)*size))
		p.captured.Do(unsafe.Pointer(a), unsafe.Pointer(o.less.closure))
		a.run()
		a.end()
		return *(*int)(a.At(firstResult)) < 0
	}
	o.run(m.thread(), func() { use(quicker) })
}

func callbackOf(signature *rtype.Signature, f unsafe.Pointer) callback {
	if f == nil {
		return callback{}
	}
	closure := signature.ClosureOf(f)
	if closure == nil {
		return callback{}
	}
	return callback{closure: closure, prototype: closure.Handler.(*Prototype)}
}

func (o *Order) run(t *thread, use func()) {
	if t == nil || !o.less.activate(t) {
		use()
		return
	}
	o.swap.activate(t)
	c := t.push(o.less.body)
	t.release(&c.first)
	o.chain, c.first = c, o.less.activation
	c.complete(c.protect(use), nil)
	c.first = nil
	t.release(&o.less.activation)
	t.release(&o.swap.activation)
}

// activate gives the callback an activation if it can be run directly, and reports whether it can.
func (c *callback) activate(t *thread) bool {
	if c.prototype == nil || c.prototype.function.machine != t.machine {
		return false
	}
	c.body = c.prototype.function.body.Load()
	if c.body.routine == nil || c.body.routine.Recovered != nil {
		return false
	}
	t.activate(&c.activation, c.body.routine, t.bytesInUse())
	return true
}

// ready returns the activation for a call, or nil if that needs the checks of an ordinary one.
func (o *Order) ready(c *callback) *Activation {
	a := c.activation
	if a == nil || a.thread.flagged.Load() || c.body.directAt.Load() != a.thread.machine.epoch.Load() {
		return nil
	}
	o.chain.first = a
	return a
}

// callOnIndices runs a callback if it is ready, and reports whether it was.
func (o *Order) callOnIndices(c *callback, kind *callbackKind, i, j int) bool {
	a := o.ready(c)
	if a == nil {
		return false
	}
	o.args.i, o.args.j = i, j
	c.prototype.pass(unsafe.Pointer(a), c.closure, unsafe.Pointer(&o.args), kind.arguments)
	a.run()
	a.end()
	return true
}

// Len is that of the data.
func (o *Order) Len() int { return o.data.Len() }

// Less is that of the data.
func (o *Order) Less(i, j int) bool {
	if o.callOnIndices(&o.less, lessMethod, i, j) {
		return *(*bool)(o.less.activation.At(firstResult))
	}
	return o.data.Less(i, j)
}

// Swap is that of the data.
func (o *Order) Swap(i, j int) {
	if !o.callOnIndices(&o.swap, swapMethod, i, j) {
		o.data.Swap(i, j)
	}
}
