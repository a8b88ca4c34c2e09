package kernel_test

import (
	"context"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

// endless holds cells that never end by themselves. Each calls started when it is about to be stuck.
var endless = map[string]string{
	"loop":        `started(); for {}`,
	"goto":        `started(); again: goto again`,
	"recursion":   `func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }; started(); fib(90)`,
	"sleep":       `started(); time.Sleep(time.Hour)`,
	"receive":     `started(); <-make(chan int)`,
	"send":        `started(); make(chan int) <- 1`,
	"select":      `started(); select {}`,
	"mutex":       `var mu sync.Mutex; mu.Lock(); started(); mu.Lock()`,
	"wait group":  `var wg sync.WaitGroup; wg.Go(func() { for {} }); started(); wg.Wait()`,
	"recover":     `started(); for { func() { defer func() { recover() }(); for {} }() }`,
	"callback":    `sort.Slice([]int{1, 2}, func(i, j int) bool { started(); for {} })`,
	"sort":        `started(); sort.SliceStable(make([]struct{}, 1<<40), func(i, j int) bool { return false })`,
	"String":      `type S int; func (S) String() string { started(); for {} }; S(0)`,
	"iterator":    `next, _ := iter.Pull(func(func(int) bool) { started(); for {} }); next()`,
	"deferred":    `defer func() { for {} }(); started(); for {}`,
	"compiled":    `r, _ := io.Pipe(); started(); kept, _ = r.Read(make([]byte, 1))`,
	"btdw":        `w := btdw.London().Walks(0.5); started(); for { s, _ := w.Katz(ctx, 0.2); kept = s.Len() - 229 }`,
	"input":       `started(); input("name? ")`,
	"own context": `started(); <-ctx.Done(); kept = 0`,
}

func interrupt(t testing.TB, k *kernel.Kernel, code string) (took time.Duration, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	cancelled := make(chan time.Time, 1)
	if err := k.Set("started", func() {
		time.AfterFunc(20*time.Millisecond, func() {
			cancelled <- time.Now()
			cancel()
		})
	}); err != nil {
		t.Fatal(err)
	}
	_, err = k.Execute(ctx, code, kernel.OnInput(func(string, bool) (string, error) {
		<-t.Context().Done()
		return "", t.Context().Err()
	}))
	if ctx.Err() == nil {
		t.Fatalf("the cell ended by itself: %v", err)
	}
	return time.Since(<-cancelled), err
}

func TestInterruptKeepsVariables(t *testing.T) {
	for name, code := range endless {
		t.Run(name, func(t *testing.T) {
			k := newKernel(t, kernel.Options{})
			_, err := interrupt(t, k, "kept := 42\n"+code)
			var failure *kernel.Error
			if !errors.As(err, &failure) || failure.Kind != kernel.Interrupted || !errors.Is(err, context.Canceled) {
				t.Fatalf("got %v", err)
			}
			if result, err := execute(k, "kept"); err != nil || result.Value != 42 {
				t.Errorf("afterwards: %v, %v", result, err)
			}
		})
	}
}

func BenchmarkInterrupt(b *testing.B) {
	for name, code := range endless {
		b.Run(name, func(b *testing.B) {
			var slowest time.Duration
			for b.Loop() {
				took, _ := interrupt(b, newKernel(b, kernel.Options{}), "kept := 42\n"+code)
				slowest = max(slowest, took)
			}
			b.ReportMetric(float64(slowest.Microseconds())/1000, "ms-at-most")
		})
	}
}

func TestInterruptMakesDeferredCalls(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	if _, err := interrupt(t, k, "var mu sync.Mutex; mu.Lock(); defer mu.Unlock(); started(); for {}"); err == nil {
		t.Fatal("no error")
	}
	if result, err := execute(k, "mu.Lock(); true"); err != nil || result.Value != true {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestCallThatIsLeftBehindGoesNoFurther(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	release := make(chan int)
	if err := k.Set("slow", func() int { return <-release }); err != nil {
		t.Fatal(err)
	}
	if _, err := interrupt(t, k, "x := 1; started(); x = slow()"); err == nil {
		t.Fatal("no error")
	}
	release <- 2
	if result, err := execute(k, "time.Sleep(50 * time.Millisecond); x"); err != nil || result.Value != 1 {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestGoroutinesOfEarlierCellsOutliveAnInterrupt(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	if _, err := execute(k, "numbers := make(chan int); go func() { for i := 7; ; i++ { numbers <- i } }()"); err != nil {
		t.Fatal(err)
	}
	if _, err := interrupt(t, k, endless["loop"]); err == nil {
		t.Fatal("no error")
	}
	if result, err := execute(k, "<-numbers"); err != nil || result.Value != 7 {
		t.Errorf("got %v, %v", result, err)
	}
}

// readFunc is an io.Reader.
type readFunc func([]byte) (int, error)

func (f readFunc) Read(p []byte) (int, error) { return f(p) }

// A source of input that watches the cell's context may end before the kernel hears of the interrupt.
func TestInterruptIsNotTheEndOfInput(t *testing.T) {
	for _, code := range []string{`kept = len(input(""))`, `kept, _ = os.Stdin.Read(make([]byte, 1))`} {
		for _, asks := range []bool{true, false} {
			var cancel context.CancelFunc
			end := func() error { cancel(); return io.EOF }
			k := newKernel(t, kernel.Options{Stdin: readFunc(func([]byte) (int, error) { return 0, end() })})
			var opts []kernel.ExecOption
			if asks {
				opts = append(opts, kernel.OnInput(func(string, bool) (string, error) { return "", end() }))
			}
			for range 50 {
				ctx, stop := context.WithCancel(t.Context())
				cancel = stop
				_, err := k.Execute(ctx, "kept := 42\n"+code, opts...)
				if failure, ok := errors.AsType[*kernel.Error](err); !ok || failure.Kind != kernel.Interrupted {
					t.Fatalf("%s: got %v", code, err)
				}
				if result, err := execute(k, "kept"); err != nil || result.Value != 42 {
					t.Fatalf("%s: afterwards: %v, %v", code, result, err)
				}
			}
		}
	}
}
