package kernels

import (
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"
)

const never = -1

// sendThrough sends bursts of messages to a client whose pongs take delay.
// It returns how long that took, in round trips of 50 ms.
func sendThrough(w *window, delay time.Duration, bursts, size int) int {
	start, receipt := time.Now(), 0
	for range bursts {
		for backlog := size - 1; backlog >= 0; backlog-- {
			if w.full(backlog) {
				w.wait(nil)
			}
			receipt++
			if w.sent(receipt); delay != never {
				n := receipt
				time.AfterFunc(delay, func() { w.answered(n) })
			}
		}
	}
	return int(time.Since(start) / (50 * time.Millisecond))
}

func TestWindow(t *testing.T) {
	const local, slow = "127.0.0.1:1", 50 * time.Millisecond
	for name, c := range map[string]struct {
		peer, header, value string
		delay               time.Duration
		bursts, size, want  int
	}{
		"a local program waits for every third pong": {peer: local, delay: time.Millisecond, bursts: 1, size: 3003, want: 1000 / 50},
		"a busy machine is not taken for a tunnel":   {peer: "[::1]:1", delay: slow, bursts: 10, size: 30, want: 99},
		"a tunnel is found out by a long burst":      {peer: local, delay: slow, bursts: 2, size: 3000, want: 10},
		"a client with no pongs is waited for once":  {peer: local, delay: never, bursts: 10, size: 30, want: 20},
		"another machine":                            {peer: "192.0.2.1:1", delay: slow, bursts: 1, size: 30},
		"a browser":                                  {peer: local, header: "User-Agent", value: "Mozilla/5.0", delay: slow, bursts: 1, size: 30},
		"a proxy":                                    {peer: local, header: "X-Forwarded-For", value: "192.0.2.1", delay: slow, bursts: 1, size: 30},
	} {
		synctest.Test(t, func(t *testing.T) {
			r := httptest.NewRequest("GET", "/", nil)
			r.RemoteAddr = c.peer
			r.Header.Set(c.header, c.value)
			if got := sendThrough(newWindow(r), c.delay, c.bursts, c.size); got != c.want {
				t.Errorf("%s: it took %d round trips, want %d", name, got, c.want)
			}
		})
	}
}
