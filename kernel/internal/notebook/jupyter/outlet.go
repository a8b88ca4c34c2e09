package jupyter

import (
	"fmt"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

const (
	batchDelay = 25 * time.Millisecond
	batchSize  = 64 << 10
)

// An outlet turns one cell's outputs into messages, in order. It joins rapid writes into batches,
// and passes everything through a valve that cuts a flood.
type outlet struct {
	session Session
	parent  *Message
	send    func(*Message)

	// describe returns the metadata of a display.
	describe func(kernel.Display) Object

	mu        sync.Mutex
	valve     *valve
	unbatched bucket // the writes that may go at once, so that a crash just after one does not lose it
	stream    string
	text      []byte
	timer     *time.Timer // running while text or the valve holds something back
}

func newOutlet(session Session, parent *Message, send func(*Message)) *outlet {
	o := &outlet{session: session, parent: parent, send: send, unbatched: newBucket(20, 10)}
	o.describe = func(kernel.Display) Object { return Object{} }
	o.valve = newValve(o.publish, func(text string) { send(session.Notice(parent, text)) })
	return o
}

func (o *outlet) write(output kernel.Output) {
	o.mu.Lock()
	defer o.mu.Unlock()
	s, isStream := output.(kernel.Stream)
	if s.Name != o.stream {
		o.release(len(o.text))
	}
	if !isStream {
		o.valve.offer(output)
	} else {
		o.stream = s.Name
		waiting := o.timer != nil && len(o.text) > 0
		for rest := s.Text; rest != ""; {
			n := min(len(rest), batchSize)
			if o.text, rest = append(o.text, rest[:n]...), rest[n:]; len(o.text) >= batchSize {
				o.release(wholeRunes(o.text))
			}
		}
		if !waiting && o.unbatched.take(1) {
			o.release(wholeRunes(o.text))
		}
	}
	o.schedule()
}

func (o *outlet) schedule() {
	if o.timer != nil || wholeRunes(o.text) == 0 && !o.valve.shut {
		return
	}
	o.timer = time.AfterFunc(batchDelay, func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.timer = nil
		o.release(wholeRunes(o.text))
		o.valve.openIfCalm()
		o.schedule()
	})
}

// flush sends all that is held back.
func (o *outlet) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.release(len(o.text))
	o.valve.open()
}

// release passes on the first n bytes of the text.
func (o *outlet) release(n int) {
	if n > 0 {
		o.valve.offer(kernel.Stream{Name: o.stream, Text: string(o.text[:n])})
		o.text = append(o.text[:0], o.text[n:]...)
	}
}

// wholeRunes returns the length of text less a last character that is still incomplete.
func wholeRunes(text []byte) int {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return i
			}
			break
		}
	}
	return len(text)
}

func (o *outlet) publish(output kernel.Output) {
	var msgType string
	var content Object
	switch out := output.(type) {
	case kernel.Stream:
		msgType, content = "stream", Object{"name": out.Name, "text": out.Text}
	case kernel.Clear:
		msgType, content = "clear_output", Object{"wait": out.Wait}
	case kernel.Display:
		transient := Object{}
		if out.ID != "" {
			transient["display_id"] = out.ID
		}
		msgType, content = "display_data", Object{"data": nbformat.Encode(out.Data), "metadata": o.describe(out), "transient": transient}
		if out.Update {
			msgType = "update_display_data"
		}
	}
	o.send(fit(o.session, o.parent, o.session.New(o.parent, IOPub, msgType, content, nil)))
}

// fit returns an output, or a notice in its place if it is too large to send.
func fit(session Session, parent, output *Message) *Message {
	if output.Size() <= MaxMessage {
		return output
	}
	const text = "an output of %d MiB is not shown, as the limit is %d MiB; write it to a file"
	return session.Notice(parent, fmt.Sprintf(text, output.Size()>>20, MaxMessage>>20))
}
