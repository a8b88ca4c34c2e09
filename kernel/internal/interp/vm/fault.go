package vm

import (
	"errors"
	"fmt"
	"go/token"
	"reflect"
	"strings"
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

// Format prints the panic's value, for compiled code that recovers and reports it, as fmt does.
// A Fault is not an error, since yaegi calls Error on every panic that passes through a frame.
func (f *Fault) Format(s fmt.State, verb rune) {
	_, _ = fmt.Fprintf(s, fmt.FormatString(s, verb), f.Value)
}

// A Site is a place where lowered code can fail or call.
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
	CompiledCall                 // a helper, a compiled function or a function value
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

var errNilPointer = catch(func() {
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

// explain turns the panic of a failed operation into the one that compiled Go would raise.
func explain(panicked any, site *Site, frame *Frame) any {
	if site.Kind != Operation {
		if panicked == "reflect.Value.Call: call of nil function" {
			return errNilPointer
		}
		return panicked
	}
	if frame.Explain != nil {
		if again := catch(frame.Explain); again != nil {
			panicked = again
		}
	}
	switch p := panicked.(type) {
	case *reflect.ValueError:
		if p.Kind == reflect.Invalid {
			return errNilPointer
		}
	case string:
		// Another goroutine changed the operands before they could be looked at again.
		if strings.HasPrefix(p, "reflect") && strings.Contains(p, "index out of") {
			return runtimeError("runtime error: index out of range")
		}
		return errors.New("internal error in Walkbook's interpreter: " + p)
	}
	return panicked
}
