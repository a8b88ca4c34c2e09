package vm

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

const (
	// stackLimit keeps a goroutine well inside Go's own limit, past which the process dies.
	stackLimit = 240 << 20

	// cleanupTime is how long deferred calls may run after an interrupt.
	cleanupTime = 50 * time.Millisecond
)

// A thread is a goroutine that is running cell code.
type thread struct {
	g   rtype.Goroutine
	run *run

	mu     sync.Mutex // guards the growth of chains
	chains []*chain
	depth  int // how many chains are in use

	stopped atomic.Bool
	exit    *Fault    // why the goroutine is unwinding through runtime.Goexit
	cleanup time.Time // until when deferred calls may ignore the interrupt
	offered *Fault    // the panic that the next function entered may recover

	panicking bool // counted in run.panicking
}

// land records that the thread's panic, if it had one, has been recovered or reported.
func (t *thread) land() {
	if t.panicking {
		t.panicking = false
		t.run.panicking.Add(-1)
	}
}

func (m *Machine) recentSlot(g rtype.Goroutine) *atomic.Pointer[thread] {
	return &m.recent[uintptr(g)>>9%uintptr(len(m.recent))]
}

// thread returns the calling goroutine's thread, or nil.
func (m *Machine) thread() *thread {
	g := rtype.CurrentGoroutine()
	slot := m.recentSlot(g)
	if t := slot.Load(); t != nil && t.g == g {
		return t
	}
	t, ok := m.threads.Load(g)
	if !ok {
		return nil
	}
	slot.Store(t.(*thread))
	return t.(*thread)
}

// attach makes t the calling goroutine's thread.
func (m *Machine) attach(t *thread) {
	t.g = rtype.CurrentGoroutine()
	m.threads.Store(t.g, t)
}

func (m *Machine) detach(t *thread) {
	m.recentSlot(t.g).CompareAndSwap(t, nil)
	m.threads.Delete(t.g)
	t.land()
	t.run.leave(t)
}

// raise asks the thread to stop at its next loop, call or blocking operation.
func (t *thread) raise() {
	t.stopped.Store(true)
	t.raiseChains()
	time.AfterFunc(5*time.Millisecond, t.raiseChains) // for a function that was just registering Frame.Looping
}

func (t *thread) raiseChains() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, c := range t.chains {
		c.raise()
	}
}

// poll ends the goroutine if its run has been stopped.
func (t *thread) poll() {
	if t.stopped.Load() && time.Now().After(t.cleanup) {
		t.unwind()
	}
}

// unwind ends the goroutine of a stopped run. Goexit cannot be swallowed by compiled code that
// recovers, and costs little in deep recursion, where a panic costs much (see chainLength).
func (t *thread) unwind() {
	if t.exit == nil {
		t.exit = &Fault{Kind: t.run.fault.Load().Kind}
		t.cleanup = time.Now().Add(cleanupTime)
	}
	runtime.Goexit()
}

// abort ends the goroutine, and with it its run, for a cause that cannot be recovered from.
func (t *thread) abort(f *Fault) {
	t.exit = f
	runtime.Goexit()
}

func (t *thread) checkStack() {
	if t.depth > 1000 && rtype.StackUsed() > stackLimit {
		t.abort(&Fault{Kind: Fatal, Value: fmt.Sprintf(
			"stack overflow: the calls in progress need more than %d MB; check that the recursion ends, or use a loop",
			stackLimit>>20)})
	}
}

// Abort ends the calling goroutine and its cell, without running deferred calls.
func (m *Machine) Abort(kind FaultKind, value any) {
	f := &Fault{Kind: kind, Value: value}
	if t := m.thread(); t != nil {
		t.abort(f)
	}
	panic(f)
}
