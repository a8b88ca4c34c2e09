package vm

import (
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

// activity counts what threads are doing, to recognise a deadlock or a quiet moment.
type activity struct {
	threads, blocked, wakings atomic.Int64
	resting                   atomic.Int64 // threads that sleep, or wait at the gate
	gate                      gate
	expected                  atomic.Int64 // events from outside cell code that may yet wake a thread
}

// wake ends the calling thread's time as blocked.
func (a *activity) wake() {
	a.wakings.Add(1)
	a.blocked.Add(-1)
	a.passGate()
}

const (
	deadlockTick  = 50 * time.Millisecond
	deadlockTicks = 6

	// A thread that has been woken counts as blocked until it runs, which on an overloaded machine can
	// take long. So while the process has other work, a deadlock must last this many ticks.
	busyDeadlockTicks = 100
)

// ExpectEvents turns deadlock detection off until done is called, if it ever is: something other than
// cell code may call a cell's function, or use a channel that a cell made.
func (m *Machine) ExpectEvents() (done func()) {
	m.activity.expected.Add(1)
	return sync.OnceFunc(func() { m.activity.expected.Add(-1) })
}

type deadlockWatch struct{ wakings, ticks int64 }

// sees reports whether every thread has been blocked, and none has woken, for several ticks.
func (w *deadlockWatch) sees(a *activity) bool {
	w.ticks++
	wakings := a.wakings.Load()
	if a.expected.Load() > 0 || a.blocked.Load() < a.threads.Load() || wakings != w.wakings {
		*w = deadlockWatch{wakings: wakings}
	}
	return w.ticks >= busyDeadlockTicks || w.ticks >= deadlockTicks && isOnlyGoroutineAwake()
}

// isOnlyGoroutineAwake reports whether no goroutine of the process but the caller is running or ready to.
func isOnlyGoroutineAwake() bool {
	samples := []metrics.Sample{{Name: "/sched/goroutines/running:goroutines"}, {Name: "/sched/goroutines/runnable:goroutines"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64()+samples[1].Value.Uint64() <= 1
}

// waitFor counts the thread as blocked during wait, which returns false if the run has stopped first.
// The goroutine then ends. A foreign wait is one that compiled code may end.
func (t *thread) waitFor(isForeign bool, wait func(stopped <-chan struct{}) bool) {
	defer t.poll() // last, when the thread no longer counts as blocked
	activity := &t.machine.activity
	activity.blocked.Add(1)
	defer activity.wake()
	if isForeign {
		activity.expected.Add(1)
		defer activity.expected.Add(-1)
	}
	if !wait(t.run.stopped) {
		t.unwind()
	}
}

// Block calls wait, which only other cell code can end, in such a way that an interrupt still
// ends the caller. If it does, undo is called once wait has returned.
func (m *Machine) Block(wait, undo func()) {
	t := m.thread()
	if t == nil {
		wait()
		return
	}
	done := make(chan any)
	go func() {
		select {
		case done <- catch(wait):
		case <-t.run.stopped:
			undo()
		}
	}()
	var panicked any
	t.waitFor(false, func(stopped <-chan struct{}) bool {
		select {
		case panicked = <-done:
			return true
		case <-stopped:
			return false
		}
	})
	if panicked != nil {
		panic(panicked)
	}
}

// Settle waits for panics in the caller's fellow goroutines to be recovered or reported.
func (m *Machine) Settle() {
	if t := m.thread(); t != nil && !t.panicking {
		t.run.settle()
		t.poll()
	}
}

// Sleep is time.Sleep that an interrupt ends.
func (m *Machine) Sleep(d time.Duration) {
	t := m.thread()
	if t == nil {
		time.Sleep(d)
		return
	}
	interrupted := false
	m.activity.resting.Add(1)
	select {
	case <-time.After(d):
	case <-t.run.stopped:
		interrupted = true
	}
	m.activity.resting.Add(-1)
	m.activity.passGate()
	if interrupted {
		t.unwind()
	}
}
