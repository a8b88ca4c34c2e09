package kernels

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

const (
	keepAlive    = 30 * time.Second // proxies close a silent connection
	writeTimeout = 2 * time.Minute
)

var upgrader = websocket.Upgrader{
	Subprotocols: []string{binaryProtocol},
	CheckOrigin:  func(*http.Request) bool { return true }, // the guard has checked it, for every route
	Error: func(w http.ResponseWriter, _ *http.Request, status int, reason error) {
		rest.Fail(w, rest.Errorf(status, "%v", reason))
	},
}

// subscribe opens Jupyter's websocket for server events. We have none, but JupyterLab's library insists on it.
func (m *Manager) subscribe(w http.ResponseWriter, r *http.Request) error {
	socket, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return nil // the upgrader has answered
	}
	hangUp := func() { _ = socket.Close() }
	defer hangUp()
	defer context.AfterFunc(m.open, hangUp)()
	for err == nil {
		_, _, err = socket.NextReader()
	}
	return nil
}

// A connection is one websocket to a kernel.
//
// Writing to a socket does not show that anyone read it, and Jupyter's protocol has no receipts.
// So a ping with the message's number goes just before the last frame of each message. Every
// websocket client answers pings in order, so its latest pong tells where to resume if it drops.
type connection struct {
	kernel  *kernel
	reader  *reader
	socket  *websocket.Conn
	wire    *corked
	window  *window
	private chan *jupyter.Message // for this connection alone, and not in the journal
}

func (k *kernel) connect(w http.ResponseWriter, r *http.Request) {
	client := r.URL.Query().Get("session_id")
	if client == "" {
		client = uuid.NewString()
	}
	k.awaitDeparture(client)
	// Joining comes before the handshake, so the client misses nothing that happens once it is connected.
	k.mu.Lock()
	c := &connection{
		kernel: k, reader: k.log.join(client, r.URL.Query().Get("after")),
		wire: &corked{}, window: newWindow(r), private: make(chan *jupyter.Message, 16),
	}
	k.mu.Unlock()
	defer func() {
		k.mu.Lock()
		defer k.mu.Unlock()
		k.log.leave(c.reader)
	}()
	var err error
	if c.socket, err = upgrader.Upgrade(corkingWriter{w, c.wire}, r, nil); err != nil {
		return // the upgrader has answered
	}
	defer func() { _ = c.socket.Close() }()
	go c.write()
	c.read()
}

// awaitDeparture gives a client's last connection time to end, so that its requests and receipts count first.
func (k *kernel) awaitDeparture(client string) {
	k.mu.Lock()
	old := k.log.readerOf(client)
	k.mu.Unlock()
	if old == nil {
		return
	}
	select {
	case <-old.gone:
	case <-time.After(time.Second): // the network dropped it without a word
	}
}

func (c *connection) read() {
	k := c.kernel
	c.socket.SetReadLimit(jupyter.MaxMessage)
	c.socket.SetPongHandler(func(receipt string) error {
		if n, err := strconv.Atoi(receipt); err == nil {
			c.window.answered(n)
			k.mu.Lock()
			defer k.mu.Unlock()
			k.log.acknowledge(c.reader, n)
		}
		return nil
	})
	for {
		frameType, frame, err := c.socket.ReadMessage()
		if errors.Is(err, websocket.ErrReadLimit) {
			c.wire.drain() // so that the client gets to read the close code, 1009
		}
		if err != nil {
			return
		}
		m, err := decodeFrame(c.socket.Subprotocol(), frameType, frame)
		if err == nil {
			err = k.fromClient(c.reader.client, m)
		}
		if err != nil {
			c.complain(m, err)
		}
	}
}

// complain tells the client of a frame that the kernel cannot take. The message is nil if it did not parse.
func (c *connection) complain(m *jupyter.Message, err error) {
	c.kernel.mu.Lock()
	defer c.kernel.mu.Unlock()
	select {
	case c.private <- c.kernel.session.New(m, jupyter.IOPub, "error", jupyter.ErrorOutput("BadMessage", err.Error()), nil):
	default:
	}
}

// write sends the journal until the connection or the kernel ends.
func (c *connection) write() {
	// The reader may still have requests and receipts to take, so it is given time and not cut off.
	defer func() { _ = c.wire.SetReadDeadline(time.Now().Add(5 * time.Second)) }()
	ticker := time.NewTicker(keepAlive)
	defer ticker.Stop()
	err := c.catchUp(true)
	for err == nil {
		select {
		case <-c.reader.wake:
			err = c.catchUp(false)
		case m := <-c.private:
			err = c.send([]numbered{{Message: m}}, 0)
		case <-ticker.C:
			err = c.control(websocket.PingMessage, nil)
		case <-c.kernel.closed:
			if c.catchUp(false) == nil { // code 1000 tells JupyterLab not to reconnect
				_ = c.control(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseNormalClosure, "the kernel was shut down"))
			}
			return
		case <-c.reader.gone:
			return
		}
	}
}

// catchUp sends all that the journal holds for this client. A greeting follows it with the kernel's
// state, and with the prompt that a cell is waiting on, if that was not among the messages.
func (c *connection) catchUp(greet bool) error {
	k := c.kernel
	var prompted *jupyter.Message
	for {
		k.mu.Lock()
		batch := k.log.read(c.reader, k.prompt)
		unread := k.log.end() - c.reader.next
		for _, m := range batch {
			if m.Channel == jupyter.Stdin {
				prompted = m.Message
			}
		}
		if unread == 0 && greet {
			greeting := k.session.Status(nil, k.state, jupyter.Object{"walkbook": jupyter.Object{"greeting": true}})
			if k.state != "restarting" { // JupyterLab would take it for a crash
				batch = append(batch, numbered{Message: greeting})
			}
			if k.prompt != nil && k.prompt != prompted {
				batch = append(batch, numbered{Message: k.prompt})
			}
		}
		k.mu.Unlock()
		if err := c.send(batch, unread); err != nil || unread == 0 {
			return err
		}
	}
}

func (c *connection) control(frameType int, data []byte) error {
	return c.socket.WriteControl(frameType, data, time.Now().Add(writeTimeout))
}

// send writes a batch, behind which the journal has unread more.
func (c *connection) send(batch []numbered, unread int) error {
	c.wire.cork()
	var err error
	for i := 0; i < len(batch) && err == nil; i++ {
		err = c.sendOne(batch[i], len(batch)-1-i+unread)
	}
	return errors.Join(err, c.wire.uncork(writeTimeout))
}

func (c *connection) sendOne(m numbered, backlog int) error {
	if c.window.full(backlog) {
		if err := c.wire.uncork(writeTimeout); err != nil {
			return err
		}
		c.window.wait(c.reader.gone)
		c.wire.cork()
	}
	frameType, frame := encodeFrame(c.socket.Subprotocol(), m.Message)
	w, err := c.socket.NextWriter(frameType)
	if err != nil {
		return err
	}
	if _, err = w.Write(frame); err == nil && m.receipt > 0 {
		c.window.sent(m.receipt)
		err = c.control(websocket.PingMessage, strconv.AppendInt(nil, int64(m.receipt), 10))
	}
	return errors.Join(err, w.Close())
}
