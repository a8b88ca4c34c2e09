package host

import (
	"reflect"
	"sync"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// This file lets an interrupt end a wait, and makes the goroutines that compiled code
// starts for a cell part of that cell.

func nothing() {}

func (h *Host) native() symbols {
	pull := h.Packages.Symbols(catalogue.Native)["Pull"].Interface().(func(func(func() bool)) (func() bool, func()))
	return symbols{
		"Pull": func(seq func(yield func() bool)) (func() bool, func()) { return pull(h.Machine.Coroutine(seq)) },
	}
}

func (h *Host) sync() symbols {
	m := h.Machine
	return symbols{
		"Locker.Lock":     h.lock,
		"Locker.Unlock":   h.unlock,
		"Mutex.Lock":      func(mu *sync.Mutex) { h.lock(mu) },
		"Mutex.Unlock":    func(mu *sync.Mutex) { h.unlock(mu) },
		"RWMutex.Lock":    func(mu *sync.RWMutex) { h.lock(mu) },
		"RWMutex.Unlock":  func(mu *sync.RWMutex) { h.unlock(mu) },
		"RWMutex.RLock":   func(mu *sync.RWMutex) { h.lock(mu.RLocker()) },
		"RWMutex.RUnlock": func(mu *sync.RWMutex) { h.unlock(mu.RLocker()) },
		"Cond.Wait": func(c *sync.Cond) {
			h.requireHeld(c.L) // Wait starts by unlocking it
			m.Block(c.Wait, c.L.Unlock)
		},
		"WaitGroup.Wait": func(wg *sync.WaitGroup) {
			m.Block(wg.Wait, nothing)
			m.Settle()
		},
		"WaitGroup.Go": func(wg *sync.WaitGroup, f func()) {
			wg.Add(1)
			m.Starter()(f, wg.Done)
		},
	}
}

var readLockerType = reflect.TypeOf(new(sync.RWMutex).RLocker())

// readSideOf returns the mutex whose RLocker l is, or nil.
func readSideOf(l sync.Locker) *sync.RWMutex {
	if reflect.TypeOf(l) != readLockerType {
		return nil
	}
	return reflect.ValueOf(l).Convert(reflect.TypeFor[*sync.RWMutex]()).Interface().(*sync.RWMutex)
}

func (h *Host) lock(l sync.Locker) {
	var taken bool
	switch mu := l.(type) {
	case *sync.Mutex:
		taken = mu.TryLock()
	case *sync.RWMutex:
		taken = mu.TryLock()
	default:
		if readSideOf(l) == nil {
			l.Lock() // a cell's own type, whose method runs on this goroutine as any other does
			return
		}
		taken = readSideOf(l).TryRLock()
	}
	if !taken {
		h.Machine.Block(l.Lock, l.Unlock)
	}
}

func (h *Host) unlock(l sync.Locker) {
	h.requireHeld(l)
	l.Unlock()
}

// requireHeld ends the cell where Go would end the process: on the way to unlocking a mutex that
// is not locked. One that can be taken from the other side was not held.
func (h *Host) requireHeld(l sync.Locker) {
	switch mu := l.(type) {
	case *sync.Mutex:
		if mu.TryLock() {
			mu.Unlock()
			h.Machine.Abort(vm.Fatal, "sync: unlock of unlocked mutex")
		}
	case *sync.RWMutex:
		if mu.TryRLock() {
			mu.RUnlock()
			h.Machine.Abort(vm.Fatal, "sync: Unlock of unlocked RWMutex")
		}
	default:
		if mu := readSideOf(l); mu != nil && mu.TryLock() {
			mu.Unlock()
			h.Machine.Abort(vm.Fatal, "sync: RUnlock of unlocked RWMutex")
		}
	}
}
