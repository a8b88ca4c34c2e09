package kernels

import (
	"math"
	"net"
	"sync"
	"time"
)

// A window keeps the server only a few pings ahead of a client on this machine.
//
// A client that closes its socket with data unread discards whatever it has not yet sent. TCP holds
// back a long run of small writes, so without a window its last pongs and requests could be lost.
// Across a network or a tunnel there is no window, as the wait for pongs would cost too much.
type window struct {
	local bool
	moved chan struct{}

	mu      sync.Mutex
	pings   []ping // not yet answered
	pongs   int
	fastest time.Duration
	stalled bool // the client has stopped answering, and is not waited for until it catches up
}

type ping struct {
	receipt int
	at      time.Time
}

const windowSize = 3 // TCP lets at least four segments out

func newWindow(peer net.Addr) *window {
	tcp, ok := peer.(*net.TCPAddr)
	return &window{local: ok && tcp.IP.IsLoopback(), moved: make(chan struct{}, 1), fastest: math.MaxInt64}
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
		w.fastest = min(w.fastest, time.Since(w.pings[0].at))
	}
	w.stalled = w.stalled && len(w.pings) > 0
	select {
	case w.moved <- struct{}{}:
	default:
	}
}

func (w *window) full() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	tunnel := w.pongs > 30 && w.fastest > 5*time.Millisecond
	return w.local && !tunnel && !w.stalled && len(w.pings) >= windowSize
}

// wait returns when there is room for another ping, or the reader has gone.
func (w *window) wait(gone <-chan struct{}) {
	for w.full() {
		select {
		case <-w.moved:
		case <-gone:
			return
		case <-time.After(time.Second):
			w.mu.Lock()
			w.stalled = true
			w.mu.Unlock()
		}
	}
}
