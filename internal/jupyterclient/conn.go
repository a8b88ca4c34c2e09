package jupyterclient

import (
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"
)

// A Header is the header of a message.
type Header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// A Message is a message in the websocket's JSON framing.
type Message struct {
	Channel  string `json:"channel"`
	Header   Header `json:"header"`
	Parent   Header `json:"parent_header,omitzero"`
	Metadata Object `json:"metadata"`
	Content  Object `json:"content"`
}

// Kind returns the message's type, or for a status, the state that it announces.
func (m Message) Kind() string {
	if state, ok := m.Content["execution_state"].(string); ok {
		return state
	}
	return m.Header.Type
}

// A Conn is a websocket to one kernel.
type Conn struct {
	*websocket.Conn
	Session string
}

// Connect opens a kernel's websocket. The query may be empty, or start with "&".
func (s Server) Connect(kernel, session, query string, headers ...string) (*Conn, error) {
	address := fmt.Sprintf("ws%sapi/kernels/%s/channels?session_id=%s%s", strings.TrimPrefix(s.URL, "http"), kernel, session, query)
	socket, response, err := websocket.DefaultDialer.Dial(address, s.header(headers))
	if err != nil && response != nil {
		err = fmt.Errorf("%w: %s", err, response.Status)
	}
	return &Conn{socket, session}, err
}

// Send sends a message, and returns its ID.
func (c *Conn) Send(channel, msgType string, content Object) (string, error) {
	id := uuid.NewString()
	header := Header{id, msgType, c.Session, "user", time.Now().UTC().Format(time.RFC3339), "5.3"}
	return id, c.WriteJSON(Object{
		"channel": channel, "header": header, "parent_header": Object{}, "metadata": Object{"cellId": "cell-" + id}, "content": content,
	})
}

// Submit sends a cell, with any fields that differ from a notebook's usual ones, and returns the request's ID.
func (c *Conn) Submit(code string, fields ...Object) (string, error) {
	content := Object{
		"code": code, "silent": false, "store_history": true, "user_expressions": Object{}, "allow_stdin": true, "stop_on_error": true,
	}
	for _, more := range fields {
		maps.Copy(content, more)
	}
	return c.Send("shell", "execute_request", content)
}

// Next returns the next message.
func (c *Conn) Next() (m Message, err error) {
	if err = c.SetReadDeadline(time.Now().Add(time.Minute)); err == nil {
		err = c.ReadJSON(&m)
	}
	return m, err
}

// Await returns the messages that a request causes, up to both its reply and its "idle". It skips all others.
func (c *Conn) Await(id string) (Answer, error) {
	var answer Answer
	for idle, replied := false, false; !idle || !replied; {
		m, err := c.Next()
		if err != nil {
			return answer, err
		}
		if m.Parent.ID == id {
			answer = append(answer, m)
			idle, replied = idle || m.Kind() == "idle", replied || strings.HasSuffix(m.Kind(), "_reply")
		}
	}
	return answer, nil
}

// Run runs a cell to its end.
func (c *Conn) Run(code string, fields ...Object) (Answer, error) {
	id, err := c.Submit(code, fields...)
	if err != nil {
		return nil, err
	}
	return c.Await(id)
}

// An Answer is the messages that one request caused, in order.
type Answer []Message

// Kinds returns the kind of each message, separated by spaces.
func (a Answer) Kinds() string {
	kinds := make([]string, len(a))
	for i, m := range a {
		kinds[i] = m.Kind()
	}
	return strings.Join(kinds, " ")
}

// Reply returns the content of the reply, or nil.
func (a Answer) Reply() Object {
	for _, m := range a {
		if strings.HasSuffix(m.Kind(), "_reply") {
			return m.Content
		}
	}
	return nil
}

// Printed returns the text of a stream: "stdout" or "stderr".
func (a Answer) Printed(stream string) string {
	var text strings.Builder
	for _, m := range a {
		if m.Kind() == "stream" && m.Content["name"] == stream {
			text.WriteString(m.Content["text"].(string))
		}
	}
	return text.String()
}

// Shown returns one form of everything that was displayed, the cell's value included.
func (a Answer) Shown(mime string) (forms []string) {
	for _, m := range a {
		data, _ := m.Content["data"].(Object)
		if form, ok := data[mime].(string); ok {
			forms = append(forms, form)
		}
	}
	return forms
}
