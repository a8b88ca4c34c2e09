package fast

import (
	"go/types"
	"reflect"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// builtin writes a call of a built-in function.
func (f *function) builtin(call *ssa.Call, name string) {
	args := call.Call.Args
	switch {
	case f.appended[call] != nil:
		f.appendOne(call)
	case name == "append":
		f.appendAll(call)
	case name == "copy":
		f.copy(call)
	case name == "delete":
		mapType, m, key, pc := f.mapOf(args[0]), f.offset(args[0]), f.key(args[1]), f.site()
		f.emit(func(a *vm.Activation) {
			a.PC = pc
			mapType.Delete(*at[unsafe.Pointer](a, m), a.At(key))
		})
	case name == "len" && f.Unit.TypeOf(args[0]).Kind() == reflect.Map:
		t, to, m := f.Unit.TypeOf(args[0]), f.offset(call), f.offset(args[0])
		f.emit(func(a *vm.Activation) { *at[int](a, to) = rtype.At(t, a.At(m)).Len() })
	case name == "min" || name == "max":
		f.extreme(call, name)
	case name == "complex" && f.Unit.TypeOf(call).Kind() == reflect.Complex128:
		to, x, y := f.offset(call), f.offset(args[0]), f.offset(args[1])
		f.emit(func(a *vm.Activation) { *at[complex128](a, to) = complex(*at[float64](a, x), *at[float64](a, y)) })
	case name == "ssa:deferstack":
		f.deferStack(f.offset(call))
	default:
		site, helper := f.callSite(call, f.builtinArguments(call.Common())), f.Unit.Builtin(name, f.pos)
		f.emit(func(a *vm.Activation) { a.CallHelper(site, helper) })
	}
}

// builtinArguments returns the slots that the helper for a built-in function takes.
func (f *function) builtinArguments(call *ssa.CallCommon) []vm.Slot {
	if !ir.NeedsFrame(ir.BuiltinName(call)) {
		return f.slotsOf(call.Args)
	}
	frame := f.routine.Variable(reflect.TypeFor[*vm.Frame]())
	f.emit(func(a *vm.Activation) { *at[*vm.Frame](a, frame.Offset) = a.Frame() })
	return []vm.Slot{frame}
}

// extreme writes min or max as a step for each argument after the first.
func (f *function) extreme(call *ssa.Call, name string) {
	t, args := f.Unit.TypeOf(call), call.Call.Args
	best := f.offset(args[0])
	for i := min(1, len(args)-1); i < len(args); i++ {
		to := f.offset(call)
		if i < len(args)-1 {
			to = f.routine.Variable(t).Offset // the result's slot may hold a later argument
		}
		f.emit(numbers[t.Kind()].extreme(name, to, best, f.offset(args[i])))
		best = to
	}
}

// elementLayout returns the layout of the elements of a slice, or of the bytes of a string.
func (f *function) elementLayout(v ssa.Value) rtype.Layout {
	if t := f.Unit.TypeOf(v); t.Kind() == reflect.Slice {
		return rtype.LayoutOf(t.Elem())
	}
	return rtype.LayoutOf(reflect.TypeFor[byte]())
}

func (f *function) makeSlice(v *ssa.MakeSlice) {
	to, elem, pc := f.offset(v), f.elementLayout(v), f.site()
	length, capacity := f.integer(v.Len).offset, f.integer(v.Cap).offset
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		s := rtype.Slice{Len: *at[int](a, length), Cap: *at[int](a, capacity)}
		vm.CheckMake(elem.Size(), s.Len, s.Cap)
		s.Data = elem.NewArray(s.Cap)
		*at[rtype.Slice](a, to) = s
	})
}

func (f *function) slice(v *ssa.Slice) {
	pointer, length, capacity := f.sequence(v.X)
	bounds := []integer{{offset: f.constant(0)}, {offset: length}, {offset: capacity}}
	for i, bound := range []ssa.Value{v.Low, v.High, v.Max} {
		if bound != nil {
			bounds[i] = f.integer(bound)
		}
	}
	low, high, limit := bounds[0].offset, bounds[1].offset, bounds[2].offset
	if v.Max == nil {
		bounds = bounds[:2]
	}
	check, pc := f.Unit.SliceCheck(v), f.site()
	fail := func(a *vm.Activation) {
		a.PC = pc
		args := []reflect.Value{integer{offset: capacity}.boxed(a)}
		for _, bound := range bounds {
			args = append(args, bound.boxed(a))
		}
		check(args)
	}
	to, stride, isString := f.offset(v), f.elementLayout(v).Size(), f.Unit.TypeOf(v).Kind() == reflect.String
	f.emit(func(a *vm.Activation) {
		i, j, k := *at[uintptr](a, low), *at[uintptr](a, high), *at[uintptr](a, limit)
		if i > j || j > k || k > *at[uintptr](a, capacity) {
			fail(a)
		}
		data := *at[unsafe.Pointer](a, pointer)
		if i < k { // or else the pointer might be to the next object in memory
			data = unsafe.Add(data, i*stride)
		}
		*at[unsafe.Pointer](a, to), *at[uintptr](a, to+lengthOffset) = data, j-i
		if !isString {
			*at[uintptr](a, to+capacityOffset) = k - i
		}
	})
}

