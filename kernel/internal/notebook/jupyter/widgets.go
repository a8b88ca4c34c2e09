package jupyter

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/internal/live"
)

const (
	widgetTarget  = "jupyter.widget"
	managerTarget = "jupyter.widget.control" // over which a client asks for every widget at once

	frameDelay = 40 * time.Millisecond  // between the frames of a panel that code is moving
	stillDelay = 200 * time.Millisecond // after the last move, until the still form follows
)

// widgets shows live panels by the protocol of ipywidgets 8, in which each widget is a model
// with a comm of its own, and either side may update the model's state.
type widgets struct {
	session Session
	send    func(*Message)
	sources *sources

	mu     sync.Mutex
	views  []*view
	models map[string]*model // by comm ID
}

// A view is one panel under one cell. It has two outputs there: a box of controls, and the result.
// They are apart because the result's still form has to be updated, for the sake of the saved
// notebook, and JupyterLab then builds that output anew, which would end a drag.
type view struct {
	panel  *live.Panel
	cell   string
	parent *Message // the request that made it

	style, layout *model // of all its controls
	box, result   *model
	controls      map[*live.Control]*model

	sent, stilled int         // the versions of the panel that the result's model and its still form hold
	timer         *time.Timer // running while either is behind
}

// A model is a widget's state, as clients last heard it.
type model struct {
	id      string
	state   Object
	view    *view
	control *live.Control // nil if it is no control
}

func newWidgets(session Session, send func(*Message), sources *sources) *widgets {
	return &widgets{session: session, send: send, sources: sources, models: map[string]*model{}}
}

// viewer returns the viewer for the panels of one run of a cell.
func (w *widgets) viewer(out *outlet, cell string) live.Viewer {
	views := map[*live.Panel]*view{}
	return func(p *live.Panel) {
		w.mu.Lock()
		defer w.mu.Unlock()
		if v := views[p]; v == nil {
			out.flush() // what the cell has printed comes first
			views[p] = w.open(p, out.parent, cell)
		} else if v.timer == nil {
			w.catchUpAfter(frameDelay, v)
		}
	}
}

func (w *widgets) open(p *live.Panel, parent *Message, cell string) *view {
	frame := p.Frame()
	v := &view{panel: p, cell: cell, parent: parent, controls: map[*live.Control]*model{}, sent: frame.Version, stilled: frame.Version}
	w.views = append(w.views, v)
	v.style = w.openModel(parent, v, styleState())
	v.layout = w.openModel(parent, v, layoutState())
	v.box = w.openModel(parent, v, boxState(w.syncControls(parent, v, frame)))
	v.result = w.openModel(parent, v, w.resultState(v, frame))
	w.publish(parent, "display_data", shownAs(v.box.id, Object{"text/plain": ""}, Object{}))
	w.publish(parent, "display_data", stillContent(v, frame))
	return v
}

// resultState returns the state of the Output widget that shows a frame.
func (w *widgets) resultState(v *view, frame live.Frame) Object {
	at := place{cell: v.cell, slot: v.box.id}
	w.sources.vacate(at.slot)
	outputs := []Object{}
	for _, o := range bounded(frame.Outputs) {
		outputs = append(outputs, widgetOutput(o, w.sources.offer(at, o.Value)))
	}
	return outputModule.state("Output", Object{"outputs": outputs})
}

func stillContent(v *view, frame live.Frame) Object {
	return shownAs(v.result.id, still(frame), Object{"display_id": v.result.id})
}

func (w *widgets) publish(parent *Message, msgType string, content Object) {
	w.send(fit(w.session, parent, w.session.New(parent, IOPub, msgType, content, nil)))
}

func (w *widgets) openModel(parent *Message, v *view, state Object) *model {
	m := &model{id: uuid.NewString(), state: state, view: v}
	w.models[m.id] = m
	content := Object{"comm_id": m.id, "target_name": widgetTarget, "data": Object{"state": state, "buffer_paths": []any{}}}
	w.send(w.session.New(parent, IOPub, "comm_open", content, Object{"version": "2.1.0"}))
	return m
}

func (w *widgets) tell(parent *Message, m *model, method string, state Object) {
	w.publish(parent, "comm_msg", Object{"comm_id": m.id, "data": Object{"method": method, "state": state, "buffer_paths": []any{}}})
}

// update tells clients of the parts of a model's state that have changed.
func (w *widgets) update(parent *Message, m *model, state Object) {
	maps.DeleteFunc(state, func(key string, value any) bool { return reflect.DeepEqual(m.state[key], value) })
	if len(state) > 0 {
		maps.Copy(m.state, state)
		w.tell(parent, m, "update", state)
	}
}

