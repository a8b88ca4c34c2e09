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
			panic(runtimeError(fmt.Sprintf("runtime error: slice bounds out of range "+form+" with length %d", outer, limit)))
		case len(args) == 4:
			sink(make([]struct{}, limit)[low:high:outer])
		default:
			sink(make([]struct{}, limit)[low:high])
		}
		return nil
	}
}

// CheckShift is func(count) for a signed count.
func CheckShift(args []reflect.Value) []reflect.Value {
	sink(1 << args[0].Int())
	return nil
}
