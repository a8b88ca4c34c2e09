package host

import (
	"context"
	"sync"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A function that waits in time.AfterFunc or context.AfterFunc may yet wake a goroutine,
// so for just that long, a cell in which all are blocked is not in a deadlock.

// pendingTimers counts, for each timer of time.AfterFunc, the calls that it is yet to make.
// There are two if it is reset just as it fires.
type pendingTimers struct {
	sync.Mutex
	machine *vm.Machine
	done    map[*time.Timer][]func() // from Machine.ExpectEvents
}

func (p *pendingTimers) add(t *time.Timer) {
	p.done[t] = append(p.done[t], p.machine.ExpectEvents())
}

func (p *pendingTimers) remove(t *time.Timer) {
	if len(p.done[t]) == 0 {
		return
	}
	p.done[t][0]()
	p.done[t] = p.done[t][1:]
	if len(p.done[t]) == 0 {
		delete(p.done, t)
	}
}

// later returns a function that calls f as a goroutine of the calling cell.
func (h *Host) later(f func()) func() {
	start := h.Machine.Starter()
	return func() { start(f, nothing) }
}

func (h *Host) time() symbols {
	pending := &pendingTimers{machine: h.Machine, done: map[*time.Timer][]func(){}}
	return symbols{
		"Sleep": h.Machine.Sleep,
		"AfterFunc": func(d time.Duration, f func()) (t *time.Timer) {
			start := h.later(f)
			pending.Lock()
			defer pending.Unlock()
			t = time.AfterFunc(d, func() {
				start()
				pending.Lock()
				defer pending.Unlock()
				pending.remove(t)
			})
			pending.add(t)
			return t
		},
		"Timer.Stop": func(t *time.Timer) bool {
			pending.Lock()
			defer pending.Unlock()
			wasActive := t.Stop()
			if wasActive {
				pending.remove(t)
			}
			return wasActive
		},
		"Timer.Reset": func(t *time.Timer, d time.Duration) bool {
			pending.Lock()
			defer pending.Unlock()
			wasActive := t.Reset(d)
			if t.C == nil && !wasActive { // a timer with no channel calls a function
				pending.add(t)
			}
			return wasActive
		},
	}
}

func (h *Host) context() symbols {
	return symbols{
		"AfterFunc": func(ctx context.Context, f func()) func() bool {
			start, done := h.later(f), h.Machine.ExpectEvents()
			stop := context.AfterFunc(ctx, func() {
				start()
				done()
			})
			return func() bool {
				done()
				return stop()
			}
		},
	}
}
