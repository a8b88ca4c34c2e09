package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

// patience bounds a cell that should end by itself, on a machine that may be very busy.
const patience = 2 * time.Minute

// buffer is a strings.Builder that goroutines can share.
type buffer struct {
	sync.Mutex
	text strings.Builder
}

func (b *buffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.text.Write(p)
}

// take returns what has been written since it was last called.
func (b *buffer) take() string {
	b.Lock()
	defer b.Unlock()
	defer b.text.Reset()
	return b.text.String()
}

func newKernel(t testing.TB, opts kernel.Options) *kernel.Kernel {
	t.Helper()
	k, err := kernel.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = k.Close() })
	return k
}

func execute(k *kernel.Kernel, code string, opts ...kernel.ExecOption) (*kernel.Result, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return k.Execute(ctx, code, opts...)
}

// A testCase is some cells to run in a new kernel, and the standard output of them all.
type testCase struct {
	name   string
	cells  []testCell
	output string
}

type testCell struct {
	code  string
	fails bool
}

// readCases reads an archive of cases. A section named "then" is a further cell of the case before it,
// and one named "output" is what the case prints. Any other name starts a case, with its first cell.
// "(fails)" after a name means that the cell must fail.
func readCases(t *testing.T, path string) (cases []*testCase) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var last *testCase
	for _, section := range archive.Files {
		name, fails := strings.CutSuffix(section.Name, " (fails)")
		if name == "output" {
			last.output = string(section.Data)
			continue
		}
		if name != "then" {
			last = &testCase{name: name}
			cases = append(cases, last)
		}
		last.cells = append(last.cells, testCell{strings.TrimSuffix(string(section.Data), "\n"), fails})
	}
	return cases
}

// TestCases runs testdata/cases, which has an archive for each topic.
func TestCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/cases/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	enginetest.Each(t, func(t *testing.T, _ string) {
		for _, path := range paths {
			topic := strings.TrimSuffix(filepath.Base(path), ".txtar")
			for _, c := range readCases(t, path) {
				t.Run(topic+"/"+c.name, c.run)
			}
		}
	})
}

func (c *testCase) run(t *testing.T) {
	var out buffer
	k := newKernel(t, kernel.Options{Stdout: &out})
	for _, cell := range c.cells {
		_, err := execute(k, cell.code)
		failure, failed := errors.AsType[*kernel.Error](err)
		switch {
		case !failed && cell.fails:
			t.Errorf("this cell should fail:\n%s", cell.code)
		case failed && (!cell.fails || failure.Kind == kernel.Interrupted || strings.Contains(err.Error(), "internal error")):
			t.Error(err)
		}
	}
	if got := out.take(); got != c.output {
		t.Errorf("printed %q, want %q", got, c.output)
	}
}

func TestLongChainOfConditions(t *testing.T) {
	code := "func f(n int) int {\n"
	for i := range 1200 {
		code += fmt.Sprintf("if n == %d { return %d }\n", i, 2*i)
	}
	if got := value(t, newKernel(t, kernel.Options{}), code+"return -1\n}\nf(1199)"); got != 2398 {
		t.Errorf("got %v", got)
	}
}

// In a long cell, literals of plain numbers take a short cut. In a short one, go/types reads them.
func TestLongLiteralsMeanWhatShortOnesDo(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	padding := "//" + strings.Repeat(" ", 100_000) + "\n"
	for _, form := range []string{
		"[]float64{%s}", "[]float32{%s}", "[]int{%s}", "[]int32{%s}", "[][]float64{{%s}, {1}}[0]", "*&[]int64{%s}",
		"func() []float64 { f := func() []float64 { return []float64{%s} }; f()[0] = 9; return f() }()",
	} {
		for _, odd := range []string{
			"-7", "0.1", "-0.0", "1e-400", "1e39", "1e400", "16777217.0000000001", "2.0", "010", "010.5", "0x10", "1_0", "1e3", "3000000000",
			"9223372036854775808", "-9223372036854775808", "'1'", `"1"`, "1i", "200: 1", "- -1",
		} {
			code := "xs := " + fmt.Sprintf(form, strings.Repeat("1, ", 100)+odd) + "\nfmt.Sprintf(`%T %v %d`, xs, xs, cap(xs))"
			outcome := func(code string) any {
				result, err := execute(k, code)
				if failure, failed := errors.AsType[*kernel.Error](err); failed {
					return failure.Message
				}
				return result.Value
			}
			if got, want := outcome(padding+code), outcome(code); got != want {
				t.Errorf("%s with %s\n got %v\nwant %v", form, odd, got, want)
			}
		}
	}
}
