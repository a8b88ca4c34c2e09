package kernel

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A stage runs the functions that cells give to display.Live. It implements live.Stage.
type stage struct{ *Kernel }

func (k stage) Viewer() live.Viewer { return k.caller().viewer }

func (k stage) Draw(draw func()) (outputs []live.Output) {
	finish := k.record(k.caller())
	defer func() {
		outputs = finish()
		if panicked := recover(); panicked != nil {
			fault, ok := panicked.(*vm.Fault)
			if !ok {
				fault = &vm.Fault{Kind: vm.Panicked, Value: panicked}
			}
			outputs = append(outputs, live.Output{Err: k.faultError(context.Background(), fault)})
		}
	}()
	draw()
	return nil
}

func (k stage) Redraw(ctx context.Context, draw func()) []live.Output {
	select {
	case k.turn <- struct{}{}:
		defer func() { <-k.turn }()
	case <-ctx.Done():
		return []live.Output{{Err: live.ErrInterrupted}}
	}
	if k.closed.Load() {
		return []live.Output{{Err: ErrClosed}}
	}
	k.host.SetAsker(func(string, bool) (string, error) { return "", io.EOF })

	// What the recording does not take, such as the update of another output, needs somewhere to go.
	latest := k.output.current()
	e := &execution{onOutput: func(out Output) {
		if shown, ok := out.(Display); latest.onOutput != nil && (!ok || !shown.Data.Transient()) {
			latest.onOutput(out)
		}
	}}
	defer k.output.begin(ctx, latest)
	finish := k.record(e)
	fault := k.runCode(k.output.begin(ctx, e), false, draw)
	outputs := finish()
	if fault != nil {
		outputs = append(outputs, live.Output{Err: k.faultError(ctx, fault)})
	}
	return outputs
}

// record takes the outputs of an execution until finish is called.
func (k *Kernel) record(e *execution) (finish func() []live.Output) {
	r := &recording{}
	k.host.Flush()
	k.output.mu.Lock()
	defer k.output.mu.Unlock()
	e.recordings = append(e.recordings, r)
	return func() []live.Output {
		k.host.Flush()
		k.output.mu.Lock()
		defer k.output.mu.Unlock()
		e.recordings = slices.DeleteFunc(e.recordings, func(other *recording) bool { return other == r })
		return r.outputs
	}
}

// All of a drawing's outputs are sent again at each move of a control, so they have limits.
const (
	mostRecorded = 200       // outputs
	mostPrinted  = 256 << 10 // bytes
)

// A recording collects the outputs of one drawing, as a page would show them.
type recording struct {
	outputs []live.Output
	text    strings.Builder // of the last output, if that is a stream
	printed int
	full    bool
}

// take reports whether an output belongs to the drawing, and if so records it.
func (r *recording) take(out Output) bool {
	switch out := out.(type) {
	case Clear:
		*r = recording{}
	case Stream:
		r.print(out)
	case Display:
		at := slices.IndexFunc(r.outputs, func(o live.Output) bool { return out.Update && o.ID == out.ID })
		switch {
		case at >= 0:
			r.outputs[at].Data, r.outputs[at].Value = out.Data, out.Value
		case out.Update || out.Data.Transient():
			return false
		case r.hasRoom():
			r.outputs = append(r.outputs, live.Output{Data: out.Data, Value: out.Value, ID: out.ID})
		}
	}
	return true
}

func (r *recording) print(s Stream) {
	if !r.hasRoom() {
		return
	}
	if len(r.outputs) == 0 || r.outputs[len(r.outputs)-1].Stream != s.Name {
		r.outputs = append(r.outputs, live.Output{Stream: s.Name})
		r.text.Reset()
	}
	r.text.WriteString(s.Text[:min(len(s.Text), mostPrinted-r.printed)])
	r.outputs[len(r.outputs)-1].Text = r.text.String()
	r.printed += len(s.Text)
	if r.printed > mostPrinted {
		r.hasRoom() // to say that this text is cut
	}
}

// hasRoom reports whether more may be recorded. The first time that it may not, it leaves a notice.
func (r *recording) hasRoom() bool {
	if !r.full && (len(r.outputs) >= mostRecorded || r.printed > mostPrinted) {
		r.full = true
		r.outputs = append(r.outputs, live.Output{Stream: "stderr", Text: "[walkbook: the rest is not shown, as a live output holds at most 200 outputs and 256 KiB of printed text]\n"})
	}
	return !r.full
}
