package kernels

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

// A request is a client's message that the kernel has not finished with.
// The server follows each, so that it can give the missing answers if the kernel dies.
type request struct {
	*jupyter.Message
	number        int
	client        string
	count         any // an int, once its cell has begun
	busy, replied bool
	held          bool // it came during a restart, and waits for the new process
}

// ownRoute marks the server's own requests, of which clients hear nothing.
const ownRoute = "server"

// fromClient passes a client's message to the process.
func (k *kernel) fromClient(client string, m *jupyter.Message) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.activity = time.Now()
	switch m.Channel {
	case jupyter.Shell, jupyter.Control:
		k.submit(client, m)
		return nil
	case jupyter.Stdin:
		if m.Type != "input_reply" {
			return fmt.Errorf("the stdin channel takes an input_reply, not %q", m.Type)
		}
		if k.prompt == nil {
			return nil // another client answered first, or the cell has ended
		}
		k.prompt = nil
		return k.process.Send(m)
	}
	return fmt.Errorf("a message's channel must be shell, control or stdin, not %q", m.Channel)
}

func (k *kernel) submit(client string, m *jupyter.Message) {
	k.routes++
	m.Route = strconv.Itoa(k.routes)
	var err error
	switch {
	case k.process == nil:
		err = errors.New("the kernel is dead: restart it. " + k.cause)
	case m.Channel == jupyter.Shell && len(k.requests) >= jupyter.MaxQueue:
		err = jupyter.ErrQueueFull
	case k.fate != restart:
		err = k.process.Send(m)
	}
	if err == nil {
		k.requests[m.Route] = &request{Message: m, number: k.routes, client: client, held: k.fate == restart}
		return
	}
	for _, refusal := range k.session.Refuse(m, err) {
		k.log.add(refusal, client)
	}
	k.announce(k.state, "") // the refusal ended with "idle"
}

// fromProcess notes what a message says of the kernel, and logs it for the clients.
func (k *kernel) fromProcess(m *jupyter.Message) {
	if m.Route == ownRoute {
		return
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.activity = time.Now()
	r := k.requests[m.Route]
	if r == nil { // the start, or the late output of a goroutine
		k.log.add(m, "")
		if m.Type == "status" && k.fate == revive {
			k.failures = 0
			k.announce("idle", "")
			k.settle()
		}
		return
	}
	switch {
	case m.Type == "status":
		k.follow(r, peek(m).State)
	case m.Type == "execute_input":
		r.count = peek(m).Count
	case m.Channel == jupyter.Stdin:
		k.prompt = m
	case m.Channel != jupyter.IOPub:
		r.replied = true
		if m.Type == "shutdown_reply" && k.fate == revive {
			if reply := peek(m); reply.Restart {
				k.fate = restart
			} else if reply.Status == "ok" {
				k.fate = shutDown
			}
		}
	}
	k.log.add(m, r.client)
}

func (k *kernel) follow(r *request, state string) {
	r.busy = true
	if state == "idle" {
		delete(k.requests, r.Route)
	}
	if r.Channel == jupyter.Shell { // control requests come and go while a cell runs
		k.state, k.prompt = state, nil
	}
}

func (k *kernel) requestsInOrder() []*request {
	return slices.SortedFunc(maps.Values(k.requests), func(a, b *request) int { return cmp.Compare(a.number, b.number) })
}

// resubmit submits the requests that were held during a restart.
func (k *kernel) resubmit() {
	held := k.requestsInOrder()
	clear(k.requests)
	for _, r := range held {
		k.submit(r.client, r.Message)
	}
}

// abandon completes the requests that a process had. The first cell gets the error, and those behind it are aborted.
func (k *kernel) abandon(name, text string) {
	first := true
	for _, r := range k.requestsInOrder() {
		if r.held && k.fate == restart {
			continue
		}
		delete(k.requests, r.Route)
		if !r.busy {
			k.log.add(k.session.Status(r.Message, "busy", nil), r.client)
		}
		var outcome jupyter.Object
		if r.IsRequest() && !r.replied {
			reply := jupyter.Failure(name, text)
			if r.Type == "execute_request" {
				if first {
					k.log.add(k.session.New(r.Message, jupyter.IOPub, "error", jupyter.ErrorOutput(name, text), nil), r.client)
					reply["execution_count"] = r.count
				} else {
					reply = jupyter.Object{"status": "aborted"}
				}
				first = false
				outcome = jupyter.Outcome(reply["status"].(string))
			}
			k.log.add(k.session.Reply(r.Message, reply, outcome), r.client)
		}
		k.log.add(k.session.Status(r.Message, "idle", outcome), r.client)
	}
	k.prompt = nil
}
