package vm

import (
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// Builtins holds the built-in functions that need only their arguments.
var Builtins = map[string]rtype.Implementation{
	"append": appendSlice,
	"cap":    func(a []reflect.Value) []reflect.Value { return results(reflect.ValueOf(a[0].Cap())) },
	"len":    func(a []reflect.Value) []reflect.Value { return results(reflect.ValueOf(a[0].Len())) },
	"clear":  func(a []reflect.Value) []reflect.Value { a[0].Clear(); return nil },
	"close":  func(a []reflect.Value) []reflect.Value { a[0].Close(); return nil },
	"copy":   func(a []reflect.Value) []reflect.Value { return results(reflect.ValueOf(reflect.Copy(a[0], a[1]))) },
	"delete": func(a []reflect.Value) []reflect.Value { a[0].SetMapIndex(a[1], reflect.Value{}); return nil },
	"panic":  Panic,
	"min":    func(a []reflect.Value) []reflect.Value { return extreme(a, false) },
	"max":    func(a []reflect.Value) []reflect.Value { return extreme(a, true) },

	"real":    func(a []reflect.Value) []reflect.Value { return part(a[0], real(a[0].Complex())) },
	"imag":    func(a []reflect.Value) []reflect.Value { return part(a[0], imag(a[0].Complex())) },
	"complex": makeComplex,

	"ssa:wrapnilchk": checkValueReceiver,
}

const errTooLong = runtimeError("runtime error: growslice: len out of range")

func appendSlice(args []reflect.Value) []reflect.Value {
	if args[1].Kind() == reflect.String {
		return results(reflect.ValueOf(append(args[0].Bytes(), args[1].String()...)))
	}
	if args[0].Len()+args[1].Len() < 0 { // only elements that take no memory can be so many
		panic(errTooLong)
	}
	return results(reflect.AppendSlice(args[0], args[1]))
}

// extreme is min, or with greatest max.
func extreme(args []reflect.Value, greatest bool) []reflect.Value {
	best := args[0]
	for _, v := range args[1:] {
		low, high := v, best
		if greatest {
			low, high = best, v
		}
		var better bool
		switch {
		case v.CanInt():
			better = low.Int() < high.Int()
		case v.CanUint():
			better = low.Uint() < high.Uint()
		case v.CanFloat():
			x, y := low.Float(), high.Float()
			better = math.IsNaN(v.Float()) || x < y || x == y && math.Signbit(x)
		default:
			better = low.String() < high.String()
		}
		if better {
			best = v
		}
	}
	return results(best)
}

func part(of reflect.Value, x float64) []reflect.Value {
	if of.Kind() == reflect.Complex64 {
		return results(reflect.ValueOf(float32(x)))
	}
	return results(reflect.ValueOf(x))
}

func makeComplex(args []reflect.Value) []reflect.Value {
	z := complex(args[0].Float(), args[1].Float())
	if args[0].Kind() == reflect.Float32 {
		return results(reflect.ValueOf(complex64(z)))
	}
	return results(reflect.ValueOf(z))
}

func checkValueReceiver(args []reflect.Value) []reflect.Value {
	if args[0].IsNil() {
		panic(nilReceiverError(args[1].String(), args[2].String()))
	}
	return args[:1]
}

func nilReceiverError(typeName, method string) runtimeError {
	_, unqualified, _ := strings.Cut(typeName, ".")
	return runtimeError(fmt.Sprintf("value method %s.%s called using nil *%s pointer", typeName, method, unqualified))
}

// Print returns the built-in print, or with line println.
func Print(w io.Writer, line bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		var b []byte
		for i, v := range args {
			if line && i > 0 {
				b = append(b, ' ')
			}
			if v.Kind() == reflect.Struct {
				v = v.Field(0) // an interface or a function
			}
			switch v.Kind() {
			case reflect.Interface:
				w := rtype.WordsOf(v)
				b = fmt.Appendf(b, "(%p,%p)", w.Tab, w.Data)
			case reflect.Slice:
				b = fmt.Appendf(b, "[%d/%d]%p", v.Len(), v.Cap(), v.UnsafePointer())
			case reflect.Pointer, reflect.Map, reflect.Chan, reflect.Func:
				b = fmt.Appendf(b, "%p", v.UnsafePointer())
			default:
				b = fmt.Append(b, v)
			}
		}
		if line {
			b = append(b, '\n')
		}
		_, _ = w.Write(b) // print has no way to fail
		return nil
	}
}

