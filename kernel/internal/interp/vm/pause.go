package vm

import (
	"sync"
	"sync/atomic"
)

// A gate holds threads back while the kernel looks at or changes what they share.
type gate struct {
	isShut atomic.Bool
	mu     sync.RWMutex // locked while it is shut
}

func (g *gate) shut() {
	g.mu.Lock()
	g.isShut.Store(true)
}

func (g *gate) open() {
	g.isShut.Store(false)
	g.mu.Unlock()
}

// passGate waits while the gate is shut. A thread counts itself as running before it looks at the gate,
// and the kernel shuts the gate before it counts, so one of them is sure to see the other.
func (a *activity) passGate() {
	if a.gate.isShut.Load() { // all that is inlined
		a.waitAtGate()
	}
}

func (a *activity) waitAtGate() {
	for a.gate.isShut.Load() {
		a.resting.Add(1)
		a.gate.mu.RLock()
		a.gate.mu.RUnlock() //nolint:staticcheck // taking the lock is the wait
		a.resting.Add(-1)
	}
}

// WhileQuiet calls f if no cell code is running, other than to wait for a channel or a lock, and reports
// whether it did. No cell code runs until f returns, so f must not call any.
func (m *Machine) WhileQuiet(f func()) bool {
	a := &m.activity
	a.gate.shut()
	defer a.gate.open()
	if a.blocked.Load() < a.threads.Load() {
		return false
	}
	f()
	return true
}

// whilePaused calls f with every thread stopped at its next loop or call. One that stays in compiled code,
// as when it reads from the network, is not waited for: it stops as soon as it comes back.
func (m *Machine) whilePaused(f func()) {
	a := &m.activity
	a.gate.shut()
	defer a.gate.open()
	for t := range m.threads.all {
		t.flag()
	}
	await(stopTime, func() bool { return a.blocked.Load()+a.resting.Load() >= a.threads.Load() })
	f()
}
