package kernel

import (
	"context"
	"io"
	"sync"

	"github.com/walkbook/walkbook/stdlib/display"
)

// output sends what cells print and show to their executions, or else to the kernel's writers.
type output struct {
	mu             sync.Mutex // also guards the recordings of executions
	stdout, stderr io.Writer
	latest         *execution // gets what cannot be traced to a cell
}

type executionKey struct{}

// begin makes e the latest execution, and returns the context to run it in.
func (o *output) begin(ctx context.Context, e *execution) context.Context {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.latest = e
	return context.WithValue(ctx, executionKey{}, e)
}

// caller returns the execution that started the calling goroutine, or else the latest.
func (k *Kernel) caller() *execution {
	if ctx := k.machine.Context(); ctx != nil {
		if e, ok := ctx.Value(executionKey{}).(*execution); ok {
			return e
		}
	}
	return k.output.current()
}

func (o *output) current() *execution {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.latest
}

func outputOf(e display.Event) Output {
	if e.Clear {
		return Clear{Wait: e.Wait}
	}
	return Display{Data: e.Data, Value: e.Value, ID: e.ID, Update: e.Update}
}

// send passes on an output of the calling goroutine.
func (k *Kernel) send(out Output) {
	e, o := k.caller(), k.output
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case len(e.recordings) > 0 && e.recordings[len(e.recordings)-1].take(out):
	case e.onOutput != nil:
		e.onOutput(out)
	default:
		o.print(out)
	}
}

func (o *output) print(out Output) {
	w, text := o.stdout, ""
	switch out := out.(type) {
	case Stream:
		if text = out.Text; out.Name == "stderr" {
			w = o.stderr
		}
	case Display:
		if !out.Data.Transient() {
			text = string(out.Data["text/plain"]) + "\n"
		}
	}
	if w != nil && text != "" {
		_, _ = io.WriteString(w, text) // a host that cares about its writer's errors sees them there
	}
}
