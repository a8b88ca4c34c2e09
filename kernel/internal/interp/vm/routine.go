package vm

import (
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// This file runs what package fast makes of a function: blocks of steps, which work on the slots of
// an activation. A slot holds a value just as Go lays it out, and the collector knows which are pointers.

// A Routine is the accelerated form of a function.
type Routine struct {
	Params  []Slot // the free variables, and then the parameters
	Results []Slot
	Entry   *Block

	// Recovered sets the results after a recovery. It is nil unless the function defers or recovers.
	Recovered Step

	unit      *Unit
	id        uint32
	record    rtype.Record
	layout    rtype.Layout
	pointers  []uintptr // the offsets of those that variables hold
	constants []constant
}

// A Slot is a place in an activation, or in a closure.
type Slot struct {
	Offset uintptr
	rtype.Layout
}

type constant struct {
	slot  Slot
	value unsafe.Pointer
}

// A Step is one operation.
type Step func(*Activation)

// A Block is steps that run in a row, and the choice of the next block.
type Block struct {
	Steps   []Step
	Counter uintptr // if not 0, the slot of an int to add 1 to after the steps, as most loops do
	Poll    PC      // if the block closes a loop, the site at which an interrupt ends it

	Exit       Exit
	X, Y       uintptr
	Test       func(*Activation) bool
	Then, Else *Block
}

// An Exit says how a block ends. The commonest tests are made in place, which saves a call.
type Exit uint8

// The exits.
const (
	Return  Exit = iota
	Jump         // to Then
	IfLess       // the int64 at X is less than that at Y
	IfEqual      // the words at X and Y are equal
	IfTrue       // the bool at X is true
	IfTest       // Test returns true
)

var routineCount atomic.Uint32

// NewRoutine starts b's routine, with a slot for each result and input. Once that has all its slots, call Finish.
func (b *Body) NewRoutine(inputs []reflect.Type) *Routine {
	b.routine = headOf(inputs, b.Results)
	b.routine.unit, b.routine.id = b.Unit, routineCount.Add(1)
	return b.routine
}

// headOf lays out the start of an activation: the results, and then the inputs from last to first.
// So a caller knows where its arguments go, whatever free variables or receiver the callee has.
func headOf(inputs, results []reflect.Type) *Routine {
	r := &Routine{Params: make([]Slot, len(inputs))}
	r.record.Add(reflect.TypeFor[Activation]())
	for _, t := range results {
		r.Results = append(r.Results, r.Variable(t))
	}
	for i, t := range slices.Backward(inputs) {
		r.Params[i] = r.Variable(t)
	}
	return r
}

// firstResult is the offset of any routine's first result.
const firstResult = unsafe.Sizeof(Activation{})

// Transfer returns the copying of each of some slots to its fellow in another object.
func Transfer(to, from []Slot) (moves rtype.Transfer) {
	for i := range to {
		moves = append(moves, rtype.Move{To: to[i].Offset, From: from[i].Offset, Layout: to[i].Layout})
	}
	return moves
}

// Variable adds a slot. What it holds when a call begins is not defined.
func (r *Routine) Variable(t reflect.Type) Slot {
	known := len(r.record.Pointers)
	slot := Slot{r.record.Add(t), rtype.LayoutOf(t)}
	r.pointers = append(r.pointers, r.record.Pointers[known:]...)
	return slot
}

// Constant adds a slot that always holds v.
func (r *Routine) Constant(v reflect.Value) Slot {
	slot := Slot{r.record.Add(v.Type()), rtype.LayoutOf(v.Type())}
	r.constants = append(r.constants, constant{slot, rtype.Address(v)})
	return slot
}

// Finish fixes the layout of the routine's activations.
func (r *Routine) Finish() {
	r.layout = r.record.Layout()
	r.record = rtype.Record{}
}

// An Activation is a call of a routine. Its slots follow it in memory.
type Activation struct {
	// PC is the site of the latest step that could fail or call. It is 0 once the call has returned.
	PC PC

	routine *Routine
	thread  *thread
	callee  *Activation // kept after it returns, as the next call is often of the same routine
	bytes   uintptr     // taken by this activation and its callers
}

// At returns the address of a slot.
func (a *Activation) At(offset uintptr) unsafe.Pointer { return unsafe.Add(unsafe.Pointer(a), offset) }

// Poll ends the goroutine if its cell was interrupted.
func (a *Activation) Poll() { a.thread.poll() }

// Frame returns what recover and defer need, for a function that uses them.
func (a *Activation) Frame() *Frame { return &a.thread.chains[a.thread.depth-1].handle }

func (a *Activation) run() {
	for b := a.routine.Entry; ; {
		// To fetch several steps before running any is a third quicker than a plain loop:
		// some processors hold back each load until they know the address of every store before it.
		steps := b.Steps
		for ; len(steps) >= 4; steps = steps[4:] {
			first, second, third, fourth := steps[0], steps[1], steps[2], steps[3]
			first(a)
			second(a)
			third(a)
			fourth(a)
		}
		switch len(steps) {
		case 1:
			steps[0](a)
		case 2:
			first, second := steps[0], steps[1]
			first(a)
			second(a)
		case 3:
			first, second, third := steps[0], steps[1], steps[2]
			first(a)
			second(a)
			third(a)
		}
		if b.Counter != 0 {
			*(*int)(a.At(b.Counter))++
		}
		if b.Poll != 0 && a.thread.flagged.Load() {
			a.PC = b.Poll
			a.thread.heed()
		}
		switch { //nolint:staticcheck // tried in this order, the commonest first
		case b.Exit == IfLess:
			b = b.choose(*(*int64)(a.At(b.X)) < *(*int64)(a.At(b.Y)))
		case b.Exit == Return:
			return
		case b.Exit == IfEqual:
			b = b.choose(*(*int64)(a.At(b.X)) == *(*int64)(a.At(b.Y)))
		case b.Exit == IfTrue:
			b = b.choose(*(*bool)(a.At(b.X)))
		case b.Exit == IfTest:
			b = b.choose(b.Test(a))
		default:
			b = b.Then
		}
	}
}

func (b *Block) choose(holds bool) *Block {
	if holds {
		return b.Then
	}
	return b.Else
}

// end marks the call as returned, and lets go of all that its variables point to.
func (a *Activation) end() {
	a.PC = 0
	for _, offset := range a.routine.pointers {
		*(*unsafe.Pointer)(a.At(offset)) = nil
	}
}

// release makes an activation and its callees spare, so that calls soon stop allocating.
func (t *thread) release(held **Activation) {
	for a := *held; a != nil; {
		next, spare := a.callee, t.spareList(a.routine)
		a.callee = nil
		if *spare != nil && (*spare).routine == a.routine {
			a.callee = *spare
		}
		*spare, a = a, next
	}
	*held = nil
}

// activate makes *held an activation of r, for a caller that with its own callers takes some bytes.
func (t *thread) activate(held **Activation, r *Routine, bytes uintptr) *Activation {
	t.release(held)
	bytes += r.layout.Size()
	spare := t.spareList(r)
	a := *spare
	if a != nil && a.routine == r {
		*spare, a.callee = a.callee, nil
	} else {
		a = t.newActivation(r, bytes)
	}
	a.bytes, *held = bytes, a
	return a
}

// spareList returns the head of a list, linked through callee, that is r's unless another routine has taken it over.
func (t *thread) spareList(r *Routine) **Activation { return &t.spare[r.id%uint32(len(t.spare))] }

func (t *thread) newActivation(r *Routine, bytes uintptr) *Activation {
	// A call that is deeper than any before it comes this way. One activation may be of any size.
	t.checkStack(bytes - r.layout.Size())
	a := (*Activation)(r.layout.New())
	a.routine, a.thread = r, t
	for _, c := range r.constants {
		c.slot.Copy(a.At(c.slot.Offset), c.value)
	}
	return a
}
