// Package zeromq serves a kernel on the five ZeroMQ sockets of a Jupyter connection file.
package zeromq

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
)

const heartbeat = "hb"

// A connection is the content of a connection file.
type connection struct {
	Transport, IP, Key string
	Scheme             string `json:"signature_scheme"`
	CurveKey           string `json:"curve_publickey"`
	Shell              int    `json:"shell_port"`
	Control            int    `json:"control_port"`
	Stdin              int    `json:"stdin_port"`
	IOPub              int    `json:"iopub_port"`
	Heartbeat          int    `json:"hb_port"`
}

func (c connection) listen(port int) (net.Listener, error) {
	switch {
	case port <= 0:
		return nil, errors.New("the connection file gives it no port")
	case c.Transport == "ipc":
		name := fmt.Sprintf("%s-%d", c.IP, port)
		if info, err := os.Lstat(name); err == nil && info.Mode()&os.ModeSocket != 0 {
			_ = os.Remove(name) // left by the kernel before a restart
		}
		return net.Listen("unix", name)
	case c.Transport != "tcp" && c.Transport != "":
		return nil, fmt.Errorf("the transport must be tcp or ipc, not %q", c.Transport)
	case c.IP == "":
		c.IP = "127.0.0.1"
	case c.IP == "*":
		c.IP = ""
	}
	return net.Listen("tcp", net.JoinHostPort(c.IP, strconv.Itoa(port)))
}

// A Server carries messages between a dispatcher and its ZeroMQ clients.
type Server struct {
	*jupyter.Dispatcher
	signer  *signer
	sockets map[string]*socket
	log     *slog.Logger
	waited  sync.Once
}

// Listen opens the sockets that a connection file names. Call Run to serve them, and then Close.
func Listen(connectionFile string, engine *kernel.Kernel, log *slog.Logger) (*Server, error) {
	data, err := os.ReadFile(connectionFile)
	if err != nil {
		return nil, err
	}
	var c connection
	if err := json.Unmarshal(data, &c); err != nil {
		return nil, fmt.Errorf("%s is not a connection file: %w", connectionFile, err)
	}
	if c.CurveKey != "" {
		const text = `%s asks for CurveZMQ encryption, which Walkbook lacks: set Jupyter's transport_encryption to "auto", and its transport to "ipc"`
		return nil, fmt.Errorf(text, connectionFile)
	}
	s := &Server{sockets: map[string]*socket{}, log: log}
	if s.signer, err = newSigner(c.Scheme, c.Key); err != nil {
		return nil, fmt.Errorf("%s: %w", connectionFile, err)
	}
	s.Dispatcher = jupyter.NewDispatcher(engine, jupyter.NewSession(), s.send)
	for _, want := range []struct {
		channel string
		port    int
		kind    zmq4.SocketType
	}{
		{jupyter.IOPub, c.IOPub, zmq4.Pub}, {jupyter.Stdin, c.Stdin, zmq4.Router}, {heartbeat, c.Heartbeat, zmq4.Rep},
		{jupyter.Control, c.Control, zmq4.Router}, {jupyter.Shell, c.Shell, zmq4.Router},
	} {
		listener, err := c.listen(want.port)
		if err != nil {
			s.Close()
			return nil, fmt.Errorf("opening the %s socket: %w", want.channel, err)
		}
		s.sockets[want.channel] = newSocket(want.kind, listener)
	}
	for channel, sock := range s.sockets {
		go sock.accept(func(from *peer, frames [][]byte) { s.receive(channel, from, frames) })
	}
	return s, nil
}

// Close gives queued messages a moment to leave, and closes the sockets.
func (s *Server) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	for _, sock := range s.sockets {
		sock.close(ctx)
	}
}

const delimiter = "<IDS|MSG>"

func (s *Server) receive(channel string, from *peer, frames [][]byte) {
	switch channel {
	case heartbeat:
		from.send(encodeMessage(frames))
		return
	case jupyter.IOPub: // a subscription. Jupyter's clients all subscribe to everything
		return
	}
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || len(frames) < at+6 {
		s.log.Warn("dropped a message with too few frames", "channel", channel)
		return
	}
	parts := frames[at+2:]
	err := s.signer.verify(frames[at+1], parts[:4])
	var m *jupyter.Message
	if err == nil {
		m, err = jupyter.Parse(channel, parts)
	}
	if err != nil {
		s.log.Warn("dropped a message", "channel", channel, "cause", err)
		return
	}
	route, _ := json.Marshal(append([][]byte{[]byte(from.identity)}, frames[:at]...))
	m.Route = string(route)
	// A client's sockets connect one by one. Its first request would lose its outputs if IOPub were late.
	s.waited.Do(func() { s.sockets[jupyter.IOPub].await("", 300*time.Millisecond) })
	s.Handle(m)
}

func (s *Server) send(m *jupyter.Message) {
	sock, parts := s.sockets[m.Channel], m.Parts()
	frames := append([][]byte{[]byte(delimiter), s.signer.sign(parts[:4])}, parts...)
	if m.Channel == jupyter.IOPub {
		sock.send("", append([][]byte{[]byte("kernel." + m.Type)}, frames...))
		return
	}
	var route [][]byte
	_ = json.Unmarshal([]byte(m.Route), &route) // receive wrote it
	if m.Channel == jupyter.Stdin {
		sock.await(string(route[0]), time.Second)
	}
	sock.send(string(route[0]), append(route[1:], frames...))
}
