package kernel_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/walkbook/walkbook/kernel"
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

// TestCases runs cells whose output, outside nb/, is that of compiled Go.
func TestCases(t *testing.T) {
	data, err := os.ReadFile("testdata/cases.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name, Stdout string
		Cells        []string
		Failing      int `json:"failing_cells"`
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases: ", err)
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			var out buffer
			k := newKernel(t, kernel.Options{Stdout: &out})
			var failures []error
			for _, code := range c.Cells {
				if _, err := execute(k, code); err != nil {
					failures = append(failures, err)
					if strings.Contains(err.Error(), "internal error") {
						t.Error(err)
					}
				}
			}
			if got := out.take(); got != c.Stdout || len(failures) != c.Failing {
				t.Errorf("printed %q, want %q; %d cells should fail, and these did: %v", got, c.Stdout, c.Failing, failures)
			}
		})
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
