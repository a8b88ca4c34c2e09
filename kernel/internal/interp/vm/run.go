package vm

import (
	"context"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// stopTime is how long a stopped cell's goroutines get to end. One that is inside compiled
	// code is then left behind, and ends as soon as it returns from it.
	stopTime = 120 * time.Millisecond

	// lingerTime is how long a cell waits for goroutines it has just started, in case they fail.
	lingerTime = 10 * time.Millisecond
)

// A run is the execution of one cell, with the goroutines that it starts.
type run struct {
	machine *Machine
	context context.Context // nil outside a cell
	cancel  context.CancelFunc

	interrupt <-chan struct{} // closed once the caller wants the cell stopped; nil outside a cell

	fault   atomic.Pointer[Fault]
	stopped chan struct{} // closed once fault is set

	mu        sync.Mutex
	over      bool // nobody is waiting to hear of a fault
	threads   []*thread
	panicking atomic.Int32 // threads that have made deferred calls under a panic still in flight
}

func (m *Machine) newRun(cancel context.CancelFunc) *run {
	return &run{machine: m, cancel: cancel, over: cancel == nil, stopped: make(chan struct{})}
}

// Run calls main on a new goroutine and returns what stopped it, if anything did. Cancelling ctx
// interrupts it. Goroutines outlive a cell that succeeds, unless it is a whole program.
func (m *Machine) Run(ctx context.Context, program bool, main func(context.Context)) *Fault {
	// Code must see the interrupt before it sees its context end, or it would store half a result.
	cellCtx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	r := m.newRun(cancel)
	r.context, r.interrupt = cellCtx, ctx.Done()
	m.current.Store(r)
	if ctx.Err() != nil {
		r.stop(&Fault{Kind: Interrupted})
	}
	ended := make(chan struct{})
	first := r.start(true, func() { main(cellCtx) }, func() { close(ended) })

	r.wait(ctx, ended)
	if r.fault.Load() == nil && !program {
		await(lingerTime, r.isIdle)
		r.settle()
	}
	r.mu.Lock()
	r.over = true
	fault := r.fault.Load()
	r.mu.Unlock()
	if fault == nil && !program {
		return nil
	}
	r.stop(&Fault{Kind: Exited})
	await(stopTime, r.isIdle)
	select {
	case <-ended:
		if fault != nil && len(fault.Trace) == 0 && first.exit != nil {
			return &Fault{Kind: fault.Kind, Value: fault.Value, Trace: first.exit.Trace, Omitted: first.exit.Omitted}
		}
	default:
	}
	return fault
}

// Aside calls f, which may call cell code, apart from any cell. It gives up when ctx ends.
func (m *Machine) Aside(ctx context.Context, f func()) {
	r, ended := m.newRun(func() {}), make(chan struct{})
	r.start(true, f, func() { close(ended) })
	r.wait(ctx, ended)
}

// Context returns the context of the run that started the calling goroutine, with the values of the one
// that Run was given. It is nil if the goroutine is not in a cell's code, or is in a host's call to that.
func (m *Machine) Context() context.Context {
	if t := m.thread(); t != nil {
		return t.run.context
	}
	return nil
}

// HeedInterrupt ends the caller if its cell's context has ended. Whatever the host supplies may
// watch that context, and return early before Run has woken to stop the cell.
func (m *Machine) HeedInterrupt() {
	t := m.thread()
	if t == nil {
		return
	}
	r := t.run
	select {
	case <-r.interrupt:
		r.mu.Lock()
		over := r.over
		r.mu.Unlock()
		if !over {
			r.stop(&Fault{Kind: Interrupted})
		}
		t.poll()
	default:
	}
}

// wait returns when the cell's own goroutine has ended or the run is stopped.
func (r *run) wait(ctx context.Context, ended <-chan struct{}) {
	tick := time.NewTicker(deadlockTick)
	defer tick.Stop()
	var watch deadlockWatch
	for {
		select {
		case <-ended:
			return
		case <-r.stopped:
			return
		case <-ctx.Done():
			r.stop(&Fault{Kind: Interrupted})
		case <-tick.C:
			if watch.sees(&r.machine.activity) {
				r.stop(&Fault{Kind: Fatal, Value: "all goroutines are asleep - deadlock!"})
			}
		}
	}
}

