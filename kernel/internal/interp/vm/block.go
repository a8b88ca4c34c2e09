package vm

import (
	"reflect"
	"runtime/metrics"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// activity counts what threads are doing, to recognise a deadlock or a quiet moment.
type activity struct {
	threads, blocked, wakings atomic.Int64
	resting                   atomic.Int64 // threads that sleep, or wait at the gate
	gate                      gate
	expected                  atomic.Int64 // events from outside cell code that may yet wake a thread
}

// block counts the calling thread as blocked until it calls wake.
func (a *activity) block() (wake func()) {
	a.blocked.Add(1)
	return func() {
		a.wakings.Add(1)
		a.blocked.Add(-1)
		a.passGate()
	}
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

// choose is reflect.Select for cases with no default. An interrupt ends the goroutine.
func (m *Machine) choose(cases ...reflect.SelectCase) (int, reflect.Value, bool) {
	t := m.thread()
	if t == nil {
		return reflect.Select(cases)
	}
	defer t.poll() // last, when the thread no longer counts as blocked
	defer m.activity.block()()
	if slices.ContainsFunc(cases, isForeign) {
		defer m.ExpectEvents()()
	}
	i, v, ok := reflect.Select(append(cases, receiveFrom(reflect.ValueOf(t.run.stopped))))
	if i == len(cases) {
		t.unwind()
	}
	return i, v, ok
}

// isForeign reports whether compiled code made a case's channel, as it does a timer's or a context's.
func isForeign(c reflect.SelectCase) bool { return !c.Chan.IsNil() && !rtype.IsMarked(c.Chan) }

func receiveFrom(ch reflect.Value) reflect.SelectCase {
	return reflect.SelectCase{Dir: reflect.SelectRecv, Chan: ch}
}

// Block calls wait, which only other cell code can end, in such a way that an interrupt still
// ends the caller. If it does, undo is called once wait has returned.
func (m *Machine) Block(wait, undo func()) {
	done, abandoned := rtype.MarkedChan(reflect.TypeFor[chan any](), 0).Interface().(chan any), make(chan struct{})
	defer close(abandoned)
	go func() {
		select {
		case done <- catch(wait):
		case <-abandoned:
			undo()
		}
	}()
	_, panicked, _ := m.choose(receiveFrom(reflect.ValueOf(done)))
	if !panicked.IsNil() {
		panic(panicked.Interface())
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

// Send is func(chan T, T).
func (m *Machine) Send(args []reflect.Value) []reflect.Value {
	ch, v := args[0], args[1]
	sent := ch.TrySend(v)
	if !sent {
		m.choose(reflect.SelectCase{Dir: reflect.SelectSend, Chan: ch, Send: v})
	}
	return nil
}

// Receive is func(chan T) (T, bool).
func (m *Machine) Receive(args []reflect.Value) []reflect.Value {
	v, ok := args[0].TryRecv()
	if !v.IsValid() {
		_, v, ok = m.choose(receiveFrom(args[0]))
	}
	return results(v, reflect.ValueOf(ok))
}

// Select returns a select statement. Its arguments are each case's channel, and value if it sends.
// Its results are the chosen case or -1, whether a value was received, and a value for each receive.
func (m *Machine) Select(sends []bool, blocking bool) rtype.Implementation {
	return func(args []reflect.Value) []reflect.Value {
		cases := make([]reflect.SelectCase, len(sends), len(sends)+1)
		for i, send := range sends {
			cases[i], args = receiveFrom(args[0]), args[1:]
			if send {
				cases[i].Dir, cases[i].Send, args = reflect.SelectSend, args[0], args[1:]
			}
		}
		chosen, received, ok := reflect.Select(append(cases, reflect.SelectCase{Dir: reflect.SelectDefault}))
		if chosen == len(cases) {
			chosen = -1
			if blocking {
				chosen, received, ok = m.choose(cases...)
			}
		}
		out := results(reflect.ValueOf(chosen), reflect.ValueOf(ok))
		for i, c := range cases {
			switch {
			case sends[i]:
			case i == chosen:
				out = append(out, received)
			default:
				out = append(out, reflect.Zero(c.Chan.Type().Elem()))
			}
		}
		return out
	}
}