// syncControls gives each control of a frame a model that is up to date, and returns their IDs.
func (w *widgets) syncControls(parent *Message, v *view, frame live.Frame) (ids []string) {
	for _, c := range frame.Controls {
		state := controlState(c.State(), v.style.id, v.layout.id)
		if m := v.controls[c]; m != nil {
			w.update(parent, m, state)
		} else {
			v.controls[c] = w.openModel(parent, v, state)
			v.controls[c].control = c
		}
		ids = append(ids, v.controls[c].id)
	}
	return ids
}

// sync brings a view's models up to date, and returns the frame that they now show.
func (w *widgets) sync(parent *Message, v *view) live.Frame {
	frame := v.panel.Frame()
	w.update(parent, v.box, boxState(w.syncControls(parent, v, frame)))
	if frame.Version != v.sent {
		v.sent = frame.Version
		w.update(parent, v.result, w.resultState(v, frame))
	}
	return frame
}

// catchUp brings a view's models and its still form up to date.
func (w *widgets) catchUp(v *view) {
	if v.timer == nil {
		return
	}
	v.timer.Stop()
	v.timer = nil
	if frame := w.sync(v.parent, v); frame.Version != v.stilled {
		v.stilled = frame.Version
		w.publish(v.parent, "update_display_data", stillContent(v, frame))
	}
}

func (w *widgets) catchUpAfter(delay time.Duration, v *view) {
	if v.timer != nil {
		v.timer.Reset(delay)
	} else if slices.Contains(w.views, v) {
		v.timer = time.AfterFunc(delay, func() {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.catchUp(v)
		})
	}
}

// flush sends all that is held back.
func (w *widgets) flush() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, v := range w.views {
		w.catchUp(v)
	}
}

func (w *widgets) ids() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Collect(maps.Keys(w.models))
}

// sendState answers a client that has come late, or has reloaded its page.
func (w *widgets) sendState(parent *Message, id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if m := w.models[id]; m != nil {
		w.tell(parent, m, "update", m.state)
	}
}

// sendStates is sendState for all models, over a manager's comm.
func (w *widgets) sendStates(parent *Message, comm string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	states := Object{}
	for id, m := range w.models {
		states[id] = Object{
			"model_name": m.state["_model_name"], "model_module": m.state["_model_module"],
			"model_module_version": m.state["_model_module_version"], "state": m.state,
		}
	}
	w.publish(parent, "comm_msg", Object{"comm_id": comm, "data": Object{"method": "update_states", "states": states, "buffer_paths": []any{}}})
}

// move takes a client's update of a control. It draws nothing.
func (w *widgets) move(parent *Message, id string, state Object) {
	w.mu.Lock()
	defer w.mu.Unlock()
	m := w.models[id]
	if m == nil || m.control == nil {
		return
	}
	key := valueKey(m.control.State())
	sent, ok := state[key]
	if !ok {
		return
	}
	err := m.control.Move(valueFrom(m.control.State(), sent))
	m.state[key] = m.control.State().Value
	// The sender waits for the echo before it heeds any other update, and other pages follow it.
	w.tell(parent, m, "echo_update", Object{key: m.state[key]})
	if err != nil {
		w.tell(parent, m, "update", Object{key: m.state[key]})
	}
}

// redraw draws the panels whose controls have moved, and sends each as soon as it is ready.
func (w *widgets) redraw(ctx context.Context, parent *Message) {
	w.mu.Lock()
	views := slices.Clone(w.views)
	w.mu.Unlock()
	for _, v := range views {
		v.panel.Redraw(ctx) // without the lock, since a drawing may set a control
		w.mu.Lock()
		if frame := w.sync(parent, v); frame.Version != v.stilled {
			w.catchUpAfter(stillDelay, v)
		}
		w.mu.Unlock()
	}
}

// closeModel takes a client's word that it has closed a widget, without which its view is of no use.
func (w *widgets) closeModel(parent *Message, id string) {
	w.mu.Lock()
	m := w.models[id]
	delete(w.models, id)
	w.mu.Unlock()
	if m != nil {
		w.closeViews(parent, func(v *view) bool { return v == m.view })
	}
}

// closeViews closes the views that are gone, with their panels and comms.
func (w *widgets) closeViews(parent *Message, gone func(*view) bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, v := range w.views {
		if !gone(v) {
			continue
		}
		v.panel.Close()
		if v.timer != nil {
			v.timer.Stop()
			v.timer = nil
		}
		// The box goes before its children, and they before their style.
		for _, m := range slices.Concat([]*model{v.result, v.box}, slices.Collect(maps.Values(v.controls)), []*model{v.style, v.layout}) {
			if w.models[m.id] != nil {
				delete(w.models, m.id)
				w.publish(parent, "comm_close", Object{"comm_id": m.id, "data": Object{}})
			}
		}
	}
	w.views = slices.DeleteFunc(w.views, gone)
}
