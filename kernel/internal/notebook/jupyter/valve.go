package jupyter

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

// A bucket allows a burst, and after it a steady rate.
type bucket struct {
	level, burst, perSecond float64
	at                      time.Time
}

func newBucket(burst, perSecond float64) bucket {
	return bucket{level: burst, burst: burst, perSecond: perSecond, at: time.Now()}
}

// take reports whether n fits. If not, it empties the bucket.
func (b *bucket) take(n int) bool {
	now := time.Now()
	left := min(b.burst, b.level+now.Sub(b.at).Seconds()*b.perSecond) - float64(n)
	b.level, b.at = max(left, 0), now
	return left >= 0
}

// calm reports whether half a second's allowance has gone unused.
func (b *bucket) calm() bool { return b.take(0) && b.level >= b.perSecond/2 }

// A valve limits the rate of a cell's output. It shuts on a flood, and opens when the flood has
// eased or the cell has ended. It then lets through the end of what it held back, and the last
// state of each updated display, so that what stays on the page is not out of date.
type valve struct {
	pass   func(kernel.Output)
	notice func(string)

	messages, text, rich bucket

	shut    bool
	dropped int // bytes
	tail    []kernel.Output
	updates map[string]kernel.Display
}

const (
	tailOutputs = 4
	tailText    = 1 << 10
)

func newValve(pass func(kernel.Output), notice func(string)) *valve {
	return &valve{
		pass: pass, notice: notice, updates: map[string]kernel.Display{},
		messages: newBucket(10_000, 1000), text: newBucket(8<<20, 1<<20), rich: newBucket(96<<20, 16<<20),
	}
}

func (v *valve) offer(output kernel.Output) {
	bytes := &v.rich
	if _, ok := output.(kernel.Stream); ok {
		bytes = &v.text
	}
	fewEnough, smallEnough := v.messages.take(1), bytes.take(min(size(output), MaxMessage))
	if !v.shut && fewEnough && smallEnough {
		v.pass(output)
		return
	}
	if d, ok := output.(kernel.Display); ok && d.Update && (len(v.updates) < 1000 || v.updates[d.ID].Update) {
		v.updates[d.ID] = d // only the last one matters, so nothing is lost
	} else {
		v.hold(output)
	}
	v.shut = true
}

func (v *valve) hold(output kernel.Output) {
	if len(v.tail) == 0 {
		v.notice("output is cut here, as it is over the rate limit. The cell is still running: " +
			"interrupt it, or print less, or write to a file")
	}
	if s, ok := output.(kernel.Stream); ok {
		if n := len(v.tail) - 1; n >= 0 {
			if last, ok := v.tail[n].(kernel.Stream); ok && last.Name == s.Name {
				s.Text, v.tail = last.Text+s.Text, v.tail[:n]
			}
		}
		if extra := len(s.Text) - tailText; extra > 0 {
			extra += strings.IndexByte(s.Text[extra:len(s.Text)-1], '\n') + 1 // from the start of a line
			s.Text, v.dropped = strings.ToValidUTF8(s.Text[extra:], ""), v.dropped+extra
		}
		output = s
	}
	if v.tail = append(v.tail, output); len(v.tail) > tailOutputs {
		v.dropped += size(v.tail[0])
		v.tail = slices.Delete(v.tail, 0, 1)
	}
}

func (v *valve) openIfCalm() {
	if v.shut && v.messages.calm() && v.text.calm() && v.rich.calm() {
		v.open()
	}
}

func (v *valve) open() {
	if len(v.tail) > 0 {
		v.notice(fmt.Sprintf("%d bytes of output were dropped; it goes on below", v.dropped))
	}
	for _, output := range v.tail {
		v.pass(output)
	}
	for _, update := range v.updates {
		v.pass(update)
	}
	clear(v.updates)
	v.shut, v.dropped, v.tail = false, 0, nil
}

func size(output kernel.Output) (n int) {
	switch o := output.(type) {
	case kernel.Stream:
		n = len(o.Text)
	case kernel.Display:
		for _, content := range o.Data {
			n += len(content)
		}
	}
	return n
}