// extend returns s with n more elements, and the address of the first of them.
func extend(s rtype.Slice, n int, elem rtype.Layout) (rtype.Slice, unsafe.Pointer) {
	if n > s.Cap-s.Len {
		s = elem.Grow(s, n)
	}
	first := unsafe.Add(s.Data, uintptr(s.Len)*elem.Size())
	s.Len += n
	return s, first
}

//go:noinline
func appendStep[T any](to, slice, x uintptr, elem rtype.Layout) vm.Step {
	return func(a *vm.Activation) {
		s, last := extend(*at[rtype.Slice](a, slice), 1, elem)
		*(*T)(last) = *at[T](a, x)
		*at[rtype.Slice](a, to) = s
	}
}

func (f *function) appendOne(call *ssa.Call) {
	to, slice, x, elem := f.offset(call), f.offset(call.Call.Args[0]), f.offset(f.appended[call]), f.elementLayout(call)
	if elem.Class != rtype.Other {
		f.emit(movers[elem.Class].append(to, slice, x, elem))
		return
	}
	pc := f.site() // elements that take no memory can be too many
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		s, last := extend(*at[rtype.Slice](a, slice), 1, elem)
		elem.Copy(last, a.At(x))
		*at[rtype.Slice](a, to) = s
	})
}

// elementsAt returns the slice or string at an offset, as a slice with no capacity.
func elementsAt(a *vm.Activation, offset uintptr) rtype.Slice {
	return rtype.Slice{Data: *at[unsafe.Pointer](a, offset), Len: *at[int](a, offset+lengthOffset)}
}

func (f *function) appendAll(call *ssa.Call) {
	to, slice, more := f.offset(call), f.offset(call.Call.Args[0]), f.offset(call.Call.Args[1])
	elem, pc := f.elementLayout(call), f.site()
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		s, added := *at[rtype.Slice](a, slice), elementsAt(a, more)
		if added.Len > 0 {
			room := rtype.Slice{Len: added.Len}
			s, room.Data = extend(s, added.Len, elem)
			elem.CopyAll(room, added)
		}
		*at[rtype.Slice](a, to) = s
	})
}

func (f *function) copy(call *ssa.Call) {
	count, to, from := f.offset(call), f.offset(call.Call.Args[0]), f.offset(call.Call.Args[1])
	elem := f.elementLayout(call.Call.Args[0])
	f.emit(func(a *vm.Activation) { *at[int](a, count) = elem.CopyAll(elementsAt(a, to), elementsAt(a, from)) })
}

func (f *function) mapOf(m ssa.Value) rtype.Map { return rtype.MapOf(f.Unit.TypeOf(m)) }

// key returns where the key of a map is.
func (f *function) key(v ssa.Value) uintptr {
	if !types.IsInterface(v.Type()) {
		return f.offset(v)
	}
	renewed := f.routine.Variable(f.Unit.TypeOf(v)).Offset
	f.convertWords(renewed, v, f.Unit.Machine.RenewWords(f.Unit.Real(v.Type())))
	return renewed
}

func (f *function) lookup(v *ssa.Lookup) {
	to, found := f.resultAndOK(v)
	zero := to.New()
	mapType, m, key, pc := f.mapOf(v.X), f.offset(v.X), f.key(v.Index), f.site()
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		elem, ok := mapType.Find(*at[unsafe.Pointer](a, m), a.At(key))
		if !ok {
			elem = zero
		}
		to.Copy(a.At(to.Offset), elem)
		*at[bool](a, found) = ok
	})
}

func (f *function) update(instr *ssa.MapUpdate) {
	mapType, m, key, value, pc := f.mapOf(instr.Map), f.offset(instr.Map), f.key(instr.Key), f.slot(instr.Value), f.site()
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		value.Copy(mapType.Assign(*at[unsafe.Pointer](a, m), a.At(key)), a.At(value.Offset))
	})
}

// startRange tells the iterator which slots the loop's keys and elements go to.
func (f *function) startRange(v *ssa.Range) {
	var offsets [2]uintptr // of the key and the element; 0, where no slot is, for one that is not used
	for _, next := range *v.Referrers() {
		for i, part := range ir.Defined(next)[1:] {
			if number, ok := f.registers.Of(part); ok {
				offsets[i] = f.slots[number].Offset
			}
		}
	}
	f.iterators[v] = f.routine.Variable(reflect.TypeFor[vm.Iterator]()).Offset
	start, iterator, collection := vm.Ranger(f.Unit.TypeOf(v.X)), f.iterators[v], f.offset(v.X)
	f.emit(func(a *vm.Activation) {
		var variables [2]unsafe.Pointer
		for i, offset := range offsets {
			if offset != 0 {
				variables[i] = a.At(offset)
			}
		}
		start(at[vm.Iterator](a, iterator), a.At(collection), variables[0], variables[1])
	})
}
