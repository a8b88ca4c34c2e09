package rtype

import (
	"errors"
	"os"
	"os/exec"
	"reflect"
	"testing"
)

// The pool of stubs belongs to the process, so the test that empties it has a process to itself.
func TestReleasedStubsAreUsedAgain(t *testing.T) {
	if os.Getenv("STUB_TEST_CHILD") == "" {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "STUB_TEST_CHILD=1")
		if out, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	type count int
	ofInt, ofCount, ofText := reflect.ValueOf(func(*int) {}), reflect.ValueOf(func(*count) {}), reflect.ValueOf(func(*string) {})
	wasOfInt := map[Stub]bool{}
	for i := range 3 * stubCount {
		s, err := NewStub([]reflect.Value{ofInt, ofCount}[i%2])
		if err != nil {
			t.Fatalf("after %d stubs: %v", i, err)
		}
		if wasOfInt[s] && i < stubCount/4 {
			t.Fatalf("stub %d was used again while most were new", s)
		}
		wasOfInt[s] = true
		s.Release()
	}
	for {
		s, err := NewStub(ofText)
		if errors.Is(err, ErrNoStubs) {
			break
		}
		if wasOfInt[s] {
			t.Fatalf("stub %d went to a method of another structure", s)
		}
	}
}
