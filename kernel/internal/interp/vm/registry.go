package vm

import (
	"sync"
	"sync/atomic"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A registry finds a goroutine's thread. Each goroutine has one place in a small table, which is
// quick to use, and goes to a map only if another has taken that place.
type registry struct {
	table [64]struct {
		goroutine atomic.Pointer[byte]
		thread    atomic.Pointer[thread]
	}
	overflow   sync.Map // rtype.Goroutine → *thread
	overflowed atomic.Int64
}

// place ignores the bits that the size of the runtime's records of goroutines makes much alike.
func (r *registry) place(g rtype.Goroutine) int { return int(uintptr(g) >> 9 % uintptr(len(r.table))) }

// find, add and remove are called only by the goroutine g.
func (r *registry) find(g rtype.Goroutine) *thread {
	if entry := &r.table[r.place(g)]; entry.goroutine.Load() == (*byte)(g) {
		return entry.thread.Load()
	}
	if r.overflowed.Load() == 0 {
		return nil
	}
	found, _ := r.overflow.Load(g)
	t, _ := found.(*thread)
	return t
}

func (r *registry) add(g rtype.Goroutine, t *thread) {
	if entry := &r.table[r.place(g)]; entry.goroutine.CompareAndSwap(nil, (*byte)(g)) {
		entry.thread.Store(t)
		return
	}
	r.overflowed.Add(1)
	r.overflow.Store(g, t)
}

func (r *registry) remove(g rtype.Goroutine) {
	if entry := &r.table[r.place(g)]; entry.goroutine.Load() == (*byte)(g) {
		entry.thread.Store(nil)
		entry.goroutine.Store(nil)
		return
	}
	r.overflow.Delete(g)
	r.overflowed.Add(-1)
}

func (r *registry) all(yield func(*thread) bool) {
	for i := range r.table {
		if t := r.table[i].thread.Load(); t != nil && !yield(t) {
			return
		}
	}
	r.overflow.Range(func(_, t any) bool { return yield(t.(*thread)) })
}
