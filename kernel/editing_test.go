package kernel_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
)

func editingKernel(t testing.TB) *kernel.Kernel {
	k := newKernel(t, kernel.Options{})
	_, err := execute(k, `
type Point struct{ Across, down int }
// Norm is the taxicab length.
func (p *Point) Norm() int { return p.Across + p.down }
type Stop struct{ Point; Name string }
stop, calls := Stop{}, 0
func find(name string) Stop { calls++; return stop }`)
	if err != nil {
		t.Fatal(err)
	}
	return k
}

// at splits code at the ‸ that marks its cursor.
func at(marked string) (code string, cursor int) {
	return strings.Replace(marked, "‸", "", 1), strings.Index(marked, "‸")
}

func TestComplete(t *testing.T) {
	k := editingKernel(t)
	for marked, want := range map[string]string{
		"sto‸":                   "stop",
		"stop.‸":                 "Across Name Norm Point down",
		`find("é").N‸`:           "Name Norm",
		"fmt.Println(stop.na‸":   "Name",
		"strings.ToUpp‸\nx := 1": "ToUpper ToUpperSpecial",
		"btd‸":                   "btdw",
		"w := btdw.London().Walks(0)\nw.Eigenv‸":   "Eigenvector",
		"func f(weight int) { for i := range wei‸": "weight",
		"for _, inner := range []Stop{} {}\ninne‸": "",
		"if st := stop; st.Acr‸":                   "Across",
		"Point{Acr‸}":                              "Across",
		`import "container/l‸`:                     "container/list",
		`"stop.‸"`:                                 "",
		"// sto‸":                                  "",
		"fallt‸":                                   "fallthrough",
	} {
		code, cursor := at(marked)
		c := k.Complete(code, cursor)
		var got []string
		for _, m := range c.Matches {
			got = append(got, m.Text)
		}
		if !slices.Equal(got, strings.Fields(want)) || c.End != cursor {
			t.Errorf("%s: got %v, want %s", marked, got, want)
		}
	}
	if calls, _ := k.Get("calls"); calls != 0 {
		t.Errorf("completion made %v calls", calls)
	}
}

func TestInspect(t *testing.T) {
	k := editingKernel(t)
	for marked, want := range map[string]kernel.Info{
		"stop.No‸rm()":             {Signature: "func (*Point).Norm() int", Doc: "taxicab"},
		"strings.Repeat(‸":         {Signature: "func strings.Repeat(s string, count int) string", Doc: "count copies"},
		`strings.Repeat("a", ‸)`:   {Signature: "func strings.Repeat(s string, count int) string", Doc: "count copies"},
		"x := 1.5\nx‸":             {Signature: "var x float64"},
		"time.Now().Unix‸":         {Signature: "func (time.Time).Unix() int64", Doc: "January 1, 1970"},
		"math‸":                    {Signature: `package math // import "math"`, Doc: "mathematical functions"},
		"must(‸strconv.Atoi(`1`))": {Signature: `package strconv // import "strconv"`},
		"mu‸st":                    {Signature: "func must[T any](value T, err error) T", Doc: "fails the cell"},
	} {
		got, ok := k.Inspect(at(marked))
		if !ok || got.Signature != want.Signature || !strings.Contains(got.Doc, want.Doc) {
			t.Errorf("%s: got %q, want %q", marked, got, want)
		}
	}
	if got, ok := k.Inspect(at("nosu‸ch")); ok {
		t.Errorf("found %v", got)
	}
}

func TestIsComplete(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	for code, want := range map[string]string{
		"": "complete", "x := 1": "complete", "nosuch()": "complete", "func f() {}\nf()": "complete",
		"x :=": "incomplete", "s := `a\nb": "incomplete", "/* note": "incomplete", "f(1,\n": "incomplete\t",
		"func f() {\n\tif true {": "incomplete\t\t", "import (": "incomplete\t",
		"x := )": "invalid", "1 +* / 2": "invalid", `s := "a`: "invalid",
	} {
		if status, indent := k.IsComplete(code); string(status)+indent != want {
			t.Errorf("%q: got %q, want %q", code, string(status)+indent, want)
		}
	}
}

func TestFormat(t *testing.T) {
	got, err := kernel.Format("import \"os\"\n\n\n// f does nothing.\nfunc f( ){\n}\nx:=1 // one\nfor i:=range 3{x+=i}\nx")
	want := "import \"os\"\n\n// f does nothing.\nfunc f() {\n}\nx := 1 // one\nfor i := range 3 {\n\tx += i\n}\nx"
	if got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	var failure *kernel.Error
	if _, err := kernel.Format("x := 1\ny := ("); !errors.As(err, &failure) || failure.Locations[0].Line != 2 {
		t.Errorf("got %v", err)
	}
}

// FuzzEditing feeds the cell parser, and all that reads half-written code.
func FuzzEditing(f *testing.F) {
	for _, seed := range []string{"x := stop.", "func (p Point) M() {}\nimport \"os\"", "package main;}", "#!x\nfunc(){}()", "type T[P any] = []P"} {
		f.Add(seed, uint(len(seed)))
	}
	k := editingKernel(f)
	f.Fuzz(func(t *testing.T, code string, offset uint) {
		cursor := int(offset % uint(len(code)+1))
		if c := k.Complete(code, cursor); c.Start < 0 || c.Start > c.End || c.End != cursor {
			t.Errorf("completion replaces %d to %d", c.Start, c.End)
		}
		k.Inspect(code, cursor)
		formatted, err := kernel.Format(code)
		if status, _ := k.IsComplete(formatted); err == nil && status != kernel.Complete {
			t.Errorf("formatted as %q, which is %s", formatted, status)
		}
	})
}
