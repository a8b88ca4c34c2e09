package vm

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// cleanupTime is how long deferred calls may run after an interrupt.
const cleanupTime = 50 * time.Millisecond

// A thread is a goroutine that is running cell code.
type thread struct {
	machine   *Machine
	goroutine atomic.Pointer[byte] // an rtype.Goroutine
	run       *run
	index     int  // in run.threads
	isAlone   bool // a host's call, and no other thread has been of its run

	mu     sync.Mutex // guards the growth of chains
	chains []*chain
	depth  int     // how many chains are in use
	large  uintptr // the sum of Body.Large over them
	spare  [64]*Activation
	entry  atomic.Pointer[Body] // the outermost function

	flagged atomic.Bool // the thread should call heed
	stopped atomic.Bool
	exit    *Fault    // why the goroutine is unwinding through runtime.Goexit
	cleanup time.Time // until when deferred calls may ignore the interrupt
	offered *Fault    // the panic that the next function entered may recover

	panicking bool // counted in run.panicking
}

// endPanic records that the thread's panic, if it had one, has been recovered or reported.
func (t *thread) endPanic() {
	if t.panicking {
		t.panicking = false
		t.run.panicking.Add(-1)
	}
}

// thread returns the calling goroutine's thread, or nil.
func (m *Machine) thread() *thread { return m.threads.find(rtype.CurrentGoroutine()) }

// attach makes t the calling goroutine's thread.
func (m *Machine) attach(t *thread) {
	m.threads.add(rtype.CurrentGoroutine(), t)
	m.activity.passGate()
}

func (m *Machine) detach(t *thread) {
	m.threads.remove(t)
	t.endPanic()
	t.run.leave(t)
}

// stop asks the thread to end at its next loop, call or blocking operation.
func (t *thread) stop() {
	t.stopped.Store(true)
	t.flag()
}

// flag has the thread call heed at its next loop or call.
func (t *thread) flag() {
	t.flagged.Store(true)
	t.flagChains()
	time.AfterFunc(5*time.Millisecond, t.flagChains) // for a function that was just registering Frame.Looping
}

func (t *thread) flagChains() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, c := range t.chains {
		c.flag()
	}
}

func (t *thread) poll() {
	if t.flagged.Load() {
		t.heed()
	}
}

// heed waits out a pause, and ends the goroutine if its run has been stopped.
func (t *thread) heed() {
	t.flagged.Store(false) // first, so that no new flag is lost
	t.machine.activity.passGate()
	if t.stopped.Load() {
		t.flagged.Store(true)
		if time.Now().After(t.cleanup) {
			t.unwind()
		}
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

// checkStack ends the goroutine if its stack, with some bytes of activations, is past the limit.
func (t *thread) checkStack(bytes uintptr) {
	if rtype.StackUsed()+bytes > t.machine.StackLimit {
		t.abort(&Fault{Kind: Fatal, Value: fmt.Sprintf(
			"stack overflow: the calls in progress need more than %d MB; check that the recursion ends, or use a loop",
			t.machine.StackLimit>>20)})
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
