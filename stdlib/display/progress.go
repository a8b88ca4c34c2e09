package display

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/walkbook/walkbook/btdw"
)

const (
	redrawEvery = 100 * time.Millisecond
	longCall    = time.Second     // a shorter call shows no progress
	silence     = 3 * time.Second // a call that reports nothing for so long is taken to be over
)

// barBundle draws a bar. A total of 0 is unknown.
func barBundle(label string, done, total int, detail string) Bundle {
	attributes, text := "", fmt.Sprintf("%s: %d", label, done)
	if total > 0 {
		attributes = fmt.Sprintf(` value="%d" max="%d"`, max(0, min(done, total)), total)
		text += fmt.Sprintf(" of %d (%d%%)", total, int(100*float64(done)/float64(total)))
	}
	text += detail
	return rich(text, htmlType, "<p><progress"+attributes+"></progress> "+escape(text)+"</p>")
}

// A Bar is a progress bar. Its methods may be called from any goroutine, and as often as you like:
// it is redrawn at most ten times a second.
type Bar struct {
	mu          sync.Mutex
	out         *Output
	label       string
	done, total int
	drawn       time.Time
	finished    bool
}

// Progress is the function [Progress] on d.
func (d *Display) Progress(label string, total int) *Bar {
	return &Bar{out: d.Live(barBundle(label, 0, total, "")), label: label, total: total}
}

// Add counts n more steps as done. A bar that reaches its total is finished.
func (b *Bar) Add(n int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.set(b.done + n)
}

// Set counts n steps as done in all.
func (b *Bar) Set(n int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.set(n)
}

// Done finishes the bar at the count that it has reached.
func (b *Bar) Done() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.finish()
}

// MIMEBundle keeps a cell that ends in Progress from showing a second output.
func (b *Bar) MIMEBundle() Bundle { return b.out.MIMEBundle() }

func (b *Bar) set(n int) {
	switch b.done = n; {
	case b.total > 0 && n >= b.total:
		b.finish()
	case !b.finished && time.Since(b.drawn) >= redrawEvery:
		b.drawn = time.Now()
		b.out.Update(barBundle(b.label, n, b.total, "").transient())
	}
}

func (b *Bar) finish() {
	if !b.finished {
		b.finished = true
		if b.total <= 0 {
			b.total = max(b.done, 0)
		}
		if b.total == 0 {
			b.out.Update(b.label + ": 0")
			return
		}
		b.out.Update(barBundle(b.label, b.done, b.total, ""))
	}
}

// Watch returns a context under which a btdw call that has run for a second shows its progress.
// Call done when the work is over. Every bundle of the bar is [Bundle.Transient], and the last is blank.
func (d *Display) Watch(ctx context.Context) (watched context.Context, done func()) {
	d.board.BeginCell(ctx) // a kernel watches each cell
	w := &watcher{display: d}
	return btdw.WithProgress(ctx, w.report), w.close
}

type watcher struct {
	mu      sync.Mutex
	display *Display
	tasks   map[string]*task
	out     *Output     // nil until a bar is needed
	shown   *task       // nil while the bar is blank
	drawn   time.Time   // when it last changed
	timer   *time.Timer // blanks it after a silence
	closed  bool
}

// A task is one call, known by its name and its rising count.
type task struct {
	started, reported time.Time
	done              int
}

// continuedBy reports whether p comes from the same call. A call that knows its total
// may repeat its count while one step lasts.
func (t *task) continuedBy(p btdw.Progress, now time.Time) bool {
	pause := now.Sub(t.reported)
	return p.Done > t.done || p.Done == t.done && (pause < longCall/2 || p.Total > 0 && pause < silence)
}

func (w *watcher) report(p btdw.Progress) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed {
		return
	}
	now, t := time.Now(), w.tasks[p.Task]
	finished := p.Total > 0 && p.Done >= p.Total
	if t != nil && (finished || !t.continuedBy(p, now)) {
		if t == w.shown {
			w.blank()
		}
		delete(w.tasks, p.Task)
		t = nil
	}
	if finished {
		return
	}
	if t == nil {
		if w.tasks == nil {
			w.tasks = map[string]*task{}
		}
		t = &task{started: now}
		w.tasks[p.Task] = t
	}
	t.done, t.reported = p.Done, now

	// A sweep keeps the bar while the solves within it come and go.
	if w.shown != nil && w.shown != t && w.shown.started.Before(t.started) && now.Sub(w.shown.reported) < silence {
		return
	}
	if now.Sub(t.started) >= longCall && now.Sub(w.drawn) >= redrawEvery {
		w.shown, w.drawn = t, now
		w.draw(p, now.Sub(t.started))
	}
}

func (w *watcher) draw(p btdw.Progress, elapsed time.Duration) {
	detail := ""
	if p.Residual > 0 {
		detail = fmt.Sprintf(", residual %.1e", p.Residual)
	}
	b := barBundle(p.Task, p.Done, p.Total, fmt.Sprintf("%s, %v", detail, elapsed.Truncate(time.Second))).transient()
	if w.out != nil {
		w.out.Update(b)
		w.timer.Reset(silence)
		return
	}
	w.out = w.display.Live(b)
	w.timer = time.AfterFunc(silence, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.blank()
	})
}

func (w *watcher) blank() {
	if w.shown != nil {
		w.shown = nil
		w.timer.Stop()
		w.out.Update(plain("").transient())
	}
}

func (w *watcher) close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.closed = true
	w.blank()
}
