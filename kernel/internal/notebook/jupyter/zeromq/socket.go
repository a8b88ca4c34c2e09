package zeromq

import (
	"bufio"
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/google/uuid"
)

// A socket serves the peers of one port. It uses zmq4 for each handshake, but not zmq4's own sockets:
// in those, one peer that is silent or stops reading holds up all the others.
type socket struct {
	kind     zmq4.SocketType
	listener net.Listener

	mu     sync.Mutex
	peers  map[*peer]bool
	joined chan struct{} // closed and replaced when a peer joins
}

// A peer is one connection, with a queue of its own.
type peer struct {
	identity string
	conn     net.Conn
	wake     chan struct{}

	mu     sync.Mutex
	queue  net.Buffers
	queued int // bytes, until they are written
}

// maxQueued is how far in bytes a peer may fall behind before it is disconnected. ZeroMQ clients then reconnect.
const maxQueued = 128 << 20

func newSocket(kind zmq4.SocketType, listener net.Listener) *socket {
	return &socket{kind: kind, listener: listener, peers: map[*peer]bool{}, joined: make(chan struct{})}
}

func (s *socket) accept(receive func(from *peer, frames [][]byte)) {
	for {
		conn, err := s.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(50 * time.Millisecond) // out of file descriptors, most likely
			continue
		}
		go s.serve(conn, receive)
	}
}

func (s *socket) serve(raw net.Conn, receive func(from *peer, frames [][]byte)) {
	defer func() { _ = raw.Close() }()
	const greeting = 64
	in := &bounded{Conn: raw, in: bufio.NewReader(raw), left: greeting}
	conn, err := handshake(in, s.kind)
	if err != nil {
		return
	}
	p := &peer{identity: conn.Peer.Meta["Identity"], conn: raw, wake: make(chan struct{}, 1)}
	if p.identity == "" {
		p.identity = uuid.NewString()
	}
	s.mu.Lock()
	s.peers[p] = true
	close(s.joined)
	s.joined = make(chan struct{})
	s.mu.Unlock()
	gone := make(chan struct{})
	go p.write(gone)
	obey := func(command []byte) { p.send(pongFor(command)) }
	for frames, err := in.readMessage(obey); err == nil; frames, err = in.readMessage(obey) {
		receive(p, frames)
	}
	close(gone)
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.peers, p)
}

func handshake(raw net.Conn, kind zmq4.SocketType) (conn *zmq4.Conn, err error) {
	defer func() {
		if recover() != nil { // zmq4 panics on a socket type that it does not know
			err = errors.New("malformed handshake")
		}
	}()
	_ = raw.SetDeadline(time.Now().Add(30 * time.Second))
	defer func() { _ = raw.SetDeadline(time.Time{}) }()
	return zmq4.Open(raw, null.Security(), kind, nil, true, nil)
}

// send queues a message for the peers with an identity, or for all if that is empty.
func (s *socket) send(identity string, frames [][]byte) {
	wire := encodeMessage(frames)
	s.mu.Lock()
	defer s.mu.Unlock()
	for p := range s.peers {
		if identity == "" || p.identity == identity {
			p.send(wire)
		}
	}
}

// await waits a while for a peer with an identity, or for any if that is empty.
func (s *socket) await(identity string, patience time.Duration) {
	for timeout := time.After(patience); ; {
		s.mu.Lock()
		joined, found := s.joined, false
		for p := range s.peers {
			found = found || identity == "" || p.identity == identity
		}
		s.mu.Unlock()
		if found {
			return
		}
		select {
		case <-joined:
		case <-timeout:
			return
		}
	}
}

func (s *socket) close(ctx context.Context) {
	_ = s.listener.Close()
	s.mu.Lock()
	defer s.mu.Unlock()
	for p := range s.peers {
		for p.add(0) > 0 && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
		_ = p.conn.Close()
	}
}

// add changes the count of queued bytes, and returns it.
func (p *peer) add(n int) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queued += n
	return p.queued
}

// send queues whole frames, as they travel.
func (p *peer) send(wire []byte) {
	if len(wire) == 0 {
		return
	}
	if p.add(len(wire)) > maxQueued {
		_ = p.conn.Close()
		return
	}
	p.mu.Lock()
	p.queue = append(p.queue, wire)
	p.mu.Unlock()
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *peer) write(gone <-chan struct{}) {
	for {
		select {
		case <-p.wake:
		case <-gone:
			return
		}
		p.mu.Lock()
		queue := p.queue
		p.queue = nil
		p.mu.Unlock()
		size := 0
		for _, wire := range queue {
			size += len(wire)
		}
		_, _ = queue.WriteTo(p.conn) // the reader sees a broken connection too
		p.add(-size)
	}
}
