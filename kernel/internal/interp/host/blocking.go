package host

import (
	"reflect"
	"runtime"
	"sync"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// This file lets an interrupt end a wait, and makes the goroutines that compiled code
// starts for a cell part of that cell.

func nothing() {}

type pullFunc = func(seq func(yield func() bool)) (next func() bool, stop func())

func (h *Host) asCoroutine(pull pullFunc) pullFunc {
	return func(seq func(yield func() bool)) (func() bool, func()) { return pull(h.Machine.Coroutine(seq)) }
}

func (h *Host) sync() symbols {
	m := h.Machine
	return symbols{
		"Mutex.Lock":      func(mu *sync.Mutex) { h.lock(mu) },
		"Mutex.Unlock":    func(mu *sync.Mutex) { h.unlock(mu) },
		"RWMutex.Lock":    func(mu *sync.RWMutex) { h.lock(mu) },
		"RWMutex.Unlock":  func(mu *sync.RWMutex) { h.unlock(mu) },
		"RWMutex.RLock":   func(mu *sync.RWMutex) { h.lock((*readSide)(mu)) },
		"RWMutex.RUnlock": func(mu *sync.RWMutex) { h.unlock((*readSide)(mu)) },
		"rlocker.Lock":    func(mu *readSide) { h.lock(mu) },
		"rlocker.Unlock":  func(mu *readSide) { h.unlock(mu) },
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

// A tryLocker is a mutex, or one side of it.
type tryLocker interface {
	sync.Locker
	TryLock() bool
}

type readSide sync.RWMutex

func (r *readSide) Lock()         { (*sync.RWMutex)(r).RLock() }
func (r *readSide) TryLock() bool { return (*sync.RWMutex)(r).TryRLock() }
func (r *readSide) Unlock()       { (*sync.RWMutex)(r).RUnlock() }

// readLockerType is that of what RWMutex.RLocker returns, for which readSide stands in.
var readLockerType = reflect.TypeOf(new(sync.RWMutex).RLocker())

func (h *Host) lock(mu tryLocker) {
	// A wait that can be interrupted costs a goroutine, which would hold the lock until the waiter had
	// woken, and so make others wait too. Most locks are free again once their holder has had a turn.
	const turns = 20
	for range turns {
		if mu.TryLock() {
			return
		}
		runtime.Gosched()
	}
	h.Machine.Block(mu.Lock, mu.Unlock)
}

func (h *Host) unlock(l tryLocker) {
	h.requireHeld(l)
	l.Unlock()
}

// requireHeld ends the cell where Go would end the process: on the way to unlocking a mutex that
// is not locked. One that can be taken from the other side was not held.
func (h *Host) requireHeld(l sync.Locker) {
	if reflect.TypeOf(l) == readLockerType {
		l = (*readSide)(reflect.ValueOf(l).UnsafePointer())
	}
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
	case *readSide:
		if writeSide := (*sync.RWMutex)(mu); writeSide.TryLock() {
			writeSide.Unlock()
			h.Machine.Abort(vm.Fatal, "sync: RUnlock of unlocked RWMutex")
		}
	}
}
