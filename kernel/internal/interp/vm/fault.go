package vm

import (
	"fmt"
	"go/token"
)

// A FaultKind tells why code stopped.
type FaultKind int

// Code can recover from the first two kinds. The others end its goroutine and its cell.
const (
	Panicked FaultKind = iota
	Failed             // must met an error
	Fatal              // stack overflow, deadlock, out-of-date code
	Interrupted
	Exited
)

// A Fault is a panic in flight, or whatever else ends a cell early.
type Fault struct {
	Kind  FaultKind
	Value any // what recover returns; for Exited, the exit code

	// Trace lists the calls in progress, innermost first. Omitted counts those that did not fit.
	Trace   []Call
	Omitted int

	// InGoroutine is set if the fault did not arise in the cell's own goroutine.
	InGoroutine bool

	recovered bool
}

// asFault returns what was recovered as a fault.
func asFault(panicked any) *Fault {
	if f, ok := panicked.(*Fault); ok {
		return f
	}
	return &Fault{Value: panicked}
}

// Format prints the panic's value, for compiled code that recovers and reports it, as fmt does.
// A Fault is not an error, since yaegi calls Error on every panic that passes through a frame.
func (f *Fault) Format(s fmt.State, verb rune) {
	_, _ = fmt.Fprintf(s, fmt.FormatString(s, verb), f.Value)
}

// A Site is a place where code can fail or call.
type Site struct {
	Pos      token.Pos
	Function string
	Kind     SiteKind
}

// A SiteKind tells how to read a panic that arose at a site.
type SiteKind int

// The kinds of site.
const (
	Operation    SiteKind = iota // yaegi's own work, which panics in package reflect's words
	CompiledCall                 // a helper, a compiled function, a function value, or any step of a routine
	DirectCall                   // the next frame knows more
)

// A Call is a line of a traceback.
type Call struct {
	*Site
	Repeats int // further calls from the same place
}

func (f *Fault) addCall(site *Site) {
	const maxTrace = 200
	switch last := len(f.Trace) - 1; {
	case f.Omitted == 0 && last >= 0 && *f.Trace[last].Site == *site:
		f.Trace[last].Repeats++
	case len(f.Trace) < maxTrace:
		f.Trace = append(f.Trace, Call{Site: site})
	default:
		f.Omitted++
	}
}

// A runtimeError is a runtime.Error with its whole message.
type runtimeError string

func (e runtimeError) Error() string { return string(e) }
func (runtimeError) RuntimeError()   {}

// NilPointer is what Go panics with at a nil pointer.
var NilPointer = catch(func() {
	var p *int
	*sink(p) = 0
})

//go:noinline
func sink[T any](v T) T { return v }

func catch(f func()) (panicked any) {
	defer func() { panicked = recover() }()
	f()
	return nil
}
