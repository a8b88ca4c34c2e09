// Package vm is the run-time support for lowered cells. yaegi does their arithmetic, memory
// access, branches and direct calls. What it cannot be trusted with is here: function values,
// interfaces, defer and recover, goroutines, channels, interrupts and tracebacks.
//
// Values in this package have erased types (see rtype.Erase) unless they are called real.
package vm

import (
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/rtype"
)

// A Machine runs the code of one kernel.
type Machine struct {
	stray   func(*Fault)
	lineage rtype.Lineage

	threads sync.Map // rtype.Goroutine → *thread
	recent  [64]atomic.Pointer[thread]
	current atomic.Pointer[run]

	// epoch advances whenever a redefinition may affect code that is already compiled.
	epoch       atomic.Int64
	generations atomic.Pointer[generations]

	activity activity
}

// New returns a machine that hands stray the faults of goroutines whose cell has ended.
func New(stray func(*Fault)) *Machine {
	return &Machine{stray: stray, lineage: rtype.NewLineage()}
}

// Close stops every goroutine that cells started.
func (m *Machine) Close() {
	for _, t := range m.threads.Range {
		t.(*thread).run.stop(&Fault{Kind: Interrupted})
	}
}

// A Binding is what a top-level name stands for at run time. It outlives a redefinition that
// keeps the name's type, which is how earlier code sees the new definition.
type Binding struct {
	Func *Func // of a function or method

	storage unsafe.Pointer // of a variable
	retired atomic.Pointer[string]
}

// Storage returns the address of a variable that has the layout of t.
func (b *Binding) Storage(t reflect.Type) unsafe.Pointer {
	if b.storage == nil {
		b.storage = reflect.New(t).UnsafePointer()
	}
	return b.storage
}

// Retire makes all code that uses b fail with a reason when it is next called.
func (m *Machine) Retire(b *Binding, reason string) {
	b.storage = nil
	b.retired.Store(&reason)
	m.epoch.Add(1)
}
