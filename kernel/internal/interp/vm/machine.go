// Package vm is the run-time support for lowered cells. yaegi does their arithmetic, memory
// access, branches and direct calls. What it cannot be trusted with is here: function values,
// interfaces, defer and recover, goroutines, channels, interrupts and tracebacks.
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
	stray   func(*Fault)
	lineage rtype.Lineage

	threads sync.Map // rtype.Goroutine → *thread
	recent  [64]atomic.Pointer[thread]
	current atomic.Pointer[run]

	// epoch advances whenever a redefinition may affect code that is already compiled.
	epoch       atomic.Int64
	generations atomic.Pointer[generations]
	retired     []weak.Pointer[unsafe.Pointer] // through which compiled code holds retired variables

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
