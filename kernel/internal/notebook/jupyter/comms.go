package jupyter

import (
	"cmp"
	"encoding/json"
	"slices"
)

// A commMessage is the content of a comm_open, a comm_msg or a comm_close.
type commMessage struct {
	ID     string          `json:"comm_id"`
	Target string          `json:"target_name"`
	Data   json.RawMessage `json:"data"`
}

// commData is the data of a comm_msg from a client: a widget's message, or a question.
type commData struct {
	Method string
	State  Object

	Source   string
	Question json.RawMessage
}

func (d *Dispatcher) commInfo(_ *request, in commMessage) Object {
	comms := Object{}
	if in.Target == "" || in.Target == widgetTarget {
		for _, id := range d.widgets.ids() {
			comms[id] = Object{"target_name": widgetTarget}
		}
	}
	return Object{"status": "ok", "comms": comms}
}

// commOpen closes a comm at once if we lack its target, as the protocol asks.
// Ours keep no state: each message says what it wants.
func (d *Dispatcher) commOpen(r *request, in commMessage) Object {
	if in.Target != askTarget && in.Target != managerTarget {
		d.send(d.session.New(r.Message, IOPub, "comm_close", Object{"comm_id": in.ID, "data": Object{}}, nil))
	}
	return nil
}

func (d *Dispatcher) commClose(r *request, in commMessage) Object {
	d.widgets.closeModel(r.Message, in.ID)
	return nil
}

func (d *Dispatcher) commMessage(r *request, in commMessage) Object {
	var data commData
	_ = json.Unmarshal(in.Data, &data) // what is neither is ignored
	switch {
	case data.Source != "":
		answer := d.sources.ask(r.ctx, data.Source, data.Question)
		d.send(d.session.New(r.Message, IOPub, "comm_msg", Object{"comm_id": in.ID, "data": answer}, nil))
	case data.Method == "request_state":
		d.widgets.sendState(r.Message, in.ID)
	case data.Method == "request_states":
		d.widgets.sendStates(r.Message, in.ID)
	case data.Method == "update":
		d.widgets.move(r.Message, in.ID, data.State)
	}
	if !d.movesAgain() {
		d.widgets.redraw(r.ctx, r.Message)
	}
	return nil
}

// movesAgain reports whether the next request is a comm's message too. Drawing is left to the last
// of such a run, so that a drag drops the values in between.
func (d *Dispatcher) movesAgain() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return len(d.queue) > 1 && d.queue[1].Type == "comm_msg"
}

// origin is what notebook pages say, in a request's metadata, of the cell that it comes from.
type origin struct {
	Cell    string   `json:"cellId"`
	Deleted []string `json:"deletedCells"`
}

func originOf(m *Message) (o origin) {
	_ = json.Unmarshal(m.Metadata, &o) // a client need not say
	return o
}

// cellOf names the cell that a request runs. If the client gives no name, the same code is the same cell.
func cellOf(r *request, code string) string { return cmp.Or(originOf(r.Message).Cell, code) }

// forgetCells releases what the last run of a request's cell left alive, and what deleted cells did.
func (d *Dispatcher) forgetCells(r *request, code string) {
	gone := append(originOf(r.Message).Deleted, cellOf(r, code))
	d.widgets.closeViews(r.Message, func(v *view) bool { return slices.Contains(gone, v.cell) })
	d.sources.forget(func(at place) bool { return slices.Contains(gone, at.cell) })
}