// await returns once done is true, or the limit has passed.
func await(limit time.Duration, done func() bool) {
	deadline := time.Now().Add(limit)
	for pause := 20 * time.Microsecond; !done() && time.Now().Before(deadline); pause = min(2*pause, 2*time.Millisecond) {
		time.Sleep(pause)
	}
}

func (r *run) isIdle() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.threads) == 0
}

// settle waits for panics in other goroutines to be recovered or reported. A deferred wg.Done releases
// the waiter while the panic is still in flight, and the cell must not be taken to have succeeded.
func (r *run) settle() {
	await(stopTime, func() bool { return r.panicking.Load() == 0 })
}

func (r *run) newThread() *thread { return &thread{machine: r.machine, run: r} }

// join counts t as running. A thread that is alone is in its run from the first, and stays there
// between visits, which saves each a lock.
func (r *run) join(t *thread) {
	r.machine.activity.threads.Add(1)
	if !t.isAlone {
		r.add(t)
	}
}

func (r *run) leave(t *thread) {
	r.machine.activity.threads.Add(-1)
	if !t.isAlone {
		r.remove(t)
	}
}

func (r *run) add(t *thread) {
	r.mu.Lock()
	defer r.mu.Unlock()
	t.index = len(r.threads)
	r.threads = append(r.threads, t)
	if r.fault.Load() != nil {
		t.stopped.Store(true)
		t.flagged.Store(true)
	}
}

func (r *run) remove(t *thread) {
	r.mu.Lock()
	defer r.mu.Unlock()
	last := len(r.threads) - 1
	r.threads[t.index] = r.threads[last]
	r.threads[t.index].index = t.index
	r.threads[last] = nil
	r.threads = r.threads[:last]
}

// start calls f on a new thread, and ended after it.
func (r *run) start(first bool, f, ended func()) *thread {
	t := r.newThread()
	r.join(t)
	go func() {
		growStack()
		r.machine.lineage.Join()
		r.machine.attach(t)
		if r.context != nil && r.machine.isClosed.Load() { // Close may have looked before the goroutine began
			r.stop(&Fault{Kind: Interrupted})
		}
		defer ended()
		defer r.machine.detach(t)
		defer func() {
			fault := t.exit
			if panicked := recover(); panicked != nil {
				fault = asFault(panicked)
			}
			if fault != nil {
				fault.InGoroutine = !first
				r.fail(fault)
			}
		}()
		f()
	}()
	return t
}

// growStack has a new goroutine's stack grow at once to the size that cell code needs.
// That is cheaper now than with a dozen calls on it to adjust.
//
//go:noinline
func growStack() {
	var room [2 << 10]byte
	runtime.KeepAlive(&room)
}

// fail reports a fault that has reached the top of a goroutine.
func (r *run) fail(f *Fault) {
	unheard := r.stop(f)
	if unheard {
		r.machine.stray(f)
	}
}

// stop ends the run's goroutines. It reports whether f is the first cause, and comes too late for Run.
func (r *run) stop(f *Fault) (unheard bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.fault.CompareAndSwap(nil, f) {
		return false
	}
	for _, t := range r.threads {
		t.stop()
	}
	close(r.stopped)
	if r.cancel != nil {
		r.cancel()
	}
	return r.over
}

// Starter returns a function that starts goroutines as a go statement in the caller would.
func (m *Machine) Starter() func(f, ended func()) {
	r := m.callersRun()
	return func(f, ended func()) { r.start(false, f, ended) }
}

// callersRun returns the run in which to start a thread for the caller.
func (m *Machine) callersRun() *run {
	if t := m.thread(); t != nil {
		t.isAlone = false
		return t.run
	}
	return m.newRun(nil)
}

// Coroutine returns seq in a form that iter.Pull can run for the calling cell.
// A panic in it comes out of the call that resumed it.
func (m *Machine) Coroutine(seq func(yield func() bool)) func(yield func() bool) {
	r := m.callersRun()
	return func(yield func() bool) {
		t := r.newThread()
		r.join(t)
		m.attach(t)
		defer m.detach(t)
		defer func() {
			if t.exit != nil {
				m.current.Load().fail(t.exit)
			}
		}()
		seq(func() bool {
			m.activity.blocked.Add(1)
			defer m.activity.wake()
			return yield()
		})
	}
}

// Go is func(f, args...), the go statement.
func (m *Machine) Go(args []reflect.Value) []reflect.Value {
	m.Starter()(bind(args[0], args[1:]), func() {})
	return nil
}
