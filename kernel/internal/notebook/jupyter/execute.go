package jupyter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/walkbook/walkbook/internal/live"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/internal/notebook/record"
)

type executeRequest struct {
	Code            string            `json:"code"`
	Silent          bool              `json:"silent"`
	StoreHistory    *bool             `json:"store_history"`
	UserExpressions map[string]string `json:"user_expressions"`
	AllowStdin      bool              `json:"allow_stdin"`
	StopOnError     *bool             `json:"stop_on_error"`
}

func unlessFalse(flag *bool) bool { return flag == nil || *flag }

func (d *Dispatcher) execute(r *request, in executeRequest) Object {
	if r.aborted {
		r.metadata, r.outcome = Outcome("aborted"), Outcome("aborted")
		r.metadata["status"] = "aborted" // as ipykernel has it
		return Object{"status": "aborted"}
	}
	name, stored := "cell", !in.Silent && unlessFalse(in.StoreHistory)
	if stored {
		d.count++
		name = fmt.Sprintf("In[%d]", d.count)
	}
	r.count = d.count
	publish := func(msgType string, content Object) {
		if !in.Silent {
			d.send(d.session.New(r.Message, IOPub, msgType, content, nil))
		}
	}
	publish("execute_input", Object{"code": in.Code, "execution_count": d.count})

	if !in.Silent {
		d.forgetCells(r, in.Code)
	}
	result, err := d.run(r, name, in)
	if stored {
		d.remember(in.Code, result)
	}
	r.outcome = describe(result, err)
	r.metadata = r.outcome
	if result != nil && result.Data != nil && !result.Data.Transient() && !in.Silent {
		metadata := d.sources.offer(place{cell: cellOf(r, in.Code)}, result.Value)
		content := Object{"execution_count": d.count, "data": nbformat.Encode(result.Data), "metadata": metadata}
		d.send(fit(d.session, r.Message, d.session.New(r.Message, IOPub, "execute_result", content, nil)))
	}
	if err != nil {
		publish("error", errorContent(err))
	}
	// An interrupt stops the queue even if its cell was about to end, or ended well on seeing it.
	if (err != nil || r.ctx.Err() != nil) && !in.Silent && unlessFalse(in.StopOnError) {
		d.abortQueue()
	}
	if err == nil {
		return Object{"status": "ok", "payload": []any{}, "user_expressions": d.evaluate(r, in.UserExpressions)}
	}
	content := errorContent(err)
	content["status"] = "error"
	return content
}

// run executes a cell and sends all that it has printed.
func (d *Dispatcher) run(r *request, name string, in executeRequest) (*kernel.Result, error) {
	if d.output != nil {
		d.output.flush() // what the last cell's goroutines printed comes first
	}
	out := newOutlet(d.session, r.Message, d.send)
	cell := cellOf(r, in.Code)
	out.describe = func(shown kernel.Display) Object {
		if shown.Update {
			d.sources.vacate(shown.ID)
		}
		return d.sources.offer(place{cell, shown.ID}, shown.Value)
	}
	ctx, write := r.ctx, func(kernel.Output) {}
	if !in.Silent {
		ctx, write = live.WithViewer(ctx, d.widgets.viewer(out, cell)), out.write
	}
	d.output = out
	defer d.widgets.flush()
	defer out.flush()
	asking, stopAsking := context.WithCancel(r.ctx)
	defer stopAsking()
	ask := func(prompt string, password bool) (string, error) {
		if !in.AllowStdin {
			return "", io.EOF
		}
		out.flush()
		return d.ask(asking, r, prompt, password)
	}
	return d.engine.Execute(ctx, in.Code, kernel.Named(name), kernel.OnOutput(write), kernel.OnInput(ask))
}

// evaluate answers a request's user_expressions.
func (d *Dispatcher) evaluate(r *request, expressions map[string]string) Object {
	values := Object{}
	for key, code := range expressions {
		result, err := d.run(r, "expression", executeRequest{Code: code, Silent: true})
		if err != nil {
			failure := errorContent(err)
			failure["status"] = "error"
			values[key] = failure
			continue
		}
		values[key] = Object{"status": "ok", "data": nbformat.Encode(result.Data), "metadata": Object{}}
	}
	return values
}

// abortQueue marks the requests behind a failed cell. As in ipykernel, those are the ones that have come
// before its reply, so that nothing is caught which a client sends in answer. But a Go cell can fail
// in a millisecond, before a client has sent the rest of "Run all". So the reply waits for a lull.
func (d *Dispatcher) abortQueue() {
	const lull, longest = 150 * time.Millisecond, 30 * time.Second
	for deadline := time.Now().Add(longest); time.Now().Before(deadline); {
		wait := lull - time.Since(d.latestCell())
		if wait <= 0 {
			break
		}
		time.Sleep(wait)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, r := range d.queue[1:] {
		r.aborted = true
	}
}

// latestCell returns when the last execute_request in the queue arrived.
func (d *Dispatcher) latestCell() time.Time {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, r := range slices.Backward(d.queue) {
		if r.Type == "execute_request" {
			return r.arrived
		}
	}
	return time.Time{}
}

func errorContent(err error) Object {
	const longest = 1 << 20
	o := record.ErrorOutput(err)
	if len(err.Error()) > longest || len(o.EValue) > longest {
		o.EValue = o.EValue[:min(len(o.EValue), longest)]
		o.Traceback = []string{err.Error()[:min(len(err.Error()), longest)], "[walkbook: this error is cut at 1 MiB]"}
	}
	return Object{"ename": o.EName, "evalue": o.EValue, "traceback": o.Traceback}
}

// describe returns the metadata with which Walkbook's page marks stale cells and places errors.
func describe(result *kernel.Result, err error) Object {
	about := Object{"status": "ok"}
	if result != nil {
		about["defines"] = append([]string{}, result.Defines...)
		about["reads"] = append([]string{}, result.Reads...)
		about["needs"] = append([]string{}, result.Needs...)
		about["changes"] = append([]string{}, result.Changes...)
		about["varies"] = result.Varies
	}
	locations := []Object{}
	if err != nil {
		about["status"] = "error"
	}
	if failure, ok := errors.AsType[*kernel.Error](err); ok {
		for _, at := range failure.Locations[:min(len(failure.Locations), 100)] {
			locations = append(locations, Object{
				"cell": at.Cell, "line": at.Line, "column": at.Column, "message": at.Message, "function": at.Function,
			})
		}
	}
	about["locations"] = locations
	return Object{"walkbook": about}
}

// ask gets a line from the client that sent r.
func (d *Dispatcher) ask(ctx context.Context, r *request, prompt string, password bool) (string, error) {
	if ctx.Err() != nil {
		return "", io.EOF
	}
	answer := make(chan string, 1)
	d.mu.Lock()
	d.answer = answer
	d.mu.Unlock()
	d.send(d.session.New(r.Message, Stdin, "input_request", Object{"prompt": prompt, "password": password}, nil))
	select {
	case line := <-answer:
		if line == "\x04" { // how Jupyter's consoles send the end of input
			return "", io.EOF
		}
		return line, nil
	case <-ctx.Done():
		return "", io.EOF
	}
}

func (d *Dispatcher) inputReply(m *Message) {
	var in struct{ Value string }
	if m.Type != "input_reply" || json.Unmarshal(m.Content, &in) != nil {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.answer != nil {
		d.answer <- in.Value
		d.answer = nil
	}
}
