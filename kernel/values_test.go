package kernel_test

import (
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	"github.com/walkbook/walkbook/kernel"
)

func openKernel(t *testing.T, opts kernel.Options) (k *kernel.Kernel, run func(string)) {
	k, err := kernel.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = k.Close() })
	return k, func(code string) {
		t.Helper()
		if _, err := k.Execute(t.Context(), code); err != nil {
			t.Error(err)
		}
	}
}

func TestClosedKernelDropsItsVariables(t *testing.T) {
	k, run := openKernel(t, kernel.Options{})
	run(`type T struct{}; func (T) String() string { return fmt.Sprint(len(big)) }
		big := new([1 << 20]byte); x := display.Slider("x", 0, 1, 0)
		display.Live(func() any { return fmt.Sprint(T{}, x.Value()) })
		go func() { <-make(chan int); big[0]++ }()
		big`)
	value, _ := k.Get("big")
	big := weak.Make(value.(*[1 << 20]byte))
	_ = k.Close()
	for try := 0; big.Value() != nil; try++ {
		if try == 100 {
			t.Fatal("a closed kernel holds its variable")
		}
		time.Sleep(10 * time.Millisecond)
		runtime.GC()
	}
	_, found := k.Get("big")
	_, documented := k.Inspect("big", 3)
	if found || documented || k.Variables() != nil || k.Complete("bi", 2).Matches != nil || !errors.Is(k.Set("x", 1), kernel.ErrClosed) {
		t.Error("a closed kernel still answers")
	}
}

// Without the race detector, Go itself ends the process when a map is read and written at once.
func TestVariablesBesideACellThatWaitsAndWakes(t *testing.T) {
	k, run := openKernel(t, kernel.Options{})
	run("m := map[int]int{}")
	done := make(chan bool)
	go func() {
		defer close(done)
		run(`for i := range 200 { <-time.After(100 * time.Microsecond); clear(m); for j := range 300 { m[j] = i } }`)
	}()
	for running := true; running; {
		select {
		case <-done:
			running = false
		default:
			time.Sleep(50 * time.Microsecond)
		}
		if preview := k.Variables()[0].Preview; !running && !strings.Contains(preview, "199") {
			t.Errorf("the preview is %q", preview)
		}
	}
}

func TestWarningsAndHintsAreShown(t *testing.T) {
	var stderr strings.Builder
	k, run := openKernel(t, kernel.Options{Stderr: &stderr})
	for range 2 {
		run("ticks, ready := 0, make(chan bool); go func() { close(ready); for { time.Sleep(time.Hour); ticks++ } }(); <-ready")
	}
	run("var half float64 = 1/2")
	for _, want := range []string{"warning: a goroutine from an earlier run", "warning: In[3]:1"} {
		if !strings.Contains(stderr.String(), want) {
			t.Errorf("standard error is %q, want it to hold %q", &stderr, want)
		}
	}
	if _, err := k.Execute(t.Context(), "# a comment"); err == nil || !strings.Contains(err.Error(), "\nhint: ") {
		t.Errorf("the error has no hint: %v", err)
	}
}