// toInt reads an integer of any type as a length or an index. One that is too large stays so.
func toInt(v reflect.Value) int {
	if v.CanInt() {
		return int(v.Int())
	}
	return int(min(v.Uint(), math.MaxInt))
}

// MaxBytes bounds one allocation. Go's own limit is far beyond any memory,
// and a request between the two ends the process.
const MaxBytes = 1 << 39

// MakeSlice returns func(len, cap) T.
func MakeSlice(t reflect.Type) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		length, capacity := toInt(args[0]), toInt(args[1])
		CheckMake(t.Elem().Size(), length, capacity)
		return results(reflect.MakeSlice(t, length, capacity))
	}
}

// CheckMake panics if no slice can be made with so many elements of a size.
func CheckMake(size uintptr, length, capacity int) {
	limit := math.MaxInt
	if size > 0 {
		limit = MaxBytes / int(size)
	}
	if length < 0 || length > limit {
		panic(runtimeError("runtime error: makeslice: len out of range"))
	}
	if capacity < length || capacity > limit {
		panic(runtimeError("runtime error: makeslice: cap out of range"))
	}
}

// MakeMap returns func([size]) T.
func MakeMap(t reflect.Type) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		if len(args) == 0 {
			return results(reflect.MakeMap(t))
		}
		return results(reflect.MakeMapWithSize(t, toInt(args[0])))
	}
}

// MakeChan returns func(size) T.
func MakeChan(t reflect.Type) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		size := toInt(args[0])
		if size < 0 {
			panic(runtimeError("makechan: size out of range"))
		}
		return results(rtype.MarkedChan(t, size))
	}
}

// Reinterpret is func(T) U for two types of one layout.
func Reinterpret(args []reflect.Value) []reflect.Value { return args }

// Convert returns func(T) U for the conversions that are not left to yaegi.
func Convert(to reflect.Type) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		switch v := args[0]; {
		// reflect would round these twice.
		case to.Kind() == reflect.Float32 && v.CanInt():
			return results(reflect.ValueOf(float32(v.Int())))
		case to.Kind() == reflect.Float32 && v.CanUint():
			return results(reflect.ValueOf(float32(v.Uint())))
		// reflect would go through 64 bits, and so give another result than the processor's out of range.
		case v.CanFloat():
			return results(reflect.ValueOf(truncate(v.Float(), to.Kind())))
		case to.Kind() == reflect.Pointer:
			if n := to.Elem().Len(); v.Len() < n {
				panic(runtimeError(fmt.Sprintf(
					"runtime error: cannot convert slice with length %d to array or pointer to array with length %d", v.Len(), n)))
			}
			return results(reflect.ValueOf(v.UnsafePointer()))
		default:
			return results(v.Convert(to))
		}
	}
}

// truncate converts x to an integer of fewer than 64 bits.
func truncate(x float64, to reflect.Kind) any {
	switch to {
	case reflect.Int8:
		return int8(x)
	case reflect.Int16:
		return int16(x)
	case reflect.Int32:
		return int32(x)
	case reflect.Uint8:
		return uint8(x)
	case reflect.Uint16:
		return uint16(x)
	}
	return uint32(x)
}

// FieldAt returns func(*S) *F, the address of the field at an offset.
func FieldAt(offset uintptr) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		if args[0].IsNil() {
			panic(NilPointer)
		}
		return results(reflect.ValueOf(unsafe.Add(args[0].UnsafePointer(), offset)))
	}
}

// ElementAt is func([]E or *[N]E, index) *E, the address of an element.
func ElementAt(args []reflect.Value) []reflect.Value {
	elements := args[0]
	if elements.Kind() == reflect.Pointer {
		elements = ArrayView(args)[0]
	}
	CheckIndex(results(args[1], reflect.ValueOf(elements.Len())))
	return results(elements.Index(toInt(args[1])).Addr())
}

// ArrayView is func(*[N]E) []E, the whole array as a slice.
func ArrayView(args []reflect.Value) []reflect.Value {
	if args[0].IsNil() {
		panic(NilPointer)
	}
	return results(args[0].Elem().Slice(0, args[0].Elem().Len()))
}
