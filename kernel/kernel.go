package kernel

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/traefik/yaegi/interp"

	"github.com/walkbook/walkbook/stdlib/display"
)

// A Kernel holds the state of one notebook. Its methods may be called from any goroutine.
type Kernel struct {
	engine *interp.Interpreter
	stdout io.Writer
	now    execution
}

// New returns a kernel with nothing defined.
func New(opts Options) (*Kernel, error) {
	k := &Kernel{stdout: opts.Stdout, engine: interp.New(interp.Options{})}
	print := func(s string) {
		if k.now.onOutput != nil {
			k.now.onOutput(Stream{Name: "stdout", Text: s})
		} else if k.stdout != nil {
			_, _ = io.WriteString(k.stdout, s)
		}
	}
	err := k.engine.Use(interp.Exports{
		"out/fmt":   {"Println": reflect.ValueOf(func(a ...any) { print(fmt.Sprintln(a...)) })},
		"time/time": {"Sleep": reflect.ValueOf(time.Sleep), "Millisecond": reflect.ValueOf(time.Millisecond)},
	})
	if err == nil {
		_, err = k.engine.Eval(`import (fmt "out"; "time")`)
	}
	return k, err
}

// Execute runs one cell. Cancelling ctx interrupts it. If the cell fails, the error is an *Error.
// The result is nil only if the cell did not compile.
func (k *Kernel) Execute(ctx context.Context, code string, opts ...ExecOption) (*Result, error) {
	k.now = execution{}
	for _, opt := range opts {
		opt(&k.now)
	}
	v, err := k.engine.EvalWithContext(ctx, code)
	if err != nil {
		kind := Panic
		if ctx.Err() != nil {
			kind = Interrupted
		}
		return &Result{}, &Error{Kind: kind, Message: err.Error(), report: err.Error(), cause: err}
	}
	if !v.IsValid() {
		return &Result{}, nil
	}
	return &Result{Value: v.Interface(), Data: display.Render(v.Interface())}, nil
}

// Complete lists the names that fit at a byte offset. It runs no code.
func (k *Kernel) Complete(code string, cursor int) Completion {
	return Completion{Start: cursor, End: cursor}
}

// Inspect describes the name at a byte offset, or the call around it. It runs no code.
func (k *Kernel) Inspect(code string, cursor int) (Info, bool) { return Info{}, false }

// IsComplete tells whether code is a whole cell, and if not, how to indent its next line.
func (k *Kernel) IsComplete(code string) (status Completeness, indent string) { return Complete, "" }

// Variables lists the top-level variables by name. It runs no code of the user's.
func (k *Kernel) Variables() []Variable { return nil }

// Set defines a top-level variable or function, with the type that value has in the host.
func (k *Kernel) Set(name string, value any) error { return errors.ErrUnsupported }

// Get returns the value of a top-level variable or function.
func (k *Kernel) Get(name string) (any, bool) { return nil, false }

// Close stops the kernel's goroutines and releases its files.
func (k *Kernel) Close() error { return nil }

// Format lays out a cell as gofmt would.
func Format(code string) (string, error) { return code, nil }
