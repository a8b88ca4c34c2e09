package kernel_test

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

// Compiled Go words a traceback in its own way, so here the engines are compared with each other.
// The transcripts hold the wording itself.
func TestEnginesGiveTheSameTracebacks(t *testing.T) {
	const prelude = `
type node struct { next *node; values []int; grid [2][2]int }
type outer struct{ *node }
type sized interface{ size(i int) int }
func (n node) size(i int) int { return n.values[i] }
func deep(n int, f func()) { if n == 0 { f() }; deep(n-1, f) }
func each(yield func(int) bool) { for i := range 3 { yield(i) } }
type faulty struct{ sort.IntSlice }
func (f faulty) Less(i, j int) bool { return true }
func (f faulty) Swap(i, j int) { ys[2*i] = ys[2*i] }
var xs, ys, zero, two = []int{1}, []int{1, 2, 3}, 0, 2
var null *node
var m map[any]int
`
	statements := []string{
		"zero = xs[two] + ys[two]", "zero = ys[two] + xs[two]", "xs[zero] = ys[two] / zero", "ys[two] /= zero", "xs[two]++",
		"if ys[two] < xs[two] { zero = 0 }", "zero = ys[xs[two]]", "zero = xs[ys[two]]", "zero = xs[int32(-two)]", "zero = 1 << -two",
		"null.next.next = nil", "null = new(node).next.next", "zero = new(node).grid[1][two]", "zero = len(outer{}.values)",
		"xs = xs[two:]", `zero = int("a"[two])`, "xs = make([]int, -two)", "xs = make([]int, two, 1)", "m[1] = 1", "zero = m[xs]",
		"if any(xs) == any(ys) { zero = 0 }", "zero = any(xs).(int)", "_ = [2]int(xs)", "var f func(); f()", "close(chan int(nil))",
		"sized(nil).size(0)", "sized(null).size(0)", "sized(&node{}).size(0)", "sized(outer{new(node)}).size(0)",
		"f := node{}.size; f(0)", "deep(70, func() { panic(1) })", "for i := range each { zero = 1 / (i - 1) }", "for range each { break }",
		"sort.Slice(ys, func(i, j int) bool { return xs[i] < 0 })", "defer func() { xs[two] = 0 }(); panic(1)",
		"zero = null.values[two/zero]", "zero = null.next.values[xs[two]]", "zero = [][]int{xs}[two][two/zero]",
		"slices.SortFunc(ys, func(a, b int) int { return ys[a] })", "sort.Sort(faulty{ys})", "ch := make(chan int); close(ch); ch <- 1",
		"func() { defer func() { recover() }(); deep(3, nil) }(); deep(1, nil)", `must(strconv.Atoi("x"))`,
	}
	reports := map[string][]string{}
	enginetest.Each(t, func(t *testing.T, _ string) {
		k := newKernel(t, kernel.Options{})
		value(t, k, prelude)
		for _, statement := range statements {
			for _, form := range []string{"for range 1 { %s }", "func f() { %s }\nf()"} {
				code := fmt.Sprintf(form, statement)
				result, err := execute(k, code)
				if result == nil || err == nil {
					t.Fatalf("%s should compile and then fail: %v", code, err)
				}
				reports[code] = append(reports[code], err.Error())
			}
		}
	})
	for code, both := range reports {
		if both[0] != both[len(both)-1] {
			t.Errorf("%s:\n%s\nbut on the other engine:\n%s", code, both[0], both[1])
		}
	}
}

