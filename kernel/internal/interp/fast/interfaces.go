package fast

import (
	"reflect"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

func (f *function) box(v *ssa.MakeInterface) {
	t := f.Unit.RealDynamic(v.X.Type())
	tab := f.Unit.Machine.TabOf(t, f.Unit.RealDynamic(v.Type()))
	to, x, pc := f.offset(v), f.slot(v.X), f.site() // the type may have been redefined without a method
	isDirect := rtype.IsDirect(t)
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		w := rtype.Words{Tab: tab()}
		if isDirect {
			w.Data = *at[unsafe.Pointer](a, x.Offset)
		} else {
			w.Data = x.New()
			x.Copy(w.Data, a.At(x.Offset))
		}
		*at[rtype.Words](a, to) = w
	})
}

// rebox converts from one interface type to another.
func (f *function) rebox(v, from ssa.Value) {
	f.convertWords(f.offset(v), from, f.Unit.Machine.ReboxWords(f.Unit.Real(from.Type()), f.Unit.RealDynamic(v.Type())))
}

func (f *function) convertWords(to uintptr, from ssa.Value, convert func(rtype.Words) rtype.Words) {
	x, pc := f.offset(from), f.site()
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		*at[rtype.Words](a, to) = convert(*at[rtype.Words](a, x))
	})
}

func (f *function) assert(v *ssa.TypeAssert) {
	if ir.ChecksMethodValue(v) {
		f.callHelper(v, f.Unit.Helper(v), v.X)
		return
	}
	t := f.Unit.RealDynamic(v.AssertedType)
	assert := f.Unit.Machine.AssertWords(f.Unit.Real(v.X.Type()), t, v.CommaOk)
	to, holds := f.resultAndOK(v)
	x, pc := f.offset(v.X), f.site()
	isInterface, isDirect := t.Kind() == reflect.Interface, rtype.IsDirect(t)
	f.emit(func(a *vm.Activation) {
		a.PC = pc
		w, ok := assert(*at[rtype.Words](a, x))
		switch {
		case isInterface:
			*at[rtype.Words](a, to.Offset) = w
		case isDirect:
			*at[unsafe.Pointer](a, to.Offset) = w.Data
		case ok:
			to.Copy(a.At(to.Offset), w.Data)
		default:
			to.Clear(a.At(to.Offset))
		}
		*at[bool](a, holds) = ok
	})
}
