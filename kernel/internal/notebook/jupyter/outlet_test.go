package jupyter

import (
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/stdlib/display"
)

// A screen is what a client would show of an outlet's messages.
type screen struct {
	mu                     sync.Mutex
	messages               int
	stdout, stderr, latest string
}

func (s *screen) show(m *Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var content struct {
		Name, Text string
		Data       map[string]string
	}
	if err := json.Unmarshal(m.Content, &content); err != nil {
		panic(err)
	}
	switch s.messages++; content.Name {
	case "stdout":
		s.stdout += content.Text
	case "stderr":
		s.stderr += content.Text
	default:
		s.latest = content.Data["text/plain"]
	}
}

// withOutlet runs a cell's writes on a clock that moves only when they sleep.
func withOutlet(t *testing.T, cell func(o *outlet, print func(string))) *screen {
	s := new(screen)
	synctest.Test(t, func(*testing.T) {
		o := newOutlet(NewSession(), nil, s.show)
		cell(o, func(text string) { o.write(kernel.Stream{Name: "stdout", Text: text}) })
		time.Sleep(time.Second)
	})
	return s
}

func TestPrintLoopIsBatchedAndNeedsNoFlush(t *testing.T) {
	want := strings.Repeat("θ😀\n", 50_000)
	s := withOutlet(t, func(_ *outlet, print func(string)) {
		for i := range len(want) {
			print(want[i : i+1]) // in the middle of characters
		}
	})
	if s.stdout != want || s.messages > 40 {
		t.Errorf("%d messages, and the text is right: %v", s.messages, s.stdout == want)
	}
}

func TestFloodIsCutButItsEndIsKept(t *testing.T) {
	line := strings.Repeat("x", 99) + "\n"
	s := withOutlet(t, func(o *outlet, print func(string)) {
		for range 300 { // 10 MB a second
			print(strings.Repeat(line, 1000))
			time.Sleep(10 * time.Millisecond)
		}
		print("the result\n")
		o.flush()
	})
	dropped := 300*1000*len(line) + len("the result\n") - len(s.stdout)
	if len(s.stdout) > 10<<20 || !strings.HasSuffix(s.stdout, line+"the result\n") {
		t.Errorf("%d bytes came through, ending %q", len(s.stdout), s.stdout[len(s.stdout)-20:])
	}
	if strings.Count(s.stderr, "\n") != 2 || !strings.Contains(s.stderr, fmt.Sprint(" ", dropped, " bytes")) {
		t.Errorf("%d bytes were dropped, and the notices are:\n%s", dropped, s.stderr)
	}
}

func TestOutputResumesAfterAFlood(t *testing.T) {
	s := withOutlet(t, func(_ *outlet, print func(string)) {
		print(strings.Repeat("x", 20<<20))
		time.Sleep(time.Second)
		print(strings.Repeat("y", 5000))
	})
	if n := strings.Count(s.stdout, "y"); n != 5000 {
		t.Errorf("%d of 5000 later bytes came through", n)
	}
}

func TestFloodOfUpdatesEndsOnTheLast(t *testing.T) {
	s := withOutlet(t, func(o *outlet, _ func(string)) {
		for i := range 30_000 {
			o.write(kernel.Display{Data: display.Bundle{"text/plain": fmt.Append(nil, i)}, ID: "live", Update: i > 0})
		}
		o.flush()
	})
	if s.latest != "29999" || s.messages > 10_001 || s.stderr != "" {
		t.Errorf("%d messages end on %q, with the notice %q", s.messages, s.latest, s.stderr)
	}
}

func TestOversizeOutputBecomesANotice(t *testing.T) {
	s := withOutlet(t, func(o *outlet, _ func(string)) {
		o.write(kernel.Display{Data: display.Bundle{"image/png": make([]byte, 25<<20)}})
	})
	if s.messages != 1 || !strings.Contains(s.stderr, "33 MiB is not shown") {
		t.Errorf("%d messages, and the notice %q", s.messages, s.stderr)
	}
}
