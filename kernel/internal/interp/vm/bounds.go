package vm

import (
	"fmt"
	"reflect"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// These checks let the Go runtime word the panic, on stand-ins that take no memory.

// CheckIndex is func(index, length).
func CheckIndex(args []reflect.Value) []reflect.Value {
	standIn := make([]struct{}, args[1].Int())
	if args[0].CanInt() {
		sink(standIn[args[0].Int()])
	} else {
		sink(standIn[args[0].Uint()])
	}
	return nil
}

// CheckSlice returns func(limit, low, high[, max]). The limit is a length, or else a capacity.
func CheckSlice(isLength bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		limit, low, high := toInt(args[0]), toInt(args[1]), toInt(args[2])
		outer, form := high, "[:%d]"
		if len(args) == 4 {
			outer, form = toInt(args[3]), "[::%d]"
		}
		switch {
		case isLength && outer > limit:
			panic(runtimeError(fmt.Sprintf("runtime error: slice bounds out of range "+form+" with length %d", args[len(args)-1], limit)))
		case min(low, high, outer) < 0:
			sliceStandIn(limit, args[1:], toInt)
		default:
			sliceStandIn(limit, args[1:], func(v reflect.Value) uint64 { return v.Convert(reflect.TypeFor[uint64]()).Uint() })
		}
		return nil
	}
}

func sliceStandIn[T int | uint64](limit int, bounds []reflect.Value, read func(reflect.Value) T) {
	if standIn := make([]struct{}, limit); len(bounds) == 3 {
		sink(standIn[read(bounds[0]):read(bounds[1]):read(bounds[2])])
	} else {
		sink(standIn[read(bounds[0]):read(bounds[1])])
	}
}

// CheckLength is func(capacity, 0, length), for a make with a constant capacity.
func CheckLength(args []reflect.Value) []reflect.Value {
	CheckMake(1, toInt(args[2]), toInt(args[0]))
	return nil
}

// CheckShift is func(count) for a signed count.
func CheckShift(args []reflect.Value) []reflect.Value {
	sink(1 << args[0].Int())
	return nil
}
