package child

import (
	"io"
	"log/slog"
	"testing"
)

func TestCause(t *testing.T) {
	for written, want := range map[string]string{
		"":                     "exit status 2",
		"a library's farewell": "exit status 2\na library's farewell",
		"noise\nfatal error: concurrent map writes\n\ngoroutine 7 [running]:\nreflect.mapassign()\n":                                                                 "fatal error: concurrent map writes",
		"runtime: goroutine stack exceeds 1000000000-byte limit\nruntime: sp=0x1 stack=[0x1, 0x2]\nfatal error: stack overflow\n\nruntime stack:\nruntime.throw()\n": "runtime: goroutine stack exceeds 1000000000-byte limit\nfatal error: stack overflow",
	} {
		w := &lastWords{log: slog.New(slog.DiscardHandler)}
		for i := range len(written) {
			_, _ = io.WriteString(w, written[i:i+1])
		}
		if got := w.cause("exit status 2"); got != want {
			t.Errorf("after %q the cause is %q, want %q", written, got, want)
		}
	}
}
