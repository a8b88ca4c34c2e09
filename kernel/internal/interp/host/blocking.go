package host

import (
	"context"
	"sync"
	"time"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// This file lets an interrupt end a wait, and makes the goroutines that compiled code
// starts for a cell part of that cell.

func nothing() {}

// later returns a function that calls f as a goroutine of the calling cell.
func (h *Host) later(f func()) func() {
	start := h.Machine.Starter()
	return func() { start(f, nothing) }
}

func (h *Host) time() symbols {
	return symbols{
		"Sleep":     h.Machine.Sleep,
		"AfterFunc": func(d time.Duration, f func()) *time.Timer { return time.AfterFunc(d, h.later(f)) },
	}
}

func (h *Host) context() symbols {
	return symbols{
		"AfterFunc": func(ctx context.Context, f func()) func() bool { return context.AfterFunc(ctx, h.later(f)) },
	}
}

func (h *Host) native() symbols {
	pull := h.Packages.Symbols(catalogue.Native)["Pull"].Interface().(func(func(func() bool)) (func() bool, func()))
	return symbols{
		"Pull": func(seq func(yield func() bool)) (func() bool, func()) { return pull(h.Machine.Coroutine(seq)) },
	}
}

func (h *Host) sync() symbols {
	m := h.Machine
	lock := func(try func() bool, lock, unlock func()) {
		if !try() {
			m.Block(lock, unlock)
		}
	}
	// Go ends the process when an unlocked mutex is unlocked. One that can be taken was not held.
	unlock := func(try func() bool, undo, unlock func(), complaint string) {
		if try() {
			undo()
			m.Abort(vm.Fatal, complaint)
		}
		unlock()
	}
	return symbols{
		"Mutex.Lock":    func(mu *sync.Mutex) { lock(mu.TryLock, mu.Lock, mu.Unlock) },
		"RWMutex.Lock":  func(mu *sync.RWMutex) { lock(mu.TryLock, mu.Lock, mu.Unlock) },
		"RWMutex.RLock": func(mu *sync.RWMutex) { lock(mu.TryRLock, mu.RLock, mu.RUnlock) },
		"Mutex.Unlock":  func(mu *sync.Mutex) { unlock(mu.TryLock, mu.Unlock, mu.Unlock, "sync: unlock of unlocked mutex") },
		"RWMutex.Unlock": func(mu *sync.RWMutex) {
			unlock(mu.TryRLock, mu.RUnlock, mu.Unlock, "sync: Unlock of unlocked RWMutex")
		},
		"RWMutex.RUnlock": func(mu *sync.RWMutex) {
			unlock(mu.TryLock, mu.Unlock, mu.RUnlock, "sync: RUnlock of unlocked RWMutex")
		},
		"Cond.Wait": func(c *sync.Cond) { m.Block(c.Wait, c.L.Unlock) },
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
