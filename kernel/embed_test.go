package kernel_test

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"weak"

	"github.com/walkbook/walkbook/kernel"
)

func value(t *testing.T, k *kernel.Kernel, code string, opts ...kernel.ExecOption) any {
	t.Helper()
	result, err := execute(k, code, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return result.Value
}

type line struct {
	Name   string
	Next   *line
	Opened time.Time
	secret int
}

func (l line) Shout() string            { return strings.ToUpper(l.Name) }
func (l *line) Rename(name string)      { l.Name = name }
func (l *line) Stops() iter.Seq[string] { return strings.FieldsSeq("a b") }

type shouter interface{ Shout() string }

func TestHostValuesKeepTheirTypes(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	l := &line{Name: "circle", Next: &line{Name: "jubilee"}, secret: 1}
	if err := errors.Join(k.Set("l", l), k.Set("twice", func(s shouter) string { return s.Shout() + s.Shout() })); err != nil {
		t.Fatal(err)
	}
	got := value(t, k, `
type quiet struct{}
func (quiet) Shout() string { return "sh" }
l.Rename("district")
fmt.Sprintf("%T %s %s %v %d", l, twice(l.Next), twice(quiet{}), slices.Collect(l.Stops()), l.Opened.Year())`)
	if want := "*kernel_test.line JUBILEEJUBILEE shsh [a b] 1"; got != want || l.Name != "district" {
		t.Errorf("got %v and %s, want %s", got, l.Name, want)
	}
	for _, code := range []string{"l.secret", "twice(3)", "l.Name = 1"} {
		if result, err := execute(k, code); result != nil {
			t.Errorf("%s compiled: %v", code, err)
		}
	}
	if k.Set("no name", 1) == nil || k.Set("x", nil) == nil {
		t.Error("a bad Set succeeded")
	}
}

func TestHostCallsCellFunctions(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	value(t, k, "func share(total, n int) int { return total / n }")
	f, _ := k.Get("share")
	share := f.(func(int, int) int)
	var wg sync.WaitGroup
	for n := 1; n < 9; n++ {
		wg.Go(func() {
			if got := share(840, n); got != 840/n {
				t.Errorf("share(840, %d) = %d", n, got)
			}
		})
	}
	wg.Wait()
	defer func() {
		if _, ok := recover().(runtime.Error); !ok {
			t.Error("no run-time error reached the host")
		}
	}()
	share(1, 0)
}

func TestKernelsShareNothing(t *testing.T) {
	var wg sync.WaitGroup
	for i := range 4 {
		var out buffer
		k := newKernel(t, kernel.Options{Stdout: &out, Stderr: &out, Args: []string{"cell", fmt.Sprint("-n=", i)}})
		wg.Go(func() {
			_, err := execute(k, `
type T int
func (t T) String() string { return strconv.Itoa(int(t)) }
n := flag.Int("n", -1, "")
flag.Parse()
log.SetFlags(0)
log.SetPrefix(fmt.Sprint(*n))
for range slices.Values(make([]T, 20)) { fmt.Print(T(*n)); io.WriteString(os.Stdout, "\n"); log.Print(); display.Show(*n) }`)
			if got := out.take(); err != nil || got != strings.Repeat(fmt.Sprintln(i), 60) {
				t.Errorf("kernel %d printed %q: %v", i, got, err)
			}
		})
	}
	wg.Wait()
}

func TestAllow(t *testing.T) {
	k := newKernel(t, kernel.Options{Allow: func(path string) bool { return path == "slices" }})
	for _, code := range []string{`import "os"`, `os.Remove("x")`} {
		if _, err := execute(k, code); err == nil || !strings.Contains(err.Error(), "package os is not allowed") {
			t.Errorf("%s: %v", code, err)
		}
	}
	if got := value(t, k, "slices.MaxFunc([]int{1, 3}, func(a, b int) int { return a - b })"); got != 3 {
		t.Errorf("got %v", got)
	}
}

func TestInput(t *testing.T) {
	const code = `
name := input("name? ")
var n int
fmt.Scanln(&n)
lines := bufio.NewScanner(os.Stdin)
for lines.Scan() { name += lines.Text() }
fmt.Sprint(name, n)`
	if got := value(t, newKernel(t, kernel.Options{Stdin: strings.NewReader("a\r\n2\nb\nc")}), code); got != "abc2" {
		t.Errorf("from Stdin: %v", got)
	}
	answers, prompts := []string{"a", "2", "b"}, ""
	got := value(t, newKernel(t, kernel.Options{}), code, kernel.OnInput(func(prompt string, _ bool) (answer string, err error) {
		if prompts += prompt; len(answers) == 0 {
			return "", io.EOF
		}
		answer, answers = answers[0], answers[1:]
		return answer, nil
	}))
	if got != "ab2" || prompts != "name? " {
		t.Errorf("from OnInput: %v after %q", got, prompts)
	}
}

func TestLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"lib/a.go": "package main\n//walkbook:load b.go\nfunc twice(n int) int { return two * n }\nfunc main() { panic(0) }",
		"lib/b.go": "\uFEFFconst two = 2\r\n", "loop.go": "//walkbook:load loop.go",
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	k := newKernel(t, kernel.Options{})
	if got := value(t, k, "//walkbook:load lib/a.go\ntwice(4)"); got != 8 {
		t.Errorf("got %v", got)
	}
	for _, name := range []string{"loop.go", "missing.go"} {
		if _, err := execute(k, "//walkbook:load "+name); err == nil || !strings.Contains(err.Error(), "cannot load "+name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestDefinesReadsAndVariables(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	value(t, k, "rate, other, xs := 0.5, 1, []int{0}\nfunc scaled(x float64) float64 { return rate * x }")
	result, err := execute(k, "y := scaled(2)\nxs[0]++")
	if err != nil || !slices.Equal(result.Defines, []string{"xs", "y"}) || !slices.Equal(result.Reads, []string{"rate", "scaled", "xs"}) {
		t.Errorf("got %+v, %v", result, err)
	}
	if got := fmt.Sprint(k.Variables()); got != "[{other int 1} {rate float64 0.5} {xs []int [1]} {y float64 1}]" {
		t.Errorf("got %s", got)
	}
}

func TestDefinesAndReadsFollowFunctions(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	for _, c := range []struct{ code, defines, reads string }{
		{"c, u := 1, 2", "c u", ""},
		{"func bump() { c++ }", "bump", "c"},
		{"bump()", "c", "bump c"},
		{"v := func() int { return u }", "v", "u"},
		{"w := v()", "w", "u v"},
		{"w + 1", "", "w"},
		{"v = func() int { bump(); return 0 }", "c v", "bump c v"},
		{"v()", "c", "bump c v"},
	} {
		result, err := execute(k, c.code)
		if err != nil || strings.Join(result.Defines, " ") != c.defines || strings.Join(result.Reads, " ") != c.reads {
			t.Errorf("%s: got %+v, %v", c.code, result, err)
		}
	}
}

func TestRerunReleasesTheOldValue(t *testing.T) {
	for _, second := range []string{"big := new([1 << 20]byte)", "big := 0"} {
		k := newKernel(t, kernel.Options{})
		value(t, k, "func unrelated() {}\nbig := new([1 << 20]byte)\nbig")
		big, _ := k.Get("big")
		old := weak.Make(big.(*[1 << 20]byte))
		value(t, k, second)
		for deadline := time.Now().Add(patience); old.Value() != nil; runtime.GC() {
			if time.Now().After(deadline) {
				t.Fatalf("after %q the old value is still held", second)
			}
		}
	}
}

func TestClose(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	running := make(chan bool)
	if err := k.Set("running", running); err != nil {
		t.Fatal(err)
	}
	go func() {
		<-running
		_ = k.Close()
	}()
	if _, err := execute(k, "running <- true; for {}"); err == nil {
		t.Error("the cell survived")
	}
	if _, err := execute(k, "1"); !errors.Is(err, kernel.ErrClosed) {
		t.Errorf("got %v", err)
	}
}
