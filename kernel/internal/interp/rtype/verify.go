package rtype

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"unsafe"
)

// mapProbe has one method, so that the end of its tail can be recognised.
type mapProbe map[int]int

func (mapProbe) Probe() {}

// tailSizes gives the size of each kind's tail. A map's changes between Go releases, and is measured.
var tailSizes = sync.OnceValue(func() *[reflect.UnsafePointer + 1]uintptr {
	sizes := [reflect.UnsafePointer + 1]uintptr{
		reflect.Pointer: word, reflect.Slice: word, reflect.Func: word, reflect.Chan: 2 * word, reflect.Array: 3 * word,
		reflect.Struct: unsafe.Sizeof(structTail{}), reflect.Interface: unsafe.Sizeof(interfaceTail{}),
	}
	tail := headerOf(reflect.TypeFor[mapProbe]()).tail()
	for size := 4 * word; size < 16*word; size += word {
		if u := (*uncommon)(unsafe.Add(tail, size)); u.methods == 1 && u.exported == 1 {
			sizes[reflect.Map] = size
			return &sizes
		}
	}
	panic("map types have an unknown layout")
})

// Verify reports whether the Go runtime in this executable is laid out as this package assumes.
var Verify = sync.OnceValue(func() (err error) {
	if !supported {
		return errors.New("cells run on amd64 and arm64 processors only, not on " + runtime.GOARCH)
	}
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("cells cannot run on %s (%v); build Walkbook with Go 1.26", runtime.Version(), r)
		}
	}()
	verifyKinds()
	verifyMethods()
	verifyCalls()
	verifyMaps()
	assume(IsMarked(MarkedChan(reflect.TypeFor[chan int](), 0)) && !IsMarked(reflect.ValueOf(make(chan int))), "channels")
	assume(StackUsed() < 1<<30, "stack bounds")
	return nil
})

func assume(holds bool, what string) {
	if !holds {
		panic("unknown layout of " + what)
	}
}

// verifyKinds gives a value of each kind a new type, and looks at it through reflect.
func verifyKinds() {
	one := 1
	for _, sample := range []any{7, "s", &one, []int{1}, [2]int8{1, 2}, map[string]int{"k": 1},
		struct{ A, B int16 }{1, 2}, make(chan int), func(int, string) bool { return true }} {
		v := reflect.ValueOf(sample)
		t := Declare(Spec{String: "probe.T", Named: true, PkgPath: "probe", Like: v.Type()}).Type()
		what := v.Kind().String() + " types"
		assume(t.Name() == "T" && t.PkgPath() == "probe" && t.Size() == v.Type().Size() && t.ConvertibleTo(v.Type()), what)
		assume(IsDirect(t) == (t.Size() == word && headerOf(t).ptrBytes == word), what)
		assume(fmt.Sprint(At(t, Address(Cast(v, t))).Interface()) == fmt.Sprint(sample), what)
	}
}

// verifyMethods calls a made method through a compiled interface.
func verifyMethods() {
	text := reflect.TypeFor[string]()
	made := reflect.MakeFunc(reflect.TypeFor[func(*string) string](), func(in []reflect.Value) []reflect.Value {
		return []reflect.Value{reflect.ValueOf(in[0].Elem().String() + "!")}
	})
	stub, err := NewStub(made)
	assume(err == nil, "stubs")
	d := Declare(Spec{String: "probe.T", Named: true, PkgPath: "probe", Like: text, Methods: 1})
	d.SetMethods([]Method{{Name: "String", Type: reflect.TypeFor[func() string](), ViaInterface: stub, Direct: stub}}, nil)
	s, ok := Cast(reflect.ValueOf("made"), d.Type()).Interface().(fmt.Stringer)
	assume(ok && s.String() == "made!", "methods")
}

// verifyCalls passes values of several sizes in registers.
func verifyCalls() {
	type record struct {
		Text, Joined string
		Scale, Half  float32
		Count        int8
	}
	f := reflect.ValueOf(func(scale float32, text string, count int8) (float32, string) {
		return scale / 2, fmt.Sprint(text, count)
	})
	caller := SignatureOf(f.Type()).Caller(
		[]uintptr{unsafe.Offsetof(record{}.Scale), unsafe.Offsetof(record{}.Text), unsafe.Offsetof(record{}.Count)},
		[]uintptr{unsafe.Offsetof(record{}.Half), unsafe.Offsetof(record{}.Joined)})
	r := (*record)(LayoutOf(reflect.TypeFor[record]()).New())
	r.Scale, r.Text, r.Count = 3, "n", -1
	caller.Call(FuncPointer(f), unsafe.Pointer(r))
	assume(r.Half == 1.5 && r.Joined == "n-1", "calls")
}

func verifyMaps() {
	m := reflect.ValueOf(map[string]int{"k": 7})
	var entries Entries
	MapOf(m.Type()).Start(m.UnsafePointer(), &entries)
	key, elem := entries.Next()
	assume(*(*string)(key) == "k" && *(*int)(elem) == 7, "loops over maps")
}
