package kernel_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
)

const hintPrelude = `g := btdw.London(); w := g.Walks(0.5); n, x, xs := 3, 0.5, []int{1}`

func TestHints(t *testing.T) {
	k := newKernel(t, kernel.Options{})
	value(t, k, hintPrelude)
	for want, cells := range map[string][]string{
		"must(w.Katz(...))": {
			"s := w.Katz(ctx, 0.2)", "w.Katz(ctx, 0.2).Top(3)", "var s = w.Katz(ctx, 0.2)", "chart.Bars(w.Katz(ctx, 0.2))",
			"func f() { s := w.Katz(ctx, 0.2) }", "fmt.Println(1, w.Katz(ctx, 0.2))",
		},
		"must(strconv.Atoi(...))": {`n = strconv.Atoi("1")`, `1 + strconv.Atoi("1")`, `strconv.Itoa(strconv.Atoi("1"))`},
		"w.Katz takes ctx":        {"w.Katz(0.2)", "s := must(w.Katz(0.2))", "w.Katz(0.2, btdw.Arriving())"},
		"w.Radius takes ctx":      {"must(w.Radius())"},
		"float64(n)":              {"n * x", "x / n", "math.Sqrt(n)", "n * 0.5", "x += n", "x / len(xs)", "x < n"},
		"int(x)":                  {"xs[x]", "n = x", "make([]int, x)"},
		"math.Pow":                {"x**2", "2 ** 10", "y := (x+1)**-0.5", "x^2", "x**n"},
		"starts with //":          {"# a comment", "y := 1 # don't", "#comment\ny := 1"},
		"no colon":                {"if n > 1:\n\tprint(n)", "if xs[0] == 1: n++", "for i := range 3:\n\tn++", "if n > 1 {\n} else:\n\tn++"},
		"time.Since":              {"%time n++", "%%time\nn++", "%timeit math.Sqrt(2)"},
		"no magics":               {"%matplotlib inline"},
		"os/exec":                 {"!ls", "!ls -l", "!cat edges.csv", "!pwd"},
		"import has quotes":       {"import numpy as np", "from math import sqrt", "!pip install networkx", "import math"},
		"GonumDirected()":         {"network.PageRank(g.Gonum(), 0.85, 1e-6)", "topo.Sort(g.Gonum())", "v := g.Gonum(); network.HITS(v, 1e-6)"},
		"func name(":              {"def f(x):\n\treturn x"},
		"range xs":                {"for v in xs:\n\tprint(v)", "for i in range(3):"},
		"double quotes":           {"s := 'Oval'"},
		"write true":              {"ok := True"},
		"with :=":                 {"alpha = 0.2"},
		"[]float64{":              {"ys := [1, 2, 3]"},
		"&& for and":              {"if n > 1 and n < 5 {}"},

		// Plain mistakes get no hint, whatever their strings and comments hold.
		"": {
			`nosuch("# x**2") // if a: b`, "a, b, c := w.Katz(ctx, 0.2)", `w.Katz(ctx, "a")`, "w.Katz(ctx)", `n + "a"`, "if !nosuch {}",
			"y := ('#' +", `var b bool = "(mismatched types int and float64)"`, "var p **int = 1 +", "switch n { case 1: ) }",
		},
	} {
		for _, code := range cells {
			_, err := execute(k, code)
			_, hint, _ := strings.Cut(fmt.Sprint(err), "\nhint: ")
			hint, _, _ = strings.Cut(hint, "\n")
			if err == nil || !strings.Contains(hint, want) || want == "" && hint != "" {
				t.Errorf("%s\ngave %v\nwant a hint with %q", code, err, want)
			}
		}
	}
}

func TestWarningsOfSlips(t *testing.T) {
	var stderr buffer
	k := newKernel(t, kernel.Options{Stderr: &stderr})
	value(t, k, hintPrelude)
	for want, cells := range map[string][]string{
		"1 / 2 divides integers, and is 0": {
			"math.Pow(x, 1/2)", "1/2*x", "x * (1/2)", "var y float64 = 1/2", "float64(1/2)", "theta := 1/2", "g.Walks(1/2)", "1/2*3.0",
		},
		"3 / 2 divides integers, and is 1": {"x * (3/2)", "3/2 + 0.5"},
		"1 / size divides":                 {"const size = 4; x * (1/size)"},
		"10 ^ 6 is exclusive or":           {"10^6", "func f() int { return 10^6 }"},
		"is exclusive or":                  {"2^n", "n^2", "3*10^6", "10^-6"},
		"shows the address of xs":          {"print(xs)", `println("xs:", xs)`},
		"shows the address of g":           {"print(g)"},
		"": {
			"1.0/2", "x/2", "n/2", "7/2", "x * (4/2)", "x * 1/2", "n^1", "n^0xff", "^n", `println(n, x, "a")`, "fmt.Sprint(xs)",
			"const odd = 5; x * (odd/2)", "time.Second/3", "package main\nfunc main() { _ = 10^6 }",
		},
	} {
		for _, code := range cells {
			value(t, k, code)
			got := stderr.take()
			if !strings.Contains(got, want) || strings.Contains(got, "warning: In[") == (want == "") {
				t.Errorf("%s\nwarned %q, want %q", code, got, want)
			}
		}
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	doubling := "type A0 = int\n"
	for i := range 20 {
		doubling += fmt.Sprintf("type A%d = struct{ a, b A%d }\n", i+1, i)
	}
	k := newKernel(t, kernel.Options{})
	for name, code := range map[string]string{
		"slices":    "var x " + strings.Repeat("[]", 2000) + "int",
		"pointers":  "type P " + strings.Repeat("*", 50_000) + "int",
		"maps":      "x := " + strings.Repeat("map[int]", 2000) + "int{}",
		"functions": "func f() { var x " + strings.Repeat("func() ", 2000) + "int }",
		"structs":   "var x " + strings.Repeat("struct{ a ", 500) + "int" + strings.Repeat("}", 500),
		"closures":  strings.Repeat("func() { ", 2000) + strings.Repeat("}()\n", 2000),
		"brackets":  strings.Repeat("(", 200_000) + "1" + strings.Repeat(")", 200_000),
		"aliases":   doubling + "var x A20",
	} {
		if _, err := execute(k, code); err == nil || !strings.Contains(err.Error(), "may nest") {
			t.Errorf("%s: %.200v", name, err)
		}
	}
	if got := value(t, k, "len("+strings.Repeat("[]", 90)+"int{})"); got != 0 {
		t.Errorf("got %v", got)
	}
}
