package display

import (
	"bytes"
	"image"
	"image/jpeg"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/walkbook/walkbook/btdw"
)

// A log records a Display's events.
type log struct {
	sync.Mutex
	events []Event
}

func (l *log) display() *Display {
	return New(func(e Event) {
		l.Lock()
		defer l.Unlock()
		l.events = append(l.events, e)
	})
}

func (l *log) texts() (texts []string) {
	l.Lock()
	defer l.Unlock()
	for _, e := range l.events {
		texts = append(texts, string(e.Data[plainType]))
	}
	return texts
}

func TestEachFunctionShowsAtOnce(t *testing.T) {
	var l log
	d := l.display()
	d.Markdown("**a**")
	d.HTML("<style>p{}</style><p>a &amp; b</p><table><tr><td>1</td><td>2</td></tr></table>")
	d.Math(`\theta`)
	d.Clear()
	d.Live(1).Update(2)
	if want := []string{"**a**", "a & b\n1 2", `\theta`, "", "1", "2"}; !slices.Equal(l.texts(), want) {
		t.Fatalf("got %q, want %q", l.texts(), want)
	}
	e := l.events
	if e[0].Data["text/markdown"] == nil || e[1].Data[htmlType] == nil || string(e[2].Data[latexType]) != `$$\theta$$` || !e[3].Clear {
		t.Errorf("got %+v", e[:4])
	}
	if e[4].ID == "" || e[4].Update || e[5].ID != e[4].ID || !e[5].Update {
		t.Errorf("got %+v", e[4:])
	}
}

func TestImageKnowsFormatsByContent(t *testing.T) {
	var photo bytes.Buffer
	path := filepath.Join(t.TempDir(), "misnamed.png")
	if err := jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 4, 4)), nil); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, photo.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	for mime, src := range map[string]any{"image/jpeg": path, svgType: []byte(`<?xml version="1.0"?><svg/>`), pngType: image.NewGray(image.Rect(0, 0, 1, 1))} {
		var l log
		if err := l.display().Image(src); err != nil || l.events[0].Data[mime] == nil {
			t.Errorf("%s: %v, %v", mime, err, l.events)
		}
	}
	for _, src := range []any{nil, 3, path + ".missing", []byte("<html><svg/></html>")} {
		var l log
		if err := l.display().Image(src); err == nil || len(l.events) > 0 {
			t.Errorf("%v was shown", src)
		}
	}
}

func TestBarIsThrottledAndEndsForGood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l log
		bar := l.display().Progress("<work>", 4000)
		var wg sync.WaitGroup
		for range 4 {
			wg.Go(func() {
				for range 1000 {
					time.Sleep(time.Millisecond)
					bar.Add(1)
				}
			})
		}
		wg.Wait()
		bar.Done()
		last := l.events[len(l.events)-1].Data
		if len(l.events) != 12 || last.Transient() || string(last[plainType]) != "<work>: 4000 of 4000 (100%)" {
			t.Errorf("a second's work gave %q", l.texts())
		}
		if strings.Contains(string(last[htmlType]), "<work>") {
			t.Errorf("the label is markup in %s", last[htmlType])
		}
	})
}

// call reports as a btdw call would that takes a number of steps of 50 ms.
func call(w *watcher, task string, steps, total int) {
	for i := range steps {
		time.Sleep(50 * time.Millisecond)
		w.report(btdw.Progress{Task: task, Done: i + 1, Total: total})
	}
}

func TestWatch(t *testing.T) {
	for name, test := range map[string]struct {
		work  func(w *watcher)
		shows string // "" for nothing
	}{
		"many quick calls": {func(w *watcher) {
			for range 50 {
				call(w, "Katz", 10, 0)
			}
		}, ""},
		"quick calls far apart": {func(w *watcher) {
			call(w, "Katz", 1, 0)
			time.Sleep(time.Minute)
			call(w, "Katz", 1, 0)
		}, ""},
		"a long call": {func(w *watcher) { call(w, "Katz", 40, 0) }, "Katz: 21, 1s"},
		"a slow step": {func(w *watcher) {
			for range 3 {
				w.report(btdw.Progress{Task: "sweep", Total: 5})
				time.Sleep(time.Second)
			}
		}, "sweep: 0 of 5 (0%), 1s"},
		"a sweep of quick calls": {func(w *watcher) {
			for i := range 10 {
				w.report(btdw.Progress{Task: "sweep", Done: i, Total: 10})
				call(w, "Katz", 10, 0)
			}
		}, "sweep: 2 of 10 (20%), 1s"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var l log
			w := &watcher{display: l.display()}
			test.work(w)
			w.close()
			call(w, "a goroutine that outlives the cell", 100, 0)
			texts := l.texts()
			if test.shows == "" {
				if len(texts) > 0 {
					t.Errorf("%s: got %q", name, texts)
				}
				return
			}
			if len(texts) < 2 || texts[0] != test.shows || texts[len(texts)-1] != "" {
				t.Errorf("%s: got %q, want %q first and a blank last", name, texts, test.shows)
			}
			for i, e := range l.events {
				if !e.Data.Transient() || e.Update != (i > 0) || e.ID != l.events[0].ID {
					t.Errorf("%s: event %d is %+v", name, i, e)
				}
			}
		})
	}
}

func TestWatchBlanksTheBarWhileTheCellGoesOn(t *testing.T) {
	for _, total := range []int{0, 40} {
		synctest.Test(t, func(t *testing.T) {
			var l log
			call(&watcher{display: l.display()}, "Katz", 40, total)
			if total == 0 {
				time.Sleep(time.Minute)
			}
			if texts := l.texts(); len(texts) < 2 || texts[len(texts)-1] != "" {
				t.Errorf("total %d: got %q", total, texts)
			}
		})
	}
}
