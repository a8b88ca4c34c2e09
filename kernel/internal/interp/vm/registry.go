package vm

import (
	"sync"
	"sync/atomic"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A registry finds a goroutine's thread. Each goroutine has one place in a small table, which is
// quick to use, and goes to a map only if another has taken that place.
type registry struct {
	table      [64]atomic.Pointer[thread]
	overflow   sync.Map // rtype.Goroutine → *thread
	overflowed atomic.Int64
}

// place ignores the low bits of an address, since the runtime's record of a goroutine takes some 500 bytes.
func (r *registry) place(g rtype.Goroutine) *atomic.Pointer[thread] {
	return &r.table[uintptr(g)>>9%uintptr(len(r.table))]
}

// find, add and remove are called only by the goroutine that they concern.
func (r *registry) find(g rtype.Goroutine) *thread {
	if t := r.place(g).Load(); t != nil && t.goroutine.Load() == (*byte)(g) {
		return t
	}
	if r.overflowed.Load() == 0 {
		return nil
	}
	found, _ := r.overflow.Load(g)
	t, _ := found.(*thread)
	return t
}

func (r *registry) add(g rtype.Goroutine, t *thread) {
	if t.goroutine.Load() != (*byte)(g) { // a visitor often comes back, and a load costs far less than a store
		t.goroutine.Store((*byte)(g))
	}
	placed := r.place(g).CompareAndSwap(nil, t)
	if !placed {
		r.overflowed.Add(1)
		r.overflow.Store(g, t)
	}
}

func (r *registry) remove(t *thread) {
	g := rtype.Goroutine(t.goroutine.Load())
	wasPlaced := r.place(g).CompareAndSwap(t, nil)
	if !wasPlaced {
		r.overflow.Delete(g)
		r.overflowed.Add(-1)
	}
}

func (r *registry) all(yield func(*thread) bool) {
	for i := range r.table {
		if t := r.table[i].Load(); t != nil && !yield(t) {
			return
		}
	}
	r.overflow.Range(func(_, t any) bool { return yield(t.(*thread)) })
}
