package rtype

import (
	"context"
	"runtime/pprof"
	"unsafe"
)

// A Goroutine identifies a goroutine for as long as it runs.
type Goroutine unsafe.Pointer

// CurrentGoroutine returns the caller's goroutine.
func CurrentGoroutine() Goroutine { return Goroutine(currentG()) }

// StackUsed returns how many bytes of its stack the calling goroutine uses.
func StackUsed() uintptr {
	var here byte
	bounds := (*struct{ low, high uintptr })(currentG())
	return bounds.high - uintptr(unsafe.Pointer(&here))
}

// A Lineage marks goroutines, and all that they start, with a profiler label.
type Lineage struct {
	labelled context.Context
	label    unsafe.Pointer
}

// NewLineage returns a mark unlike any other.
func NewLineage() Lineage {
	l := Lineage{labelled: pprof.WithLabels(context.Background(), pprof.Labels("walkbook", "cell"))}
	label := make(chan unsafe.Pointer)
	go func() {
		l.Join()
		label <- profileLabel()
	}()
	return Lineage{l.labelled, <-label}
}

// Join marks the calling goroutine.
func (l Lineage) Join() { pprof.SetGoroutineLabels(l.labelled) }

// Includes reports whether the calling goroutine bears the mark.
func (l Lineage) Includes() bool { return profileLabel() == l.label }

//go:linkname profileLabel runtime/pprof.runtime_getProfLabel
func profileLabel() unsafe.Pointer
