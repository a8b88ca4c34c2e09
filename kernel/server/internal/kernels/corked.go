package kernels

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"sync"
	"time"
)

// A corked connection can gather many writes into one. That saves system calls,
// and makes a message and the ping that stands for it arrive together.
type corked struct {
	net.Conn
	mu      sync.Mutex
	holding bool
	held    []byte
}

func (c *corked) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.holding {
		return c.Conn.Write(p)
	}
	c.held = append(c.held, p...)
	return len(p), nil
}

func (c *corked) cork() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.holding = true
}

func (c *corked) uncork(timeout time.Duration) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	held := c.held
	if c.holding, c.held = false, held[:0]; cap(held) > 64<<10 {
		c.held = nil
	}
	if len(held) == 0 {
		return nil
	}
	if err := c.SetWriteDeadline(time.Now().Add(timeout)); err != nil {
		return err
	}
	_, err := c.Conn.Write(held)
	return err
}

// drain discards what the peer is still sending, for a short while.
func (c *corked) drain() {
	if c.SetReadDeadline(time.Now().Add(2*time.Second)) == nil {
		_, _ = io.Copy(io.Discard, c.Conn)
	}
}

// A corkingWriter puts wire around the connection that the websocket upgrader takes over.
type corkingWriter struct {
	http.ResponseWriter
	wire *corked
}

func (w corkingWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := http.NewResponseController(w.ResponseWriter).Hijack()
	w.wire.Conn = conn
	return w.wire, buffers, err
}
