package vm

import (
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"
	"weak"
)

// A Binding is what a top-level name stands for at run time. It outlives a redefinition that
// keeps the name's type, which is how earlier code sees the new definition.
type Binding struct {
	Func *Func // of a function or method

	// Of a variable:
	layout    reflect.Type
	storage   unsafe.Pointer
	followers []weak.Pointer[unsafe.Pointer] // the pointers through which code reaches it

	retired atomic.Pointer[string]
}

// Storage returns the address of a variable that has the layout of t.
func (b *Binding) Storage(t reflect.Type) unsafe.Pointer {
	if b.storage == nil {
		b.layout, b.storage = t, reflect.New(t).UnsafePointer()
	}
	return b.storage
}

// Follow keeps an addressable pointer pointing at the variable.
func (b *Binding) Follow(pointer reflect.Value) {
	follower := (*unsafe.Pointer)(pointer.Addr().UnsafePointer())
	*follower = b.Storage(pointer.Type().Elem())
	if len(b.followers) == cap(b.followers) {
		b.followers = slices.DeleteFunc(b.followers, func(w weak.Pointer[unsafe.Pointer]) bool { return w.Value() == nil })
	}
	b.followers = append(b.followers, weak.Make(follower))
}

// Renew makes the name stand for a new, zeroed variable. Pointers to the old one keep its value.
func (b *Binding) Renew() {
	if b.storage == nil {
		return
	}
	b.storage = reflect.New(b.layout).UnsafePointer()
	redirect(b.followers, b.storage)
}

func redirect(followers []weak.Pointer[unsafe.Pointer], to unsafe.Pointer) {
	for _, w := range followers {
		if follower := w.Value(); follower != nil {
			atomic.StorePointer(follower, to) // a goroutine of an earlier cell may be reading it
		}
	}
}

// Retire makes all code that uses b fail with a reason when it is next called.
func (m *Machine) Retire(b *Binding, reason string) {
	m.retired = append(m.retired, b.followers...)
	b.storage, b.followers = nil, nil
	b.retired.Store(&reason)
	if b.Func != nil {
		b.Func.withdraw(reason) // a method table may hold it for good
	}
	m.advance()
}

// ReleaseRetired lets go of the retired variables, unless code that may still use them is running.
// It must not be called at the same time as Retire.
func (m *Machine) ReleaseRetired() {
	if m.activity.threads.Load() == 0 {
		redirect(m.retired, nil)
		m.retired = nil
	}
}

// InUse returns the top-level names that running goroutines may come to: those in the function that each
// began with, and in the functions that it names in turn.
func (m *Machine) InUse() map[*Binding]bool {
	var todo []*Body
	for t := range m.threads.all {
		if !t.stopped.Load() {
			todo = append(todo, t.entry.Load())
		}
	}
	used := map[*Binding]bool{}
	for ; len(todo) > 0; todo = todo[1:] {
		if todo[0] == nil {
			continue
		}
		for _, b := range todo[0].Uses {
			if !used[b] && b.Func != nil {
				todo = append(todo, b.Func.body.Load())
			}
			used[b] = true
		}
	}
	return used
}
