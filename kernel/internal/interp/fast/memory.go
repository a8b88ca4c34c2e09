package fast

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A place is an address in a form that one step can work out, and load from or store to.
type place struct {
	kind   placeKind
	offset uintptr // from the start of the activation, the variable, the pointer or the element

	global  *unsafe.Pointer // points to the variable, which a redefinition may replace
	pointer uintptr         // the slot of the pointer, or of that to the first element

	index, length integer
	stride        uintptr

	pc vm.PC // where it fails, if the pointer is nil or the index out of range
}

type placeKind int

const (
	frameKind placeKind = iota
	globalKind
	pointerKind
	elementKind
)

func inFrame(offset uintptr) place { return place{kind: frameKind, offset: offset} }

// place returns what a pointer points to.
func (f *function) place(pointer ssa.Value) place {
	switch v := pointer.(type) {
	case *ssa.Global:
		return place{kind: globalKind, global: f.global(v)}
	case *ssa.Alloc:
		if !v.Heap {
			return inFrame(f.register(v).Offset)
		}
	case *ssa.FieldAddr, *ssa.IndexAddr:
		if f.usage.Inline[v] {
			defer func(user token.Pos) { f.pos = user }(f.pos)
			f.pos = f.Pos(v.(ssa.Instruction))
			return f.element(v)
		}
	}
	p := place{kind: pointerKind, pointer: f.offset(pointer)}
	if !ir.IsSafeAddress(pointer) {
		p.pc = f.site()
	}
	return p
}

func (f *function) global(g *ssa.Global) *unsafe.Pointer {
	if f.globals[g] == nil {
		pointer := new(unsafe.Pointer)
		if b := f.Unit.Cell.Binding(g.Object()); b != nil {
			b.Follow(rtype.Variable(f.Unit.TypeOf(g), unsafe.Pointer(pointer)))
		} else {
			*pointer = f.Unit.Link(g.Object(), f.pos).UnsafePointer()
		}
		f.globals[g] = pointer
	}
	return f.globals[g]
}

// element returns the place whose address a FieldAddr or an IndexAddr takes.
func (f *function) element(address ssa.Value) place {
	if field, ok := address.(*ssa.FieldAddr); ok {
		p := f.place(field.X)
		p.offset += f.Unit.FieldOffset(field.X.Type().Underlying().(*types.Pointer).Elem(), field.Field)
		return p
	}
	v := address.(*ssa.IndexAddr)
	stride := f.Unit.TypeOf(v).Elem().Size()
	if isConstantElement(v) {
		p := f.place(v.X)
		p.offset += stride * uintptr(v.Index.(*ssa.Const).Int64())
		return p
	}
	pointer, length, _ := f.sequence(v.X)
	return f.indexed(pointer, length, v.Index, stride)
}

// sequence returns the slots that describe a slice, a string, or the array that x points to.
func (f *function) sequence(x ssa.Value) (pointer, length, capacity uintptr) {
	switch t := f.Unit.TypeOf(x); t.Kind() {
	case reflect.Pointer:
		length = f.constant(t.Elem().Len())
		return f.addressOf(f.place(x)), length, length
	case reflect.String:
		pointer = f.offset(x)
		return pointer, pointer + lengthOffset, pointer + lengthOffset
	}
	pointer = f.offset(x)
	return pointer, pointer + lengthOffset, pointer + capacityOffset
}

func (f *function) indexed(pointer, length uintptr, index ssa.Value, stride uintptr) place {
	return place{kind: elementKind, pointer: pointer, index: f.integer(index), length: integer{offset: length}, stride: stride, pc: f.site()}
}

// index reads a byte of a string, or an element of an array that is a value and not a variable.
func (f *function) index(v *ssa.Index) {
	pointer := f.offset(v.X)
	length := pointer + lengthOffset
	if t := f.Unit.TypeOf(v.X); t.Kind() == reflect.Array {
		pointer, length = f.addressOf(inFrame(pointer)), f.constant(t.Len())
	}
	f.load(f.slot(v), f.indexed(pointer, length, v.Index, f.layout(v).Size()))
}

// addressOf returns a slot that holds the address of a place.
func (f *function) addressOf(p place) uintptr {
	if p.kind == pointerKind && p.offset == 0 && p.pc == 0 {
		return p.pointer
	}
	address := f.routine.Variable(pointerType).Offset
	f.takeAddress(address, p)
	return address
}

// The three functions below are the one way to each kind of place. Go inlines them in the steps.

func globalAddress(p *place) unsafe.Pointer {
	return unsafe.Add(atomic.LoadPointer(p.global), p.offset)
}

func pointerAddress(a *vm.Activation, p *place) unsafe.Pointer {
	base := *(*unsafe.Pointer)(unsafe.Add(unsafe.Pointer(a), p.pointer))
	if base == nil {
		a.PC = p.pc
		panic(vm.NilPointer)
	}
	return unsafe.Add(base, p.offset)
}

func elementAddress(a *vm.Activation, p *place) unsafe.Pointer {
	frame := unsafe.Pointer(a)
	i := *(*uintptr)(unsafe.Add(frame, p.index.offset))
	if i >= *(*uintptr)(unsafe.Add(frame, p.length.offset)) {
		return nil
	}
	return unsafe.Add(*(*unsafe.Pointer)(unsafe.Add(frame, p.pointer)), i*p.stride+p.offset)
}

