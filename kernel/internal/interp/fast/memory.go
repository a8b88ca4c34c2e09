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

	// Of an element. The pointer and the length are offsets in the holder of the slice.
	holder         *place // a variable or what a pointer points to, or nil for the activation
	length, stride uintptr
	index          integer
	isInt32        bool // the index is not widened, as that type is common in graphs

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
	if load, ok := v.X.(*ssa.UnOp); ok && f.usage.Inline[load] && !isFixedInFrame(load.X) {
		holder := f.holder(load)
		p := f.indexed(holder.offset, holder.offset+lengthOffset, v.Index, stride)
		p.holder = &holder
		return p
	}
	pointer, length, _ := f.sequence(v.X)
	return f.indexed(pointer, length, v.Index, stride)
}

// holder returns where a slice that is only indexed lies, so that it need not be loaded.
func (f *function) holder(load *ssa.UnOp) place {
	defer func(user token.Pos) { f.pos = user }(f.pos)
	f.pos = f.Pos(load)
	p := f.place(load.X)
	if p.kind == elementKind {
		return place{kind: pointerKind, pointer: f.addressOf(p)}
	}
	return p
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
	p := place{kind: elementKind, pointer: pointer, length: length, stride: stride, pc: f.site()}
	p.isInt32 = f.Unit.TypeOf(index).Kind() == reflect.Int32
	if p.isInt32 {
		p.index.offset = f.offset(index)
	} else {
		p.index = f.integer(index)
	}
	return p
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

// A step captures just the numbers that it needs of a place:
// to read them through a pointer would lengthen every load.

func globalAddress(global *unsafe.Pointer, offset uintptr) unsafe.Pointer {
	return unsafe.Add(atomic.LoadPointer(global), offset)
}

func pointerAddress(a *vm.Activation, pointer, offset uintptr, pc vm.PC) unsafe.Pointer {
	base := *at[unsafe.Pointer](a, pointer)
	if base == nil {
		a.PC = pc
		panic(vm.NilPointer)
	}
	return unsafe.Add(base, offset)
}

// failOnIndex panics as Go does at an index that is out of range.
//
//go:noinline
func (p *place) failOnIndex(a *vm.Activation, i uintptr, length int) {
	a.PC = p.pc
	index := reflect.ValueOf(int(i))
	if p.index.unsigned {
		index = reflect.ValueOf(i)
	}
	vm.CheckIndex([]reflect.Value{index, reflect.ValueOf(length)})
}

func (f *function) takeAddress(to uintptr, p place) {
	global, pointer, offset, pc := p.global, p.pointer, p.offset, p.pc
	switch p.kind {
	case frameKind:
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = a.At(offset) })
	case globalKind:
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = globalAddress(global, offset) })
	case pointerKind:
		f.emit(func(a *vm.Activation) { *at[unsafe.Pointer](a, to) = pointerAddress(a, pointer, offset, pc) })
	default:
		f.emit(elementStep[unsafe.Pointer](addressing, to, &p))
	}
}

// A mover writes the steps that copy one class of values.
type mover struct {
	load, store func(slot uintptr, p *place) vm.Step
	append      func(to, slice, x uintptr, elem rtype.Layout) vm.Step
	send        func(channel, x uintptr, pc vm.PC) vm.Step
	receive     func(to, ok, channel uintptr, pc vm.PC) vm.Step
}

// A pointer is a *byte here: reflect.ChanOf makes broken types in a program that has a *chan unsafe.Pointer.
var movers = map[rtype.Class]mover{
	rtype.Byte: moverOf[uint8](), rtype.HalfWord: moverOf[uint32](), rtype.Word: moverOf[uint64](),
	rtype.TwoWords: moverOf[struct{ a, b uint64 }](), rtype.ThreeWords: moverOf[struct{ a, b, c uint64 }](),
	rtype.Pointer: moverOf[*byte](), rtype.String: moverOf[string](),
	rtype.SliceWords: moverOf[rtype.Slice](), rtype.Interface: moverOf[rtype.Words](),
}

func moverOf[T any]() mover {
	return mover{loadStep[T], storeStep[T], appendStep[T], sendStep[T], receiveStep[T]}
}

//go:noinline
func loadStep[T any](to uintptr, p *place) vm.Step {
	global, pointer, offset, pc := p.global, p.pointer, p.offset, p.pc
	switch p.kind {
	case frameKind:
		return func(a *vm.Activation) { *at[T](a, to) = *at[T](a, offset) }
	case globalKind:
		return func(a *vm.Activation) { *at[T](a, to) = *(*T)(globalAddress(global, offset)) }
	case pointerKind:
		return func(a *vm.Activation) { *at[T](a, to) = *(*T)(pointerAddress(a, pointer, offset, pc)) }
	}
	if p.holder != nil || p.isInt32 {
		return elementStep[T](loading, to, p)
	}
	// The commonest step of all has a closure to itself.
	index, length, stride := p.index.offset, p.length, p.stride
	return func(a *vm.Activation) {
		i, n := *at[uintptr](a, index), *at[int](a, length)
		if i >= uintptr(n) {
			p.failOnIndex(a, i, n)
			return
		}
		*at[T](a, to) = *(*T)(unsafe.Add(*at[unsafe.Pointer](a, pointer), i*stride+offset))
	}
}

//go:noinline
func storeStep[T any](from uintptr, p *place) vm.Step {
	global, pointer, offset, pc := p.global, p.pointer, p.offset, p.pc
	switch p.kind {
	case frameKind:
		return func(a *vm.Activation) { *at[T](a, offset) = *at[T](a, from) }
	case globalKind:
		return func(a *vm.Activation) { *(*T)(globalAddress(global, offset)) = *at[T](a, from) }
	case pointerKind:
		return func(a *vm.Activation) { *(*T)(pointerAddress(a, pointer, offset, pc)) = *at[T](a, from) }
	}
	return elementStep[T](storing, from, p)
}

// An access is what a step does with an element.
type access uint8

const (
	loading access = iota
	storing
	addressing
)

// elementStep has several forms in one closure. Its branches are cheap beside the steps that they save,
// since each goes the same way whenever the step runs.
//
//go:noinline
func elementStep[T any](access access, slot uintptr, p *place) vm.Step {
	pointer, length, index, isInt32, stride, offset := p.pointer, p.length, p.index.offset, p.isInt32, p.stride, p.offset
	var global *unsafe.Pointer
	var indirect uintptr
	var ifNil vm.PC
	if p.holder != nil {
		global, indirect, ifNil = p.holder.global, p.holder.pointer, p.holder.pc
	}
	return func(a *vm.Activation) {
		holder := unsafe.Pointer(a) // of the pointer and the length
		if global != nil {
			holder = atomic.LoadPointer(global)
		} else if indirect != 0 {
			holder = pointerAddress(a, indirect, 0, ifNil)
		}
		var i uintptr
		if isInt32 {
			i = uintptr(*at[int32](a, index))
		} else {
			i = *at[uintptr](a, index)
		}
		if n := *(*int)(unsafe.Add(holder, length)); i >= uintptr(n) {
			p.failOnIndex(a, i, n)
			return
		}
		element := unsafe.Add(*(*unsafe.Pointer)(unsafe.Add(holder, pointer)), i*stride+offset)
		switch access {
		case loading:
			*at[T](a, slot) = *(*T)(element)
		case storing:
			*(*T)(element) = *at[T](a, slot)
		default:
			*at[unsafe.Pointer](a, slot) = element
		}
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
