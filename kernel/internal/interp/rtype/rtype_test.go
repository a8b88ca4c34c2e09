package rtype

import (
	"encoding/json"
	"fmt"
	"reflect"
	"runtime"
	"testing"
	"unsafe"
)

func TestVerify(t *testing.T) {
	if err := Verify(); err != nil {
		t.Fatal(err)
	}
}

type list struct {
	Value  int `json:"v"`
	hidden string
	Next   *list
}

func TestRecursiveStructActsAsTheCompiledOne(t *testing.T) {
	fields := func(next reflect.Type) []reflect.StructField {
		return []reflect.StructField{
			{Name: "Value", Type: reflect.TypeFor[int](), Tag: `json:"v"`},
			{Name: "hidden", PkgPath: "rtype", Type: reflect.TypeFor[string]()},
			{Name: "Next", Type: next},
		}
	}
	d := Declare(Spec{String: "rtype.list", Named: true, PkgPath: "rtype", Like: StructOf(fields(reflect.TypeFor[*byte]()))})
	d.SetUnderlying(StructOf(fields(reflect.PointerTo(d.Type()))))
	runtime.GC()

	compiled := list{1, "a", &list{2, "b", nil}}
	made := At(d.Type(), unsafe.Pointer(&compiled)).Interface()
	if got, want := fmt.Sprintf("%#v", made), fmt.Sprintf("%#v", compiled); got != want {
		t.Errorf("printed %s, want %s", got, want)
	}
	got, _ := json.Marshal(made)
	want, _ := json.Marshal(compiled)
	if string(got) != string(want) {
		t.Errorf("encoded %s, want %s", got, want)
	}
}

func TestErasedMapFindsCompiledKeys(t *testing.T) {
	type key struct {
		a, b int16
		s    string
		i    any
	}
	m := map[key]int{}
	for i := range 100 {
		m[key{int16(i), 1, "s", i}] = i
	}
	twin := Cast(reflect.ValueOf(m), Erase(reflect.TypeOf(m)))
	for k, want := range m {
		if got := twin.MapIndex(Cast(reflect.ValueOf(k), twin.Type().Key())); !got.IsValid() || got.Int() != int64(want) {
			t.Fatalf("key %v gave %v", k, got)
		}
	}
}

func TestEveryPartOfTheRowOfStubs(t *testing.T) {
	for _, i := range []Stub{stubCount / 2, stubCount - 1} {
		f := func(a, b int) int { return a*b + int(i) }
		closures[i] = FuncPointer(reflect.ValueOf(f))
		code := i.code()
		call := At(reflect.TypeOf(f), unsafe.Pointer(new(&code))).Interface().(func(int, int) int)
		if got := call(6, 7); got != 42+int(i) {
			t.Errorf("stub %d returned %d", i, got)
		}
	}
}

func TestLineageIsInherited(t *testing.T) {
	l, other := NewLineage(), NewLineage()
	seen := make(chan [2]bool)
	go func() {
		l.Join()
		go func() { seen <- [2]bool{l.Includes(), other.Includes()} }()
	}()
	if got := <-seen; got != [2]bool{true, false} || l.Includes() {
		t.Errorf("child is in %v; parent in %v", got, l.Includes())
	}
}