// failOnIndex panics, after elementAddress has returned nil.
//
//go:noinline
func (p *place) failOnIndex(a *vm.Activation) {
	a.PC = p.pc
	vm.CheckIndex([]reflect.Value{p.index.boxed(a), p.length.boxed(a)})
	panic(vm.NilPointer) // a race between goroutines has given a nil slice another's length
}

func (f *function) takeAddress(to uintptr, from place) {
	p := &from
	switch p.kind {
	case frameKind:
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = a.At(p.offset) })
	case globalKind:
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = globalAddress(p) })
	case pointerKind:
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = pointerAddress(a, p) })
	case elementKind:
		f.emit(func(a *vm.Activation) {
			address := elementAddress(a, p)
			if address == nil {
				p.failOnIndex(a)
			}
			*at[unsafe.Pointer](a, to) = address
		})
	}
}

// A mover writes the steps that copy one class of values.
type mover struct {
	load, store func(slot uintptr, p *place) vm.Step
	append      func(to, slice, x uintptr, elem rtype.Layout) vm.Step
}

var movers = map[rtype.Class]mover{
	rtype.Byte: moverOf[uint8](), rtype.HalfWord: moverOf[uint32](), rtype.Word: moverOf[uint64](),
	rtype.TwoWords: moverOf[struct{ a, b uint64 }](), rtype.ThreeWords: moverOf[struct{ a, b, c uint64 }](),
	rtype.Pointer: moverOf[unsafe.Pointer](), rtype.String: moverOf[string](),
	rtype.SliceWords: moverOf[rtype.Slice](), rtype.Interface: moverOf[rtype.Words](),
}

func moverOf[T any]() mover { return mover{loadStep[T], storeStep[T], appendStep[T]} }

func loadStep[T any](to uintptr, p *place) vm.Step {
	switch from := p.offset; p.kind {
	case frameKind:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, from) }
	case globalKind:
		return func(a *vm.Activation) { *at[T](a, to) = *(*T)(globalAddress(p)) }
	case pointerKind:
		return func(a *vm.Activation) { *at[T](a, to) = *(*T)(pointerAddress(a, p)) }
	}
	return func(a *vm.Activation) {
		address := elementAddress(a, p)
		if address == nil {
			p.failOnIndex(a)
		}
		*at[T](a, to) = *(*T)(address)
	}
}

func storeStep[T any](from uintptr, p *place) vm.Step {
	switch to := p.offset; p.kind {
	case frameKind:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, from) }
	case globalKind:
		return func(a *vm.Activation) { *(*T)(globalAddress(p)) = *at[T](a, from) }
	case pointerKind:
		return func(a *vm.Activation) { *(*T)(pointerAddress(a, p)) = *at[T](a, from) }
	}
	return func(a *vm.Activation) {
		address := elementAddress(a, p)
		if address == nil {
			p.failOnIndex(a)
		}
		*(*T)(address) = *at[T](a, from)
	}
}

func (f *function) load(to vm.Slot, from place) {
	switch {
	case to.Class != rtype.Other:
		f.emit(movers[to.Class].load(to.Offset, &from))
	case from.kind == frameKind:
		f.emit(func(a *vm.Activation) { to.Copy(a.At(to.Offset), a.At(from.offset)) })
	default:
		address := f.addressOf(from)
		f.emit(func(a *vm.Activation) { to.Copy(a.At(to.Offset), *at[unsafe.Pointer](a, address)) })
	}
}

func (f *function) store(instr *ssa.Store) {
	from, to := f.slot(instr.Val), f.place(instr.Addr)
	switch {
	case ir.IsInBlankField(instr.Addr):
	case from.Class != rtype.Other:
		f.emit(movers[from.Class].store(from.Offset, &to))
	default:
		address := f.addressOf(to)
		f.emit(func(a *vm.Activation) { from.Copy(*at[unsafe.Pointer](a, address), a.At(from.Offset)) })
	}
}

func (f *function) alloc(v *ssa.Alloc) {
	to := f.register(v)
	switch {
	case v.Heap:
		layout := rtype.LayoutOf(f.Unit.TypeOf(v).Elem())
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to.Offset) = layout.New() })
	case isSetWhole(v):
	case to.Class != rtype.Other:
		f.load(to, inFrame(f.zero(to.Type())))
	default:
		f.emit(func(a *vm.Activation) { to.Clear(a.At(to.Offset)) })
	}
	f.fillLiteral(v)
}

// isSetWhole reports whether the very next instruction assigns to all of a new local, as in e := f().
func isSetWhole(v *ssa.Alloc) bool {
	instrs := v.Block().Instrs
	const lookAhead = 64 // so that a long block does not take quadratic time
	i := slices.Index(instrs[:min(len(instrs), lookAhead)], ssa.Instruction(v))
	if i < 0 {
		return false
	}
	store, ok := instrs[i+1].(*ssa.Store)
	return ok && store.Addr == v
}

// fillLiteral gives a new variable or map the constants of its literal, if it is a long one.
func (f *function) fillLiteral(v ssa.Value) {
	if fill := f.Literals[v]; fill != nil {
		target, pc := f.offset(v), f.site()
		f.emit(func(a *vm.Activation) {
			a.PC = pc
			fill(*at[unsafe.Pointer](a, target))
		})
	}
}
