// Package vm is the run-time support of both engines. They do a cell's arithmetic, memory access and
// branches. All else is here, once: calls, function values, interfaces, defer and recover, goroutines,
// channels, redefinition, interrupts and tracebacks.
//
// Values in this package have erased types (see rtype.Erase) unless they are called real.
package vm

import (
	"sync"
	"sync/atomic"
	"unsafe"
	"weak"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// A Machine runs the code of one kernel.
type Machine struct {
	// StackLimit is the most bytes that a goroutine's calls may take. Stacks grow by doubling,
	// and the process dies if one needs more than 512 MB.
	StackLimit uintptr

	stray   func(*Fault)
	lineage rtype.Lineage

	threads  registry
	visitors sync.Pool // of threads
	current  atomic.Pointer[run]
	isClosed atomic.Bool

	// epoch advances whenever a redefinition may affect code that is already compiled.
	epoch       atomic.Int64
	generations atomic.Pointer[generations]
	retired     []weak.Pointer[unsafe.Pointer] // through which compiled code holds retired variables

	activity activity
}

// New returns a machine that hands stray the faults of goroutines whose cell has ended.
func New(stray func(*Fault)) *Machine {
	m := &Machine{StackLimit: 240 << 20, stray: stray, lineage: rtype.NewLineage()}
	m.epoch.Store(1) // Body.directAt starts at none
	return m
}

// Close stops every goroutine that cells started.
func (m *Machine) Close() {
	m.isClosed.Store(true)
	for t := range m.threads.all {
		t.run.stop(&Fault{Kind: Interrupted})
	}
}

// advance tells running code that a function or a variable has been redefined.
func (m *Machine) advance() {
	m.epoch.Add(1)
	for t := range m.threads.all {
		t.flagChains() // yaegi's direct calls do not look at the epoch
	}
}