// liveBytes returns the size of the heap once all garbage has gone, that of pools too.
func liveBytes() int64 {
	var stats runtime.MemStats
	for range 3 {
		runtime.GC()
	}
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestLongLiterals(t *testing.T) {
	type point struct {
		X    int
		Name string
	}
	const n = 3000
	var (
		numbers []float64
		pairs   [][2]int
		rows    [][]int
		points  []*point
		mixed   []any
		names   = map[string][]int{}
	)
	for i := range n {
		numbers, pairs, rows = append(numbers, float64(i)-0.5), append(pairs, [2]int{i, -i}), append(rows, []int{i, 1})
		points, mixed = append(points, &point{i, "p"}), append(mixed, i, "s")
		names[fmt.Sprint(i)] = []int{i}
	}
	enginetest.Each(t, func(t *testing.T, _ string) {
		for _, c := range []struct {
			typ, element string // a format, given the index
			want         any
		}{
			{"[]float64", "%d - 0.5", numbers},
			{"[]float64", "math.Abs(%d) - 0.5", numbers},
			{"[][2]int", "{%d, -%[1]d}", pairs},
			{"[][]int", "{%d, 1}", rows},
			{"[]*struct{ X int; Name string }", `{X: %d, Name: "p"}`, points},
			{"[]any", `%d, "s"`, mixed},
			{"map[string][]int", `"%d": {%[1]d}`, names},
		} {
			var literal strings.Builder
			for i := range n {
				fmt.Fprintf(&literal, c.element+",", i)
			}
			k := newKernel(t, kernel.Options{})
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			value(t, k, fmt.Sprintf("func data() %s { return %[1]s{%s} }", c.typ, &literal))
			runtime.ReadMemStats(&after)
			most := uint64(15_000)
			if strings.Contains(c.element, "(") {
				most *= 4 // a call is code, and not data
			}
			if perElement := (after.TotalAlloc - before.TotalAlloc) / n; perElement > most {
				t.Errorf("%s: %d bytes for each element", c.typ, perElement)
			}
			value(t, k, "first := data(); clear(first)") // each evaluation makes its own
			value(t, k, "second := data()")
			got, _ := k.Get("second")
			if converted, ok := got.([]*struct {
				X    int
				Name string
			}); ok {
				var list []*point
				for _, p := range converted {
					list = append(list, (*point)(p))
				}
				got = list
			}
			if !reflect.DeepEqual(got, c.want) {
				t.Errorf("%s: got %.200s", c.typ, fmt.Sprint(got))
			}
		}

		// Other elements keep their order of evaluation, and later stores are no part of the literal.
		code := "k, calls := 1, 0\nnext := func() int { calls++; return calls }\n" +
			"xs := &[100]int{next(), " + strings.Repeat("7, ", 90) + "next()}\nxs[0] = 5\n" +
			"m := map[[1]int][]int{{1}: {" + strings.Repeat("1, ", 90) + "}, {k}: {2}, {3}: {3}}\n" +
			"fmt.Sprint(xs[0], xs[1], xs[91], xs[92], m)"
		if got := value(t, newKernel(t, kernel.Options{}), code); got != "5 7 2 0 map[[1]:[2] [3]:[3]]" {
			t.Errorf("got %v", got)
		}
	})
}

func TestRunningAMethodsCellAgainKeepsLittle(t *testing.T) {
	enginetest.Each(t, func(t *testing.T, _ string) {
		for _, fields := range []string{"X int", "X int; _ [%d]byte"} { // the same type each time, and another
			k := newKernel(t, kernel.Options{})
			run := func(i int) {
				declaration := strings.Replace(fields, "%d", fmt.Sprint(i), 1)
				value(t, k, "type P struct{ "+declaration+" }\nfunc (p P) Get() int { return p.X }\nfunc (p *P) Set() { p.X++ }\nn := P{}.Get()")
			}
			run(0)
			const runs = 40
			before := liveBytes()
			for i := range runs {
				run(i + 1)
			}
			if kept := (liveBytes() - before) / runs; kept > 30_000 {
				t.Errorf("struct{ %s }: each run keeps %d bytes", fields, kept)
			}
		}
	})
}

func TestClosedKernelsKeepLittle(t *testing.T) {
	enginetest.Each(t, func(t *testing.T, _ string) {
		var last any
		run := func() {
			k, err := kernel.New(kernel.Options{})
			if err != nil {
				t.Fatal(err)
			}
			last = value(t, k, "big := make([]byte, 4<<20)\ntype T int\nfunc (T) String() string { return fmt.Sprint(len(big)) }\nT(0)")
			if err := k.Close(); err != nil {
				t.Fatal(err)
			}
		}
		run()
		const kernels = 20
		before := liveBytes()
		for range kernels {
			run()
		}
		if kept := (liveBytes() - before) / kernels; kept > 300_000 {
			t.Errorf("each kernel keeps %d bytes", kept)
		}
		if text := fmt.Sprint(last); !strings.Contains(text, "closed kernel") {
			t.Errorf("a method of a closed kernel gave %s", text)
		}
	})
}

// Each signature takes another way in and out: through registers of each kind and size, or the stack.
// Each goroutine starts the next and ends, so that Close often finds none running.
func TestCloseStopsAGoroutineThatHasYetToBegin(t *testing.T) {
	for range 10 {
		k := newKernel(t, kernel.Options{})
		legs := value(t, k, "legs := new(atomic.Int64)\nfunc relay() { legs.Add(1); go relay() }\nlegs").(*atomic.Int64)
		value(t, k, "relay()")
		if err := k.Close(); err != nil {
			t.Fatal(err)
		}
		atClose := legs.Load()
		time.Sleep(10 * time.Millisecond)
		if more := legs.Load() - atClose; more > 2 {
			t.Fatalf("%d more goroutines ran", more)
		}
	}
}

func TestCallsBetweenHostAndCell(t *testing.T) {
	number := 7
	samples := []any{true, int8(-3), uint16(65535), int32(-5), 6, float32(1.5), -2.5, complex64(1i), 2 + 3i, "text", &number,
		[]int{1}, map[int]int{1: 2}, [1]string{"a"}, [3]int{1, 2, 3}, struct{}{},
		struct {
			A int8
			B float32
			C *int
		}{-1, 2, &number}}
	enginetest.Each(t, func(t *testing.T, _ string) {
		k := newKernel(t, kernel.Options{})
		for i := range samples {
			for _, count := range []int{1, 2, 3, 6} {
				var args []reflect.Value
				var types []reflect.Type
				var params, names, results []string
				for j := range count {
					v := reflect.ValueOf(samples[(i+j*j*count)%len(samples)])
					args, types = append(args, v), append(types, v.Type())
					params, names = append(params, fmt.Sprintf("a%d %v", j, v.Type())), append(names, fmt.Sprint("a", j))
					results = append(results, v.Type().String())
				}
				echo := reflect.MakeFunc(reflect.FuncOf(types, types, false), func(in []reflect.Value) []reflect.Value { return in })
				if err := k.Set("echo", echo.Interface()); err != nil {
					t.Fatal(err)
				}
				code := fmt.Sprintf("func(%s) (%s) { return echo(%s) }",
					strings.Join(params, ", "), strings.Join(results, ", "), strings.Join(names, ", "))
				for j, got := range reflect.ValueOf(value(t, k, "f := "+code+"\nf")).Call(args) {
					if !reflect.DeepEqual(got.Interface(), args[j].Interface()) {
						t.Errorf("%s: result %d is %v, want %v", code, j, got, args[j])
					}
				}
			}
		}
	})
}

func TestAcceleratedCallsAllocateNothing(t *testing.T) {
	t.Setenv("WALKBOOK_ENGINE", "")
	k := newKernel(t, kernel.Options{})
	run := value(t, k, `
type byValue []int
func (b byValue) Len() int           { return len(b) }
func (b byValue) Less(i, j int) bool { return math.Abs(float64(b[i])) < float64(b[j]) }
func (b byValue) Swap(i, j int)      { b[i], b[j] = b[j], b[i] }
func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }
var items sort.Interface = make(byValue, 100)
run := func(n int) int { for range n { sort.Sort(items) }; return fib(n) }
run`).(func(int) int)
	// Each sort allocates once. And under the race detector a sync.Pool drops some of what it is given,
	// so that a call makes a new thread.
	const sorts, spare = 15, 15
	if allocations := testing.AllocsPerRun(100, func() { run(sorts) }); allocations > sorts+spare {
		t.Errorf("%v allocations in thousands of calls", allocations)
	}
}

func TestRedefiningWhatAGoroutineUsesWarns(t *testing.T) {
	// The second tick waits for the first to be done, so that no step races with the next cell.
	const cell = "count, other := 0, 0\nfunc step() { count++ }\n" +
		"go func() { for n := range ticks { if n > 0 { step() } } }()\nticks <- 1\nticks <- 0"
	enginetest.Each(t, func(t *testing.T, _ string) {
		var warnings buffer
		k := newKernel(t, kernel.Options{Stderr: &warnings})
		value(t, k, "ticks := make(chan int)")
		value(t, k, cell)
		value(t, k, "other := 1")
		if got := warnings.take(); got != "" {
			t.Errorf("no name that the goroutine uses is redefined, but: %s", got)
		}
		value(t, k, cell)
		if got := warnings.take(); !strings.Contains(got, "still running and uses count, step,") {
			t.Errorf("got %q", got)
		}
	})
}
