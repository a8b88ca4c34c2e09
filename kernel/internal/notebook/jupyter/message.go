// Package jupyter speaks Jupyter's messaging protocol, version 5.3, for one kernel.
// A Dispatcher answers requests and knows nothing of how they travel.
package jupyter

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
)

// The channels of the protocol.
const (
	Shell   = "shell"
	Control = "control"
	Stdin   = "stdin"
	IOPub   = "iopub"
)

const (
	protocolVersion = "5.3"

	// MaxMessage is the size in bytes of the largest message, in either direction.
	MaxMessage = 32 << 20

	// MaxQueue is the number of requests that may wait for one kernel.
	MaxQueue = 10_000
)

// An Object is a JSON object.
type Object = map[string]any

// A Message is one message of the protocol. Its four parts stay as JSON,
// so that a parent header goes back to its sender exactly as it came.
type Message struct {
	Channel  string
	ID, Type string // from the header

	Header, Parent, Metadata, Content json.RawMessage
	Buffers                           [][]byte

	// Route is a transport's note of where a request came from. All that the request causes carries it.
	Route string
}

// Parse makes a message of a header, a parent header, metadata, content and any buffers.
func Parse(channel string, parts [][]byte) (*Message, error) {
	if len(parts) < 4 {
		return nil, fmt.Errorf("a message has at least 4 parts, and this has %d", len(parts))
	}
	m := &Message{Channel: channel, Buffers: parts[4:]}
	names := []string{"header", "parent_header", "metadata", "content"}
	for i, field := range []*json.RawMessage{&m.Header, &m.Parent, &m.Metadata, &m.Content} {
		// A browser drops a websocket that sends it bad UTF-8, and the header will be sent back.
		part := bytes.ToValidUTF8(bytes.TrimSpace(parts[i]), []byte("\ufffd"))
		if len(part) == 0 || string(part) == "null" {
			part = []byte("{}")
		}
		if part[0] != '{' || !json.Valid(part) {
			return nil, fmt.Errorf("the message's %s is not a JSON object", names[i])
		}
		*field = part
	}
	var header struct {
		ID   string `json:"msg_id"`
		Type string `json:"msg_type"`
	}
	if json.Unmarshal(m.Header, &header) != nil || header.ID == "" || header.Type == "" {
		return nil, errors.New("the message's header needs a msg_id and a msg_type, as strings")
	}
	if len(m.Header) > 16<<10 {
		return nil, errors.New("the message's header is over the limit of 16 KiB")
	}
	m.ID, m.Type = header.ID, header.Type
	return m, nil
}

// Parts undoes Parse.
func (m *Message) Parts() [][]byte {
	return append([][]byte{m.Header, m.Parent, m.Metadata, m.Content}, m.Buffers...)
}

// Size returns the number of bytes in the message's parts.
func (m *Message) Size() int {
	size := 0
	for _, part := range m.Parts() {
		size += len(part)
	}
	return size
}

// IsRequest reports whether the message calls for a reply.
func (m *Message) IsRequest() bool { return strings.HasSuffix(m.Type, "_request") }

// Timestamp formats a time in the one layout that every Jupyter client parses.
func Timestamp(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000000Z") }

// A Session names one life of a kernel, and makes its messages.
type Session string

// NewSession returns a session with a random name.
func NewSession() Session { return Session(uuid.NewString()) }

// New returns a message caused by parent, which may be nil. It repeats the parent's metadata.cellId,
// so that a page which never saw the request can tell where the output belongs.
func (s Session) New(parent *Message, channel, msgType string, content, metadata Object) *Message {
	m := &Message{Channel: channel, ID: uuid.NewString(), Type: msgType, Parent: []byte("{}")}
	m.Header = encode(Object{
		"msg_id": m.ID, "msg_type": msgType, "session": s, "username": "kernel",
		"date": Timestamp(time.Now()), "version": protocolVersion,
	})
	all := Object{}
	for key, value := range metadata {
		all[key] = value
	}
	if parent != nil {
		m.Parent, m.Route = parent.Header, parent.Route
		var origin struct {
			Cell string `json:"cellId"`
		}
		if json.Unmarshal(parent.Metadata, &origin) == nil && origin.Cell != "" {
			all["cellId"] = origin.Cell
		}
	}
	m.Metadata, m.Content = encode(all), encode(content)
	return m
}

// Reply returns the reply to a request.
func (s Session) Reply(request *Message, content, metadata Object) *Message {
	return s.New(request, request.Channel, strings.TrimSuffix(request.Type, "_request")+"_reply", content, metadata)
}

// Status returns a message that announces the kernel's state.
func (s Session) Status(parent *Message, state string, metadata Object) *Message {
	return s.New(parent, IOPub, "status", Object{"execution_state": state}, metadata)
}

// Notice returns a line of our own for a cell's standard error.
func (s Session) Notice(parent *Message, text string) *Message {
	return s.New(parent, IOPub, "stream", Object{"name": "stderr", "text": "[walkbook: " + text + "]\n"}, nil)
}

// ErrorOutput returns the content of an error output of our own.
func ErrorOutput(name, text string) Object {
	return Object{"ename": name, "evalue": text, "traceback": strings.Split(name+": "+text, "\n")}
}

// Failure returns the content of a reply that reports an error. Clients save an error output
// as it comes, and the notebook format has no "status" there, so the two are never one object.
func Failure(name, text string) Object {
	content := ErrorOutput(name, text)
	content["status"] = "error"
	return content
}

// Outcome returns the metadata that tells Walkbook's page how an execution ended.
func Outcome(status string) Object { return Object{"walkbook": Object{"status": status}} }

// encode returns the JSON of an object that we built, which cannot fail. Nil is {}.
func encode(o Object) json.RawMessage {
	if len(o) == 0 {
		return []byte("{}")
	}
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	if err := enc.Encode(o); err != nil {
		panic(err)
	}
	return bytes.TrimSpace(buf.Bytes())
}
