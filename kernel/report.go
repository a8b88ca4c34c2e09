package kernel

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// compileError words problems as the compiler does, each with its line and a caret.
func compileError(problems []cell.Problem) *Error {
	const most = 10
	e := &Error{Kind: CompileError, Message: problems[0].Message}
	var lines []string
	for _, p := range problems[:min(len(problems), most)] {
		line, column, text := p.Line()
		e.Locations = append(e.Locations, Location{Cell: p.Name, Line: line, Column: column, Message: p.Message})
		lines = append(lines, fmt.Sprintf("%s:%d:%d: %s", p.Name, line, column, p.Message), quote(text, column))
		if p.Hint != "" {
			lines = append(lines, "hint: "+p.Hint)
		}
	}
	if len(problems) > most {
		lines = append(lines, fmt.Sprintf("and %d more errors", len(problems)-most))
	}
	e.report = strings.Join(lines, "\n")
	return e
}

// quote returns a line of code, or of a long line the part around a column, with a caret under that.
func quote(line string, column int) string {
	const reach = 80
	at := min(column-1, len(line))
	before, after := []rune(strings.TrimLeft(line[:at], " \t")), []rune(line[at:])
	if len(before) > reach {
		before = append([]rune("…"), before[len(before)-reach:]...)
	}
	if len(after) > reach {
		after = append(after[:reach], '…')
	}
	text := strings.ReplaceAll(string(before)+string(after), "\t", " ")
	return "    " + text + "\n    " + strings.Repeat(" ", len(before)) + "^"
}

// faultError words what stopped a cell, with a traceback of the user's own lines.
func (k *Kernel) faultError(ctx context.Context, f *vm.Fault) *Error {
	e := &Error{Kind: Panic}
	e.cause, _ = f.Value.(error)
	var heading string
	kind := f.Kind
	if _, ok := f.Value.(live.Failure); ok {
		kind = vm.Failed
	}
	switch kind {
	case vm.Panicked:
		e.Message = k.describe(f.Value)
		heading = "panic: " + e.Message
	case vm.Fatal:
		e.Message = k.describe(f.Value)
		heading = "fatal error: " + e.Message
	case vm.Failed:
		e.Kind, e.Message = Failure, k.describe(f.Value)
		heading = "error: " + e.Message
	case vm.Exited:
		e.Kind, e.Code = Exit, f.Value.(int)
		e.Message = fmt.Sprint("exit status ", e.Code)
		heading = e.Message
	case vm.Interrupted:
		e.Kind, e.Message, e.cause = Interrupted, "interrupted", errors.Join(ctx.Err(), context.Cause(ctx))
		if errors.Is(e.cause, context.DeadlineExceeded) {
			e.Message = "interrupted: out of time"
		}
		heading = e.Message
	}
	if f.InGoroutine {
		heading += " [in a goroutine]"
	}
	e.report = strings.Join(append([]string{heading}, k.traceback(e, f)...), "\n")
	return e
}

// traceback fills in e.Locations, and returns the lines that show them.
func (k *Kernel) traceback(e *Error, f *vm.Fault) (lines []string) {
	const most = 20
	omitted := f.Omitted
	for _, call := range f.Trace {
		place, ok := k.cells.Locate(call.Pos)
		if !ok {
			continue
		}
		if len(e.Locations) == most {
			omitted += 1 + call.Repeats
			continue
		}
		line, column, text := place.Line()
		e.Locations = append(e.Locations, Location{Cell: place.Name, Line: line, Column: column, Function: call.Function})
		where := fmt.Sprintf("%s:%d:%d", place.Name, line, column)
		if call.Function != "" {
			where += " in " + call.Function
		}
		if call.Repeats > 0 {
			where += fmt.Sprintf(" (%d times)", call.Repeats+1)
		}
		lines = append(lines, where, quote(text, column))
	}
	if omitted > 0 {
		lines = append(lines, fmt.Sprintf("and %d more calls", omitted))
	}
	return lines
}

// describe prints a panic's value. Its Error or String method is the user's, and may not return.
func (k *Kernel) describe(value any) string {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	text := make(chan string, 1)
	k.machine.Aside(ctx, func() { text <- k.host.Sprint(value) })
	select {
	case s := <-text:
		return s
	default:
		return fmt.Sprintf("a value of type %T that cannot be printed", value)
	}
}
