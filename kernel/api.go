// Package kernel runs cells of Go and keeps their values from one cell to the next.
// It is the engine behind the notebook server and "walkbook run", and embeds in any Go program.
//
// Cells run with the rights of the host process. The kernel is no sandbox.
package kernel

import (
	"io"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/stdlib"
	"github.com/walkbook/walkbook/stdlib/display"
)

// Options configure a kernel. The zero value works, and discards all output.
type Options struct {
	// Stdout and Stderr receive what cells print, and Stdout the plain text of what they display.
	// An Execute call with OnOutput bypasses both.
	Stdout, Stderr io.Writer

	// Stdin is what cells read from os.Stdin. An Execute call with OnInput bypasses it.
	Stdin io.Reader

	// Args is os.Args in cells, and what the flag package parses.
	Args []string

	// Allow reports whether cells may use the package with an import path. Nil allows all of Packages.
	Allow func(path string) bool

	// Packages is what cells can import. Nil is [stdlib.BuiltIn]. The command
	// [github.com/walkbook/walkbook/stdlib/link] writes a catalogue that has the host's packages too.
	Packages *stdlib.Catalogue
}

// An ExecOption changes one call of Execute.
type ExecOption func(*execution)

type execution struct {
	name     string
	onOutput func(Output)
	onInput  func(prompt string, password bool) (string, error)

	viewer     live.Viewer
	recordings []*recording // of the live outputs that are being drawn; the last takes what is shown
}

// Named gives the code the name that errors and tracebacks call it by, such as a file name or "In[3]".
func Named(name string) ExecOption {
	return func(e *execution) { e.name = name }
}

// OnOutput hands each output to f, in order and one at a time. Goroutines that outlive the cell
// go on writing to f, even while later cells run. What a program that the cell started writes
// to os.Stdout cannot be traced, and goes to the latest cell.
func OnOutput(f func(Output)) ExecOption {
	return func(e *execution) { e.onOutput = f }
}

// OnInput calls f for a line, without its newline, when the cell reads os.Stdin or calls input.
// An error from f is the end of input. If the cell is interrupted, Execute does not wait for f.
func OnInput(f func(prompt string, password bool) (string, error)) ExecOption {
	return func(e *execution) { e.onInput = f }
}

// An Output is a Stream, a Display or a Clear.
type Output interface{ isOutput() }

// A Stream is text that a cell printed.
type Stream struct {
	Name string // "stdout" or "stderr"
	Text string
}

// A Display is rich output from the display package.
type Display struct {
	Data   display.Bundle
	Value  any    // what Data shows, if that is a value and not markup or a picture file
	ID     string // names an output that may be updated later
	Update bool   // replace the output named ID, and add none
}

// A Clear removes the cell's outputs: at once, or with Wait when the next one arrives.
type Clear struct{ Wait bool }

func (Stream) isOutput()  {}
func (Display) isOutput() {}
func (Clear) isOutput()   {}

// A Result describes a cell that compiled.
type Result struct {
	// Value is the value of the cell's last expression, without a final error result.
	// It is a []any if there are several values, and nil if there is none.
	Value any

	// Data is Value as it is shown, or nil if the cell shows nothing.
	Data display.Bundle

	// Defines lists the top-level names that the cell declares or assigns to, and Reads those
	// from earlier cells that it uses. Both follow the functions that it mentions.
	Defines, Reads []string

	// Needs lists the names from earlier cells whose values the cell uses as it runs. It leaves out a variable
	// that the cell only overwrites, or only mentions in a function that it does not call.
	// Changes lists the earlier variables that it assigns to or may change in place, as sort.Ints(xs) does.
	Needs, Changes []string

	// Varies reports whether the same code and values may give another result, as with a file or the clock.
	Varies bool
}

// An ErrorKind tells why a cell failed. It is also the error's name in a notebook.
type ErrorKind string

// The kinds of error.
const (
	CompileError ErrorKind = "CompileError" // the cell did not run, and changed nothing
	Panic        ErrorKind = "Panic"
	Failure      ErrorKind = "Error" // must, or the last expression, met an error
	Interrupted  ErrorKind = "Interrupted"
	Exit         ErrorKind = "Exit" // os.Exit or log.Fatal
)

// An Error is the failure of a cell.
type Error struct {
	Kind    ErrorKind
	Message string

	// Locations holds each fault of a CompileError, or else the calls in progress, innermost first.
	Locations []Location

	// Code is the argument of os.Exit.
	Code int

	report string
	cause  error
}

// Error returns the whole report in plain text, with source lines, carets and traceback.
func (e *Error) Error() string { return e.report }

// Unwrap returns the error behind a Failure or a Panic, or the context's error after an interrupt.
func (e *Error) Unwrap() error { return e.cause }

// A Location is a place in a cell.
type Location struct {
	Cell         string // as given to Named
	Line, Column int    // from 1; the column counts bytes
	Message      string // a compile error's text
	Function     string // the function that a traceback was in, or "" at the top level
}

// A Completion lists the texts that could replace code[Start:End].
type Completion struct {
	Start, End int // byte offsets
	Matches    []Match
}

// A Match is one way to complete a name.
type Match struct {
	Text      string
	Kind      string // "function", "method", "variable", "field", "constant", "type", "package" or "keyword"
	Signature string
}

// Info describes the name at a cursor, or the call around it.
type Info struct {
	Signature string
	Doc       string
}

// Completeness tells a prompt whether to run what has been typed or ask for more.
type Completeness string

// The answers of IsComplete.
const (
	Complete   Completeness = "complete"
	Incomplete Completeness = "incomplete"
	Invalid    Completeness = "invalid"
)

// A Variable describes a top-level variable.
type Variable struct {
	Name, Type string
	Preview    string // one short line
}
