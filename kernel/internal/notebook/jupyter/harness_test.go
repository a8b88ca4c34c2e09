package jupyter

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

// A client talks to a dispatcher with no transport between them.
type client struct {
	t        *testing.T
	kernel   *kernel.Kernel
	d        *Dispatcher
	incoming chan *Message
	heard    []heard
}

// A heard is a message from the kernel, decoded.
type heard struct {
	kind, parent string // a status is known by its state
	content      Object
}

func newClient(t *testing.T) *client {
	t.Helper()
	k, err := kernel.New(kernel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	c := &client{t: t, kernel: k, incoming: make(chan *Message, 100_000)}
	c.d = NewDispatcher(k, "kernel", func(m *Message) { c.incoming <- m })
	go c.d.Run()
	t.Cleanup(func() {
		c.d.Stop()
		_ = k.Close()
	})
	return c
}

func (c *client) send(msgType string, content, metadata Object) string {
	m := Session("client").New(nil, Shell, msgType, content, metadata)
	c.d.Handle(m)
	return m.ID
}

func (c *client) submit(cell, code string) string {
	return c.send("execute_request", Object{"code": code}, Object{"cellId": cell})
}

// until reads up to a message that fits, and returns it.
func (c *client) until(fits func(heard) bool) heard {
	c.t.Helper()
	for {
		select {
		case m := <-c.incoming:
			var parent struct {
				ID string `json:"msg_id"`
			}
			h := heard{kind: m.Type}
			if json.Unmarshal(m.Parent, &parent) != nil || json.Unmarshal(m.Content, &h.content) != nil {
				c.t.Fatalf("a malformed %s", m.Type)
			}
			if state, ok := h.content["execution_state"].(string); ok {
				h.kind = state
			}
			h.parent = parent.ID
			c.heard = append(c.heard, h)
			if fits(h) {
				return h
			}
		case <-time.After(time.Minute):
			c.t.Fatalf("the kernel went silent after %.2000v", c.heard)
		}
	}
}

// await returns the messages that a request has caused, once it is idle.
func (c *client) await(id string) []heard {
	c.t.Helper()
	c.until(func(h heard) bool { return h.parent == id && h.kind == "idle" })
	return c.causedBy(id)
}

func (c *client) causedBy(id string) (caused []heard) {
	for _, h := range c.heard {
		if h.parent == id {
			caused = append(caused, h)
		}
	}
	return caused
}

// run runs a cell that must succeed.
func (c *client) run(cell, code string) []heard {
	c.t.Helper()
	answer := c.await(c.submit(cell, code))
	if reply := ofKind(answer, "execute_reply")[0]; reply["status"] != "ok" {
		c.t.Fatalf("%s: %v", code, reply)
	}
	return answer
}

func ofKind(messages []heard, kind string) (contents []Object) {
	for _, h := range messages {
		if h.kind == kind {
			contents = append(contents, h.content)
		}
	}
	return contents
}

func printed(messages []heard) string {
	var text strings.Builder
	for _, stream := range ofKind(messages, "stream") {
		text.WriteString(stream["text"].(string))
	}
	return text.String()
}

// at follows keys into nested objects.
func at(value any, keys ...string) any {
	for _, key := range keys {
		object, _ := value.(Object)
		value = object[key]
	}
	return value
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %#v, want %#v", what, got, want)
	}
}
