package jupyter

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

// A Dispatcher answers the requests to one kernel. It takes those on the shell channel in turn,
// and those on the control channel at once. Each gets "busy", its outputs, its reply, then "idle".
type Dispatcher struct {
	engine  *kernel.Kernel
	session Session
	send    func(*Message)
	widgets *widgets
	sources sources
	arrived chan struct{} // holds a token if the queue has grown
	stopped context.Context
	stop    func()

	mu     sync.Mutex
	queue  []*request  // the first is in progress
	answer chan string // set while a cell waits for input

	// Only Run's goroutine uses these.
	count   int
	history []entry
	output  *outlet // of the latest cell
}

// A request is a message from a client, and the state of our work on it.
type request struct {
	*Message
	ctx       context.Context
	interrupt func()
	arrived   time.Time
	count     any    // an int, or nil for a cell that never ran
	aborted   bool   // an earlier cell failed
	metadata  Object // for the reply
	outcome   Object // for the idle status
}

// A handler returns the content of the reply to a request.
type handler func(*Dispatcher, *request) (Object, error)

var handlers = map[string]map[string]handler{
	Shell: {
		"execute_request":            typed((*Dispatcher).execute),
		"complete_request":           typed((*Dispatcher).complete),
		"inspect_request":            typed((*Dispatcher).inspect),
		"is_complete_request":        typed((*Dispatcher).isComplete),
		"history_request":            typed((*Dispatcher).recall),
		"kernel_info_request":        (*Dispatcher).kernelInfo,
		"comm_info_request":          typed((*Dispatcher).commInfo),
		"comm_open":                  typed((*Dispatcher).commOpen),
		"comm_msg":                   typed((*Dispatcher).commMessage),
		"comm_close":                 typed((*Dispatcher).commClose),
		"shutdown_request":           typed((*Dispatcher).shutdown),
		"walkbook_variables_request": (*Dispatcher).variables,
	},
	Control: {
		"kernel_info_request": (*Dispatcher).kernelInfo,
		"interrupt_request":   (*Dispatcher).interrupt,
		"shutdown_request":    typed((*Dispatcher).shutdown),
	},
}

// typed makes a handler of a function that takes the request's content as a struct.
func typed[T any](f func(*Dispatcher, *request, T) Object) handler {
	return func(d *Dispatcher, r *request) (Object, error) {
		var content T
		if err := json.Unmarshal(r.Content, &content); err != nil {
			return nil, fmt.Errorf("the content of this %s is malformed: %w", r.Type, err)
		}
		return f(d, r, content), nil
	}
}

// NewDispatcher returns a dispatcher that hands its messages to send, from several goroutines.
func NewDispatcher(engine *kernel.Kernel, session Session, send func(*Message)) *Dispatcher {
	d := &Dispatcher{engine: engine, session: session, send: send, arrived: make(chan struct{}, 1)}
	d.widgets = newWidgets(session, send, &d.sources)
	d.stopped, d.stop = context.WithCancel(context.Background())
	return d
}

// Run answers the shell channel, and returns after a shutdown request or a call of Stop.
// It does not wait for a cell that is still running.
func (d *Dispatcher) Run() {
	d.send(d.session.Status(nil, "starting", nil))
	go func() {
		for r := d.next(); r != nil; r = d.next() {
			d.serve(r)
		}
	}()
	<-d.stopped.Done()
}

// Stop makes Run return.
func (d *Dispatcher) Stop() { d.stop() }

// Handle takes a message from a client. It never waits for a cell.
func (d *Dispatcher) Handle(m *Message) {
	switch m.Channel {
	case Shell:
		d.enqueue(m)
	case Control:
		d.serve(&request{Message: m})
	case Stdin:
		d.inputReply(m)
	}
}

// Interrupt cancels the cell that is running, or about to, and the work on comms ahead of it.
func (d *Dispatcher) Interrupt() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, r := range d.queue {
		r.interrupt()
		if r.Type == "execute_request" {
			return
		}
	}
}

// InterruptOnSignal makes SIGINT interrupt the running cell, where it would end the process.
func (d *Dispatcher) InterruptOnSignal() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt)
	go func() {
		for range signals {
			d.Interrupt()
		}
	}()
}

func (d *Dispatcher) enqueue(m *Message) {
	d.mu.Lock()
	full := len(d.queue) >= MaxQueue
	if !full {
		r := &request{Message: m, arrived: time.Now()}
		// The context outlives the request, for the sake of goroutines that the cell starts.
		r.ctx, r.interrupt = context.WithCancel(context.Background())
		d.queue = append(d.queue, r)
	}
	d.mu.Unlock()
	if full {
		for _, refusal := range d.session.Refuse(m, ErrQueueFull) {
			d.send(refusal)
		}
		return
	}
	select {
	case d.arrived <- struct{}{}:
	default:
	}
}

// ErrQueueFull is the answer to a request past MaxQueue.
var ErrQueueFull = fmt.Errorf("%d requests are waiting already: wait for the kernel, or interrupt it", MaxQueue)

// Refuse returns the whole answer to a request that will not be served: busy, an error reply, and idle.
func (s Session) Refuse(request *Message, err error) []*Message {
	content, outcome := Failure("Refused", err.Error()), Outcome("error")
	messages := []*Message{s.Status(request, "busy", nil)}
	if request.Type == "execute_request" {
		messages = append(messages, s.New(request, IOPub, "error", ErrorOutput("Refused", err.Error()), nil))
		content["execution_count"] = nil // it never ran
	}
	if request.IsRequest() {
		messages = append(messages, s.Reply(request, content, outcome))
	}
	return append(messages, s.Status(request, "idle", outcome))
}

// next waits for a request, and leaves it at the head of the queue. It returns nil after Stop.
func (d *Dispatcher) next() *request {
	for d.stopped.Err() == nil {
		d.mu.Lock()
		queue := d.queue
		d.mu.Unlock()
		if len(queue) > 0 {
			return queue[0]
		}
		select {
		case <-d.arrived:
		case <-d.stopped.Done():
		}
	}
	return nil
}

func (d *Dispatcher) serve(r *request) {
	d.send(d.session.Status(r.Message, "busy", nil))
	content, err := d.call(r)
	if err != nil {
		content = Failure("BadRequest", err.Error())
	}
	if r.Channel == Shell {
		if r.Type == "execute_request" && !r.aborted {
			content["execution_count"] = r.count
		}
		// Once the client has the reply, its interrupts are meant for a later cell.
		d.mu.Lock()
		d.queue[0], d.queue = nil, d.queue[1:]
		d.mu.Unlock()
	}
	if r.IsRequest() {
		d.send(d.session.Reply(r.Message, content, r.metadata))
	}
	d.send(d.session.Status(r.Message, "idle", r.outcome))
	if r.Type == "shutdown_request" && err == nil {
		d.stop()
	}
}

// call runs a request's handler. A fault in a handler must not cost the user their variables.
func (d *Dispatcher) call(r *request) (content Object, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			content = Failure("InternalError", fmt.Sprintf("Walkbook failed on this %s: %v", r.Type, fault))
		}
	}()
	handle := handlers[r.Channel][r.Type]
	if handle == nil {
		return nil, fmt.Errorf("this kernel takes no %q on the %s channel", r.Type, r.Channel)
	}
	return handle(d, r)
}

func (d *Dispatcher) interrupt(*request) (Object, error) {
	d.Interrupt()
	return Object{"status": "ok"}, nil
}

func (d *Dispatcher) shutdown(_ *request, in struct{ Restart bool }) Object {
	return Object{"status": "ok", "restart": in.Restart}
}
