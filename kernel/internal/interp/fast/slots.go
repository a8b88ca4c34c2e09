package fast

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// Where the words of a slice or a string, and of an interface value, are.
const (
	lengthOffset   = unsafe.Offsetof(rtype.Slice{}.Len)
	capacityOffset = unsafe.Offsetof(rtype.Slice{}.Cap)
	dataOffset     = unsafe.Offsetof(rtype.Words{}.Data)
)

var (
	intType     = reflect.TypeFor[int]()
	pointerType = reflect.TypeFor[unsafe.Pointer]()
)

// at returns the T that lies at an offset in an activation.
func at[T any](a *vm.Activation, offset uintptr) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(a), offset))
}

// allocate gives each register a slot.
func (f *function) allocate() {
	f.registers = f.Allocate(f.usage)
	f.slots = slices.Concat(f.routine.Results, f.routine.Params)
	for _, t := range f.registers.Types[len(f.slots):] {
		f.slots = append(f.slots, f.routine.Variable(t))
	}
}

// register returns the slot of v's register. That of a local holds the variable, and not its address.
func (f *function) register(v ssa.Value) vm.Slot {
	number, ok := f.registers.Of(v)
	if !ok {
		panic(fmt.Sprintf("%v has no register in %v", v, f.SSA))
	}
	return f.slots[number]
}

// offset returns where v is. For an address that has no register, it first writes a step that works it out.
func (f *function) offset(v ssa.Value) uintptr {
	switch v := v.(type) {
	case *ssa.Const:
		t := f.Unit.TypeOf(v)
		if v.Value == nil {
			return f.zero(t)
		}
		return f.constant(ir.ConstantValue(v, t).Interface())
	case *ssa.Function:
		return f.once(v, func() reflect.Value { return f.Unit.FuncValue(v, f.pos) })
	case *ssa.Global:
		return f.addressOf(f.place(v))
	}
	_, isAlloc := v.(*ssa.Alloc)
	switch {
	case isAlloc && localOf(v) != nil, f.usage.Inline[v] && ir.IsAddress(v):
		return f.addressOf(f.place(v))
	case !f.usage.Inline[v]:
		return f.register(v).Offset
	}
	if load, ok := v.(*ssa.UnOp); ok {
		return f.place(load.X).offset
	}
	whole, offset := f.partOf(v)
	return f.offset(whole) + offset
}

func (f *function) layout(v ssa.Value) rtype.Layout { return rtype.LayoutOf(f.Unit.TypeOf(v)) }

func (f *function) slot(v ssa.Value) vm.Slot {
	return vm.Slot{Offset: f.offset(v), Layout: f.layout(v)}
}

func (f *function) slotsOf(values []ssa.Value) (slots []vm.Slot) {
	for _, v := range values {
		slots = append(slots, f.slot(v))
	}
	return slots
}

// results returns the slots that an instruction writes. A part that nothing uses gets one too.
func (f *function) results(instr ssa.Instruction) (slots []vm.Slot) {
	values := ir.Defined(instr)
	if _, isNext := instr.(*ssa.Next); isNext {
		values = values[:1] // the iterator knows of the others
	}
	for i, v := range values {
		if v != nil {
			slots = append(slots, f.register(v))
		} else {
			slots = append(slots, f.routine.Variable(f.Unit.ResultTypes(instr)[i]))
		}
	}
	return slots
}

// resultAndOK returns the slots of an instruction that may have the form v, ok = ….
func (f *function) resultAndOK(instr ssa.Instruction) (result vm.Slot, ok uintptr) {
	slots := f.results(instr)
	if len(slots) == 1 {
		return slots[0], f.routine.Variable(reflect.TypeFor[bool]()).Offset
	}
	return slots[0], slots[1].Offset
}

// once returns the offset of a constant slot, which it adds the first time that it is given a key.
func (f *function) once(key any, value func() reflect.Value) uintptr {
	if _, ok := f.constants[key]; !ok {
		f.constants[key] = f.routine.Constant(value())
	}
	return f.constants[key].Offset
}

func (f *function) constant(value any) uintptr {
	return f.once(value, func() reflect.Value { return reflect.ValueOf(value) })
}

func (f *function) zero(t reflect.Type) uintptr {
	return f.once(t, func() reflect.Value { return reflect.Zero(t) })
}

// An integer is an index, a length or a count, of any integer type, widened to a word.
type integer struct {
	offset   uintptr
	unsigned bool
}

func (f *function) integer(v ssa.Value) integer {
	t := f.Unit.TypeOf(v)
	n := integer{f.offset(v), t.Kind() >= reflect.Uint}
	if t.Size() < intType.Size() {
		wide := f.routine.Variable(intType).Offset
		f.emit(numbers[t.Kind()].convert(reflect.Int, wide, n.offset))
		n.offset = wide
	}
	return n
}

// boxed returns the integer as vm's checks take it, to word a panic.
func (n integer) boxed(a *vm.Activation) reflect.Value {
	if n.unsigned {
		return reflect.ValueOf(*at[uint](a, n.offset))
	}
	return reflect.ValueOf(*at[int](a, n.offset))
}
