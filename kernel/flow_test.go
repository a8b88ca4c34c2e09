package kernel_test

import (
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
)

const flowPrelude = `
type Counter struct{ n int }
func (c *Counter) Add() { c.n++ }
func (c *Counter) Get() int { return c.n }
type Adder interface{ Add() }
func zero(v []int) { v[0] = 0 }
func zeroAll(vs [][]int) { for _, v := range vs { zero(v) } }
func doubled(v []int) (out []int) { for _, x := range v { out = append(out, 2*x) }; return }
func head(v []int) []int { return v[:1] }
func counter() func() int { n := 0; return func() int { n++; return n } }
func scale(by int) func(int) int { return func(x int) int { return by * x } }
n, xs, ys, m := 1, []int{3, 1}, []int{4}, map[string][]int{}
c, d := &Counter{}, &Counter{}
var adder Adder = d
var text strings.Builder
a, g, r := mat.NewDense(1, 1, nil), btdw.London(), rand.New(rand.NewPCG(1, 2))
next, twice := counter(), scale(2)`

// Each case runs its cells after the prelude, and describes the last.
func TestWhatACellNeedsAndChanges(t *testing.T) {
	for _, c := range []struct{ cells, needs, changes string }{
		{"n + 1", "n", ""},
		{"n = 5", "", "n"},
		{"n = 5; n", "", "n"},
		{"n += 5", "n", "n"},
		{"if xs[0] > 9 { n = 5 }", "n xs", "n"},
		{"xs := append(xs, 1)", "xs", "xs"},
		{"for n = range 3 {}", "n", "n"},
		{"func bump() { n++ }", "", ""},
		{"bump := func() { n++ }", "", ""},
		{"func bump() { n++ } | other := bump | other()", "bump n other", "n"},
		{"k := slices.IndexFunc(xs, func(int) bool { n++; return true }) | k", "k", ""},
		{"sort.Ints(xs)", "xs", "xs"},
		{"sort.Sort(sort.Reverse(sort.IntSlice(xs[1:])))", "xs", "xs"},
		{"slices.Sort(slices.Clone(xs))", "xs", ""},
		{"slices.Max(xs)", "xs", ""},
		{`delete(m, "a")`, "m", "m"},
		{"copy(xs, ys)", "xs ys", "xs"},
		{"zero(xs)", "xs zero", "xs"},
		{"zeroAll([][]int{xs})", "xs zero zeroAll", "xs"},
		{"func first() { zero(xs) } | first()", "first xs zero", "xs"},
		{"zs := doubled(xs) | zs[0] = 1", "zs", "zs"},
		{"zs := head(xs) | zs[0] = 1", "xs zs", "xs zs"},
		{"zs := xs[1:] | xs[1] = 1", "xs zs", "xs zs"},
		{"zs := append([]int{}, xs...) | zs[0] = 1", "zs", "zs"},
		{`m["a"] = xs`, "m xs", "m"},
		{`m["a"] = xs | for _, v := range m { v[0]++ }`, "m xs", "m xs"},
		{"p := &n | *p = 2", "n p", "n p"},
		{"c.Add()", "Counter Counter.Add Counter.Get c", "c"},
		{"c.Get()", "Counter Counter.Add Counter.Get c", ""},
		{"adder.Add()", "Adder adder d", "adder d"},
		{`fmt.Fprint(&text, "a")`, "text", "text"},
		{`fmt.Sscan("2", &n)`, "n", "n"},
		{"text.String()", "text", ""},
		{"a.Set(0, 0, 1)", "a", "a"},
		{"var b mat.Dense; b.Mul(a, a.T())", "a", ""},
		{"r.IntN(5)", "r", "r"},
		{"g.Walks(0.5).Katz(ctx, 0.1)", "g", ""},
		{"next()", "counter next", "next"},
		{"twice(1)", "scale twice", ""},
	} {
		result := lastResult(t, append([]string{flowPrelude}, strings.Split(c.cells, " | ")...))
		if needs, changes := strings.Join(result.Needs, " "), strings.Join(result.Changes, " "); needs != c.needs || changes != c.changes {
			t.Errorf("%s\n got needs %q, changes %q\nwant needs %q, changes %q", c.cells, needs, changes, c.needs, c.changes)
		}
	}
}

func TestWhichCellsVary(t *testing.T) {
	for cells, want := range map[string]bool{
		"math.Sqrt(2)":                                       false,
		"rand.New(rand.NewPCG(1, 2)).IntN(5)":                false,
		"func now() time.Time { return time.Now() }":         false,
		"func now() time.Time { return time.Now() } | now()": true,
		"rand.IntN(5)":                                       true,
		`_, _ = btdw.Load("absent.csv")`:                     true,
		`os.Getenv("HOME")`:                                  true,
		`display.Slider("θ", 0, 1, 0.5)`:                     true,
	} {
		if got := lastResult(t, strings.Split(cells, " | ")).Varies; got != want {
			t.Errorf("%s: got %v", cells, got)
		}
	}
}

func lastResult(t *testing.T, cells []string) (result *kernel.Result) {
	t.Helper()
	k := newKernel(t, kernel.Options{})
	for _, code := range cells {
		var err error
		if result, err = execute(k, code); err != nil {
			t.Fatalf("%s: %v", code, err)
		}
	}
	return result
}
