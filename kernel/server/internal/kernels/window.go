package kernels

import (
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"
)

// A window keeps the server only a few receipts ahead of a client.
//
// A program that closes its socket with data unread discards whatever it has not yet sent, and TCP
// holds back a long run of small writes. Without a window such a client's last pongs and requests
// would be lost, and when it returned it would get some messages twice and miss some replies.
//
// Each windowful costs a round trip, so there is a window only where those are short.
type window struct {
	moved chan struct{}

	mu      sync.Mutex
	off     bool
	pings   []ping // the latest that are not yet answered
	pongs   int
	near    bool // some pong came too soon to have crossed a network
	stalled bool // the client has stopped answering, and is not waited for until it catches up
}

type ping struct {
	receipt int
	at      time.Time
}

const (
	windowSize = 3 // TCP lets at least four segments out

	// A tunnel's end is on this machine too. Slow pongs alone do not give it away, since a busy
	// machine has those, so a client keeps its window until that has left it far behind as well.
	nearby    = 5 * time.Millisecond
	fairTrial = 30  // pongs
	farBehind = 256 // messages

	firstPatience = time.Second // the client may be one that never answers pings
	patience      = 15 * time.Second
)

// newWindow returns the window for a websocket's request. Only a program on this machine has one in
// force: browsers and proxies read all that they are sent, and often stand for someone far away.
func newWindow(r *http.Request) *window {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	browser := strings.HasPrefix(r.UserAgent(), "Mozilla/")
	proxied := r.Header.Get("X-Forwarded-For") != "" || r.Header.Get("Forwarded") != ""
	return &window{off: !peer.Addr().IsLoopback() || browser || proxied, moved: make(chan struct{}, 1)}
}

func (w *window) sent(receipt int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.pings = append(w.pings[max(0, len(w.pings)-windowSize):], ping{receipt, time.Now()})
}

func (w *window) answered(receipt int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for ; len(w.pings) > 0 && w.pings[0].receipt <= receipt; w.pings = w.pings[1:] {
		w.pongs++
		w.near = w.near || time.Since(w.pings[0].at) < nearby
	}
	w.stalled = w.stalled && len(w.pings) > 0
	select {
	case w.moved <- struct{}{}:
	default:
	}
}

// full reports whether the next message must wait, given how many are ready to follow it.
func (w *window) full(backlog int) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.off = w.off || !w.near && w.pongs >= fairTrial && backlog >= farBehind
	return !w.off && !w.stalled && len(w.pings) >= windowSize
}

// wait returns when there is room for another message, or the reader has gone.
func (w *window) wait(gone <-chan struct{}) {
	w.mu.Lock()
	limit := patience
	if w.pongs == 0 {
		limit = firstPatience
	}
	w.mu.Unlock()
	for timeout := time.After(limit); w.full(0); {
		select {
		case <-w.moved:
		case <-gone:
			return
		case <-timeout:
			w.mu.Lock()
			w.stalled = true
			w.mu.Unlock()
		}
	}
}
